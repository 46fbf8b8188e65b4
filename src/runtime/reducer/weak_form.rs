//! Reads a value back as combinators. Where a normal form applies a function to a new variable, a weak normal form
//! takes it apart: `S K K` is the head S, which lacks an argument, and the two that it has.

use super::{Gear, Reducer};
use crate::base::meter::Stop;
use crate::base::symbols::Symbol;
use crate::combinator::equations::Head;
use crate::runtime::context::RunContext;
use crate::runtime::halt::Halt;
use crate::runtime::heap::header::Kind;
use crate::runtime::heap::value::Atom;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum WeakHead {
    Rule(Head),
    Variable(Symbol),
}

/// A node of a weak normal form, in prefix order. It is followed by as many arguments as it says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct WeakNode {
    pub head: WeakHead,
    pub arguments: u32,
}

impl Reducer {
    /// Takes the value on top of the stack, which has no guards, and reads its weak normal form.
    pub fn read_weak_normal_form(&mut self, mut emit: impl FnMut(WeakNode) -> Result<(), Stop>) -> Result<(), Halt> {
        let mut context = RunContext::new(self.meter());
        let floor = self.heap.depth() - 1;
        while self.heap.depth() > floor {
            self.meter().work(8)?;
            self.evaluate(&mut context)?;
            emit(self.take_apart()?)?;
        }
        Ok(())
    }

    /// Replaces the evaluated value on top of the stack by its arguments, the first on top.
    fn take_apart(&mut self) -> Result<WeakNode, Halt> {
        let heap = &mut self.heap;
        let before = heap.depth() - 1;
        while let Some(Kind::NEUTRAL | Kind::PARTIAL) = heap.kind(heap.peek()) {
            heap.reserve(1)?;
            let application = heap.pop();
            heap.push(heap.field(application, 1));
            heap.push(heap.follow(heap.field(application, 0)));
        }
        let is_closure = heap.kind(heap.peek()) == Some(Kind::CLOSURE);
        let captured = if is_closure { heap.header(heap.peek()).fields() } else { 0 };
        heap.reserve(captured)?;
        let function = heap.pop();
        for index in (0..captured).rev() {
            heap.push(heap.field(function, index));
        }
        let head = match (function.as_atom(), &self.gear) {
            (Some(Atom::Free(name)), _) => Some(WeakHead::Variable(name)),
            (_, Gear::Plain(plain)) => plain.head(heap, function).map(WeakHead::Rule),
            (_, Gear::Fused(fused)) if is_closure => fused.head(heap, function).map(WeakHead::Rule),
            _ => None,
        };
        let head = head.ok_or_else(|| Halt::stuck(heap, function, &[]))?;
        Ok(WeakNode { head, arguments: (heap.depth() - before) as u32 })
    }
}
