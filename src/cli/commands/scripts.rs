//! What students have handed in. Each script is marked whatever becomes of the others.

use std::path::PathBuf;

use kapsi::{Error, ErrorKind, Mistake, Source};
use serde_json::json;
use walkdir::{DirEntry, WalkDir};

use crate::failure::{Failure, Outcome};
use crate::interrupt;
use crate::job::Job;

pub struct Scripts {
    pub files: Vec<PathBuf>,
    /// That of `-e`.
    pub inline: Option<Source>,
    pub size_limit: u64,
}

pub struct MarkedScript<T> {
    pub name: String,
    pub result: Result<T, ScriptError>,
}

/// Why a script could not be marked.
pub struct ScriptError {
    line: Option<usize>,
    message: String,
    pub status: u8,
}

/// A folder stands for the files in it, at any depth and in order of name, hidden ones aside.
pub fn scripts_in(paths: &[PathBuf]) -> Vec<PathBuf> {
    let is_shown = |entry: &DirEntry| entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".");
    let mut scripts = Vec::new();
    for path in paths {
        if !path.is_dir() {
            scripts.push(path.clone());
            continue;
        }
        for entry in WalkDir::new(path).sort_by_file_name().into_iter().filter_entry(is_shown) {
            match entry {
                Ok(entry) if entry.path().is_file() => scripts.push(entry.into_path()),
                Ok(_) => {}
                // It is reported as a script that cannot be read.
                Err(error) => scripts.push(error.path().unwrap_or(path).to_owned()),
            }
        }
    }
    scripts
}

impl Scripts {
    /// Reads one script at a time, has `mark` mark it, and hands the result to `print`.
    pub fn mark_each<T>(
        self,
        job: &Job,
        mut mark: impl FnMut(&Source) -> Result<T, Error>,
        mut print: impl FnMut(MarkedScript<T>) -> Outcome,
    ) -> Outcome {
        let files = self.files.iter().map(|path| (path.display().to_string(), job.files.source(path, self.size_limit)));
        for (path, source) in files.chain(self.inline.map(|source| (String::new(), Ok(source)))) {
            let name = source.as_ref().map_or(path, |source| source.name().to_owned());
            let result = source.and_then(|source| Ok(mark(&source)?));
            job.files.check_output_unread()?;
            let result = match result {
                Ok(marks) => {
                    job.console.begin_document();
                    Ok(marks)
                }
                Err(Failure::Library(error)) if matches!(error.kind(), ErrorKind::Interrupted | ErrorKind::Usage) => {
                    return Err(error.into());
                }
                Err(failure) => {
                    let (line, message) = match &failure {
                        Failure::Library(error) => (error.location().map(|place| place.line), error.message().into()),
                        _ => (None, "the file cannot be read".into()),
                    };
                    Err(ScriptError { line, message, status: failure.report(job.console) })
                }
            };
            print(MarkedScript { name, result })?;
            if interrupt::is_pressed() {
                return Err(Failure::Reported(interrupt::STATUS));
            }
        }
        Ok(())
    }
}

impl<T> MarkedScript<T> {
    /// The name, safe for a terminal.
    pub fn printable_name(&self) -> String {
        self.name.replace(char::is_control, "\u{FFFD}")
    }

    /// The line that says why it was not marked.
    pub fn error_line(&self) -> Option<String> {
        let ScriptError { line, message, .. } = self.result.as_ref().err()?;
        let line = line.map(|line| format!(":{line}")).unwrap_or_default();
        Some(format!("{}{line}: not marked: {message}", self.printable_name()))
    }

    pub fn error_as_json(&self) -> Option<serde_json::Value> {
        self.result.as_ref().err().map(|error| json!({"line": error.line, "message": error.message}))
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
