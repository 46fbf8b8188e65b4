//! The fused gear's stack: its frames, and the ways in which arguments come onto it.

use super::code::{FINISH, Register, Shuffle};
use crate::graph::heap::Heap;
use crate::graph::space::Words;
use crate::graph::value::Value;
use crate::meter::Stop;
use std::hint::select_unpredictable;

#[derive(Clone, Copy)]
pub enum Resume {
    /// Apply this to the arguments between the top of the stack and the base, or return it if there are none.
    Enter(Value),
    At(usize),
}

pub struct State {
    pub resume: Resume,
    pub frame: usize,
    pub base: usize,
}

/// A place to return to and the number of registers in use there, as a word that the collector ignores.
#[inline(always)]
pub fn continuation(at: usize, top: u32) -> Value {
    Value((at as u64) << 32 | u64::from(top) << 1)
}

/// Pushes a link and a continuation below `top`, and gives the new base.
#[inline(always)]
pub fn push_frame(words: &mut Words, top: usize, base: usize, continuation: Value) -> usize {
    words.set(top - 1, Value::count(base - (top - 2)));
    words.set(top - 2, continuation);
    top - 2
}

impl State {
    /// Slips a frame that ends the run under the function and the `arguments` on top of the stack.
    pub fn call(heap: &mut Heap, arguments: usize) -> Self {
        let (function, top) = (heap.pop(), heap.top);
        heap.space.all().copy_within(top..top + arguments, top - 2);
        heap.top -= 2;
        let base = push_frame(&mut heap.space.words(), top + arguments, top + arguments, continuation(FINISH, 0));
        Self { resume: Resume::Enter(function), frame: base, base }
    }

    /// Arranges to evaluate `value`, and then to do the instruction `at` again.
    pub fn push_frame(&mut self, heap: &mut Heap, at: usize, top: u32, value: Value) -> Resume {
        self.base = push_frame(&mut heap.space.words(), heap.top, self.base, continuation(at, top));
        heap.top = self.base;
        Resume::Enter(value)
    }

    /// Makes room. The stack may move, and with it the frame and the base.
    #[inline]
    pub fn reserve(&mut self, heap: &mut Heap, words: usize) -> Result<(), Stop> {
        if heap.has_room(words) {
            return Ok(());
        }
        // The word below the top is free: there is always room for a frame.
        heap.push(if let Resume::Enter(value) = self.resume { value } else { Value::ZERO });
        let top = heap.top;
        heap.collect(words)?;
        self.frame = self.frame.wrapping_add(heap.top).wrapping_sub(top);
        self.base = self.base + heap.top - top;
        if let (value, Resume::Enter(entered)) = (heap.pop(), &mut self.resume) {
            *entered = value;
        }
        Ok(())
    }
}

/// Pushes a node's fields, the first on top.
#[inline(always)]
pub fn unpack(words: &mut Words, top: usize, node: Value, fields: usize) -> usize {
    let top = top - fields;
    words.set(top, words.field(node, 0));
    if fields > 1 {
        words.set(top + 1, words.field(node, 1));
        if fields > 2 {
            words.set(top + 2, words.field(node, 2));
            if fields > 3 {
                copy_down(words, node.address() + 4, top + 3, fields - 3);
            }
        }
    }
    top
}

/// The parameters that a shuffle uses, of which the first `held` lie from `fields` on and the others from `rest` on.
#[inline(always)]
pub fn pick(words: &Words, shuffle: &Shuffle, fields: usize, held: usize, rest: usize) -> [Value; 4] {
    let parameter = |place: usize| {
        let index = usize::from(shuffle.parameters[place]);
        words.get(select_unpredictable(index < held, fields, rest.wrapping_sub(held)).wrapping_add(index))
    };
    [parameter(0), parameter(1), parameter(2), parameter(3)]
}

/// What some registers hold.
#[inline(always)]
pub fn fetch<const N: usize>(words: &Words, frame: usize, registers: [Register; N]) -> [Value; N] {
    let mut values = [Value::ZERO; N];
    for index in 0..N {
        values[index] = words.get(registers[index].address(frame));
    }
    values
}

/// Copies a few words, the last first.
#[inline(always)]
pub fn copy_down(words: &mut Words, from: usize, to: usize, mut count: usize) {
    while count > 0 {
        count -= 1;
        words.set(to + count, words.get_singly(from + count));
    }
}
