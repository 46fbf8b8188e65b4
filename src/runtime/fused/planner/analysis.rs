//! Strictness analysis. To see what a rule evaluates, it is planned; a recursive one until its assumption about its
//! own calls holds.

use super::context::{LazyState, Planner};
use super::inlining::MAX_DEPTH;
use crate::base::meter::Stop;
use crate::runtime::fused::plan::Var;
use crate::runtime::fused::rules::Body;
use crate::runtime::fused::strictness::{Parameters, Strictness};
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
        let (needed, has_error) = match self.lazy.assumed {
            Some(assumed) if rule == self.rule => {
                self.lazy.calls_itself = true;
                (assumed, false)
            }
            _ => {
                let strictness = self.strictness_of(rule)?;
                (if rule == self.rule { strictness.unless_error } else { strictness.always }, strictness.has_error)
            }
        };
        let is_needed = |index: usize| index < arity && needed.has(index);
        self.evaluate_operands(arguments, |index| is_needed(index) && is_work[index])?;
        for index in (0..arity).filter(|&index| is_needed(index)) {
            self.needs(self.builder.notes.resolve(arguments[index]));
        }
        self.lazy.strictness.has_error |= has_error;
        Ok(())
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
        let mut assumed = Parameters::ALL;
        for _ in 0..MAX_ROUNDS {
            let mut callee = Planner::new(self.rules, self.builder.heap, self.builder.entries, rule, false);
            callee.depth = self.depth + DEPTH_OF_CALLEE;
            callee.lazy.assumed = Some(assumed);
            callee.plan_body()?;
            let LazyState { strictness: mut found, calls_itself, .. } = callee.lazy;
            let holds = (0..self.rules.arity(rule)).all(|index| !assumed.has(index) || found.unless_error.has(index));
            if holds || !calls_itself {
                found.unless_error = found.unless_error.common(assumed);
                self.rules.get_mut(rule).strictness = Some(found);
                return Ok(found);
            }
            assumed = assumed.common(found.unless_error);
        }
        Ok(Strictness::NONE)
    }
}
