//! A template is the right-hand side of a fused rule. It holds no address, so it outlives every collection.

use std::sync::Arc;

use crate::runtime::heap::memory::{Memory, Node};
use crate::runtime::heap::store::Heap;
use crate::runtime::heap::value::{Slot, Value};

/// An entry in the table of rules.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct RuleId(pub u32);

/// A leaf that does not depend on a rule's arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Known {
    /// A small number, a free variable, or a primitive that takes no arguments.
    Word(Value),
    /// A rule, as a function.
    Rule(RuleId),
    /// What a slot holds.
    Slot(Slot),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Part {
    /// Two earlier parts, by index.
    Apply(u32, u32),
    Parameter(u32),
    Known(Known),
}

/// Each part comes after those that it is made of; the last is the whole.
pub type Template = Arc<[Part]>;

/// The rule whose permanent node this is, if it is one.
pub fn as_static_closure(memory: &Memory, value: Value) -> Option<RuleId> {
    rule_if_static(memory.as_node(value)?)
}

pub fn rule_if_static(node: Node) -> Option<RuleId> {
    let is_permanent = node.header().fields() == 0;
    is_permanent.then(|| RuleId(node.field(0).as_count() as u32))
}

/// A value as a leaf, unless it is a node that may move.
pub fn as_known(heap: &Heap, value: Value) -> Option<Known> {
    if value.is_node() { as_static_closure(heap.memory(), value).map(Known::Rule) } else { Some(Known::Word(value)) }
}
