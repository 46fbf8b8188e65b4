//! The δ rules that only look at their operands, for whatever the machine takes as a value.

use num_bigint::BigInt;
use num_traits::Zero;

use crate::base::fault::Fallible;
use crate::base::meter::Meter;
use crate::combinator::primitive::{Operation, Primitive, Relation};
use crate::runtime::arithmetic::{Computed, on_numbers};

/// What a δ rule sees of an operand.
pub enum Operand<V> {
    Number(BigInt),
    /// A constant, or a constructor with all its fields.
    Constructed(Primitive, Vec<V>),
    Other,
}

pub enum Delta<V> {
    Number(BigInt),
    Constant(Primitive),
    /// An operand, or a field of one.
    Part(V),
}

/// The result, unless no rule fits.
pub fn delta<V: Copy>(
    primitive: Primitive,
    operands: &[V],
    look: impl Fn(V) -> Operand<V>,
    meter: &Meter,
) -> Fallible<Option<Delta<V>>> {
    use Operand::{Constructed, Number};
    use Primitive::*;
    let truth = |holds| Delta::Constant(if holds { True } else { False });
    let seen: Vec<_> = operands.iter().map(|&operand| look(operand)).collect();
    if let Some((operation, supplied)) = primitive.operation() {
        return Ok(match (operation, &seen[..], supplied.map(BigInt::from).as_ref()) {
            (_, [Number(x), Number(y)], _) | (_, [Number(x)], Some(y)) => {
                Some(match on_numbers(operation, x, y, meter)? {
                    Computed::Number(number) => Delta::Number(number),
                    Computed::Truth(holds) => truth(holds),
                })
            }
            (
                Operation::Decide(relation @ (Relation::EQUAL | Relation::UNEQUAL)),
                [Constructed(x @ (True | False), _), Constructed(y @ (True | False), _)],
                _,
            ) => Some(truth(relation.holds(*x == True, *y == True))),
            _ => None,
        });
    }
    Ok(Some(match (primitive, &seen[..]) {
        (Not | Tilde, [Constructed(x @ (True | False), _)]) => truth(*x == False),
        (And, [Constructed(x @ (True | False), _), Constructed(y @ (True | False), _)]) => {
            truth(*x == True && *y == True)
        }
        (Or, [Constructed(x @ (True | False), _), Constructed(y @ (True | False), _)]) => {
            truth(*x == True || *y == True)
        }
        (If | Pick, [Constructed(x @ (True | False), _), ..]) => Delta::Part(operands[if *x == True { 1 } else { 2 }]),
        (IsNil, [Constructed(x @ (Nil | Cons | LazyCons), _)]) => truth(*x == Nil),
        (Fst | First, [Constructed(Pair | Tuple | Couple, fields)])
        | (Head, [Constructed(Cons | LazyCons, fields)])
        | (Pred, [Constructed(Succ, fields)]) => Delta::Part(fields[0]),
        (Snd | Second, [Constructed(Pair | Tuple | Couple, fields)])
        | (Tail, [Constructed(Cons | LazyCons, fields)]) => Delta::Part(fields[1]),
        (Either, [Number(x), _]) => Delta::Part(if x.is_zero() { operands[1] } else { operands[0] }),
        (Both, [Number(x), _]) | (Choose, [_, _, Number(x)]) => {
            Delta::Part(if x.is_zero() { operands[0] } else { operands[1] })
        }
        (Memoize, _) => Delta::Part(operands[0]),
        _ => return Ok(None),
    }))
}
