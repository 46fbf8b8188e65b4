//! The code of a block, and of each step in it.

use super::state::Assembler;
use crate::combinator::primitive::Primitive;
use crate::runtime::fused::code::{Destination, Fallback, FallbackOperand, Op, Seen, Small};
use crate::runtime::fused::plan::{Block, NodeType, Step, Var};
use crate::runtime::fused::registers::Register;
use crate::runtime::fused::selection::{fits_in_instruction, instruction};
use crate::runtime::fused::template::Known;
use crate::runtime::heap::value::Value;

impl Assembler<'_> {
    pub(super) fn steps(&mut self, steps: &[Var]) {
        self.first_steps(steps, steps.len());
    }

    /// The caller does the others.
    pub(super) fn first_steps(&mut self, steps: &[Var], count: usize) {
        for (index, &var) in steps[..count].iter().enumerate() {
            if self.is_condition_of(var, &steps[index + 1..]) {
                self.conditions.insert(var);
            } else if self.plan.is_live(var, &self.uses) {
                self.step(var);
                self.release();
            }
        }
    }

    /// The place of a block's last step, if that gives its result.
    pub(super) fn ending(&self, block: &Block) -> Option<usize> {
        let last = block.steps.iter().rposition(|&var| self.plan.is_live(var, &self.uses));
        last.filter(|&last| block.steps[last] == block.result)
    }

    /// Assembles a block whose result is the rule's.
    pub(super) fn tail(&mut self, block: &Block) {
        match (self.ending(block), self.plan.step(block.result)) {
            (Some(last), Step::Call(function, arguments)) => {
                self.steps(&block.steps[..last]);
                self.need(2 * arguments.len() + 1);
                let is_self_call = arguments.len() == self.plan.arity
                    && matches!(*self.plan.step(*function), Step::Known(Known::Rule(rule)) if rule == self.rule);
                let function = self.operand(*function);
                let arguments = self.operands(arguments);
                let op = match arguments[..] {
                    [a] => Op::Tail1(function, [a]),
                    [a, b] => Op::Tail2(function, [a, b]),
                    [a, b, c] => Op::Tail3(function, [a, b, c]),
                    [a, b, c, d] => Op::Tail4(function, [a, b, c, d]),
                    [a, b, c, d, e] => Op::Tail5(function, [a, b, c, d, e]),
                    [a, b, c, d, e, f] => Op::Tail6(function, [a, b, c, d, e, f]),
                    _ => Op::TailMany { top: self.top(), function, arguments: self.code.list(&arguments) },
                };
                let at = self.emit(op);
                if is_self_call {
                    self.code.self_calls.entry(self.rule).or_default().push(at);
                }
            }
            (Some(last), Step::Branch(test, blocks)) => {
                self.first_steps(&block.steps, last);
                self.code.set_blame(self.plan.blame_of(block.result));
                let jumps = self.jumps_unless(*test);
                self.nested(|assembler| assembler.tail(&blocks[0]));
                self.land(jumps);
                self.nested(|assembler| assembler.tail(&blocks[1]));
            }
            // Returning a value forces it.
            (Some(last), &Step::Force(value)) => self.return_value(&block.steps[..last], value),
            _ => self.return_value(&block.steps, block.result),
        }
    }

    fn return_value(&mut self, steps: &[Var], result: Var) {
        self.steps(steps);
        self.need(1);
        let result = self.operand(result);
        self.emit(Op::Return(result));
    }

    fn step(&mut self, var: Var) {
        self.code.set_blame(self.plan.blame_of(var));
        let op = match *self.plan.step(var) {
            Step::Input | Step::Known(_) | Step::Suspended(..) => unreachable!("these are in no block"),
            Step::Make(node_type, ref fields) => {
                let header = self.entries.header(self.heap, self.rules, node_type, fields.len());
                self.need(2 * header.fields() + 2);
                self.reserved -= header.fields() + 1;
                let mut fields = self.operands(fields);
                if fields.is_empty() {
                    fields.push(self.claim(None));
                    self.emit(Op::Set(fields[0], Value::ZERO));
                }
                let to = self.result(var);
                match fields[..] {
                    [a] => Op::Make1(to, header, [a]),
                    [a, b] => Op::Make2(to, header, [a, b]),
                    [a, b, c] => Op::Make3(to, header, [a, b, c]),
                    [a, b, c, d] => Op::Make4(to, header, [a, b, c, d]),
                    _ => Op::MakeMany(to, header, self.code.list(&fields)),
                }
            }
            Step::Knot(rule, function) => {
                self.need(5);
                self.reserved -= 3;
                let function = self.operand(function);
                let header = self.entries.header(self.heap, self.rules, NodeType::Thunk(rule), 2);
                Op::Knot(self.result(var), header, function)
            }
            Step::Select { test, zero, other } => {
                self.need(4);
                let [test, zero, other] = [test, zero, other].map(|var| self.operand(var));
                Op::Select { to: self.result(var), test, zero, other }
            }
            Step::Captured(closure, index) => {
                self.need(2);
                let closure = self.operand(closure);
                Op::Captured(self.result(var), closure, index as u32)
            }
            Step::Force(value) if self.failures.is_some() => {
                self.need(2);
                let from = self.operand(value);
                let peek = Op::Peek(self.result(var), from, 0);
                let jump = self.emit(peek);
                return self.failures.get_or_insert_default().push(jump);
            }
            Step::Force(value) => return self.call(var, value, &[]),
            Step::Call(function, ref arguments) => return self.call(var, function, arguments),
            Step::Primitive { primitive, ref operands, .. } => return self.primitive(var, primitive, operands),
            Step::Branch(test, ref blocks) => {
                let to_second = self.jumps_unless(test);
                return self.branch(var, to_second, blocks);
            }
            Step::Attempt(ref blocks) => {
                // It allocates nothing but by a fallback, wherever it is given up.
                self.may_check();
                self.failures = Some(Vec::new());
                return self.branch(var, Vec::new(), blocks);
            }
            Step::Loop(ref repeated) => return self.repeat(repeated),
            Step::Require(test) => {
                let jumps = self.jumps_unless(test);
                return self.breaks.extend(jumps);
            }
        };
        self.emit(op);
    }

    fn call(&mut self, var: Var, function: Var, arguments: &[Var]) {
        self.need(2 * arguments.len() + 3);
        let function = self.operand(function);
        let arguments = self.operands(arguments);
        // A long list of arguments is copied one by one, so it must go clear of the registers that it comes from.
        if arguments.len() <= 3 {
            self.release();
        }
        let top = self.top();
        let back = self.entries.add_return(self.rule, self.code.here() + 1, top);
        let op = match arguments[..] {
            [] => Op::Force(back, function),
            [a] => Op::Call1(back, function, [a]),
            [a, b] => Op::Call2(back, function, [a, b]),
            [a, b, c] => Op::Call3(back, function, [a, b, c]),
            _ => Op::CallMany(back, function, self.code.list(&arguments)),
        };
        self.emit(op);
        if !arguments.is_empty() {
            self.reserved = usize::MAX;
        }
        self.may_check();
        let to = self.result(var);
        if to != Register::number(top) {
            self.emit(Op::Move(to, Register::number(top)));
        }
    }

    /// The operands of a primitive, with a small constant left in the instruction if `fits` says that it can be.
    pub(super) fn fallback(
        &mut self,
        primitive: Primitive,
        vars: &[Var],
        fits: impl Fn(usize, Small) -> bool,
    ) -> Fallback {
        self.need(5);
        self.may_check();
        let mut operands = [FallbackOperand::Small(0); 4];
        let mut has_small = false;
        for (at, &var) in vars.iter().enumerate() {
            operands[at] = match self.small(var) {
                Some(small) if !has_small && fits(at, small) => {
                    has_small = true;
                    FallbackOperand::Small(small)
                }
                _ => FallbackOperand::Register(self.operand(var)),
            };
        }
        let count = vars.len() as u8;
        Fallback {
            primitive,
            operands,
            count,
            top: self.top(),
            destination: Destination::JumpUnless(0),
            seen: Seen::default(),
            rule: self.rule,
            retry: None,
        }
    }

    pub(super) fn unary_fallback(&mut self, primitive: Primitive, var: Var) -> (Fallback, Register) {
        let fallback = self.fallback(primitive, &[var], |_, _| false);
        let FallbackOperand::Register(register) = fallback.operands[0] else {
            unreachable!("no constant was said to fit")
        };
        (fallback, register)
    }

    fn primitive(&mut self, var: Var, primitive: Primitive, vars: &[Var]) {
        let mut fallback = self.fallback(primitive, vars, |at, small| fits_in_instruction(primitive, at, small));
        let to = self.result(var);
        fallback.destination =
            if self.failures.is_some() { Destination::StoreOr(to, 0) } else { Destination::Store(to) };
        let op = instruction(primitive, to, fallback.operands);
        let at = self.code.emit(op, Some(fallback));
        if let Some(failures) = &mut self.failures {
            failures.push(at);
        }
    }
}
