//! Plans a rule by evaluating its template strictly on unknown arguments.
//!
//! What is known is done now: a small rule that has all its arguments is inlined, and a pair that is taken apart
//! where it was made is never allocated. The rest becomes steps. Inlining has a budget and a depth, so planning
//! ends, and its recursion is bounded whatever the program.
//!
//! Under lazy evaluation this plans the primitives alone, which then force the operands that they need.

use super::plan::{Block, Plan, Step, Test, Var};
use super::rules::{Body, Part, Rules};
use crate::combinator::{Constant, Operation, Primitive};
use crate::graph::heap::Heap;
use crate::graph::value::{Kind, RuleId, Value};
use crate::graph::{arithmetic, primitives};
use crate::meter::Stop;
use rustc_hash::FxHashMap;

/// Template parts that one rule may inline in all, and from one other rule.
const BUDGET: usize = 2500;
const LARGEST_INLINED: usize = 400;
/// A rule this small is inlined even into itself, or into code that runs once.
const TINY: usize = 16;
const DEEPEST: usize = 40;

const NO_RULE: RuleId = RuleId(0);

pub type Planned = Result<Var, Stop>;

pub struct Planner<'a> {
    pub plan: Plan,
    pub rules: &'a mut Rules,
    heap: &'a Heap,
    lazy: bool,
    budget: usize,
    /// The rules and primitives being inlined, outermost first.
    open: Vec<RuleId>,
    /// Whether the steps now being planned are done just once, so that inlining would not pay.
    pub runs_once: bool,
    /// The primitives done so far in the enclosing blocks, to be reused, and the order in which they came.
    done: FxHashMap<(Primitive, Vec<Var>), Var>,
    done_in_order: Vec<(Primitive, Vec<Var>)>,
    constants: FxHashMap<Value, Var>,
}

pub fn plan(rules: &mut Rules, heap: &Heap, rule: RuleId, lazy: bool) -> Result<Plan, Stop> {
    let arity = rules.arity(rule);
    let mut planner = Planner {
        plan: Plan::new(arity),
        rules,
        heap,
        lazy,
        budget: BUDGET,
        open: Vec::new(),
        runs_once: arity == 0,
        done: FxHashMap::default(),
        done_in_order: Vec::new(),
        constants: FxHashMap::default(),
    };
    let parameters: Vec<Var> = (0..arity as u32).map(Var).collect();
    planner.plan.body.result = planner.inline(rule, &parameters)?;
    Ok(planner.plan)
}

impl Planner<'_> {
    pub fn constant(&mut self, value: Value) -> Var {
        let value = self.heap.follow(value);
        *self.constants.entry(value).or_insert_with(|| self.plan.add(Step::Constant(value)))
    }

    pub fn as_constant(&self, var: Var) -> Option<Value> {
        match *self.plan.step(var) {
            Step::Constant(value) => Some(value),
            _ => None,
        }
    }

    pub fn fuse(&mut self, rule: RuleId) -> Result<(), Stop> {
        self.rules.fuse(rule, &self.heap.meter)
    }

    pub fn make(&mut self, kind: Kind, fields: Vec<Var>) -> Var {
        self.plan.add(Step::Make(kind, NO_RULE, fields))
    }

    /// The rule and fields of `var`, if it is known to be a node of this kind.
    pub fn known(&mut self, var: Var, kind: Kind) -> Option<(RuleId, Vec<Var>)> {
        match *self.plan.step(var) {
            Step::Make(made, rule, ref fields) if made == kind => Some((rule, fields.clone())),
            Step::Constant(node) if self.heap.kind(node) == Some(kind) && kind.is_value() => {
                let (heap, header) = (self.heap, self.heap.header(node));
                let fields = (header.fields() <= TINY).then_some(0..header.fields())?;
                Some((header.rule(), fields.map(|index| self.constant(heap.field(node, index))).collect()))
            }
            Step::Constant(value) if kind == Kind::CLOSURE => Some((value.as_rule()?, Vec::new())),
            _ => None,
        }
    }

    /// Plans a block of its own. What it computes is not there for the steps after it.
    pub fn block(&mut self, steps: impl FnOnce(&mut Self) -> Planned) -> Result<Block, Stop> {
        let (outer, done) = (std::mem::take(&mut self.plan.body.steps), self.done_in_order.len());
        let result = steps(self)?;
        self.done_in_order.drain(done..).for_each(|key| _ = self.done.remove(&key));
        Ok(Block { steps: std::mem::replace(&mut self.plan.body.steps, outer), result })
    }

    pub fn branch(
        &mut self,
        test: Test,
        then: impl FnOnce(&mut Self) -> Planned,
        otherwise: impl FnOnce(&mut Self) -> Planned,
    ) -> Planned {
        let blocks = [self.block(then)?, self.block(otherwise)?];
        Ok(self.plan.add(Step::Branch(test, Box::new(blocks))))
    }

    pub fn apply(&mut self, mut function: Var, mut arguments: &[Var]) -> Planned {
        while !arguments.is_empty() {
            let Some((rule, mut given)) = self.known(function, Kind::CLOSURE) else { break };
            self.fuse(rule)?;
            let wanted = self.rules.arity(rule) - given.len();
            if arguments.len() < wanted {
                given.extend(arguments);
                return Ok(self.plan.add(Step::Make(Kind::CLOSURE, rule, given)));
            }
            if !self.may_inline(rule) {
                given.extend(arguments);
                let callee = self.constant(Value::rule(rule));
                return Ok(self.plan.add(Step::Call(callee, given)));
            }
            given.extend(&arguments[..wanted]);
            (function, arguments) = (self.inline(rule, &given)?, &arguments[wanted..]);
        }
        Ok(if arguments.is_empty() { function } else { self.plan.add(Step::Call(function, arguments.to_vec())) })
    }

    /// Whether to inline a fused rule; if so, the budget pays for it.
    fn may_inline(&mut self, rule: RuleId) -> bool {
        let size = match self.rules.body(rule) {
            Body::Template(template) => template.len(),
            _ if self.open.len() < DEEPEST + 4 => return true,
            _ => return false,
        };
        let pays = size <= TINY || size <= LARGEST_INLINED && !self.runs_once && !self.open.contains(&rule);
        let may = pays && size <= self.budget && self.open.len() < DEEPEST;
        self.budget -= if may { size } else { 0 };
        may
    }

    fn inline(&mut self, rule: RuleId, arguments: &[Var]) -> Planned {
        self.open.push(rule);
        let result = match self.rules.body(rule).clone() {
            Body::Template(template) => self.template(&template, arguments),
            Body::Primitive(primitive) => self.primitive(primitive, arguments),
            Body::Suspend(thunk) => Ok(self.plan.add(Step::Make(Kind::THUNK, thunk, arguments.to_vec()))),
            Body::Graph(_) => unreachable!("a rule is fused before it is inlined"),
        };
        self.open.pop();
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
        let (mut vars, mut spine) = (vec![Var(0); parts.len()], Vec::new());
        for (index, &part) in parts.iter().enumerate() {
            self.heap.meter.work(8)?;
            vars[index] = match part {
                Part::Parameter(parameter) => arguments[parameter as usize],
                Part::Value(value) => match value.as_rule() {
                    Some(rule) if self.rules.arity(rule) == 0 => self.inline(rule, &[])?,
                    _ => self.constant(value),
                },
                Part::Slot(slot) => {
                    let definition = self.constant(self.heap.slot(slot));
                    self.force(definition)
                }
                Part::Apply(..) if is_function[index] => continue,
                Part::Apply(..) => {
                    let mut head = index;
                    spine.clear();
                    while let Part::Apply(function, argument) = parts[head] {
                        spine.push(vars[argument as usize]);
                        head = function as usize;
                    }
                    spine.reverse();
                    self.apply(vars[head], &spine)?
                }
            };
        }
        Ok(vars[parts.len() - 1])
    }

    fn force(&mut self, var: Var) -> Var {
        match *self.plan.step(var) {
            Step::Constant(value) if self.heap.is_evaluated(value) => var,
            Step::Make(kind, ..) if kind.is_value() => var,
            _ => self.plan.add(Step::Force(var)),
        }
    }

    /// A branch of `if`. Its thunk was made for this use alone, so its work can be done in place.
    fn resume(&mut self, delayed: Var) -> Planned {
        if let Some((rule, arguments)) = self.known(delayed, Kind::THUNK) {
            self.fuse(rule)?;
            if self.may_inline(rule) {
                return self.inline(rule, &arguments);
            }
        }
        Ok(self.force(delayed))
    }

    fn primitive(&mut self, primitive: Primitive, given: &[Var]) -> Planned {
        let mut operands = given.to_vec();
        if self.lazy {
            (0..given.len()).filter(|&at| primitive.needs(at)).for_each(|at| operands[at] = self.force(given[at]));
        }
        let unit = Value::primitive(Primitive::Unit);
        Ok(match (primitive, &operands[..]) {
            (Primitive::Successor, &[x]) => self.with_number(Primitive::Add, x, 1),
            (Primitive::Predecessor, &[x]) => self.with_number(Primitive::Monus, x, 1),
            (Primitive::IsZero, &[x]) => self.with_number(Primitive::Equal, x, 0),
            (Primitive::Signum, &[x]) => self.with_number(Primitive::Greater, x, 0),
            (Primitive::Either, &[x, y]) => self.select(x, y, x, 0),
            (Primitive::Both, &[x, y]) => self.select(x, x, y, 0),
            (Primitive::Choose, &[x, y, z]) => self.select(z, x, y, 3),
            (Primitive::Iterate, &[f, n, x]) => self.iterate(f, n, x)?,
            (Primitive::While, &[test, f, n, x]) => self.repeat(Some(test), f, n, x)?,
            (Primitive::Case, &[f, g, sum]) => match (self.known(sum, Kind::LEFT), self.known(sum, Kind::RIGHT)) {
                (Some((_, inside)), _) => self.apply(f, &inside)?,
                (_, Some((_, inside))) => self.apply(g, &inside)?,
                _ => {
                    let inside = self.plan.add(Step::Inside(sum));
                    self.branch(Test::IsLeft(sum), |p| p.apply(f, &[inside]), |p| p.apply(g, &[inside]))?
                }
            },
            (Primitive::If, &[condition, then, otherwise]) => {
                let test = self.comparison(condition);
                let test = test.unwrap_or_else(|| Test::Nonzero(self.compute(primitive, &[condition])));
                self.branch(test, |p| p.resume(then), |p| p.resume(otherwise))?
            }
            (Primitive::Fix, &[f]) => {
                let apply =
                    self.rules.derive(vec![Part::Parameter(0), Part::Parameter(1), Part::Apply(0, 1)], 2, true, 0);
                let knot = self.plan.add(Step::Knot(apply, f));
                self.force(knot)
            }
            (Primitive::Memoize, &[f]) => {
                let table = self.plan.add(Step::Primitive { primitive, operands, needed: false });
                let recall = self.rules.constant(Constant::Primitive(Primitive::Recall));
                let recall = self.constant(recall);
                self.branch(Test::Nonzero(table), |p| p.apply(recall, &[table, f]), |_| Ok(f))?
            }
            (Primitive::Recall, &[table, f, x]) => {
                let key = self.compute(primitive, &operands);
                let known = self.plan.add(Step::LookUp(table, key));
                let call = |p: &mut Self| {
                    let result = p.apply(f, &[x])?;
                    Ok(p.compute(Primitive::Remember, &[table, key, result]))
                };
                self.branch(Test::Is(known, unit), call, |_| Ok(known))?
            }
            (Primitive::Head | Primitive::Tail, _) => {
                let field = self.compute(primitive, &operands);
                self.force(field)
            }
            _ => match primitives::constructor(primitive) {
                Some(kind) => self.make(kind, operands),
                None => self.compute(primitive, &operands),
            },
        })
    }

    fn with_number(&mut self, primitive: Primitive, x: Var, number: usize) -> Var {
        let number = self.constant(Value::count(number));
        self.compute(primitive, &[x, number])
    }

    /// A primitive that calls nothing: its result if that is known or was computed before, else a step.
    pub fn compute(&mut self, primitive: Primitive, operands: &[Var]) -> Var {
        if let Some((kind, field)) = primitives::selector(primitive)
            && let Some((_, fields)) = self.known(operands[0], kind)
        {
            return fields[field];
        }
        if let (Some((operation, _)), &[a, b]) = (primitive.operation(), operands)
            && let Some((a, b)) = self.as_constant(a).zip(self.as_constant(b))
            && let Some(result) = arithmetic::in_a_word(operation, a, b)
        {
            return self.constant(result);
        }
        let key = (primitive, operands.to_vec());
        if let Some(&earlier) = self.done.get(&key) {
            return earlier;
        }
        // Mini-Lambda's types see to it that these cannot fail.
        let safe = matches!(primitive, Primitive::First | Primitive::Second)
            || matches!(primitive.operation(), Some((Operation::Compare(_), _)));
        let var = self.plan.add(Step::Primitive { primitive, operands: key.1.clone(), needed: !safe });
        self.done.insert(key.clone(), var);
        self.done_in_order.push(key);
        var
    }

    /// If `condition` was made by a comparison: the test that makes it again, in the same instruction as its jump.
    pub fn comparison(&mut self, condition: Var) -> Option<Test> {
        let is_last =
            self.plan.body.steps.iter().rev().take(8).find(|&&var| !matches!(self.plan.step(var), Step::Make(..)));
        let is_last = is_last == Some(&condition);
        let Step::Primitive { primitive, operands, needed } = &mut self.plan.steps[condition.0 as usize] else {
            return None;
        };
        matches!(primitive.operation()?.0, Operation::Compare(_) | Operation::Decide(_)).then(|| {
            *needed &= !is_last;
            Test::Compare(*primitive, operands[0], operands[1])
        })
    }

    /// Chooses between two values; between two pairs field by field, to `depth`, so that neither need be made.
    fn select(&mut self, test: Var, zero: Var, other: Var, depth: usize) -> Var {
        match self.as_constant(test) {
            _ if zero == other => return zero,
            Some(test) => return if test == Value::ZERO { zero } else { other },
            None => {}
        }
        if depth > 0
            && let Some(((_, a), (_, b))) = self.known(zero, Kind::PAIR).zip(self.known(other, Kind::PAIR))
        {
            let fields = a.into_iter().zip(b).map(|(a, b)| self.select(test, a, b, depth - 1)).collect();
            return self.make(Kind::PAIR, fields);
        }
        self.plan.add(Step::Select { test, zero, other })
    }
}
