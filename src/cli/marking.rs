//! `kapsi check`: marks each file, whatever becomes of the others.

use crate::console::Console;
use crate::{Failure, Outcome, files, interrupt};
use kapsi::{ErrorKind, Format, Interpreter, Marking, Source};
use serde_json::json;
use std::path::PathBuf;

/// A file that cannot be read or marked counts as one wrong working.
pub fn check(kapsi: &mut Interpreter, paths: &[PathBuf], texts: Option<Source>, console: &Console) -> Outcome {
    let (limit, is_json) = (kapsi.options().limits.source, kapsi.options().format == Format::Json);
    let sources = paths.iter().map(|path| (path.display().to_string(), files::source(path, limit)));
    let (is_alone, mut right, mut wrong, mut status) = (paths.len() + usize::from(texts.is_some()) == 1, 0, 0, 0);
    for (name, source) in sources.chain(texts.map(|source| (source.name().to_owned(), Ok(source)))) {
        let name = source.as_ref().map_or(name, |source| source.name().to_owned());
        let shown = name.replace(char::is_control, "\u{FFFD}");
        let (marking, error) = match source.and_then(|source| Ok(kapsi.check(&source)?)) {
            Ok(marking) => (marking, None),
            Err(Failure::Library(error)) if matches!(error.kind(), ErrorKind::Interrupted | ErrorKind::Usage) => {
                return Err(error.into());
            }
            Err(failure) => {
                let error = match &failure {
                    Failure::Library(error) => (error.location().map(|place| place.line), error.message().to_owned()),
                    _ => (None, "the file cannot be read".into()),
                };
                status = status.max(failure.report(console));
                (Marking::default(), Some(error))
            }
        };
        let own_wrong = marking.mistakes.len() + usize::from(error.is_some());
        (right, wrong) = (right + marking.right, wrong + own_wrong);
        if is_json {
            let mistakes: Vec<_> = marking
                .mistakes
                .iter()
                .map(
                    |mistake| json!({"line": mistake.line, "reason": mistake.reason, "correction": mistake.correction}),
                )
                .collect();
            let error = error.map(|(line, message)| json!({"line": line, "message": message}));
            console.line(
                json!({"file": name, "right": marking.right, "wrong": own_wrong, "mistakes": mistakes, "error": error}),
            )?;
            continue;
        }
        if let Some((line, message)) = error {
            console.line(format_args!(
                "{shown}{}: not marked: {message}",
                line.map_or(String::new(), |line| format!(":{line}"))
            ))?;
        }
        for mistake in &marking.mistakes {
            console.line(format_args!("{shown}:{}: {}", mistake.line, mistake.reason))?;
            mistake.correction.iter().try_for_each(|line| console.line(format_args!("    a right line: {line}")))?;
        }
        if !is_alone {
            console.line(format_args!("{shown}: {} right, {own_wrong} wrong", marking.right))?;
        }
        if interrupt::is_pressed() {
            return Err(Failure::Reported(interrupt::STATUS));
        }
    }
    if !is_json {
        console.line(format_args!("{right} right, {wrong} wrong"))?;
    }
    if wrong == 0 { Ok(()) } else { Err(Failure::Reported(status.max(1))) }
}
