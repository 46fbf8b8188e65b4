//! Whether one line follows from the line before: two terms and a claim in, and right, wrong or undecided out. The judge
//! knows no text, label or sheet, and gives no reasons. A name may be folded or unfolded in any line.
//!
//! ```text
//! M → N       single_step.rs, or graph_steps.rs where nodes are shared, with loops.rs
//! M →* N      conversion.rs, as is M =β N
//! M = N       the same term up to α; in a derivation, abstraction.rs
//! ```

mod abstraction;
mod conversion;
mod graph_steps;
mod loops;
mod single_step;

use crate::base::choices::{Abstraction, Strategy};
use crate::base::fault::Fallible;
use crate::combinator::terms::Global;
use crate::languages::untyped::signs::{Claim, Relation, StepKind};
use crate::lessons::abbreviations::are_same;
use crate::marking::shorthand::without_definitions;
use crate::session::state::Session;
use crate::term::table::Term;

/// The term on a line.
pub struct LineTerm {
    /// In a language of combinators, its λs have been abstracted.
    pub term: Term,
    pub with_lambdas: Term,
    /// The shared nodes, if it is a graph.
    pub labels: Vec<Global>,
}

/// Each of its questions may go unanswered, which is `None`, once the budget is spent.
pub struct Judge<'a> {
    pub session: &'a mut Session,
    pub strategy: Option<Strategy>,
    pub algorithm: Abstraction,
    /// Whether the working has `[x]` or the like.
    pub is_derivation: bool,
    /// In steps of the reducer. A search through terms may make a twentieth as many nodes.
    pub budget: u64,
    /// What the budget is said to be.
    pub limit: u64,
}

/// Whether either holds. The second is asked only if the first does not.
pub fn either(first: Option<bool>, second: impl FnOnce() -> Fallible<Option<bool>>) -> Fallible<Option<bool>> {
    if first == Some(true) {
        return Ok(first);
    }
    Ok(match second()? {
        Some(false) => first,
        second => second,
    })
}

impl Judge<'_> {
    pub fn holds(&mut self, claim: Claim, from: &LineTerm, to: &LineTerm) -> Fallible<Option<bool>> {
        if claim.is_backward {
            return self.holds(Claim { is_backward: false, ..claim }, to, from);
        }
        self.strategy = self.strategy.or(claim.strategy);
        let mut holds = self.holds_as_written(claim, from, to)?;
        if self.session.options.lenient {
            holds = either(holds, || Ok(Some(self.is_abstraction_step(from.with_lambdas, to.with_lambdas)?)))?;
            holds = either(holds, || self.holds_as_written(Claim::new(Relation::Steps, ""), from, to))?;
        }
        match (holds, claim.ends) {
            (Some(true), Some(strategy)) => Ok(Some(self.unfinished(to.term, strategy)?.is_none())),
            _ => Ok(holds),
        }
    }

    pub fn holds_as_written(&mut self, claim: Claim, from: &LineTerm, to: &LineTerm) -> Fallible<Option<bool>> {
        match claim.relation {
            Relation::Misspelt | Relation::Unknown => Ok(Some(false)),
            Relation::Combinators => Ok(Some(self.is_combinator_form(from.with_lambdas, to.with_lambdas)?)),
            Relation::StepOrCombinators => {
                let is_step = self.holds_as_written(Claim { relation: Relation::Step, ..claim }, from, to)?;
                either(is_step, || Ok(Some(self.is_combinator_form(from.with_lambdas, to.with_lambdas)?)))
            }
            Relation::Same if self.is_derivation => {
                Ok(Some(self.is_abstraction_step(from.with_lambdas, to.with_lambdas)?))
            }
            Relation::Step if self.strategy.is_none() && self.is_graph_step(claim.kind, from, to)? => Ok(Some(true)),
            _ => self.relates(claim, [from.term, to.term]),
        }
    }

    fn relates(&mut self, claim: Claim, [from, to]: [Term; 2]) -> Fallible<Option<bool>> {
        match (claim.relation, claim.strategy) {
            (Relation::Step, _) if claim.keeps_names => {
                let [from, to] = [from, to].map(|term| without_definitions(&mut self.session.program.terms, term));
                self.is_step(claim.kind, from?, to?)
            }
            (Relation::Step, _) => self.is_step(claim.kind, from, to),
            (Relation::Steps, Some(strategy)) => self.passes_through(strategy, from, to),
            (Relation::Steps | Relation::Convertible, None) if claim.kind == StepKind::Eta => {
                self.are_related_by_eta(claim.relation, from, to).map(Some)
            }
            (Relation::Steps, None) if let Some(strategy) = self.strategy => self.leads_to(strategy, from, to),
            (Relation::Steps, None) => {
                self.reduces_to(from, to, !matches!(claim.kind, StepKind::Beta | StepKind::Weak))
            }
            (Relation::Convertible, _) => self.are_convertible(claim.kind, from, to),
            _ => Ok(Some(self.are_same(from, to)? || self.unfolds_as_combinators(from, to)?)),
        }
    }

    pub fn are_same(&mut self, a: Term, b: Term) -> Fallible<bool> {
        Ok(are_same(&mut self.session.program, a, b)?)
    }
}
