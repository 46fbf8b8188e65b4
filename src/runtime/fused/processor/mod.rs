//! The fused gear's inner loop. It calls nothing, so that its state can stay in the processor's registers; for
//! anything rare it saves that state and makes a [`Request`].
//!
//! It takes turns between two things. [`Processor::enter`] applies a value to the arguments on the stack, until some
//! code is to run. [`Processor::run_code`] runs that, until it calls or returns.

mod entering;
mod running;
mod state;

use self::state::Processor;
use crate::runtime::fused::code::Code;
use crate::runtime::fused::entries::Entry;
use crate::runtime::fused::frames::{Position, Resume};
use crate::runtime::fused::request::Request;
use crate::runtime::heap::store::{Gap, Heap};
use crate::runtime::heap::value::Value;

#[inline(never)]
pub fn execute<const LAZY: bool>(
    code: &Code,
    entries: &[Entry],
    heap: &mut Heap,
    position: &mut Position,
    fuel: &mut u64,
) -> Request {
    let Gap { free, top } = heap.gap();
    let mut processor = Processor::<LAZY> {
        memory: heap.memory(),
        code,
        entries,
        slots: heap.slots(),
        free,
        top,
        frame: position.frame,
        base: position.base,
        at: 0,
        function: Value::ZERO,
        fuel: *fuel,
        nodes: 0,
    };
    let (request, resume) = processor.run(position.resume);
    let Processor { free, top, frame, base, nodes, .. } = processor;
    *fuel = processor.fuel;
    *position = Position { resume, frame, base };
    heap.set_gap(Gap { free, top }, nodes);
    request
}

impl<const LAZY: bool> Processor<'_, LAZY> {
    #[inline(always)]
    fn run(&mut self, resume: Resume) -> (Request, Resume) {
        let mut is_entering = true;
        match resume {
            Resume::Enter(function) => self.function = function,
            Resume::At(at) => {
                self.at = at;
                is_entering = false;
            }
        }
        loop {
            if is_entering && let Err(request) = self.enter() {
                return (request, Resume::Enter(self.function));
            }
            if let Err(request) = self.run_code() {
                if !matches!(request, Request::Room(_)) {
                    // No collection follows before the registers in use are counted again.
                    self.top = self.frame;
                }
                return (request, Resume::At(self.at));
            }
            is_entering = true;
        }
    }
}
