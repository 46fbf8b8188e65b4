//! What a streaming run needs of the fused gear.

use super::Fused;
use super::rules::{Body, Part, Piece};
use crate::combinator::{Constant, Primitive};
use crate::graph::heap::Heap;
use crate::graph::stream::Encoded;
use crate::graph::value::{Header, Kind, RuleId, Slot, Value};
use crate::meter::Stop;

impl Fused {
    /// Fuses a rule before closures of it are made by hand, as that may raise its arity.
    pub fn prepare(&mut self, heap: &Heap, rule: Value) -> Result<(), Stop> {
        rule.as_rule().map_or(Ok(()), |rule| self.rules.fuse(rule, &heap.meter))
    }

    /// The unread input. Takes two words.
    pub fn input(&mut self, heap: &mut Heap) -> Value {
        let rule = self.rules.constant(Constant::Primitive(Primitive::Input)).as_rule().expect("it takes an argument");
        heap.allocate(Header::new(Kind::THUNK, 1, rule.0), [Value::ZERO])
    }

    /// What a value encodes, if its rule's template shows that with no need to run it.
    #[inline(always)]
    pub fn encoded(&self, heap: &Heap, value: Value) -> Option<Encoded<Value>> {
        let header = value.is_node().then(|| heap.header(value)).filter(|header| header.kind() == Kind::CLOSURE);
        let (rule, held) = header.map(|header| (header.rule(), header.fields())).or(value.as_rule().zip(Some(0)))?;
        let Body::Template(template) = self.rules.body(rule) else { return None };
        let given = |part| match part {
            Part::Parameter(index) if (index as usize) < held => Some(heap.field(value, index as usize)),
            Part::Value(constant) => Some(constant),
            Part::Slot(slot) => Some(heap.slot(slot)),
            _ => None,
        };
        match (self.rules.arity(rule) - held, &template[..]) {
            (2, &[Part::Parameter(index)]) if index as usize >= held => {
                Some(if index as usize == held { Encoded::First } else { Encoded::Second })
            }
            (1, &[Part::Parameter(z), head, Part::Apply(0, 1), tail, Part::Apply(2, 3)]) if z as usize == held => {
                Some(Encoded::Cell(given(head)?, given(tail)?))
            }
            _ => None,
        }
    }

    /// A function that adds the slots which a rule may come to use, unless an earlier call has.
    pub fn mentions(&self) -> impl FnMut(RuleId, &mut Vec<Slot>) {
        let mut is_seen = vec![false; self.rules.entries.len()];
        move |rule, slots| {
            let mut todo = vec![Piece::Value(Value::rule(rule))];
            while let Some(piece) = todo.pop() {
                match piece {
                    Piece::Apply(index) => todo.extend(self.rules.application(index)),
                    Piece::Slot(slot) => slots.push(slot),
                    Piece::Value(value)
                        if let Some(rule) =
                            value.as_rule().filter(|rule| !std::mem::replace(&mut is_seen[rule.0 as usize], true)) =>
                    {
                        match self.rules.body(rule) {
                            Body::Graph(graph) => todo.push(*graph),
                            Body::Template(template) => todo.extend(template.iter().filter_map(|&part| match part {
                                Part::Value(value) => Some(Piece::Value(value)),
                                Part::Slot(slot) => Some(Piece::Slot(slot)),
                                _ => None,
                            })),
                            _ => {}
                        }
                    }
                    _ => {}
                }
            }
        }
    }
}
