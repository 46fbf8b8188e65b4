//! Unwinding: the walk down the spine to the next redex.
//!
//! An application has its function evaluated first, and under strict evaluation then its argument. If the function
//! lacks just this argument, the application is a redex. Otherwise it is a value, and the walk goes back up.

use super::spine::{ARGUMENT, FUNCTION, Spine, missing_arguments};
use crate::runtime::halt::Halt;
use crate::runtime::heap::header::{Header, Kind};
use crate::runtime::heap::value::{Atom, Value};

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

#[inline(always)]
pub fn unwind(spine: &mut Spine) -> Result<Found, Halt> {
    unwind_noting(spine, |_| {})
}

/// `note` is called after each application that turns out to be a value.
#[inline(always)]
pub fn unwind_noting(spine: &mut Spine, mut note: impl FnMut(&mut Spine)) -> Result<Found, Halt> {
    loop {
        spine.heap.reserve(REWRITE_WORDS)?;
        let part = if spine.is_empty() {
            let Some(term) = unevaluated_term(spine) else { return Ok(Found::Value) };
            term
        } else if let Some(part) = unevaluated_part(spine) {
            part
        } else if missing_arguments(spine.heap, function(spine)) != 1 {
            settle(spine)?;
            note(spine);
            continue;
        } else {
            let head = spine.head();
            let Some(operand) = unevaluated_operand(spine, head) else { return Ok(Found::Redex(head)) };
            operand
        };
        match spine.heap.header(part).kind() {
            Kind::APPLY => spine.push(part),
            Kind::NAME => return Ok(Found::Name(part)),
            // It is on the spine already.
            _ => return Err(Halt::NeedsItself),
        }
    }
}

fn function(spine: &Spine) -> Value {
    spine.content(spine.heap.field(spine.root(), FUNCTION))
}

fn unevaluated_term(spine: &mut Spine) -> Option<Value> {
    let term = spine.heap.pop();
    let term = spine.content(spine.past_suspensions(term));
    spine.heap.push(term);
    if spine.heap.is_evaluated(term) { None } else { Some(term) }
}

/// The function of the root, or under strict evaluation its argument, if that is no value yet.
#[inline(always)]
fn unevaluated_part(spine: &mut Spine) -> Option<Value> {
    let root = spine.root();
    if let Some(function) = needed(spine, root, FUNCTION) {
        return Some(function);
    }
    if !spine.is_strict || function(spine).is_guard() {
        return None;
    }
    let argument = spine.past_indirections(spine.heap.field(root, ARGUMENT));
    if spine.heap.kind(argument) == Some(Kind::SUSPENSION) { None } else { needed(spine, root, ARGUMENT) }
}

/// The first operand that a primitive needs and that is no value yet.
#[inline(always)]
fn unevaluated_operand(spine: &mut Spine, head: Value) -> Option<Value> {
    let Some(Atom::Primitive(primitive)) = head.as_atom() else { return None };
    let arity = primitive.arity() as usize;
    let mut needed_operands = (0..arity).filter(|&index| primitive.needs(index));
    needed_operands.find_map(|index| needed(spine, spine.holder(arity - 1 - index), ARGUMENT))
}

/// What is at the end of an edge, if it is no value yet. The edge is made to lead straight there.
#[inline(always)]
fn needed(spine: &mut Spine, application: Value, edge: usize) -> Option<Value> {
    let mut end = spine.heap.field(application, edge);
    if let Some(Kind::INDIRECTION | Kind::SUSPENSION) = spine.heap.kind(end) {
        end = spine.past_suspensions(end);
        spine.heap.set_field(application, edge, end);
        end = spine.content(end);
    }
    if spine.heap.is_evaluated(end) { None } else { Some(end) }
}

/// The root is no redex: its function lacks more arguments, or has a variable at its head, or is no function.
#[inline(always)]
fn settle(spine: &mut Spine) -> Result<(), Halt> {
    let function = function(spine);
    let missing = missing_arguments(spine.heap, function);
    if missing > 1 {
        spine.pop(Header::partial(missing - 1));
    } else if function.is_variable() || spine.heap.kind(function) == Some(Kind::NEUTRAL) {
        spine.pop(Header::NEUTRAL);
    } else {
        return Err(Halt::stuck(spine.heap, function, &spine.arguments::<1>()));
    }
    Ok(())
}
