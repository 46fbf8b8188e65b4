//! `kapsi check`

use std::io;
use std::path::Path;

use kapsi::{Format, Interpreter, Language, Marking, Options, Sheet, Source};
use serde_json::json;

use super::mark_list::mark_class;
use super::scripts::{MarkedScript, Submission, mistakes_as_json};
use crate::arguments::CheckArguments;
use crate::console::Console;
use crate::failure::{Failure, Outcome};
use crate::interrupt;
use crate::job::Job;

pub fn check(job: &Job, arguments: &CheckArguments) -> Outcome {
    let mut paths = &arguments.files[..];
    let mut included = &arguments.included[..];
    if paths.is_empty() && arguments.texts.is_empty() && !arguments.answers {
        // With no other file, that of `-i` is the one to mark, as `-i FILE` is `FILE` everywhere else.
        std::mem::swap(&mut paths, &mut included);
    }
    // Against a sheet, no student's choice of a name for a file may change how the others are read.
    let named = if arguments.sheet.is_some() { included.to_vec() } else { [paths, included].concat() };
    let mut options = job.options_for(&named, Language::Lambda);
    options.lenient = arguments.lenient;
    let sheet = arguments.sheet.as_deref().map(|path| read_sheet(job, path, &mut options)).transpose()?;
    if options.format == Format::Csv && sheet.is_none() {
        return Err(Failure::Usage("--format csv gives a table of marks, which needs --sheet".into()));
    }
    let definitions = job.files.program(included, &[], options.limits.source)?;

    let mut scripts: Vec<Submission> = paths.iter().cloned().map(Submission::File).collect();
    if !arguments.texts.is_empty() {
        let lines: Vec<_> = arguments.texts.iter().map(|text| text.as_encoded_bytes()).collect();
        scripts.push(Submission::Lines(Source::new("<-e>", lines.join(&b'\n'))));
    }
    if scripts.is_empty() {
        scripts.push(Submission::File("-".into()));
    }
    // Reading the definitions is refused in a format that only a sheet's results can have.
    let format = if sheet.is_some() { Format::Text } else { options.format };
    let mut reading = options.clone();
    reading.format = format;
    job.with_interpreter(reading, |kapsi| {
        drop(kapsi.types(&definitions)?);
        job.console.warn(kapsi.warnings());
        kapsi.set_options(options.clone())?;
        job.files.refuse_special_imports();
        let Some(sheet) = &sheet else { return mark_all(job, kapsi, scripts) };
        let formats: &[_] =
            if arguments.answers { &[Format::Text, Format::Latex] } else { &[Format::Text, Format::Json, Format::Csv] };
        if !formats.contains(&options.format) {
            let names: Vec<_> = formats.iter().map(|format| format.name()).collect();
            return Err(Failure::Usage(format!(
                "--format {} is not possible here; choose one of {}",
                options.format,
                names.join(", ")
            )));
        }
        let mut examiner = kapsi.examiner(sheet)?;
        job.console.warn(examiner.warnings());
        if !arguments.answers {
            return mark_class(job, &mut examiner, sheet, scripts, &options);
        }
        let mut written = Ok(());
        let shown = examiner.answers(|line| {
            written = job.console.line(line.text);
            written.is_ok()
        });
        written?;
        Ok(shown?)
    })
}

/// Reads a sheet, and makes the options fit it.
fn read_sheet(job: &Job, path: &Path, options: &mut Options) -> Result<Sheet, Failure> {
    let sheet = Sheet::parse(&job.files.source(path, options.limits.source)?)?;
    if let (Some(own), Some(given)) = (sheet.language(), job.common.lang)
        && own != given
    {
        return Err(Failure::Usage(format!("the sheet's language is {own}, but --lang is {given}")));
    }
    sheet.configure(options);
    let is_csv =
        job.common.output.as_ref().and_then(|file| file.extension()).is_some_and(|end| end.eq_ignore_ascii_case("csv"));
    if is_csv && job.given("format").is_none() {
        options.format = Format::Csv;
    }
    Ok(sheet)
}

/// How many workings are right, wrong and undecided. A script that cannot be marked counts as one wrong working.
#[derive(Clone, Copy, Default)]
struct Tally {
    right: usize,
    wrong: usize,
    undecided: usize,
}

impl Tally {
    fn add(&mut self, marked: &MarkedScript<Marking>) {
        match &marked.result {
            Ok(marking) => {
                self.right += marking.right;
                self.wrong += marking.mistakes.len();
                self.undecided += marking.undecided.len();
            }
            Err(_) => self.wrong += 1,
        }
    }

    fn of(marked: &MarkedScript<Marking>) -> Self {
        let mut tally = Self::default();
        tally.add(marked);
        tally
    }

    fn words(self) -> String {
        let undecided = if self.undecided > 0 { format!(", {} undecided", self.undecided) } else { String::new() };
        format!("{} right, {} wrong{undecided}", self.right, self.wrong)
    }
}

fn mark_all(job: &Job, kapsi: &mut Interpreter, scripts: Vec<Submission>) -> Outcome {
    let is_json = kapsi.options().format == Format::Json;
    let is_alone = scripts.len() == 1;
    let mut tally = Tally::default();
    let mut status = 1;
    for script in scripts {
        let marked = script.marked(job, kapsi.options().limits.source, |source| kapsi.check(source))?;
        job.console.warn(kapsi.warnings());
        tally.add(&marked);
        match &marked.result {
            Ok(_) => job.console.begin_document(),
            Err(unmarked) => status = status.max(unmarked.status),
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
        job.console.line(tally.words())?;
    }
    match tally {
        Tally { wrong: 0, undecided: 0, .. } => Ok(()),
        Tally { wrong: 0, .. } => Err(Failure::Reported(3)),
        _ => Err(Failure::Reported(status)),
    }
}

fn as_json(marked: &MarkedScript<Marking>) -> serde_json::Value {
    let nothing = Marking::default();
    let marking = marked.result.as_ref().unwrap_or(&nothing);
    let mut object = json!({
        "file": marked.name,
        "right": marking.right,
        "wrong": Tally::of(marked).wrong,
        "mistakes": mistakes_as_json(&marking.mistakes),
        "error": marked.error_as_json(),
    });
    if !marking.undecided.is_empty() {
        object["undecided"] = mistakes_as_json(&marking.undecided);
    }
    object
}

fn print(console: &Console, marked: &MarkedScript<Marking>, is_alone: bool) -> io::Result<()> {
    if let Some(apology) = marked.apology() {
        console.line(apology)?;
    }
    if let Ok(marking) = &marked.result {
        let mut lines: Vec<_> = marking.mistakes.iter().chain(&marking.undecided).collect();
        lines.sort_by_key(|mistake| mistake.line);
        for mistake in lines {
            console.line(marked.describe(mistake, ""))?;
        }
    }
    if !is_alone {
        console.line(format_args!("{}: {}", marked.printable_name(), Tally::of(marked).words()))?;
    }
    Ok(())
}
