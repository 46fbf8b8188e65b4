//! The primitives that look at the root of a value of any type.

use std::cmp::Ordering;
use std::ops::RangeInclusive;

use super::floats::{self, is_integer};
use super::halt::Halt;
use super::heap::header::Kind;
use super::heap::store::Heap;
use super::heap::value::Value;
use super::outcome::{Outcome, SPARE};
use crate::base::miranda::run::RunFault;
use crate::combinator::primitive::Primitive;

pub const PRIMITIVES: RangeInclusive<Primitive> = Primitive::AnyEqual..=Primitive::NoCase;

/// How many fields a record has; none for any other value.
pub fn width(heap: &Heap, value: Value) -> usize {
    match heap.as_node(value) {
        Some(node) if node.kind().is_record() => node.header().fields(),
        _ => 0,
    }
}

/// Whether two values have the same constructor, which has fields.
pub fn are_alike(heap: &Heap, x: Value, y: Value) -> bool {
    width(heap, x) > 0 && heap.tag_and_fields(x) == heap.tag_and_fields(y)
}

/// Numbers and characters are ordered by size, and constructors by their tags.
fn order_of_roots(heap: &Heap, x: Value, y: Value) -> Result<Option<Ordering>, RunFault> {
    if let (Some(x), Some(y)) = (x.as_character(), y.as_character()) {
        Ok(Some(x.cmp(&y)))
    } else if let (Some((x_tag, x_fields)), Some((y_tag, y_fields))) = (heap.tag_and_fields(x), heap.tag_and_fields(y))
    {
        Ok(Some((x_fields, x_tag).cmp(&(y_fields, y_tag))))
    } else if heap.is_function(x) && heap.is_function(y) {
        Err(RunFault::ComparesFunctions)
    } else {
        Ok(floats::order(heap, x, y))
    }
}

/// Nothing if it is stuck. Values that [`are_alike`] are compared by the gear, which has their fields evaluated.
pub fn compute(heap: &mut Heap, primitive: Primitive, x: Value, y: Value) -> Result<Option<Outcome>, Halt> {
    let result = match primitive {
        _ if let Some(relation) = primitive.relation_on_any() => {
            order_of_roots(heap, x, y)?.map(|order| Value::truth(relation.holds(order, Ordering::Equal)))
        }
        Primitive::Compare | Primitive::CompareRoots => {
            order_of_roots(heap, x, y)?.and_then(|order| Value::small(order as i64))
        }
        Primitive::Is if heap.kind(x) == Some(Kind::BIG) => Some(Value::truth(heap.as_number(x) == heap.as_number(y))),
        Primitive::Is => Some(Value::truth(x == y && !x.is_node() && !heap.is_function(x))),
        Primitive::IsAtLeast if is_integer(heap, y) => {
            floats::order(heap, y, x).map(|order| Value::truth(order.is_ge()))
        }
        Primitive::IsAtLeast => Some(Value::FALSE),
        Primitive::Field if y.is_small() && y.bits() / 2 < width(heap, x) as u64 => Some(heap.field(x, y.as_count())),
        Primitive::Tag => {
            heap.tag_and_fields(x).map(|(tag, _)| Value::count(tag as usize)).filter(|tag| tag.bits() < y.bits())
        }
        Primitive::Fields => {
            let count = width(heap, x);
            if !heap.has_free(3 * count + SPARE) {
                return Ok(Some(Outcome::Room(3 * count + SPARE)));
            }
            Some((0..count).rev().fold(Value::NIL, |rest, index| heap.make(Kind::CONS, [heap.field(x, index), rest])))
        }
        _ => None,
    };
    Ok(result.map(Outcome::Value))
}
