//! A plan is a rule's work as a list of steps, each naming its result, between a template and its code.

use std::slice;

use super::template::{Known, RuleId};
use crate::combinator::constant::Constructor;
use crate::combinator::primitive::Primitive;
use crate::runtime::blame::Blame;
use crate::runtime::heap::header::{Header, Kind};
use crate::runtime::heap::value::Value;

/// The result of a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Var(pub u32);

/// What sort of node a step makes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum NodeType {
    Data(Kind),
    /// Of a constructor that the program declares.
    Record(Constructor),
    Closure(RuleId),
    Thunk(RuleId),
}

pub enum Step {
    /// A parameter of the rule, or a part of a loop's state. It is in no block.
    Input,
    /// In no block either: it is fetched where it is used.
    Known(Known),
    /// Nor is this: an application that lazy evaluation has not yet had to make or to reduce. No other step uses it.
    Suspended(Var, Var),
    Make(NodeType, Vec<Var>),
    /// The thunk `t = f t`, by a rule that applies one argument to the other.
    Knot(RuleId, Var),
    Force(Var),
    Call(Var, Vec<Var>),
    /// A field of a node, under a test that shows it to have that field.
    Captured(Var, usize),
    /// A primitive that computes a value, and whether it must be done even if the value is not used.
    Primitive {
        primitive: Primitive,
        operands: Vec<Var>,
        is_needed: bool,
    },
    /// `zero` if `test` is 0, else `other`.
    Select {
        test: Var,
        zero: Var,
        other: Var,
    },
    Branch(Test, Box<[Block; 2]>),
    /// The first block, unless that would have to evaluate a thunk or a big number, or would fail. Then the second.
    Attempt(Box<[Block; 2]>),
    Loop(Box<Loop>),
    /// Leaves the enclosing loop unless the test holds.
    Require(Test),
}

#[derive(Clone, Copy)]
pub enum Test {
    Nonzero(Var),
    Compare(Primitive, Var, Var),
    Same(Var, Var),
    IsLeft(Var),
    /// It is stuck on what is neither true nor false.
    IsTrue(Var),
    /// Of an evaluated value.
    Is(Var, Class),
    /// Whether it is a closure of this rule, with so many arguments.
    IsClosure {
        value: Var,
        rule: RuleId,
        captured: usize,
    },
}

/// What a value can be seen to be from its word and its header.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Class {
    Small,
    Record,
    /// The tag is below 64.
    Constructor {
        tag: u8,
        fields: u8,
    },
}

impl Class {
    pub const NIL: Self = Self::Constructor { tag: 0, fields: 0 };
    pub const CONS: Self = Self::Constructor { tag: 1, fields: 2 };
    pub const PAIR: Self = Self::Constructor { tag: 0, fields: 2 };

    /// The lower half of a constructor's header, or of its word if it has no fields.
    #[inline(always)]
    pub fn half_word(tag: u8, fields: u8) -> u32 {
        match fields {
            0 => Value::nullary(0, tag.into()).bits() as u32,
            _ => Header::new(Kind::of_record(tag.into(), fields.into()), fields.into()).0 as u32,
        }
    }
}

impl Test {
    pub fn operands(self) -> Vec<Var> {
        match self {
            Self::Nonzero(var)
            | Self::IsLeft(var)
            | Self::IsTrue(var)
            | Self::Is(var, _)
            | Self::IsClosure { value: var, .. } => vec![var],
            Self::Compare(_, a, b) | Self::Same(a, b) => vec![a, b],
        }
    }
}

pub struct Block {
    pub steps: Vec<Var>,
    pub result: Var,
}

/// Runs `body` up to `count` times, or until `next` is `state` again.
#[derive(Clone)]
pub struct Loop {
    pub count: Var,
    pub state: Vec<Var>,
    pub initial: Vec<Var>,
    pub body: Vec<Var>,
    pub next: Vec<Var>,
}

/// The most words of a loop's state that are kept out of the heap.
pub const MAX_STATE_WORDS: usize = 4;

/// The first steps are the parameters.
pub struct Plan {
    pub arity: usize,
    pub steps: Vec<Step>,
    pub body: Block,
    /// For the steps that are added from now on.
    pub blame: Blame,
    /// One for each step.
    blames: Vec<Blame>,
}

impl Step {
    /// What it reads before any block of its own.
    pub fn operands(&self) -> Vec<Var> {
        match self {
            Self::Input | Self::Known(_) | Self::Suspended(..) | Self::Attempt(_) => Vec::new(),
            Self::Make(_, operands) | Self::Primitive { operands, .. } => operands.clone(),
            &Self::Knot(_, var) | &Self::Force(var) | &Self::Captured(var, _) => vec![var],
            Self::Call(function, arguments) => [&[*function], &arguments[..]].concat(),
            &Self::Select { test, zero, other } => vec![test, zero, other],
            Self::Branch(test, _) | Self::Require(test) => test.operands(),
            Self::Loop(repeated) => [&[repeated.count], &repeated.initial[..]].concat(),
        }
    }

    /// The blocks inside it: the steps of each, and the results that it gives.
    pub fn blocks(&self) -> impl Iterator<Item = (&[Var], &[Var])> {
        let blocks = match self {
            Self::Branch(_, blocks) | Self::Attempt(blocks) => {
                blocks.each_ref().map(|block| Some((&block.steps[..], slice::from_ref(&block.result))))
            }
            Self::Loop(repeated) => [Some((&repeated.body[..], &repeated.next[..])), None],
            Self::Input | Self::Known(_) | Self::Make(..) | Self::Knot(..) | Self::Force(_) => [None, None],
            Self::Call(..) | Self::Captured(..) | Self::Primitive { .. } | Self::Select { .. } => [None, None],
            Self::Suspended(..) | Self::Require(_) => [None, None],
        };
        blocks.into_iter().flatten()
    }
}

impl Plan {
    pub fn new(arity: usize) -> Self {
        let blame = Blame::default();
        Self {
            arity,
            steps: (0..arity).map(|_| Step::Input).collect(),
            body: Block { steps: vec![], result: Var(0) },
            blame,
            blames: vec![blame; arity],
        }
    }

    pub fn blame_of(&self, var: Var) -> Blame {
        self.blames[var.0 as usize]
    }

    pub fn step(&self, var: Var) -> &Step {
        &self.steps[var.0 as usize]
    }

    /// Adds a step, at the end of `body` if it belongs in a block.
    pub fn add(&mut self, step: Step) -> Var {
        let var = Var(self.steps.len() as u32);
        if !matches!(step, Step::Input | Step::Known(_) | Step::Suspended(..)) {
            self.body.steps.push(var);
        }
        self.steps.push(step);
        self.blames.push(self.blame);
        var
    }

    /// Whether some of these steps call a function that is not known.
    pub fn calls_unknown(&self, steps: &[Var]) -> bool {
        steps.iter().any(|&var| match self.step(var) {
            Step::Call(function, _) => !matches!(self.step(*function), Step::Known(_)),
            step => step.blocks().any(|(steps, _)| self.calls_unknown(steps)),
        })
    }

    /// How often each result is used, by the steps that are to be done.
    pub fn uses(&self) -> Vec<u32> {
        let mut uses = vec![0; self.steps.len()];
        self.count_uses(&self.body.steps, &[self.body.result], &mut uses);
        uses
    }

    /// Whether a step is to be done: if its result is used, or it may fail or never end.
    pub fn is_live(&self, var: Var, uses: &[u32]) -> bool {
        uses[var.0 as usize] > 0 || !self.is_pure(var)
    }

    pub fn is_pure(&self, var: Var) -> bool {
        match self.step(var) {
            Step::Make(..) | Step::Attempt(_) | Step::Captured(..) | Step::Select { .. } => true,
            Step::Primitive { is_needed, .. } => !is_needed,
            Step::Branch(Test::Same(..) | Test::Is(..), blocks) => blocks.iter().all(|block| block.steps.is_empty()),
            _ => false,
        }
    }

    fn count_uses(&self, steps: &[Var], results: &[Var], uses: &mut [u32]) {
        for result in results {
            uses[result.0 as usize] += 1;
        }
        for &var in steps.iter().rev() {
            if !self.is_live(var, uses) {
                continue;
            }
            for (steps, results) in self.step(var).blocks() {
                self.count_uses(steps, results, uses);
            }
            for operand in self.step(var).operands() {
                uses[operand.0 as usize] += 1;
            }
        }
    }
}
