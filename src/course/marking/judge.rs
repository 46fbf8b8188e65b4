//! Whether one line follows from the line before, and if not, what went wrong. A name may be folded or unfolded in
//! any line.

use super::verdict::{Flaw, Verdict};
use super::working::Claim;
use crate::base::choices::{Notation, Strategy};
use crate::base::parts::Parts;
use crate::base::problem::Fallible;
use crate::combinator::constant::Constant;
use crate::course::abbreviations::{AlphaClasses, are_same, expanded};
use crate::course::equality::{Equality, equality};
use crate::course::redex::{Contraction, Rewriter};
use crate::course::search::{Reducts, if_possible, paying, reaches};
use crate::course::strategy::Reduction;
use crate::session::state::Session;
use crate::term::substitution::carelessly;
use crate::term::table::{Node, Term};
use crate::term::walk::{Visit, Walk};

/// The nodes that one search may make, and the steps that the reducer may take unless the options say.
const SEARCH: u64 = 100_000;
const STEPS: u64 = 2_000_000;

pub struct Judge<'a> {
    pub session: &'a mut Session,
}

impl Judge<'_> {
    pub fn judge(&mut self, claim: Claim, from: Term, to: Term) -> Fallible<Option<Verdict>> {
        let flaw = match claim {
            Claim::Combinators => return self.judge_abstraction(from, to),
            Claim::Same if are_same(&mut self.session.program, from, to)? => None,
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
            Flaw::Captured(_) if self.session.options.strategy.is_none() => {
                self.capture(from, to)?.map(|(reduct, _)| ("→", reduct))
            }
            _ => {
                let strategy = self.session.options.strategy.unwrap_or(Strategy::Normal);
                self.next_step(from, strategy)?.map(|(_, reduct)| ("→", reduct))
            }
        };
        Ok(Some(Verdict { flaw, instead }))
    }

    fn next_step(&mut self, from: Term, strategy: Strategy) -> Fallible<Option<(Contraction, Term)>> {
        let mut reduction = Reduction::new(Rewriter::of(self.session, from), from, strategy, true);
        Ok(if_possible(reduction.step())?.flatten().map(|rule| (rule, reduction.term)))
    }

    /// The first step from a term, with combinators as themselves or as λs, whose result `is_wanted`.
    fn find_step<T>(
        &mut self,
        from: Term,
        mut is_wanted: impl FnMut(&mut Self, Contraction, Term) -> Fallible<Option<T>>,
    ) -> Fallible<Option<T>> {
        let mut forms = vec![
            from,
            expanded(&mut self.session.program, from, false)?,
            expanded(&mut self.session.program, from, true)?,
        ];
        forms.dedup();
        for form in forms {
            let redexes = if_possible(Rewriter::of(self.session, from).redexes(form, true).map_err(Into::into))?
                .unwrap_or_default();
            // Each try costs the size of the term.
            let most = (100 * SEARCH / u64::from(self.session.program.terms.size(form))).max(4) as usize;
            for redex in redexes.into_iter().filter(|redex| !matches!(redex.rule, Contraction::Unfold(_))).take(most) {
                let mark = self.session.program.terms.mark();
                if let Some(reduct) = if_possible(Rewriter::of(self.session, from).contract(form, redex))?
                    && let Some(found) = is_wanted(self, redex.rule, reduct)?
                {
                    return Ok(Some(found));
                }
                self.session.program.terms.release(mark);
            }
        }
        Ok(None)
    }

    /// The rule of a step from one term to the other, that `fits`.
    fn rule_between(
        &mut self,
        from: Term,
        to: Term,
        fits: impl Fn(Contraction) -> bool,
    ) -> Fallible<Option<Contraction>> {
        self.find_step(from, |this, rule, reduct| {
            Ok((fits(rule) && are_same(&mut this.session.program, reduct, to)?).then_some(rule))
        })
    }

    /// The reduct that `to` would have been with its λs renamed, and the variable that is captured without that.
    fn capture(&mut self, from: Term, to: Term) -> Fallible<Option<(Term, String)>> {
        self.find_step(from, |this, _, reduct| {
            let Some((careless, name)) = carelessly(&mut this.session.program.terms, reduct)? else { return Ok(None) };
            if !are_same(&mut this.session.program, careless, to)? {
                return Ok(None);
            }
            Ok(Some((reduct, this.session.program.terms.name(name).to_owned())))
        })
    }

    fn judge_step(&mut self, claim: Claim, from: Term, to: Term) -> Fallible<Option<Flaw>> {
        let fits = |rule| claim == Claim::Step || (claim == Claim::EtaStep) == (rule == Contraction::Eta);
        let strategic = self.next_step(from, self.session.options.strategy.unwrap_or(Strategy::Normal))?;
        if let Some((rule, reduct)) = strategic
            && fits(rule)
            && are_same(&mut self.session.program, reduct, to)?
        {
            return Ok(None);
        }
        if self.rule_between(from, to, fits)?.is_some() {
            return Ok(match self.session.options.strategy {
                None => None,
                Some(strategy) if strategic.is_some() => Some(Flaw::OtherStrategy(strategy)),
                Some(strategy) => Some(Flaw::StrategyEnded(strategy)),
            });
        }
        Ok(Some(if let Some(rule) = self.rule_between(from, to, |_| true)? {
            Flaw::OtherRule(
                rule.name(&self.session.program, self.session.options.spelling().greek),
                if claim == Claim::EtaStep { "η" } else { "β" },
            )
        } else if are_same(&mut self.session.program, from, to)? {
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
        let start = expanded(&mut self.session.program, from, false)?;
        let mut classes = AlphaClasses::default();
        let mut budget = SEARCH / 10;
        let mut rewriter = Rewriter::of(self.session, from);
        let mut reducts = Reducts::new(&rewriter, &mut classes, start, true)?;
        while if_possible(reducts.explore(&mut rewriter, &mut classes, paying(&mut budget)))? == Some(true) {}
        for (reduct, steps) in reducts.terms {
            if are_same(&mut self.session.program, reduct, to)? {
                return Ok(Some(steps));
            }
        }
        Ok(None)
    }

    /// Nothing if it is not found out.
    fn likeness(&mut self, from: Term, to: Term) -> Fallible<Option<Equality>> {
        let limit = self.session.options.limits.steps.unwrap_or(STEPS);
        if_possible(equality(self.session, [from, to], limit))
    }

    /// Nothing if it is not found out.
    fn reduces_to(&mut self, from: Term, to: Term) -> Fallible<Option<bool>> {
        let is_weak = self.session.options.profile().is_combinatory();
        // By Church and Rosser, a term reduces to any normal form that it is equal to.
        let end = expanded(&mut self.session.program, to, !is_weak)?;
        let is_normal = |this: &mut Self, eta| {
            Rewriter::of(this.session, end).redexes(end, eta).is_ok_and(|redexes| redexes.is_empty())
        };
        if is_normal(self, false) {
            match self.likeness(from, to)? {
                Some(Equality::Unequal) => return Ok(Some(false)),
                Some(equality) if is_weak => return Ok(Some(equality == Equality::Weak)),
                Some(equality) if equality != Equality::BetaEta || is_normal(self, true) => return Ok(Some(true)),
                _ => {}
            }
        }
        let mut answer = Some(false);
        for &combinators in if is_weak { &[false][..] } else { &[false, true] } {
            let start = expanded(&mut self.session.program, from, combinators)?;
            let end = expanded(&mut self.session.program, to, combinators)?;
            match reaches(&mut Rewriter::of(self.session, from), start, end, SEARCH)? {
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

    /// Whether a line is the combinator form of the line before.
    fn judge_abstraction(&mut self, from: Term, to: Term) -> Fallible<Option<Verdict>> {
        let unfolded = expanded(&mut self.session.program, from, false)?;
        let expected = self.abstracted(from)?;
        let expected_if_unfolded = if_possible(self.abstracted(unfolded))?;
        let terms = &self.session.program.terms;
        let mut classes = AlphaClasses::default();
        let written = classes.of(terms, to)?;
        for right in [expected].into_iter().chain(expected_if_unfolded) {
            if classes.of(terms, right)? == written {
                return Ok(None);
            }
        }
        let has_lambda = terms.has_lambda(to);
        let flaw = match self.likeness(from, to)? {
            _ if has_lambda => Flaw::LambdaLeft,
            Some(Equality::Unequal) => Flaw::NotEqual,
            Some(_) => Flaw::OtherAlgorithm(self.session.options.abstraction),
            None => Flaw::Undecided,
        };
        Ok(Some(Verdict { flaw, instead: Some(("=>", expected)) }))
    }

    /// The term's dump, as it would be read back in.
    fn abstracted(&mut self, term: Term) -> Fallible<Term> {
        let Session { program, options, .. } = self.session;
        let made = options.translation().as_term(program, term, 0)?;
        let profile = options.profile();
        let mut parts = Parts::default();
        let mut nodes = Walk::new(made);
        while let Some(visit) = nodes.next(&program.terms) {
            let copy = match (visit, program.terms.node(visit.term())) {
                (Visit::Leave(application), _) => program.terms.with_parts(application, &mut parts),
                (_, Node::Apply(..)) => continue,
                // A combinator's name is a mere name if the language does not have it built in.
                (_, Node::Constant(Constant::Combinator(combinator))) => {
                    let name = combinator.name(profile.notation == Notation::Greek).replace('′', "'");
                    let symbol = program.terms.symbols.intern(&name);
                    let meaning = match (program.look_up(symbol), profile.constant(&name, options.prelude)) {
                        (Some(global), _) => Node::Global(global, symbol),
                        (None, Some(constant)) => Node::Constant(constant),
                        (None, None) => Node::Free(symbol),
                    };
                    program.terms.add(meaning)
                }
                (Visit::Enter(leaf), _) => leaf,
            };
            parts.push(copy);
        }
        Ok(parts.one())
    }
}
