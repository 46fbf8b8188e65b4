//! Goes through a working, up to its first wrong line.

use super::judge::{Judge, LineTerm};
use super::replay::replayed_steps;
use super::script::labels::LabelKind;
use super::script::workings::{LineReading, Working, WorkingLine};
use super::shorthand::{in_full, with_combinators};
use super::verdict::{Flaw, Rejection};
use crate::Options;
use crate::base::choices::{Abstraction, Strategy};
use crate::base::fault::{Fallible, Fault};
use crate::base::meter::Stop;
use crate::base::problem::{ErrorKind, Problem};
use crate::base::span::Span;
use crate::languages::untyped::signs::Relation;
use crate::session::stages::{Purpose, Read};
use crate::session::state::Session;
use crate::term::numerals::write_out_numerals;
use crate::term::table::{Node, Term, Terms};
use crate::term::walk::Walk;

/// The steps that one line may take, unless the options say.
pub const MARKING_STEPS: u64 = 2_000_000;
/// After so many undecided lines, a file's later ones get a hundredth of that, so that no file holds up the others.
const MAX_UNDECIDED: usize = 5;

/// What a working has to follow.
#[derive(Clone, Copy)]
pub struct Method {
    pub strategy: Option<Strategy>,
    pub algorithm: Abstraction,
    /// Whether it is a bracket abstraction, if that is known.
    pub abstracts: Option<bool>,
}

impl Method {
    /// For a working that may take any steps.
    pub fn any(options: &Options) -> Self {
        Self { strategy: None, algorithm: options.abstraction, abstracts: None }
    }
}

/// How a working has fared.
pub struct Graded {
    /// Its first wrong line, or else its first undecided one.
    pub rejection: Option<Rejection>,
    /// Its terms, up to the wrong one.
    pub terms: Vec<LineTerm>,
}

pub struct Grader<'a> {
    pub session: &'a mut Session,
    undecided: usize,
}

pub fn check_strategy(options: &Options) -> Fallible<()> {
    if matches!(options.strategy, Some(Strategy::All | Strategy::Compare)) {
        return Err(Problem::Usage("a working follows one strategy, or any if none is given").into());
    }
    Ok(())
}

/// A limit makes a line undecided, and any other fault ends the marking.
pub fn undecided(fault: Fault) -> Fallible<Flaw> {
    match *fault.problem {
        Problem::Stop(stop) | Problem::StrictStop(stop) if stop != Stop::Interrupted => Ok(Flaw::Undecided(stop)),
        _ if fault.kind() == ErrorKind::Program => Ok(Flaw::Unreadable(fault.problem.into(), Span::NOWHERE)),
        _ => Err(fault),
    }
}

/// The first sign such as `λ*` in a term, with the algorithm that it names.
pub fn first_sign(terms: &Terms, term: Term) -> Option<Option<Abstraction>> {
    let mut walk = Walk::new(term);
    while let Some(visit) = walk.next(terms) {
        if let (Node::Lambda(..), Some(sign)) = (terms.node(visit.term()), terms.sign(visit.term())) {
            return Some(sign.algorithm());
        }
    }
    None
}

impl<'a> Grader<'a> {
    pub fn new(session: &'a mut Session) -> Self {
        Self { session, undecided: 0 }
    }

    /// A term as the judge needs it.
    pub fn state(&mut self, written: Term) -> Fallible<Result<LineTerm, Flaw>> {
        match self.in_full(written) {
            Ok(stated) => Ok(Ok(stated)),
            Err(fault) if fault.kind() == ErrorKind::Program => Ok(Err(Flaw::NoType(fault.problem.into()))),
            Err(fault) => undecided(fault).map(Err),
        }
    }

    pub fn in_full(&mut self, written: Term) -> Fallible<LineTerm> {
        let (term, labels) = in_full(&mut self.session.program, written)?;
        write_out_numerals(&mut self.session.program, term)?;
        let term = with_combinators(self.session, term, false)?;
        for &label in &labels {
            let body = with_combinators(self.session, self.session.program.definition(label).body, false)?;
            self.session.program.definitions[label.0 as usize].body = body;
        }
        let checked = self.session.check(Read::of_terms(&self.session.program, &[term]), Purpose::Show)?;
        Ok(LineTerm { term: checked.statements()[0].expression().unwrap_or(term), with_lambdas: term, labels })
    }

    fn prepare_reading(&mut self, reading: &LineReading) -> Fallible<Result<LineTerm, Flaw>> {
        match &reading.term {
            Ok(term) => self.state(*term),
            Err(flaw) => Ok(Err(flaw.clone())),
        }
    }

    /// That of a working's last line, as it was most likely meant.
    pub fn last_term(&mut self, working: &Working) -> Fallible<Option<Result<LineTerm, Flaw>>> {
        let reading = working.lines.last().and_then(|line| line.readings.iter().find(|reading| reading.is_likeliest));
        reading.map(|reading| self.prepare_reading(reading)).transpose()
    }

    /// Counts one more question that has taken a whole budget.
    pub fn note_undecided(&mut self) {
        self.undecided += 1;
    }

    /// The term that a working starts from.
    pub fn start(&mut self, working: &Working) -> Fallible<Result<LineTerm, Rejection>> {
        let first = &working.lines[0];
        let start = if first.readings[0].claim.is_some() {
            Err(Flaw::NoStart)
        } else {
            self.prepare_reading(&first.readings[0])?
        };
        Ok(start.map_err(|flaw| Rejection::new(first.number, flaw)))
    }

    pub fn grade(&mut self, working: &Working, mut method: Method) -> Fallible<Graded> {
        let mut graded = match self.start(working)? {
            Ok(start) => Graded { rejection: None, terms: vec![start] },
            Err(rejection) => return Ok(Graded { rejection: Some(rejection), terms: Vec::new() }),
        };
        let mut written = working.lines.iter().filter_map(|line| line.readings[0].term.as_ref().ok());
        let sign = written.find_map(|&term| first_sign(&self.session.program.terms, term));
        method.algorithm = sign.flatten().unwrap_or(method.algorithm);

        if sign.is_some() {
            method.abstracts = Some(true);
        }
        if let (None, [_, only]) = (method.abstracts, &working.lines[..])
            && only.readings[0].claim.is_some_and(|claim| claim.relation == Relation::Same)
            && self.judge(method).takes_one_rule(graded.terms[0].with_lambdas).unwrap_or(false)
        {
            // A derivation of one rule has no `[x]` in it.
            let derived = Method { abstracts: Some(true), ..method };
            if self.grade_line(only, &graded.terms[0], derived)?.1.is_none() {
                method = derived;
            }
        }

        let mut replayed = None;
        for (index, line) in working.lines.iter().enumerate().skip(1) {
            let before = &graded.terms[index - 1];
            let (mut stated, mut rejection) = self.grade_line(line, before, method)?;
            if rejection.is_some() && method.strategy.is_none() {
                if replayed.is_none() {
                    let start = [graded.terms[0].with_lambdas, graded.terms[0].term];
                    let may_derive = sign.is_none() && method.abstracts != Some(false);
                    replayed = Some(replayed_steps(self.session, working, start, may_derive)?);
                }
                if replayed >= Some(index)
                    && let Ok(whole) = self.prepare_reading(&line.readings[0])?
                {
                    stated = Some(whole);
                    rejection = None;
                }
            }
            let is_wrong = rejection.as_ref().is_some_and(|rejection| !rejection.is_undecided());
            self.undecided += usize::from(matches!(rejection, Some(Rejection { flaw: Flaw::Undecided(_), .. })));
            if is_wrong || graded.rejection.is_none() {
                graded.rejection = rejection;
            }
            match stated {
                Some(stated) if !is_wrong => graded.terms.push(stated),
                _ => return Ok(graded),
            }
        }
        if graded.rejection.is_none() {
            let last = working.lines.last().expect("a working has a start").number;
            let flaw = match working.kind {
                Some(LabelKind::Eval) => {
                    self.judge(method).unfinished(graded.terms[working.lines.len() - 1].term, Strategy::Normal)
                }
                Some(LabelKind::Conf) => Ok(None),
                _ => Ok((working.lines.len() == 1).then_some(Flaw::NoSteps)),
            };
            graded.rejection = flaw.or_else(|fault| undecided(fault).map(Some))?.map(|flaw| Rejection::new(last, flaw));
        }
        Ok(graded)
    }

    pub fn judge(&mut self, method: Method) -> Judge<'_> {
        let limit = self.session.options.limits.steps.unwrap_or(MARKING_STEPS);
        let budget = if self.undecided < MAX_UNDECIDED { limit } else { limit / 100 };
        Judge {
            session: self.session,
            strategy: method.strategy,
            algorithm: method.algorithm,
            is_derivation: method.abstracts == Some(true),
            budget,
            limit,
        }
    }

    /// The line's term, and its rejection. It is right if any way to read it is.
    fn grade_line(
        &mut self,
        line: &WorkingLine,
        before: &LineTerm,
        method: Method,
    ) -> Fallible<(Option<LineTerm>, Option<Rejection>)> {
        let mut readings = Vec::new();
        for reading in &line.readings {
            let claim = reading.claim.expect("a step has a sign");
            let stated = self.prepare_reading(reading)?;
            let checkpoint = self.session.program.checkpoint();
            let holds = match &stated {
                Ok(stated) => self.judge(method).holds(claim, before, stated),
                Err(_) => Ok(Some(false)),
            };
            self.session.undo(checkpoint);
            if let Ok(Some(true)) = holds {
                let doubt = reading.omits_prose.then(|| Rejection::new(line.number, Flaw::ProseAfter));
                return Ok((stated.ok(), doubt));
            }
            readings.push((claim, reading.is_likeliest, stated, holds));
        }
        let undecided_reading = readings.iter().position(|(.., holds)| !matches!(holds, Ok(Some(false))));
        let likeliest = readings.iter().position(|&(_, is_likeliest, ..)| is_likeliest);
        let (claim, _, stated, holds) = readings.swap_remove(undecided_reading.or(likeliest).unwrap_or(0));
        let stated = match stated {
            Ok(stated) => stated,
            Err(flaw) => return Ok((None, Some(Rejection::new(line.number, flaw)))),
        };
        let checkpoint = self.session.program.checkpoint();
        let mut judge = self.judge(method);
        let (flaw, correction) = match holds {
            Ok(None) => (Flaw::Undecided(Stop::Steps(judge.limit)), None),
            Ok(_) => match judge.diagnose(claim, before, &stated) {
                Err(fault) => undecided(fault).map(|_| (Flaw::NotAStep, None))?,
                Ok(diagnosis) => diagnosis,
            },
            Err(fault) => (undecided(fault)?, None),
        };
        let instead = match correction {
            // What the student has written is no help.
            Some((sign, term)) if sign == claim.sign && judge.are_alike(term, stated.with_lambdas).unwrap_or(false) => {
                None
            }
            Some((sign, term)) => judge.line(sign, term),
            None => None,
        };
        self.session.undo(checkpoint);
        Ok((Some(stated), Some(Rejection { line: line.number, flaw, instead })))
    }
}
