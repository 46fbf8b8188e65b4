//! A rule's result as a graph over its parameters, on which small rules are inlined by reducing it.

use crate::base::meter::Stop;
use crate::runtime::fused::rules::{FusedRule, Rules};
use crate::runtime::fused::template::{Known, Part, RuleId, as_known};
use crate::runtime::heap::store::Heap;

/// Template parts that one rule may inline in all, and from one other rule.
const BUDGET: usize = 400;
const LARGEST_INLINED: usize = 100;
/// Rules that come from this many rounds of inlining inline no more, or a recursion would be unrolled for ever.
const GENERATIONS: u8 = 3;

/// A node of a sketch, by its index.
pub type Stroke = usize;

#[derive(Clone, Copy)]
pub enum Drawn {
    Parameter(u32),
    Known(Known),
    Apply(Stroke, Stroke),
    /// Reduced to another node.
    Became(Stroke),
}

pub struct Sketch<'a> {
    pub nodes: Vec<Drawn>,
    pub root: Stroke,
    /// Of the rules that are cut out of it.
    pub generation: u8,
    pub rules: &'a mut Rules,
    pub heap: &'a Heap,
    budget: usize,
}

impl<'a> Sketch<'a> {
    pub fn of(rules: &'a mut Rules, heap: &'a Heap, rule: RuleId) -> Result<Self, Stop> {
        let &FusedRule { arity, generation, .. } = rules.get(rule);
        let template = rules.template(rule).expect("the rule is fused");
        let budget = if generation < GENERATIONS { BUDGET } else { 0 };
        let nodes = (0..arity).map(Drawn::Parameter).collect();
        let mut sketch = Self { nodes, root: 0, generation, rules, heap, budget };
        let parameters: Vec<Stroke> = (0..arity as usize).collect();
        let root = sketch.instantiate(&template, &parameters);
        sketch.reduce_head(root)?;
        heap.meter().work(sketch.nodes.len() as u64 * 16)?;
        sketch.root = sketch.resolve(root);
        if sketch.budget < budget {
            sketch.generation += 1;
        }
        Ok(sketch)
    }

    fn add(&mut self, node: Drawn) -> Stroke {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    fn instantiate(&mut self, template: &[Part], arguments: &[Stroke]) -> Stroke {
        let mut made: Vec<Stroke> = Vec::with_capacity(template.len());
        for &part in template {
            let node = match part {
                Part::Parameter(index) => arguments[index as usize],
                Part::Apply(function, argument) => {
                    self.add(Drawn::Apply(made[function as usize], made[argument as usize]))
                }
                Part::Known(known @ Known::Slot(slot)) => {
                    let content = as_known(self.heap, self.heap.follow(self.heap.slot(slot)));
                    self.add(Drawn::Known(content.unwrap_or(known)))
                }
                Part::Known(known) => self.add(Drawn::Known(known)),
            };
            made.push(node);
        }
        made[template.len() - 1]
    }

    fn resolve(&self, mut node: Stroke) -> Stroke {
        while let Drawn::Became(next) = self.nodes[node] {
            node = next;
        }
        node
    }

    pub fn parts(&self, node: Stroke) -> Option<[Stroke; 2]> {
        match self.nodes[node] {
            Drawn::Apply(function, argument) => Some([self.resolve(function), self.resolve(argument)]),
            _ => None,
        }
    }

    pub fn as_rule(&self, node: Stroke) -> Option<RuleId> {
        match self.nodes[node] {
            Drawn::Known(Known::Rule(rule)) => Some(rule),
            _ => None,
        }
    }

    /// The head and the arguments of an application, as far down its spine as `opens` allows.
    pub fn spine(&self, mut node: Stroke, opens: impl Fn(Stroke) -> bool) -> (Stroke, Vec<Stroke>) {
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
    fn reduce_head(&mut self, root: Stroke) -> Result<(), Stop> {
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
            if template.len() > LARGEST_INLINED.min(self.budget) {
                return Ok(());
            }
            self.budget -= template.len();
            let (redex, _) = spine[first];
            let arguments: Vec<Stroke> =
                spine.drain(first..).rev().map(|(_, argument)| self.resolve(argument)).collect();
            head = self.instantiate(&template, &arguments);
            self.nodes[redex] = Drawn::Became(head);
        }
    }
}
