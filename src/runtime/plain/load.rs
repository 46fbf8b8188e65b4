//! From a combinator term to a graph in the heap.

use num_bigint::BigInt;

use super::spine::{missing_arguments, partial};
use crate::base::meter::Stop;
use crate::combinator::constant::Constant;
use crate::combinator::equations::{Construct, RhsNode};
use crate::combinator::terms::{Expr, Global, Guard, Shape};
use crate::runtime::definitions::Definitions;
use crate::runtime::heap::header::{Header, Kind};
use crate::runtime::heap::store::{Collection, Heap};
use crate::runtime::heap::value::{Atom, Value};

/// An application takes three words, and a big number in a node of its own four.
pub const MAX_NODE_WORDS: usize = 4;

/// Makes nodes, for which room has been reserved.
pub struct GraphBuilder<'a> {
    pub heap: &'a mut Heap,
    pub definitions: &'a mut Definitions,
}

impl GraphBuilder<'_> {
    /// The term as an unevaluated value, with room left for one more application.
    pub fn load(&mut self, term: Expr, is_strict: bool) -> Result<Value, Stop> {
        self.heap.reserve(MAX_NODE_WORDS * (term.postfix().count() + 1))?;
        term.fold(|shape, parts| {
            Ok(match shape {
                Shape::Apply(..) => {
                    let (function, argument) = parts.two();
                    self.application(function, argument, is_strict)
                }
                Shape::Guard(guard, _) => self.application(Value::atom(Atom::Guard(guard)), parts.one(), false),
                Shape::Constant(constant) => self.constant(constant),
                Shape::Number(number) => self.number(number),
                Shape::Global(global) => self.name(global),
                Shape::Free(symbol) => self.leaf_node(Value::atom(Atom::Free(symbol))),
                Shape::Variable(_) | Shape::Introduced(_) => unreachable!("a fold of a finished term meets neither"),
            })
        })
    }

    /// Marks what is a value already, so that a strict guard need not copy it at each call.
    fn application(&mut self, function: Value, argument: Value, needs_argument: bool) -> Value {
        let is_value = |part| self.heap.kind(part) == Some(Kind::INDIRECTION) || self.heap.is_evaluated(part);
        let is_ready = is_value(function) && (!needs_argument || is_value(argument));
        if is_ready && missing_arguments(self.heap, self.heap.follow(function)) > 1 {
            partial(self.heap, function, argument)
        } else {
            self.heap.apply(function, argument)
        }
    }

    fn is_watched(&self) -> bool {
        self.heap.collection() == Collection::Never
    }

    /// In a graph that is watched each leaf has a node, as in the textbook's pictures. Otherwise it lies in its edge.
    fn leaf_node(&mut self, leaf: Value) -> Value {
        if self.is_watched() && !leaf.is_node() { self.heap.allocate(Header::INDIRECTION, [leaf]) } else { leaf }
    }

    fn constant(&mut self, constant: Constant) -> Value {
        let value = self.heap.constant(constant);
        self.leaf_node(value)
    }

    fn number(&mut self, number: &BigInt) -> Value {
        let number = self.heap.number(number.clone());
        self.leaf_node(number)
    }

    fn name(&mut self, global: Global) -> Value {
        let slot = self.definitions.slot(self.heap, global);
        let content = self.heap.slot(slot);
        if let Some(Atom::Defined { .. }) = content.as_atom() {
            return self.leaf_node(content);
        }
        let value = self.heap.follow(content);
        if value != Value::UNDEFINED && self.heap.is_evaluated(value) && !self.is_watched() {
            value
        } else {
            self.heap.make(Kind::NAME, [Value::count(slot.0 as usize)])
        }
    }
}

impl Construct for GraphBuilder<'_> {
    type Output = Value;

    fn leaf(&mut self, leaf: &RhsNode) -> Value {
        match *leaf {
            RhsNode::Constant(constant) => self.constant(constant),
            RhsNode::Number(ref number) => self.number(number),
            RhsNode::Global(global) => self.name(global),
            RhsNode::Free(symbol) => self.leaf_node(Value::atom(Atom::Free(symbol))),
            RhsNode::Parameter(_) | RhsNode::Apply | RhsNode::Delayed => {
                unreachable!("these are no leaves of their own")
            }
        }
    }

    fn apply(&mut self, function: Value, argument: Value) -> Value {
        self.heap.apply(function, argument)
    }

    fn delayed(&mut self, term: Value) -> Value {
        self.heap.apply(Value::atom(Atom::Guard(Guard::Delay(0))), term)
    }
}
