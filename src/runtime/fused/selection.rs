//! Chooses the instruction for a primitive.

use super::code::{FallbackOperand, Op, Reciprocal, Small};
use super::registers::Register;
use crate::combinator::primitive::{Operation, Primitive};
use crate::runtime::heap::value::Value;
use crate::runtime::primitives::selector;

/// Whether the operand at this place can be a constant in the instruction itself.
pub fn fits_in_instruction(primitive: Primitive, at: usize, small: Small) -> bool {
    use Operation::*;
    match primitive.operation().map(|(operation, _)| operation) {
        Some(Add | Multiply | Compare(_) | Decide(_)) => true,
        Some(Subtract | Monus) => at == 1,
        Some(Quotient | Remainder | Modulo) => at == 1 && small > 0,
        Some(Power) => at == 0 && small == 4,
        _ => primitive == Primitive::Field && at == 1 && (0..1 << 20).contains(&small),
    }
}

pub fn instruction(primitive: Primitive, to: Register, operands: [FallbackOperand; 4]) -> Op {
    use FallbackOperand::{Register as R, Small as N};
    use Operation::*;
    let operation = primitive.operation().map(|(operation, _)| operation);
    let answers = if let Some(Decide(_)) = operation { [Value::FALSE, Value::TRUE] } else { [0, 1].map(Value::count) };
    let answers = answers.map(|answer| answer.bits() as u16);
    match (operation, operands[0], operands[1]) {
        (Some(Add), R(a), R(b)) => Op::Add(to, a, b),
        (Some(Add), R(a), N(n)) | (Some(Add), N(n), R(a)) => Op::AddSmall(to, a, n),
        (Some(Subtract), R(a), R(b)) => Op::Subtract(to, a, b),
        (Some(Subtract), R(a), N(n)) => Op::AddSmall(to, a, -n),
        (Some(Monus), R(a), R(b)) => Op::Monus(to, a, b),
        (Some(Monus), R(a), N(n)) => Op::MonusSmall(to, a, n),
        (Some(Multiply), R(a), R(b)) => Op::Multiply(to, a, b),
        (Some(Multiply), R(a), N(n)) | (Some(Multiply), N(n), R(a)) => Op::MultiplySmall(to, a, n),
        (Some(Divide), R(a), R(b)) => Op::Divide(to, a, b),
        (Some(Quotient), R(a), R(b)) => Op::Quotient(to, a, b),
        (Some(Quotient), R(a), N(n)) => Op::QuotientBy(to, a, Reciprocal::of(n as u32)),
        (Some(Remainder), R(a), R(b)) => Op::Remainder(to, a, b),
        (Some(Modulo), R(a), R(b)) => Op::Modulo(to, a, b),
        // For a positive divisor the two are the same.
        (Some(Remainder | Modulo), R(a), N(n)) => Op::RemainderBy(to, a, Reciprocal::of(n as u32)),
        (Some(Power), R(a), R(b)) => Op::Power(to, a, b),
        (Some(Power), N(_), R(b)) => Op::PowerOfTwo(to, b),
        (Some(Min), R(a), R(b)) => Op::Min(to, a, b),
        (Some(Max), R(a), R(b)) => Op::Max(to, a, b),
        (Some(Compare(relation) | Decide(relation)), a, b) => match (a, b) {
            (R(a), R(b)) => Op::Compare(to, a, b, relation, answers),
            (R(a), N(n)) => Op::CompareSmall(to, a, n, relation, answers),
            (N(n), R(b)) => Op::CompareSmall(to, b, n, relation.mirrored(), answers),
            (N(_), N(_)) => Op::Primitive,
        },
        (_, R(a), N(index)) if primitive == Primitive::Field => Op::FieldOf(to, a, index as u32 / 2),
        (_, R(a), _) if primitive == Primitive::Inside => Op::Inside(to, a),
        (_, R(a), _) => match selector(primitive) {
            Some((kind, field)) => Op::Field(to, a, kind, field as u8),
            None => Op::Primitive,
        },
        _ => Op::Primitive,
    }
}
