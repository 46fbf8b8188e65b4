//! Evaluates a template on unknown arguments: calls, the primitives that call, and loops.

use std::mem;

use rustc_hash::FxHashMap;

use super::affine::{Recurrence, closed_form, has_cheap_coefficients, has_closed_form, recurrence};
use super::builder::Builder;
use super::long_loop::LONG;
use super::speculation::{Candidate, ValueProfile};
use super::state::StateLayout;
use crate::base::meter::Stop;
use crate::combinator::primitive::{Operation, Primitive};
use crate::runtime::datum::kind_of_constructor;
use crate::runtime::fused::entries::Entries;
use crate::runtime::fused::plan::{Block, Loop, NodeType, Plan, Step, Test, Var};
use crate::runtime::fused::rules::{Body, Role, Rules};
use crate::runtime::fused::template::{Known, Part, RuleId};
use crate::runtime::heap::header::Kind;
use crate::runtime::heap::store::Heap;
use crate::runtime::heap::value::Value;

/// Template parts that one rule may inline in all, and from one other rule.
const BUDGET: usize = 2500;
const MAX_INLINED_SIZE: usize = 400;
/// A rule this small is inlined even into itself, or into code that runs once.
const TINY: usize = 16;
/// A rule that is inlined on speculation may be this large, and takes this many times its size from the budget.
const MAX_SPECULATED_SIZE: usize = 60;
const SPECULATION_COST: usize = 6;
/// An affine loop with a longer count is worth its closed form.
const LONG_AFFINE: usize = 64;
const MAX_DEPTH: usize = 40;

type Planned = Result<Var, Stop>;

struct Planner<'a> {
    builder: Builder<'a>,
    rules: &'a mut Rules,
    is_strict: bool,
    budget: usize,
    /// The rules and primitives being inlined, outermost first.
    inline_stack: Vec<RuleId>,
    /// Whether the steps now being planned are done just once, so that inlining would not pay.
    runs_once: bool,
    /// Whether the next loop is the one that this rule was made for.
    is_long_loop: bool,
    /// What has been seen in each result that may be called.
    profiles: FxHashMap<Var, &'a ValueProfile>,
}

/// `is_strict` says whether a rule's arguments have been evaluated. `seen` is what they have been, if that is known.
pub fn plan_strictly(
    rules: &mut Rules,
    heap: &mut Heap,
    entries: &Entries,
    rule: RuleId,
    is_strict: bool,
    seen: &[ValueProfile],
) -> Result<Plan, Stop> {
    let arity = rules.arity(rule);
    let builder = Builder::new(arity, heap, entries);
    let parameters: Vec<Var> = (0..arity as u32).map(Var).collect();
    let mut planner = Planner {
        builder,
        is_strict,
        budget: BUDGET,
        inline_stack: Vec::new(),
        runs_once: arity == 0,
        is_long_loop: rules.is_long_loop(rule),
        profiles: parameters.iter().copied().zip(seen).collect(),
        rules,
    };
    planner.builder.plan.body.result = planner.inline(rule, &parameters)?;
    Ok(planner.builder.plan)
}

impl<'a> Planner<'a> {
    fn block(&mut self, steps: impl FnOnce(&mut Self) -> Planned) -> Result<Block, Stop> {
        let outer = self.builder.begin_block();
        let result = steps(self)?;
        Ok(self.builder.end_block(outer, result))
    }

    fn branch(
        &mut self,
        test: Test,
        then: impl FnOnce(&mut Self) -> Planned,
        otherwise: impl FnOnce(&mut Self) -> Planned,
    ) -> Planned {
        let blocks = [self.block(then)?, self.block(otherwise)?];
        Ok(self.builder.add(Step::Branch(test, Box::new(blocks))))
    }

    fn built_in(&mut self, primitive: Primitive) -> Var {
        self.builder.known(self.rules.constant(primitive.into()))
    }

    /// The rule of a function, fused, and the arguments that it has been given, if they are known.
    fn as_closure(&mut self, function: Var) -> Result<Option<(RuleId, Vec<Var>)>, Stop> {
        let Some((NodeType::Closure(rule), given)) = self.builder.as_node(function) else { return Ok(None) };
        self.rules.fuse(rule, self.builder.heap.meter())?;
        Ok(Some((rule, given)))
    }

    fn apply(&mut self, mut function: Var, mut arguments: &[Var]) -> Planned {
        while !arguments.is_empty() {
            let Some((rule, mut given)) = self.as_closure(function)? else {
                let candidates = self.profiles.get(&function).map_or(&[][..], |profile| profile.candidates());
                return self.call(function, candidates, arguments);
            };
            let wanted = self.rules.arity(rule) - given.len();
            if arguments.len() < wanted {
                given.extend(arguments);
                return Ok(self.builder.add(Step::Make(NodeType::Closure(rule), given)));
            }
            if !self.may_inline(rule) {
                given.extend(arguments);
                let callee = self.builder.known(Known::Rule(rule));
                return Ok(self.builder.add(Step::Call(callee, given)));
            }
            given.extend(&arguments[..wanted]);
            function = self.inline(rule, &given)?;
            arguments = &arguments[wanted..];
        }
        Ok(function)
    }

    /// Calls an unknown function, after testing whether it is any of these.
    fn call(&mut self, function: Var, candidates: &'a [Candidate], arguments: &[Var]) -> Planned {
        let Some((Candidate { rule, fields }, others)) = candidates.split_first() else {
            return Ok(self.builder.add(Step::Call(function, arguments.to_vec())));
        };
        let size = self.rules.template(*rule).map_or(1, |template| template.len());
        if size > MAX_SPECULATED_SIZE || size * SPECULATION_COST > self.budget || self.inline_stack.len() >= MAX_DEPTH {
            return self.call(function, others, arguments);
        }
        self.budget -= size * SPECULATION_COST;
        let speculated = |planner: &mut Self| {
            let mut given = Vec::new();
            for (index, profile) in fields.iter().enumerate() {
                let field = planner.builder.add(Step::Captured(function, index));
                planner.profiles.insert(field, profile);
                given.push(field);
            }
            given.extend(arguments);
            let arity = planner.rules.arity(*rule);
            if given.len() < arity {
                return Ok(planner.builder.add(Step::Make(NodeType::Closure(*rule), given)));
            }
            let result = planner.inline(*rule, &given[..arity])?;
            planner.apply(result, &given[arity..])
        };
        let test = Test::IsClosure { value: function, rule: *rule, captured: fields.len() };
        self.branch(test, speculated, |planner| planner.call(function, others, arguments))
    }

    /// Whether to inline a fused rule; if so, the budget pays for it.
    fn may_inline(&mut self, rule: RuleId) -> bool {
        let Body::Template(template) = &self.rules.get(rule).body else {
            return self.inline_stack.len() < MAX_DEPTH + 4;
        };
        let size = template.len();
        let pays = size <= TINY || (size <= MAX_INLINED_SIZE && !self.runs_once && !self.inline_stack.contains(&rule));
        if !pays || size > self.budget || self.inline_stack.len() >= MAX_DEPTH {
            return false;
        }
        self.budget -= size;
        true
    }

    fn inline(&mut self, rule: RuleId, arguments: &[Var]) -> Planned {
        self.inline_stack.push(rule);
        let result = match self.rules.get(rule).body.clone() {
            Body::Template(template) => self.template(&template, arguments),
            Body::Primitive(primitive) => self.primitive(primitive, arguments),
            Body::Suspend(thunk) => Ok(self.builder.add(Step::Make(NodeType::Thunk(thunk), arguments.to_vec()))),
            Body::Graph(_) | Body::Unguarded(_) => unreachable!("a rule is fused before it is inlined"),
        };
        self.inline_stack.pop();
        result
    }

    /// Evaluates a template, which here is a tree: each function with all its arguments at once.
    fn template(&mut self, parts: &[Part], arguments: &[Var]) -> Planned {
        let mut is_function = vec![false; parts.len()];
        for part in parts {
            if let &Part::Apply(function, _) = part {
                is_function[function as usize] = true;
            }
        }
        let mut vars = vec![Var(0); parts.len()];
        for (index, &part) in parts.iter().enumerate() {
            self.builder.heap.meter().work(8)?;
            vars[index] = match part {
                Part::Parameter(parameter) => arguments[parameter as usize],
                Part::Known(known) => {
                    let var = self.builder.known(known);
                    self.builder.force(var)
                }
                Part::Apply(..) if is_function[index] => continue,
                Part::Apply(..) => {
                    let mut head = index;
                    let mut given = Vec::new();
                    while let Part::Apply(function, argument) = parts[head] {
                        given.push(vars[argument as usize]);
                        head = function as usize;
                    }
                    given.reverse();
                    self.apply(vars[head], &given)?
                }
            };
        }
        Ok(vars[parts.len() - 1])
    }

    fn primitive(&mut self, primitive: Primitive, given: &[Var]) -> Planned {
        let mut operands = given.to_vec();
        for (index, operand) in operands.iter_mut().enumerate() {
            if !self.is_strict && primitive.needs(index) {
                *operand = self.builder.force(*operand);
            }
        }
        Ok(match (primitive, &operands[..]) {
            (Primitive::Successor | Primitive::CountSucc, &[x]) => self.with_number(Primitive::Add, x, 1),
            (Primitive::Predecessor, &[x]) => self.with_number(Primitive::Monus, x, 1),
            (Primitive::IsZero, &[x]) => self.with_number(Primitive::Equal, x, 0),
            (Primitive::Signum, &[x]) => self.with_number(Primitive::Signum, x, 0),
            (Primitive::Either, &[x, y]) => self.builder.select(x, y, x, 0),
            (Primitive::Both, &[x, y]) => self.builder.select(x, x, y, 0),
            (Primitive::Choose, &[x, y, z]) => self.builder.select(z, x, y, 3),
            (Primitive::Iterate, &[f, n, x]) => self.iterate(f, n, x)?,
            (Primitive::While, &[test, f, n, x]) => self.repeat(Some(test), f, n, x)?,
            (Primitive::Case, &[f, g, sum]) => self.case(f, g, sum)?,
            (Primitive::If, &[condition, then, otherwise]) => {
                let test = match self.builder.comparison(condition) {
                    Some(test @ Test::Compare(comparison, ..)) if gives_truth(comparison) => test,
                    _ => Test::Nonzero(self.builder.compute(primitive, &[condition])),
                };
                self.branch(test, |planner| planner.resume(then), |planner| planner.resume(otherwise))?
            }
            (Primitive::Fix, &[f]) => {
                let application = vec![Part::Parameter(0), Part::Parameter(1), Part::Apply(0, 1)];
                let knot = self.builder.add(Step::Knot(self.rules.derive(Role::Thunk, 2, application, 0), f));
                self.builder.force(knot)
            }
            (Primitive::Memoize, &[f]) => self.memoize(f)?,
            (Primitive::MemoCall, &[table, f, x]) => self.recall(table, f, x)?,
            (Primitive::Head | Primitive::Tail, _) => {
                let field = self.builder.compute(primitive, &operands);
                self.builder.force(field)
            }
            _ => match kind_of_constructor(primitive) {
                Some(kind) => self.builder.make_data(kind, operands),
                None => self.builder.compute(primitive, &operands),
            },
        })
    }

    fn with_number(&mut self, primitive: Primitive, x: Var, number: usize) -> Var {
        let number = self.builder.number(number);
        self.builder.compute(primitive, &[x, number])
    }

    /// A branch of `if`. Its thunk was made for this use alone, so its work can be done in place.
    fn resume(&mut self, delayed: Var) -> Planned {
        if let Some((NodeType::Thunk(rule), arguments)) = self.builder.as_node(delayed) {
            self.rules.fuse(rule, self.builder.heap.meter())?;
            if self.may_inline(rule) {
                return self.inline(rule, &arguments);
            }
        }
        Ok(self.builder.force(delayed))
    }

    /// `<|> f g sum`
    fn case(&mut self, f: Var, g: Var, sum: Var) -> Planned {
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
    fn memoize(&mut self, f: Var) -> Planned {
        let table =
            self.builder.add(Step::Primitive { primitive: Primitive::Memoize, operands: vec![f], is_needed: false });
        let recall = self.built_in(Primitive::MemoCall);
        self.branch(Test::Nonzero(table), |planner| planner.apply(recall, &[table, f]), |_| Ok(f))
    }

    /// `$$′ table f x`
    fn recall(&mut self, table: Var, f: Var, x: Var) -> Planned {
        let key = self.builder.compute(Primitive::MemoCall, &[table, f, x]);
        let operands = vec![table, key];
        let found = self.builder.add(Step::Primitive { primitive: Primitive::LookUp, operands, is_needed: true });
        let nothing = self.builder.known(Known::Word(Value::UNIT));
        let call = |planner: &mut Self| {
            let result = planner.apply(f, &[x])?;
            Ok(planner.builder.compute(Primitive::MemoStore, &[table, key, result]))
        };
        self.branch(Test::Same(found, nothing), call, |_| Ok(found))
    }

    /// `^ f n x`
    fn iterate(&mut self, f: Var, n: Var, x: Var) -> Planned {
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
    fn repeat(&mut self, test: Option<Var>, f: Var, count: Var, x: Var) -> Planned {
        let is_long_loop = mem::take(&mut self.is_long_loop);
        let layout = StateLayout::of(&mut self.builder, x);
        let initial = layout.split(&mut self.builder, x);
        let state: Vec<Var> = initial.iter().map(|_| self.builder.add(Step::Input)).collect();

        let runs_once = mem::replace(&mut self.runs_once, false);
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
        self.runs_once = runs_once;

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

fn gives_truth(comparison: Primitive) -> bool {
    matches!(comparison.operation(), Some((Operation::Decide(_), _)))
}
