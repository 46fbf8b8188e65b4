//! Fusion: a graph is applied to unknown arguments, and rewritten by the combinators' own equations.
//!
//! ```text
//! S mult I x  →  mult x (I x)  →  mult x x
//! ```
//!
//! Only a combinator that lacks just the parameter in hand is rewritten. Then nothing but the parameter is copied or
//! dropped, so the rewriting ends, loses no sharing, and holds under strict and lazy evaluation alike.

use super::template::Known;
use crate::base::parts::ResultStack;
use crate::combinator::constant::{Combinator, Constant};
use crate::combinator::equations::{Construct, Equation, RhsNode};

/// A combinator graph as it was loaded. It lies outside the heap, so the collector never copies it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Graph {
    /// By its index in [`Graphs`].
    Apply(u32),
    Parameter(u32),
    Constant(Constant),
    Known(Known),
}

/// The applications of all graphs.
#[derive(Default)]
pub struct Graphs(Vec<[Graph; 2]>);

#[derive(Clone, Copy)]
enum Task {
    /// Apply this to the parameter.
    Pass(Graph),
    Keep(Graph),
    /// Apply the last result but one to the last.
    Apply,
}

impl Graphs {
    pub fn count(&self) -> usize {
        self.0.len()
    }

    pub fn truncate(&mut self, count: usize) {
        self.0.truncate(count);
    }

    pub fn parts(&self, application: u32) -> [Graph; 2] {
        self.0[application as usize]
    }

    /// Whether a graph is a combinator with too few arguments. A bulk combinator counts only up to its two functions:
    /// [`Graphs::pass`] cannot rewrite one that has more, and its rule would be a call of itself.
    pub fn is_function(&self, mut graph: Graph) -> bool {
        for given in 0..4 {
            match graph {
                Graph::Constant(Constant::Combinator(combinator)) => return given < combinator.bulk(1).arity(),
                Graph::Apply(application) => [graph, _] = self.parts(application),
                _ => break,
            }
        }
        false
    }

    /// `graph x`, rewritten.
    pub fn pass(&mut self, graph: Graph, x: Graph) -> Graph {
        let mut tasks = vec![Task::Pass(graph)];
        let mut results = ResultStack::default();
        while let Some(task) = tasks.pop() {
            match task {
                Task::Keep(graph) => results.push(graph),
                Task::Apply => {
                    let (function, argument) = results.two();
                    results.push(self.apply(function, argument));
                }
                Task::Pass(graph) => {
                    let first = tasks.len();
                    self.plan_pass(graph, x, &mut tasks);
                    tasks[first..].reverse();
                }
            }
        }
        results.one()
    }

    /// Adds the tasks that make `graph x`, in the order in which they are to be done.
    fn plan_pass(&self, graph: Graph, x: Graph, tasks: &mut Vec<Task>) {
        let mut last_arguments = [graph; 3];
        let mut given = 0;
        let mut head = graph;
        while let Graph::Apply(application) = head
            && given < last_arguments.len()
        {
            given += 1;
            [head, last_arguments[3 - given]] = self.parts(application);
        }
        let arguments = &last_arguments[3 - given..];
        match head {
            Graph::Constant(Constant::Combinator(combinator)) if combinator.bulk(1) != combinator && given == 2 => {
                // Sₙ f g x  =  Sₙ₋₁ (f x) (g x), and so for Bₙ and Cₙ: each argument goes where its letter sends it.
                let letter = combinator.bulk(1);
                let fewer = Graph::Constant(combinator.bulk(combinator.arity() - 3).into());
                let first = if letter == Combinator::B { Task::Keep } else { Task::Pass };
                let second = if letter == Combinator::C { Task::Keep } else { Task::Pass };
                tasks.extend([Task::Keep(fewer), first(arguments[0]), Task::Apply]);
                tasks.extend([second(arguments[1]), Task::Apply]);
            }
            Graph::Constant(Constant::Combinator(combinator))
                if combinator != Combinator::Y && combinator.arity() as usize == given + 1 =>
            {
                let equation = Equation::of(combinator.into()).expect("a combinator has an equation");
                plan_right_side(&equation.right_side, arguments, x, tasks);
            }
            _ => tasks.extend([Task::Keep(graph), Task::Keep(x), Task::Apply]),
        }
    }
}

/// A right-hand side with `arguments` and then x for its parameters. Each `f x` in it is rewritten in its turn.
fn plan_right_side(mut right_side: &[RhsNode], arguments: &[Graph], x: Graph, tasks: &mut Vec<Task>) {
    let last = arguments.len() as u32;
    loop {
        let (task, rest) = match right_side {
            [] => return,
            [RhsNode::Parameter(f), RhsNode::Parameter(next), RhsNode::Apply, rest @ ..] if *next == last => {
                (Task::Pass(arguments[*f as usize]), rest)
            }
            [RhsNode::Parameter(index), rest @ ..] => (Task::Keep(*arguments.get(*index as usize).unwrap_or(&x)), rest),
            [RhsNode::Constant(constant), rest @ ..] => (Task::Keep(Graph::Constant(*constant)), rest),
            [RhsNode::Apply, rest @ ..] => (Task::Apply, rest),
            [RhsNode::Number(_) | RhsNode::Global(_) | RhsNode::Free(_) | RhsNode::Delayed, ..] => {
                unreachable!("a combinator's equation has only parameters and combinators")
            }
        };
        tasks.push(task);
        right_side = rest;
    }
}

impl Construct for Graphs {
    type Output = Graph;

    fn leaf(&mut self, leaf: &RhsNode) -> Graph {
        let RhsNode::Constant(constant) = leaf else { unreachable!("a built-in equation names only built-ins") };
        Graph::Constant(*constant)
    }

    fn apply(&mut self, function: Graph, argument: Graph) -> Graph {
        self.0.push([function, argument]);
        Graph::Apply(self.0.len() as u32 - 1)
    }
}
