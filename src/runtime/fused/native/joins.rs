//! Join points, where paths through a fragment meet: after a branch, and at the head of a loop. A register that is not
//! in the same place on all of them becomes a parameter of the block.

use std::ops::RangeInclusive;

use cranelift_codegen::ir::Block;

use super::emitter::Emitter;
use super::frame::{Fact, Frame, Location, Operand};
use crate::runtime::fused::code::{Code, Target};
use crate::runtime::fused::instruction::Instruction;
use crate::runtime::fused::liveness::{for_each_read, for_each_write, loop_registers};
use crate::runtime::fused::registers::{Register, RegisterSet};

/// The edges into one place: each an unfinished block, and the frame at its end.
pub type Predecessors = Vec<(Block, Frame)>;

/// A block whose parameters are `free`, the counters, and these registers.
pub struct JoinPoint {
    block: Block,
    carried: Vec<Register>,
}

impl JoinPoint {
    /// Makes the block, and changes the frame to what it is there.
    fn with_parameters(out: &mut Emitter, frame: &mut Frame, carried: Vec<(Register, Fact)>) -> Self {
        let block = out.block();
        frame.vm.free = out.parameter(block).into();
        frame.vm.counters = out.parameter(block).into();
        for &(register, fact) in &carried {
            frame.set(register, Operand::computed(out.parameter(block), fact));
        }
        Self { block, carried: carried.into_iter().map(|(register, _)| register).collect() }
    }

    /// Jumps to the block.
    pub fn jump_from(&self, out: &mut Emitter, frame: &Frame) {
        let mut arguments = vec![out.materialise(frame.vm.free), out.materialise(frame.vm.counters)];
        for &register in &self.carried {
            arguments.push(frame.get(register).fetch(out));
        }
        out.jump(self.block, &arguments);
    }

    /// Starts a rule that calls itself, with its parameters in the processor's registers.
    pub fn open_rule(out: &mut Emitter, live: RegisterSet, arity: usize, frame: &mut Frame) -> Self {
        let parameters = (0..arity as u32).map(Register::number).filter(|&register| live.contains(register));
        let before = frame.clone();
        let head = Self::with_parameters(out, frame, parameters.map(|register| (register, Fact::Nothing)).collect());
        head.jump_from(out, &before);
        out.switch_to(head.block);
        head
    }

    /// Starts a loop. What it only reads is fetched before it, and what it does not change goes to the stack, once.
    pub fn open_loop(out: &mut Emitter, code: &Code, body: RangeInclusive<Target>, frame: &mut Frame) -> Self {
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
            frame.spill(out, register);
            let operand = frame.get(register);
            if !read.contains(register) {
                frame.set(register, frame.on_stack(register, operand.fact));
            } else if operand.as_constant().is_none() {
                let location = Location::Computed(operand.fetch(out).into());
                frame.set(register, Operand { location, ..operand });
            }
        }
        let before = frame.clone();
        let carried = loop_registers(counter, next.len()).map(|register| (register, Fact::Nothing));
        let head = Self::with_parameters(out, frame, carried.collect());
        head.jump_from(out, &before);
        out.switch_to(head.block);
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

/// Goes on in a block that all the predecessors lead to, and gives its frame.
pub fn join(out: &mut Emitter, mut predecessors: Predecessors, live: RegisterSet) -> Frame {
    if predecessors.len() == 1 {
        let (block, frame) = predecessors.remove(0);
        out.switch_to(block);
        return frame;
    }
    let frames = || predecessors.iter().map(|(_, frame)| frame);
    let count = frames().map(|frame| frame.registers().count()).max().unwrap_or(0);
    let mut joined = Frame::new(predecessors[0].1.vm);
    let mut carried = Vec::new();
    for register in (0..count as u32).map(Register::number).filter(|&register| live.contains(register)) {
        let first = predecessors[0].1.get(register);
        let fact = frames().fold(first.fact, |fact, frame| fact.or(frame.get(register).fact));
        let is_spilled = frames().all(|frame| frame.get(register).is_spilled);
        if frames().all(|frame| frame.get(register).location == first.location) {
            joined.set(register, Operand { location: first.location, fact, is_spilled });
        } else if is_spilled {
            joined.set(register, joined.on_stack(register, fact));
        } else {
            carried.push((register, fact));
        }
    }
    let join_point = JoinPoint::with_parameters(out, &mut joined, carried);
    for (block, frame) in &predecessors {
        out.switch_to(*block);
        join_point.jump_from(out, frame);
    }
    out.switch_to(join_point.block);
    joined
}
