//! Why a line that the judge has refused is wrong, and a line that would have been right. Nothing here can change a
//! verdict.

mod abstraction;
mod reduction;

use crate::base::choices::Strategy;
use crate::base::fault::Fallible;
use crate::base::text::abridged;
use crate::languages::untyped::signs::{Claim, Relation, StepKind};
use crate::lessons::equality::Equality;
use crate::marking::judge::{Judge, LineTerm};
use crate::marking::verdict::Flaw;
use crate::term::substitution::without_renaming;
use crate::term::table::Term;

/// The steps that are spent on finding out why a line is wrong.
const DIAGNOSIS_STEPS: u64 = 40_000;

/// A sign and a term that would have been right.
pub type Correction = Option<(&'static str, Term)>;
pub type Diagnosis = (Flaw, Correction);

impl Judge<'_> {
    /// Why a claim that does not hold is wrong.
    pub fn diagnose(&mut self, claim: Claim, from: &LineTerm, to: &LineTerm) -> Fallible<Diagnosis> {
        if claim.is_backward {
            return self.diagnose_backward(claim, from, to);
        }
        self.strategy = self.strategy.or(claim.strategy);
        self.budget = self.budget.min(DIAGNOSIS_STEPS);
        if let Some(strategy) = claim.ends
            && self.holds(Claim { ends: None, ..claim }, from, to)? == Some(true)
        {
            return Ok((Flaw::NotFinal(strategy), None));
        }
        if claim.keeps_names && self.holds(Claim { keeps_names: false, ..claim }, from, to)? == Some(true) {
            return Ok((Flaw::NamesChanged, None));
        }
        let is_lenient = self.session.options.lenient;
        let has_lambda = self.session.program.terms.has_lambda(from.with_lambdas);
        let to_has_lambda = self.session.program.terms.has_lambda(to.with_lambdas);
        let flaw = match claim.relation {
            Relation::Misspelt if !is_lenient => return Ok((Flaw::Misspelt, self.with_right_sign(from, to)?)),
            Relation::Unknown if !is_lenient => {
                return Ok((Flaw::UnknownSign(claim.sign.into()), self.with_right_sign(from, to)?));
            }
            Relation::Combinators if has_lambda && !to_has_lambda => {
                return self.diagnose_form(from.with_lambdas, to.with_lambdas);
            }
            Relation::Step | Relation::Steps | Relation::Combinators
                if self.is_derivation && self.is_abstraction_step(from.with_lambdas, to.with_lambdas)? =>
            {
                return Ok((Flaw::ArrowForRule, Some(("=", to.with_lambdas))));
            }
            _ if self.is_derivation && (has_lambda || claim.relation == Relation::Same && to_has_lambda) => {
                return self.diagnose_rules(from.with_lambdas, to.with_lambdas);
            }
            Relation::Combinators if has_lambda || !is_lenient => {
                return self.diagnose_form(from.with_lambdas, to.with_lambdas);
            }
            Relation::Steps | Relation::Convertible if claim.kind == StepKind::Eta => Flaw::NotByEta,
            Relation::Convertible => self.diagnose_conversion(claim.kind, from.term, to.term)?,
            _ if let Some(strategy) = self.strategy
                && (is_lenient || claim.relation == Relation::Steps)
                && self.reduces_to(from.term, to.term, true)? == Some(true) =>
            {
                Flaw::OffCourse(strategy)
            }
            _ if is_lenient => self.diagnose_steps(from.term, to.term)?,
            Relation::Steps if let Some(strategy) = claim.strategy => Flaw::OffCourse(strategy),
            Relation::Steps => self.diagnose_steps(from.term, to.term)?,
            Relation::Same => self.diagnose_sameness(from.term, to.term)?,
            _ => self.diagnose_step(claim.kind, from.term, to.term)?,
        };
        let instead = match flaw {
            Flaw::NothingReduced | Flaw::ReducedNotSame | Flaw::OtherRule(..) | Flaw::NeedsEta | Flaw::NotByEta => {
                self.with_right_sign(from, to)?
            }
            Flaw::Captured(_) if claim.relation == Relation::Same => Some(("=", from.term)),
            Flaw::Captured(_) if self.strategy.is_none() => {
                self.capture(from.term, to.term)?.map(|(reduct, _)| ("→", reduct))
            }
            _ => self.next_step(from.term, self.strategy.unwrap_or(Strategy::Normal))?.map(|(_, reduct)| ("→", reduct)),
        };
        Ok((flaw, instead))
    }

    fn diagnose_backward(&mut self, claim: Claim, from: &LineTerm, to: &LineTerm) -> Fallible<Diagnosis> {
        self.budget = self.budget.min(DIAGNOSIS_STEPS);
        Ok(match self.with_right_sign(from, to)? {
            Some(forward) => (Flaw::NotBackward, Some(forward)),
            None if claim.relation == Relation::Step && self.reduces_to(to.term, from.term, true)? == Some(true) => {
                (Flaw::NotBackward, Some(("←*", to.with_lambdas)))
            }
            None => (Flaw::NotBackward, None),
        })
    }

    fn diagnose_sameness(&mut self, from: Term, to: Term) -> Fallible<Flaw> {
        if let Some((unrenamed, name)) = without_renaming(&mut self.session.program.terms, from)?
            && self.are_same(unrenamed, to)?
        {
            return Ok(Flaw::Captured(self.session.program.terms.name(name).into()));
        }
        Ok(if self.reduces_to(from, to, true)? == Some(true) { Flaw::ReducedNotSame } else { Flaw::NotSame })
    }

    fn diagnose_conversion(&mut self, kind: StepKind, from: Term, to: Term) -> Fallible<Flaw> {
        Ok(match self.equality_of(from, to)? {
            Some(Equality::Unequal) | None => Flaw::NotEqual,
            Some(_) if kind == StepKind::Weak => Flaw::NotWeaklyEqual,
            Some(_) => Flaw::NeedsEta,
        })
    }

    /// The student's term after a sign that is right for it, if there is one.
    fn with_right_sign(&mut self, from: &LineTerm, to: &LineTerm) -> Fallible<Correction> {
        let signs =
            [("=", Relation::Same), ("→", Relation::Step), ("→*", Relation::Steps), ("=>", Relation::Combinators)];
        for (sign, relation) in signs {
            if self.holds_as_written(Claim::new(relation, sign), from, to)? == Some(true) {
                return Ok(Some((sign, to.with_lambdas)));
            }
        }
        Ok(None)
    }

    /// A term for a message. Nothing if it is too long to print.
    pub fn printed(&self, term: Term) -> Option<String> {
        const LONGEST: u32 = 20_000;
        let terms = &self.session.program.terms;
        if terms.size(term) > LONGEST {
            return None;
        }
        Some(abridged(&self.session.options.style().term(terms, term).ok()?.text, 2000))
    }

    pub fn line(&self, sign: &str, term: Term) -> Option<String> {
        Some(format!("{sign} {}", self.printed(term)?))
    }
}
