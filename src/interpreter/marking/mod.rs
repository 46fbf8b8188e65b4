//! Marks a student's working, line by line.

mod abstraction;
mod judge;
mod verdict;

use super::Interpreter;
use crate::course::working::{Claim, pieces};
use crate::error::{Error, Fallible, Problem, abridged};
use crate::options::{Language, Strategy};
use crate::print::Spelling;
use crate::program::{Action, Statement};
use crate::source::Source;
use crate::syntax::{self, untyped::Reader};
use crate::term::Term;
use verdict::{Flaw, Verdict};

/// How the workings of one file fared.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Marking {
    /// The number of workings in which every line is right.
    pub right: usize,
    /// The first wrong line of each of the others.
    pub mistakes: Vec<Mistake>,
}

/// A wrong line.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mistake {
    /// From 1.
    pub line: usize,
    /// What is wrong, in words for the student.
    pub reason: String,
    /// A line that would have been right, if there is one.
    pub correction: Option<String>,
}

/// A term on a line, and what the line claims of it.
struct Row {
    line: usize,
    claim: Option<Claim>,
    term: Option<Term>,
}

impl Interpreter {
    /// Marks the workings in a source, which may use the definitions that the interpreter has. It defines nothing.
    ///
    /// ```
    /// # let mut options = kapsi::Options::default();
    /// options.language = kapsi::Language::Lambda;
    /// let marking = kapsi::Interpreter::new(options).check(&"(λx y. x) y\n→ λy. y".into())?;
    /// assert_eq!(marking.mistakes[0].correction.as_deref(), Some("→ λy'. y"));
    /// # Ok::<(), kapsi::Error>(())
    /// ```
    pub fn check(&mut self, source: &Source) -> Result<Marking, Error> {
        let (marking, checkpoint) = self.begin(|interpreter| {
            if matches!(interpreter.options.strategy, Some(Strategy::All | Strategy::Compare)) {
                return Err(Problem::Usage("a working follows one strategy, or any if none is given").into());
            }
            let (rows, mut marking) = (interpreter.read_working(source)?, Marking::default());
            for working in rows.chunk_by(|_, row| row.claim.is_some()) {
                match interpreter.first_mistake(working)? {
                    Some(mistake) => marking.mistakes.push(mistake),
                    None => marking.right += 1,
                }
            }
            Ok(marking)
        })?;
        self.undo(checkpoint);
        Ok(marking)
    }

    fn read_working(&mut self, source: &Source) -> Fallible<Vec<Row>> {
        let (file, is_mini) = (self.program.add_file(source)?, self.options.language == Language::Mini);
        let (mut rows, mut reader) =
            (Vec::new(), Reader::new(&mut self.program, &self.options, self.importer.as_mut()));
        for piece in pieces(&file.text) {
            let statement = match piece.claim {
                Some(Claim::Misspelt) => None,
                _ if is_mini => {
                    let mut statements = Vec::new();
                    syntax::mini::read(
                        reader.program,
                        &file,
                        piece.text.split(" -- ").next().unwrap_or_default(),
                        &self.options,
                        &mut statements,
                    )?;
                    statements.pop()
                }
                claim => reader.piece(&file, piece.text, claim.is_some())?,
            };
            let term =
                if let Some(Statement { action: Action::Evaluate(term), .. }) = statement { Some(term) } else { None };
            rows.extend((term.is_some() || piece.claim.is_some()).then_some(Row {
                line: piece.line,
                claim: piece.claim,
                term,
            }));
        }
        reader.finish(&mut Vec::new())?;
        Ok(rows)
    }

    fn first_mistake(&mut self, working: &[Row]) -> Fallible<Option<Mistake>> {
        let flawed =
            |row: &Row, flaw: Flaw| Ok(Some(Mistake { line: row.line, reason: flaw.to_string(), correction: None }));
        match working {
            [first @ Row { claim: Some(_), .. }, ..] => return flawed(first, Flaw::NoStart),
            [only] => return flawed(only, Flaw::NoSteps),
            _ => {}
        }
        let mark = self.program.terms.mark();
        for [before, row] in working.array_windows() {
            let (Some(claim), Some(from), Some(to)) = (row.claim, before.term, row.term) else {
                return flawed(row, if row.claim == Some(Claim::Misspelt) { Flaw::Misspelt } else { Flaw::NoTerm });
            };
            let verdict = self.judge(claim, from, to).map_err(|fault| fault.or_at(self.program.terms.span(to)))?;
            let print = |(sign, term)| {
                Some(format!(
                    "{sign} {}",
                    abridged(&Spelling::of(&self.options).print(&self.program.terms, term, None).ok()?.text, 2000)
                ))
            };
            let mistake = verdict.map(|Verdict { flaw, instead }| Mistake {
                line: row.line,
                reason: flaw.to_string(),
                correction: instead.and_then(print),
            });
            self.program.terms.release(mark);
            if mistake.is_some() {
                return Ok(mistake);
            }
        }
        Ok(None)
    }
}
