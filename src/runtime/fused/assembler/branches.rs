//! The code of tests, branches and loops.

use std::mem;

use super::state::Assembler;
use crate::combinator::primitive::{Operation, Primitive};
use crate::runtime::fused::code::{Destination, Fallback, FallbackOperand, Op, Target};
use crate::runtime::fused::plan::{Block, Loop, NodeType, Step, Test, Var};
use crate::runtime::fused::registers::Register;
use crate::runtime::fused::template::Known;
use crate::runtime::heap::value::Value;

impl Assembler<'_> {
    pub(super) fn land(&mut self, jumps: Vec<Target>) {
        for jump in jumps {
            self.code.land(jump);
        }
    }

    /// Whether a step is a branch whose only use is as the test of the next step.
    pub(super) fn is_condition_of(&self, var: Var, later: &[Var]) -> bool {
        if !matches!(self.plan.step(var), Step::Branch(..)) || self.uses[var.0 as usize] != 1 {
            return false;
        }
        let next = later.iter().find(|&&step| self.plan.is_live(step, &self.uses));
        next.is_some_and(|&next| matches!(*self.plan.step(next), Step::Branch(Test::IsTrue(test), _) if test == var))
    }

    /// The jumps that are taken unless a test holds. A condition such as `a & b` jumps without making a truth value.
    pub(super) fn jumps_unless(&mut self, test: Test) -> Vec<Target> {
        match test {
            Test::IsTrue(condition) if self.conditions.contains(&condition) => {
                let Step::Branch(inner, blocks) = self.plan.step(condition) else { unreachable!("it is a branch") };
                self.jumps_unless_branch(*inner, blocks)
            }
            _ => vec![self.jump_unless(test)],
        }
    }

    fn jumps_unless_branch(&mut self, test: Test, blocks: &[Block; 2]) -> Vec<Target> {
        let to_second = self.jumps_unless(test);
        let mut jumps = Vec::new();
        let first_reserved = self.nested(|assembler| jumps.extend(assembler.jumps_unless_block(&blocks[0])));
        let to_end = self.emit(Op::Jump(0));
        self.land(to_second);
        let second_reserved = self.nested(|assembler| jumps.extend(assembler.jumps_unless_block(&blocks[1])));
        self.code.land(to_end);
        self.reserved = first_reserved.min(second_reserved);
        self.release();
        jumps
    }

    fn jumps_unless_block(&mut self, block: &Block) -> Vec<Target> {
        match (self.ending(block), self.plan.step(block.result)) {
            (Some(last), Step::Branch(test, blocks)) => {
                self.first_steps(&block.steps, last);
                self.jumps_unless_branch(*test, blocks)
            }
            (Some(last), Step::Primitive { primitive, operands, .. })
                if let Some((Operation::Decide(_), _)) = primitive.operation() =>
            {
                self.steps(&block.steps[..last]);
                vec![self.jump_unless(Test::Compare(*primitive, operands[0], operands[1]))]
            }
            (_, result) => {
                self.steps(&block.steps);
                match result {
                    Step::Known(Known::Word(Value::TRUE)) => Vec::new(),
                    Step::Known(Known::Word(Value::FALSE)) => vec![self.emit(Op::Jump(0))],
                    _ => vec![self.jump_unless(Test::IsTrue(block.result))],
                }
            }
        }
    }

    /// A jump that is still to be given its target.
    fn jump_unless(&mut self, test: Test) -> Target {
        self.need(2);
        let (op, fallback) = match test {
            Test::Nonzero(var) => (Op::JumpIfZero(self.operand(var), 0), None),
            Test::Same(a, b) => (Op::JumpUnlessSame(self.operand(a), self.operand(b), 0), None),
            Test::IsClosure { value, rule, captured } => {
                let header = self.entries.header(self.heap, self.rules, NodeType::Closure(rule), captured);
                (Op::JumpUnlessHeader(self.operand(value), header, 0), None)
            }
            Test::Is(var, class) => (Op::JumpUnlessIs(self.operand(var), class, 0), None),
            Test::IsTrue(var) => {
                let (fallback, truth) = self.unary_fallback(Primitive::If, var);
                (Op::JumpUnlessTrue(truth, 0), Some(fallback))
            }
            Test::IsLeft(var) => {
                let (fallback, sum) = self.unary_fallback(Primitive::IsLeft, var);
                (Op::JumpUnlessLeft(sum, 0), Some(fallback))
            }
            Test::Compare(primitive, a, b) => {
                let fallback = self.fallback(primitive, &[a, b], |_, _| true);
                let Some((Operation::Compare(relation) | Operation::Decide(relation), _)) = primitive.operation()
                else {
                    unreachable!("only a comparison becomes a test");
                };
                let op = match fallback.operands {
                    [FallbackOperand::Register(a), FallbackOperand::Register(b), ..] => {
                        Op::JumpUnless(a, b, relation, 0)
                    }
                    [FallbackOperand::Register(a), FallbackOperand::Small(n), ..] => {
                        Op::JumpUnlessSmall(a, n, relation, 0)
                    }
                    [FallbackOperand::Small(n), FallbackOperand::Register(b), ..] => {
                        Op::JumpUnlessSmall(b, n, relation.mirrored(), 0)
                    }
                    _ => Op::Primitive,
                };
                (op, Some(fallback))
            }
        };
        self.release();
        self.code.emit(op, fallback)
    }

    pub(super) fn branch(&mut self, var: Var, mut to_second: Vec<Target>, blocks: &[Block; 2]) {
        let to = Register::number(self.top());
        let arm = |assembler: &mut Self, block: &Block| {
            assembler.nested(|assembler| {
                assembler.steps(&block.steps);
                assembler.need(1);
                assembler.copy(to, block.result);
            })
        };
        let first_reserved = arm(self, &blocks[0]);
        let to_end = self.emit(Op::Jump(0));
        to_second.extend(self.failures.take().unwrap_or_default());
        self.land(to_second);
        let second_reserved = arm(self, &blocks[1]);
        self.code.land(to_end);
        self.reserved = first_reserved.min(second_reserved);
        self.claim(Some(var));
    }

    pub(super) fn repeat(&mut self, repeated: &Loop) {
        let (fallback, count) = self.unary_fallback(Primitive::Count, repeated.count);
        let counter = self.claim(None);
        self.code
            .emit(Op::Count(counter, count), Some(Fallback { destination: Destination::Store(counter), ..fallback }));
        self.need(repeated.state.len());
        for (&state, &initial) in repeated.state.iter().zip(&repeated.initial) {
            let register = self.claim(Some(state));
            self.copy(register, initial);
        }
        // A loop that allocates checks the heap in each iteration. In any other, every check that is made inside
        // leaves at least as much as there was at the start.
        self.may_check();
        let allocates = self.allocates(&repeated.body);
        let skip = self.emit(Op::JumpIfZero(counter, 0));
        let start = self.code.here();
        let outer_breaks = mem::replace(&mut self.breaks, vec![skip]);
        self.nested(|assembler| {
            if allocates {
                assembler.reserved = 0;
            }
            assembler.steps(&repeated.body);
            assembler.need(repeated.next.len());
            let op = match assembler.operands(&repeated.next)[..] {
                [a] => Op::Repeat1(counter, [a], start),
                [a, b] => Op::Repeat2(counter, [a, b], start),
                [a, b, c] => Op::Repeat3(counter, [a, b, c], start),
                [a, b, c, d] => Op::Repeat4(counter, [a, b, c, d], start),
                _ => unreachable!("a state has at most four words"),
            };
            assembler.emit(op);
        });
        for jump in mem::replace(&mut self.breaks, outer_breaks) {
            self.code.land(jump);
        }
        if allocates {
            self.reserved = 0;
        }
    }

    fn allocates(&self, steps: &[Var]) -> bool {
        steps.iter().any(|&var| match self.plan.step(var) {
            Step::Make(..) | Step::Knot(..) => self.plan.is_live(var, &self.uses),
            step @ (Step::Branch(..) | Step::Attempt(_) | Step::Loop(_)) => {
                step.blocks().any(|(steps, _)| self.allocates(steps))
            }
            // These leave the slack free after whatever they allocate.
            Step::Force(_) | Step::Call(..) | Step::Primitive { .. } => false,
            Step::Input
            | Step::Known(_)
            | Step::Suspended(..)
            | Step::Captured(..)
            | Step::Select { .. }
            | Step::Require(_) => false,
        })
    }
}
