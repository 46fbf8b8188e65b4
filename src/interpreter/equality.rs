//! Whether two terms are equal. That cannot be decided, so two searches take turns under growing budgets: one for
//! their normal forms, on the reducer, and one for a term that both reduce to.

use super::Interpreter;
use super::engine::Engine;
use crate::course::abbreviations::{are_same, expanded};
use crate::course::search::meet;
use crate::course::strategy::Reduction;
use crate::error::{Error, ErrorKind, Fallible, Fault, Problem};
use crate::meter::{Limits, Stop};
use crate::options::{Evaluation, Language, Options, Strategy};
use crate::print::{DataPrinter, NormalForm};
use crate::program::Action;
use crate::source::Source;
use crate::term::Term;
use std::fmt;

/// If the options set no limit.
const STEPS: u64 = 100_000_000;

/// How nearly two terms are the same. Each answer is the first of these that holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Equality {
    /// They differ only in the names of bound variables, and in names that stand for terms.
    Alpha,
    /// They are β-convertible.
    Beta,
    /// They are βη-convertible.
    BetaEta,
    /// They have different βη-normal forms.
    Unequal,
}

impl fmt::Display for Equality {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Alpha => "equal up to α",
            Self::Beta => "equal up to β",
            Self::BetaEta => "equal up to βη",
            Self::Unequal => "not equal",
        })
    }
}

#[derive(PartialEq)]
enum Outcome {
    Form(NormalForm),
    /// The text of a value with no function in it.
    Data(String),
    /// The budget was too small.
    Pending,
    /// No budget will do.
    Never,
}

impl Interpreter {
    /// Compares two terms, which may use the definitions in `sources`. If no answer is found within the limit on
    /// steps, which is 100 million unless the options set it, that is an [`ErrorKind::Limit`].
    ///
    /// ```
    /// # let mut options = kapsi::Options::default();
    /// options.language = kapsi::Language::Lambda;
    /// let equality = kapsi::Interpreter::new(options).equal(&[], &"MULT 2 3".into(), &"ADD 3 3".into())?;
    /// assert_eq!(equality, kapsi::Equality::Beta);
    /// # Ok::<(), kapsi::Error>(())
    /// ```
    pub fn equal(&mut self, sources: &[Source], a: &Source, b: &Source) -> Result<Equality, Error> {
        let (equality, checkpoint) = self.begin(|interpreter| {
            interpreter.read(sources)?;
            let terms = [interpreter.read_term(a)?, interpreter.read_term(b)?];
            interpreter.equality(terms, interpreter.options.limits.steps.unwrap_or(STEPS))
        })?;
        self.undo(checkpoint);
        Ok(equality)
    }

    fn read_term(&mut self, source: &Source) -> Fallible<Term> {
        let statements = self.read(std::slice::from_ref(source))?;
        let mut terms = statements
            .iter()
            .filter_map(|(statement, _)| if let Action::Evaluate(term) = statement.action { Some(term) } else { None });
        terms
            .next()
            .filter(|_| terms.next().is_none())
            .ok_or_else(|| Problem::Usage("each side of `equal` must be one term").into())
    }

    pub(super) fn equality(&mut self, terms: [Term; 2], limit: u64) -> Fallible<Equality> {
        if are_same(&mut self.program, terms[0], terms[1])? {
            return Ok(Equality::Alpha);
        }
        let (mut outcomes, mut spent, mut budget) = ([Outcome::Pending, Outcome::Pending], 0, 40_000);
        while spent < limit {
            budget = budget.min(limit - spent);
            for (outcome, &term) in outcomes.iter_mut().zip(&terms).filter(|(outcome, _)| **outcome == Outcome::Pending)
            {
                *outcome = self.outcome(term, budget)?;
            }
            match outcomes {
                [Outcome::Form(a), Outcome::Form(b)] if a != b => {
                    return Ok(if a.eta_reduced() == b.eta_reduced() { Equality::BetaEta } else { Equality::Unequal });
                }
                [Outcome::Form(_), Outcome::Form(_)] => return Ok(Equality::Beta),
                [Outcome::Data(a), Outcome::Data(b)] => {
                    return Ok(if a == b { Equality::Beta } else { Equality::Unequal });
                }
                _ => {}
            }
            let mark = self.program.terms.mark();
            let found = self.by_substitution(terms, budget / 16);
            self.program.terms.release(mark);
            if let Some(equality) = found? {
                return Ok(equality);
            }
            (spent, budget) = (spent + budget, budget.saturating_mul(16));
        }
        Err(Stop::Steps(limit).into())
    }

    fn outcome(&mut self, term: Term, steps: u64) -> Fallible<Outcome> {
        let output = self.options.limits.output.min(steps.saturating_mul(16));
        let meter = self.meter.beside(Limits { steps: Some(steps), output, ..self.options.limits.clone() });
        let mut engine =
            Engine::new(&Options { evaluation: Some(Evaluation::Lazy), ..self.options.clone() }, meter.clone());
        let outcome = if self.options.language.is_pure() {
            engine.normal_form(&mut self.program, term, false).map(Outcome::Form)
        } else {
            let mut printer = DataPrinter::new(self.options.language == Language::Mini, false, &meter);
            let read = engine.push(&mut self.program, term).map_err(Fault::from);
            let read = read.and_then(|()| engine.machine.read_data(|datum| printer.push(datum).map_err(Fault::from)));
            read.map(|()| {
                Some(printer.finish()).filter(|text| !text.contains(['[', '…'])).map_or(Outcome::Never, Outcome::Data)
            })
        };
        engine.machine.settle();
        self.meter.steps.add(meter.steps.get());
        outcome.or_else(|fault| match *fault.problem {
            _ if fault.problem.kind() == ErrorKind::Interrupted => Err(fault),
            Problem::Stop(Stop::Steps(_)) => Ok(Outcome::Pending),
            Problem::Stop(Stop::Output(_)) if output < self.options.limits.output => Ok(Outcome::Pending),
            _ => Ok(Outcome::Never),
        })
    }

    fn by_substitution(&mut self, terms: [Term; 2], budget: u64) -> Fallible<Option<Equality>> {
        use crate::course::search::if_possible;
        let is_pure = self.options.language.is_pure();
        let mut terms = [expanded(&mut self.program, terms[0], true)?, expanded(&mut self.program, terms[1], true)?];
        let mut rewriter = self.rewriter(terms[0]);
        if terms.iter().any(|&term| u64::from(rewriter.program.terms.size(term)) > budget.min(rewriter.largest.into()))
        {
            return Ok(None);
        }
        for (eta, equality) in [(false, Equality::Beta), (true, Equality::BetaEta)] {
            // The reducer reads back no function that has constants in it, so those are normalised here.
            let mut are_normal = !is_pure;
            for term in terms.iter_mut().filter(|_| !is_pure) {
                let (mut reduction, mut left) =
                    (Reduction::new(rewriter.reborrow(), *term, Strategy::Normal, eta), budget);
                while let Some(Some(_)) = if_possible(reduction.step())?
                    && crate::course::search::paying(&mut left)(reduction.rewriter.program.terms.size(reduction.term))
                {
                }
                let last = reduction.term;
                let is_normal = rewriter.redexes(last, eta)?.is_empty();
                (*term, are_normal) = (if is_normal { last } else { *term }, are_normal && is_normal);
            }
            if meet(&mut rewriter, terms, eta, budget)? {
                return Ok(Some(equality));
            }
            if are_normal && eta {
                return Ok(Some(Equality::Unequal));
            }
        }
        Ok(None)
    }
}
