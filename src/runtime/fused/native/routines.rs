//! The fragments of native code that belong to no rule. They are made once, and every gear shares them.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{Function, InstBuilder};

use super::emitter::{Bits, Emitter, Offset, VmRegisters, signature_of};
use super::table::{ExitReason, HEADROOM, STATE, TableWord};
use crate::runtime::heap::address::WORD;
use crate::runtime::heap::header::{EntryId, Header, Kind};
use crate::runtime::heap::value::{BOUND, FREE};

/// Is called from Rust with the table and a fragment, and runs that fragment on the state in the table.
pub fn trampoline(function: &mut Function) {
    let signature = signature_of(function.signature.call_conv, 2);
    let (mut out, parameters) = Emitter::new(function, signature);
    let table = parameters[0];
    let callers = out.ins().get_pinned_reg(I64);
    out.ins().set_pinned_reg(table);
    let state = STATE.map(|word| out.load_table(word as usize));
    let fragment = out.signature;
    let call = out.ins().call_indirect(fragment, parameters[1], &state);
    let reason = out.result_of(call);
    out.ins().set_pinned_reg(callers);
    out.ins().return_(&[reason]);
}

/// Puts the state in the table, and returns to the trampoline.
pub fn exit(function: &mut Function, reason: ExitReason) {
    let (mut out, value, vm) = Emitter::fragment(function);
    let state = [value, vm.top.bits, vm.base.bits, vm.free.bits, vm.counters.bits];
    for (word, bits) in STATE.into_iter().zip(state) {
        out.store_table(word, bits);
    }
    out.exit(reason);
}

pub fn enter(function: &mut Function) {
    let (mut out, value, vm) = Emitter::fragment(function);
    out.enter(value, vm);
}

/// Ends the run, unless its result is one more link of the chain that read-back is passing over.
pub fn finish(function: &mut Function) {
    let (mut out, value, vm) = Emitter::fragment(function);
    let finished = out.block();
    let left = out.load_table(TableWord::ChainLeft as usize);
    out.branch_unless(left, finished);
    let is_node = out.is_node(value);
    out.branch_unless(is_node, finished);
    let is_neutral = out.is_kind(value, Kind::NEUTRAL);
    out.branch_unless(is_neutral, finished);
    let head = out.load(Offset::field_of(value, 0));
    let wanted = out.load_table(TableWord::ChainHead as usize);
    let is_link = out.compare(IntCC::Equal, head.into(), wanted.into());
    out.branch_unless(is_link, finished);
    let fewer = out.ins().iadd_imm_s(left, -1);
    out.store_table(TableWord::ChainLeft, fewer);
    let argument = out.load(Offset::field_of(value, 1));
    out.enter(argument, vm);

    out.switch_to(finished);
    out.jump_to_routine(TableWord::ExitFinished, value, vm);
}

pub fn indirection(function: &mut Function) {
    let (mut out, node, vm) = Emitter::fragment(function);
    let value = out.load(Offset::field_of(node, 0));
    out.enter(value, vm);
}

/// Enters a value that is no function of the program's: data, or a variable with or without arguments.
pub fn value_without_code(function: &mut Function) {
    let (mut out, value, vm) = Emitter::fragment(function);
    let has_no_arguments = out.compare(IntCC::Equal, vm.top, vm.base);
    let has_arguments = out.fork(has_no_arguments);
    let mut below = vm;
    out.return_value(value, &mut below);
    out.jump_to_entry(EntryId::NONE, value, below);

    out.switch_to(has_arguments);
    let [neutral, stuck, exhausted] = [out.block(), out.cold_block(), out.cold_block()];
    let tag = out.ins().band_imm_u(value, i64::from(!(FREE ^ BOUND)));
    let is_variable = out.equals(tag, FREE.into());
    out.branch_if(is_variable, neutral);
    let is_node = out.is_node(value);
    out.branch_unless(is_node, stuck);
    let is_neutral = out.is_kind(value, Kind::NEUTRAL);
    out.branch_unless(is_neutral, stuck);
    out.jump(neutral, &[]);

    out.switch_to(neutral);
    let is_full = out.compare(IntCC::UnsignedGreaterThan, vm.free, vm.top);
    out.branch_if(is_full, exhausted);
    let mut after = VmRegisters { top: vm.top.plus(1), ..vm };
    let header = after.allocate(2);
    let argument = out.load(vm.top);
    out.store_constant(header, Header::NEUTRAL.0);
    out.store(header.plus(1), value);
    out.store(header.plus(2), argument);
    let application = out.materialise(header.shifted(1));
    out.jump_to_entry(EntryId::NONE, application, after);

    // The bytecode will find what is wrong.
    out.switch_to(stuck);
    out.jump_to_entry(EntryId::BLACKHOLE, value, vm);
    out.switch_to(exhausted);
    out.jump_to_routine(TableWord::ExitExhausted, value, vm);
}

/// Makes a larger closure of one that lacks more arguments than there are, and enters that.
pub fn make_partial(function: &mut Function) {
    let (mut out, closure, vm) = Emitter::fragment(function);
    let header = out.load(Offset::header_of(closure));
    let fields = out.ins().band_imm_u(header, 0xFFFF_FF00);
    let held_bytes = out.ins().ushr_imm_u(fields, 5);
    let given_bytes = out.ins().isub(vm.base.bits, vm.top.bits);
    let field_bytes = out.ins().iadd(held_bytes, given_bytes);
    let free = out.ins().iadd(vm.free.bits, field_bytes);
    let exhausted = out.cold_block();
    let is_full = out.compare(IntCC::UnsignedGreaterThan, free.into(), vm.top);
    out.branch_if(is_full, exhausted);

    let place = vm.free.minus(HEADROOM);
    let growth = out.ins().imul_imm_s(given_bytes, (Header(0).given(1).0 / WORD as u64) as i64);
    let larger = out.ins().iadd(header, growth);
    out.store(place, larger);
    copy(&mut out, Offset::field_of(closure, 0), place.plus(1), held_bytes);
    let after_held = out.ins().iadd(place.bits, held_bytes);
    copy(&mut out, vm.top, Offset { bits: after_held, ..place.plus(1) }, given_bytes);
    let mut after = VmRegisters { top: vm.base, free: free.into(), ..vm };
    after.allocate(0);
    let node = out.materialise(place.shifted(1));
    out.jump_to_entry_in(place, node, after);

    out.switch_to(exhausted);
    out.jump_to_routine(TableWord::ExitExhausted, closure, vm);
}

fn copy(out: &mut Emitter, from: Offset, to: Offset, bytes: Bits) {
    let again = out.block();
    let left = out.parameter(again);
    out.jump(again, &[bytes]);
    out.switch_to(again);
    let done = out.fork(left);
    let [from, to] = [from, to].map(|start| Offset { bits: out.ins().iadd(start.bits, left), ..start.minus(1) });
    let word = out.load(from);
    out.store(to, word);
    let fewer = out.materialise(Offset::from(left).minus(1));
    out.jump(again, &[fewer]);
    out.switch_to(done);
}
