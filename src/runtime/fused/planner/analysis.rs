//! Strictness analysis. To see what a rule evaluates, it is planned; a recursive one until its assumption about its
//! own calls holds.

use super::context::{LazyState, Planner};
use super::inlining::MAX_DEPTH;
use crate::base::meter::Stop;
use crate::combinator::primitive::Primitive;
use crate::runtime::fused::plan::Var;
use crate::runtime::fused::rules::Body;
use crate::runtime::fused::strictness::Strictness;
use crate::runtime::fused::template::RuleId;

const MAX_ROUNDS: usize = 4;
/// How much deeper the planner of a callee counts as being. It bounds how far an analysis goes through the program.
const DEPTH_OF_CALLEE: usize = 8;

impl Planner<'_> {
    /// Notes that every path through here evaluates a result.
    pub(super) fn needs(&mut self, var: Var) {
        if (var.0 as usize) < self.builder.plan.arity {
            self.lazy.strictness.evaluates(var.0 as usize);
        }
    }

    /// Of a call with at least all the arguments of its rule.
    pub(super) fn evaluate_strict_arguments(&mut self, rule: RuleId, arguments: &mut [Var]) -> Result<(), Stop> {
        if !self.rules.has_data || self.depth >= MAX_DEPTH {
            return Ok(());
        }
        let arity = self.rules.arity(rule);
        // To take one half of a lazy pair early could keep all of the other.
        let is_work = arguments.iter().map(|&argument| Ok(self.is_work(argument)? && !self.is_selection(argument)));
        let is_work: Vec<bool> = is_work.collect::<Result<_, Stop>>()?;
        if self.lazy.assumed.is_none() && !is_work.contains(&true) {
            return Ok(());
        }
        let callee = match self.lazy.assumed {
            Some(assumed) if rule == self.rule => {
                self.lazy.calls_itself = true;
                assumed
            }
            _ => self.strictness_of(rule)?,
        };
        let needed = if rule == self.rule { callee.unless_failing } else { callee.always };
        let before = self.lazy.strictness;
        let was_in_own_argument = self.lazy.is_in_own_argument;
        self.lazy.is_in_own_argument |= rule == self.rule;
        for index in callee.in_order(needed, arity) {
            self.evaluate_operands(arguments, |operand| operand == index && is_work[index])?;
            self.needs(self.builder.notes.resolve(arguments[index]));
        }
        self.lazy.is_in_own_argument = was_in_own_argument;
        if rule == self.rule {
            // The order is that of the paths which end the recursion.
            self.lazy.strictness.places = before.places;
        } else {
            self.lazy.strictness.may_fail |= callee.may_fail;
            self.lazy.strictness.has_guard |= callee.has_guard && !was_in_own_argument;
        }
        Ok(())
    }

    /// Notes that this path ends in `error`, or for want of an equation.
    pub(super) fn fails(&mut self, primitive: Primitive) {
        self.lazy.strictness.fails(primitive == Primitive::Error && !self.lazy.is_in_own_argument);
    }

    pub(super) fn strictness_of(&mut self, rule: RuleId) -> Result<Strictness, Stop> {
        if let Some(known) = self.rules.get(rule).strictness {
            return Ok(known);
        }
        if self.depth >= MAX_DEPTH / 2 || !matches!(self.rules.get(rule).body, Body::Template(_)) {
            return Ok(Strictness::NONE);
        }
        // Other rules that call it back assume nothing, as what they find is kept.
        self.rules.get_mut(rule).strictness = Some(Strictness::NONE);
        let mut assumed = Strictness::IMPOSSIBLE;
        for _ in 0..MAX_ROUNDS {
            let mut callee = Planner::new(self.rules, self.builder.heap, self.builder.entries, rule, false);
            callee.depth = self.depth + DEPTH_OF_CALLEE;
            callee.lazy.assumed = Some(assumed);
            callee.plan_body()?;
            let LazyState { strictness: mut found, calls_itself, .. } = callee.lazy;
            let [before, now] = [assumed.unless_failing, found.unless_failing];
            found.unless_failing = before.common(now);
            if !calls_itself || (0..self.rules.arity(rule)).all(|index| !before.has(index) || now.has(index)) {
                self.rules.get_mut(rule).strictness = Some(found);
                return Ok(found);
            }
            assumed = found;
        }
        Ok(Strictness::NONE)
    }
}
