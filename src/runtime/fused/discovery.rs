//! Finds the rules in a graph that has no guards to mark them, such as a program of Lazy K.
//!
//! A combinator with too few arguments is a function. So are most of those arguments, and all these together are its
//! *skeleton*. What else hangs from the skeleton is a *hole*: a parameter, or a redex. The skeleton becomes a rule,
//! whose first parameters are the holes:
//!
//! ```text
//! S (S I (K x)) (K (f x))   =   r x (f x)        where   r a b z  →  S (S I (K a)) (K b) z  →  z a b
//! ```
//!
//! The redex `f x` stays outside the rule, so it is evaluated once however often the function is called, just as in
//! the graph. If all the holes of a rule's result are parameters there is no work to share, and the rule takes one
//! more argument.

use rustc_hash::FxHashMap;

use super::fusion::{Graph, Graphs};
use crate::base::parts::ResultStack;
use crate::base::reservation::table_bytes;
use crate::combinator::equations::Construct;

/// What lies deeper in a skeleton is a hole, or each function of a long chain would copy all those inside it.
const MAX_DEPTH: u32 = 200;

/// A node of a skeleton, in postfix order.
#[derive(Clone, Copy)]
pub enum SkeletonNode {
    /// A leaf, or a function that has no holes.
    Leaf(Graph),
    Apply,
}

/// A node of a graph whose functions have been cut out, in postfix order.
pub enum OutlinedNode {
    Leaf(Graph),
    Apply,
    Function { skeleton: Vec<SkeletonNode>, holes: u32 },
}

/// The applications that are kept. Equal ones are one, so that a function which a program spells out many times has
/// one rule.
#[derive(Default)]
pub struct Skeletons {
    kept: FxHashMap<[Graph; 2], Graph>,
    /// By the number of an application: whether it is kept, and has no parameter in it.
    is_closed: Vec<bool>,
}

impl Skeletons {
    pub fn bytes(&self) -> usize {
        table_bytes::<([Graph; 2], Graph)>(self.kept.len()) + self.is_closed.len()
    }

    fn is_closed(&self, graph: Graph) -> bool {
        match graph {
            Graph::Apply(application) => self.is_closed.get(application as usize) == Some(&true),
            Graph::Parameter(_) => false,
            Graph::Constant(_) | Graph::Known(_) => true,
        }
    }

    pub fn apply(&mut self, graphs: &mut Graphs, function: Graph, argument: Graph) -> Graph {
        let is_closed = self.is_closed(function) && self.is_closed(argument);
        *self.kept.entry([function, argument]).or_insert_with(|| {
            self.is_closed.resize(graphs.count(), false);
            self.is_closed.push(is_closed);
            graphs.apply(function, argument)
        })
    }

    pub fn keep(&mut self, graphs: &mut Graphs, skeleton: &[SkeletonNode]) -> Graph {
        let mut parts = ResultStack::default();
        for &node in skeleton {
            let graph = match node {
                SkeletonNode::Leaf(graph) => graph,
                SkeletonNode::Apply => {
                    let (function, argument) = parts.two();
                    self.apply(graphs, function, argument)
                }
            };
            parts.push(graph);
        }
        parts.one()
    }

    /// The skeleton of a function, with a parameter for each hole, and those holes.
    fn skeleton(&self, graphs: &Graphs, function: Graph) -> (Vec<SkeletonNode>, Vec<Graph>) {
        let mut nodes = Vec::new();
        let mut holes = Vec::new();
        let mut numbers = FxHashMap::default();
        // Nothing stands for an application whose parts have been done.
        let mut todo = vec![Some((function, 0))];
        while let Some(next) = todo.pop() {
            let Some((graph, depth)) = next else {
                nodes.push(SkeletonNode::Apply);
                continue;
            };
            match graph {
                _ if self.is_closed(graph) => nodes.push(SkeletonNode::Leaf(graph)),
                Graph::Apply(application) if graphs.is_function(graph) && depth < MAX_DEPTH => {
                    let [function, argument] = graphs.parts(application);
                    todo.extend([None, Some((argument, depth + 1)), Some((function, depth))]);
                }
                hole => {
                    let number = *numbers.entry(hole).or_insert(holes.len());
                    if number == holes.len() {
                        holes.push(hole);
                    }
                    nodes.push(SkeletonNode::Leaf(Graph::Parameter(number as u32)));
                }
            }
        }
        (nodes, holes)
    }

    /// Whether a graph is a function that holds no work.
    pub fn is_work_free(&self, graphs: &Graphs, graph: Graph) -> bool {
        graphs.is_function(graph)
            && self.skeleton(graphs, graph).1.iter().all(|hole| matches!(hole, Graph::Parameter(_)))
    }

    /// The graph, with each function in it as its skeleton applied to its holes.
    pub fn tree(&self, graphs: &Graphs, graph: Graph) -> Vec<OutlinedNode> {
        let mut nodes = Vec::new();
        let mut todo = vec![Some(graph)];
        while let Some(next) = todo.pop() {
            match next {
                Some(function @ Graph::Apply(_)) if graphs.is_function(function) => {
                    let (skeleton, holes) = self.skeleton(graphs, function);
                    nodes.push(OutlinedNode::Function { skeleton, holes: holes.len() as u32 });
                    for hole in holes.into_iter().rev() {
                        todo.extend([None, Some(hole)]);
                    }
                }
                Some(Graph::Apply(application)) => {
                    let [function, argument] = graphs.parts(application);
                    todo.extend([None, Some(argument), Some(function)]);
                }
                Some(leaf) => nodes.push(OutlinedNode::Leaf(leaf)),
                None => nodes.push(OutlinedNode::Apply),
            }
        }
        nodes
    }
}
