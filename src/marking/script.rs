//! Reads the workings of one file.

use std::mem;

use rustc_hash::FxHashMap;

use super::verdict::Flaw;
use super::written::chain::Link;
use super::written::labels::{LabelKind, WrittenLabel, plain_label};
use super::written::passages::{Passage, bytes_of_passages, passages};
use super::written::signs::Claim;
use super::written::style::ScriptStyle;
use crate::base::files::File;
use crate::base::lease::Lease;
use crate::base::problem::{ErrorKind, Fallible, Fault, Problem};
use crate::base::source::Source;
use crate::combinator::terms::Global;
use crate::languages::profile::{Reader, Reading};
use crate::session::stages::eliminate_lambdas;
use crate::session::state::Session;
use crate::term::program::{Action, Statement};
use crate::term::table::Term;

/// One way to read a term and the sign before it.
pub struct Wording<'a> {
    pub claim: Option<Claim<'a>>,
    pub text: &'a str,
    pub term: Result<Term, Flaw>,
}

pub struct WorkingLine<'a> {
    pub number: usize,
    /// Whether a comment follows the term, as it does in what kapsi prints.
    pub has_comment: bool,
    /// The likeliest first.
    pub readings: Vec<Wording<'a>>,
}

pub struct Working<'a> {
    /// In plain form. A part of a question has two: `1a` and `a`.
    pub labels: Vec<String>,
    pub kind: Option<LabelKind>,
    /// The definition whose right side it starts from.
    pub defines: Option<Global>,
    pub lines: Vec<WorkingLine<'a>>,
}

pub struct Script<'a> {
    pub workings: Vec<Working<'a>>,
    _lease: Lease,
}

/// A line as it is read, before its names are looked up.
struct Drafted<'a> {
    claim: Option<Claim<'a>>,
    text: &'a str,
    statement: Result<Statement, Flaw>,
}

/// A working, and the ways to read each of its lines.
type DraftedWorking<'a> = (Working<'a>, Vec<Vec<Drafted<'a>>>);

struct Transcriber<'a, 'r> {
    file: &'a File,
    reader: Box<dyn Reader + 'r>,
    workings: Vec<DraftedWorking<'a>>,
    /// The label that the next working gets, and the last that had a number.
    label: Option<WrittenLabel<'a>>,
    section: String,
    /// A definition that starts a working if steps follow.
    definition: Option<Drafted<'a>>,
}

/// `labels` are those of the questions, if there are any.
pub fn read_script<'a>(
    session: &mut Session,
    source: &Source,
    file: &'a File,
    labels: Vec<String>,
) -> Fallible<Script<'a>> {
    if let Some(at) = file.text.find('\0') {
        return Err(Problem::BadCharacter('\0').at(file.span_of(&file.text[at..=at])));
    }
    let mut lease = Lease::new(&session.meter);
    // The workings take about as much as the passages.
    lease.resize(3 * bytes_of_passages(&file.text))?;
    let passages = passages(&file.text, &mut ScriptStyle::of(session, &file.text, labels));

    let reader = session.reader();
    let mut transcriber =
        Transcriber { file, reader, workings: Vec::new(), label: None, section: String::new(), definition: None };
    transcriber.reader.foresee(source)?;
    for passage in passages {
        transcriber.passage(passage)?;
    }
    let (reading, drafted) = transcriber.finish()?;
    let Reading { mut statements, warnings, refused, .. } = reading;
    session.warnings.extend(warnings);
    statements.retain(|statement| statement.expression().is_none());

    let mut refused: FxHashMap<u32, Fault> =
        refused.into_iter().map(|(statement, fault)| (statement.span.start, fault)).collect();
    let mut workings = Vec::new();
    let mut numbers = LineNumbers { text: &file.text, at: 0, number: 1 };
    for (mut working, drafts) in drafted {
        for readings in drafts {
            let number = numbers.of(readings[0].claim.map_or(readings[0].text, |claim| claim.sign));
            let after = &file.text[file.offset(file.span_of(readings[0].text).end)..];
            let mut line = WorkingLine { number, has_comment: after.starts_with("  -- "), readings: Vec::new() };
            for Drafted { claim, text, statement } in readings {
                let term = match statement {
                    Ok(statement) if let Some(fault) = refused.remove(&statement.span.start) => {
                        Err(unreadable(file, fault))
                    }
                    Ok(statement) => Ok(session.program.open_right_side(statement)?),
                    Err(flaw) => Err(flaw),
                };
                line.readings.push(Wording { claim, text, term });
            }
            working.lines.push(line);
        }
        workings.push(working);
    }
    eliminate_lambdas(&mut session.program, &session.options, &mut statements)?;
    Ok(Script { workings, _lease: lease })
}

/// Counts the lines of a text, for pieces of it that come in order.
struct LineNumbers<'a> {
    text: &'a str,
    at: usize,
    number: usize,
}

impl LineNumbers<'_> {
    fn of(&mut self, piece: &str) -> usize {
        let start = (piece.as_ptr() as usize - self.text.as_ptr() as usize).max(self.at);
        self.number += self.text[self.at..start].matches('\n').count();
        self.at = start;
        self.number
    }
}

fn unreadable(file: &File, fault: Fault) -> Flaw {
    const LONGEST_LINE: usize = 1000;
    let before =
        file.text.get(..fault.span.start.saturating_sub(file.span_of(&file.text).start) as usize).unwrap_or_default();
    let column = before.chars().rev().take(LONGEST_LINE).take_while(|&c| c != '\n').count() + 1;
    Flaw::Unreadable(fault.problem.into(), (column <= LONGEST_LINE && !before.is_empty()).then_some(column))
}

impl<'a> Transcriber<'a, '_> {
    fn passage(&mut self, Passage { label, links, is_apart }: Passage<'a>) -> Fallible<()> {
        if let Some(label) = label {
            self.label = Some(label);
            let plain = plain_label(label.text);
            if plain.starts_with(|c: char| c.is_ascii_digit()) {
                self.section = plain.trim_end_matches(char::is_alphabetic).into();
            }
        }
        let has_steps = links.len() > 1;
        for link in links {
            match link.claim {
                None => self.statement(link.term, is_apart || has_steps)?,
                Some(claim) => self.step(claim, link)?,
            }
        }
        Ok(())
    }

    fn read(&mut self, claim: Option<Claim<'a>>, text: &'a str) -> Fallible<Option<Drafted<'a>>> {
        let statement = match self.reader.read_piece(self.file, text, claim.is_some()) {
            Ok(Some(Statement { action: Action::Clear, .. })) => return Ok(None),
            Ok(Some(statement)) => Ok(statement),
            Ok(None) if claim.is_none() => return Ok(None),
            Ok(None) => Err(Flaw::NoTerm),
            Err(fault) if fault.kind() == ErrorKind::Program => Err(unreadable(self.file, fault)),
            Err(fault) => return Err(fault),
        };
        Ok(Some(Drafted { claim, text, statement }))
    }

    /// A definition in the midst of a working does not start another unless it `stands_apart`.
    fn statement(&mut self, text: &'a str, stands_apart: bool) -> Fallible<()> {
        self.definition = None;
        match self.read(None, text)? {
            Some(drafted @ Drafted { statement: Ok(Statement { action: Action::Define(_), .. }), .. }) => {
                let may_start = stands_apart || self.label.is_some() || self.workings.is_empty();
                self.definition = may_start.then_some(drafted);
            }
            Some(drafted) => self.begin_working(vec![vec![drafted]]),
            None => {}
        }
        Ok(())
    }

    fn step(&mut self, claim: Claim<'a>, link: Link<'a>) -> Fallible<()> {
        if let Some(definition) = self.definition.take() {
            self.begin_working(vec![vec![definition]]);
        } else if self.label.is_some() || self.workings.is_empty() {
            self.begin_working(Vec::new());
        }
        let mut readings = Vec::from_iter(self.read(Some(claim), link.term)?);
        for (claim, text) in link.otherwise {
            readings.extend(self.read(Some(claim), text)?);
        }
        if !readings.is_empty() {
            self.workings.last_mut().expect("a working has been begun").1.push(readings);
        }
        Ok(())
    }

    fn finish(self) -> Fallible<(Reading, Vec<DraftedWorking<'a>>)> {
        Ok((self.reader.finish()?, self.workings))
    }

    fn begin_working(&mut self, lines: Vec<Vec<Drafted<'a>>>) {
        let label = mem::take(&mut self.label);
        let mut labels = Vec::from_iter(label.map(|label| plain_label(label.text)));
        if let [part] = &labels[..]
            && !self.section.is_empty()
            && part.starts_with(char::is_alphabetic)
        {
            labels.insert(0, format!("{}{part}", self.section));
        }
        let defines = match lines.first().map(|first| &first[0].statement) {
            Some(&Ok(Statement { action: Action::Define(global), .. })) => Some(global),
            _ => None,
        };
        self.workings
            .push((Working { labels, kind: label.map(|label| label.kind), defines, lines: Vec::new() }, lines));
    }
}
