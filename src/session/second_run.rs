//! Finds where a statement failed by running it again with its origins marked. A statement is pure, so nothing is
//! repeated that anyone can see, and a run that does not fail pays nothing.

use std::mem;
use std::time::{Duration, Instant};

use super::setup::Setup;
use super::state::Session;
use super::tracked_run::run_tracked;
use crate::base::meter::Stop;
use crate::base::problem::{ErrorKind, Fallible, Fault, Problem, Remark};

const PATIENCE: Duration = Duration::from_secs(3);
/// In place of that, where there is no clock.
const STEPS_WITHOUT_CLOCK: u64 = 20_000_000;
/// A run that has met a limit is not followed all the way there, but for so many steps at most.
const SAMPLE: u64 = 2_000_000;
/// About the most rewrites that one step of the fused gear stands for.
const REWRITES_A_STEP: u64 = 30;

/// The fault with its place and its callers, or as it is if `run` does not find them in time.
pub fn with_origins(
    session: &mut Session,
    mut fault: Fault,
    run: impl FnOnce(&mut Session, Setup) -> Fallible<()>,
) -> Fault {
    let has_clock = !cfg!(target_family = "wasm");
    let steps = match *fault.problem {
        _ if session.options.profiles => return fault,
        Problem::Stuck(_) | Problem::DivisionByZero | Problem::NeedsItself | Problem::UnsetLocation(_) => {
            if has_clock {
                u64::MAX
            } else {
                STEPS_WITHOUT_CLOCK
            }
        }
        Problem::Stop(Stop::Steps(_) | Stop::Memory(_) | Stop::Bits(_)) | Problem::StrictStop(_) => {
            session.meter.steps.get().saturating_mul(REWRITES_A_STEP).min(SAMPLE)
        }
        _ => return fault,
    };
    let Err(mut second) = aside(session, steps, has_clock.then(|| Instant::now() + PATIENCE), run) else {
        return fault;
    };
    match (fault.kind(), second.kind()) {
        (ErrorKind::Program, ErrorKind::Program) => return second,
        (ErrorKind::Limit, ErrorKind::Limit) => {
            for remark in &mut second.remarks {
                if let Remark::Running { is_second_run, .. } = remark {
                    *is_second_run = true;
                }
            }
            fault.remarks.extend(second.remarks.into_iter().filter(|remark| !matches!(remark, Remark::Beginning(_))));
        }
        _ => {}
    }
    fault
}

/// Runs with a budget of its own, and leaves the counts as they were.
fn aside(
    session: &mut Session,
    steps: u64,
    deadline: Option<Instant>,
    run: impl FnOnce(&mut Session, Setup) -> Fallible<()>,
) -> Fallible<()> {
    let meter = session.meter.clone();
    let counts = meter.stats();
    let steps_by_rule = mem::take(&mut session.steps_by_rule);
    let ran = run_tracked(session, steps, |tracker| tracker.deadline = deadline, run);
    session.steps_by_rule = steps_by_rule;
    meter.go_back_to(&counts);
    ran
}
