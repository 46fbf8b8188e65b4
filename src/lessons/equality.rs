//! Whether two terms are equal. That cannot be decided, so two searches take turns under growing budgets: one for
//! their normal forms, on the reducer, and one for a term that both reduce to.

use super::abbreviations::are_same;
use super::lockstep::{LockstepComparison, Progress};
use super::redex::Rewriter;
use super::search::{if_possible, meet, paying};
use super::strategy::Reduction;
use super::weak_equality::{are_weakly_equal, by_heads};
use crate::base::choices::Strategy;
use crate::base::fault::Fallible;
use crate::base::meter::Stop;
use crate::session::stages::{Purpose, Read, Runnable};
use crate::session::state::Session;
use crate::term::numerals::write_out_numerals;
use crate::term::table::Term;
use crate::term::unfolding::expanded;

/// If the options set no limit.
pub const EQUALITY_STEPS: u64 = 100_000_000;
const FIRST_BUDGET: u64 = 40_000;

/// How nearly two terms are the same. Each answer is the first of these that holds, but `Weak` comes before all.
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
    /// They are combinator terms with a common weak reduct. Only a language of combinators gives this answer.
    Weak,
}

pub fn equality(session: &mut Session, written: [Term; 2], limit: u64) -> Fallible<Equality> {
    for term in written {
        write_out_numerals(&mut session.program, term)?;
    }
    if !session.options.profile().is_combinatory() {
        return as_lambda_terms(session, written, limit);
    }
    let at_first = are_weakly_equal(session, written, limit.min(FIRST_BUDGET))?;
    if at_first == Some(true) {
        return Ok(Equality::Weak);
    }
    let otherwise = if_possible(as_lambda_terms(session, written, limit))?;
    let is_open = at_first.is_none() && otherwise != Some(Equality::Unequal);
    if is_open && are_weakly_equal(session, written, limit)? == Some(true) {
        return Ok(Equality::Weak);
    }
    otherwise.ok_or(Stop::Steps(limit).into())
}

fn as_lambda_terms(session: &mut Session, written: [Term; 2], limit: u64) -> Fallible<Equality> {
    let checked = session.check(Read::of_terms(&session.program, &written), Purpose::Show)?;
    if are_same(&mut session.program, written[0], written[1])? {
        return Ok(Equality::Alpha);
    }
    let lowered = checked.lower_alike(&mut session.program, &session.options)?;
    let terms: Vec<Runnable> = lowered.expressions().map(|(term, _)| term).collect();
    let translated = [terms[0].term(), terms[1].term()];

    let mut evaluation = LockstepComparison::new([terms[0], terms[1]]);
    let mut obstacle = Stop::Steps(limit);
    let mut spent = 0;
    let mut budget = FIRST_BUDGET;
    while spent < limit {
        budget = budget.min(limit - spent);
        spent += budget;
        let progress = evaluation.advance(session, budget)?;
        let search_budget = match progress {
            Progress::Same => return Ok(Equality::Beta),
            Progress::SameWithEta => return Ok(Equality::BetaEta),
            Progress::Different => return Ok(Equality::Unequal),
            // The reducer is getting somewhere, so it has most of the time.
            Progress::AlikeSoFar if budget > FIRST_BUDGET && spent < limit => budget / 1024,
            Progress::Stopped(stop) => {
                obstacle = stop;
                budget / 16
            }
            _ => budget / 16,
        };
        let watermark = session.program.terms.watermark();
        let mut found = match by_heads(session, translated, true, budget) {
            Ok(false) => by_substitution(session, translated, search_budget),
            met => met.map(|_| Some(Equality::Beta)),
        };
        // The translation of a function that uses the store is recursive, and has no normal form.
        if matches!(found, Ok(None)) && progress == Progress::Functions && translated != written {
            found = by_substitution(session, written, search_budget);
        }
        session.program.terms.release(watermark);
        if let Some(equality) = found? {
            return Ok(equality);
        }
        budget = budget.saturating_mul(16);
    }
    Err(obstacle.into())
}

fn by_substitution(session: &mut Session, written: [Term; 2], budget: u64) -> Fallible<Option<Equality>> {
    let has_constants = !session.options.profile().has_normal_forms();
    let mut terms =
        [expanded(&mut session.program, written[0], true)?, expanded(&mut session.program, written[1], true)?];
    let mut rewriter = Rewriter::of(session, terms[0]);
    let largest = budget.min(rewriter.largest.into());
    if terms.iter().any(|&term| u64::from(rewriter.program.terms.size(term)) > largest) {
        return Ok(None);
    }
    for (eta, equality) in [(false, Equality::Beta), (true, Equality::BetaEta)] {
        // The reducer reads back no function that has constants in it, so those are normalised here.
        let mut normal_forms = 0;
        if has_constants {
            for term in &mut terms {
                if let Some(normal) = normalised(&mut rewriter, *term, eta, budget)? {
                    *term = normal;
                    normal_forms += 1;
                }
            }
        }
        if meet(&mut rewriter, terms, eta, budget)? {
            return Ok(Some(equality));
        }
        if normal_forms == 2 && eta {
            return Ok(Some(Equality::Unequal));
        }
    }
    Ok(None)
}

/// The normal form, if substitution reaches it within a budget of nodes.
fn normalised(rewriter: &mut Rewriter, term: Term, eta: bool, mut budget: u64) -> Fallible<Option<Term>> {
    let mut pay = paying(&mut budget);
    let mut reduction = Reduction::new(rewriter.reborrow(), term, Strategy::Normal, eta);
    while let Some(Some(_)) = if_possible(reduction.step())? {
        if !pay(reduction.rewriter.program.terms.size(reduction.term)) {
            break;
        }
    }
    let last = reduction.term;
    Ok(rewriter.redexes(last, eta)?.is_empty().then_some(last))
}
