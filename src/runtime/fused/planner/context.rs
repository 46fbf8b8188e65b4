//! The state of the planner, and the blocks and branches that every part of it builds.

use std::mem;

use rustc_hash::{FxHashMap, FxHashSet};

use super::builder::Builder;
use super::speculation::ValueProfile;
use crate::base::meter::Stop;
use crate::combinator::primitive::Primitive;
use crate::runtime::fused::entries::Entries;
use crate::runtime::fused::plan::{Block, NodeType, Plan, Step, Test, Var};
use crate::runtime::fused::rules::{Body, Rules, Source};
use crate::runtime::fused::strictness::Strictness;
use crate::runtime::fused::template::{Known, RuleId};
use crate::runtime::heap::store::Heap;

pub(super) type Planned = Result<Var, Stop>;

/// A choice inside a pipeline, and the whole of that.
#[derive(Clone, Copy)]
pub(super) struct Hole {
    pub node: Var,
    pub root: Var,
}

pub struct Planner<'a> {
    pub(super) builder: Builder<'a>,
    pub(super) rules: &'a mut Rules,
    pub(super) rule: RuleId,
    pub(super) is_strict: bool,
    /// Template parts that may still be inlined.
    pub(super) budget: usize,
    /// The rules being inlined, outermost first.
    pub(super) inline_stack: Vec<RuleId>,
    /// How far the planner has recursed.
    pub(super) depth: usize,
    pub(super) strict: StrictState<'a>,
    pub(super) lazy: LazyState,
}

#[derive(Default)]
pub(super) struct StrictState<'a> {
    /// Whether the steps now being planned are done just once, so that inlining would not pay.
    pub runs_once: bool,
    /// Whether the next loop is the one that this rule was made for.
    pub is_long_loop: bool,
    /// What has been seen in each result that may be called.
    pub profiles: FxHashMap<Var, &'a ValueProfile>,
}

pub(super) struct LazyState {
    /// What this block needs after the evaluation in hand. In a tail position there is nothing.
    pub pending: Vec<Var>,
    /// Whether nothing has been done yet but to inline rules that are not recursive.
    pub is_at_start: bool,
    pub inlined: FxHashSet<RuleId>,
    /// The template parts that have been inlined as a copy, and not in their only place.
    pub copied: usize,
    /// What the paths to this point have evaluated.
    pub strictness: Strictness,
    /// While the rule is analysed: what its calls of itself are taken to evaluate.
    pub assumed: Option<Strictness>,
    pub calls_itself: bool,
    /// Whether an argument of such a call is being evaluated. An `error` there is no guard of the call.
    pub is_in_own_argument: bool,
    /// The rule's result, if that is a pipeline.
    pub pipeline: Option<Var>,
}

impl<'a> Planner<'a> {
    /// For a fused rule.
    pub fn new(rules: &'a mut Rules, heap: &'a mut Heap, entries: &'a Entries, rule: RuleId, is_strict: bool) -> Self {
        let lazy = LazyState {
            pending: Vec::new(),
            is_at_start: true,
            inlined: FxHashSet::default(),
            copied: 0,
            strictness: Strictness::NONE,
            assumed: None,
            calls_itself: false,
            is_in_own_argument: false,
            pipeline: None,
        };
        let builder = Builder::new(rules.arity(rule), heap, entries, is_strict);
        let strict = StrictState::default();
        Self { builder, rules, rule, is_strict, budget: 0, inline_stack: Vec::new(), depth: 0, strict, lazy }
    }

    /// `seen` is what the rule's arguments have been, if that is known.
    pub fn plan(mut self, seen: &'a [ValueProfile]) -> Result<Plan, Stop> {
        self.strict.profiles = (0..).map(Var).zip(seen).collect();
        self.plan_body()?;
        Ok(self.builder.plan)
    }

    pub(super) fn plan_body(&mut self) -> Result<(), Stop> {
        let parameters: Vec<Var> = (0..self.builder.plan.arity as u32).map(Var).collect();
        self.strict.runs_once = parameters.is_empty();
        self.strict.is_long_loop = self.is_strict && self.rules.is_long_loop(self.rule);
        self.budget = self.first_budget();
        self.builder.plan.blame = self.rules.get(self.rule).blame;
        let result = self.inline(self.rule, &parameters)?;
        if self.rules.get(self.rule).source == Source::Pipeline {
            self.lazy.pipeline = Some(result);
            self.lazy.is_at_start = false;
        }
        self.builder.plan.body.result = self.value(result)?;
        Ok(())
    }

    /// What a rule makes of all its arguments. Under lazy evaluation that may be still to evaluate.
    pub(super) fn inline(&mut self, rule: RuleId, arguments: &[Var]) -> Planned {
        self.inline_stack.push(rule);
        let outer = self.builder.plan.blame;
        self.builder.plan.blame = self.rules.get(rule).blame.inlined_in(outer);
        let result = match self.rules.get(rule).body.clone() {
            Body::Template(template) if self.is_strict => self.evaluate_template(&template, arguments),
            Body::Template(template) => self.instantiate(&template, arguments),
            Body::Primitive(primitive) => self.primitive(primitive, arguments),
            Body::OnData(constant) => self.on_data(constant, arguments, &[]),
            Body::Suspend(thunk) => Ok(self.builder.add(Step::Make(NodeType::Thunk(thunk), arguments.to_vec()))),
            Body::Graph(_) | Body::Unguarded(_) => unreachable!("a rule is fused before it is inlined"),
        };
        self.builder.plan.blame = outer;
        // A lazy template is yet to be evaluated, and stays on the stack until it has been.
        if self.is_strict || self.rules.built_in(rule).is_some() {
            self.inline_stack.pop();
        }
        result
    }

    /// A result, evaluated and allocated.
    pub(super) fn value(&mut self, result: Var) -> Planned {
        if self.is_strict {
            return Ok(result);
        }
        let value =
            if self.lazy.pipeline == Some(result) { self.evaluate_pipeline(result)? } else { self.evaluate(result)? };
        Ok(self.allocate(&[value])?[0])
    }

    /// An application, which lazy evaluation leaves for later.
    pub(super) fn application(&mut self, function: Var, arguments: &[Var]) -> Planned {
        if self.is_strict {
            return self.apply_strictly(function, arguments);
        }
        arguments.iter().try_fold(function, |function, &argument| self.suspend(function, argument))
    }

    /// The value of an application.
    pub(super) fn apply(&mut self, function: Var, arguments: &[Var]) -> Planned {
        let application = self.application(function, arguments)?;
        self.value(application)
    }

    pub(super) fn block(&mut self, steps: impl FnOnce(&mut Self) -> Planned) -> Result<Block, Stop> {
        let outer = self.builder.begin_block();
        let pending = mem::take(&mut self.lazy.pending);
        self.depth += 1;
        let result = steps(self)?;
        let result = self.value(result)?;
        self.depth -= 1;
        self.lazy.pending = pending;
        Ok(self.builder.end_block(outer, result))
    }

    /// The blocks must have no suspended work in common with what is pending: see [`Planner::share`].
    pub(super) fn branch(
        &mut self,
        test: Test,
        then: impl FnOnce(&mut Self) -> Planned,
        otherwise: impl FnOnce(&mut Self) -> Planned,
    ) -> Planned {
        match self.builder.outcome(test) {
            Some(true) => return then(self),
            Some(false) => return otherwise(self),
            None => {}
        }
        let before = self.lazy.strictness;
        let first = self.block(then)?;
        let after_first = mem::replace(&mut self.lazy.strictness, before);
        let second = self.block(otherwise)?;
        self.lazy.strictness = self.lazy.strictness.or(after_first);
        Ok(self.builder.add(Step::Branch(test, Box::new([first, second]))))
    }

    pub(super) fn built_in(&mut self, primitive: Primitive) -> Var {
        self.builder.known(self.rules.constant(primitive.into()))
    }

    /// A call of a primitive's own code.
    pub(super) fn call_built_in(&mut self, primitive: Primitive, operands: &[Var]) -> Planned {
        let function = self.built_in(primitive);
        let operands = self.allocate(operands)?;
        Ok(self.builder.add(Step::Call(function, operands)))
    }

    pub(super) fn function(&mut self, rule: RuleId) -> Var {
        self.builder.known(Known::Rule(rule))
    }

    /// The rule of a function that has been made, fused, and the arguments that it has been given, if they are known.
    pub(super) fn as_closure(&mut self, function: Var) -> Result<Option<(RuleId, Vec<Var>)>, Stop> {
        let Some((NodeType::Closure(rule), given)) = self.builder.as_node(function) else { return Ok(None) };
        self.rules.fuse(rule, self.builder.heap.meter())?;
        Ok(Some((rule, given)))
    }
}
