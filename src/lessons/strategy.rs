//! Which redex is next. A strategy is an order in which to look at an application `f a`, its parts and itself:
//!
//! ```text
//! normal        itself, f, a      under λ          cbv           f, a, itself
//! head          itself, f         under λ          applicative   f, a, itself                         under λ
//! cbn           itself, f                          cbnf          f unless it is a λ, a, itself        under λ
//! ```
//!
//! A primitive has the operands that it needs looked at first.

use rustc_hash::{FxHashMap, FxHashSet};

use super::abbreviations::Digests;
use super::redex::{Contraction, Redex, Rewriter};
use crate::base::choices::Strategy;
use crate::base::fault::Fallible;
use crate::base::meter::Stop;
use crate::base::reservation::{list_bytes, table_bytes};
use crate::combinator::constant::{Combinator, Constant};
use crate::combinator::primitive::Primitive;
use crate::combinator::terms::Global;
use crate::term::table::{Node, Term, Watermark};
use crate::term::unfolding::expanded;

#[derive(Clone, Copy)]
pub enum Next {
    Redex(Redex),
    /// The strategy has nothing more to do.
    Finished,
    /// The subterm at this place is stuck.
    Stuck(u32),
    /// There is a redex, but the term has been met before.
    Cycle,
}

/// Why a part is looked at.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Demand {
    /// It is the whole term or a field of it, so its own fields are evaluated too.
    Result,
    /// It is applied to something, or is the operand of a primitive.
    Head,
    None,
}

enum Look {
    Into(Term, u32, Demand),
    Itself(Term, u32),
}

/// A reduction under way.
pub struct Reduction<'a> {
    pub rewriter: Rewriter<'a>,
    pub term: Term,
    pub steps: u64,
    strategy: Strategy,
    eta: bool,
    unfoldings: u64,
    /// Whether a name has no redex in it, however far it is unfolded.
    is_normal: FxHashMap<Global, bool>,
    digests: Digests,
    /// Those of the terms that steps have started from.
    seen: FxHashSet<u64>,
    /// The table of terms as it was at the start, and how many more than that were left when it was last tidied.
    watermark: Watermark,
    kept: usize,
}

impl<'a> Reduction<'a> {
    pub fn new(rewriter: Rewriter<'a>, term: Term, strategy: Strategy, eta: bool) -> Self {
        Self {
            watermark: rewriter.program.terms.watermark(),
            kept: 0,
            rewriter,
            term,
            steps: 0,
            strategy,
            eta,
            unfoldings: 0,
            is_normal: FxHashMap::default(),
            digests: Digests::default(),
            seen: FxHashSet::default(),
        }
    }

    /// What is to be done next. Names that hide no redex, and then η, come last.
    pub fn next(&mut self) -> Result<Next, Stop> {
        let mut next = self.search()?;
        if !matches!(next, Next::Redex(_)) && self.strategy.reaches_normal_form() {
            let rest = self.rewriter.redexes(self.term, self.eta)?;
            let not_eta = rest.iter().find(|redex| redex.rule != Contraction::Eta);
            if let Some(&redex) = not_eta.or(rest.first()) {
                next = Next::Redex(redex);
            }
        }
        if let Next::Redex(_) = next {
            let terms = &self.rewriter.program.terms;
            terms.meter.check_room(table_bytes::<u64>(self.seen.len()))?;
            let is_new = self.seen.insert(self.digests.of(terms, self.term)?);
            if !is_new {
                return Ok(Next::Cycle);
            }
        }
        Ok(next)
    }

    /// Contracts a redex, if fewer than `limit` steps have been taken.
    pub fn take(&mut self, redex: Redex, limit: u64) -> Fallible<()> {
        // Unfolding is no step, but a name in its own definition could be unfolded for ever.
        let (count, most) = match redex.rule {
            Contraction::Unfold(_) => (&mut self.unfoldings, limit.saturating_mul(4).saturating_add(100)),
            _ => (&mut self.steps, limit),
        };
        if *count == most {
            return Err(Stop::Steps(limit).into());
        }
        *count += 1;
        self.term = self.rewriter.contract(self.term, redex)?;
        Ok(())
    }

    /// Frees the earlier terms, if they have become many. Nothing but `term` may be kept of this reduction.
    pub fn forget_earlier_terms(&mut self) -> Result<(), Stop> {
        let terms = &mut self.rewriter.program.terms;
        if terms.count_since(self.watermark) > 2 * self.kept + (1 << 15) {
            self.digests = Digests::default();
            self.term = terms.release_but(self.watermark, self.term)?;
            self.kept = terms.count_since(self.watermark);
        }
        Ok(())
    }

    /// Takes the next real step, with the unfoldings that it needs, and gives its rule.
    pub fn step(&mut self) -> Fallible<Option<Contraction>> {
        // A name in its own definition could be unfolded for ever, and the term would grow each time.
        let most = self.unfoldings + self.rewriter.program.definitions.len() as u64 + 500;
        while let Next::Redex(redex) = self.next()? {
            self.take(redex, u64::MAX)?;
            if redex.rule.is_step() {
                return Ok(Some(redex.rule));
            }
            if self.unfoldings > most {
                return Err(Stop::Steps(most).into());
            }
        }
        Ok(None)
    }

    fn hides_no_redex(&mut self, name: Term, global: Global) -> Result<bool, Stop> {
        if !self.is_normal.contains_key(&global) {
            let whole = expanded(self.rewriter.program, name, false)?;
            let is_normal = self.rewriter.check_size(whole).is_ok() && self.rewriter.redexes(whole, false)?.is_empty();
            self.is_normal.insert(global, is_normal);
        }
        Ok(self.is_normal[&global])
    }

    /// The strategy's own next redex, with no regard to what has been met before.
    pub fn search(&mut self) -> Result<Next, Stop> {
        use Strategy::*;
        let strategy = self.strategy;
        let mut stuck = Next::Finished;
        let mut todo = vec![Look::Into(self.rewriter.check_size(self.term)?, 0, Demand::Result)];
        while let Some(look) = todo.pop() {
            let terms = &self.rewriter.program.terms;
            terms.meter.work(8)?;
            terms.meter.check_room(list_bytes(&todo))?;
            let (term, place, demand) = match look {
                Look::Into(term, place, demand) => (term, place, demand),
                Look::Itself(term, place) => match self.rewriter.rule_at(term) {
                    Some(rule) => return Ok(Next::Redex(Redex { place, rule })),
                    None if !self.rewriter.is_stuck(term) => continue,
                    None if !strategy.reaches_normal_form() => return Ok(Next::Stuck(place)),
                    None => {
                        if let Next::Finished = stuck {
                            stuck = Next::Stuck(place);
                        }
                        continue;
                    }
                },
            };
            match terms.node(term) {
                Node::Lambda(_, body) if strategy.reaches_normal_form() || strategy == Head => {
                    todo.push(Look::Into(body, place + 1, Demand::None))
                }
                Node::Global(global, _) if !self.rewriter.program.is_rule(global) => {
                    let can_wait = demand == Demand::None
                        && match strategy {
                            CallByValue => {
                                matches!(terms.node(self.rewriter.program.definition(global).body), Node::Lambda(..))
                            }
                            Applicative | CallByNormalForm => self.hides_no_redex(term, global)?,
                            _ => false,
                        };
                    if !can_wait {
                        return Ok(Next::Redex(Redex { place, rule: Contraction::Unfold(global) }));
                    }
                }
                Node::Apply(f, a) => todo.extend(self.order(term, place, demand, f, a).into_iter().rev()),
                _ => {}
            }
        }
        Ok(stuck)
    }

    fn order(&self, term: Term, place: u32, demand: Demand, f: Term, a: Term) -> Vec<Look> {
        use Strategy::*;
        let terms = &self.rewriter.program.terms;
        let receiver = terms.call(f).map(|(constant, given)| match constant {
            Constant::Combinator(Combinator::Y) if self.rewriter.applied => (Some(Primitive::Fix), given.len()),
            Constant::Primitive(primitive) => (Some(primitive), given.len()),
            _ => (None, 0),
        });
        let is_fixed = receiver == Some((Some(Primitive::Fix), 0));
        let function = Look::Into(f, place + 1, Demand::Head);
        let argument = Look::Into(a, place + 1 + terms.size(f), if is_fixed { Demand::Head } else { Demand::None });
        let itself = Look::Itself(term, place);
        match (self.strategy, terms.saturated(term)) {
            (Normal, _) => vec![itself, function, argument],
            (CallByValue, _)
                if receiver
                    .is_some_and(|(primitive, given)| primitive.is_some_and(|primitive| primitive.delays(given))) =>
            {
                vec![function, itself]
            }
            (CallByNormalForm, _) if terms.is_lambda(f) => vec![argument, itself],
            (CallByValue | CallByNormalForm | Applicative, _) => vec![function, argument, itself],
            _ if is_fixed => vec![itself, argument],
            (_, Some((Constant::Primitive(primitive), operands))) => {
                let mut looks = Vec::new();
                let mut at = place + operands.len() as u32 + 1;
                for (index, operand) in operands.into_iter().enumerate() {
                    if primitive.needs(index) {
                        looks.push(Look::Into(operand, at, Demand::Head));
                    } else if demand == Demand::Result && primitive.is_constructor() && !primitive.delays(index) {
                        looks.push(Look::Into(operand, at, Demand::Result));
                    }
                    at += terms.size(operand);
                }
                looks.push(itself);
                looks
            }
            _ => vec![itself, function],
        }
    }
}
