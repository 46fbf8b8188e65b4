//! The rules of guards, which are neither shown nor counted.
//!
//! ```text
//! Wait_n P x₁ … xₙ   →  P x₁ … xₙ
//! Delay_n P x₁ … xₙ  →  the same, suspended
//! ```

use super::spine::{ARGUMENT, FUNCTION, Spine, parts};
use crate::base::meter::Stop;
use crate::combinator::terms::Guard;
use crate::runtime::halt::Halt;
use crate::runtime::heap::address::Address;
use crate::runtime::heap::header::{Header, Kind};
use crate::runtime::heap::memory::FreeRange;
use crate::runtime::heap::store::Heap;
use crate::runtime::heap::value::Value;

pub fn open_guard(spine: &mut Spine, guard: Guard) -> Result<(), Halt> {
    let count = guard.arguments() as usize;
    let code = code_to_run(spine, count)?;
    let body = pass_on(spine, code, count);
    match guard {
        Guard::Wait(0) | Guard::Tick { arguments: 0, .. } => spine.redirect(body)?,
        Guard::Wait(_) | Guard::Tick { .. } => {
            let [function, argument] = parts(spine.heap, body);
            spine.overwrite(function, argument);
        }
        Guard::Delay(_) => spine.forward_to(body, Header::new(Kind::SUSPENSION, 1))?,
    }
    Ok(())
}

/// `function` applied to the last `count` arguments of the redex.
fn pass_on(spine: &mut Spine, function: Value, count: usize) -> Value {
    // The spine gives its arguments last first, so the stack turns them round.
    let mut application = spine.root();
    for _ in 0..count {
        let [function, argument] = parts(spine.heap, application);
        spine.heap.push(argument);
        application = function;
    }
    let mut result = function;
    for _ in 0..count {
        let argument = spine.heap.pop();
        result = spine.heap.apply(result, argument);
    }
    result
}

/// What the guard holds, with room left to apply it to `count` arguments. Under strict evaluation it is code, which is
/// evaluated afresh at each call: a `$$` table made in it belongs to that call. So then it is a copy.
fn code_to_run(spine: &mut Spine, count: usize) -> Result<Value, Stop> {
    let spare = 4 * count + 2;
    let mut words = spare;
    loop {
        spine.heap.reserve(words)?;
        let body = spine.application(count).field(ARGUMENT);
        if !spine.is_strict {
            return Ok(body);
        }
        let Some(code) = spine.heap.fields_if(Kind::APPLY, body) else { return Ok(body) };
        let FreeRange { free, top } = spine.heap.free_range();
        if let Some(copy) = copy_code(spine.heap, code, spare) {
            return Ok(copy);
        }
        // It is not known how large the code is, only that it does not fit in the room that there was.
        words = 2 * (free.words_to(top) + 8);
    }
}

/// Copies the unevaluated applications of some code, if they fit with `spare` words left.
fn copy_code(heap: &mut Heap, code: [Value; 2], spare: usize) -> Option<Value> {
    let root = copy_application(heap, code, spare)?;
    // The copies lie one after another, and so are their own list of work to do.
    let mut next = Address::of_header(root);
    while next < heap.free_range().free {
        let copy = next.node();
        next = next.plus(3);
        let [function, argument] = parts(heap, copy);
        if function.is_guard() {
            continue;
        }
        for (edge, part) in [(FUNCTION, function), (ARGUMENT, argument)] {
            if let Some(part) = heap.fields_if(Kind::APPLY, part) {
                let part = copy_application(heap, part, spare)?;
                heap.set_field(copy, edge, part);
            }
        }
    }
    Some(root)
}

#[inline(always)]
fn copy_application(heap: &mut Heap, [function, argument]: [Value; 2], spare: usize) -> Option<Value> {
    heap.has_free(spare + 3).then(|| heap.apply(function, argument))
}
