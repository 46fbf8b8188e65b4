//! Decides which nodes of a graph the rule allocates, and which it leaves to the thunks that it makes.

use std::mem;

use rustc_hash::FxHashMap;

use super::graph::{Node, NodeId, TermGraph};
use crate::base::meter::Stop;
use crate::runtime::fused::plan::{NodeType, Plan, Step, Var};
use crate::runtime::fused::rules::{Role, Rules};
use crate::runtime::fused::template::{Part, RuleId};
use crate::runtime::heap::store::Heap;

/// A taller graph is allocated level by level, as each level of thunks copies the template of all below it.
const MAX_THUNK_HEIGHT: u32 = 128;

/// Who allocates a node.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Owner {
    Nobody,
    ThisRule,
    Thunk(NodeId),
}

#[derive(Clone, Copy)]
struct Facts {
    users: u32,
    /// How many arguments it is known to lack. If any, it is a value.
    missing: usize,
    height: u32,
    owner: Owner,
    /// The step that allocates it, once there is one.
    var: Var,
}

struct Allocation<'a> {
    graph: TermGraph<'a>,
    facts: Vec<Facts>,
    /// The applications that the root reaches, each after its parts.
    order: Vec<NodeId>,
    plan: Plan,
}

pub fn plan_lazily(rules: &mut Rules, heap: &Heap, rule: RuleId) -> Result<Plan, Stop> {
    let plan = Plan::new(rules.arity(rule));
    let graph = TermGraph::of(rules, heap, rule)?;
    let unknown = Facts { users: 0, missing: 0, height: 0, owner: Owner::Nobody, var: Var(0) };
    let mut allocation = Allocation { facts: vec![unknown; graph.nodes.len()], graph, order: Vec::new(), plan };
    allocation.count_users();
    allocation.measure()?;
    let wanted = allocation.wanted();
    allocation.find_owners(&wanted);
    Ok(allocation.into_plan(&wanted))
}

impl Allocation<'_> {
    fn count_users(&mut self) {
        let mut todo = vec![(self.graph.root, false)];
        while let Some((node, has_parts_done)) = todo.pop() {
            if has_parts_done {
                self.order.push(node);
                continue;
            }
            self.facts[node].users += 1;
            if self.facts[node].users == 1
                && let Some([function, argument]) = self.graph.parts(node)
            {
                todo.extend([(node, true), (argument, false), (function, false)]);
            }
        }
    }

    fn measure(&mut self) -> Result<(), Stop> {
        for &node in &self.order {
            let [function, argument] = self.graph.parts(node).expect("only applications are in order");
            let mut function_missing = self.facts[function].missing;
            if let Some(rule) = self.graph.as_rule(function) {
                // Its arity is settled only once it is fused.
                self.graph.rules.fuse(rule, self.graph.heap.meter())?;
                function_missing = self.graph.rules.arity(rule);
            }
            self.facts[node].missing = function_missing.saturating_sub(1);
            self.facts[node].height = 1 + self.facts[function].height.max(self.facts[argument].height);
        }
        Ok(())
    }

    fn is_value(&self, node: NodeId) -> bool {
        self.facts[node].missing > 0
    }

    /// The rule's result, or the function and the arguments of the call that it ends with.
    fn wanted(&self) -> Vec<NodeId> {
        let root = self.graph.root;
        if self.is_value(root) {
            return vec![root];
        }
        let (function, mut wanted) = self.graph.spine(root, |node| self.facts[node].users == 1 || self.is_value(node));
        wanted.insert(0, function);
        wanted
    }

    /// A node that one thunk alone needs is left to that thunk.
    fn find_owners(&mut self, wanted: &[NodeId]) {
        for &node in wanted {
            self.claim(node, Owner::ThisRule);
        }
        for index in (0..self.order.len()).rev() {
            let node = self.order[index];
            let parts = self.graph.parts(node).expect("only applications are in order").to_vec();
            let (parts, owner) = match self.facts[node].owner {
                Owner::Nobody => continue,
                Owner::ThisRule if self.is_value(node) => (self.graph.spine(node, |_| true).1, Owner::ThisRule),
                Owner::ThisRule => (parts, Owner::Thunk(node)),
                thunk => (parts, thunk),
            };
            for part in parts {
                self.claim(part, owner);
            }
        }
    }

    fn claim(&mut self, node: NodeId, claimant: Owner) {
        let facts = &mut self.facts[node];
        let is_alone = facts.owner == Owner::Nobody || facts.owner == claimant;
        facts.owner = if is_alone && facts.height <= MAX_THUNK_HEIGHT { claimant } else { Owner::ThisRule };
    }

    fn into_plan(mut self, wanted: &[NodeId]) -> Plan {
        for node in mem::take(&mut self.order) {
            if self.facts[node].owner != Owner::ThisRule {
                continue;
            }
            let (node_type, fields) = if self.is_value(node) {
                let (head, arguments) = self.graph.spine(node, |_| true);
                (NodeType::Closure(self.graph.as_rule(head).expect("it lacks arguments")), arguments)
            } else {
                let (template, parameters) = self.tree(node);
                let rule =
                    self.graph.rules.derive(Role::Thunk, parameters.len() as u32, template, self.graph.generation);
                (NodeType::Thunk(rule), parameters)
            };
            let fields = self.vars(&fields);
            self.facts[node].var = self.plan.add(Step::Make(node_type, fields));
        }
        let wanted = self.vars(wanted);
        self.plan.body.result = match wanted[..] {
            [result] => result,
            _ => self.plan.add(Step::Call(wanted[0], wanted[1..].to_vec())),
        };
        self.plan
    }

    fn vars(&mut self, nodes: &[NodeId]) -> Vec<Var> {
        let var = |&node: &NodeId| match self.graph.nodes[node] {
            Node::Parameter(index) => Var(index),
            Node::Known(known) => self.plan.add(Step::Known(known)),
            _ => self.facts[node].var,
        };
        nodes.iter().map(var).collect()
    }

    /// The template of the applications that a thunk owns, and the nodes outside that are its parameters.
    fn tree(&self, thunk: NodeId) -> (Vec<Part>, Vec<NodeId>) {
        let mut template = Vec::new();
        let mut parameters = Vec::new();
        let mut indices = FxHashMap::<NodeId, u32>::default();
        let mut todo = vec![thunk];
        while let Some(&node) = todo.last() {
            if indices.contains_key(&node) {
                todo.pop();
                continue;
            }
            let is_inside = node == thunk || self.facts[node].owner == Owner::Thunk(thunk);
            let part = match (self.graph.nodes[node], self.graph.parts(node)) {
                (_, Some([function, argument])) if is_inside => {
                    match (indices.get(&function), indices.get(&argument)) {
                        (Some(&function), Some(&argument)) => Part::Apply(function, argument),
                        _ => {
                            todo.extend([argument, function]);
                            continue;
                        }
                    }
                }
                (Node::Known(known), _) => Part::Known(known),
                _ => {
                    parameters.push(node);
                    Part::Parameter(parameters.len() as u32 - 1)
                }
            };
            indices.insert(node, template.len() as u32);
            template.push(part);
        }
        (template, parameters)
    }
}
