//! How a fragment ends: with a call, a return, or a side exit to the gear.

use cranelift_codegen::ir::Block;
use cranelift_codegen::ir::condcodes::IntCC;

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

/// A rule that mostly returns a number or data has code of its own for that, and for the thunks that wait for it.
pub fn return_data(out: &mut Emitter, memory: &Memory, frame: Frame, result: Register) {
    let operand = frame.get(result);
    let mut vm = frame.vm;
    let is_function = operand.as_constant().is_some_and(|value| value.is_node());
    if is_function || matches!(operand.fact.kind(), Some(Kind::THUNK | Kind::CLOSURE)) {
        enter(out, memory, operand, vm);
        return;
    }
    let value = operand.fetch(out);
    let again = out.block();
    let before = [vm.top, vm.base].map(|sum| out.materialise(sum));
    if !operand.is_data() && operand.fact.kind().is_none() {
        let [is_data, is_node] = [out.block(), out.block()];
        let test = out.is_node(value);
        out.branch_unless(test, is_data);
        let is_record = out.has_record_kind(value);
        out.branch_unless(is_record, is_node);
        out.jump(is_data, &[]);
        out.in_block(is_node, |out| out.jump_to_entry_in(Offset::header_of(value), value, vm));
        out.switch_to(is_data);
    }
    out.jump(again, &before);
    out.switch_to(again);
    vm.top = out.parameter(again).into();
    vm.base = out.parameter(again).into();
    let has_no_arguments = out.compare(IntCC::Equal, vm.top, vm.base);
    let has_arguments = out.cold_block();
    out.branch_unless(has_no_arguments, has_arguments);
    out.in_block(has_arguments, |out| out.jump_to_entry(EntryId::NONE, value, vm));
    out.return_value(value, &mut vm);
    let below = [vm.top, vm.base].map(|sum| out.materialise(sum));
    out.jump(again, &below);
}

/// Goes straight to a function's entry if that is known.
fn enter(out: &mut Emitter, memory: &Memory, function: Operand, vm: VmRegisters) {
    let entry = match (function.fact, function.as_constant()) {
        // A thunk that this fragment has made is unevaluated still, as the fragment has called nothing.
        (Fact::Fresh(header), _) => Some(header.entry()),
        (Fact::Small | Fact::Natural | Fact::Float(_), _) => Some(EntryId::NONE),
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
