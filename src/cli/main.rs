//! The `kapsi` command: files, the terminal and exit statuses around the library.

mod arguments;
mod commands;
mod console;
mod costs;
mod destination;
mod failure;
mod files;
mod help;
mod interrupt;
mod job;
mod pages;
mod printing;
mod progress;
mod repl;
mod streams;
#[path = "../render/table.rs"]
mod table;

use std::io::{self, Write};
use std::process::ExitCode;
use std::sync::Arc;

use clap::{ArgMatches, FromArgMatches};

use arguments::{Arguments, Command};
use console::Console;
use failure::Failure;
use files::Disk;
use job::Job;
use pages::PageNames;

fn main() -> ExitCode {
    let matches = match help::command().try_get_matches_from(wild::args_os()) {
        Ok(matches) => matches,
        Err(message) => return ExitCode::from(show_usage(&message)),
    };
    let arguments = Arguments::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    let output = arguments.common.output.as_deref();
    let pages = output.filter(|_| matches!(arguments.command, Some(Command::Trace(_)))).and_then(PageNames::of);
    let console = Console::new(&arguments.common, output.filter(|_| pages.is_none()));
    interrupt::listen();
    let status = perform(&arguments, &matches, &console, pages).unwrap_or_else(|failure| failure.report(&console));
    drop(console);
    if status == interrupt::STATUS && interrupt::is_pressed() {
        interrupt::die();
    }
    ExitCode::from(status)
}

/// Prints help, the version or a usage error, and gives the exit status.
fn show_usage(message: &clap::Error) -> u8 {
    match message.print().and_then(|()| io::stdout().flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            _ = writeln!(io::stderr(), "error: cannot write the output: {error}");
            2
        }
        _ => message.exit_code() as u8,
    }
}

/// Does the command, and gives its exit status. After an `Err`, the file of `-o` is as it was.
fn perform(
    arguments: &Arguments,
    matches: &ArgMatches,
    console: &Console,
    pages: Option<PageNames>,
) -> Result<u8, Failure> {
    arguments::refuse_misplaced(matches).map_err(Failure::Usage)?;
    console.check_destination()?;
    let files = Arc::new(Disk::new(arguments.common.output.as_deref()));
    let own_matches = matches.subcommand().map_or(matches, |(_, own)| own);
    let job = Job { common: &arguments.common, matches: own_matches, console, files: &files, pages };
    if let Some(subcommand) = matches.subcommand_name() {
        job.warn_of_idle(&help::unused_options(subcommand), &format!("`{subcommand}`"));
    }
    let done = commands::perform(&job, arguments);
    files.check_output_unread()?;
    let status = match done {
        Ok(()) => 0,
        Err(Failure::Ended(status)) => {
            console.close(true)?;
            return Ok(status);
        }
        Err(failure @ Failure::Output(_)) => return Err(failure),
        Err(failure) => failure.report(console),
    };
    if status != interrupt::STATUS {
        console.close(status == 0)?;
    }
    Ok(status)
}
