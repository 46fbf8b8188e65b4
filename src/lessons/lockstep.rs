//! The reducer's half of deciding equality: it evaluates two terms, a budget of steps at a time.

use std::sync::Arc;

use crate::base::fault::Fallible;
use crate::base::meter::{Account, Limits, Meter, Stop};
use crate::base::problem::Problem;
use crate::runtime::datum::Datum;
use crate::runtime::reducer::lockstep::{Equality, Lockstep};
use crate::session::config::EngineConfig;
use crate::session::engine::Engine;
use crate::session::stages::Runnable;
use crate::session::state::Session;

/// Pairs of parts that are compared between two looks at the budget.
const STRIDE: u64 = 256;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Progress {
    Same,
    SameWithEta,
    Different,
    /// The normal forms agree as far as they have been read.
    AlikeSoFar,
    /// The budget was too small to get anywhere.
    Stalled,
    /// The rest are final, but no answer. The reducer reads back no function that has constants in it.
    Functions,
    /// A limit other than that on steps.
    Stopped(Stop),
    Undecidable,
}

pub struct LockstepComparison {
    terms: [Runnable; 2],
    /// A comparison of normal forms that can go on.
    unfinished: Option<(Engine, Lockstep)>,
    last: Progress,
}

impl LockstepComparison {
    pub fn new(terms: [Runnable; 2]) -> Self {
        Self { terms, unfinished: None, last: Progress::Stalled }
    }

    /// Gives each side about `budget` steps more.
    pub fn advance(&mut self, session: &mut Session, budget: u64) -> Fallible<Progress> {
        if !matches!(self.last, Progress::AlikeSoFar | Progress::Stalled) {
            return Ok(self.last);
        }
        let memory = session.meter.room(Account::Heap);
        let limits = Limits { steps: Some(budget.saturating_mul(3)), memory, ..session.options.limits.clone() };
        let meter = match &self.unfinished {
            Some((engine, _)) => engine.reducer.meter().clone(),
            None => session.meter.beside(&limits),
        };
        meter.set_limits(&limits);
        meter.restart();
        let found = if session.options.profile().has_normal_forms() {
            self.compare_normal_forms(session, &meter, budget)
        } else {
            self.compare_data(session, &meter)
        };
        session.meter.absorb(&meter);
        self.last = match found {
            Ok(progress) => progress,
            Err(fault) => match *fault.problem {
                Problem::Stop(Stop::Interrupted) => return Err(fault),
                Problem::Stop(Stop::Steps(_)) => Progress::Stalled,
                Problem::Stop(Stop::Memory(_)) => Progress::Stopped(session.meter.out_of_memory()),
                Problem::Stop(stop) => Progress::Stopped(stop),
                _ => Progress::Undecidable,
            },
        };
        Ok(self.last)
    }

    fn compare_normal_forms(&mut self, session: &mut Session, meter: &Arc<Meter>, budget: u64) -> Fallible<Progress> {
        let (mut engine, mut lockstep) = match self.unfinished.take() {
            Some(unfinished) => unfinished,
            None => {
                let mut engine = Engine::new(EngineConfig::lazy(&session.options), meter.clone());
                for term in self.terms {
                    engine.push(&mut session.program, term)?;
                }
                let lockstep = engine.reducer.begin_lockstep()?;
                (engine, lockstep)
            }
        };
        // A cycle is read without any steps, so the parts count too.
        let mut pairs = 0;
        while pairs.max(meter.steps.get() / 2) < budget {
            match engine.reducer.step_lockstep(&mut lockstep, STRIDE)? {
                Equality::Same if lockstep.has_needed_eta => return Ok(Progress::SameWithEta),
                Equality::Same => return Ok(Progress::Same),
                Equality::Different => return Ok(Progress::Different),
                Equality::Unfinished => pairs += STRIDE,
            }
        }
        self.unfinished = Some((engine, lockstep));
        Ok(Progress::AlikeSoFar)
    }

    fn compare_data(&self, session: &mut Session, meter: &Arc<Meter>) -> Fallible<Progress> {
        let most_nodes = meter.limits().steps.unwrap_or(u64::MAX).saturating_mul(4);
        let mut engine = Engine::new(EngineConfig::lazy(&session.options), meter.clone());
        let mut sides = [Vec::new(), Vec::new()];
        let mut bytes = 0;
        for (side, term) in sides.iter_mut().zip(self.terms) {
            engine.result(&mut session.program, &session.options, term, most_nodes, |datum| {
                bytes += 2 * size_of::<Datum>() as u64;
                if let Datum::Number(number) = &datum {
                    bytes += number.bits() / 8;
                }
                side.push(datum);
                if side.len() as u64 > most_nodes {
                    return Err(Stop::Steps(most_nodes));
                }
                meter.check_output(4 * side.len() as u64)?;
                meter.hold(Account::Result, bytes)
            })?;
        }
        let is_function = |side: &[Datum]| side == [Datum::Function];
        let is_plain = |side: &[Datum]| !side.iter().any(|datum| matches!(datum, Datum::Function | Datum::Unknown));
        let [a, b] = &sides;
        Ok(match (is_plain(a), is_plain(b)) {
            (true, true) if a == b => Progress::Same,
            (true, true) => Progress::Different,
            (true, false) if is_function(b) => Progress::Different,
            (false, true) if is_function(a) => Progress::Different,
            _ if is_function(a) && is_function(b) => Progress::Functions,
            _ => Progress::Undecidable,
        })
    }
}
