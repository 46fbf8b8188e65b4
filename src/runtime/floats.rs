//! Miranda's arithmetic. A number is an exact integer or a float, and a float among the operands makes the result one.
//! No float is infinite: a result that would be is a fault.

use std::cmp::Ordering;
use std::f64::consts::LOG10_2;
use std::ops::RangeInclusive;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{FromPrimitive, Signed, ToPrimitive};

use super::arithmetic::{Computed, on_any_numbers, on_numbers};
use super::halt::Halt;
use super::heap::header::Kind;
use super::heap::store::Heap;
use super::heap::value::Value;
use crate::base::miranda::run::RunFault;
use crate::combinator::literal::Float;
use crate::combinator::primitive::{Operation, Primitive};

pub const PRIMITIVES: RangeInclusive<Primitive> = Primitive::NumAdd..=Primitive::Arctan;

pub fn is_integer(heap: &Heap, value: Value) -> bool {
    value.is_small() || heap.kind(value) == Some(Kind::BIG)
}

/// The nearest float to a number, which for a huge integer is infinite.
pub fn to_float(heap: &Heap, value: Value) -> Option<f64> {
    match value.as_small() {
        Some(small) => Some(small as f64),
        None => heap.as_float(value).or_else(|| heap.as_number(value)?.to_f64()),
    }
}

/// The order of two numbers.
pub fn order(heap: &Heap, x: Value, y: Value) -> Option<Ordering> {
    if is_integer(heap, x) && is_integer(heap, y) {
        return Some(heap.as_number(x)?.cmp(&heap.as_number(y)?));
    }
    to_float(heap, x)?.partial_cmp(&to_float(heap, y)?)
}

/// The fault of a primitive that is given a float in place of an integer, if it is.
pub fn check_not_float(heap: &Heap, primitive: Primitive, operand: Value) -> Result<(), RunFault> {
    match heap.as_float(operand) {
        Some(number) => Err(RunFault::NeedsInteger(primitive.name(), Float::new(number).to_string())),
        None => Ok(()),
    }
}

/// Nothing if an operand is no number. A primitive of one operand has 0 for y.
pub fn compute(heap: &mut Heap, primitive: Primitive, x: Value, y: Value) -> Result<Option<Value>, Halt> {
    use Primitive::*;
    let are_integers = is_integer(heap, x) && is_integer(heap, y);
    match (primitive, primitive.operation()) {
        (NumPower, _) if are_integers && order(heap, y, Value::ZERO) != Some(Ordering::Less) => {
            return power(heap, x, y);
        }
        (NumPower, _) => {}
        (_, Some((operation, _))) if are_integers => return on_any_numbers(heap, operation, x, y),
        (Negate, _) if are_integers => return on_any_numbers(heap, Operation::Subtract, Value::ZERO, x),
        (Entier, _) if are_integers => return Ok(Some(x)),
        _ => {}
    }
    let (Some(a), Some(b)) = (to_float(heap, x), to_float(heap, y)) else { return Ok(None) };
    let outside_domain = || {
        let number = if is_integer(heap, x) { a.to_string() } else { Float::new(a).to_string() };
        RunFault::OutsideDomain(primitive.name(), number)
    };
    let result = match primitive {
        IsInteger => return Ok(Some(Value::truth(are_integers))),
        Entier => return Ok(BigInt::from_f64(a.floor()).map(|integer| heap.number(integer))),
        NumQuotient | NumModulo => {
            check_not_float(heap, primitive, x)?;
            check_not_float(heap, primitive, y)?;
            return Ok(None);
        }
        Log | Log10 if a <= 0.0 => return Err(outside_domain().into()),
        Log if a.is_infinite() => log10_of_huge(heap, x) * std::f64::consts::LN_10,
        Log10 if a.is_infinite() => log10_of_huge(heap, x),
        _ if a.is_infinite() || b.is_infinite() => f64::INFINITY,
        NumDivide if b == 0.0 => return Err(Halt::DivisionByZero),
        NumPower if a == 0.0 && b < 0.0 => return Err(Halt::DivisionByZero),
        NumAdd => a + b,
        NumSubtract => a - b,
        NumMultiply => a * b,
        NumDivide => a / b,
        NumPower => a.powf(b),
        Negate => -a,
        Sqrt => a.sqrt(),
        Exp => a.exp(),
        Log => a.ln(),
        Log10 => a.log10(),
        Sin => a.sin(),
        Cos => a.cos(),
        Arctan => a.atan(),
        _ => return Ok(None),
    };
    if result.is_nan() {
        Err(outside_domain().into())
    } else if result.is_infinite() {
        Err(RunFault::Overflow(primitive.name()).into())
    } else {
        Ok(Some(heap.float(result)))
    }
}

/// An integer to a natural power.
fn power(heap: &mut Heap, x: Value, y: Value) -> Result<Option<Value>, Halt> {
    let (Some(base), Some(exponent)) = (heap.as_number(x), heap.as_number(y)) else { return Ok(None) };
    let Computed::Number(size) = on_numbers(Operation::Power, &base.abs(), &exponent, heap.meter())? else {
        unreachable!("no comparison is asked for");
    };
    let is_negative = base.is_negative() && exponent.is_odd();
    Ok(Some(heap.number(if is_negative { -size } else { size })))
}

/// Of an integer that is too large for a float.
fn log10_of_huge(heap: &Heap, integer: Value) -> f64 {
    let integer = heap.as_number(integer).expect("no float is infinite");
    let dropped = integer.bits() - 64;
    (&*integer >> dropped).to_f64().unwrap_or(1.0).log10() + dropped as f64 * LOG10_2
}
