//! Fusion: from the graph that a guard holds to a rule's template, by the combinators' own equations.

use super::code::{Entry, UNFUSED};
use crate::combinator::{Combinator, Constant, Guard, Primitive};
use crate::graph::value::{RuleId, Slot, Value};
use crate::meter::{Account, Meter, Stop};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// A combinator graph as it was loaded. It lies outside the heap, so the collector never copies it.
#[derive(Clone, Copy)]
pub enum Piece {
    /// An index into [`Rules::applications`].
    Apply(u32),
    Parameter(u32),
    Constant(Constant),
    /// A small number, a free variable or a rule.
    Value(Value),
    Slot(Slot),
}

/// A node of a template.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Part {
    /// Two earlier parts, by index.
    Apply(u32, u32),
    Parameter(u32),
    /// A value that is not a node.
    Value(Value),
    Slot(Slot),
}

/// The right-hand side of a rule, with each part after those that it is made of; the last is the whole.
pub type Template = Arc<[Part]>;

#[derive(Clone)]
pub enum Body {
    /// Not yet fused: this graph, applied to the arguments.
    Graph(Piece),
    Template(Template),
    Primitive(Primitive),
    /// A thunk of this rule and the arguments.
    Suspend(RuleId),
}

struct Rule {
    body: Body,
    /// A thunk holds exactly its rule's arguments, so that rule's arity must not be raised.
    is_thunk: bool,
    /// How many rounds of inlining led to this rule.
    generation: u8,
}

/// A rule whose result only waits for more arguments takes those too, up to this many in all.
const RAISED_ARITY: u32 = 24;

#[derive(Default)]
pub struct Rules {
    pub entries: Vec<Entry>,
    rules: Vec<Rule>,
    applications: Vec<[Piece; 2]>,
    constants: FxHashMap<Constant, RuleId>,
    derived: FxHashMap<(Template, u32, bool), RuleId>,
    template_parts: usize,
}

#[derive(Clone, Copy)]
enum Task {
    /// Apply this to the parameter.
    Pass(Piece),
    Keep(Piece),
    /// Apply the last result but one to the last.
    Apply,
}

impl Rules {
    pub fn bytes(&self) -> usize {
        self.rules.len() * (size_of::<Rule>() + size_of::<Entry>())
            + self.applications.len() * size_of::<[Piece; 2]>()
            + self.template_parts * size_of::<Part>()
    }

    pub fn arity(&self, rule: RuleId) -> usize {
        self.entries[rule.0 as usize].arity as usize
    }

    pub fn body(&self, rule: RuleId) -> &Body {
        &self.rules[rule.0 as usize].body
    }

    pub fn generation(&self, rule: RuleId) -> u8 {
        self.rules[rule.0 as usize].generation
    }

    pub fn template(&self, rule: RuleId) -> Option<Template> {
        match self.body(rule) {
            Body::Template(template) => Some(template.clone()),
            _ => None,
        }
    }

    fn add(&mut self, arity: u32, rule: Rule) -> RuleId {
        self.entries.push(Entry { start: UNFUSED, arity, shuffle: None });
        self.rules.push(rule);
        RuleId(self.rules.len() as u32 - 1)
    }

    fn function(&mut self, arity: u32, body: Body) -> RuleId {
        self.add(arity, Rule { body, is_thunk: false, generation: 0 })
    }

    pub fn thunk(&mut self, arity: u32, body: Body) -> RuleId {
        self.add(arity, Rule { body, is_thunk: true, generation: 0 })
    }

    /// The rule for a piece of another rule's template. Equal pieces share one rule.
    pub fn derive(&mut self, template: Vec<Part>, arity: u32, is_thunk: bool, generation: u8) -> RuleId {
        let key = (Template::from(template), arity, is_thunk);
        if let Some(&rule) = self.derived.get(&key) {
            return rule;
        }
        self.template_parts += key.0.len() + 4;
        let rule = self.add(arity, Rule { body: Body::Template(key.0.clone()), is_thunk, generation });
        self.derived.insert(key, rule);
        rule
    }

    pub fn application(&self, index: u32) -> [Piece; 2] {
        self.applications[index as usize]
    }

    pub fn apply(&mut self, function: Piece, argument: Piece) -> Piece {
        self.applications.push([function, argument]);
        Piece::Apply(self.applications.len() as u32 - 1)
    }

    pub fn guard(&mut self, guard: Guard, held: Piece) -> Piece {
        let body = match guard {
            Guard::Wait(_) => Body::Graph(held),
            Guard::Delay(n) => Body::Suspend(self.thunk(n, Body::Graph(held))),
        };
        Piece::Value(Value::rule(self.function(guard.arguments(), body)))
    }

    /// A combinator or primitive as a value: a rule like any other, unless it takes no arguments.
    pub fn constant(&mut self, constant: Constant) -> Value {
        if constant.arity() == 0 {
            return Value::constant(constant);
        }
        if let Some(&rule) = self.constants.get(&constant) {
            return Value::rule(rule);
        }
        let body = match constant {
            Constant::Combinator(Combinator::Y) => Body::Primitive(Primitive::Fix),
            Constant::Primitive(primitive) if primitive.equation().is_none() => Body::Primitive(primitive),
            _ => Body::Graph(Piece::Constant(constant)),
        };
        let rule = self.function(constant.arity(), body);
        self.constants.insert(constant, rule);
        Value::rule(rule)
    }

    /// Gives a rule its template, if it has a graph instead. This may raise its arity.
    pub fn fuse(&mut self, rule: RuleId, meter: &Meter) -> Result<(), Stop> {
        let Body::Graph(mut graph) = *self.body(rule) else { return Ok(()) };
        let (loaded, mut arity) = (self.applications.len(), self.arity(rule) as u32);
        let mut parameters: Vec<Piece> = (0..arity).map(Piece::Parameter).collect();
        loop {
            graph = self.rewrite(graph, &parameters, meter)?;
            // `r x₁ … xₖ`, where r lacks m arguments and no work is done before they come, is `r x₁ … xₖ y₁ … yₘ`.
            let Some((held, given, wanted)) = self.waiting(graph) else { break };
            let raised = arity + wanted - given.len() as u32;
            if self.rules[rule.0 as usize].is_thunk || raised > RAISED_ARITY {
                break;
            }
            parameters = given.into_iter().chain((arity..raised).map(Piece::Parameter)).collect();
            (graph, arity) = (held, raised);
        }
        let template = self.linearise(graph);
        self.applications.truncate(loaded);
        self.template_parts += template.len();
        self.rules[rule.0 as usize].body = Body::Template(template);
        self.entries[rule.0 as usize].arity = arity;
        Ok(())
    }

    fn rewrite(&mut self, graph: Piece, parameters: &[Piece], meter: &Meter) -> Result<Piece, Stop> {
        if let Piece::Constant(Constant::Primitive(primitive)) = graph
            && let Some(equation) = primitive.equation().filter(|_| parameters.len() == primitive.arity() as usize)
        {
            return Ok(equation.build(self, parameters, |_, constant| Piece::Constant(constant), Self::apply));
        }
        parameters.iter().try_fold(graph, |graph, &parameter| {
            let before = self.applications.len();
            let result = self.pass(graph, parameter);
            meter.hold(Account::Code, self.bytes() as u64)?;
            meter.work((self.applications.len() - before) as u64)?;
            Ok(result)
        })
    }

    /// Rewrites `graph x` for a parameter x, through the combinators that lack just this argument. Nothing but x
    /// is copied or dropped, so the rewriting ends, and holds under strict and lazy evaluation alike.
    fn pass(&mut self, graph: Piece, x: Piece) -> Piece {
        use Combinator::*;
        use Task::{Apply, Keep, Pass};
        let (mut tasks, mut results) = (vec![Pass(graph)], Vec::new());
        while let Some(task) = tasks.pop() {
            let graph = match task {
                Pass(graph) => graph,
                Keep(piece) => {
                    results.push(piece);
                    continue;
                }
                Apply => {
                    let at = results.len() - 2;
                    results[at] = self.apply(results[at], results[at + 1]);
                    results.pop();
                    continue;
                }
            };
            let mut arguments = [graph; 3];
            let (mut head, mut first) = (graph, 3);
            while let (Piece::Apply(index), 1..) = (head, first) {
                first -= 1;
                [head, arguments[first]] = self.applications[index as usize];
            }
            let mut then = |steps: &[Task]| tasks.extend(steps.iter().rev());
            let Piece::Constant(Constant::Combinator(combinator)) = head else {
                then(&[Keep(graph), Keep(x), Apply]);
                continue;
            };
            let fewer = |n: u32| Keep(Piece::Constant(Constant::Combinator(combinator.bulk(n - 1))));
            match (combinator, &arguments[first..]) {
                (I, []) => then(&[Keep(x)]),
                (K, &[p]) => then(&[Keep(p)]),
                (S, &[f, g]) => then(&[Pass(f), Pass(g), Apply]),
                (B, &[f, g]) => then(&[Keep(f), Pass(g), Apply]),
                (C, &[f, g]) => then(&[Pass(f), Keep(g), Apply]),
                (SPrime, &[c, f, g]) => then(&[Keep(c), Pass(f), Apply, Pass(g), Apply]),
                (BStar, &[c, f, g]) => then(&[Keep(c), Keep(f), Pass(g), Apply, Apply]),
                (CPrime, &[c, f, g]) => then(&[Keep(c), Pass(f), Apply, Keep(g), Apply]),
                (BulkS(n), &[f, g]) => then(&[fewer(n), Pass(f), Apply, Pass(g), Apply]),
                (BulkB(n), &[f, g]) => then(&[fewer(n), Keep(f), Apply, Pass(g), Apply]),
                (BulkC(n), &[f, g]) => then(&[fewer(n), Pass(f), Apply, Keep(g), Apply]),
                _ => then(&[Keep(graph), Keep(x), Apply]),
            }
        }
        results[0]
    }

    /// If `graph` is a guard or combinator applied to too few parameters: its graph, those, and its arity.
    fn waiting(&self, mut graph: Piece) -> Option<(Piece, Vec<Piece>, u32)> {
        let mut given = Vec::new();
        while let Piece::Apply(index) = graph {
            let [function, argument @ Piece::Parameter(_)] = self.applications[index as usize] else { return None };
            given.push(argument);
            graph = function;
        }
        given.reverse();
        let (held, arity) = match graph {
            Piece::Constant(Constant::Combinator(combinator)) => (graph, combinator.arity()),
            Piece::Value(value) => match (self.body(value.as_rule()?), value.as_rule()?) {
                (&Body::Graph(held), rule) => (held, self.arity(rule) as u32),
                _ => return None,
            },
            _ => return None,
        };
        (given.len() < arity as usize).then_some((held, given, arity))
    }

    fn linearise(&mut self, graph: Piece) -> Template {
        let (mut parts, mut made, mut todo) = (Vec::new(), Vec::new(), vec![Some(graph)]);
        while let Some(next) = todo.pop() {
            let part = match next {
                Some(Piece::Apply(index)) => {
                    let [function, argument] = self.applications[index as usize];
                    todo.extend([None, Some(argument), Some(function)]);
                    continue;
                }
                Some(Piece::Parameter(index)) => Part::Parameter(index),
                Some(Piece::Constant(constant)) => Part::Value(self.constant(constant)),
                Some(Piece::Value(value)) => Part::Value(value),
                Some(Piece::Slot(slot)) => Part::Slot(slot),
                None => {
                    let at = made.len() - 2;
                    let part = Part::Apply(made[at], made[at + 1]);
                    made.truncate(at);
                    part
                }
            };
            made.push(parts.len() as u32);
            parts.push(part);
        }
        parts.into()
    }
}
