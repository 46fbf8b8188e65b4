//! How a piece starts: what the bytecode's `enter` does for any node, done for the nodes of one entry.

use cranelift_codegen::ir::Block;
use cranelift_codegen::ir::condcodes::IntCC;

use super::emitter::{Baton, Bits, Emitter, Sum};
use super::frame::{Fact, Held, NativeFrame, Whereabouts};
use super::table::{FEW_FIELDS, TableWord};
use crate::runtime::fused::registers::Register;
use crate::runtime::heap::header::Header;

/// A closure that holds more has its arguments added by the shared routine.
const WIDEST_INLINE_PARTIAL: usize = 6;

/// Checks that there is room to unpack so many fields. Gives the block that leaves for lack of room or fuel.
fn check_room(out: &mut Emitter, value: Bits, baton: Baton, fields: usize) -> Block {
    let short = out.cold_block();
    out.inside(short, |out| out.go_to_routine(TableWord::LeaveShort, value, baton));
    let is_full =
        out.compare(IntCC::UnsignedGreaterThan, baton.free.plus(fields.saturating_sub(FEW_FIELDS)), baton.top);
    out.refuse(is_full, short);
    short
}

/// A frame whose first parameters are the fields of a node.
fn unpacked(baton: Baton, node: Bits, fields: usize, arity: usize) -> NativeFrame {
    let mut frame = NativeFrame::new(baton);
    for index in 0..fields {
        let field = Held::new(Whereabouts::Memory(Sum::field_of(node, index)), Fact::Nothing);
        frame.set(Register::number((arity - 1 - index) as u32), field);
    }
    frame
}

pub fn enter_closure(out: &mut Emitter, closure: Bits, mut baton: Baton, header: Header, arity: usize) -> NativeFrame {
    let held = header.fields();
    let missing = arity - held;
    let again = out.block();
    out.jump(again, &[baton.top.bits, baton.base.bits]);
    baton.top = out.parameter(again).into();
    baton.base = out.parameter(again).into();
    out.go_to(again);

    let has_all = if missing == 1 {
        out.compare(IntCC::NotEqual, baton.top, baton.base)
    } else {
        out.compare(IntCC::UnsignedLessThanOrEqual, baton.top.plus(missing), baton.base)
    };
    let lacks_some = out.fork(has_all);
    out.inside(lacks_some, |out| {
        if missing > 1 {
            let has_none = out.compare(IntCC::Equal, baton.top, baton.base);
            let has_some = out.fork(has_none);
            out.inside(has_some, |out| give_some_arguments(out, closure, baton, header, missing));
        }
        let mut below = baton;
        out.give_back(closure, &mut below);
        let arguments = [below.top, below.base].map(|sum| out.total(sum));
        out.jump(again, &arguments);
    });

    let short = check_room(out, closure, baton, held);
    out.take_step(&mut baton, short);
    baton.top = baton.top.plus(missing);
    unpacked(baton, closure, held, arity)
}

fn give_some_arguments(out: &mut Emitter, closure: Bits, mut baton: Baton, header: Header, missing: usize) {
    let held = header.fields();
    if held > WIDEST_INLINE_PARTIAL {
        out.go_to_routine(TableWord::GiveAllArguments, closure, baton);
        return;
    }
    if missing > 2 {
        let has_one = out.compare(IntCC::Equal, baton.top.plus(1), baton.base);
        let has_more = out.fork(has_one);
        out.inside(has_more, |out| out.go_to_routine(TableWord::GiveAllArguments, closure, baton));
    }
    check_room(out, closure, baton, held);
    let larger = header.given(1);
    let place = baton.allocate(held + 1);
    out.store_constant(place, larger.0);
    for index in 0..=held {
        let field = out.load(if index < held { Sum::field_of(closure, index) } else { baton.top });
        out.store(place.plus(1 + index), field);
    }
    baton.top = baton.base;
    let made = out.total(place.shifted(1));
    out.go_to_entry(larger.entry(), made, baton);
}

pub fn enter_thunk(out: &mut Emitter, thunk: Bits, mut baton: Baton, arity: usize) -> NativeFrame {
    let short = check_room(out, thunk, baton, arity);
    out.take_step(&mut baton, short);
    let first_field = out.load(Sum::field_of(thunk, 0));
    let [push, start] = [out.block(), out.block()];

    // Its value may be that of the thunk already being evaluated: one frame then serves both.
    let has_no_arguments = out.compare(IntCC::Equal, baton.top, baton.base);
    out.require(has_no_arguments, push);
    let waiting = out.load(baton.base);
    let is_caller = out.is_small(waiting);
    out.refuse(is_caller, push);
    out.overwrite(thunk, Header::INDIRECTION, waiting);
    out.jump(start, &[baton.base.bits]);

    out.go_to(push);
    out.push_frame(&mut baton, thunk);
    let nothing = out.constant(0);
    out.overwrite(thunk, Header::BLACKHOLE, nothing);
    let base = out.total(baton.base);
    out.jump(start, &[base]);

    out.go_to(start);
    baton.base = out.parameter(start).into();
    baton.top = baton.base;
    let mut frame = unpacked(baton, thunk, arity, arity);
    if arity > 0 {
        frame.set(Register::number(arity as u32 - 1), Held::computed(first_field, Fact::Nothing));
    }
    frame
}

/// Takes a call's result into the register after those that were in use.
pub fn enter_return(out: &mut Emitter, result: Bits, mut baton: Baton, registers: usize) -> NativeFrame {
    check_room(out, result, baton, 0);
    out.pop_frame(&mut baton);
    baton.top = baton.top.plus(registers);
    let mut frame = NativeFrame::new(baton);
    frame.set(Register::number(registers as u32), Held::computed(result, Fact::Nothing));
    frame
}
