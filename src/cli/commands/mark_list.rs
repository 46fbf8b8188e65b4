//! `kapsi check --sheet`: reasons for each student, and a table for the lecturer.

use std::io;

use kapsi::{Award, Examiner, Format, Marks, Sheet};

use super::marks_as_json::{as_json, for_gradescope};
use super::scripts::{MarkOne, MarkedScript, Marker, Scripts};
use crate::console::Console;
use crate::failure::{Failure, Outcome};
use crate::job::Job;
use crate::table;

pub fn mark_class(job: &Job, examiner: Examiner, marker: &Marker, sheet: &Sheet, scripts: Scripts) -> Outcome {
    let format = marker.options.format;
    let headings: Vec<String> =
        ["file"].into_iter().chain(sheet.labels()).chain(["total"]).map(str::to_owned).collect();
    if format == Format::Csv {
        // Without this mark, Excel takes a file for one in the system's own code page.
        let is_ascii = headings.concat().is_ascii() && scripts.files.iter().all(|file| file.as_os_str().is_ascii());
        if !is_ascii && job.common.output.as_ref().is_some_and(|file| file.as_os_str() != "-") {
            job.console.bytes("\u{FEFF}".as_bytes())?;
        }
        write_csv(job.console, &headings)?;
    }
    let mut rows = vec![headings];
    let mut status = 0;
    scripts.mark_each(
        job,
        marker,
        examining(examiner),
        |kapsi| kapsi.examiner(sheet).map(examining),
        |marked| {
            status = worse(status, status_of(&marked));
            let row = row(&marked, sheet);
            match format {
                Format::Json => job.console.json(&as_json(&marked))?,
                Format::Gradescope => job.console.json(&for_gradescope(&marked, sheet))?,
                Format::Csv => {
                    write_csv(job.console, &row)?;
                    reasons(&marked, |award| award.is_undecided).iter().for_each(|reason| job.console.note(reason));
                }
                _ => print_reasons(job.console, &marked)?,
            }
            rows.push(row);
            Ok(())
        },
    )?;
    if format == Format::Text {
        job.console.line(table::lines(&rows, |column| column > 0).join("\n"))?;
    }
    if status == 0 { Ok(()) } else { Err(Failure::Reported(status)) }
}

fn examining(mut examiner: Examiner<'_>) -> MarkOne<'_, Marks> {
    Box::new(move |source| (examiner.mark(source), examiner.warnings().to_vec()))
}

fn status_of(marked: &MarkedScript<Marks>) -> u8 {
    match &marked.result {
        Err(error) => error.status,
        Ok(marks) if marks.awards.iter().any(|award| award.mistake.is_some() && !award.is_undecided) => 1,
        Ok(marks) if marks.awards.iter().any(|award| award.is_undecided) => 3,
        Ok(_) => 0,
    }
}

/// A script that could not be read at all comes first, and then a mistake.
fn worse(a: u8, b: u8) -> u8 {
    [2, 1, 3].into_iter().find(|&status| status == a || status == b).unwrap_or(0)
}

fn row(marked: &MarkedScript<Marks>, sheet: &Sheet) -> Vec<String> {
    let mut row = vec![marked.printable_name()];
    match &marked.result {
        Ok(marks) => {
            row.extend(
                marks.awards.iter().map(|award| if award.is_undecided { "?".into() } else { award.marks.to_string() }),
            );
            row.push(marks.total().to_string());
        }
        Err(_) => row.extend(vec!["0".to_owned(); sheet.labels().count() + 1]),
    }
    row
}

fn reasons(marked: &MarkedScript<Marks>, is_wanted: fn(&Award) -> bool) -> Vec<String> {
    let awards = marked.result.iter().flat_map(|marks| &marks.awards).filter(|award| is_wanted(award));
    awards
        .filter_map(|award| Some(marked.describe(award.mistake.as_ref()?, &format!("question {}: ", award.label))))
        .collect()
}

fn print_reasons(console: &Console, marked: &MarkedScript<Marks>) -> io::Result<()> {
    /// A file that is no script at all may have any number.
    const MAX_STRAYS: usize = 10;
    let mut lines = Vec::from_iter(marked.error_line());
    lines.extend(reasons(marked, |_| true));
    if let Ok(marks) = &marked.result {
        lines.extend(marks.strays.iter().take(MAX_STRAYS).map(|stray| marked.describe(stray, "")));
        let out_of: f64 = marks.awards.iter().map(|award| award.out_of).sum();
        lines.push(format!("{}: {} of {out_of}", marked.printable_name(), marks.total()));
    }
    console.line(lines.join("\n") + "\n")
}

fn write_csv(console: &Console, row: &[String]) -> io::Result<()> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(row.iter().map(|cell| escape_formulas(cell)))?;
    console.bytes(&writer.into_inner().map_err(io::Error::other)?)
}

/// A spreadsheet would run a cell that starts with such a sign. Some also start a new cell at a `;`.
fn escape_formulas(cell: &str) -> String {
    let escaped = |piece: &str| {
        let is_formula = piece.trim_start_matches([' ', '"']).starts_with(['=', '+', '-', '@']);
        if is_formula { format!("'{piece}") } else { piece.to_owned() }
    };
    cell.split(';').map(escaped).collect::<Vec<_>>().join(";")
}
