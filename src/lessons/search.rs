//! Searches among the reductions of a term. They may be endless, so each search has a budget.
//!
//! [`Reducts`] tries every redex, breadth first. [`reaches`] is led by the term that it looks for. To get from
//! `(λx. f x x) (I a)` to `f a (I a)` it tries to match the parts, fails, and takes a step at the head, which gives
//! `f (I a) (I a)`. Now the parts do match, after one step in the first argument.

use rustc_hash::{FxHashMap, FxHashSet};
use std::mem;

use super::abbreviations::AlphaClasses;
use super::redex::{Contraction, Rewriter};
use super::strategy::{Next, Reduction};
use crate::base::choices::Strategy;
use crate::base::fault::Fallible;
use crate::base::meter::Stop;
use crate::base::problem::Problem;
use crate::combinator::constant::Constant;
use crate::term::combinators::as_lambda;
use crate::term::substitution::shifted;
use crate::term::table::{Node, Term, Terms};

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
    pub edges: Vec<Vec<(Contraction, usize)>>,
    places: FxHashMap<u32, usize>,
    eta: bool,
}

impl Reducts {
    pub fn new(rewriter: &Rewriter, classes: &mut AlphaClasses, term: Term, eta: bool) -> Result<Self, Stop> {
        Ok(Self {
            terms: vec![(term, 0)],
            edges: Vec::new(),
            places: FxHashMap::from_iter([(classes.of(&rewriter.program.terms, term)?, 0)]),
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
        classes: &mut AlphaClasses,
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
            let place = *self.places.entry(classes.of(&rewriter.program.terms, reduct)?).or_insert(self.terms.len());
            if place == self.terms.len() {
                let steps = match redex.rule {
                    Contraction::Unfold(_) => distance,
                    _ => distance + 1,
                };
                self.terms.push((reduct, steps));
            }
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
    let mut classes = AlphaClasses::default();
    let mut sides =
        [Reducts::new(rewriter, &mut classes, terms[0], eta)?, Reducts::new(rewriter, &mut classes, terms[1], eta)?];
    while budget > 0 && !sides.iter().all(Reducts::is_complete) {
        for side in &mut sides {
            if_possible(side.explore(rewriter, &mut classes, paying(&mut budget)))?;
        }
    }
    Ok(sides[0].places.keys().any(|shape| sides[1].places.contains_key(shape)))
}

/// That one term reduces to another.
struct Subgoal {
    from: Term,
    to: Term,
    /// The classes of the two terms as the goal was set.
    key: (u32, u32),
    /// The parts that must match, last first, if `from` is to stay as it is at its root.
    parts: Option<Vec<(Term, Term)>>,
    steps: u64,
    /// Whether `from` may still turn out to be an η-redex.
    may_be_eta: bool,
}

impl Subgoal {
    fn new(from: Term, to: Term) -> Self {
        Self { from, to, key: (0, 0), parts: None, steps: 0, may_be_eta: true }
    }
}

/// How one round of the search ends.
enum SearchRound {
    Reached,
    Unreachable,
    /// Some goal was given up, which more steps might have met.
    Undecided,
    OutOfBudget,
}

/// Whether `from` reduces to `to`; nothing if that is not found out within the budget.
///
/// By the standardisation theorem, if it does, then it does so by steps at its head until the roots match, and after
/// that by reducing the parts. A part may reduce for ever, so each is allowed more steps from round to round.
/// Any η steps can be left to the end: `λx. M` reduces to N if M reduces to `N x`.
pub fn reaches(rewriter: &mut Rewriter, [from, to]: [Term; 2], eta: bool, mut budget: u64) -> Fallible<Option<bool>> {
    let mut classes = AlphaClasses::default();
    for most_steps in [8, 64, 512, 4096, 1 << 16, 1 << 24] {
        match search_round(rewriter, &mut classes, Subgoal::new(from, to), eta, most_steps, &mut budget)? {
            SearchRound::Reached => return Ok(Some(true)),
            SearchRound::Unreachable => return Ok(Some(false)),
            SearchRound::OutOfBudget => return Ok(None),
            SearchRound::Undecided => {}
        }
    }
    Ok(None)
}

/// Tries to meet a goal, with at most `most_steps` steps at the head of any one part.
fn search_round(
    rewriter: &mut Rewriter,
    classes: &mut AlphaClasses,
    whole: Subgoal,
    eta: bool,
    most_steps: u64,
    budget: &mut u64,
) -> Fallible<SearchRound> {
    let mut failed = FxHashSet::default();
    let mut is_certain = true;
    // Whether the goal that has just ended was met; nothing if the one on top is new, or has just taken a step.
    let mut outcome = None;
    let mut goals = vec![whole];
    while let Some(goal) = goals.last_mut() {
        let terms = &mut rewriter.program.terms;
        if !paying(budget)(0) {
            return Ok(SearchRound::OutOfBudget);
        }
        if outcome.is_none() && goal.parts.is_none() {
            let key = (classes.of(terms, goal.from)?, classes.of(terms, goal.to)?);
            if goal.steps == 0 {
                goal.key = key;
            }
            if key.0 == key.1 {
                goal.parts = Some(Vec::new());
            } else if failed.contains(&key) {
                outcome = Some(false);
                goals.pop();
                continue;
            } else {
                goal.parts = paired_parts(terms, goal.from, goal.to);
            }
        }
        if outcome != Some(false)
            && let Some(parts) = &mut goal.parts
        {
            if let Some((from, to)) = parts.pop() {
                outcome = None;
                goals.push(Subgoal::new(from, to));
            } else {
                outcome = Some(true);
                goals.pop();
            }
            continue;
        }
        if let Node::Lambda(_, body) = terms.node(goal.from)
            && eta
            && mem::take(&mut goal.may_be_eta)
        {
            let function = shifted(terms, goal.to, 1)?;
            let variable = terms.add(Node::Variable(0));
            goal.parts = Some(vec![(body, terms.apply(function, [variable]))]);
            outcome = None;
            continue;
        }
        // The roots differ, or a part has failed: only a step at the head can help.
        let before = terms.count();
        let tried = if goal.steps < most_steps { if_possible(head_step(rewriter, goal.from))? } else { None };
        *budget = budget.saturating_sub((rewriter.program.terms.count() - before) as u64);
        if tried.is_none() {
            is_certain = false;
        }
        if let Some(Some(reduct)) = tried {
            goal.from = reduct;
            goal.parts = None;
            goal.steps += 1;
            outcome = None;
        } else {
            failed.insert(goal.key);
            outcome = Some(false);
            goals.pop();
        }
    }
    Ok(match outcome {
        Some(true) => SearchRound::Reached,
        _ if is_certain => SearchRound::Unreachable,
        _ => SearchRound::Undecided,
    })
}

/// The parts of two terms side by side, last first, if both are λs or both are applications.
fn paired_parts(terms: &mut Terms, from: Term, to: Term) -> Option<Vec<(Term, Term)>> {
    match (terms.node(from), terms.node(to)) {
        // A λ may be folded into a combinator.
        (Node::Lambda(..), Node::Constant(Constant::Combinator(combinator))) => {
            Some(vec![(from, as_lambda(terms, combinator))])
        }
        (Node::Lambda(_, a), Node::Lambda(_, b)) => Some(vec![(a, b)]),
        (Node::Apply(f, a), Node::Apply(g, b)) => Some(vec![(a, b), (f, g)]),
        _ => None,
    }
}

fn head_step(rewriter: &mut Rewriter, term: Term) -> Fallible<Option<Term>> {
    match Reduction::new(rewriter.reborrow(), term, Strategy::CallByName, false).search()? {
        Next::Redex(redex) => rewriter.contract(term, redex).map(Some),
        _ => Ok(None),
    }
}

/// Whether two terms are found to have a common reduct by steps at their heads, and then in their parts side by side.
/// That takes `Y f` and `f (f (… (Y f)))` together in as many steps as they have parts.
pub fn meet_by_heads(rewriter: &mut Rewriter, [a, b]: [Term; 2], mut budget: u64) -> Fallible<bool> {
    let mut classes = AlphaClasses::default();
    let mut todo = vec![[a, b]];
    'pairs: while let Some(mut pair) = todo.pop() {
        let mut passed = [FxHashSet::default(), FxHashSet::default()];
        let mut is_moving = [true; 2];
        while is_moving.contains(&true) {
            for side in [0, 1] {
                let class = classes.of(&rewriter.program.terms, pair[side])?;
                passed[side].insert(class);
                if passed[1 - side].contains(&class) {
                    continue 'pairs;
                }
            }
            for side in [0, 1] {
                let before = rewriter.program.terms.count();
                let width = rewriter.program.terms.spine(pair[side]).1.len();
                let Some(reduct) = if_possible(head_step(rewriter, pair[side]))? else { return Ok(false) };
                if !paying(&mut budget)((rewriter.program.terms.count() - before + width) as u32) {
                    return Ok(false);
                }
                is_moving[side] = reduct.is_some();
                pair[side] = reduct.unwrap_or(pair[side]);
            }
        }
        let Some(parts) = paired_parts(&mut rewriter.program.terms, pair[0], pair[1]) else { return Ok(false) };
        todo.extend(parts.into_iter().map(|(a, b)| [a, b]));
    }
    Ok(true)
}
