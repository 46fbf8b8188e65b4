//! The fused gear's stack, which grows downwards. A caller pushes arguments, last first; a rule takes those that it
//! wants, where they lie, as its first registers, and leaves any others for its result.
//!
//! ```text
//!   … | link | continuation | further arguments | r0  r1 … rn | temporaries …
//!                base ↑                   frame ↑  last … first
//! ```
//!
//! The continuation is a place in the code to return to, or a thunk to overwrite with the result. The link is the
//! distance to the base before.

use std::iter;

use super::code::{Code, Return, Target};
use super::entries::{Entries, FINISH};
use crate::base::meter::Stop;
use crate::runtime::heap::address::Address;
use crate::runtime::heap::memory::Memory;
use crate::runtime::heap::store::Heap;
use crate::runtime::heap::value::Value;

#[derive(Clone, Copy)]
pub enum Resume {
    /// Apply this to the arguments between the top of the stack and the base, or return it if there are none.
    Enter(Value),
    At(Target),
}

/// Where a run stands.
pub struct Position {
    pub resume: Resume,
    pub frame: Address,
    pub base: Address,
}

/// Pushes a link and a continuation below `top`, and gives the new base.
#[inline(always)]
pub fn push_frame(memory: &Memory, top: Address, base: Address, continuation: Value) -> Address {
    let new_base = top.minus(2);
    memory.set(new_base.plus(1), new_base.link_to(base));
    memory.set(new_base, continuation);
    new_base
}

#[inline(always)]
fn outer_base(memory: &Memory, base: Address) -> Address {
    base.follow_link(memory.get(base.plus(1)))
}

impl Position {
    /// Slips a frame that ends the run under the function and the `count` arguments on top of the stack.
    #[inline(always)]
    pub fn start(heap: &mut Heap, count: usize) -> Self {
        let function = heap.peek();
        // With the function's own word, that makes the two of the frame.
        heap.push(Value::ZERO);
        let words = &heap.memory().stack()[..count + 2];
        for index in 0..count {
            words[index].set(words[index + 2].get());
        }
        let base = heap.free_range().top.plus(count);
        words[count].set(Return::new(FINISH, 0).0);
        words[count + 1].set(base.link_to(base.plus(2)));
        Self { resume: Resume::Enter(function), frame: base, base }
    }

    /// The places that the frames on the stack return to, innermost first, each with its base.
    pub fn returns(&self, memory: &Memory) -> impl Iterator<Item = (Return, Address)> {
        let bases = iter::successors(Some(self.base), move |&base| Some(outer_base(memory, base)));
        let continuations = bases.map(move |base| (Return(memory.get(base)), base));
        continuations.filter(|(place, _)| place.0.is_small()).take_while(|(place, _)| place.entry() != FINISH)
    }

    /// Empties the registers that will not be read again, in every frame. This must come before each collection: such
    /// a register would keep garbage alive, and after native code it may hold no value at all.
    pub fn clear_dead_registers(&self, heap: &Heap, code: &Code, entries: &Entries) {
        let memory = heap.memory();
        let clear = |frame: Address, in_use: usize, at: Target| {
            for register in code.live(at).missing(in_use) {
                memory.set(register.address(frame), Value::ZERO);
            }
        };
        if let Resume::At(at) = self.resume {
            clear(self.frame, heap.free_range().top.words_to(self.frame), at);
        }
        for (back, base) in self.returns(memory) {
            clear(base.plus(2 + back.registers()), back.registers(), entries.get(back.entry()).start);
        }
    }

    /// Runs a collection. The stack moves, and with it the frame and the base.
    pub fn across(&mut self, heap: &mut Heap, collect: impl FnOnce(&mut Heap) -> Result<(), Stop>) -> Result<(), Stop> {
        let top = heap.free_range().top;
        let base_height = top.words_to(self.base);
        // The word below the top is free: there is always room for a frame.
        if let Resume::Enter(function) = self.resume {
            heap.push(function);
            collect(heap)?;
            self.resume = Resume::Enter(heap.pop());
        } else {
            collect(heap)?;
            self.frame = heap.free_range().top.plus(top.words_to(self.frame));
        }
        self.base = heap.free_range().top.plus(base_height);
        Ok(())
    }
}
