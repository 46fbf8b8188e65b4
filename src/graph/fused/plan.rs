//! A plan is a rule's work as a list of steps, each naming its result, between a template and its code.

use crate::combinator::Primitive;
use crate::graph::value::{Kind, RuleId, Slot, Value};

/// The result of a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Var(pub u32);

pub enum Step {
    /// A parameter of the rule, or a part of a loop's state. It is in no block.
    Input,
    /// In no block either: it is fetched where it is used.
    Constant(Value),
    /// Likewise: what a slot holds then.
    Slot(Slot),
    /// A node. The rule is that of a closure or thunk.
    Make(Kind, RuleId, Vec<Var>),
    /// The thunk `t = f t`, by a rule that applies one argument to the other.
    Knot(RuleId, Var),
    Force(Var),
    Call(Var, Vec<Var>),
    /// A primitive that computes a value, and whether it must be done even if the value is not used.
    Primitive {
        primitive: Primitive,
        operands: Vec<Var>,
        needed: bool,
    },
    /// The field of a sum.
    Inside(Var),
    /// What a memo table has for a key.
    LookUp(Var, Var),
    /// `zero` if `test` is 0, else `other`.
    Select {
        test: Var,
        zero: Var,
        other: Var,
    },
    Branch(Test, Box<[Block; 2]>),
    Loop(Box<Loop>),
    /// Leaves the enclosing loop unless the test holds.
    Require(Test),
}

#[derive(Clone, Copy)]
pub enum Test {
    Nonzero(Var),
    Compare(Primitive, Var, Var),
    Is(Var, Value),
    IsLeft(Var),
}

pub struct Block {
    pub steps: Vec<Var>,
    pub result: Var,
}

/// Runs `body` up to `count` times, or until `next` is `state` again.
pub struct Loop {
    pub count: Var,
    pub state: Vec<Var>,
    pub initial: Vec<Var>,
    pub body: Vec<Var>,
    pub next: Vec<Var>,
}

/// The most words of a loop's state that are kept out of the heap.
pub const MOST_STATE: usize = 4;

/// The first steps are the parameters.
pub struct Plan {
    pub arity: usize,
    pub steps: Vec<Step>,
    pub body: Block,
}

impl Plan {
    pub fn new(arity: usize) -> Self {
        Self { arity, steps: (0..arity).map(|_| Step::Input).collect(), body: Block { steps: vec![], result: Var(0) } }
    }

    pub fn step(&self, var: Var) -> &Step {
        &self.steps[var.0 as usize]
    }

    /// Adds a step, at the end of `body` if it belongs in a block.
    pub fn add(&mut self, step: Step) -> Var {
        let var = Var(self.steps.len() as u32);
        if !matches!(step, Step::Input | Step::Constant(_) | Step::Slot(_)) {
            self.body.steps.push(var);
        }
        self.steps.push(step);
        var
    }

    /// How often each result is used, by the steps that are to be done.
    pub fn uses(&self) -> Vec<u32> {
        let mut uses = vec![0; self.steps.len()];
        self.count_uses(&self.body.steps, &[self.body.result], &mut uses);
        uses
    }

    /// Whether a step is to be done: if its result is used, or it may fail or never end.
    pub fn is_live(&self, var: Var, uses: &[u32]) -> bool {
        uses[var.0 as usize] > 0
            || !matches!(
                self.step(var),
                Step::Make(..) | Step::Inside(_) | Step::Select { .. } | Step::Primitive { needed: false, .. }
            )
    }

    fn count_uses(&self, steps: &[Var], results: &[Var], uses: &mut [u32]) {
        fn count(vars: &[Var], uses: &mut [u32]) {
            vars.iter().for_each(|var| uses[var.0 as usize] += 1);
        }
        fn count_test(test: Test, uses: &mut [u32]) {
            match test {
                Test::Nonzero(var) | Test::Is(var, _) | Test::IsLeft(var) => count(&[var], uses),
                Test::Compare(_, a, b) => count(&[a, b], uses),
            }
        }
        count(results, uses);
        for &var in steps.iter().rev() {
            match self.step(var) {
                _ if !self.is_live(var, uses) => {}
                Step::Input | Step::Constant(_) | Step::Slot(_) => {}
                Step::Make(_, _, operands) | Step::Primitive { operands, .. } => count(operands, uses),
                &Step::Knot(_, var) | &Step::Force(var) | &Step::Inside(var) => count(&[var], uses),
                Step::Call(function, arguments) => {
                    count(&[*function], uses);
                    count(arguments, uses);
                }
                &Step::LookUp(table, key) => count(&[table, key], uses),
                &Step::Select { test, zero, other } => count(&[test, zero, other], uses),
                &Step::Require(test) => count_test(test, uses),
                Step::Branch(test, blocks) => {
                    blocks.iter().for_each(|block| self.count_uses(&block.steps, &[block.result], uses));
                    count_test(*test, uses);
                }
                Step::Loop(repeated) => {
                    self.count_uses(&repeated.body, &repeated.next, uses);
                    count(&repeated.initial, uses);
                    count(&[repeated.count], uses);
                }
            }
        }
    }
}
