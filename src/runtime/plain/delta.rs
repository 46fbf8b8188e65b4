//! The δ rules: what each primitive rewrites to. The operands that it needs are evaluated already.

use super::combinators::{rewrite_by_equation, tie_knot};
use super::data::{compare_fields, force_fields};
use super::spine::{FUNCTION, Spine, partial};
use super::unwind::REWRITE_WORDS;
use crate::combinator::equations::Equation;
use crate::combinator::primitive::Primitive;
use crate::runtime::context::{NextInput, RunContext};
use crate::runtime::definitions::Definitions;
use crate::runtime::halt::Halt;
use crate::runtime::heap::header::Kind;
use crate::runtime::heap::store::Heap;
use crate::runtime::heap::value::Value;
use crate::runtime::outcome::Outcome;
use crate::runtime::primitives::compute;
use crate::runtime::records::are_alike;

pub fn rewrite_primitive(
    spine: &mut Spine,
    definitions: &mut Definitions,
    context: &mut RunContext,
    primitive: Primitive,
) -> Result<(), Halt> {
    let mut operands = [Value::ZERO; 4];
    let operands = &mut operands[..primitive.arity() as usize];
    spine.read_arguments(operands);
    for (index, operand) in operands.iter_mut().enumerate() {
        if primitive.needs(index) {
            *operand = spine.content(*operand);
        }
    }
    let atom = Value::primitive;
    match (primitive, &*operands) {
        // ^ f 0 x  →  x
        (Primitive::Iterate, &[_, Value::ZERO, x]) => spine.redirect(x)?,
        // ^ s n x  →  + x n
        (Primitive::Iterate, &[f, n, x]) if f == atom(Primitive::Successor) => {
            spine.overwrite_with_call(atom(Primitive::Add), &[x, n]);
        }
        // ^ v n x  →  - x n
        (Primitive::Iterate, &[f, n, x]) if f == atom(Primitive::Predecessor) => {
            spine.overwrite_with_call(atom(Primitive::Monus), &[x, n]);
        }
        // ^ f n x  →  ^ f (n - 1) (f x)
        (Primitive::Iterate, &[f, n, x]) => {
            let rest = rest_of_loop(spine, context, n)?;
            iterate_once(spine, f, rest, x);
        }

        // while t f 0 x  →  x
        (Primitive::While, &[_, _, Value::ZERO, x]) => spine.redirect(x)?,
        // while t f n x  →  while′ (t x) f (while t f (n - 1)) x
        (Primitive::While, &[t, f, n, x]) => {
            let test = spine.heap.apply(t, x);
            let rest = rest_of_loop(spine, context, n)?;
            spine.overwrite_with_call(atom(Primitive::WhileRest), &[test, f, rest, x]);
        }
        // while′ 0 f loop x  →  x
        (Primitive::WhileRest, &[Value::ZERO, _, _, x]) => spine.redirect(x)?,
        // while′ c f loop x  →  loop (f x)
        (Primitive::WhileRest, &[_, f, rest, x]) => iterate_once(spine, f, rest, x),

        // since x loop x  →  x
        (Primitive::IterateRest, &[old, _, x]) if is_unchanged(spine.heap, old, x) => spine.redirect(x)?,
        // since x loop y  →  loop y
        (Primitive::IterateRest, &[_, rest, _]) => {
            let [y] = spine.arguments();
            spine.overwrite(rest, y);
        }

        // <|> f g (<| x)  →  f x
        (Primitive::Case, &[f, _, sum]) if spine.heap.kind(sum) == Some(Kind::LEFT) => {
            spine.overwrite(f, spine.heap.field(sum, 0));
        }
        // <|> f g (|> x)  →  g x
        (Primitive::Case, &[_, g, sum]) if spine.heap.kind(sum) == Some(Kind::RIGHT) => {
            spine.overwrite(g, spine.heap.field(sum, 0));
        }

        // x < y  →  compare x y < 0,  if they have the same constructor and so their fields must tell
        (_, &[x, y]) if primitive.relation_on_any().is_some() && are_alike(spine.heap, x, y) => {
            let with_x = spine.heap.apply(atom(Primitive::Compare), x);
            let order = spine.heap.apply(with_x, y);
            spine.overwrite_with_call(atom(primitive), &[order, Value::ZERO]);
        }
        (Primitive::Compare, &[x, y]) if are_alike(spine.heap, x, y) => compare_fields(spine)?,
        // force x  →  force′ x x
        (Primitive::Force, &[x]) => spine.overwrite_with_call(atom(Primitive::ForceThen), &[x, x]),
        (Primitive::ForceThen, _) => force_fields(spine)?,

        (Primitive::Fix, _) => tie_knot(spine),
        _ if primitive.has_equation() => {
            let equation = Equation::of(primitive.into()).expect("it has one");
            rewrite_by_equation(spine, definitions, &equation)?;
        }
        _ => match compute(spine.heap, context, primitive, operands)? {
            Outcome::Room(words) => spine.heap.collect(words + REWRITE_WORDS)?,
            Outcome::Stream { head, rest, operand } => {
                let tail = spine.heap.apply(atom(rest), operand);
                let cell = spine.heap.make(Kind::CONS, [head, tail]);
                spine.redirect(cell)?;
            }
            // All of it is evaluated at once, or a long string would be read again for each character.
            Outcome::Needs(_) if primitive.reads_text() => {
                let with_text = spine.heap.apply(atom(Primitive::ForceThen), operands[0]);
                let forced = spine.heap.apply(with_text, operands[0]);
                spine.overwrite(atom(primitive), forced);
            }
            Outcome::Value(result) => finish(spine, primitive, operands, result)?,
            Outcome::Needs(part) if spine.heap.kind(part) == Some(Kind::BUSY) => return Err(Halt::NeedsItself),
            // The redex stays as it is, and is met again after the part.
            Outcome::Needs(part) => spine.push(part),
        },
    }
    Ok(())
}

/// What becomes of the root once a primitive has computed `result`.
fn finish(spine: &mut Spine, primitive: Primitive, operands: &[Value], result: Value) -> Result<(), Halt> {
    match (primitive, operands) {
        // if true y z  →  y        if false y z  →  z
        (Primitive::If, &[_, y, z]) => {
            spine.redirect(spine.skip_suspensions(if result == Value::ZERO { z } else { y }))
        }
        (Primitive::Head | Primitive::Tail, _) => spine.redirect(spine.skip_suspensions(result)),
        // $$ x  →  x, for what is no function
        (Primitive::Memoize, &[x]) if result == Value::ZERO => spine.redirect(x),
        // $$ f  →  $$′ table f, for a new table
        (Primitive::Memoize, &[f]) => {
            spine.overwrite_with_call(Value::primitive(Primitive::MemoCall), &[result, f]);
            Ok(())
        }
        // $$′ table f x  →  what the table has for x, or else $$″ table key (f x)
        (Primitive::MemoCall, &[table, f, x]) => {
            if let Some(Some(known)) = spine.heap.with_table(table, |table, _| table.get(result)) {
                return spine.redirect(known);
            }
            let call = spine.heap.apply(f, x);
            spine.overwrite_with_call(Value::primitive(Primitive::MemoStore), &[table, result, call]);
            Ok(())
        }
        _ => spine.redirect(result),
    }
}

/// `input 0  →  cell item (input 0)`, or the empty list.
pub fn read_input(spine: &mut Spine, context: &mut RunContext) -> Result<(), Halt> {
    match context.next_input(spine.heap)? {
        NextInput::End(nil) => spine.redirect(nil)?,
        NextInput::Cell(cell, item) => {
            let rest = spine.heap.apply(Value::primitive(Primitive::Input), Value::ZERO);
            spine.overwrite_with_call(cell, &[item, rest]);
        }
    }
    Ok(())
}

/// The loop of the redex with its count, the last argument but one, lowered from `count`.
fn rest_of_loop(spine: &mut Spine, context: &mut RunContext, count: Value) -> Result<Value, Halt> {
    let Outcome::Value(fewer) = compute(spine.heap, context, Primitive::Predecessor, &[count])? else {
        unreachable!("a loop needs its count, which is evaluated");
    };
    let without_count = spine.application(1).field(FUNCTION);
    Ok(partial(spine.heap, without_count, fewer))
}

/// The root becomes `since x rest (f x)`, which ends the loop at once if `f x` is x again.
fn iterate_once(spine: &mut Spine, f: Value, rest: Value, x: Value) {
    let since = partial(spine.heap, Value::primitive(Primitive::IterateRest), x);
    let then = partial(spine.heap, since, rest);
    let fx = spine.heap.apply(f, x);
    spine.overwrite(then, fx);
}

fn is_unchanged(heap: &Heap, old: Value, new: Value) -> bool {
    let old = heap.follow(old);
    old == new || (heap.kind(new) == Some(Kind::BIG) && heap.as_number(old) == heap.as_number(new))
}
