//! How a piece ends: with a call, a return, or a pause for the gear.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, InstBuilder};

use super::emitter::{Baton, Emitter, Sum};
use super::frame::{Fact, Held, NativeFrame};
use super::table::TableWord;
use crate::runtime::fused::code::Return;
use crate::runtime::fused::entries::UNFUSED;
use crate::runtime::fused::registers::{Register, RegisterSet};
use crate::runtime::heap::header::{EntryId, Kind};
use crate::runtime::heap::memory::Memory;

/// A block that stores the live ones of the first `count` registers, and leaves with this word for the gear.
pub fn pause(out: &mut Emitter, frame: &NativeFrame, count: usize, live: RegisterSet, word: u64) -> Block {
    let block = out.cold_block();
    out.inside(block, |out| {
        frame.clone().save_live(out, count, live);
        let word = out.constant(word);
        out.go_to_routine(TableWord::LeavePaused, word, frame.baton);
    });
    block
}

/// `live` are the registers that matter after the call.
pub fn call(
    out: &mut Emitter,
    memory: &Memory,
    mut frame: NativeFrame,
    (back, live): (Return, RegisterSet),
    function: Register,
    arguments: &[Register],
) {
    let function = frame.detach(out, function);
    let arguments: Vec<Held> = arguments.iter().map(|&argument| frame.detach(out, argument)).collect();
    frame.save_live(out, back.registers(), live);
    let mut baton = frame.baton;
    baton.top = baton.top.minus(back.registers());
    let continuation = out.constant(back.0.bits());
    out.push_frame(&mut baton, continuation);
    baton.top = baton.top.minus(arguments.len());
    for (index, argument) in arguments.into_iter().enumerate() {
        let bits = argument.fetch(out);
        out.store(baton.top.plus(index), bits);
    }
    enter(out, memory, function, baton);
}

pub fn tail_call(
    out: &mut Emitter,
    memory: &Memory,
    mut frame: NativeFrame,
    function: Register,
    arguments: &[Register],
) {
    let function = frame.detach(out, function);
    // The last argument goes where the first register is. One that is in its place already stays.
    let mut moves = Vec::new();
    for (&argument, number) in arguments.iter().rev().zip(0..) {
        let place = Register::number(number);
        if argument != place || !frame.get(argument).is_saved {
            moves.push((frame.address(place), frame.detach(out, argument)));
        }
    }
    for (address, argument) in moves {
        let bits = argument.fetch(out);
        out.store(address, bits);
    }
    let baton = Baton { top: frame.baton.top.minus(arguments.len()), ..frame.baton };
    enter(out, memory, function, baton);
}

/// A strict rule mostly returns a number or data to a caller, so that case has code of its own.
pub fn return_strictly(out: &mut Emitter, memory: &Memory, frame: NativeFrame, result: Register) {
    let held = frame.get(result);
    let mut baton = frame.baton;
    let is_function = held.as_constant().is_some_and(|value| value.is_node());
    if is_function || held.fact.kind() == Some(Kind::THUNK) {
        enter(out, memory, held, baton);
        return;
    }
    let value = held.fetch(out);
    let otherwise = out.block();
    if held.fact == Fact::Nothing {
        let is_node = out.is_node(value);
        out.refuse(is_node, otherwise);
    }
    let has_no_arguments = out.compare(IntCC::Equal, baton.top, baton.base);
    out.require(has_no_arguments, otherwise);
    out.inside(otherwise, |out| enter(out, memory, Held::computed(value, held.fact), baton));
    baton.top = baton.base;
    out.give_back(value, &mut baton);
    enter(out, memory, Held::computed(value, held.fact), baton);
}

/// Gives a value in weak head normal form. If it has to be evaluated, the piece ends with a call on that path.
pub fn force(
    out: &mut Emitter,
    memory: &Memory,
    frame: &mut NativeFrame,
    back: (Return, RegisterSet),
    from: Register,
) -> Held {
    let held = frame.detach(out, from);
    if held.fact.is_small() || held.as_constant().is_some() || held.fact.kind().is_some_and(Kind::is_value) {
        return held;
    }
    let [again, done] = [out.block(), out.block()];
    let first = held.fetch(out);
    out.jump(again, &[first]);
    out.go_to(again);
    let value = out.parameter(again);
    let is_node = out.is_node(value);
    out.require(is_node, done);
    let kind = out.kind(value);
    let is_value = out.ins().icmp_imm_u(IntCC::UnsignedGreaterThanOrEqual, kind, i64::from(Kind::PARTIAL.0));
    out.refuse(is_value, done);
    let is_indirection = out.equals(kind, Kind::INDIRECTION.0.into());
    let unevaluated = out.fork(is_indirection);
    let target = out.load(Sum::field_of(value, 0));
    out.jump(again, &[target]);

    out.go_to(unevaluated);
    call(out, memory, frame.clone(), back, from, &[]);
    out.go_to(done);
    Held::computed(value, Fact::Nothing)
}

/// Goes straight to a function's entry if that is known.
fn enter(out: &mut Emitter, memory: &Memory, function: Held, baton: Baton) {
    let entry = match (function.fact, function.as_constant()) {
        // A thunk that this piece has made is unevaluated still, as the piece has called nothing.
        (Fact::Fresh(header), _) => Some(header.entry()),
        (Fact::Small | Fact::Natural, _) => Some(EntryId::NONE),
        // A node in the code is a function's permanent one.
        (_, Some(bare)) if bare.is_node() && memory.header(bare).entry() != UNFUSED => {
            Some(memory.header(bare).entry())
        }
        _ => None,
    };
    let bits = function.fetch(out);
    match entry {
        Some(entry) => out.go_to_entry(entry, bits, baton),
        None => out.enter(bits, baton),
    }
}
