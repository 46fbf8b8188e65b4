//! `kapsi check`: marks each file, whatever becomes of the others.

use std::io;
use std::path::PathBuf;

use kapsi::{ErrorKind, Format, Interpreter, Language, Marking, Source};
use serde_json::json;

use crate::arguments::CheckArguments;
use crate::console::Console;
use crate::failure::{Failure, Outcome};
use crate::interrupt;
use crate::job::Job;

/// What a student has handed in.
enum Script {
    File(PathBuf),
    Lines(Source),
}

struct MarkedScript {
    name: String,
    marking: Marking,
    unmarked: Option<Unmarked>,
}

/// Why a script could not be marked. It then counts as one wrong working.
struct Unmarked {
    line: Option<usize>,
    message: String,
    status: u8,
}

impl MarkedScript {
    fn wrong(&self) -> usize {
        self.marking.mistakes.len() + usize::from(self.unmarked.is_some())
    }
}

pub fn check(job: &Job, arguments: &CheckArguments) -> Outcome {
    let mut paths = &arguments.files[..];
    let mut included = &arguments.included[..];
    if paths.is_empty() && arguments.texts.is_empty() {
        // With no other file, that of `-i` is the one to mark, as `-i FILE` is `FILE` everywhere else.
        std::mem::swap(&mut paths, &mut included);
    }
    let mut options = job.options_for(&[paths, included].concat(), Language::Lambda);
    options.strategy = arguments.strategy;
    let definitions = job.files.program(included, &[], options.limits.source)?;

    let mut scripts: Vec<Script> = paths.iter().cloned().map(Script::File).collect();
    if !arguments.texts.is_empty() {
        let lines: Vec<_> = arguments.texts.iter().map(|text| text.as_encoded_bytes()).collect();
        scripts.push(Script::Lines(Source::new("<-e>", lines.join(&b'\n'))));
    }
    if scripts.is_empty() {
        scripts.push(Script::File("-".into()));
    }
    job.with_interpreter(options, |kapsi| {
        drop(kapsi.types(&definitions)?);
        job.console.warn(kapsi.warnings());
        mark_all(job, kapsi, scripts)
    })
}

fn mark_all(job: &Job, kapsi: &mut Interpreter, scripts: Vec<Script>) -> Outcome {
    let is_json = kapsi.options().format == Format::Json;
    let is_alone = scripts.len() == 1;
    let mut right = 0;
    let mut wrong = 0;
    let mut status = 1;
    for script in scripts {
        let marked = mark(job, kapsi, script)?;
        right += marked.marking.right;
        wrong += marked.wrong();
        match &marked.unmarked {
            Some(unmarked) => status = status.max(unmarked.status),
            None => job.console.begin_document(),
        }
        if is_json {
            job.console.line(as_json(&marked))?;
        } else {
            print(job.console, &marked, is_alone)?;
        }
        if interrupt::is_pressed() {
            return Err(Failure::Reported(interrupt::STATUS));
        }
    }
    if !is_json {
        job.console.line(format_args!("{right} right, {wrong} wrong"))?;
    }
    if wrong == 0 { Ok(()) } else { Err(Failure::Reported(status)) }
}

fn mark(job: &Job, kapsi: &mut Interpreter, script: Script) -> Result<MarkedScript, Failure> {
    let (name, source) = match script {
        Script::Lines(source) => (source.name().to_owned(), Ok(source)),
        Script::File(path) => match job.files.source(&path, kapsi.options().limits.source) {
            Ok(source) => (source.name().to_owned(), Ok(source)),
            Err(failure) => (path.display().to_string(), Err(failure)),
        },
    };
    let marking = source.and_then(|source| Ok(kapsi.check(&source)?));
    job.files.check_spared()?;
    job.console.warn(kapsi.warnings());
    let failure = match marking {
        Ok(marking) => return Ok(MarkedScript { name, marking, unmarked: None }),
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
    Ok(MarkedScript { name, marking: Marking::default(), unmarked: Some(Unmarked { line, message, status }) })
}

fn as_json(marked: &MarkedScript) -> serde_json::Value {
    let mut mistakes = Vec::new();
    for mistake in &marked.marking.mistakes {
        mistakes.push(json!({"line": mistake.line, "reason": mistake.reason, "correction": mistake.correction}));
    }
    json!({
        "file": marked.name,
        "right": marked.marking.right,
        "wrong": marked.wrong(),
        "mistakes": mistakes,
        "error": marked.unmarked.as_ref().map(|unmarked| json!({"line": unmarked.line, "message": unmarked.message})),
    })
}

fn print(console: &Console, marked: &MarkedScript, is_alone: bool) -> io::Result<()> {
    let name = marked.name.replace(char::is_control, "\u{FFFD}");
    if let Some(Unmarked { line, message, .. }) = &marked.unmarked {
        match line {
            Some(line) => console.line(format_args!("{name}:{line}: not marked: {message}"))?,
            None => console.line(format_args!("{name}: not marked: {message}"))?,
        }
    }
    for mistake in &marked.marking.mistakes {
        console.line(format_args!("{name}:{}: {}", mistake.line, mistake.reason))?;
        if let Some(correction) = &mistake.correction {
            console.line(format_args!("    a right line: {correction}"))?;
        }
    }
    if !is_alone {
        console.line(format_args!("{name}: {} right, {} wrong", marked.marking.right, marked.wrong()))?;
    }
    Ok(())
}
