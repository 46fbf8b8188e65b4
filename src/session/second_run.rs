//! Finds where a statement failed by running it again with ticks at its origins. A statement is pure, so nothing is
//! repeated that anyone can see, and a run that does not fail pays nothing. A long run is not repeated: its fault keeps
//! what the fused gear could tell.

use std::mem;

use super::config::EngineConfig;
use super::state::Session;
use super::tracked_run::run_tracked;
use crate::base::fault::{Fallible, Fault, Note};
use crate::base::meter::Stop;
use crate::base::problem::{ErrorKind, Problem};

/// The steps in which a fault must be met again, which take a second or two.
const SECOND_RUN_STEPS: u64 = 20_000_000;
/// A run that has met a limit is not followed all the way there, but for so many steps at most.
const SAMPLE: u64 = 2_000_000;
/// About the most rewrites that one step of the fused gear stands for.
const REWRITES_A_STEP: u64 = 30;

/// The fault with its place and its callers, or as it is if `run` does not find them within a budget.
pub fn with_origins(
    session: &mut Session,
    mut fault: Fault,
    run: impl FnOnce(&mut Session, EngineConfig) -> Fallible<()>,
) -> Fault {
    let rewrites = session.meter.steps.get().saturating_mul(if session.options.fuse { REWRITES_A_STEP } else { 1 });
    let steps = match *fault.problem {
        _ if session.options.profiles => return fault,
        Problem::Stuck(_)
        | Problem::DivisionByZero
        | Problem::NeedsItself
        | Problem::UnsetLocation(_)
        | Problem::RunFault(_) => SECOND_RUN_STEPS,
        Problem::Stop(Stop::Steps(_) | Stop::Memory(_) | Stop::Bits(_)) | Problem::StrictStop(_) => {
            session.meter.steps.get().saturating_mul(REWRITES_A_STEP).min(SAMPLE)
        }
        _ => return fault,
    };
    if fault.kind() == ErrorKind::Program && rewrites > SECOND_RUN_STEPS {
        fault.notes.push(Note::NotRepeated);
        return fault;
    }
    let Err(mut second) = aside(session, steps, run) else {
        return fault;
    };
    match (fault.kind(), second.kind()) {
        (ErrorKind::Program, ErrorKind::Program) => return second,
        (ErrorKind::Limit, ErrorKind::Limit) => {
            for note in &mut second.notes {
                if let Note::Running { is_second_run, .. } = note {
                    *is_second_run = true;
                }
            }
            fault.notes.extend(second.notes.into_iter().filter(|note| !matches!(note, Note::PartialResult(_))));
        }
        (ErrorKind::Program, _) => fault.notes.push(Note::NotRepeated),
        _ => {}
    }
    fault
}

/// Runs with a budget of its own, and leaves the counts as they were.
fn aside(
    session: &mut Session,
    steps: u64,
    run: impl FnOnce(&mut Session, EngineConfig) -> Fallible<()>,
) -> Fallible<()> {
    let meter = session.meter.clone();
    let counts = meter.stats();
    let steps_by_rule = mem::take(&mut session.steps_by_rule);
    let ran = run_tracked(session, steps, |_| {}, run);
    session.steps_by_rule = steps_by_rule;
    meter.go_back_to(&counts);
    ran
}
