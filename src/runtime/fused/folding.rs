//! Loads a term that has no guards, for [`discovery`](super::discovery) to find its rules in.
//!
//! Iota and Jot spell even S and K as redexes, so each rewrite that makes the term no larger is done at once:
//!
//! ```text
//! I x → x        K a x → a        S (K a) g x → a (g x)        S f (K b) x → f x b        ι x → x S K
//! S K a = I                       S f g c → f c (g c), where c is a combinator alone
//! ```
//!
//! Any other redex that is an argument gets a slot. Like the node that it would be in the graph, it is then evaluated
//! once, however often the function around it is called.

use super::fusion::Graph;
use super::load::Loader;
use super::template::Known;
use crate::base::meter::{Account, Stop};
use crate::base::parts::ResultStack;
use crate::base::reservation::list_bytes;
use crate::combinator::constant::Combinator::{self, I, Iota, K, S};
use crate::combinator::terms::{Expr, Shape};
use crate::runtime::heap::value::{Slot, Value, has_too_many_arguments};

/// The rewrites that one application may start among those that make it no smaller, and so might not end.
const MAX_DUPLICATING_STEPS: u32 = 16;

pub struct Folded {
    pub graph: Graph,
    /// The graph for each slot that is still to be filled.
    pub redexes: Vec<(Slot, Graph)>,
}

enum Task {
    Push(Graph),
    /// Apply the last result but one to the last.
    Apply,
}

struct Folder<'a> {
    loader: Loader<'a>,
    redexes: Vec<(Slot, Graph)>,
    tasks: Vec<Task>,
}

pub fn fold(loader: Loader, term: Expr) -> Result<Folded, Stop> {
    let mut folder = Folder { loader, redexes: Vec::new(), tasks: Vec::new() };
    let mut results = ResultStack::default();
    for shape in term.postfix() {
        match shape {
            _ if has_too_many_arguments(shape) => return Err(folder.loader.heap.meter().out_of_memory()),
            Shape::Apply(..) => folder.apply_last_two(&mut results)?,
            leaf => results.push(folder.loader.leaf_of_term(leaf)?),
        }
    }
    Ok(Folded { graph: results.one(), redexes: folder.redexes })
}

fn leaf(combinator: Combinator) -> Graph {
    Graph::Constant(combinator.into())
}

impl Folder<'_> {
    fn apply_last_two(&mut self, results: &mut ResultStack<Graph>) -> Result<(), Stop> {
        let mut duplicating_steps = MAX_DUPLICATING_STEPS;
        self.tasks.push(Task::Apply);
        while let Some(task) = self.tasks.pop() {
            match task {
                Task::Push(graph) => results.push(graph),
                Task::Apply => {
                    let (function, argument) = results.two();
                    let argument = self.shared(argument);
                    if !self.rewrite(function, argument, &mut duplicating_steps) {
                        let rules = &mut *self.loader.rules;
                        results.push(rules.skeletons.apply(&mut rules.graphs, function, argument));
                    }
                }
            }
        }
        let meter = self.loader.heap.meter();
        meter.work(8)?;
        meter.hold(Account::Code, (self.loader.rules.bytes() + list_bytes(&self.redexes)) as u64)
    }

    /// A graph as it may stand in a function: a redex is replaced by a slot.
    fn shared(&mut self, graph: Graph) -> Graph {
        if !matches!(graph, Graph::Apply(_)) || self.loader.rules.graphs.is_function(graph) {
            return graph;
        }
        let slot = self.loader.heap.new_slot(Value::UNDEFINED);
        self.redexes.push((slot, graph));
        Graph::Known(Known::Slot(slot))
    }

    /// The argument, if a graph is this combinator with one.
    fn argument_of(&self, combinator: Combinator, graph: Graph) -> Option<Graph> {
        let Graph::Apply(application) = graph else { return None };
        let [function, argument] = self.loader.rules.graphs.parts(application);
        (function == leaf(combinator)).then_some(argument)
    }

    /// Plans what `function x` becomes, if it is to be rewritten.
    fn rewrite(&mut self, function: Graph, x: Graph, duplicating_steps: &mut u32) -> bool {
        use Task::{Apply, Push};
        if function == leaf(I) {
            return self.then([Push(x)]);
        }
        if let Some(a) = self.argument_of(K, function) {
            return self.then([Push(a)]);
        }
        if function == leaf(Iota) {
            return self.then([Push(x), Push(leaf(S)), Apply, Push(leaf(K)), Apply]);
        }
        let Graph::Apply(application) = function else { return false };
        let [inner, g] = self.loader.rules.graphs.parts(application);
        if inner == leaf(S) && g == leaf(K) {
            return self.then([Push(leaf(I))]);
        }
        let Some(f) = self.argument_of(S, inner) else { return false };
        if let Some(a) = self.argument_of(K, f) {
            return self.then([Push(a), Push(g), Push(x), Apply, Apply]);
        }
        if let Some(b) = self.argument_of(K, g) {
            return self.then([Push(f), Push(x), Apply, Push(b), Apply]);
        }
        if !matches!(x, Graph::Constant(_)) || *duplicating_steps == 0 {
            return false;
        }
        *duplicating_steps -= 1;
        self.then([Push(f), Push(x), Apply, Push(g), Push(x), Apply, Apply])
    }

    /// Goes on with these, in order.
    fn then<const N: usize>(&mut self, tasks: [Task; N]) -> bool {
        self.tasks.extend(tasks.into_iter().rev());
        true
    }
}
