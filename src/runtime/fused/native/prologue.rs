//! How a fragment starts: what the bytecode's `enter` does for any node, done for the nodes of one entry.

use cranelift_codegen::ir::Block;
use cranelift_codegen::ir::condcodes::IntCC;

use super::emitter::{Bits, Emitter, Offset, VmRegisters};
use super::frame::{Fact, Frame, Location, Operand};
use super::table::{FEW_FIELDS, TableWord};
use crate::runtime::fused::registers::Register;
use crate::runtime::heap::header::Header;

/// A closure that holds more has its arguments added by the shared routine.
const MAX_INLINE_PARTIAL: usize = 6;

/// Checks that there is room to unpack so many fields. Gives the block that exits for lack of room or fuel.
fn check_heap(out: &mut Emitter, value: Bits, vm: VmRegisters, fields: usize) -> Block {
    let exhausted = out.cold_block();
    out.in_block(exhausted, |out| out.jump_to_routine(TableWord::ExitExhausted, value, vm));
    let is_full = out.compare(IntCC::UnsignedGreaterThan, vm.free.plus(fields.saturating_sub(FEW_FIELDS)), vm.top);
    out.branch_if(is_full, exhausted);
    exhausted
}

/// A frame whose first parameters are the fields of a node.
fn unpacked(vm: VmRegisters, node: Bits, fields: usize, arity: usize) -> Frame {
    let mut frame = Frame::new(vm);
    for index in 0..fields {
        let field = Operand::new(Location::Memory(Offset::field_of(node, index)), Fact::Nothing);
        frame.set(Register::number((arity - 1 - index) as u32), field);
    }
    frame
}

pub fn enter_closure(out: &mut Emitter, closure: Bits, mut vm: VmRegisters, header: Header, arity: usize) -> Frame {
    let captured = header.fields();
    let missing = arity - captured;
    let again = out.block();
    out.jump(again, &[vm.top.bits, vm.base.bits]);
    vm.top = out.parameter(again).into();
    vm.base = out.parameter(again).into();
    out.switch_to(again);

    let has_all = if missing == 1 {
        out.compare(IntCC::NotEqual, vm.top, vm.base)
    } else {
        out.compare(IntCC::UnsignedLessThanOrEqual, vm.top.plus(missing), vm.base)
    };
    let lacks_some = out.fork(has_all);
    out.in_block(lacks_some, |out| {
        if missing > 1 {
            let has_none = out.compare(IntCC::Equal, vm.top, vm.base);
            let has_some = out.fork(has_none);
            out.in_block(has_some, |out| make_partial(out, closure, vm, header, missing));
        }
        let mut below = vm;
        out.return_value(closure, &mut below);
        let arguments = [below.top, below.base].map(|sum| out.materialise(sum));
        out.jump(again, &arguments);
    });

    let exhausted = check_heap(out, closure, vm, captured);
    out.take_step(&mut vm, exhausted);
    vm.top = vm.top.plus(missing);
    unpacked(vm, closure, captured, arity)
}

fn make_partial(out: &mut Emitter, closure: Bits, mut vm: VmRegisters, header: Header, missing: usize) {
    let captured = header.fields();
    if captured > MAX_INLINE_PARTIAL {
        out.jump_to_routine(TableWord::MakePartial, closure, vm);
        return;
    }
    if missing > 2 {
        let has_one = out.compare(IntCC::Equal, vm.top.plus(1), vm.base);
        let has_more = out.fork(has_one);
        out.in_block(has_more, |out| out.jump_to_routine(TableWord::MakePartial, closure, vm));
    }
    check_heap(out, closure, vm, captured);
    let larger = header.given(1);
    let place = vm.allocate(captured + 1);
    out.store_constant(place, larger.0);
    for index in 0..=captured {
        let field = out.load(if index < captured { Offset::field_of(closure, index) } else { vm.top });
        out.store(place.plus(1 + index), field);
    }
    vm.top = vm.base;
    let node = out.materialise(place.shifted(1));
    out.jump_to_entry(larger.entry(), node, vm);
}

pub fn enter_thunk(out: &mut Emitter, thunk: Bits, mut vm: VmRegisters, arity: usize) -> Frame {
    let exhausted = check_heap(out, thunk, vm, arity);
    out.take_step(&mut vm, exhausted);
    let first_field = out.load(Offset::field_of(thunk, 0));
    let [push, start] = [out.block(), out.block()];

    // Its value may be that of the thunk already being evaluated: one frame then serves both.
    let has_no_arguments = out.compare(IntCC::Equal, vm.top, vm.base);
    out.branch_unless(has_no_arguments, push);
    let waiting = out.load(vm.base);
    let is_caller = out.is_small(waiting);
    out.branch_if(is_caller, push);
    out.overwrite(thunk, Header::INDIRECTION, waiting);
    out.jump(start, &[vm.base.bits]);

    out.switch_to(push);
    out.push_frame(&mut vm, thunk);
    let nothing = out.constant(0);
    out.overwrite(thunk, Header::BLACKHOLE, nothing);
    let base = out.materialise(vm.base);
    out.jump(start, &[base]);

    out.switch_to(start);
    vm.base = out.parameter(start).into();
    vm.top = vm.base;
    let mut frame = unpacked(vm, thunk, arity, arity);
    if arity > 0 {
        frame.set(Register::number(arity as u32 - 1), Operand::computed(first_field, Fact::Nothing));
    }
    frame
}

/// Takes a call's result into the register after those that were in use.
pub fn enter_return(out: &mut Emitter, result: Bits, mut vm: VmRegisters, registers: usize) -> Frame {
    check_heap(out, result, vm, 0);
    out.pop_frame(&mut vm);
    vm.top = vm.top.plus(registers);
    let mut frame = Frame::new(vm);
    frame.set(Register::number(registers as u32), Operand::computed(result, Fact::Nothing));
    frame
}
