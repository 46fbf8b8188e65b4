//! Whether two combinator terms have a common weak reduct.

use super::redex::Rewriter;
use super::search::{if_possible, meet, meet_by_heads};
use crate::base::choices::Evaluation;
use crate::base::fault::Fallible;
use crate::base::meter::{Account, Limits};
use crate::base::problem::ErrorKind;
use crate::passes::cps::program::CpsPurpose;
use crate::session::config::EngineConfig;
use crate::session::engine::Engine;
use crate::session::options::Options;
use crate::session::stages::{Purpose, Read, Runnable};
use crate::session::state::Session;
use crate::term::table::Term;
use crate::term::unfolding::expanded;

/// Nothing if that is not found out within a budget of steps.
pub fn are_weakly_equal(session: &mut Session, written: [Term; 2], budget: u64) -> Fallible<Option<bool>> {
    let checked = session.check(Read::of_terms(&session.program, &written), Purpose::Show)?;
    let lowered = session.lower(checked, CpsPurpose::Run)?;
    let terms: Vec<Runnable> = lowered.expressions().map(|(term, _)| term).collect();

    let watermark = session.program.terms.watermark();
    let has_met = by_heads(session, [terms[0].term(), terms[1].term()], false, budget);
    session.program.terms.release(watermark);
    if has_met? {
        return Ok(Some(true));
    }

    // By Church and Rosser, if a term has a weak normal form then all that are equal to it have that one.
    let limits =
        Limits { steps: Some(budget), memory: session.meter.room(Account::Heap), ..session.options.limits.clone() };
    let meter = session.meter.beside(&limits);
    let lazy = Options { evaluation: Some(Evaluation::Lazy), ..session.options.clone() };
    let mut engine = Engine::new(EngineConfig::weak(&lazy), meter.clone());
    let mut weak_form = |term| engine.weak_form(&mut session.program, term, budget.saturating_mul(4));
    let compared = weak_form(terms[0]).and_then(|first| Ok(first.nodes == weak_form(terms[1])?.nodes));
    drop(engine);
    session.meter.absorb(&meter);
    match compared {
        Ok(are_equal) => return Ok(Some(are_equal)),
        Err(fault) if fault.kind() == ErrorKind::Interrupted => return Err(fault),
        Err(_) => {}
    }

    let watermark = session.program.terms.watermark();
    let first = expanded(&mut session.program, terms[0].term(), false)?;
    let second = expanded(&mut session.program, terms[1].term(), false)?;
    let has_met = if_possible(meet(&mut Rewriter::of(session, first), [first, second], false, budget / 16))?;
    session.program.terms.release(watermark);
    Ok(if has_met == Some(true) { Some(true) } else { None })
}

/// A quick search for a common reduct, whose work is in proportion to the terms. It may take `combinators` as λ terms.
pub fn by_heads(session: &mut Session, [a, b]: [Term; 2], combinators: bool, budget: u64) -> Fallible<bool> {
    let terms = [expanded(&mut session.program, a, combinators)?, expanded(&mut session.program, b, combinators)?];
    let size: u64 = terms.iter().map(|&term| u64::from(session.program.terms.size(term))).sum();
    let largest = terms[usize::from(session.program.terms.size(terms[1]) > session.program.terms.size(terms[0]))];
    Ok(size <= budget && meet_by_heads(&mut Rewriter::of(session, largest), terms, budget.min(100 * size))?)
}
