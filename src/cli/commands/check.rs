//! `kapsi check`

use std::io;
use std::path::Path;

use kapsi::{Format, Interpreter, Language, Marking, Options, Sheet, Source};
use serde::Serialize;

use super::mark_list::mark_class;
use super::scripts::{MarkOne, MarkedScript, Marker, MistakeJson, ScriptError, Scripts, mistakes_as_json, scripts_in};
use crate::arguments::CheckArguments;
use crate::console::Console;
use crate::failure::{Failure, Outcome};
use crate::job::Job;

pub fn check(job: &Job, arguments: &CheckArguments) -> Outcome {
    let mut paths = &arguments.files[..];
    let mut included = &arguments.included[..];
    if paths.is_empty() && arguments.texts.is_empty() && !arguments.answers {
        // With no other file, that of `-i` is the one to mark, as `-i FILE` is `FILE` everywhere else.
        std::mem::swap(&mut paths, &mut included);
    }
    let paths = &scripts_in(paths)[..];
    // Against a sheet, no student's choice of a name for a file may change how the others are read.
    let named = if arguments.sheet.is_some() { included.to_vec() } else { [paths, included].concat() };
    let mut options = job.options_for(&named, Language::Lambda);
    options.lenient = arguments.lenient;
    let sheet = arguments.sheet.as_deref().map(|path| read_sheet(job, path, &mut options)).transpose()?;
    if matches!(options.format, Format::Csv | Format::Gradescope) && sheet.is_none() {
        return Err(Failure::Usage(format!("--format {} gives a table of marks, which needs --sheet", options.format)));
    }
    if paths.is_empty() && !arguments.files.is_empty() {
        return Err(Failure::Usage("there is no script to mark: the folder has no files but hidden ones".into()));
    }
    if options.format == Format::Gradescope && paths.len() + usize::from(!arguments.texts.is_empty()) > 1 {
        return Err(Failure::Usage("--format gradescope gives the results of one script".into()));
    }
    let definitions = job.files.program(included, &[], options.limits.source)?;

    let lines: Vec<_> = arguments.texts.iter().map(|text| text.as_encoded_bytes()).collect();
    let scripts = Scripts {
        files: if paths.is_empty() && lines.is_empty() { vec!["-".into()] } else { paths.to_vec() },
        inline: (!lines.is_empty()).then(|| Source::new("<-e>", lines.join(&b'\n'))),
        size_limit: options.limits.source,
    };
    let marker = Marker { options: options.clone(), definitions, disk: job.files.clone(), has_sheet: sheet.is_some() };
    job.with_interpreter(options.clone(), |kapsi| {
        job.console.warn(&marker.prepare(kapsi)?);
        job.files.refuse_special_imports();
        let Some(sheet) = &sheet else { return mark_all(job, kapsi, &marker, scripts) };
        if !arguments.answers
            && !matches!(options.format, Format::Text | Format::Json | Format::Csv | Format::Gradescope)
        {
            let format = options.format;
            return Err(Failure::Usage(format!(
                "--format {format} is not possible here; choose one of text, json, csv, gradescope"
            )));
        }
        let mut examiner = kapsi.examiner(sheet)?;
        job.console.warn(examiner.warnings());
        if !arguments.answers {
            return mark_class(job, examiner, &marker, sheet, scripts);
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
type Counts = [usize; 3];

fn counts(marked: &MarkedScript<Marking>) -> Counts {
    marked.result.as_ref().map_or([0, 1, 0], |marking| [marking.right, marking.mistakes.len(), marking.undecided.len()])
}

fn summary([right, wrong, undecided]: Counts) -> String {
    let undecided = if undecided > 0 { format!(", {undecided} undecided") } else { String::new() };
    format!("{right} right, {wrong} wrong{undecided}")
}

fn checking(kapsi: &mut Interpreter) -> MarkOne<'_, Marking> {
    Box::new(|source| (kapsi.check(source), kapsi.warnings().to_vec()))
}

fn mark_all(job: &Job, kapsi: &mut Interpreter, marker: &Marker, scripts: Scripts) -> Outcome {
    let is_json = kapsi.options().format == Format::Json;
    let is_alone = scripts.count() == 1;
    let mut total = Counts::default();
    let mut status = 1;
    scripts.mark_each(
        job,
        marker,
        checking(kapsi),
        |kapsi| Ok(checking(kapsi)),
        |marked| {
            total.iter_mut().zip(counts(&marked)).for_each(|(sum, count)| *sum += count);
            if let Err(error) = &marked.result {
                status = status.max(error.status);
            }
            Ok(if is_json { job.console.json(&as_json(&marked)) } else { print(job.console, &marked, is_alone) }?)
        },
    )?;
    if !is_json {
        job.console.line(summary(total))?;
    }
    match total {
        [_, 0, 0] => Ok(()),
        [_, 0, _] => Err(Failure::Reported(3)),
        _ => Err(Failure::Reported(status)),
    }
}

#[derive(Serialize)]
struct ScriptJson<'a> {
    file: &'a str,
    right: usize,
    wrong: usize,
    mistakes: Vec<MistakeJson<'a>>,
    error: Option<&'a ScriptError>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    undecided: Vec<MistakeJson<'a>>,
}

fn as_json(marked: &MarkedScript<Marking>) -> ScriptJson<'_> {
    let marking = marked.result.as_ref().ok();
    let [right, wrong, _] = counts(marked);
    ScriptJson {
        file: &marked.name,
        right,
        wrong,
        mistakes: mistakes_as_json(marking.map_or(&[], |marking| &marking.mistakes)),
        error: marked.result.as_ref().err(),
        undecided: mistakes_as_json(marking.map_or(&[], |marking| &marking.undecided)),
    }
}

fn print(console: &Console, marked: &MarkedScript<Marking>, is_alone: bool) -> io::Result<()> {
    if let Some(line) = marked.error_line() {
        console.line(line)?;
    }
    if let Ok(marking) = &marked.result {
        let mut lines: Vec<_> = marking.mistakes.iter().chain(&marking.undecided).collect();
        lines.sort_by_key(|mistake| mistake.line);
        for mistake in lines {
            console.line(marked.describe(mistake, ""))?;
        }
    }
    if !is_alone {
        console.line(format_args!("{}: {}", marked.printable_name(), summary(counts(marked))))?;
    }
    Ok(())
}
