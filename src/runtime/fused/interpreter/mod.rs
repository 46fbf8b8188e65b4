//! The fused gear's inner loop. It calls nothing, so that its state can stay in machine registers; for
//! anything rare it saves that state and makes a [`Request`].
//!
//! It takes turns between two things. [`Interpreter::enter`] applies a value to the arguments on the stack, until some
//! code is to run. [`Interpreter::run_code`] runs that, until it calls or returns.
//!
//! # Safety
//!
//! It checks no bounds, except in a debug build. Each of its `unsafe` functions is a part of [`execute`], has that
//! contract, and keeps it. Every access is of one of these kinds:
//!
//! | access | why it is in bounds |
//! |---|---|
//! | an instruction | jumps stay in their rule, whose code ends in a call or a return (`assembler.rs`) |
//! | an entry, a slot, a list | the index was given out by the table, and the tables only grow |
//! | a register, a new node or frame | entering leaves `SLACK` words free, and code that needs more has a `Reserve` |
//! | a header | the value has been tested to be a node, and the heap is well formed |
//! | a field | the node's kind or header has been tested, which `verifier.rs` checks where another step does it |
//! | an argument | there are enough between the top and the base, by the entry's arity |
//! | a link or a continuation | the frame that ends the run is never popped while a value is being entered |
//!
//! No operand is trusted to have a type. A register that is read holds a value, and the others are cleared before a
//! collection (`liveness.rs`).
#![allow(unsafe_code, unsafe_op_in_unsafe_fn)]

mod entering;
mod running;
mod state;

use self::state::Interpreter;
use crate::runtime::fused::code::Code;
use crate::runtime::fused::entries::Entry;
use crate::runtime::fused::frames::{Position, Resume};
use crate::runtime::fused::request::Request;
use crate::runtime::heap::memory::FreeRange;
use crate::runtime::heap::raw::RawMemory;
use crate::runtime::heap::store::Heap;
use crate::runtime::heap::value::Value;

/// Runs bytecode from a position, until it needs something.
///
/// # Safety
///
/// - The heap is well formed, as [`FusedGear::apply`](super::gear::FusedGear::apply) defines that, but for its frames.
/// - `code` and `entries` were made for this heap by the assembler, from plans that the verifier accepts.
/// - The position and the stack are from [`Position::start`], or from the last run, whose request has been met.
#[inline(never)]
pub unsafe fn execute<const LAZY: bool>(
    code: &Code,
    entries: &[Entry],
    heap: &mut Heap,
    position: &mut Position,
    fuel: &mut u64,
) -> Request {
    let FreeRange { free, top } = heap.free_range();
    let mut interpreter = Interpreter::<LAZY> {
        memory: RawMemory::new(heap.memory()),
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
    let (request, resume) = interpreter.run(position.resume);
    let Interpreter { free, top, frame, base, nodes, .. } = interpreter;
    *fuel = interpreter.fuel;
    *position = Position { resume, frame, base };
    heap.set_free_range(FreeRange { free, top }, nodes);
    request
}

impl<const LAZY: bool> Interpreter<'_, LAZY> {
    #[inline(always)]
    unsafe fn run(&mut self, resume: Resume) -> (Request, Resume) {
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
                if !matches!(request, Request::Collect(_)) {
                    // No collection follows before the registers in use are counted again.
                    self.top = self.frame;
                }
                return (request, Resume::At(self.at));
            }
            is_entering = true;
        }
    }
}
