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
pub(super) fn recognise(rules: &Rules, entries: &mut Entries, heap: &mut Heap, mut value: Value) -> Option<Encoded> {
    let mut closure = heap.as_node(value)?;
    while closure.kind() == Kind::INDIRECTION {
        value = closure.field(0);
        closure = heap.as_node(value)?;
    }
    let header = closure.header();
    if header.kind() != Kind::CLOSURE || header.entry() == UNFUSED {
        return None;
    }
    let captured = header.fields() as u32;
    let rule = rules.get(entries.get(header.entry()).rule);
    let Body::Template(template) = &rule.body else { return None };
    match (rule.arity - captured, &template[..]) {
        (2, &[Part::Parameter(index)]) if index == captured => Some(Encoded::First),
        (2, &[Part::Parameter(index)]) if index == captured + 1 => Some(Encoded::Second),
        (1, &[Part::Parameter(z), head, Part::Apply(0, 1), tail, Part::Apply(2, 3)]) if z == captured => {
            let head = value_of(entries, heap, value, captured, head)?;
            let tail = value_of(entries, heap, value, captured, tail)?;
            Some(Encoded::Cell(head, tail))
        }
        _ => None,
    }
}

/// What a leaf of a closure's template stands for, unless that is an argument still to come.
#[inline(always)]
fn value_of(entries: &mut Entries, heap: &mut Heap, closure: Value, captured: u32, leaf: Part) -> Option<Value> {
    match leaf {
        Part::Parameter(index) if index < captured => Some(heap.field(closure, index as usize)),
        Part::Parameter(_) | Part::Apply(..) => None,
        Part::Known(Known::Word(word)) => Some(word),
        Part::Known(Known::Rule(rule)) => entries.static_closure(heap, rule).ok(),
        Part::Known(Known::Slot(slot)) => Some(heap.slot(slot)),
    }
}
