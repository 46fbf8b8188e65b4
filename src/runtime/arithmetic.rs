//! Exact arithmetic: in a word where the result fits, and with num-bigint otherwise.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::halt::Halt;
use super::heap::store::Heap;
use super::heap::value::Value;
use crate::base::meter::Meter;
use crate::combinator::primitive::Operation;

/// The result, if both operands and the result are small.
#[inline(always)]
pub(super) fn on_small_numbers(operation: Operation, a: Value, b: Value) -> Option<Value> {
    if !Value::from_bits(a.bits() | b.bits()).is_small() {
        return None;
    }
    // A small number is stored doubled, which addition, comparison and remainder need not undo.
    let x = a.bits() as i64;
    let y = b.bits() as i64;
    let doubled = match operation {
        Operation::Add => x.checked_add(y)?,
        Operation::Subtract => x.checked_sub(y)?,
        Operation::Monus => x.checked_sub(y)?.max(0),
        // WebAssembly has no overflow flag, so its checked multiplication is a slow routine.
        Operation::Multiply if cfg!(target_family = "wasm") && (x | y) >> 31 == 0 => x * (y >> 1),
        Operation::Multiply => x.checked_mul(y >> 1)?,
        Operation::Divide | Operation::Modulo if y == 0 => return None,
        Operation::Divide => Integer::div_floor(&x, &y).checked_mul(2)?,
        Operation::Modulo => Integer::mod_floor(&x, &y),
        Operation::Quotient | Operation::Remainder if (x | y) < 0 => return None,
        Operation::Quotient => a.bits().checked_div(b.bits()).map_or(x, |quotient| quotient as i64 * 2),
        Operation::Remainder => a.bits().checked_rem(b.bits()).map_or(x, |remainder| remainder as i64),
        Operation::Power => (x >> 1).checked_pow(u32::try_from(y >> 1).ok()?)?.checked_mul(2)?,
        Operation::Min => x.min(y),
        Operation::Max => x.max(y),
        Operation::Compare(relation) => i64::from(relation.holds(x, y)) * 2,
        Operation::Decide(relation) => return Some(Value::truth(relation.holds(x, y))),
    };
    Some(Value::from_bits(doubled as u64))
}

/// The result for numbers of any size, or nothing if an operand is no number. Takes two words of the heap.
pub(super) fn on_any_numbers(heap: &mut Heap, operation: Operation, a: Value, b: Value) -> Result<Option<Value>, Halt> {
    let (Some(x), Some(y)) = (heap.as_number(a), heap.as_number(b)) else { return Ok(None) };
    Ok(Some(match on_numbers(operation, &x, &y, heap.meter())? {
        Computed::Truth(holds) => Value::truth(holds),
        // Giving back the operand itself lets a loop see that an iteration changed nothing.
        Computed::Number(result) if result == *x => a,
        Computed::Number(result) if result == *y => b,
        Computed::Number(result) => heap.number(result),
    }))
}

/// The result of applying `x ↦ a·x + b` n times, or nothing if an operand is no number. Takes two words of the heap.
pub(super) fn iterate_affine(heap: &mut Heap, operands: [Value; 4]) -> Result<Option<Value>, Halt> {
    let [Some(a), Some(b), Some(n), Some(x)] = operands.map(|operand| heap.as_number(operand)) else { return Ok(None) };
    let calculate = |operation, x: &BigInt, y: &BigInt| match on_numbers(operation, x, y, heap.meter())? {
        Computed::Number(result) => Ok::<_, Halt>(result),
        Computed::Truth(_) => unreachable!("no comparison is asked for"),
    };
    // The first iteration adds d, and each later one a times what the last did: x + d (1 + a + … + aⁿ⁻¹).
    let first_gain = calculate(Operation::Multiply, &a, &x)? + &*b - &*x;
    if first_gain.is_zero() {
        return Ok(Some(operands[3]));
    }
    let series = if a.is_one() { n.into_owned() } else { (calculate(Operation::Power, &a, &n)? - 1) / (&*a - 1) };
    let result = calculate(Operation::Add, &x, &calculate(Operation::Multiply, &first_gain, &series)?)?;
    Ok(Some(heap.number(result)))
}

pub enum Computed {
    Number(BigInt),
    Truth(bool),
}

pub fn on_numbers(operation: Operation, x: &BigInt, y: &BigInt, meter: &Meter) -> Result<Computed, Halt> {
    meter.work((x.bits() + y.bits()) / 8)?;
    let result = match operation {
        Operation::Compare(relation) => u8::from(relation.holds(x, y)).into(),
        Operation::Decide(relation) => return Ok(Computed::Truth(relation.holds(x, y))),
        Operation::Min => x.min(y).clone(),
        Operation::Max => x.max(y).clone(),
        Operation::Divide | Operation::Modulo if y.is_zero() => return Err(Halt::DivisionByZero),
        Operation::Quotient | Operation::Remainder if y.is_zero() => x.clone(),
        Operation::Monus if x <= y => BigInt::ZERO,
        Operation::Add => x + y,
        Operation::Subtract | Operation::Monus => x - y,
        Operation::Multiply if x.is_zero() || y.is_zero() => BigInt::ZERO,
        Operation::Multiply => {
            meter.check_bits(x.bits() + y.bits() - 1)?;
            x * y
        }
        Operation::Divide | Operation::Quotient => x.div_floor(y),
        Operation::Remainder | Operation::Modulo => x.mod_floor(y),
        Operation::Power if y.is_zero() => BigInt::one(),
        Operation::Power if x.is_zero() || x.is_one() => x.clone(),
        Operation::Power => {
            let exponent = y.to_u64().unwrap_or(u64::MAX);
            let bits = (log2(x) * exponent as f64) as u64;
            meter.check_bits(bits)?;
            if bits / 8 > meter.limits().memory {
                return Err(meter.out_of_memory().into());
            }
            if x.magnitude().count_ones() == 1 {
                BigInt::one() << ((x.bits() - 1) * exponent)
            } else {
                num_traits::Pow::pow(x, exponent)
            }
        }
    };
    meter.check_bits(result.bits())?;
    Ok(Computed::Number(result))
}

fn log2(number: &BigInt) -> f64 {
    let dropped = number.bits().saturating_sub(52);
    (number.abs() >> dropped).to_f64().unwrap_or(1.0).log2() + dropped as f64
}
