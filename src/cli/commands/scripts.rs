//! What students have handed in. Each script is marked whatever becomes of the others.

use std::path::PathBuf;
use std::sync::{Arc, mpsc};
use std::thread;

use kapsi::{Error, ErrorKind, Format, Interpreter, Mistake, Options, Source};
use serde::Serialize;
use walkdir::{DirEntry, WalkDir};

use crate::failure::{Failure, Outcome};
use crate::files::Disk;
use crate::interrupt;
use crate::job::{Job, interpreter};

pub struct Scripts {
    pub files: Vec<PathBuf>,
    /// That of `-e`.
    pub inline: Option<Source>,
    pub size_limit: u64,
}

/// What it takes to mark a script.
pub struct Marker {
    pub options: Options,
    /// Those of `-i`.
    pub definitions: Vec<Source>,
    pub disk: Arc<Disk>,
    pub has_sheet: bool,
}

impl Marker {
    /// Has an interpreter read the definitions, and gives the warnings about them.
    pub fn prepare(&self, kapsi: &mut Interpreter) -> Result<Vec<Error>, Error> {
        // That is refused in a format which only a sheet's results can have.
        let mut reading = self.options.clone();
        if self.has_sheet {
            reading.format = Format::Text;
        }
        kapsi.set_options(reading)?;
        drop(kapsi.types(&self.definitions)?);
        let warnings = kapsi.warnings().to_vec();
        kapsi.set_options(self.options.clone())?;
        Ok(warnings)
    }

    /// One for another core.
    fn interpreter(&self) -> Result<Interpreter, Error> {
        let mut kapsi = interpreter(self.options.clone(), &self.disk);
        kapsi.set_monitor(|_| !interrupt::is_pressed());
        self.prepare(&mut kapsi)?;
        Ok(kapsi)
    }
}

pub struct MarkedScript<T> {
    pub name: String,
    pub result: Result<T, ScriptError>,
}

/// Why a script could not be marked.
#[derive(Serialize)]
pub struct ScriptError {
    line: Option<usize>,
    message: String,
    #[serde(skip)]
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

/// What marking a script gives, with the warnings about it.
type Marked<T> = (Result<T, Error>, Vec<Error>);

/// A script's name, and what has come of it.
type Finished<T> = (String, Result<T, Failure>, Vec<Error>);

pub type MarkOne<'a, T> = Box<dyn FnMut(&Source) -> Marked<T> + 'a>;

impl Scripts {
    pub fn count(&self) -> usize {
        self.files.len() + usize::from(self.inline.is_some())
    }

    fn mark<T>(&self, index: usize, disk: &Disk, mark: &mut MarkOne<T>) -> Finished<T> {
        let source = match (self.files.get(index), &self.inline) {
            (Some(path), _) => match disk.source(path, self.size_limit) {
                Ok(source) => source,
                Err(failure) => return (path.display().to_string(), Err(failure), Vec::new()),
            },
            (None, inline) => inline.clone().expect("it comes after the files"),
        };
        let (result, warnings) = mark(&source);
        (source.name().to_owned(), result.map_err(Failure::from), warnings)
    }

    /// Marks the scripts, and hands the results to `print` in their order. They are dealt out to the cores in turn:
    /// this one has `mark`, and each other one gets an interpreter of its own, of which `start` makes the like.
    pub fn mark_each<T: Send>(
        self,
        job: &Job,
        marker: &Marker,
        mut mark: MarkOne<T>,
        start: impl for<'a> Fn(&'a mut Interpreter) -> Result<MarkOne<'a, T>, Error> + Sync,
        print: impl FnMut(MarkedScript<T>) -> Outcome,
    ) -> Outcome {
        let cores = thread::available_parallelism().map_or(1, usize::from).min(self.count()).max(1);
        // The threads take these references, and not the things themselves.
        let scripts = &self;
        let disk: &Disk = job.files;
        let start = &start;
        thread::scope(|scope| {
            let mut others = Vec::new();
            for core in 1..cores {
                let (sender, receiver) = mpsc::channel();
                others.push(receiver);
                _ = thread::Builder::new().spawn_scoped(scope, move || {
                    let Ok(mut kapsi) = marker.interpreter() else { return };
                    let Ok(mut mark) = start(&mut kapsi) else { return };
                    for index in (core..scripts.count()).step_by(cores) {
                        if sender.send(scripts.mark(index, disk, &mut mark)).is_err() {
                            break;
                        }
                    }
                });
            }
            // The share of a core that could not start is marked here.
            let finished = (0..scripts.count()).map(|index| {
                let other = (index % cores).checked_sub(1).and_then(|core| others[core].recv().ok());
                other.unwrap_or_else(|| scripts.mark(index, disk, &mut mark))
            });
            Self::report(job, finished, print)
        })
    }

    fn report<T>(
        job: &Job,
        finished: impl Iterator<Item = Finished<T>>,
        mut print: impl FnMut(MarkedScript<T>) -> Outcome,
    ) -> Outcome {
        for (name, result, warnings) in finished {
            job.console.warn(&warnings);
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

    /// A mistake's lines of text. `about` stands before its reason.
    pub fn describe(&self, mistake: &Mistake, about: &str) -> String {
        let line = if mistake.line > 0 { format!(":{}", mistake.line) } else { String::new() };
        let correction = mistake.correction.as_ref().map(|correction| format!("\n    a right line: {correction}"));
        format!("{}{line}: {about}{}{}", self.printable_name(), mistake.reason, correction.unwrap_or_default())
    }
}

#[derive(Serialize)]
pub struct MistakeJson<'a> {
    line: usize,
    reason: &'a str,
    correction: Option<&'a str>,
}

pub fn mistakes_as_json(mistakes: &[Mistake]) -> Vec<MistakeJson<'_>> {
    let mut objects = Vec::new();
    for Mistake { line, reason, correction, .. } in mistakes {
        objects.push(MistakeJson { line: *line, reason, correction: correction.as_deref() });
    }
    objects
}
