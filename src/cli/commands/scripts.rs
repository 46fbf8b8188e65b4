//! What students have handed in. Each script is marked whatever becomes of the others.

use std::path::PathBuf;

use kapsi::{Error, ErrorKind, Mistake, Source};
use serde_json::json;

use crate::failure::Failure;
use crate::job::Job;

pub enum Submission {
    File(PathBuf),
    Lines(Source),
}

pub struct MarkedScript<T> {
    pub name: String,
    pub result: Result<T, Unmarked>,
}

/// Why a script could not be marked.
pub struct Unmarked {
    line: Option<usize>,
    message: String,
    pub status: u8,
}

impl Submission {
    /// Has `mark` mark it. `limit` is that on its size.
    pub fn marked<T>(
        self,
        job: &Job,
        limit: u64,
        mark: impl FnOnce(&Source) -> Result<T, Error>,
    ) -> Result<MarkedScript<T>, Failure> {
        let (name, source) = match self {
            Self::Lines(source) => (source.name().to_owned(), Ok(source)),
            Self::File(path) => match job.files.source(&path, limit) {
                Ok(source) => (source.name().to_owned(), Ok(source)),
                Err(failure) => (path.display().to_string(), Err(failure)),
            },
        };
        let marked = source.and_then(|source| Ok(mark(&source)?));
        job.files.check_spared()?;
        let failure = match marked {
            Ok(marks) => return Ok(MarkedScript { name, result: Ok(marks) }),
            Err(failure) => failure,
        };
        let (line, message) = match &failure {
            Failure::Library(error) if matches!(error.kind(), ErrorKind::Interrupted | ErrorKind::Usage) => {
                return Err(failure);
            }
            Failure::Library(error) => (error.location().map(|place| place.line), error.message().to_owned()),
            _ => (None, "the file cannot be read".into()),
        };
        let status = failure.report(job.console);
        Ok(MarkedScript { name, result: Err(Unmarked { line, message, status }) })
    }
}

impl<T> MarkedScript<T> {
    /// The name, safe for a terminal.
    pub fn printable_name(&self) -> String {
        self.name.replace(char::is_control, "\u{FFFD}")
    }

    /// The line that says why it was not marked.
    pub fn apology(&self) -> Option<String> {
        let Unmarked { line, message, .. } = self.result.as_ref().err()?;
        let line = line.map(|line| format!(":{line}")).unwrap_or_default();
        Some(format!("{}{line}: not marked: {message}", self.printable_name()))
    }

    pub fn error_as_json(&self) -> Option<serde_json::Value> {
        self.result.as_ref().err().map(|unmarked| json!({"line": unmarked.line, "message": unmarked.message}))
    }

    /// A mistake's lines of text. `about` stands before its reason.
    pub fn describe(&self, mistake: &Mistake, about: &str) -> String {
        let line = if mistake.line > 0 { format!(":{}", mistake.line) } else { String::new() };
        let correction = mistake.correction.as_ref().map(|correction| format!("\n    a right line: {correction}"));
        format!("{}{line}: {about}{}{}", self.printable_name(), mistake.reason, correction.unwrap_or_default())
    }
}

pub fn mistakes_as_json(mistakes: &[Mistake]) -> serde_json::Value {
    mistakes
        .iter()
        .map(|mistake| json!({"line": mistake.line, "reason": mistake.reason, "correction": mistake.correction}))
        .collect()
}
