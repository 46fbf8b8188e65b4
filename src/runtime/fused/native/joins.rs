//! Where ways through a piece meet: after a branch, and at the head of a loop. A register that is not in the same
//! place on all of them becomes a parameter of the block.

use std::ops::RangeInclusive;

use cranelift_codegen::ir::Block;

use super::emitter::Emitter;
use super::frame::{Fact, Held, NativeFrame, Whereabouts};
use crate::runtime::fused::code::{Code, Instruction, Target};
use crate::runtime::fused::liveness::{for_each_read, for_each_write, loop_registers};
use crate::runtime::fused::registers::{Register, RegisterSet};

/// The ways into one place: each an unfinished block, and the frame at its end.
pub type Arrivals = Vec<(Block, NativeFrame)>;

/// A block whose parameters are `free`, the tally, and these registers.
pub struct Meeting {
    block: Block,
    carried: Vec<Register>,
}

impl Meeting {
    /// Makes the block, and changes the frame to what it is there.
    fn carrying(out: &mut Emitter, frame: &mut NativeFrame, carried: Vec<(Register, Fact)>) -> Self {
        let block = out.block();
        frame.baton.free = out.parameter(block).into();
        frame.baton.tally = out.parameter(block).into();
        for &(register, fact) in &carried {
            frame.set(register, Held::computed(out.parameter(block), fact));
        }
        Self { block, carried: carried.into_iter().map(|(register, _)| register).collect() }
    }

    /// Jumps to the block.
    pub fn arrive(&self, out: &mut Emitter, frame: &NativeFrame) {
        let mut arguments = vec![out.total(frame.baton.free), out.total(frame.baton.tally)];
        for &register in &self.carried {
            arguments.push(frame.get(register).fetch(out));
        }
        out.jump(self.block, &arguments);
    }

    /// Starts a loop. What it only reads is fetched before it, and what it does not change goes to the stack, once.
    pub fn open_loop(out: &mut Emitter, code: &Code, body: RangeInclusive<Target>, frame: &mut NativeFrame) -> Self {
        let live = code.live(*body.start());
        let Instruction::Repeat { counter, next, .. } = code.instruction(*body.end()) else {
            unreachable!("a loop ends by repeating");
        };
        let mut read = RegisterSet::default();
        for at in body {
            for_each_read(code, at, |register| read.insert(register));
            for_each_write(code, at, |register| debug_assert!(register.index() >= counter.index()));
        }
        for register in (0..counter.index() as u32).map(Register::number).filter(|&register| live.contains(register)) {
            frame.save(out, register);
            let held = frame.get(register);
            if !read.contains(register) {
                frame.set(register, frame.on_stack(register, held.fact));
            } else if held.as_constant().is_none() {
                let whereabouts = Whereabouts::Computed(held.fetch(out).into());
                frame.set(register, Held { whereabouts, ..held });
            }
        }
        let before = frame.clone();
        let carried = loop_registers(counter, next.len()).map(|register| (register, Fact::Nothing));
        let head = Self::carrying(out, frame, carried.collect());
        head.arrive(out, &before);
        out.go_to(head.block);
        head
    }
}

/// The end of the loop that starts here, if one does, and can go round without a call.
pub fn loop_end(code: &Code, start: Target) -> Option<Target> {
    // A loop is skipped if its count is 0, and that jump goes to just after its end.
    let Instruction::JumpIfZero { target: after, .. } = code.instruction(start.checked_sub(1)?) else { return None };
    let end = after - 1;
    if !matches!(code.instruction(end), Instruction::Repeat { start: target, .. } if target == start) {
        return None;
    }
    let mut is_reached = vec![false; (after - start) as usize];
    is_reached[0] = true;
    for at in start..end {
        let always_calls = matches!(code.instruction(at), Instruction::Call { .. });
        if is_reached[(at - start) as usize] && !always_calls {
            for next in code.successors(at).filter(|next| (at..=end).contains(next)) {
                is_reached[(next - start) as usize] = true;
            }
        }
    }
    is_reached[(end - start) as usize].then_some(end)
}

/// Goes on in a block that all the arrivals lead to, and gives its frame.
pub fn join(out: &mut Emitter, mut arrivals: Arrivals, live: RegisterSet) -> NativeFrame {
    if arrivals.len() == 1 {
        let (block, frame) = arrivals.remove(0);
        out.go_to(block);
        return frame;
    }
    let frames = || arrivals.iter().map(|(_, frame)| frame);
    let count = frames().map(|frame| frame.registers().count()).max().unwrap_or(0);
    let mut joined = NativeFrame::new(arrivals[0].1.baton);
    let mut carried = Vec::new();
    for register in (0..count as u32).map(Register::number).filter(|&register| live.contains(register)) {
        let first = arrivals[0].1.get(register);
        let fact = frames().fold(first.fact, |fact, frame| fact.or(frame.get(register).fact));
        let is_saved = frames().all(|frame| frame.get(register).is_saved);
        if frames().all(|frame| frame.get(register).whereabouts == first.whereabouts) {
            joined.set(register, Held { whereabouts: first.whereabouts, fact, is_saved });
        } else if is_saved {
            joined.set(register, joined.on_stack(register, fact));
        } else {
            carried.push((register, fact));
        }
    }
    let meeting = Meeting::carrying(out, &mut joined, carried);
    for (block, frame) in &arrivals {
        out.go_to(*block);
        meeting.arrive(out, frame);
    }
    out.go_to(meeting.block);
    joined
}
