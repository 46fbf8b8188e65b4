//! The primitives, on small numbers and evaluated nodes. In every other case the fragment takes a side exit, and the
//! gear does the primitive as it would for the bytecode, so big numbers and errors have one implementation.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{Block, InstBuilder};

use super::calls::side_exit;
use super::emitter::{Bits, Emitter, Offset};
use super::frame::{Fact, Frame, Location, Operand};
use crate::combinator::primitive::{Operation, Primitive, Relation};
use crate::runtime::fused::code::{Fallback, FallbackOperand, Reciprocal, small_value};
use crate::runtime::fused::plan::Class;
use crate::runtime::fused::registers::RegisterSet;
use crate::runtime::heap::header::{Header, Kind};
use crate::runtime::heap::value::{CHARACTER, Value};
use crate::runtime::primitives::selector;

pub struct Lowering<'a, 'f> {
    pub out: &'a mut Emitter<'f>,
    pub frame: &'a mut Frame,
    pub fallback: &'a Fallback,
    pub live: RegisterSet,
    /// What to tell the gear.
    pub exit_word: u64,
    /// The block that does so, once it has been needed.
    pub slow_path: Option<Block>,
}

/// A small number, still doubled.
#[derive(Clone, Copy)]
pub struct Tagged {
    pub bits: Bits,
    pub is_natural: bool,
    pub constant: Option<i64>,
}

fn number(bits: Bits, is_natural: bool) -> Operand {
    Operand::computed(bits, if is_natural { Fact::Natural } else { Fact::Small })
}

pub fn condition_code(relation: Relation) -> IntCC {
    match relation {
        Relation::LESS => IntCC::SignedLessThan,
        Relation::AT_MOST => IntCC::SignedLessThanOrEqual,
        Relation::GREATER => IntCC::SignedGreaterThan,
        Relation::AT_LEAST => IntCC::SignedGreaterThanOrEqual,
        Relation::EQUAL => IntCC::Equal,
        _ => IntCC::NotEqual,
    }
}

impl Lowering<'_, '_> {
    /// The primitive's result, or nothing if it is always left to the gear, and the fragment has ended.
    pub fn compute(mut self) -> Option<Operand> {
        let primitive = self.fallback.primitive;
        if self.takes_more_than_integers() {
            return Some(self.on_any_words());
        }
        // The planner has written out any operand that the primitive supplies.
        if let Some((operation, _)) = primitive.operation() {
            let x = self.small(0);
            let y = self.small(1);
            return Some(self.operate(operation, x, y));
        }
        if let Some((kind, index)) = selector(primitive) {
            let node = self.node_of_kind(kind);
            return Some(self.field(node, index));
        }
        let truth = |condition| Operand::choice(condition, Value::TRUE, Value::FALSE);
        let digit = |condition| Operand::choice(condition, Value::ONE, Value::ZERO);
        Some(match primitive {
            Primitive::Count => {
                let count = self.small(0);
                self.require_natural(0, count);
                number(count.bits, true)
            }
            // A small number is its own key in a memo table.
            Primitive::MemoCall => number(self.small(2).bits, false),
            Primitive::Field if let FallbackOperand::Small(index) = self.fallback.operands[1] => {
                self.field_of_record(index as usize / 2)
            }
            Primitive::Code => {
                let character = self.operand(0).fetch(self.out);
                let tag = self.out.ins().band_imm_u(character, 0xFF);
                let is_character = self.out.equals(tag, CHARACTER.into());
                self.exit_unless(is_character);
                number(self.out.ins().ushr_imm_u(character, 7), true)
            }
            Primitive::Decode => {
                let code = self.small(0).bits;
                let is_in_range = self.out.ins().icmp_imm_u(IntCC::UnsignedLessThanOrEqual, code, 2 * char::MAX as i64);
                self.exit_unless(is_in_range);
                let shifted = self.out.ins().ishl_imm_u(code, 7);
                Operand::computed(self.out.ins().bor_imm_u(shifted, i64::from(CHARACTER)), Fact::Nothing)
            }
            Primitive::IsLeft => digit(self.sum().1),
            Primitive::Inside => {
                let (sum, _) = self.sum();
                self.field(sum, 0)
            }
            Primitive::If => digit(self.truth(0)),
            Primitive::Not | Primitive::Tilde => {
                let holds = self.truth(0);
                truth(self.out.equals(holds, 0))
            }
            Primitive::And | Primitive::Or => {
                let [x, y] = [0, 1].map(|index| self.truth(index));
                truth(if primitive == Primitive::And { self.out.ins().band(x, y) } else { self.out.ins().bor(x, y) })
            }
            Primitive::IsNil => truth(self.is_nil()),
            _ => {
                let slow_path = self.slow_path();
                self.out.jump(slow_path, &[]);
                return None;
            }
        })
    }

    pub fn slow_path(&mut self) -> Block {
        let count = self.fallback.top as usize;
        *self.slow_path.get_or_insert_with(|| side_exit(self.out, self.frame, count, self.live, self.exit_word))
    }

    pub fn exit_unless(&mut self, condition: Bits) {
        let slow_path = self.slow_path();
        self.out.branch_unless(condition, slow_path);
    }

    fn exit_if(&mut self, condition: Bits) {
        let slow_path = self.slow_path();
        self.out.branch_if(condition, slow_path);
    }

    pub fn operand(&mut self, index: usize) -> Operand {
        match self.fallback.operands[index] {
            FallbackOperand::Register(register) => self.frame.load(self.out, register),
            FallbackOperand::Small(small) => Operand::constant(small_value(small)),
        }
    }

    pub fn learn(&mut self, index: usize, fact: Fact) {
        if let FallbackOperand::Register(register) = self.fallback.operands[index] {
            self.frame.learn(register, fact);
        }
    }

    // Numbers

    fn small(&mut self, index: usize) -> Tagged {
        let operand = self.operand(index);
        let bits = operand.fetch(self.out);
        if !operand.fact.is_small() {
            let is_small = self.out.is_small(bits);
            self.exit_unless(is_small);
            self.learn(index, Fact::Small);
        }
        Tagged {
            bits,
            is_natural: operand.fact == Fact::Natural,
            constant: operand.as_constant().map(|value| value.bits() as i64),
        }
    }

    fn require_natural(&mut self, index: usize, operand: Tagged) {
        if !operand.is_natural {
            let is_negative = self.out.ins().icmp_imm_s(IntCC::SignedLessThan, operand.bits, 0);
            self.exit_if(is_negative);
            self.learn(index, Fact::Natural);
        }
    }

    fn require_positive(&mut self, operand: Tagged) {
        if operand.constant.is_none_or(|constant| constant <= 0) {
            let is_positive = self.out.ins().icmp_imm_s(IntCC::SignedGreaterThan, operand.bits, 0);
            self.exit_unless(is_positive);
        }
    }

    fn checked(&mut self, (result, has_overflowed): (Bits, Bits)) -> Bits {
        self.exit_if(has_overflowed);
        result
    }

    fn halved(&mut self, operand: Tagged) -> Bits {
        match operand.constant {
            Some(constant) => self.out.constant((constant >> 1) as u64),
            None => self.out.ins().sshr_imm_u(operand.bits, 1),
        }
    }

    /// As `on_small_numbers` does.
    pub fn operate(&mut self, operation: Operation, x: Tagged, y: Tagged) -> Operand {
        let are_natural = x.is_natural && y.is_natural;
        match operation {
            Operation::Add => {
                let sum = self.out.ins().sadd_overflow(x.bits, y.bits);
                number(self.checked(sum), are_natural)
            }
            Operation::Subtract => number(self.difference(x, y), false),
            Operation::Monus => {
                let difference = if y.is_natural { self.out.ins().isub(x.bits, y.bits) } else { self.difference(x, y) };
                let is_greater = self.out.ins().icmp(IntCC::SignedGreaterThan, x.bits, y.bits);
                let zero = self.out.constant(0);
                number(self.out.ins().select(is_greater, difference, zero), true)
            }
            Operation::Multiply => {
                let [whole, other] = if x.constant.is_some() { [y, x] } else { [x, y] };
                let half = self.halved(other);
                let product = self.out.ins().smul_overflow(whole.bits, half);
                number(self.checked(product), are_natural)
            }
            Operation::Divide => self.floor_quotient(x, y),
            Operation::Modulo => self.divide_naturals(Operation::Remainder, x, y),
            Operation::Quotient | Operation::Remainder => self.divide_naturals(operation, x, y),
            Operation::Power => self.power(x, y),
            Operation::Min => number(self.out.ins().smin(x.bits, y.bits), are_natural),
            Operation::Max => number(self.out.ins().smax(x.bits, y.bits), x.is_natural || y.is_natural),
            Operation::Compare(relation) => {
                Operand::choice(self.out.ins().icmp(condition_code(relation), x.bits, y.bits), Value::ONE, Value::ZERO)
            }
            Operation::Decide(relation) => Operand::choice(
                self.out.ins().icmp(condition_code(relation), x.bits, y.bits),
                Value::TRUE,
                Value::FALSE,
            ),
        }
    }

    fn difference(&mut self, x: Tagged, y: Tagged) -> Bits {
        let difference = self.out.ins().ssub_overflow(x.bits, y.bits);
        self.checked(difference)
    }

    fn floor_quotient(&mut self, x: Tagged, y: Tagged) -> Operand {
        // ⌊x / y⌋ = ~(~x / y) for a negative x.
        self.require_positive(y);
        let sign = self.out.ins().sshr_imm_u(x.bits, 63);
        let natural = self.out.ins().bxor(x.bits, sign);
        let quotient = self.quotient(natural, y);
        let floor = self.out.ins().bxor(quotient, sign);
        number(self.out.ins().ishl_imm_u(floor, 1), x.is_natural)
    }

    fn divide_naturals(&mut self, operation: Operation, x: Tagged, y: Tagged) -> Operand {
        self.require_natural(0, x);
        self.require_positive(y);
        let result = match (operation, y.constant) {
            (Operation::Remainder, Some(divisor)) if divisor > 0 && divisor.count_ones() == 1 => {
                self.out.ins().band_imm_s(x.bits, divisor - 1)
            }
            (Operation::Remainder, Some(divisor)) if u32::try_from(divisor).is_ok() => {
                let quotient = self.quotient(x.bits, y);
                let multiple = self.out.ins().imul(quotient, y.bits);
                self.out.ins().isub(x.bits, multiple)
            }
            (Operation::Remainder, _) => self.divide(Operation::Remainder, x.bits, y.bits),
            _ => {
                let quotient = self.quotient(x.bits, y);
                self.out.ins().ishl_imm_u(quotient, 1)
            }
        };
        number(result, true)
    }

    /// Not doubled. The dividend is natural and the divisor positive.
    fn quotient(&mut self, dividend: Bits, divisor: Tagged) -> Bits {
        match divisor.constant.and_then(|constant| u32::try_from(constant).ok()) {
            Some(constant) if constant.is_power_of_two() => {
                self.out.ins().ushr_imm_u(dividend, i64::from(constant.ilog2()))
            }
            Some(constant @ 2..) => {
                let Reciprocal { factor, shift, .. } = Reciprocal::of(constant);
                let factor = self.out.constant(factor);
                let high = self.out.ins().umulhi(dividend, factor);
                self.out.ins().ushr_imm_u(high, i64::from(shift))
            }
            _ => self.divide(Operation::Quotient, dividend, divisor.bits),
        }
    }

    /// Many processors divide half-words much faster than words.
    fn divide(&mut self, operation: Operation, x: Bits, y: Bits) -> Bits {
        let instruction = |out: &mut Emitter, x, y| match operation {
            Operation::Remainder => out.ins().urem(x, y),
            _ => out.ins().udiv(x, y),
        };
        let [wide, done] = [self.out.block(), self.out.block()];
        let both = self.out.ins().bor(x, y);
        let upper_halves = self.out.ins().ushr_imm_u(both, 32);
        self.out.branch_if(upper_halves, wide);
        let [narrow_x, narrow_y] = [x, y].map(|bits| self.out.ins().ireduce(I32, bits));
        let narrow = instruction(self.out, narrow_x, narrow_y);
        let result = self.out.ins().uextend(I64, narrow);
        self.out.jump(done, &[result]);
        self.out.switch_to(wide);
        let result = instruction(self.out, x, y);
        self.out.jump(done, &[result]);
        self.out.switch_to(done);
        self.out.parameter(done)
    }

    fn power(&mut self, base: Tagged, exponent: Tagged) -> Operand {
        // Any larger exponent overflows, unless the base is 0 or 1.
        let is_in_range = self.out.ins().icmp_imm_u(IntCC::UnsignedLessThan, exponent.bits, 2 * 62);
        self.exit_unless(is_in_range);
        let one = self.out.constant(Value::ONE.bits());
        let times = self.halved(exponent);
        if base.constant == Some(Value::count(2).bits() as i64) {
            return number(self.out.ins().ishl(one, times), true);
        }
        let factor = self.halved(base);
        let again = self.out.block();
        self.out.jump(again, &[one, times]);
        self.out.switch_to(again);
        let [power, left] = [self.out.parameter(again), self.out.parameter(again)];
        let done = self.out.fork(left);
        let product = self.out.ins().smul_overflow(power, factor);
        let next = self.checked(product);
        let fewer = self.out.ins().iadd_imm_s(left, -1);
        self.out.jump(again, &[next, fewer]);
        self.out.switch_to(done);
        number(power, base.is_natural)
    }

    // Data

    fn field(&mut self, node: Bits, index: usize) -> Operand {
        Operand::computed(self.out.load(Offset::field_of(node, index)), Fact::Nothing)
    }

    fn field_of_record(&mut self, index: usize) -> Operand {
        let record = self.operand(0).fetch(self.out);
        let slow_path = self.slow_path();
        self.out.branch_unless_is(record, Class::Record, slow_path);
        // Every node has one field.
        if index > 0 {
            let own = self.out.half_header(record);
            let least = Header::new(Kind(0), index + 1).0;
            let has_it = self.out.ins().icmp_imm_u(IntCC::UnsignedGreaterThanOrEqual, own, least as i64);
            self.exit_unless(has_it);
        }
        self.field(record, index)
    }

    fn node(&mut self) -> (Bits, Option<Kind>) {
        let operand = self.operand(0);
        let node = operand.fetch(self.out);
        if operand.fact.kind().is_none() {
            let is_node = self.out.is_node(node);
            self.exit_unless(is_node);
        }
        (node, operand.fact.kind())
    }

    fn node_of_kind(&mut self, kind: Kind) -> Bits {
        let (node, known) = self.node();
        if known != Some(kind) {
            let is_right = self.out.is_kind(node, kind);
            self.exit_unless(is_right);
            self.learn(0, Fact::Evaluated(kind));
        }
        node
    }

    /// The node, and whether it is a left one.
    fn sum(&mut self) -> (Bits, Bits) {
        let (node, known) = self.node();
        let kind = self.out.kind(node);
        if !matches!(known, Some(Kind::LEFT | Kind::RIGHT)) {
            // The two kinds differ in their lowest bit.
            let either = self.out.ins().bor_imm_u(kind, 1);
            let is_sum = self.out.equals(either, Kind::RIGHT.0.into());
            self.exit_unless(is_sum);
        }
        (node, self.out.equals(kind, Kind::LEFT.0.into()))
    }

    fn truth(&mut self, index: usize) -> Bits {
        let operand = self.operand(index);
        if let Location::Choice(condition, Value::TRUE, Value::FALSE) = operand.location {
            return condition;
        }
        let value = operand.fetch(self.out);
        let [is_true, is_false] = [Value::TRUE, Value::FALSE].map(|truth| self.out.equals(value, truth.bits()));
        let is_either = self.out.ins().bor(is_true, is_false);
        self.exit_unless(is_either);
        is_true
    }

    fn is_nil(&mut self) -> Bits {
        let list = self.operand(0).fetch(self.out);
        let is_nil = self.out.equals(list, Value::primitive(Primitive::Nil).bits());
        let done = self.out.block();
        self.out.branch_if(is_nil, done);
        let is_node = self.out.is_node(list);
        self.exit_unless(is_node);
        let is_cons = self.out.is_kind(list, Kind::CONS);
        self.exit_unless(is_cons);
        self.out.jump(done, &[]);
        self.out.switch_to(done);
        is_nil
    }
}
