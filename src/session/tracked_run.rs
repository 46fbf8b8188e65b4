//! One run on a tracked graph, with a budget of its own.

use super::config::EngineConfig;
use super::state::Session;
use crate::base::fault::Fallible;
use crate::base::meter::Limits;
use crate::runtime::tracking::tracker::Tracker;

/// Lets `run` take so many more steps, with a tracker that has been through `prepare`. Its values are then forgotten.
pub fn run_tracked<T>(
    session: &mut Session,
    steps: u64,
    prepare: impl FnOnce(&mut Tracker),
    run: impl FnOnce(&mut Session, EngineConfig) -> Fallible<T>,
) -> Fallible<T> {
    let config = EngineConfig::of(&session.options).tracked();
    session.with_engine(config, |engine, _| {
        prepare(engine.reducer.tracker.as_mut().expect("it is set up so"));
        Ok(())
    })?;
    let meter = session.meter.clone();
    meter.set_limits(&Limits { steps: Some(meter.steps.get().saturating_add(steps)), ..meter.limits() });
    let ran = run(session, config);
    meter.set_limits(&session.options.limits);
    session.forget_values();
    ran
}
