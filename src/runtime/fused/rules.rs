//! The table of fused rules.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::discovery::{OutlinedNode, Skeletons};
use super::fusion::{Graph, Graphs};
use super::strictness::Strictness;
use super::template::{Known, Part, RuleId, Template};
use crate::base::meter::{Account, Meter, Stop};
use crate::base::parts::ResultStack;
use crate::base::reservation::table_bytes;
use crate::combinator::constant::{Combinator, Constant};
use crate::combinator::equations::{Equation, Head};
use crate::combinator::primitive::Primitive;
use crate::combinator::terms::Global;
use crate::runtime::blame::Blame;
use crate::runtime::heap::value::Value;

/// A rule whose result only waits for more arguments takes those too, up to this many in all.
const MAX_RAISED_ARITY: u32 = 24;

#[derive(Clone)]
pub enum Body {
    /// Not yet fused: this graph, applied to the arguments.
    Graph(Graph),
    /// Not yet fused, and without guards. It has its parameters in it, but for a function's last.
    Unguarded(Graph),
    Template(Template),
    Primitive(Primitive),
    /// A constructor with fields, a `case` or a selector.
    OnData(Constant),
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

pub struct Rule {
    pub arity: u32,
    pub body: Body,
    pub role: Role,
    /// How many rounds of inlining led to this rule.
    pub generation: u8,
    pub source: Source,
    pub blame: Blame,
    /// What the lazy planner has found out about it so far.
    pub summary: Option<Summary>,
    pub strictness: Option<Strictness>,
}

/// Where a rule comes from, which tells the lazy planner where it is worth inlining.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Source {
    /// A λ inside another: a branch, the body of a `let`, a local function.
    Nested,
    Definition,
    /// A call of another rule with some of its arguments filled in, or with itself for one of them.
    Specialisation,
    /// The same, with calls that make lists among those arguments.
    Pipeline,
}

/// Of a rule together with those that are nested in it.
#[derive(Clone, Default)]
pub struct Summary {
    pub parts: usize,
    pub is_recursive: bool,
    pub has_case: bool,
    pub has_cons: bool,
    /// Whether it has a primitive that can fail.
    pub is_partial: bool,
    /// The other definitions that it names.
    pub callees: Arc<[RuleId]>,
}

#[derive(Default)]
pub struct Rules {
    pub graphs: Graphs,
    pub skeletons: Skeletons,
    /// The rule of each skeleton that has been found.
    found: FxHashMap<Graph, RuleId>,
    /// The rules that are a constant, or one of the program's own.
    pub heads: FxHashMap<RuleId, Head>,
    /// Whether the program has primitives or constructors, and so is no pure term.
    pub has_data: bool,
    /// For `Y (r x₁ … xₖ)`, by r and k.
    pub fixed_points: FxHashMap<(RuleId, usize), RuleId>,
    pub specialisations: usize,
    rules: Vec<Rule>,
    constants: FxHashMap<Constant, RuleId>,
    derived: FxHashMap<(Template, u32, Role, Option<Global>), RuleId>,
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
        self.rules.len() * size_of::<Rule>()
            + self.graphs.count() * size_of::<[Graph; 2]>()
            + self.template_parts * size_of::<Part>()
            + self.skeletons.bytes()
            + table_bytes::<(Graph, RuleId)>(self.found.len())
    }

    pub fn count(&self) -> usize {
        self.rules.len()
    }

    /// The rule that will be added next.
    pub fn next_id(&self) -> RuleId {
        RuleId(self.rules.len() as u32)
    }

    pub fn get(&self, rule: RuleId) -> &Rule {
        &self.rules[rule.0 as usize]
    }

    pub fn get_mut(&mut self, rule: RuleId) -> &mut Rule {
        &mut self.rules[rule.0 as usize]
    }

    /// The constant that a rule is, unless it has an equation.
    pub fn built_in(&self, rule: RuleId) -> Option<Constant> {
        match self.get(rule).body {
            Body::Primitive(primitive) => Some(primitive.into()),
            Body::OnData(constant) => Some(constant),
            Body::Graph(_) | Body::Unguarded(_) | Body::Template(_) | Body::Suspend(_) => None,
        }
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

    /// Those that a fused rule's template does not have.
    pub fn ignored_parameters(&self, rule: RuleId) -> Vec<usize> {
        let Body::Template(template) = &self.get(rule).body else { return Vec::new() };
        let mut is_used = vec![false; self.arity(rule)];
        for part in template.iter() {
            if let &Part::Parameter(index) = part {
                is_used[index as usize] = true;
            }
        }
        (0..is_used.len()).filter(|&index| !is_used[index]).collect()
    }

    pub fn add(&mut self, role: Role, arity: u32, body: Body) -> RuleId {
        if let Body::Template(template) = &body {
            self.template_parts += template.len() + 4;
        }
        self.rules.push(Rule {
            arity,
            body,
            role,
            generation: 0,
            source: Source::Nested,
            blame: Blame::default(),
            summary: None,
            strictness: None,
        });
        RuleId(self.rules.len() as u32 - 1)
    }

    /// The rule for a piece of another rule's template. Equal pieces of one definition share one rule.
    pub fn derive(&mut self, role: Role, arity: u32, template: Vec<Part>, generation: u8, blame: Blame) -> RuleId {
        let key = (Template::from(template), arity, role, blame.definition);
        if let Some(&rule) = self.derived.get(&key) {
            return rule;
        }
        let rule = self.add(role, arity, Body::Template(key.0.clone()));
        self.rules[rule.0 as usize].generation = generation;
        self.rules[rule.0 as usize].blame = blame;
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
            return Known::Word(Value::constant(constant).expect("the loader has given any other a slot"));
        }
        if let Some(&rule) = self.constants.get(&constant) {
            return Known::Rule(rule);
        }
        let body = match constant {
            Constant::Combinator(Combinator::Y) => Body::Primitive(Primitive::Fix),
            Constant::Primitive(primitive) if !primitive.has_equation() => Body::Primitive(primitive),
            Constant::Pack(_) | Constant::Case(_) | Constant::Select(_) => Body::OnData(constant),
            _ => Body::Graph(Graph::Constant(constant)),
        };
        let rule = self.add(Role::Function, constant.arity(), body);
        self.constants.insert(constant, rule);
        self.heads.insert(rule, Head::BuiltIn(constant));
        Known::Rule(rule)
    }

    /// Gives a rule its template, if it has a graph instead. This may raise its arity.
    pub fn fuse(&mut self, rule: RuleId, meter: &Meter) -> Result<(), Stop> {
        let (template, arity) = match *self.get(rule) {
            Rule { body: Body::Graph(graph), arity, role, .. } => self.fuse_guarded(graph, arity, role, meter)?,
            Rule { body: Body::Unguarded(graph), arity, .. } => self.fuse_unguarded(graph, arity, meter)?,
            Rule { body: Body::Template(_) | Body::Primitive(_) | Body::OnData(_) | Body::Suspend(_), .. } => {
                return Ok(());
            }
        };
        self.template_parts += template.len();
        let fused = &mut self.rules[rule.0 as usize];
        fused.body = Body::Template(template);
        fused.arity = arity;
        Ok(())
    }

    fn fuse_unguarded(&mut self, mut graph: Graph, mut arity: u32, meter: &Meter) -> Result<(Template, u32), Stop> {
        let loaded = self.graphs.count();
        if let Some(last) = arity.checked_sub(1) {
            graph = self.rewrite(graph, &[Graph::Parameter(last)], meter)?;
            // A result that does no work before its argument comes can take that at once.
            let most = last + MAX_RAISED_ARITY;
            while arity < most && self.skeletons.is_work_free(&self.graphs, graph) {
                graph = self.rewrite(graph, &[Graph::Parameter(arity)], meter)?;
                arity += 1;
            }
        }
        let nodes = self.skeletons.tree(&self.graphs, graph);
        self.graphs.truncate(loaded);

        let mut template = Vec::new();
        let mut indices = ResultStack::default();
        for node in nodes {
            let part = match node {
                OutlinedNode::Leaf(leaf) => self.part_of(leaf),
                OutlinedNode::Apply => {
                    let (function, argument) = indices.two();
                    Part::Apply(function, argument)
                }
                OutlinedNode::Function { skeleton, holes } => {
                    meter.work(4 * skeleton.len() as u64)?;
                    let skeleton = self.skeletons.keep(&mut self.graphs, &skeleton);
                    Part::Known(Known::Rule(self.rule_of_skeleton(skeleton, holes)))
                }
            };
            indices.push(template.len() as u32);
            template.push(part);
        }
        meter.hold(Account::Code, self.bytes() as u64)?;
        Ok((template.into(), arity))
    }

    fn rule_of_skeleton(&mut self, skeleton: Graph, holes: u32) -> RuleId {
        if let Some(&rule) = self.found.get(&skeleton) {
            return rule;
        }
        let rule = self.add(Role::Function, holes + 1, Body::Unguarded(skeleton));
        self.found.insert(skeleton, rule);
        rule
    }

    fn fuse_guarded(
        &mut self,
        mut graph: Graph,
        mut arity: u32,
        role: Role,
        meter: &Meter,
    ) -> Result<(Template, u32), Stop> {
        let loaded = self.graphs.count();
        let mut parameters: Vec<Graph> = (0..arity).map(Graph::Parameter).collect();
        loop {
            graph = self.rewrite(graph, &parameters, meter)?;
            // `r x₁ … xₖ`, where r lacks m arguments and no work is done before they come, is `r x₁ … xₖ y₁ … yₘ`.
            let Some(next) = self.as_unsaturated(graph) else { break };
            let raised = arity + next.arity - next.given.len() as u32;
            if role == Role::Thunk || raised > MAX_RAISED_ARITY {
                break;
            }
            parameters = next.given;
            parameters.extend((arity..raised).map(Graph::Parameter));
            graph = next.graph;
            arity = raised;
        }
        let template = self.template_of(graph);
        self.graphs.truncate(loaded);
        Ok((template, arity))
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
                Rule { body: Body::Graph(captured), arity, .. } => (captured, arity),
                _ => return None,
            },
            _ => return None,
        };
        (given.len() < arity as usize).then_some(Unsaturated { graph, given, arity })
    }

    fn part_of(&mut self, leaf: Graph) -> Part {
        match leaf {
            Graph::Parameter(index) => Part::Parameter(index),
            Graph::Constant(constant) => Part::Known(self.constant(constant)),
            Graph::Known(known) => Part::Known(known),
            Graph::Apply(_) => unreachable!("an application is no leaf"),
        }
    }

    pub fn template_of(&mut self, graph: Graph) -> Template {
        let mut template = Vec::new();
        let mut indices = ResultStack::default();
        // Nothing stands for an application whose parts have been done.
        let mut todo = vec![Some(graph)];
        while let Some(next) = todo.pop() {
            let part = match next {
                Some(Graph::Apply(application)) => {
                    let [function, argument] = self.graphs.parts(application);
                    todo.extend([None, Some(argument), Some(function)]);
                    continue;
                }
                Some(leaf) => self.part_of(leaf),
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
