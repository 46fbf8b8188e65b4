//! How a fragment ends: with a call, a return, or a side exit to the gear.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, InstBuilder};

use super::emitter::{Emitter, Offset, VmRegisters};
use super::frame::{Fact, Frame, Operand};
use super::table::TableWord;
use crate::runtime::fused::code::Return;
use crate::runtime::fused::entries::UNFUSED;
use crate::runtime::fused::registers::{Register, RegisterSet};
use crate::runtime::heap::header::{EntryId, Kind};
use crate::runtime::heap::memory::Memory;

/// A block that stores the live ones of the first `count` registers, and exits with this word for the gear.
pub fn side_exit(out: &mut Emitter, frame: &Frame, count: usize, live: RegisterSet, word: u64) -> Block {
    let block = out.cold_block();
    out.in_block(block, |out| {
        frame.clone().spill_live(out, count, live);
        let word = out.constant(word);
        out.jump_to_routine(TableWord::ExitInRule, word, frame.vm);
    });
    block
}

/// `live` are the registers that matter after the call.
pub fn call(
    out: &mut Emitter,
    memory: &Memory,
    mut frame: Frame,
    (back, live): (Return, RegisterSet),
    function: Register,
    arguments: &[Register],
) {
    let function = frame.detach(out, function);
    let arguments: Vec<Operand> = arguments.iter().map(|&argument| frame.detach(out, argument)).collect();
    frame.spill_live(out, back.registers(), live);
    let mut vm = frame.vm;
    vm.top = vm.top.minus(back.registers());
    let continuation = out.constant(back.0.bits());
    out.push_frame(&mut vm, continuation);
    vm.top = vm.top.minus(arguments.len());
    for (index, argument) in arguments.into_iter().enumerate() {
        let bits = argument.fetch(out);
        out.store(vm.top.plus(index), bits);
    }
    enter(out, memory, function, vm);
}

pub fn tail_call(out: &mut Emitter, memory: &Memory, mut frame: Frame, function: Register, arguments: &[Register]) {
    let function = frame.detach(out, function);
    // The last argument goes where the first register is. One that is in its place already stays.
    let mut moves = Vec::new();
    for (&argument, number) in arguments.iter().rev().zip(0..) {
        let place = Register::number(number);
        if argument != place || !frame.get(argument).is_spilled {
            moves.push((frame.address(place), frame.detach(out, argument)));
        }
    }
    for (address, argument) in moves {
        let bits = argument.fetch(out);
        out.store(address, bits);
    }
    let vm = VmRegisters { top: frame.vm.top.minus(arguments.len()), ..frame.vm };
    enter(out, memory, function, vm);
}

/// A strict rule mostly returns a number or data to a caller, so that case has code of its own.
pub fn return_strictly(out: &mut Emitter, memory: &Memory, frame: Frame, result: Register) {
    let operand = frame.get(result);
    let mut vm = frame.vm;
    let is_function = operand.as_constant().is_some_and(|value| value.is_node());
    if is_function || operand.fact.kind() == Some(Kind::THUNK) {
        enter(out, memory, operand, vm);
        return;
    }
    let value = operand.fetch(out);
    let otherwise = out.block();
    if operand.fact == Fact::Nothing {
        let is_node = out.is_node(value);
        out.branch_if(is_node, otherwise);
    }
    let has_no_arguments = out.compare(IntCC::Equal, vm.top, vm.base);
    out.branch_unless(has_no_arguments, otherwise);
    out.in_block(otherwise, |out| enter(out, memory, Operand::computed(value, operand.fact), vm));
    vm.top = vm.base;
    out.return_value(value, &mut vm);
    enter(out, memory, Operand::computed(value, operand.fact), vm);
}

/// Gives a value in weak head normal form, and the empty block for where it has yet to be evaluated, if that can be.
pub fn peek(out: &mut Emitter, frame: &mut Frame, from: Register) -> (Operand, Option<Block>) {
    let operand = frame.detach(out, from);
    if operand.fact.is_small() || operand.as_constant().is_some() || operand.fact.kind().is_some_and(Kind::is_value) {
        return (operand, None);
    }
    let [again, done] = [out.block(), out.block()];
    let first = operand.fetch(out);
    out.jump(again, &[first]);
    out.switch_to(again);
    let value = out.parameter(again);
    let is_node = out.is_node(value);
    out.branch_unless(is_node, done);
    let kind = out.kind(value);
    let is_value = out.ins().icmp_imm_u(IntCC::UnsignedGreaterThanOrEqual, kind, i64::from(Kind::PARTIAL.0));
    out.branch_if(is_value, done);
    let is_indirection = out.equals(kind, Kind::INDIRECTION.0.into());
    let unevaluated = out.fork(is_indirection);
    let target = out.load(Offset::field_of(value, 0));
    out.jump(again, &[target]);
    out.switch_to(done);
    (Operand::computed(value, Fact::Nothing), Some(unevaluated))
}

/// Goes straight to a function's entry if that is known.
fn enter(out: &mut Emitter, memory: &Memory, function: Operand, vm: VmRegisters) {
    let entry = match (function.fact, function.as_constant()) {
        // A thunk that this fragment has made is unevaluated still, as the fragment has called nothing.
        (Fact::Fresh(header), _) => Some(header.entry()),
        (Fact::Small | Fact::Natural, _) => Some(EntryId::NONE),
        // A node in the code is a function's permanent one.
        (_, Some(static_closure)) if static_closure.is_node() && memory.header(static_closure).entry() != UNFUSED => {
            Some(memory.header(static_closure).entry())
        }
        _ => None,
    };
    let bits = function.fetch(out);
    match entry {
        Some(entry) => out.jump_to_entry(entry, bits, vm),
        None => out.enter(bits, vm),
    }
}
