//! Plans for the primitives of Mini-Lambda that call functions: its loops, its sums and its memoised calls.

use std::mem;

use super::affine::{Recurrence, closed_form, has_cheap_coefficients, has_closed_form, recurrence};
use super::context::{Planned, Planner};
use super::long_loop::LONG;
use super::loop_state::StateLayout;
use crate::combinator::primitive::Primitive;
use crate::runtime::fused::plan::{Loop, NodeType, Step, Test, Var};
use crate::runtime::fused::rules::Body;
use crate::runtime::fused::template::Part;
use crate::runtime::heap::header::Kind;
use crate::runtime::heap::value::Value;

/// An affine loop with a longer count is worth its closed form.
const LONG_AFFINE: usize = 64;

impl Planner<'_> {
    /// `<|> f g sum`
    pub(super) fn case_of_sum(&mut self, f: Var, g: Var, sum: Var) -> Planned {
        match self.builder.as_node(sum) {
            Some((NodeType::Data(Kind::LEFT), inside)) => self.apply(f, &inside),
            Some((NodeType::Data(Kind::RIGHT), inside)) => self.apply(g, &inside),
            _ => {
                let inside = [self.builder.compute(Primitive::Inside, &[sum])];
                self.branch(Test::IsLeft(sum), |planner| planner.apply(f, &inside), |planner| planner.apply(g, &inside))
            }
        }
    }

    /// `$$ f`
    pub(super) fn memoize(&mut self, f: Var) -> Planned {
        let table =
            self.builder.add(Step::Primitive { primitive: Primitive::Memoize, operands: vec![f], is_needed: false });
        let recall = self.built_in(Primitive::MemoCall);
        self.branch(Test::Nonzero(table), |planner| planner.apply(recall, &[table, f]), |_| Ok(f))
    }

    /// `$$′ table f x`
    pub(super) fn recall(&mut self, table: Var, f: Var, x: Var) -> Planned {
        let key = self.builder.compute(Primitive::MemoCall, &[table, f, x]);
        let operands = vec![table, key];
        let found = self.builder.add(Step::Primitive { primitive: Primitive::LookUp, operands, is_needed: true });
        let nothing = self.builder.word(Value::UNIT);
        let call = |planner: &mut Self| {
            let result = planner.apply(f, &[x])?;
            Ok(planner.builder.compute(Primitive::MemoStore, &[table, key, result]))
        };
        self.branch(Test::Same(found, nothing), call, |_| Ok(found))
    }

    /// `^ f n x`
    pub(super) fn iterate(&mut self, f: Var, n: Var, x: Var) -> Planned {
        let add = |planner: &mut Self| Ok(planner.builder.compute(Primitive::Add, &[x, n]));
        let subtract = |planner: &mut Self| Ok(planner.builder.compute(Primitive::Monus, &[x, n]));
        let Some((rule, given)) = self.as_closure(f)? else {
            // Which function it is will be known only at run time.
            let is_successor = Test::Same(f, self.built_in(Primitive::Successor));
            let is_predecessor = Test::Same(f, self.built_in(Primitive::Predecessor));
            let otherwise =
                |planner: &mut Self| planner.branch(is_predecessor, subtract, |planner| planner.repeat(None, f, n, x));
            return self.branch(is_successor, add, otherwise);
        };
        match &self.rules.get(rule).body {
            // ^ s n x = x + n        ^ v n x = x - n
            Body::Primitive(Primitive::Successor) => add(self),
            Body::Primitive(Primitive::Predecessor) => subtract(self),
            // ^ f n x = if n > 0 then f x else x, where f ignores its argument
            Body::Template(parts) if !parts.contains(&Part::Parameter(given.len() as u32)) => {
                let test = self.builder.nonzero(n);
                self.branch(test, |planner| planner.apply(f, &[x]), |_| Ok(x))
            }
            _ => self.repeat(None, f, n, x),
        }
    }

    /// `while test f count x`, or without a test `^ f count x`
    pub(super) fn repeat(&mut self, test: Option<Var>, f: Var, count: Var, x: Var) -> Planned {
        let is_long_loop = mem::take(&mut self.strict.is_long_loop);
        let layout = StateLayout::of(&mut self.builder, x);
        let initial = layout.split(&mut self.builder, x);
        let state: Vec<Var> = initial.iter().map(|_| self.builder.add(Step::Input)).collect();

        let runs_once = mem::replace(&mut self.strict.runs_once, false);
        let outer = self.builder.begin_block();
        let current = layout.join(&mut self.builder, &state);
        if let Some(test) = test {
            let holds = self.apply(test, &[current])?;
            let holds = self.builder.nonzero(holds);
            self.builder.add(Step::Require(holds));
        }
        let result = self.apply(f, &[current])?;
        let next = layout.split(&mut self.builder, result);
        let body = self.builder.end_block(outer, result).steps;
        self.strict.runs_once = runs_once;

        let repeated = Loop { count, state: state.clone(), initial, body, next };
        let may_replace = test.is_none() && self.is_strict;
        let is_affine = may_replace && has_closed_form(&self.builder.plan, &repeated);
        // Its closure may say more at run time than is known now.
        let may_learn = may_replace
            && !is_long_loop
            && !matches!(self.builder.plan.step(f), Step::Known(_))
            && self.builder.plan.calls_unknown(&repeated.body);
        let as_loop = |planner: &mut Self| {
            planner.builder.add(Step::Loop(Box::new(repeated.clone())));
            Ok(layout.join(&mut planner.builder, &state))
        };
        if may_learn {
            return self.if_above(count, LONG, |planner| planner.long_loop(f, count, x), as_loop);
        }
        if !is_affine {
            return as_loop(self);
        }
        let mut known = None;
        if has_cheap_coefficients(&self.builder, &repeated) {
            match recurrence(&mut self.builder, &repeated) {
                steep @ Recurrence::Affine { slope, .. } if self.builder.as_word(slope) != Some(Value::ONE) => {
                    known = Some(steep)
                }
                // With no branch, a loop around this one can have a closed form too.
                simple => return Ok(closed_form(&mut self.builder, simple, count, x)),
            }
        }
        let as_closed_form = |planner: &mut Self| {
            let recurrence = known.unwrap_or_else(|| recurrence(&mut planner.builder, &repeated));
            Ok(closed_form(&mut planner.builder, recurrence, count, x))
        };
        self.if_above(count, LONG_AFFINE, as_closed_form, as_loop)
    }

    fn if_above(
        &mut self,
        count: Var,
        bound: usize,
        then: impl FnOnce(&mut Self) -> Planned,
        otherwise: impl FnOnce(&mut Self) -> Planned,
    ) -> Planned {
        match self.builder.as_word(count).and_then(Value::as_small) {
            Some(count) if count > bound as i64 => then(self),
            Some(_) => otherwise(self),
            None => {
                let bound = self.builder.number(bound);
                self.branch(Test::Compare(Primitive::Greater, count, bound), then, otherwise)
            }
        }
    }

    /// `long f count x`
    fn long_loop(&mut self, f: Var, count: Var, x: Var) -> Planned {
        let [f, x] = [f, x].map(|var| self.builder.rematerialise(var, 3));
        let iterate = self.builder.compute(Primitive::LongLoop, &[f]);
        Ok(self.builder.add(Step::Call(iterate, vec![count, x])))
    }
}
