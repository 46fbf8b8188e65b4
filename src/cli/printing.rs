//! Prints what the library gives.

use kapsi::{Answers, Error, ErrorKind, Interpreter, Line, Source};

use crate::console::Console;
use crate::failure::{Failure, Outcome};
use crate::interrupt;
use crate::job::Job;
use crate::streams::{ConsoleWriter, ErrorWriter, InputReader};

/// Prints answers as they come, and errors in their places.
pub fn print_answers(answers: Answers, console: &Console) -> Outcome {
    console.warn(answers.warnings());
    let mut outcome = Ok(());
    for answer in answers {
        match answer {
            Ok(answer) => console.line(answer)?,
            Err(error) => outcome = Err(Failure::Reported(Failure::from(error).report(console))),
        }
    }
    outcome
}

/// The same for what `ask` gives. If the program is refused, its warnings may have the cause.
pub fn print_asked(
    kapsi: &mut Interpreter,
    console: &Console,
    ask: impl for<'a> FnOnce(&'a mut Interpreter) -> Result<Answers<'a>, Error>,
) -> Outcome {
    let error = match ask(kapsi) {
        Ok(answers) => return print_answers(answers, console),
        Err(error) => error,
    };
    console.warn(kapsi.warnings());
    Err(error.into())
}

/// Runs a program and prints its values. One in a language of scripts has the standard streams.
pub fn print_values(job: &Job, kapsi: &mut Interpreter, sources: &[Source]) -> Outcome {
    if !kapsi.options().language.has_scripts() {
        return print_asked(kapsi, job.console, |kapsi| kapsi.run(sources));
    }
    let answers = kapsi.run(sources)?;
    job.console.warn(answers.warnings());
    let mut output = ConsoleWriter::new(job.console);
    let ran = answers.write_to(InputReader(job), &mut output, ErrorWriter(job.console));
    job.console.end_line();
    output.finish()?;
    if ran.as_ref().is_err_and(|error| error.kind() != ErrorKind::Interrupted) && interrupt::is_pressed() {
        // It was waiting for input.
        job.console.complain("interrupted");
        return Err(Failure::Reported(interrupt::STATUS));
    }
    Ok(ran?)
}

/// Prints the lines of a lesson, or writes each page to its file.
pub fn print_lines(
    job: &Job,
    kapsi: &mut Interpreter,
    lesson: impl FnOnce(&mut Interpreter, &mut dyn FnMut(Line) -> bool) -> Result<(), Error>,
) -> Outcome {
    let write = |line: &Line| match &job.pages {
        Some(names) => names.write(line.page.unwrap_or(0), &line.text, job.files),
        None => job.console.highlighted(line),
    };
    let mut written = Ok(());
    let shown = lesson(kapsi, &mut |line| {
        if written.is_ok() {
            written = write(&line);
        }
        written.is_ok()
    });
    job.console.warn(kapsi.warnings());
    written?;
    Ok(shown?)
}
