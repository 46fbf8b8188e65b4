//! The rules of constructors, and of what takes any constructor apart. `C` has k fields, and the tag i.

use super::spine::{ARGUMENT, Spine};
use crate::combinator::constant::Constant;
use crate::combinator::primitive::Primitive;
use crate::runtime::halt::Halt;
use crate::runtime::heap::header::EntryId;
use crate::runtime::heap::value::{Atom, Value};
use crate::runtime::records::width;

/// One argument of a redex that has `arity` of them.
fn argument(spine: &Spine, index: usize, arity: usize) -> Value {
    spine.content(spine.application(arity - 1 - index).field(ARGUMENT))
}

pub fn rewrite_on_data(spine: &mut Spine, head: Value) -> Result<(), Halt> {
    let (Some(Atom::OnData { number, arity }), Some(constant)) = (head.as_atom(), spine.heap.as_constant(head)) else {
        unreachable!("the heap has made this atom");
    };
    let arity = arity as usize;
    let subject = argument(spine, 0, arity);
    match (constant, spine.heap.tag_and_fields(subject)) {
        // C a₁ … aₖ becomes one node.
        (Constant::Pack(constructor), _) => {
            spine.heap.reserve(1 + arity)?;
            let mut fields = vec![Value::ZERO; arity];
            spine.read_arguments(&mut fields);
            let header = spine.heap.record_header(constructor, EntryId(number + 1));
            let node = spine.heap.allocate_slice(header, &fields);
            spine.redirect(node)
        }
        // select_j (C a₁ … aₖ)  →  aⱼ₊₁
        (Constant::Select(index), Some((_, fields))) if index < fields => {
            spine.redirect(spine.heap.field(subject, index as usize))
        }
        // case_n (C a₁ … aₖ) f₀ … fₙ₋₁  →  fᵢ a₁ … aₖ
        (Constant::Case(alternatives), Some((tag, fields))) if alternatives.has(tag, fields) => {
            spine.heap.reserve(3 * fields as usize)?;
            let subject = argument(spine, 0, arity);
            let mut branch = spine.application(arity - 2 - tag as usize).field(ARGUMENT);
            let Some(last) = (fields as usize).checked_sub(1) else { return spine.redirect(branch) };
            for index in 0..last {
                branch = spine.heap.apply(branch, spine.heap.field(subject, index));
            }
            spine.overwrite(branch, spine.heap.field(subject, last));
            Ok(())
        }
        _ => Err(Halt::stuck(spine.heap, Value::primitive(Primitive::NoCase), &[subject])),
    }
}

/// `compare (C a₁ … aₖ) (C b₁ … bₖ)  →  compare a₁ b₁ | … | compare aₖ bₖ`, where `0 | y` is y, and otherwise `x | y` is x.
pub fn compare_fields(spine: &mut Spine) -> Result<(), Halt> {
    let count = width(spine.heap, argument(spine, 0, 2));
    spine.heap.reserve(12 * count)?;
    let [x, y] = [0, 1].map(|index| argument(spine, index, 2));
    let heap = &mut *spine.heap;
    let mut result = None;
    for index in (0..count).rev() {
        let with_x = heap.apply(Value::primitive(Primitive::Compare), heap.field(x, index));
        let mut order = heap.apply(with_x, heap.field(y, index));
        if let Some(later) = result {
            let either = heap.apply(Value::primitive(Primitive::Either), order);
            order = heap.apply(either, later);
        }
        result = Some(order);
    }
    spine.redirect(result.expect("the constructor has a field"))
}

/// `force′ (C a₁ … aₖ) y  →  force′ a₁ (… (force′ aₖ y))`. Any other value has no fields.
pub fn force_fields(spine: &mut Spine) -> Result<(), Halt> {
    let count = width(spine.heap, argument(spine, 0, 2));
    spine.heap.reserve(6 * count)?;
    let x = argument(spine, 0, 2);
    let [mut result] = spine.arguments();
    for index in (0..count).rev() {
        let with_field = spine.heap.apply(Value::primitive(Primitive::ForceThen), spine.heap.field(x, index));
        result = spine.heap.apply(with_field, result);
    }
    spine.redirect(result)
}
