//! Deforestation. A function that takes a list apart is planned together with the functions that make the list, so
//! that no cell is made only to be taken apart:
//!
//! ```text
//! r t n  →  sumfrom t (map square (from n))        r t n  →  r (t + n * n) (n + 1)
//! ```
//!
//! Each function of the pipeline is unfolded once, the innermost first. Where it branches, the whole pipeline branches.
//! What is left in each arm is a result, or a pipeline that is mostly the same one again.

use rustc_hash::{FxHashMap, FxHashSet};

use super::context::{Hole, Planned, Planner};
use super::notes::Note;
use crate::base::meter::Stop;
use crate::combinator::constant::Constant;
use crate::combinator::primitive::Primitive;
use crate::runtime::fused::plan::Var;
use crate::runtime::fused::rules::{Role, Source};
use crate::runtime::fused::template::RuleId;

/// Of each function in a pipeline, with its λs.
const MAX_SIZE: usize = 300;

/// How far an application has been reduced.
enum Progress {
    /// To a value, or to what must be evaluated in the usual way.
    Done,
    /// To the next call of a recursion.
    Call,
    /// To this `case` or `if`, in it.
    Choice(Var),
}

/// Whether a call is one of the pipeline's own, which are made before its root, and not the result of unfolding one.
fn is_stage(call: Var, root: Var) -> bool {
    call.0 <= root.0
}

impl Planner<'_> {
    pub(super) fn is_consumer(&mut self, rule: RuleId) -> Result<bool, Stop> {
        let summary = self.summary(rule)?;
        Ok(summary.is_recursive && summary.has_case && summary.parts <= MAX_SIZE)
    }

    /// Whether a rule makes a list cell by cell, or only leads to one that does. A recursion that has another list
    /// made from its own, as a sort does, would give ever larger pipelines.
    pub(super) fn is_producer(&mut self, rule: RuleId) -> Result<bool, Stop> {
        let summary = self.summary(rule)?;
        if summary.parts > MAX_SIZE || self.rules.template(rule).is_none() {
            return Ok(false);
        }
        let mut calls_producer = false;
        for &callee in summary.callees.iter() {
            let callee = self.summary(callee)?;
            calls_producer |= callee.is_recursive && callee.has_cons;
        }
        Ok(match (summary.is_recursive, self.rules.get(rule).source) {
            (true, Source::Specialisation) => summary.has_cons,
            (true, _) => summary.has_cons && !calls_producer,
            (false, _) => calls_producer && !summary.has_cons,
        })
    }

    /// The calls of producers in some arguments, which nothing else needs.
    pub(super) fn unshared_producers(&mut self, arguments: &[Var]) -> Result<FxHashSet<Var>, Stop> {
        let roots = [arguments, &self.lazy.pending].concat();
        let mut uses = FxHashMap::<Var, u32>::default();
        let nodes = self.builder.postorder(&roots)?;
        for &var in nodes
            .iter()
            .filter_map(|&node| self.builder.parts(node))
            .collect::<Vec<_>>()
            .as_flattened()
            .iter()
            .chain(&roots)
        {
            *uses.entry(self.builder.notes.resolve(var)).or_default() += 1;
        }
        let mut producers = FxHashSet::default();
        let mut todo = arguments.to_vec();
        while let Some(argument) = todo.pop() {
            let argument = self.builder.notes.resolve(argument);
            if self.builder.is_suspended(argument)
                && uses[&argument] == 1
                && let Some((rule, given)) = self.as_call(argument)?
                && given.len() == self.rules.arity(rule)
                && self.is_producer(rule)?
            {
                producers.insert(argument);
                todo.extend(given);
            }
        }
        Ok(producers)
    }

    /// Whether a thunk is a pipeline, which it would spoil by unfolding the consumer alone.
    pub(super) fn starts_pipeline(&mut self, rule: RuleId, arguments: &[Var]) -> Result<bool, Stop> {
        let may_unroll = self.rules.has_data && self.lazy.is_at_start && self.rules.get(self.rule).role == Role::Thunk;
        Ok(may_unroll && self.is_consumer(rule)? && !self.unshared_producers(arguments)?.is_empty())
    }

    /// The value of the pipeline that this rule is, from the state that it has reached in this block.
    pub(super) fn evaluate_pipeline(&mut self, root: Var) -> Planned {
        let inlined = self.inline_stack.len();
        let blame = self.builder.plan.blame;
        let mut result = root;
        while result == root {
            result = match self.advance(root, root)? {
                Progress::Choice(node) if self.pay_for_primitive() => self.choose(Hole { node, root })?,
                _ => break,
            };
        }
        let value = self.evaluate(result)?;
        self.builder.plan.blame = blame;
        self.inline_stack.truncate(inlined);
        Ok(value)
    }

    fn advance(&mut self, mut node: Var, root: Var) -> Result<Progress, Stop> {
        loop {
            node = self.builder.notes.resolve(node);
            let call = if self.builder.is_suspended(node) { self.as_call(node)? } else { None };
            let Some((rule, arguments)) = call.filter(|(rule, given)| given.len() == self.rules.arity(*rule)) else {
                return Ok(Progress::Done);
            };
            self.blame_on(node);
            let result = match self.rules.built_in(rule) {
                Some(Constant::Case(_)) => {
                    let inner = if self.pay_for_primitive() {
                        self.advance_inside(arguments[0], root)?
                    } else {
                        Progress::Done
                    };
                    return Ok(if let Progress::Choice(_) = inner { inner } else { Progress::Choice(node) });
                }
                Some(Constant::Primitive(Primitive::If)) => return Ok(Progress::Choice(node)),
                Some(Constant::Primitive(Primitive::Seq)) => {
                    self.before(&[root], |planner| planner.evaluate(arguments[0]))?;
                    arguments[1]
                }
                Some(_) => return Ok(Progress::Done),
                None if is_stage(node, root) => {
                    let strictness = self.strictness_of(rule)?;
                    for index in strictness.in_order(strictness.always, arguments.len()) {
                        match self.advance_inside(arguments[index], root)? {
                            Progress::Done => {}
                            progress => return Ok(progress),
                        }
                    }
                    self.lazy.inlined.insert(rule);
                    self.inline(rule, &arguments)?
                }
                None if self.may_inline_lazily(rule)? => self.inline(rule, &arguments)?,
                None => return Ok(Progress::Call),
            };
            self.builder.notes.set(node, Note::Became(result));
        }
    }

    fn advance_inside(&mut self, node: Var, root: Var) -> Result<Progress, Stop> {
        self.depth += 1;
        let progress = self.advance(node, root);
        self.depth -= 1;
        progress
    }

    /// Gives the root if the choice is known, and otherwise the value of the whole pipeline. Nothing comes after that, so
    /// the arms have no work to share with it.
    fn choose(&mut self, hole: Hole) -> Planned {
        let (rule, mut arguments) = self.as_call(hole.node)?.expect("it is a call of `case` or `if`");
        arguments[0] = self.before(&[hole.root], |planner| planner.evaluate(arguments[0]))?;
        match self.rules.built_in(rule) {
            Some(Constant::Case(alternatives)) => self.case_in(hole, alternatives, &arguments),
            _ => {
                let condition = self.allocate_before(&arguments[..1], &[hole.root])?[0];
                let test = self.builder.condition(condition);
                let arm = |result: Var| move |planner: &mut Self| Ok(planner.fill(Some(hole), result));
                self.branch(test, arm(arguments[1]), arm(arguments[2]))
            }
        }
    }

    /// What an arm evaluates, if its choice has this result.
    pub(super) fn fill(&mut self, hole: Option<Hole>, result: Var) -> Var {
        let Some(Hole { node, root }) = hole else { return result };
        self.builder.notes.set(node, Note::Became(result));
        root
    }
}
