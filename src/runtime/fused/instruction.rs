//! The instructions, as the analyses and the native compiler see them.

use super::code::{Code, Destination, Fallback, List, Op, Return, Target};
use super::plan::Class;
use super::registers::Register;
use crate::runtime::heap::header::Header;
use crate::runtime::heap::value::{Slot, Value};

/// The many forms of an [`Op`] are there only for the interpreter's speed. Everything else matches this in full, so
/// that a new instruction cannot be overlooked.
#[derive(Clone, Copy)]
#[cfg_attr(not(feature = "native"), allow(dead_code))]
pub enum Instruction<'a> {
    Finish,
    Reserve { top: u32, words: u32 },
    Move { to: Register, from: Register },
    Set { to: Register, value: Value },
    Load { to: Register, slot: Slot },
    Select { to: Register, test: Register, zero: Register, other: Register },
    Make { to: Register, header: Header, fields: &'a [Register] },
    Knot { to: Register, header: Header, function: Register },
    Captured { to: Register, closure: Register, index: u32 },
    Primitive(&'a Fallback),
    Jump(Target),
    JumpIfZero { test: Register, target: Target },
    JumpUnlessSame { a: Register, b: Register, target: Target },
    JumpUnlessHeader { value: Register, header: Header, target: Target },
    JumpUnlessIs { value: Register, class: Class, target: Target },
    Peek { to: Register, from: Register, target: Target },
    Repeat { counter: Register, next: &'a [Register], start: Target },
    Force { back: Return, value: Register },
    Call { back: Return, function: Register, arguments: &'a [Register] },
    Return(Register),
    TailCall { function: Register, arguments: &'a [Register] },
}

impl Code {
    pub fn instruction(&self, at: Target) -> Instruction<'_> {
        use Instruction as I;
        use Op::*;
        let listed = |list: List| &self.lists[list.start as usize..][..list.len as usize];
        match self.ops[at as usize] {
            Finish => I::Finish,
            Reserve { top, words } => I::Reserve { top, words },
            Move(to, from) => I::Move { to, from },
            Set(to, value) => I::Set { to, value },
            Load(to, slot) => I::Load { to, slot },
            Select { to, test, zero, other } => I::Select { to, test, zero, other },

            Make1(to, header, ref fields) => I::Make { to, header, fields },
            Make2(to, header, ref fields) => I::Make { to, header, fields },
            Make3(to, header, ref fields) => I::Make { to, header, fields },
            Make4(to, header, ref fields) => I::Make { to, header, fields },
            MakeMany(to, header, list) => I::Make { to, header, fields: listed(list) },
            Knot(to, header, function) => I::Knot { to, header, function },
            Captured(to, closure, index) => I::Captured { to, closure, index },

            Field(..) | Inside(..) | Add(..) | AddSmall(..) | Subtract(..) | Monus(..) | MonusSmall(..)
            | Multiply(..) | MultiplySmall(..) | Divide(..) | Modulo(..) | Quotient(..) | QuotientBy(..)
            | Remainder(..) | RemainderBy(..) | Power(..) | PowerOfTwo(..) | Min(..) | Max(..) | Compare(..)
            | CompareSmall(..) | Count(..) | Primitive | JumpUnless(..) | JumpUnlessSmall(..) | JumpUnlessLeft(..)
            | JumpUnlessTrue(..) | FieldOf(..) => {
                I::Primitive(self.fallbacks[at as usize].as_ref().expect("it is emitted with a fallback"))
            }

            Jump(target) => I::Jump(target),
            JumpIfZero(test, target) => I::JumpIfZero { test, target },
            JumpUnlessSame(a, b, target) => I::JumpUnlessSame { a, b, target },
            JumpUnlessHeader(value, header, target) => I::JumpUnlessHeader { value, header, target },
            JumpUnlessIs(value, class, target) => I::JumpUnlessIs { value, class, target },
            Peek(to, from, target) => I::Peek { to, from, target },
            Repeat1(counter, ref next, start) => I::Repeat { counter, next, start },
            Repeat2(counter, ref next, start) => I::Repeat { counter, next, start },
            Repeat3(counter, ref next, start) => I::Repeat { counter, next, start },
            Repeat4(counter, ref next, start) => I::Repeat { counter, next, start },

            Force(back, value) => I::Force { back, value },
            Call1(back, function, ref arguments) => I::Call { back, function, arguments },
            Call2(back, function, ref arguments) => I::Call { back, function, arguments },
            Call3(back, function, ref arguments) => I::Call { back, function, arguments },
            CallMany(back, function, list) => I::Call { back, function, arguments: listed(list) },
            Return(result) => I::Return(result),
            Tail1(function, ref arguments) => I::TailCall { function, arguments },
            Tail2(function, ref arguments) => I::TailCall { function, arguments },
            Tail3(function, ref arguments) => I::TailCall { function, arguments },
            Tail4(function, ref arguments) => I::TailCall { function, arguments },
            Tail5(function, ref arguments) => I::TailCall { function, arguments },
            Tail6(function, ref arguments) => I::TailCall { function, arguments },
            TailMany { function, arguments, .. } => I::TailCall { function, arguments: listed(arguments) },
        }
    }

    /// The instructions that may come after this one in the same frame.
    pub fn successors(&self, at: Target) -> impl Iterator<Item = Target> + use<> {
        use Instruction::*;
        let next = Some(at + 1);
        let (next, jump) = match self.instruction(at) {
            Finish | Return(_) | TailCall { .. } => (None, None),
            Jump(target) => (None, Some(target)),
            JumpIfZero { target, .. }
            | JumpUnlessSame { target, .. }
            | JumpUnlessHeader { target, .. }
            | JumpUnlessIs { target, .. }
            | Peek { target, .. }
            | Repeat { start: target, .. } => (next, Some(target)),
            Primitive(fallback) => match fallback.destination {
                Destination::Store(_) => (next, None),
                Destination::StoreOr(_, target) | Destination::JumpUnless(target) => (next, Some(target)),
            },
            Reserve { .. } | Move { .. } | Set { .. } | Load { .. } | Select { .. } => (next, None),
            Make { .. } | Knot { .. } | Captured { .. } | Force { .. } | Call { .. } => (next, None),
        };
        next.into_iter().chain(jump)
    }
}
