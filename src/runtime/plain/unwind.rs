//! Unwinding: the walk down the spine to the next redex.
//!
//! An application has its function evaluated first, and under strict evaluation then its argument. If the function
//! lacks just this argument, the application is a redex. Otherwise it is a value, and the walk goes back up.

use super::spine::{ARGUMENT, FUNCTION, Spine};
use crate::combinator::primitive::Primitive;
use crate::runtime::halt::Halt;
use crate::runtime::heap::header::{Header, Kind};
use crate::runtime::heap::memory::Node;
use crate::runtime::heap::value::Value;

/// Enough for any rewrite of fixed arity.
pub const REWRITE_WORDS: usize = 40;

#[derive(Clone, Copy)]
pub enum Found {
    /// The root of the spine is a redex with this atom at its head.
    Redex(Value),
    /// This node is a name, whose definition is needed.
    Name(Value),
    /// The whole term is in weak head normal form.
    Value,
}

/// What the application on top of the spine turns out to be.
enum Root {
    /// It waits for the value of this part.
    Needs(Part),
    /// A value, which is to have this header.
    Value(Header),
    /// A redex, with this atom at its head.
    Redex(Value),
    /// It applies this, which is no function.
    Stuck(Value),
}

/// What an edge leads to. A leaf counts as a partial application to no arguments.
#[derive(Clone, Copy)]
struct Part {
    value: Value,
    header: Header,
}

impl Part {
    #[inline(always)]
    fn new(spine: &Spine, value: Value) -> Self {
        match spine.heap.as_node(value) {
            Some(node) => Self { value, header: node.header() },
            None => Self { value, header: Header::partial(value.arity()) },
        }
    }

    #[inline(always)]
    fn kind(self) -> Kind {
        self.header.kind()
    }

    #[inline(always)]
    fn is_evaluated(self) -> bool {
        self.kind().is_value()
    }
}

/// Unless it finds a name, it leaves [`REWRITE_WORDS`] free.
#[inline(always)]
pub fn unwind(spine: &mut Spine) -> Result<Found, Halt> {
    unwind_with(spine, |_| {})
}

/// `on_value` is called after each application that turns out to be a value.
#[inline(always)]
pub fn unwind_with(spine: &mut Spine, mut on_value: impl FnMut(&mut Spine)) -> Result<Found, Halt> {
    loop {
        let part = match spine.top() {
            Some(root) => match examine(spine, root) {
                Root::Needs(part) => part,
                Root::Value(header) => {
                    spine.pop(header);
                    on_value(spine);
                    continue;
                }
                Root::Redex(head) => {
                    spine.heap.reserve(REWRITE_WORDS)?;
                    return Ok(Found::Redex(head));
                }
                Root::Stuck(function) => return Err(Halt::stuck(spine.heap, function, &spine.arguments::<1>())),
            },
            None => {
                spine.heap.reserve(REWRITE_WORDS)?;
                let term = whole_term(spine);
                if term.is_evaluated() {
                    return Ok(Found::Value);
                }
                term
            }
        };
        match part.kind() {
            Kind::APPLY if spine.heap.is_full() => spine.heap.collect(REWRITE_WORDS)?,
            Kind::APPLY => spine.push(part.value),
            Kind::NAME => return Ok(Found::Name(part.value)),
            // It is on the spine already.
            _ => return Err(Halt::NeedsItself),
        }
    }
}

#[inline(always)]
fn whole_term(spine: &mut Spine) -> Part {
    let term = spine.content(spine.skip_suspensions(spine.heap.peek()));
    spine.heap.replace_top(term);
    Part::new(spine, term)
}

#[inline(always)]
fn examine(spine: &Spine, root: Value) -> Root {
    let root = spine.heap.node(root);
    let function = follow_edge(spine, root, FUNCTION, true);
    if !function.is_evaluated() {
        return Root::Needs(function);
    }
    if spine.is_strict && !function.value.is_guard() {
        let argument = follow_edge(spine, root, ARGUMENT, false);
        if !argument.is_evaluated() && argument.kind() != Kind::SUSPENSION {
            return Root::Needs(argument);
        }
    }
    match (function.kind(), function.header.missing()) {
        (Kind::PARTIAL, missing @ 2..) => Root::Value(Header::partial(missing - 1)),
        (Kind::PARTIAL, 1) => {
            let head = spine.head_of(function.value);
            let needed = match head.as_primitive() {
                Some(primitive) => unevaluated_operand(spine, root, primitive),
                None if head.takes_data_apart() => unevaluated_argument(spine, root, 0, head.arity() as usize),
                None => None,
            };
            needed.map_or(Root::Redex(head), Root::Needs)
        }
        (kind, _) if kind == Kind::NEUTRAL || function.value.is_variable() => Root::Value(Header::NEUTRAL),
        _ => Root::Stuck(function.value),
    }
}

/// The first operand that a primitive needs and that is no value yet.
#[inline(always)]
fn unevaluated_operand(spine: &Spine, root: Node, primitive: Primitive) -> Option<Part> {
    let arity = primitive.arity() as usize;
    for index in 0..arity {
        if primitive.needs(index)
            && let Some(operand) = unevaluated_argument(spine, root, index, arity)
        {
            return Some(operand);
        }
    }
    None
}

/// One of the arguments of a redex that has `arity` of them, if it is no value yet.
#[inline(always)]
fn unevaluated_argument(spine: &Spine, root: Node, index: usize, arity: usize) -> Option<Part> {
    let mut application = root;
    for _ in index + 1..arity {
        application = spine.heap.node(application.field(FUNCTION));
    }
    let argument = follow_edge(spine, application, ARGUMENT, true);
    if argument.is_evaluated() { None } else { Some(argument) }
}

/// What is at the end of an edge, past any suspensions if it `is_needed`. The edge is made to lead straight there, or
/// to the indirection that holds a leaf.
#[inline(always)]
fn follow_edge(spine: &Spine, application: Node, edge: usize, is_needed: bool) -> Part {
    let mut part = Part::new(spine, application.field(edge));
    while part.kind() == Kind::INDIRECTION || (is_needed && part.kind() == Kind::SUSPENSION) {
        let target = spine.heap.field(part.value, 0);
        if target.is_node() || part.kind() == Kind::SUSPENSION {
            application.set_field(edge, target);
        }
        part = Part::new(spine, target);
    }
    part
}
