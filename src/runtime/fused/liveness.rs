//! Which registers still matter at each instruction. The others are no roots for the collector, and native code does
//! not store them.

use super::code::{Code, Op, SiteOperand, Target, Then};
use super::registers::{Register, RegisterSet};

/// Fills in [`Code::live`] for the code that has been added since the last time.
pub fn find_live_registers(code: &mut Code) {
    let new = code.live.len() as Target..code.here();
    code.live.resize(code.ops.len(), RegisterSet::default());
    let has_loop = new.clone().any(|at| code.ops[at as usize].as_repeat().is_some());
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
    if let Some(site) = &code.sites[at as usize] {
        for operand in site.operands {
            if let SiteOperand::Register(register) = operand {
                visit(register);
            }
        }
        return;
    }
    let op = &code.ops[at as usize];
    let mut visit_all = |registers: &[Register]| registers.iter().copied().for_each(&mut visit);
    visit_all(code.listed(op));
    match *op {
        Op::Finish => visit(Register::number(0)),
        Op::Move(_, from) | Op::Knot(_, _, from) | Op::JumpIfZero(from, _) => visit(from),
        Op::Held(_, node, _) | Op::JumpUnlessHeader(node, ..) => visit(node),
        Op::Select { test, zero, other, .. } => visit_all(&[test, zero, other]),
        Op::JumpUnlessSame(a, b, _) => visit_all(&[a, b]),
        _ if let Some((counter, _)) = op.as_repeat() => loop_registers(counter, code.listed(op).len()).for_each(visit),
        _ if let Some((_, function)) = op.as_call() => visit(function),
        _ => {}
    }
}

pub fn for_each_write(code: &Code, at: Target, mut visit: impl FnMut(Register)) {
    if let Some(site) = &code.sites[at as usize] {
        if let Then::Store(to) = site.then {
            visit(to);
        }
        return;
    }
    let op = &code.ops[at as usize];
    match *op {
        Op::Move(to, _) | Op::Set(to, _) | Op::Load(to, _) | Op::Held(to, ..) | Op::Select { to, .. } => visit(to),
        _ if let Some((to, _)) = op.as_make() => visit(to),
        _ if let Some((counter, _)) = op.as_repeat() => loop_registers(counter, code.listed(op).len()).for_each(visit),
        _ if let Some((Some(back), _)) = op.as_call() => visit(back.result()),
        _ => {}
    }
}
