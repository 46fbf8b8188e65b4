//! Unwinding: the walk down the spine to the next redex.
//!
//! An application has its function evaluated first, and under strict evaluation then its argument. If the function
//! lacks just this argument, the application is a redex. Otherwise it is a value, and the walk goes back up.

use super::spine::{ARGUMENT, FUNCTION, Spine};
use crate::combinator::primitive::Primitive;
use crate::runtime::halt::Halt;
use crate::runtime::heap::header::{Header, Kind};
use crate::runtime::heap::space::Node;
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
}

/// What an edge leads to, with its header if it is a node.
#[derive(Clone, Copy)]
struct Part {
    value: Value,
    header: Option<Header>,
}

impl Part {
    #[inline(always)]
    fn new(spine: &Spine, value: Value) -> Self {
        Self { value, header: spine.heap.as_node(value).map(Node::header) }
    }

    #[inline(always)]
    fn kind(self) -> Option<Kind> {
        self.header.map(Header::kind)
    }

    #[inline(always)]
    fn is_evaluated(self) -> bool {
        self.kind().is_none_or(Kind::is_value)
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
    let mut top = spine.top();
    let found = loop {
        let part = match top {
            None => match unevaluated_term(spine) {
                Some(term) => term,
                None => break Found::Value,
            },
            Some(root) => match examine(spine, root)? {
                Root::Needs(part) => part,
                Root::Redex(head) => break Found::Redex(head),
                Root::Value(header) => {
                    spine.pop(header);
                    on_value(spine);
                    top = spine.top();
                    continue;
                }
            },
        };
        match part.kind() {
            Some(Kind::APPLY) if spine.heap.is_full() => {
                spine.heap.collect(REWRITE_WORDS)?;
                top = spine.top();
            }
            Some(Kind::APPLY) => {
                spine.push(part.value);
                top = Some(part.value);
            }
            Some(Kind::NAME) => return Ok(Found::Name(part.value)),
            // It is on the spine already.
            _ => return Err(Halt::NeedsItself),
        }
    };
    spine.heap.reserve(REWRITE_WORDS)?;
    Ok(found)
}

fn unevaluated_term(spine: &mut Spine) -> Option<Part> {
    let term = spine.heap.pop();
    let term = Part::new(spine, spine.content(spine.skip_suspensions(term)));
    spine.heap.push(term.value);
    if term.is_evaluated() { None } else { Some(term) }
}

#[inline(always)]
fn examine(spine: &Spine, root: Value) -> Result<Root, Halt> {
    let root = spine.heap.node(root);
    let function = follow_edge(spine, root, FUNCTION);
    if !function.is_evaluated() {
        return Ok(Root::Needs(function));
    }
    if spine.is_strict
        && !function.value.is_guard()
        && let Some(argument) = unevaluated_argument(spine, root)
    {
        return Ok(Root::Needs(argument));
    }
    let missing = match function.header {
        None => function.value.arity(),
        Some(header) if header.kind() == Kind::PARTIAL => header.missing(),
        Some(_) => 0,
    };
    match missing {
        2.. => Ok(Root::Value(Header::partial(missing - 1))),
        1 => {
            let head = spine.head_of(function.value);
            if let Some(primitive) = head.as_primitive()
                && let Some(operand) = unevaluated_operand(spine, primitive)
            {
                return Ok(Root::Needs(operand));
            }
            Ok(Root::Redex(head))
        }
        0 if function.value.is_variable() || function.kind() == Some(Kind::NEUTRAL) => Ok(Root::Value(Header::NEUTRAL)),
        0 => Err(Halt::stuck(spine.heap, function.value, &[root.field(ARGUMENT)])),
    }
}

/// The argument of a strict application, unless it is a value or is suspended.
#[inline(always)]
fn unevaluated_argument(spine: &Spine, application: Node) -> Option<Part> {
    let mut argument = Part::new(spine, application.field(ARGUMENT));
    if argument.kind() == Some(Kind::INDIRECTION) {
        argument = Part::new(spine, spine.skip_indirections(argument.value));
        if argument.kind() != Some(Kind::SUSPENSION) {
            argument = follow_edge(spine, application, ARGUMENT);
        }
    }
    if argument.is_evaluated() || argument.kind() == Some(Kind::SUSPENSION) { None } else { Some(argument) }
}

/// The first operand that a primitive needs and that is no value yet.
#[inline(always)]
fn unevaluated_operand(spine: &Spine, primitive: Primitive) -> Option<Part> {
    let arity = primitive.arity() as usize;
    for index in 0..arity {
        if primitive.needs(index) {
            let operand = follow_edge(spine, spine.application(arity - 1 - index), ARGUMENT);
            if !operand.is_evaluated() {
                return Some(operand);
            }
        }
    }
    None
}

/// What is at the end of an edge. The edge is made to lead straight there.
#[inline(always)]
fn follow_edge(spine: &Spine, application: Node, edge: usize) -> Part {
    let part = Part::new(spine, application.field(edge));
    if !matches!(part.kind(), Some(Kind::INDIRECTION | Kind::SUSPENSION)) {
        return part;
    }
    let end = spine.skip_suspensions(part.value);
    application.set_field(edge, end);
    Part::new(spine, spine.content(end))
}
