//! A rule's result as a graph over its parameters, on which small rules are inlined by reducing it.

use crate::base::meter::Stop;
use crate::runtime::fused::rules::{Rule, Rules};
use crate::runtime::fused::template::{Known, Part, RuleId, as_known};
use crate::runtime::heap::store::Heap;

/// Template parts that one rule may inline in all, and from one other rule.
const BUDGET: usize = 400;
const MAX_INLINED_SIZE: usize = 100;
/// Rules that come from this many rounds of inlining inline no more, or a recursion would be unrolled for ever.
const MAX_GENERATION: u8 = 3;

/// A node of a graph, by its index.
pub type NodeId = usize;

#[derive(Clone, Copy)]
pub enum Node {
    Parameter(u32),
    Known(Known),
    Apply(NodeId, NodeId),
    /// Reduced to another node.
    Indirection(NodeId),
}

pub struct TermGraph<'a> {
    pub nodes: Vec<Node>,
    pub root: NodeId,
    /// Of the rules that are cut out of it.
    pub generation: u8,
    pub rules: &'a mut Rules,
    pub heap: &'a Heap,
    budget: usize,
}

impl<'a> TermGraph<'a> {
    pub fn of(rules: &'a mut Rules, heap: &'a Heap, rule: RuleId) -> Result<Self, Stop> {
        let &Rule { arity, generation, .. } = rules.get(rule);
        let template = rules.template(rule).expect("the rule is fused");
        let budget = if generation < MAX_GENERATION { BUDGET } else { 0 };
        let nodes = (0..arity).map(Node::Parameter).collect();
        let mut graph = Self { nodes, root: 0, generation, rules, heap, budget };
        let parameters: Vec<NodeId> = (0..arity as usize).collect();
        let root = graph.instantiate(&template, &parameters);
        graph.reduce_head(root)?;
        heap.meter().work(graph.nodes.len() as u64 * 16)?;
        graph.root = graph.resolve(root);
        if graph.budget < budget {
            graph.generation += 1;
        }
        Ok(graph)
    }

    fn add(&mut self, node: Node) -> NodeId {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    fn instantiate(&mut self, template: &[Part], arguments: &[NodeId]) -> NodeId {
        let mut nodes: Vec<NodeId> = Vec::with_capacity(template.len());
        for &part in template {
            let node = match part {
                Part::Parameter(index) => arguments[index as usize],
                Part::Apply(function, argument) => {
                    self.add(Node::Apply(nodes[function as usize], nodes[argument as usize]))
                }
                Part::Known(known @ Known::Slot(slot)) => {
                    let content = as_known(self.heap, self.heap.follow(self.heap.slot(slot)));
                    self.add(Node::Known(content.unwrap_or(known)))
                }
                Part::Known(known) => self.add(Node::Known(known)),
            };
            nodes.push(node);
        }
        nodes[template.len() - 1]
    }

    fn resolve(&self, mut node: NodeId) -> NodeId {
        while let Node::Indirection(next) = self.nodes[node] {
            node = next;
        }
        node
    }

    pub fn parts(&self, node: NodeId) -> Option<[NodeId; 2]> {
        match self.nodes[node] {
            Node::Apply(function, argument) => Some([self.resolve(function), self.resolve(argument)]),
            _ => None,
        }
    }

    pub fn as_rule(&self, node: NodeId) -> Option<RuleId> {
        match self.nodes[node] {
            Node::Known(Known::Rule(rule)) => Some(rule),
            _ => None,
        }
    }

    /// The head and the arguments of an application, as far down its spine as `opens` allows.
    pub fn spine(&self, mut node: NodeId, opens: impl Fn(NodeId) -> bool) -> (NodeId, Vec<NodeId>) {
        let mut arguments = Vec::new();
        while let Some([function, argument]) = self.parts(node)
            && opens(node)
        {
            arguments.push(argument);
            node = function;
        }
        arguments.reverse();
        (node, arguments)
    }

    /// Rewrites the redex at the head, in place, for as long as its rule is known and small.
    fn reduce_head(&mut self, root: NodeId) -> Result<(), Stop> {
        // Each application on the way to the head, with its argument.
        let mut spine = Vec::new();
        let mut head = self.resolve(root);
        loop {
            while let Some([function, argument]) = self.parts(head) {
                spine.push((head, argument));
                head = function;
            }
            let Some(rule) = self.as_rule(head) else { return Ok(()) };
            self.rules.fuse(rule, self.heap.meter())?;
            let Some(first) = spine.len().checked_sub(self.rules.arity(rule)) else { return Ok(()) };
            let Some(template) = self.rules.template(rule) else { return Ok(()) };
            if template.len() > MAX_INLINED_SIZE.min(self.budget) {
                return Ok(());
            }
            self.budget -= template.len();
            let (redex, _) = spine[first];
            let arguments: Vec<NodeId> =
                spine.drain(first..).rev().map(|(_, argument)| self.resolve(argument)).collect();
            head = self.instantiate(&template, &arguments);
            self.nodes[redex] = Node::Indirection(head);
        }
    }
}
