//! Prints what the library gives.

use kapsi::{Answers, Error, Interpreter, Line};

use crate::console::Console;
use crate::failure::{Failure, Outcome};

/// Prints answers as they come, and errors in their places.
pub fn print_answers(answers: Result<Answers, Error>, console: &Console) -> Outcome {
    let answers = answers?;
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

/// Prints the lines of a lesson.
pub fn print_lines(
    kapsi: &mut Interpreter,
    console: &Console,
    lesson: impl FnOnce(&mut Interpreter, &mut dyn FnMut(Line) -> bool) -> Result<(), Error>,
) -> Outcome {
    write_lines(|line| console.highlighted(line), kapsi, console, lesson)
}

/// The same, where something else is to `write` them.
pub fn write_lines(
    write: impl Fn(&Line) -> std::io::Result<()>,
    kapsi: &mut Interpreter,
    console: &Console,
    lesson: impl FnOnce(&mut Interpreter, &mut dyn FnMut(Line) -> bool) -> Result<(), Error>,
) -> Outcome {
    let mut written = Ok(());
    let taught = lesson(kapsi, &mut |line| {
        if written.is_ok() {
            written = write(&line);
        }
        written.is_ok()
    });
    console.warn(kapsi.warnings());
    written?;
    Ok(taught?)
}
