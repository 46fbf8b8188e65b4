//! A search from its request to its confirmed answers.

use super::classes::Classes;
use super::evaluator::Evaluator;
use super::goal::{Goal, read_basis, read_goal};
use super::obstacles::obstacle;
use super::rule_table::RuleTable;
use crate::base::choices::Basis;
use crate::base::fault::Fallible;
use crate::base::problem::{Obstacle, Problem};
use crate::base::source::Source;
use crate::lessons::weak_equality::are_weakly_equal;
use crate::session::stages::Purpose;
use crate::session::state::Session;
use crate::term::substitution::map_free_variables;
use crate::term::table::{Node, Term};

/// The steps that each candidate may take, unless the options say, and the most that they can allow.
const DEFAULT_STEPS: u64 = 500;
const MAX_STEPS: u64 = 1_000_000;

/// Among which terms to [`find`](crate::Interpreter::find) one. Start from [`Search::default`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Search {
    /// The name of a [`Basis`](crate::Basis), or the names of rules with commas between. By default `SKI`.
    pub basis: String,
    /// The most leaves that are tried. By default 12.
    pub max_size: u32,
    /// Whether to give every smallest term, and not only the first.
    pub all: bool,
}

impl Default for Search {
    fn default() -> Self {
        Self { basis: Basis::Ski.name().into(), max_size: 12, all: false }
    }
}

pub fn find(session: &mut Session, sources: &[Source], goal: &Source, search: &Search) -> Fallible<Vec<Term>> {
    if !session.options.profile().is_combinatory() {
        return Err(Problem::Usage("a search is among combinators; use {lang ski}").into());
    }
    session.read_and_check(sources, Purpose::Show)?;
    // The goal may give a new meaning to a name in the basis.
    let basis = read_basis(session, &search.basis)?;
    let goal = read_goal(session, goal)?;

    let table = RuleTable::new(&session.program, &basis, &goal)?;
    let steps = session.options.limits.steps.unwrap_or(DEFAULT_STEPS).min(MAX_STEPS);
    let Some(wanted) = Evaluator::new(&table, &[], MAX_STEPS).normal_form_of_goal() else {
        return Err(Problem::BadGoal("the right side of the goal has no weak normal form").at(goal.span));
    };
    if let Some(obstacle) = obstacle(&session.program, &table, &goal, &wanted) {
        return Err(Problem::NoSuchTerm(obstacle).at(goal.span));
    }

    let mut classes = Classes::new(&table, &wanted, steps, search.all, &session.meter);
    for size in 1..=search.max_size {
        session.meter.search_size.set(size.into());
        let mut confirmed = Vec::new();
        let matching = classes.matching(size)?;
        for term in classes.terms(&matching, &basis, &mut session.program.terms)? {
            if is_confirmed(session, term, &goal)? {
                confirmed.push(term);
                if !search.all {
                    break;
                }
            }
        }
        if !confirmed.is_empty() {
            return Ok(confirmed);
        }
        classes.has_skipped |= !matching.is_empty();
        if size < search.max_size {
            classes.classify(size)?;
        }
        if let Some(count) = classes.count_if_closed() {
            return Err(Problem::NoSuchTerm(Obstacle::Exhausted(count)).at(goal.span));
        }
    }
    Err(Problem::NoneSoSmall(search.max_size, classes.has_skipped.then_some(steps)).at(goal.span))
}

/// Whether the reducer gives one weak normal form for the term applied to variables and for the goal's body.
fn is_confirmed(session: &mut Session, term: Term, goal: &Goal) -> Fallible<bool> {
    let terms = &mut session.program.terms;
    let mut variables = Vec::new();
    for place in 0..goal.parameters.len() {
        let name = terms.symbols.hidden(&format!("x{place}"));
        variables.push(terms.add(Node::Free(name)));
    }
    let body = map_free_variables(terms, goal.body, |_, index, _| Ok(variables[variables.len() - 1 - index as usize]))?;
    let applied = terms.apply(term, variables);
    // These steps are not candidates.
    let tried = session.meter.steps.get();
    let are_equal = are_weakly_equal(session, [applied, body], 4 * MAX_STEPS)?;
    session.meter.steps.set(tried);
    Ok(are_equal == Some(true))
}
