//! A run of the SECD machine, a state at a time.

use super::machine::Secd;
use crate::base::choices::Machine;
use crate::base::meter::Stop;
use crate::base::problem::Fallible;
use crate::session::stages::Runnable;
use crate::session::state::Session;

pub enum SecdEvent {
    /// The compiled machine's code, before it starts.
    Code(String),
    /// A state, and the transition that led to it.
    State(String, Option<&'static str>),
}

pub fn trace_secd(
    session: &mut Session,
    term: Runnable,
    mut visit: impl FnMut(SecdEvent) -> Result<(), Stop>,
) -> Fallible<()> {
    let limit = session.options.trace_limit();
    let is_compiled = session.options.machine == Machine::SecdCode;
    let mut machine = Secd::new(&mut session.program, session.options.spelling(), term.term(), is_compiled)?;
    if is_compiled {
        visit(SecdEvent::Code(machine.listing(term.term())?))?;
    }
    visit(SecdEvent::State(machine.show()?, None))?;
    let mut steps = 0;
    while !machine.is_finished() {
        if steps == limit {
            return Err(Stop::Steps(limit).into());
        }
        steps += 1;
        session.meter.steps.add(1);
        let transition = machine.step()?;
        visit(SecdEvent::State(machine.show()?, Some(transition)))?;
    }
    Ok(())
}
