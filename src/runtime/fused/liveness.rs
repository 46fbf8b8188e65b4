//! Which registers still matter at each instruction. The others are no roots for the collector, and native code does
//! not store them.

use super::code::{Code, Destination, FallbackOperand, Target};
use super::instruction::Instruction;
use super::registers::{Register, RegisterSet};

/// Fills in [`Code::live`] for the code that has been added since the last time.
pub fn find_live_registers(code: &mut Code) {
    let new = code.live.len() as Target..code.here();
    code.live.resize(code.ops.len(), RegisterSet::default());
    let has_loop = new.clone().any(|at| matches!(code.instruction(at), Instruction::Repeat { .. }));
    // Facts flow backwards, so only a loop calls for another round.
    loop {
        let mut has_changed = false;
        for at in new.clone().rev() {
            let mut live = RegisterSet::default();
            for next in code.successors(at) {
                live.extend(code.live(next));
            }
            for_each_write(code, at, |register| live.remove(register));
            for_each_read(code, at, |register| live.insert(register));
            has_changed |= live != code.live(at);
            code.live[at as usize] = live;
        }
        if !has_loop || !has_changed {
            return;
        }
    }
}

/// A loop's counter, and the words of state after it.
pub fn loop_registers(counter: Register, words: usize) -> impl Iterator<Item = Register> {
    (0..=words).map(move |offset| Register::number((counter.index() + offset) as u32))
}

pub fn for_each_read(code: &Code, at: Target, mut visit: impl FnMut(Register)) {
    use Instruction::*;
    let mut read = |registers: &[Register]| registers.iter().copied().for_each(&mut visit);
    match code.instruction(at) {
        Reserve { .. } | Set { .. } | Load { .. } | Jump(_) => {}
        Finish => read(&[Register::number(0)]),
        Move { from, .. } | Peek { from, .. } => read(&[from]),
        Select { test, zero, other, .. } => read(&[test, zero, other]),
        Make { fields, .. } => read(fields),
        Knot { function, .. } => read(&[function]),
        Captured { closure, .. } => read(&[closure]),
        JumpIfZero { test, .. } => read(&[test]),
        JumpUnlessSame { a, b, .. } => read(&[a, b]),
        JumpUnlessHeader { value, .. } | JumpUnlessIs { value, .. } | Force { value, .. } | Return(value) => {
            read(&[value])
        }
        Call { function, arguments, .. } | TailCall { function, arguments } => {
            read(&[function]);
            read(arguments);
        }
        Repeat { counter, next, .. } => {
            read(next);
            loop_registers(counter, next.len()).for_each(visit);
        }
        Primitive(fallback) => {
            for operand in fallback.operands {
                match operand {
                    FallbackOperand::Register(register) => read(&[register]),
                    FallbackOperand::Small(_) => {}
                }
            }
        }
    }
}

pub fn for_each_write(code: &Code, at: Target, mut write: impl FnMut(Register)) {
    use Instruction::*;
    match code.instruction(at) {
        Finish | Reserve { .. } | Return(_) | TailCall { .. } => {}
        Jump(_) | JumpIfZero { .. } | JumpUnlessSame { .. } | JumpUnlessHeader { .. } | JumpUnlessIs { .. } => {}
        Move { to, .. } | Set { to, .. } | Load { to, .. } | Select { to, .. } => write(to),
        Make { to, .. } | Knot { to, .. } | Captured { to, .. } | Peek { to, .. } => write(to),
        Force { back, .. } | Call { back, .. } => write(back.result()),
        Repeat { counter, next, .. } => loop_registers(counter, next.len()).for_each(write),
        Primitive(fallback) => match fallback.destination {
            Destination::Store(to) | Destination::StoreOr(to, _) => write(to),
            Destination::JumpUnless(_) => {}
        },
    }
}
