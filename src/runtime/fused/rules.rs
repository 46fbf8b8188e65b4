//! The table of fused rules.

use rustc_hash::FxHashMap;

use super::fusion::{Graph, Graphs};
use super::template::{Known, Part, RuleId, Template};
use crate::base::meter::{Account, Meter, Stop};
use crate::base::parts::Parts;
use crate::combinator::constant::{Combinator, Constant};
use crate::combinator::equations::Equation;
use crate::combinator::primitive::Primitive;
use crate::runtime::heap::value::Value;

/// A rule whose result only waits for more arguments takes those too, up to this many in all.
const RAISED_ARITY: u32 = 24;

#[derive(Clone)]
pub enum Body {
    /// Not yet fused: this graph, applied to the arguments.
    Graph(Graph),
    Template(Template),
    Primitive(Primitive),
    /// A thunk of this rule and the arguments.
    Suspend(RuleId),
}

/// What kind of node a rule is the code of.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Role {
    /// It takes at least one argument.
    Function,
    /// A thunk holds exactly its rule's arguments, so its arity is never raised.
    Thunk,
}

pub struct FusedRule {
    pub arity: u32,
    pub body: Body,
    pub role: Role,
    /// How many rounds of inlining led to this rule.
    pub generation: u8,
}

#[derive(Default)]
pub struct Rules {
    pub graphs: Graphs,
    rules: Vec<FusedRule>,
    constants: FxHashMap<Constant, RuleId>,
    derived: FxHashMap<(Template, u32, Role), RuleId>,
    long_loops: FxHashMap<Template, RuleId>,
    template_parts: usize,
}

/// A guard or a combinator with too few arguments, all of them parameters.
struct Unsaturated {
    graph: Graph,
    given: Vec<Graph>,
    arity: u32,
}

impl Rules {
    pub fn bytes(&self) -> usize {
        self.rules.len() * size_of::<FusedRule>()
            + self.graphs.count() * size_of::<[Graph; 2]>()
            + self.template_parts * size_of::<Part>()
    }

    pub fn count(&self) -> usize {
        self.rules.len()
    }

    pub fn get(&self, rule: RuleId) -> &FusedRule {
        &self.rules[rule.0 as usize]
    }

    pub fn arity(&self, rule: RuleId) -> usize {
        self.get(rule).arity as usize
    }

    pub fn template(&self, rule: RuleId) -> Option<Template> {
        match &self.get(rule).body {
            Body::Template(template) => Some(template.clone()),
            _ => None,
        }
    }

    pub fn add(&mut self, role: Role, arity: u32, body: Body) -> RuleId {
        if let Body::Template(template) = &body {
            self.template_parts += template.len() + 4;
        }
        self.rules.push(FusedRule { arity, body, role, generation: 0 });
        RuleId(self.rules.len() as u32 - 1)
    }

    /// The rule for a piece of another rule's template. Equal pieces share one rule.
    pub fn derive(&mut self, role: Role, arity: u32, template: Vec<Part>, generation: u8) -> RuleId {
        let key = (Template::from(template), arity, role);
        if let Some(&rule) = self.derived.get(&key) {
            return rule;
        }
        let rule = self.add(role, arity, Body::Template(key.0.clone()));
        self.rules[rule.0 as usize].generation = generation;
        self.derived.insert(key, rule);
        rule
    }

    /// The rule for a long loop over closures of one shape.
    pub fn long_loop(&mut self, arity: u32, template: Vec<Part>) -> RuleId {
        if let Some(&rule) = self.long_loops.get(&template[..]) {
            return rule;
        }
        let template = Template::from(template);
        let rule = self.add(Role::Function, arity, Body::Template(template.clone()));
        self.long_loops.insert(template, rule);
        rule
    }

    pub fn long_loops(&self) -> impl ExactSizeIterator<Item = RuleId> {
        self.long_loops.values().copied()
    }

    pub fn has_long_loop(&self, template: &[Part]) -> bool {
        self.long_loops.contains_key(template)
    }

    pub fn is_long_loop(&self, rule: RuleId) -> bool {
        self.template(rule).is_some_and(|template| self.long_loops.get(&template) == Some(&rule))
    }

    /// A combinator or primitive: a rule like any other, unless it takes no arguments.
    pub fn constant(&mut self, constant: Constant) -> Known {
        if constant.arity() == 0 {
            return Known::Word(Value::constant(constant));
        }
        if let Some(&rule) = self.constants.get(&constant) {
            return Known::Rule(rule);
        }
        let body = match constant {
            Constant::Combinator(Combinator::Y) => Body::Primitive(Primitive::Fix),
            Constant::Primitive(primitive) if !primitive.has_equation() => Body::Primitive(primitive),
            _ => Body::Graph(Graph::Constant(constant)),
        };
        let rule = self.add(Role::Function, constant.arity(), body);
        self.constants.insert(constant, rule);
        Known::Rule(rule)
    }

    /// Gives a rule its template, if it has a graph instead. This may raise its arity.
    pub fn fuse(&mut self, rule: RuleId, meter: &Meter) -> Result<(), Stop> {
        let &FusedRule { body: Body::Graph(mut graph), mut arity, role, .. } = self.get(rule) else { return Ok(()) };
        let loaded = self.graphs.count();
        let mut parameters: Vec<Graph> = (0..arity).map(Graph::Parameter).collect();
        loop {
            graph = self.rewrite(graph, &parameters, meter)?;
            // `r x₁ … xₖ`, where r lacks m arguments and no work is done before they come, is `r x₁ … xₖ y₁ … yₘ`.
            let Some(next) = self.as_unsaturated(graph) else { break };
            let raised = arity + next.arity - next.given.len() as u32;
            if role == Role::Thunk || raised > RAISED_ARITY {
                break;
            }
            parameters = next.given;
            parameters.extend((arity..raised).map(Graph::Parameter));
            graph = next.graph;
            arity = raised;
        }
        let template = self.template_of(graph);
        self.graphs.truncate(loaded);
        self.template_parts += template.len();
        let fused = &mut self.rules[rule.0 as usize];
        fused.body = Body::Template(template);
        fused.arity = arity;
        Ok(())
    }

    fn rewrite(&mut self, mut graph: Graph, parameters: &[Graph], meter: &Meter) -> Result<Graph, Stop> {
        if let Graph::Constant(constant @ Constant::Primitive(primitive)) = graph
            && parameters.len() == primitive.arity() as usize
            && let Some(equation) = Equation::of(constant)
        {
            return Ok(equation.instantiate(&mut self.graphs, parameters));
        }
        for &parameter in parameters {
            let before = self.graphs.count();
            graph = self.graphs.pass(graph, parameter);
            meter.hold(Account::Code, self.bytes() as u64)?;
            meter.work((self.graphs.count() - before) as u64)?;
        }
        Ok(graph)
    }

    fn as_unsaturated(&self, mut head: Graph) -> Option<Unsaturated> {
        let mut given = Vec::new();
        while let Graph::Apply(application) = head {
            let [function, argument @ Graph::Parameter(_)] = self.graphs.parts(application) else { return None };
            given.push(argument);
            head = function;
        }
        given.reverse();
        let (graph, arity) = match head {
            Graph::Constant(Constant::Combinator(combinator)) => (head, combinator.arity()),
            Graph::Known(Known::Rule(rule)) => match *self.get(rule) {
                FusedRule { body: Body::Graph(held), arity, .. } => (held, arity),
                _ => return None,
            },
            _ => return None,
        };
        (given.len() < arity as usize).then_some(Unsaturated { graph, given, arity })
    }

    pub fn template_of(&mut self, graph: Graph) -> Template {
        let mut template = Vec::new();
        let mut indices = Parts::default();
        // Nothing stands for an application whose parts have been done.
        let mut todo = vec![Some(graph)];
        while let Some(next) = todo.pop() {
            let part = match next {
                Some(Graph::Apply(application)) => {
                    let [function, argument] = self.graphs.parts(application);
                    todo.extend([None, Some(argument), Some(function)]);
                    continue;
                }
                Some(Graph::Parameter(index)) => Part::Parameter(index),
                Some(Graph::Constant(constant)) => Part::Known(self.constant(constant)),
                Some(Graph::Known(known)) => Part::Known(known),
                None => {
                    let (function, argument) = indices.two();
                    Part::Apply(function, argument)
                }
            };
            indices.push(template.len() as u32);
            template.push(part);
        }
        template.into()
    }
}
