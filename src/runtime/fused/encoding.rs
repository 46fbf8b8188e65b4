//! Sees what a function encodes from its rule's template, with no need to run it.

use super::entries::{Entries, UNFUSED};
use super::rules::{Body, Rules};
use super::template::{Known, Part};
use crate::runtime::heap::header::Kind;
use crate::runtime::heap::store::Heap;
use crate::runtime::heap::value::Value;

/// What a value is as the output of a stream.
#[derive(Clone, Copy, PartialEq)]
pub enum Encoded {
    /// `λz. z head tail`
    Cell(Value, Value),
    /// `λx y. x`
    First,
    /// `λx y. y`
    Second,
    Other,
}

#[inline(always)]
pub(super) fn recognise(rules: &Rules, entries: &mut Entries, heap: &mut Heap, value: Value) -> Option<Encoded> {
    let header = heap.as_node(value)?.header();
    if header.kind() != Kind::CLOSURE || header.entry() == UNFUSED {
        return None;
    }
    let captured = header.fields() as u32;
    let rule = rules.get(entries.get(header.entry()).rule);
    let Body::Template(template) = &rule.body else { return None };
    let mut given = |part| match part {
        Part::Parameter(index) if index < captured => Some(heap.field(value, index as usize)),
        Part::Known(Known::Word(word)) => Some(word),
        Part::Known(Known::Rule(rule)) => entries.static_closure(heap, rule).ok(),
        Part::Known(Known::Slot(slot)) => Some(heap.slot(slot)),
        _ => None,
    };
    match (rule.arity - captured, &template[..]) {
        (2, &[Part::Parameter(index)]) if index == captured => Some(Encoded::First),
        (2, &[Part::Parameter(index)]) if index == captured + 1 => Some(Encoded::Second),
        (1, &[Part::Parameter(z), head, Part::Apply(0, 1), tail, Part::Apply(2, 3)]) if z == captured => {
            Some(Encoded::Cell(given(head)?, given(tail)?))
        }
        _ => None,
    }
}
