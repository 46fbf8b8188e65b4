//! Which rules are worth inlining under lazy evaluation.

use super::context::Planner;
use super::notes::Note;
use crate::base::meter::Stop;
use crate::combinator::constant::Constant;
use crate::combinator::primitive::Primitive;
use crate::runtime::fused::plan::Var;
use crate::runtime::fused::rules::{Body, Role, Source, Summary};
use crate::runtime::fused::template::{Known, Part, RuleId, as_known};

/// In a pure term: the template parts that one rule may inline in all, and from one other rule.
const PURE_BUDGET: usize = 400;
const MAX_PURE_SIZE: usize = 100;
/// Rules that come from this many rounds of inlining inline no more, or a recursion would be unrolled for ever.
const MAX_PURE_GENERATION: u8 = 3;
/// The same in a program with data, whose λs are mostly branches and `let`s that have one use.
const BUDGET: usize = 3000;
const MAX_GENERATION: u8 = 8;
/// So much of that budget may go on copies of rules, each with so many parts in it and in its λs.
const BUDGET_FOR_COPIES: usize = 800;
const MAX_COPIED_SIZE: usize = 60;
/// A rule this small takes no more code than its call does.
const TINY: usize = 16;
/// A thunk that only calls a function of this size takes its code, even if it is recursive.
const MAX_UNROLLED_SIZE: usize = 120;
const MAX_UNFOLDED_SIZE: usize = 250;
/// What a primitive takes from the budget. The work under a `let` is planned again in each branch that needs it.
const PRIMITIVE_COST: usize = 3;
/// Sizes are not counted beyond this.
pub(super) const LARGE: usize = 600;
pub(super) const MAX_DEPTH: usize = 100;

impl Planner<'_> {
    pub(super) fn first_budget(&self) -> usize {
        let rule = self.rules.get(self.rule);
        match &rule.body {
            _ if self.is_strict => super::strict::BUDGET,
            _ if !self.rules.has_data && rule.generation < MAX_PURE_GENERATION => PURE_BUDGET,
            _ if !self.rules.has_data => 0,
            // Each step walks the graph, so a huge one is left as it is.
            Body::Template(template) if template.len() > BUDGET => 0,
            _ => BUDGET,
        }
    }

    /// Whether to inline a fused rule; if so, the budget pays for it.
    pub(super) fn may_inline_lazily(&mut self, rule: RuleId) -> Result<bool, Stop> {
        let Body::Template(template) = &self.rules.get(rule).body else {
            let is_open = match self.rules.get(rule).body {
                Body::Primitive(primitive) => self.rules.has_data && !is_called(primitive),
                _ => true,
            };
            return Ok(is_open && self.pay_for_primitive());
        };
        let parts = template.len();
        let is_its_purpose = self.rules.get(self.rule).source == Source::Specialisation && self.lazy.inlined.is_empty();
        let may_inline = if is_its_purpose {
            true
        } else if self.rules.has_data {
            self.is_worth_inlining(rule)? && self.pay(parts)
        } else {
            parts <= MAX_PURE_SIZE && self.pay(parts)
        };
        if may_inline {
            self.lazy.inlined.insert(rule);
        }
        Ok(may_inline)
    }

    pub(super) fn pay_for_primitive(&mut self) -> bool {
        self.pay(PRIMITIVE_COST)
    }

    fn pay(&mut self, cost: usize) -> bool {
        let can_pay = cost <= self.budget && self.depth < MAX_DEPTH;
        if can_pay {
            self.budget -= cost;
        }
        can_pay
    }

    fn is_worth_inlining(&mut self, rule: RuleId) -> Result<bool, Stop> {
        let own = self.rules.get(self.rule);
        let is_thunk = own.role == Role::Thunk;
        if own.generation >= MAX_GENERATION || self.inline_stack.iter().filter(|&&outer| outer == rule).count() > 1 {
            return Ok(false);
        }
        let is_nested = self.rules.get(rule).source == Source::Nested;
        if is_nested && (!self.lazy.inlined.contains(&rule) || self.lazy.pipeline.is_some()) && rule != self.rule {
            return Ok(true);
        }
        let summary = self.summary(rule)?;
        if summary.is_recursive {
            let is_unrolled = is_thunk && self.lazy.is_at_start && summary.parts <= MAX_UNROLLED_SIZE;
            self.lazy.is_at_start &= !is_unrolled;
            return Ok(is_unrolled);
        }
        if summary.parts <= TINY {
            return Ok(true);
        }
        let is_copied = summary.parts <= MAX_COPIED_SIZE && self.lazy.copied < BUDGET_FOR_COPIES;
        if is_copied {
            self.lazy.copied += summary.parts;
        }
        Ok(is_copied)
    }

    /// Unfolds a call that only makes data, as a vector's sum does. Says whether it was one.
    pub(super) fn unfold_to_data(&mut self, node: Var) -> Result<bool, Stop> {
        let mut is_unfolded = false;
        while let Some((rule, arguments)) = self.as_call(node)?
            && self.builder.is_suspended(node)
            && arguments.len() == self.rules.arity(rule)
            && let Some(template) = self.rules.template(rule)
            && self.rules.get(self.rule).generation < MAX_GENERATION
            && self.makes_data(rule)?
            && !self.summary(rule)?.is_recursive
            && self.pay(2 * template.len())
        {
            self.lazy.inlined.insert(rule);
            let redex = self.builder.notes.resolve(node);
            let blame = self.builder.plan.blame;
            let inlined = self.inline_stack.len();
            self.blame_on(redex);
            let result = self.inline(rule, &arguments)?;
            self.builder.plan.blame = blame;
            self.inline_stack.truncate(inlined);
            self.builder.notes.set(redex, Note::Became(result));
            is_unfolded = true;
        }
        Ok(is_unfolded)
    }

    /// Whether a rule's result is a constructor's, but for `let`s and calls of other such rules.
    fn makes_data(&mut self, mut rule: RuleId) -> Result<bool, Stop> {
        let mut parts = 0;
        while let Some(template) = self.rules.template(rule) {
            parts += template.len();
            let mut head = template.len() - 1;
            let mut given = 0;
            while let Part::Apply(function, _) = template[head] {
                head = function as usize;
                given += 1;
            }
            let Some(next) = self.rule_of_part(template[head]) else { return Ok(false) };
            self.rules.fuse(next, self.builder.heap.meter())?;
            if given != self.rules.arity(next) || parts > MAX_UNFOLDED_SIZE {
                return Ok(false);
            }
            rule = next;
        }
        Ok(self.node_type(rule).is_some())
    }

    pub(super) fn summary(&mut self, rule: RuleId) -> Result<Summary, Stop> {
        if let Some(summary) = &self.rules.get(rule).summary {
            return Ok(summary.clone());
        }
        let mut summary = Summary::default();
        let mut callees = Vec::new();
        let mut todo = vec![rule];
        while let Some(next) = todo.pop()
            && summary.parts <= LARGE
        {
            self.rules.fuse(next, self.builder.heap.meter())?;
            if let Body::Suspend(thunk) = self.rules.get(next).body {
                todo.push(thunk);
            }
            let Some(template) = self.rules.template(next) else { continue };
            summary.parts += template.len();
            for inner in template.iter().filter_map(|&part| self.rule_of_part(part)) {
                if inner == rule {
                    summary.is_recursive = true;
                } else if let Some(constant) = self.rules.built_in(inner) {
                    summary.has_case |= matches!(constant, Constant::Case(_));
                    summary.is_partial |= matches!(constant, Constant::Primitive(primitive) if primitive.is_partial());
                    summary.has_cons |= constant == Primitive::Cons.into();
                } else if self.rules.get(inner).source == Source::Nested {
                    todo.push(inner);
                } else if !callees.contains(&inner) {
                    callees.push(inner);
                }
            }
        }
        summary.callees = callees.into();
        self.rules.get_mut(rule).summary = Some(summary.clone());
        Ok(summary)
    }

    fn rule_of_part(&self, part: Part) -> Option<RuleId> {
        let heap = &*self.builder.heap;
        let known = match part {
            Part::Known(Known::Slot(slot)) => as_known(heap, heap.follow(heap.slot(slot)))?,
            Part::Known(known) => known,
            Part::Apply(..) | Part::Parameter(_) => return None,
        };
        if let Known::Rule(rule) = known { Some(rule) } else { None }
    }
}

/// Whether a primitive has a loop, calls itself or reads on, and so is planned only as a rule of its own.
fn is_called(primitive: Primitive) -> bool {
    use Primitive::*;
    matches!(primitive, Iterate | While | Case | Memoize | MemoCall | Either | Both | Choose)
        || matches!(primitive, Compare | ForceThen | Spread | Input | StandardInput | RestOfFile)
}
