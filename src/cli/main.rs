//! The `kapsi` command: files, the terminal and exit statuses around the library.

mod arguments;
mod console;
mod files;

use arguments::{Arguments, Command};
use clap::{ArgMatches, CommandFactory, FromArgMatches};
use console::Console;
use kapsi::{Abstraction, ErrorKind, Interpreter, Language};
use std::io;
use std::process::ExitCode;

/// Why the command did not finish.
enum Failure {
    Library(kapsi::Error),
    Usage(String),
    /// What went wrong has been said; this is the exit status.
    Reported(u8),
    Output(io::Error),
}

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
                    ErrorKind::Usage => 2,
                    ErrorKind::Limit => 3,
                    ErrorKind::Interrupted => 130,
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
    console::exit_on_interrupt();
    let done = match arguments.command {
        None => run(&arguments, &matches, &console),
        Some(Command::Prelude) => prelude(&arguments, &console),
    };
    done.map_or_else(|failure| failure.report(&console), |()| 0).into()
}

fn run(arguments: &Arguments, matches: &ArgMatches, console: &Console) -> Result<(), Failure> {
    let (run, files) = (&arguments.run, arguments.run.input.files(matches));
    let by_extension = files.iter().find_map(|path| Language::of_file(&path.to_string_lossy()));
    let mut options = arguments.common.options(arguments.common.lang.or(by_extension).unwrap_or(Language::Mini));
    (options.format, options.width, options.decoding) = (run.format, console.width, run.decoding);
    if run.show_remove {
        options.abstraction = Abstraction::Remove;
    }
    let sources = files::program(&files, &run.input.texts, options.limits.source)?;
    let limit = options.limits.source;
    let mut interpreter = Interpreter::new(options);
    interpreter.set_importer(move |from, path| files::import(from, path, limit));
    console.watch(&mut interpreter);
    console.restart();
    let answers = match run {
        _ if run.show_remove || run.show_combinators => interpreter.dump(&sources),
        _ if run.show_types => interpreter.types(&sources),
        _ => interpreter.run(&sources),
    };
    let done = answers.map_err(Failure::from).and_then(|mut answers| {
        answers.warnings().iter().for_each(|warning| console.report(warning));
        let mut status = 0;
        for answer in &mut answers {
            match answer {
                Ok(answer) => console.line(answer)?,
                Err(error) => status = Failure::from(error).report(console),
            }
        }
        if status == 0 { Ok(()) } else { Err(Failure::Reported(status)) }
    });
    if arguments.common.stats {
        console.stats(&interpreter.stats());
    }
    done
}

fn prelude(arguments: &Arguments, console: &Console) -> Result<(), Failure> {
    let options = arguments.common.options(arguments.common.lang.unwrap_or(Language::Mini));
    Interpreter::new(options).prelude().into_iter().try_for_each(|built_in| {
        let signature = built_in.signature.map_or(String::new(), |signature| format!(" : {signature}"));
        let definition = built_in.definition.map_or(String::new(), |definition| format!("\n    = {definition}"));
        console.line(format_args!("{}{signature}{definition}\n    {}", built_in.name, built_in.meaning))
    })
}
