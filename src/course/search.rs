//! Searches among the reductions of a term.

use super::abbreviations::Shapes;
use super::redex::{Rewriter, Rule};
use super::strategy::{Next, Reduction};
use crate::error::{Fallible, Problem};
use crate::meter::Stop;
use crate::options::Strategy;
use crate::term::{Node, Term};
use rustc_hash::{FxHashMap, FxHashSet};

/// Nothing in place of a term that has grown too large, or a step that fails: a search goes on without it.
pub fn if_possible<T>(result: Fallible<T>) -> Fallible<Option<T>> {
    match result {
        Err(fault) if matches!(*fault.problem, Problem::Stop(Stop::Interrupted | Stop::Memory(_))) => Err(fault),
        result => Ok(result.ok()),
    }
}

/// The terms that one reduces to, as far as they have been explored, nearest first.
pub struct Reducts {
    /// Each with the number of steps that lead to it.
    pub terms: Vec<(Term, u32)>,
    /// For each term that has been explored: its steps, each with the index of the term that it gives.
    pub edges: Vec<Vec<(Rule, usize)>>,
    places: FxHashMap<u32, usize>,
    eta: bool,
}

impl Reducts {
    pub fn new(rewriter: &Rewriter, shapes: &mut Shapes, term: Term, eta: bool) -> Result<Self, Stop> {
        Ok(Self {
            terms: vec![(term, 0)],
            edges: Vec::new(),
            places: FxHashMap::from_iter([(shapes.of(&rewriter.program.terms, term)?, 0)]),
            eta,
        })
    }

    pub fn is_complete(&self) -> bool {
        self.edges.len() == self.terms.len()
    }

    /// Takes the steps of the next term, while `pay` allows one of a term of that size.
    pub fn explore(
        &mut self,
        rewriter: &mut Rewriter,
        shapes: &mut Shapes,
        mut pay: impl FnMut(u32) -> bool,
    ) -> Fallible<bool> {
        let Some(&(term, distance)) = self.terms.get(self.edges.len()) else { return Ok(false) };
        let from = self.edges.len();
        self.edges.push(Vec::new());
        for redex in rewriter.redexes(term, self.eta)? {
            if !pay(rewriter.program.terms.size(term)) {
                return Ok(false);
            }
            let reduct = rewriter.contract(term, redex)?;
            let place = *self.places.entry(shapes.of(&rewriter.program.terms, reduct)?).or_insert(self.terms.len());
            self.terms.extend(
                (place == self.terms.len())
                    .then_some((reduct, distance + u32::from(!matches!(redex.rule, Rule::Unfold(_))))),
            );
            self.edges[from].push((redex.rule, place));
        }
        Ok(true)
    }
}

/// A way to pay for work out of `budget`.
pub fn paying(budget: &mut u64) -> impl FnMut(u32) -> bool {
    |size| {
        *budget = budget.saturating_sub(u64::from(size) + 8);
        *budget > 0
    }
}

/// Whether two terms are found to have a common reduct, within a budget of nodes.
pub fn meet(rewriter: &mut Rewriter, terms: [Term; 2], eta: bool, mut budget: u64) -> Fallible<bool> {
    let mut shapes = Shapes::default();
    let mut sides =
        [Reducts::new(rewriter, &mut shapes, terms[0], eta)?, Reducts::new(rewriter, &mut shapes, terms[1], eta)?];
    while budget > 0 && !sides.iter().all(Reducts::is_complete) {
        for side in &mut sides {
            if_possible(side.explore(rewriter, &mut shapes, paying(&mut budget)))?;
        }
    }
    Ok(sides[0].places.keys().any(|shape| sides[1].places.contains_key(shape)))
}

/// That one term reduces to another.
struct Goal {
    from: Term,
    to: Term,
    /// The shapes of the two terms as the goal was set.
    key: (u32, u32),
    /// The parts that must match, last first, if `from` is to stay as it is at its root.
    parts: Option<Vec<(Term, Term)>>,
    steps: u64,
}

/// Whether `from` reduces to `to`; nothing if that is not found out within the budget.
///
/// By the standardisation theorem, if it does, then it does so by steps at its head until the roots match, and after
/// that by reducing the parts. A part may reduce for ever, so each is allowed more steps from round to round.
pub fn reaches(rewriter: &mut Rewriter, from: Term, to: Term, mut budget: u64) -> Fallible<Option<bool>> {
    let mut shapes = Shapes::default();
    for most_steps in [8, 64, 512, 4096] {
        let (mut failed, mut is_certain, mut outcome) = (FxHashSet::default(), true, None);
        let mut goals = vec![Goal { from, to, key: (0, 0), parts: None, steps: 0 }];
        while let Some(goal) = goals.last_mut() {
            let terms = &rewriter.program.terms;
            if !paying(&mut budget)(0) {
                return Ok(None);
            }
            if outcome.is_none() && goal.parts.is_none() {
                let key = (shapes.of(terms, goal.from)?, shapes.of(terms, goal.to)?);
                goal.key = if goal.steps == 0 { key } else { goal.key };
                goal.parts = match (terms.node(goal.from), terms.node(goal.to)) {
                    _ if key.0 == key.1 => Some(Vec::new()),
                    _ if failed.contains(&key) => {
                        (outcome, _) = (Some(false), goals.pop());
                        continue;
                    }
                    (Node::Lambda(_, a), Node::Lambda(_, b)) => Some(vec![(a, b)]),
                    (Node::Apply(f, a), Node::Apply(g, b)) => Some(vec![(a, b), (f, g)]),
                    _ => None,
                };
            }
            match goal.parts.as_mut().filter(|_| outcome != Some(false)).map(Vec::pop) {
                Some(Some((from, to))) => {
                    (outcome, _) = (None, goals.push(Goal { from, to, key: (0, 0), parts: None, steps: 0 }))
                }
                Some(None) => (outcome, _) = (Some(true), goals.pop()),
                None => {
                    let before = terms.count();
                    let reduct =
                        if goal.steps < most_steps { if_possible(head_step(rewriter, goal.from))? } else { None };
                    budget = budget.saturating_sub((rewriter.program.terms.count() - before) as u64);
                    is_certain &= reduct.is_some();
                    match reduct.flatten() {
                        Some(reduct) => {
                            (goal.from, goal.parts, goal.steps, outcome) = (reduct, None, goal.steps + 1, None)
                        }
                        None => (_, outcome, _) = (failed.insert(goal.key), Some(false), goals.pop()),
                    }
                }
            }
        }
        if outcome == Some(true) || is_certain {
            return Ok(outcome);
        }
    }
    Ok(None)
}

fn head_step(rewriter: &mut Rewriter, term: Term) -> Fallible<Option<Term>> {
    match Reduction::new(rewriter.reborrow(), term, Strategy::CallByName, false).search()? {
        Next::Redex(redex) => rewriter.contract(term, redex).map(Some),
        _ => Ok(None),
    }
}
