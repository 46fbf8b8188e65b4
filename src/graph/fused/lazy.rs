//! Plans a rule for lazy evaluation.
//!
//! The template is reduced at its head, as a graph, as far as the budget goes. What is left is a call. Its
//! arguments become closures where they are values and thunks where they are not, and a thunk gets a rule of its
//! own, so that nothing inside it is allocated until it is needed:
//!
//! ```text
//! r x xs k  →  k x (f (g xs))        t ← thunk r′ xs;  call k x t        r′ xs  →  f (g xs)
//! ```
//!
//! A node with two users stays one node, allocated once, so no work is done twice.

use super::plan::{Plan, Step, Var};
use super::rules::{Part, Rules};
use crate::graph::heap::Heap;
use crate::graph::value::{Kind, RuleId};
use crate::meter::Stop;
use rustc_hash::FxHashMap;

/// Template parts that one rule may inline in all, and from one other rule.
const BUDGET: usize = 400;
const LARGEST_INLINED: usize = 100;
/// Rules that come from this many rounds of inlining inline no more, or a recursion would be unrolled for ever.
const GENERATIONS: u8 = 3;
/// A taller graph is allocated level by level, as each level of thunks copies the template of all below it.
const TALLEST_THUNK: u32 = 128;

type Id = usize;

#[derive(Clone, Copy)]
enum Node {
    Leaf(Part),
    Apply(Id, Id),
    /// Reduced to another node.
    Became(Id),
}

/// Who allocates a node.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Owner {
    Nobody,
    ThisRule,
    Thunk(Id),
}

struct Graph<'a> {
    nodes: Vec<Node>,
    rules: &'a mut Rules,
    heap: &'a Heap,
    budget: usize,
}

pub fn plan(rules: &mut Rules, heap: &Heap, rule: RuleId) -> Result<Plan, Stop> {
    let (arity, generation) = (rules.arity(rule), rules.generation(rule));
    let template = rules.template(rule).expect("the rule is fused");
    let budget = if generation < GENERATIONS { BUDGET } else { 0 };
    let nodes = (0..arity as u32).map(|index| Node::Leaf(Part::Parameter(index))).collect();
    let mut graph = Graph { nodes, rules, heap, budget };
    let root = graph.instantiate(&template, &(0..arity).collect::<Vec<_>>());
    graph.reduce_head(root)?;
    heap.meter.work(graph.nodes.len() as u64 * 16)?;
    let generation = generation + u8::from(graph.budget < budget);
    Ok(graph.plan(graph.resolve(root), arity, generation))
}

impl Graph<'_> {
    fn add(&mut self, node: Node) -> Id {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    fn instantiate(&mut self, template: &[Part], arguments: &[Id]) -> Id {
        let mut ids: Vec<Id> = Vec::with_capacity(template.len());
        for &part in template {
            let id = match part {
                Part::Parameter(index) => arguments[index as usize],
                Part::Apply(function, argument) => {
                    self.add(Node::Apply(ids[function as usize], ids[argument as usize]))
                }
                Part::Slot(slot) => {
                    let value = self.heap.follow(self.heap.slot(slot));
                    self.add(Node::Leaf(if value.is_node() { part } else { Part::Value(value) }))
                }
                Part::Value(_) => self.add(Node::Leaf(part)),
            };
            ids.push(id);
        }
        ids[template.len() - 1]
    }

    fn resolve(&self, mut id: Id) -> Id {
        while let Node::Became(next) = self.nodes[id] {
            id = next;
        }
        id
    }

    fn parts(&self, id: Id) -> Option<[Id; 2]> {
        match self.nodes[id] {
            Node::Apply(function, argument) => Some([self.resolve(function), self.resolve(argument)]),
            _ => None,
        }
    }

    fn as_rule(&self, id: Id) -> Option<RuleId> {
        match self.nodes[id] {
            Node::Leaf(Part::Value(value)) => value.as_rule(),
            _ => None,
        }
    }

    /// Rewrites the redex at the head, in place, for as long as its rule is known and small.
    fn reduce_head(&mut self, root: Id) -> Result<(), Stop> {
        let (mut spine, mut head) = (Vec::new(), self.resolve(root));
        loop {
            while let Some([function, argument]) = self.parts(head) {
                spine.push((head, argument));
                head = function;
            }
            let Some(rule) = self.as_rule(head) else { return Ok(()) };
            if self.budget == 0 || spine.len() < self.rules.arity(rule) {
                return Ok(());
            }
            self.rules.fuse(rule, &self.heap.meter)?;
            let Some(first) = spine.len().checked_sub(self.rules.arity(rule)) else { return Ok(()) };
            let small = |template: &super::rules::Template| template.len() <= LARGEST_INLINED.min(self.budget);
            let Some(template) = self.rules.template(rule).filter(small) else { return Ok(()) };
            self.budget -= template.len();
            let redex = spine[first].0;
            let arguments: Vec<Id> = spine.drain(first..).rev().map(|(_, argument)| self.resolve(argument)).collect();
            head = self.instantiate(&template, &arguments);
            self.nodes[redex] = Node::Became(head);
        }
    }

    /// The applications that `root` reaches, each after its parts, and how many users each node has.
    fn in_order(&self, root: Id) -> (Vec<Id>, Vec<u32>) {
        let (mut order, mut users, mut todo) = (Vec::new(), vec![0; self.nodes.len()], vec![(root, false)]);
        while let Some((id, ready)) = todo.pop() {
            if ready {
                order.push(id);
                continue;
            }
            users[id] += 1;
            if let Some([function, argument]) = self.parts(id).filter(|_| users[id] == 1) {
                todo.extend([(id, true), (argument, false), (function, false)]);
            }
        }
        (order, users)
    }

    /// The head and the arguments of an application, as far down its spine as `opens` allows.
    fn spine(&self, mut id: Id, opens: impl Fn(Id) -> bool) -> (Id, Vec<Id>) {
        let mut arguments = Vec::new();
        while let Some([function, argument]) = self.parts(id).filter(|_| opens(id)) {
            arguments.push(argument);
            id = function;
        }
        arguments.reverse();
        (id, arguments)
    }

    fn plan(&mut self, root: Id, arity: usize, generation: u8) -> Plan {
        let (order, users) = self.in_order(root);
        // For each node, how many arguments it is known to lack, and its height.
        let (mut lacks, mut height) = (vec![0; self.nodes.len()], vec![0; self.nodes.len()]);
        for &id in &order {
            let [function, argument] = self.parts(id).expect("only applications are in order");
            lacks[id] = self.as_rule(function).map_or(lacks[function], |rule| self.rules.arity(rule)).saturating_sub(1);
            height[id] = 1 + u32::max(height[function], height[argument]);
        }

        let (callee, arguments) = self.spine(root, |id| users[id] == 1 || lacks[id] > 0);
        let mut owners = vec![Owner::Nobody; self.nodes.len()];
        let mut held = vec![Vec::new(); self.nodes.len()];
        let claim = |owners: &mut [Owner], id: Id, owner| {
            let alone = (owners[id] == Owner::Nobody || owners[id] == owner) && height[id] <= TALLEST_THUNK;
            owners[id] = if alone { owner } else { Owner::ThisRule };
        };
        let is_value = lacks[root] > 0;
        let wanted = if is_value { vec![root] } else { [&[callee], &arguments[..]].concat() };
        wanted.iter().for_each(|&id| claim(&mut owners, id, Owner::ThisRule));
        for &id in order.iter().rev() {
            let owner = match owners[id] {
                Owner::Nobody => continue,
                Owner::ThisRule if lacks[id] > 0 => {
                    let (head, arguments) = self.spine(id, |_| true);
                    arguments.iter().for_each(|&argument| claim(&mut owners, argument, Owner::ThisRule));
                    held[id] = [&[head], &arguments[..]].concat();
                    continue;
                }
                Owner::ThisRule => Owner::Thunk(id),
                owner => owner,
            };
            self.parts(id).into_iter().flatten().for_each(|part| claim(&mut owners, part, owner));
        }

        let mut plan = Plan::new(arity);
        let mut vars = vec![Var(0); self.nodes.len()];
        let var = |graph: &Self, plan: &mut Plan, vars: &[Var], id: Id| match graph.nodes[id] {
            Node::Leaf(Part::Parameter(index)) => Var(index),
            Node::Leaf(Part::Value(value)) => plan.add(Step::Constant(value)),
            Node::Leaf(Part::Slot(slot)) => plan.add(Step::Slot(slot)),
            _ => vars[id],
        };
        for &id in order.iter().filter(|&&id| owners[id] == Owner::ThisRule) {
            let (kind, rule, fields) = match held[id].split_first() {
                Some((&head, fields)) => {
                    (Kind::CLOSURE, self.as_rule(head).expect("it lacks arguments"), fields.to_vec())
                }
                None => {
                    let (template, fields) = self.cut_out(id, |part| owners[part] == Owner::Thunk(id));
                    (Kind::THUNK, self.rules.derive(template, fields.len() as u32, true, generation), fields)
                }
            };
            let fields = fields.into_iter().map(|field| var(self, &mut plan, &vars, field)).collect();
            vars[id] = plan.add(Step::Make(kind, rule, fields));
        }
        let wanted: Vec<Var> = wanted.into_iter().map(|id| var(self, &mut plan, &vars, id)).collect();
        plan.body.result = match wanted[..] {
            [result] => result,
            _ => plan.add(Step::Call(wanted[0], wanted[1..].to_vec())),
        };
        plan
    }

    /// The template of the applications `inside` a thunk, and the nodes outside that are its parameters.
    fn cut_out(&self, root: Id, inside: impl Fn(Id) -> bool) -> (Vec<Part>, Vec<Id>) {
        let (mut template, mut parameters, mut made) = (Vec::new(), Vec::new(), FxHashMap::<Id, u32>::default());
        let mut todo = vec![root];
        while let Some(&id) = todo.last() {
            let part = match (self.nodes[id], self.parts(id).filter(|_| id == root || inside(id))) {
                _ if made.contains_key(&id) => None,
                (_, Some([function, argument])) => match (made.get(&function), made.get(&argument)) {
                    (Some(&function), Some(&argument)) => Some(Part::Apply(function, argument)),
                    _ => {
                        todo.extend([argument, function]);
                        continue;
                    }
                },
                (Node::Leaf(constant @ (Part::Value(_) | Part::Slot(_))), _) => Some(constant),
                _ => {
                    parameters.push(id);
                    Some(Part::Parameter(parameters.len() as u32 - 1))
                }
            };
            if let Some(part) = part {
                made.insert(id, template.len() as u32);
                template.push(part);
            }
            todo.pop();
        }
        (template, parameters)
    }
}
