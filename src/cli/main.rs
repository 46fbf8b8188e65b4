//! The `kapsi` command: files, the terminal and exit statuses around the library.

mod arguments;
mod commands;
mod console;
mod destination;
mod files;
mod interrupt;
mod marking;
mod repl;

use arguments::Arguments;
use clap::{CommandFactory, FromArgMatches};
use console::Console;
use kapsi::ErrorKind;
use std::io;
use std::process::ExitCode;

/// Why the command did not finish.
enum Failure {
    Library(kapsi::Error),
    Usage(String),
    /// All that needs saying has been said; this is the exit status.
    Reported(u8),
    Output(io::Error),
}

type Outcome = Result<(), Failure>;

impl From<kapsi::Error> for Failure {
    fn from(error: kapsi::Error) -> Self {
        Self::Library(error)
    }
}

impl Failure {
    /// Says what went wrong, and gives the exit status.
    fn report(self, console: &Console) -> u8 {
        match self {
            Self::Library(error) => {
                console.report(&error);
                match error.kind() {
                    ErrorKind::Usage | ErrorKind::Io(_) => 2,
                    ErrorKind::Limit => 3,
                    ErrorKind::Interrupted => interrupt::STATUS,
                    _ => 1,
                }
            }
            Self::Reported(status) => status,
            Self::Usage(message) => {
                console.complain(message);
                2
            }
            Self::Output(error) if error.kind() == io::ErrorKind::BrokenPipe => 0,
            Self::Output(error) => {
                console.complain(format_args!("cannot write the output: {error}"));
                2
            }
        }
    }
}

fn main() -> ExitCode {
    let matches = Arguments::command().get_matches();
    let arguments = Arguments::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    let console = Console::new(&arguments.common);
    interrupt::listen();
    let done = commands::perform(&arguments, matches.subcommand().map_or(&matches, |(_, own)| own), &console);
    let can_keep = !matches!(done, Err(Failure::Output(_)));
    let status = done.map_or_else(|failure| failure.report(&console), |()| 0);
    let ends_properly = matches!(matches.subcommand_name(), Some("trace" | "check" | "equal"));
    let closed = if can_keep { console.close(status, ends_properly) } else { Ok(()) };
    closed.map_or_else(|failure| failure.report(&console), |()| status).into()
}
