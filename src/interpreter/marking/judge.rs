//! Whether one line follows from the line before, and if not, what went wrong. A name may be folded or unfolded in
//! any line.

use super::verdict::{Flaw, Verdict};
use crate::course::abbreviations::{Shapes, are_same, expanded};
use crate::course::redex::Rule;
use crate::course::search::{Reducts, if_possible, paying, reaches};
use crate::course::strategy::Reduction;
use crate::course::substitution::carelessly;
use crate::course::working::Claim;
use crate::error::Fallible;
use crate::interpreter::lessons::rule_name;
use crate::interpreter::{Equality, Interpreter};
use crate::options::Strategy;
use crate::term::Term;

/// The nodes that one search may make, and the steps that the reducer may take unless the options say.
const SEARCH: u64 = 100_000;
const STEPS: u64 = 2_000_000;

impl Interpreter {
    pub(super) fn judge(&mut self, claim: Claim, from: Term, to: Term) -> Fallible<Option<Verdict>> {
        let flaw = match claim {
            Claim::Combinators => return self.judge_abstraction(from, to),
            Claim::Same if are_same(&mut self.program, from, to)? => None,
            Claim::Same if self.reduces_to(from, to)? == Some(true) => Some(Flaw::ReducedNotSame),
            Claim::Same => return Ok(Some(Verdict { flaw: Flaw::NotSame, instead: Some(("=", from)) })),
            Claim::Steps => self.judge_steps(from, to)?,
            _ => self.judge_step(claim, from, to)?,
        };
        let Some(flaw) = flaw else { return Ok(None) };
        let instead = match flaw {
            Flaw::NothingReduced => Some(("=", to)),
            Flaw::ReducedNotSame => Some(("→*", to)),
            Flaw::OtherRule(..) => Some(("→", to)),
            Flaw::Captured(_) if self.options.strategy.is_none() => {
                self.capture(from, to)?.map(|(reduct, _)| ("→", reduct))
            }
            _ => self
                .next_step(from, self.options.strategy.unwrap_or(Strategy::Normal))?
                .map(|(_, reduct)| ("→", reduct)),
        };
        Ok(Some(Verdict { flaw, instead }))
    }

    fn next_step(&mut self, from: Term, strategy: Strategy) -> Fallible<Option<(Rule, Term)>> {
        let mut reduction = Reduction::new(self.rewriter(from), from, strategy, true);
        Ok(if_possible(reduction.step())?.flatten().map(|rule| (rule, reduction.term)))
    }

    /// The first step from a term, with combinators as themselves or as λs, whose result `is_wanted`.
    fn find_step<T>(
        &mut self,
        from: Term,
        mut is_wanted: impl FnMut(&mut Self, Rule, Term) -> Fallible<Option<T>>,
    ) -> Fallible<Option<T>> {
        let mut forms = vec![from, expanded(&mut self.program, from, false)?, expanded(&mut self.program, from, true)?];
        forms.dedup();
        for form in forms {
            let redexes = if_possible(self.rewriter(from).redexes(form, true).map_err(Into::into))?.unwrap_or_default();
            // Each try costs the size of the term.
            let most = (100 * SEARCH / u64::from(self.program.terms.size(form))).max(4) as usize;
            for redex in redexes.into_iter().filter(|redex| !matches!(redex.rule, Rule::Unfold(_))).take(most) {
                let mark = self.program.terms.mark();
                if let Some(reduct) = if_possible(self.rewriter(from).contract(form, redex))?
                    && let Some(found) = is_wanted(self, redex.rule, reduct)?
                {
                    return Ok(Some(found));
                }
                self.program.terms.release(mark);
            }
        }
        Ok(None)
    }

    /// The rule of a step from one term to the other, that `fits`.
    fn rule_between(&mut self, from: Term, to: Term, fits: impl Fn(Rule) -> bool) -> Fallible<Option<Rule>> {
        self.find_step(from, |this, rule, reduct| {
            Ok((fits(rule) && are_same(&mut this.program, reduct, to)?).then_some(rule))
        })
    }

    /// The reduct that `to` would have been with its λs renamed, and the variable that is captured without that.
    fn capture(&mut self, from: Term, to: Term) -> Fallible<Option<(Term, String)>> {
        self.find_step(from, |this, _, reduct| {
            let Some((careless, name)) = carelessly(&mut this.program.terms, reduct)? else { return Ok(None) };
            Ok(are_same(&mut this.program, careless, to)?.then(|| (reduct, this.program.terms.name(name).to_owned())))
        })
    }

    fn judge_step(&mut self, claim: Claim, from: Term, to: Term) -> Fallible<Option<Flaw>> {
        let fits = |rule| claim == Claim::Step || (claim == Claim::EtaStep) == (rule == Rule::Eta);
        let strategic = self.next_step(from, self.options.strategy.unwrap_or(Strategy::Normal))?;
        if let Some((rule, reduct)) = strategic
            && fits(rule)
            && are_same(&mut self.program, reduct, to)?
        {
            return Ok(None);
        }
        if self.rule_between(from, to, fits)?.is_some() {
            return Ok(self.options.strategy.map(if strategic.is_some() {
                Flaw::OtherStrategy
            } else {
                Flaw::StrategyEnded
            }));
        }
        Ok(Some(if let Some(rule) = self.rule_between(from, to, |_| true)? {
            Flaw::OtherRule(
                rule_name(&self.program, rule, self.options.is_greek()),
                if claim == Claim::EtaStep { "η" } else { "β" },
            )
        } else if are_same(&mut self.program, from, to)? {
            Flaw::NothingReduced
        } else if let Some((_, name)) = self.capture(from, to)? {
            Flaw::Captured(name)
        } else if self.reduces_to(from, to)? == Some(true) {
            Flaw::SeveralSteps(self.distance(from, to)?)
        } else if self.rule_between(to, from, |_| true)?.is_some() {
            Flaw::Backwards
        } else if self.next_step(from, Strategy::Normal)?.is_none() {
            Flaw::NoRedex
        } else {
            Flaw::NotAStep
        }))
    }

    /// The fewest steps from one term to the other, if they are few.
    fn distance(&mut self, from: Term, to: Term) -> Fallible<Option<u32>> {
        let (start, mut shapes, mut budget) =
            (expanded(&mut self.program, from, false)?, Shapes::default(), SEARCH / 10);
        let mut rewriter = self.rewriter(from);
        let mut reducts = Reducts::new(&rewriter, &mut shapes, start, true)?;
        while if_possible(reducts.explore(&mut rewriter, &mut shapes, paying(&mut budget)))? == Some(true) {}
        for (reduct, steps) in reducts.terms {
            if are_same(&mut self.program, reduct, to)? {
                return Ok(Some(steps));
            }
        }
        Ok(None)
    }

    /// Nothing if it is not found out.
    pub(super) fn likeness(&mut self, from: Term, to: Term) -> Fallible<Option<Equality>> {
        if_possible(self.equality([from, to], self.options.limits.steps.unwrap_or(STEPS)))
    }

    /// Nothing if it is not found out.
    fn reduces_to(&mut self, from: Term, to: Term) -> Fallible<Option<bool>> {
        // By Church and Rosser, a term reduces to any normal form that it is equal to.
        let end = expanded(&mut self.program, to, true)?;
        let is_normal =
            |this: &mut Self, eta| this.rewriter(end).redexes(end, eta).is_ok_and(|redexes| redexes.is_empty());
        if is_normal(self, false) {
            match self.likeness(from, to)? {
                Some(Equality::Unequal) => return Ok(Some(false)),
                Some(equality) if equality != Equality::BetaEta || is_normal(self, true) => return Ok(Some(true)),
                _ => {}
            }
        }
        let mut answer = Some(false);
        for combinators in [false, true] {
            let (start, end) =
                (expanded(&mut self.program, from, combinators)?, expanded(&mut self.program, to, combinators)?);
            match reaches(&mut self.rewriter(from), start, end, SEARCH)? {
                Some(true) => return Ok(Some(true)),
                found => answer = answer.and(found),
            }
        }
        Ok(answer)
    }

    fn judge_steps(&mut self, from: Term, to: Term) -> Fallible<Option<Flaw>> {
        let reduces = self.reduces_to(from, to)?;
        if reduces == Some(true) || self.distance(from, to)?.is_some() {
            return Ok(None);
        }
        Ok(Some(match (self.capture(from, to)?, self.likeness(from, to)?) {
            (Some((_, name)), _) => Flaw::Captured(name),
            (_, Some(Equality::Unequal)) => Flaw::NotEqual,
            (_, Some(_)) if reduces.is_some() => Flaw::EqualButNoReduct,
            _ => Flaw::Undecided,
        }))
    }
}
