//! The pieces of native code that belong to no rule. They are made once, and every gear shares them.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{Function, InstBuilder};

use super::emitter::{Baton, Bits, Emitter, Sum, signature_of};
use super::table::{HEADROOM, Leaving, STATE, TableWord};
use crate::runtime::heap::address::WORD;
use crate::runtime::heap::header::{EntryId, Header, Kind};

/// Is called from Rust with the table and a piece, and runs that piece on the state in the table.
pub fn trampoline(function: &mut Function) {
    let signature = signature_of(function.signature.call_conv, 2);
    let (mut out, parameters) = Emitter::new(function, signature);
    let table = parameters[0];
    let callers = out.ins().get_pinned_reg(I64);
    out.ins().set_pinned_reg(table);
    let state = STATE.map(|word| out.load_table(word as usize));
    let piece = out.signature;
    let call = out.ins().call_indirect(piece, parameters[1], &state);
    let reason = out.result_of(call);
    out.ins().set_pinned_reg(callers);
    out.ins().return_(&[reason]);
}

/// Puts the state in the table, and returns to the trampoline.
pub fn leave(function: &mut Function, reason: Leaving) {
    let (mut out, value, baton) = Emitter::piece(function);
    let state = [value, baton.top.bits, baton.base.bits, baton.free.bits, baton.tally.bits];
    for (word, bits) in STATE.into_iter().zip(state) {
        out.store_table(word, bits);
    }
    out.leave(reason);
}

pub fn enter(function: &mut Function) {
    let (mut out, value, baton) = Emitter::piece(function);
    out.enter(value, baton);
}

/// Ends the run, unless its result is one more link of the chain that read-back is passing over.
pub fn finish(function: &mut Function) {
    let (mut out, value, baton) = Emitter::piece(function);
    let finished = out.block();
    let left = out.load_table(TableWord::ChainLeft as usize);
    out.require(left, finished);
    let is_node = out.is_node(value);
    out.require(is_node, finished);
    let is_neutral = out.is_kind(value, Kind::NEUTRAL);
    out.require(is_neutral, finished);
    let head = out.load(Sum::field_of(value, 0));
    let wanted = out.load_table(TableWord::ChainHead as usize);
    let is_link = out.compare(IntCC::Equal, head.into(), wanted.into());
    out.require(is_link, finished);
    let fewer = out.ins().iadd_imm_s(left, -1);
    out.store_table(TableWord::ChainLeft, fewer);
    let argument = out.load(Sum::field_of(value, 1));
    out.enter(argument, baton);

    out.go_to(finished);
    out.go_to_routine(TableWord::LeaveFinished, value, baton);
}

pub fn indirection(function: &mut Function) {
    let (mut out, node, baton) = Emitter::piece(function);
    let value = out.load(Sum::field_of(node, 0));
    out.enter(value, baton);
}

/// Enters a value that is no function of the program's: data, or a variable with or without arguments.
pub fn value_without_code(function: &mut Function) {
    let (mut out, value, baton) = Emitter::piece(function);
    let has_no_arguments = out.compare(IntCC::Equal, baton.top, baton.base);
    let has_arguments = out.fork(has_no_arguments);
    let mut below = baton;
    out.give_back(value, &mut below);
    out.go_to_entry(EntryId::NONE, value, below);

    out.go_to(has_arguments);
    let [neutral, stuck, short] = [out.block(), out.cold_block(), out.cold_block()];
    let tag = out.ins().band_imm_u(value, 0b111);
    let is_variable = out.equals(tag, 0b111);
    out.refuse(is_variable, neutral);
    let is_node = out.is_node(value);
    out.require(is_node, stuck);
    let is_neutral = out.is_kind(value, Kind::NEUTRAL);
    out.require(is_neutral, stuck);
    out.jump(neutral, &[]);

    out.go_to(neutral);
    let is_full = out.compare(IntCC::UnsignedGreaterThan, baton.free, baton.top);
    out.refuse(is_full, short);
    let mut after = Baton { top: baton.top.plus(1), ..baton };
    let header = after.allocate(2);
    let argument = out.load(baton.top);
    out.store_constant(header, Header::NEUTRAL.0);
    out.store(header.plus(1), value);
    out.store(header.plus(2), argument);
    let application = out.total(header.shifted(1));
    out.go_to_entry(EntryId::NONE, application, after);

    // The bytecode will find what is wrong.
    out.go_to(stuck);
    out.go_to_entry(EntryId::BLACKHOLE, value, baton);
    out.go_to(short);
    out.go_to_routine(TableWord::LeaveShort, value, baton);
}

/// Makes a larger closure of one that lacks more arguments than there are, and enters that.
pub fn give_all_arguments(function: &mut Function) {
    let (mut out, closure, baton) = Emitter::piece(function);
    let header = out.load(Sum::header_of(closure));
    let fields = out.ins().band_imm_u(header, 0xFFFF_FF00);
    let held_bytes = out.ins().ushr_imm_u(fields, 5);
    let given_bytes = out.ins().isub(baton.base.bits, baton.top.bits);
    let field_bytes = out.ins().iadd(held_bytes, given_bytes);
    let free = out.ins().iadd(baton.free.bits, field_bytes);
    let short = out.cold_block();
    let is_full = out.compare(IntCC::UnsignedGreaterThan, free.into(), baton.top);
    out.refuse(is_full, short);

    let place = baton.free.minus(HEADROOM);
    let growth = out.ins().imul_imm_s(given_bytes, (Header(0).given(1).0 / WORD as u64) as i64);
    let larger = out.ins().iadd(header, growth);
    out.store(place, larger);
    copy(&mut out, Sum::field_of(closure, 0), place.plus(1), held_bytes);
    let after_held = out.ins().iadd(place.bits, held_bytes);
    copy(&mut out, baton.top, Sum { bits: after_held, ..place.plus(1) }, given_bytes);
    let mut after = Baton { top: baton.base, free: free.into(), ..baton };
    after.allocate(0);
    let made = out.total(place.shifted(1));
    out.go_to_entry_in(place, made, after);

    out.go_to(short);
    out.go_to_routine(TableWord::LeaveShort, closure, baton);
}

fn copy(out: &mut Emitter, from: Sum, to: Sum, bytes: Bits) {
    let again = out.block();
    let left = out.parameter(again);
    out.jump(again, &[bytes]);
    out.go_to(again);
    let done = out.fork(left);
    let [from, to] = [from, to].map(|start| Sum { bits: out.ins().iadd(start.bits, left), ..start.minus(1) });
    let word = out.load(from);
    out.store(to, word);
    let fewer = out.total(Sum::from(left).minus(1));
    out.jump(again, &[fewer]);
    out.go_to(done);
}
