//! Miranda's arithmetic and comparisons, on the words that are no small numbers: floats, characters, and constructors
//! without fields. Each kind gets a path only where the bytecode has met it.

use cranelift_codegen::ir::condcodes::FloatCC;
use cranelift_codegen::ir::types::{F64, I32, I64};
use cranelift_codegen::ir::{self, InstBuilder, MemFlagsData};

use super::emitter::Bits;
use super::frame::{Fact, Location, Operand};
use super::primitives::{Lowering, Tagged, condition_code};
use crate::combinator::primitive::{Operation, Primitive, Relation};
use crate::runtime::fused::code::Fallback;
use crate::runtime::heap::value::{CHARACTER, FLOAT_BIAS, FLOAT_BOUND, FLOAT_ROTATION, NULLARY, Value};

fn float_condition(relation: Relation) -> FloatCC {
    match relation {
        Relation::LESS => FloatCC::LessThan,
        Relation::AT_MOST => FloatCC::LessThanOrEqual,
        Relation::GREATER => FloatCC::GreaterThan,
        Relation::AT_LEAST => FloatCC::GreaterThanOrEqual,
        Relation::EQUAL => FloatCC::Equal,
        _ => FloatCC::NotEqual,
    }
}

impl Lowering<'_, '_> {
    pub fn takes_more_than_integers(&self) -> bool {
        use Primitive::*;
        match self.fallback.primitive {
            NumDivide | Sqrt | CompareRoots => true,
            NumAdd | NumSubtract | NumMultiply => self.takes_floats(),
            primitive => primitive.relation_on_any().is_some() && (self.takes_floats() || self.fallback.seen.symbols),
        }
    }

    fn gives_only_floats(&self) -> bool {
        matches!(self.fallback.primitive, Primitive::NumDivide | Primitive::Sqrt)
    }

    fn takes_floats(&self) -> bool {
        self.gives_only_floats() || self.fallback.seen.floats.contains(&true)
    }

    /// If there are several paths they meet with the result, which for a comparison is 0 or 1.
    pub fn on_any_words(&mut self) -> Operand {
        let Fallback { primitive, seen, .. } = *self.fallback;
        let takes_integers = !self.takes_floats() || (seen.integers == [true; 2] && !self.gives_only_floats());
        if !takes_integers && !seen.symbols {
            return self.on_floats();
        }
        let [x, y] = [0, 1].map(|index| self.operand(index).fetch(self.out));
        // It must not see what one of the paths learns.
        let slow_path = self.slow_path();
        let frame = self.frame.clone();
        let done = self.out.block();
        if takes_integers {
            let both = self.out.ins().bor(x, y);
            let are_small = self.out.is_small(both);
            let otherwise = self.out.fork(are_small);
            let result = self.on_integers(x, y);
            self.out.jump(done, &[result]);
            self.out.switch_to(otherwise);
        }
        if seen.symbols {
            self.on_symbols(x, y, done);
        }
        if self.takes_floats() {
            let result = match self.on_floats() {
                Operand { location: Location::Choice(holds, ..), .. } => self.out.ins().uextend(I64, holds),
                result => result.fetch(self.out),
            };
            self.out.jump(done, &[result]);
        } else {
            self.out.jump(slow_path, &[]);
        }
        *self.frame = frame;
        self.out.switch_to(done);
        let result = self.out.parameter(done);
        match primitive {
            Primitive::CompareRoots => Operand::computed(result, Fact::Small),
            _ if primitive.relation_on_any().is_some() => Operand::choice(result, Value::TRUE, Value::FALSE),
            _ => Operand::computed(result, Fact::Nothing),
        }
    }

    fn on_integers(&mut self, x: Bits, y: Bits) -> Bits {
        match self.fallback.primitive.operation() {
            Some((Operation::Decide(_), _)) | None => self.compare_bits(x, y),
            Some((operation, _)) => {
                let [x, y] = [x, y].map(|bits| Tagged { bits, is_natural: false, constant: None });
                self.operate(operation, x, y).fetch(self.out)
            }
        }
    }

    fn compare_bits(&mut self, x: Bits, y: Bits) -> Bits {
        self.comparison(|lowering, relation| lowering.out.ins().icmp(condition_code(relation), x, y))
    }

    /// The result of the primitive, given how to test a relation.
    fn comparison(&mut self, mut test: impl FnMut(&mut Self, Relation) -> Bits) -> Bits {
        let mut digit = |lowering: &mut Self, relation| {
            let holds = test(lowering, relation);
            lowering.out.ins().uextend(I64, holds)
        };
        if let Some(relation) = self.fallback.primitive.relation_on_any() {
            return digit(self, relation);
        }
        let [greater, less] = [Relation::GREATER, Relation::LESS].map(|relation| digit(self, relation));
        let order = self.out.ins().isub(greater, less);
        self.out.ins().iadd(order, order)
    }

    /// Two characters, or two constructors without fields, are ordered by their lower halves. It goes on for any others.
    fn on_symbols(&mut self, x: Bits, y: Bits, done: ir::Block) {
        let [symbol, other] = [self.out.block(), self.out.block()];
        let tag = self.out.ins().band_imm_u(x, 0xFF);
        let is_character = self.out.equals(tag, CHARACTER.into());
        self.out.branch_if(is_character, symbol);
        let is_nullary = self.out.equals(tag, NULLARY.into());
        self.out.branch_unless(is_nullary, other);
        self.out.jump(symbol, &[]);
        self.out.switch_to(symbol);
        let differences = self.out.ins().bxor(x, y);
        let are_of_a_kind = self.out.has_no_bits(differences, 0xFF);
        self.out.branch_unless(are_of_a_kind, other);
        let [x, y] = [x, y].map(|bits| self.out.ins().ireduce(I32, bits));
        let result =
            self.comparison(|lowering, relation| lowering.out.ins().icmp(condition_code(relation).unsigned(), x, y));
        self.out.jump(done, &[result]);
        self.out.switch_to(other);
    }

    fn on_floats(&mut self) -> Operand {
        let [a, b] = [0, 1].map(|index| self.float(index));
        let result = match self.fallback.primitive {
            Primitive::NumAdd => self.out.ins().fadd(a, b),
            Primitive::NumSubtract => self.out.ins().fsub(a, b),
            Primitive::NumMultiply => self.out.ins().fmul(a, b),
            Primitive::NumDivide => self.out.ins().fdiv(a, b),
            Primitive::Sqrt => self.out.ins().sqrt(a),
            primitive => {
                let test = |lowering: &mut Self, relation| lowering.out.ins().fcmp(float_condition(relation), a, b);
                return match primitive.relation_on_any() {
                    Some(relation) => Operand::choice(test(self, relation), Value::TRUE, Value::FALSE),
                    None => Operand::computed(self.comparison(test), Fact::Small),
                };
            }
        };
        if self.gives_only_floats() {
            let size = self.out.ins().fabs(result);
            let bound = self.out.ins().f64const(FLOAT_BOUND);
            let is_ordinary = self.out.ins().fcmp(FloatCC::LessThan, size, bound);
            self.exit_unless(is_ordinary);
        }
        let bits = self.out.ins().bitcast(I64, MemFlagsData::new(), result);
        let biased = self.out.ins().iadd_imm_s(bits, FLOAT_BIAS as i64);
        let word = self.out.ins().rotl_imm_u(biased, i64::from(FLOAT_ROTATION));
        let is_word = self.is_float(word);
        self.exit_unless(is_word);
        Operand::computed(word, Fact::Float(result))
    }

    fn is_float(&mut self, word: Bits) -> Bits {
        let next = self.out.ins().iadd_imm_s(word, 1);
        self.out.has_no_bits(next, 0b11)
    }

    /// An operand as a float. An integer is converted, if there has been one in this place.
    fn float(&mut self, index: usize) -> ir::Value {
        let operand = self.operand(index);
        let takes_integer = self.fallback.seen.integers[index] || index >= self.fallback.count.into();
        match (operand.fact, operand.as_constant()) {
            (Fact::Float(number), _) => return number,
            (_, Some(word)) if let Some(number) = word.as_float() => return self.out.ins().f64const(number),
            (_, Some(word)) if takes_integer && let Some(small) = word.as_small() => {
                return self.out.ins().f64const(small as f64);
            }
            _ => {}
        }
        let word = operand.fetch(self.out);
        let is_float = self.is_float(word);
        if !takes_integer {
            self.exit_unless(is_float);
            let number = self.float_in(word);
            self.learn(index, Fact::Float(number));
            return number;
        }
        let done = self.out.block();
        let otherwise = self.out.fork(is_float);
        let number = self.float_in(word);
        self.out.jump(done, &[number]);

        self.out.switch_to(otherwise);
        let is_small = self.out.is_small(word);
        self.exit_unless(is_small);
        let integer = self.out.ins().sshr_imm_u(word, 1);
        let number = self.out.ins().fcvt_from_sint(F64, integer);
        self.out.jump(done, &[number]);
        self.out.switch_to(done);
        self.out.parameter_of(F64, done)
    }

    fn float_in(&mut self, word: Bits) -> ir::Value {
        let biased = self.out.ins().rotr_imm_u(word, i64::from(FLOAT_ROTATION));
        let bits = self.out.ins().iadd_imm_s(biased, -(FLOAT_BIAS as i64));
        self.out.ins().bitcast(F64, MemFlagsData::new(), bits)
    }
}
