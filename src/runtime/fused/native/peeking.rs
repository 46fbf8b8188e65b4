//! Looking whether a value has been evaluated.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{Block, InstBuilder};

use super::emitter::{Bits, Emitter, Offset};
use super::frame::{Fact, Frame, Operand};
use crate::runtime::fused::entries::SELECTIONS;
use crate::runtime::fused::plan::Class;
use crate::runtime::fused::registers::Register;
use crate::runtime::heap::header::Kind;

/// The empty blocks where [`peek`] does not go on.
#[derive(Default)]
pub struct Otherwise {
    pub unevaluated: Option<Block>,
    pub of_other_class: Option<Block>,
}

/// Gives a value in weak head normal form. With a class of nodes, it goes on only if the value is of that.
pub fn peek(out: &mut Emitter, frame: &mut Frame, from: Register, class: Option<Class>) -> (Operand, Otherwise) {
    let operand = frame.detach(out, from);
    if operand.is_data() || operand.as_constant().is_some() || operand.fact.kind().is_some_and(Kind::is_value) {
        return (operand, Otherwise::default());
    }
    let first = operand.fetch(out);
    let (value, otherwise) = follow(out, first, class);
    (Operand::computed(value, Fact::Nothing), otherwise)
}

/// Follows indirections. The value that it gives is also there in the other blocks.
fn follow(out: &mut Emitter, first: Bits, class: Option<Class>) -> (Bits, Otherwise) {
    let [again, evaluated] = [out.block(), out.block()];
    out.jump(again, &[first]);
    out.switch_to(again);
    let value = out.parameter(again);
    let is_node = out.is_node(value);
    out.branch_unless(is_node, evaluated);
    let mut done = evaluated;
    if let Some(Class::Constructor { tag, fields }) = class {
        let half = out.half_header(value);
        let is_expected = out.equals(half, Class::half_word(tag, fields).into());
        let other = out.fork(is_expected);
        done = out.current();
        out.switch_to(other);
    }
    let kind = out.kind(value);
    let is_value = out.ins().icmp_imm_u(IntCC::UnsignedGreaterThanOrEqual, kind, i64::from(Kind::PARTIAL.0));
    out.branch_if(is_value, evaluated);
    let is_indirection = out.equals(kind, Kind::INDIRECTION.0.into());
    let unevaluated = Some(out.fork(is_indirection));
    let target = out.load(Offset::field_of(value, 0));
    out.jump(again, &[target]);
    out.switch_to(done);
    (value, Otherwise { unevaluated, of_other_class: class.and(Some(evaluated)) })
}

/// After [`peek`], also goes on with what the thunk selects, if that can be seen at once. Gives the value, and the
/// empty block for where there is none.
pub fn or_selected(out: &mut Emitter, peeked: Operand, unevaluated: Block) -> (Operand, Block) {
    let [done, fails] = [out.block(), out.block()];
    let value = peeked.fetch(out);
    out.jump(done, &[value]);

    out.switch_to(unevaluated);
    let evaluated = |out: &mut Emitter, first| {
        let (value, otherwise) = follow(out, first, None);
        out.in_block(otherwise.unevaluated.expect("anything may be a thunk"), |out| out.jump(fails, &[]));
        value
    };
    let entry = out.entry_in(Offset::header_of(value));
    let index = out.ins().iadd_imm_s(entry, -i64::from(SELECTIONS.start));
    let is_selection = out.ins().icmp_imm_u(IntCC::UnsignedLessThan, index, SELECTIONS.len() as i64);
    out.branch_unless(is_selection, fails);
    let subject = out.load(Offset::field_of(value, 0));
    let whole = evaluated(out, subject);
    out.branch_unless_is(whole, Class::Record, fails);
    let half = out.half_header(whole);
    let half = out.ins().uextend(I64, half);
    let fields = out.ins().ushr_imm_u(half, 8);
    let has_field = out.ins().icmp(IntCC::UnsignedLessThan, index, fields);
    out.branch_unless(has_field, fails);
    let offset = out.ins().ishl_imm_u(index, 3);
    let shifted = out.ins().iadd(whole, offset);
    let field = out.load(Offset::field_of(shifted, 0));
    let selected = evaluated(out, field);
    out.jump(done, &[selected]);

    out.switch_to(done);
    (Operand::computed(out.parameter(done), Fact::Nothing), fails)
}
