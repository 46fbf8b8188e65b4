//! Keeps the running form small. Turner's translation is cubic in the number of variables in scope, and real
//! programs are long chains of `let`. So before a term is run, each closed `let` becomes a definition:
//!
//! ```text
//! (λx. M) N  =  M[x := c]      where c = N, and N is closed
//! ```
//!
//! Under strict evaluation N must also be a value, since a definition is evaluated only when it is used.

use crate::combinator::{Global, Parts, Symbol};
use crate::meter::Stop;
use crate::term::{Node, Term, Terms};

/// What a variable of the source term has become.
#[derive(Clone, Copy)]
enum Binding {
    /// Still a variable, whose λ has this many others around it.
    Kept(u32),
    Constant(Term),
}

enum Task {
    Visit(Term),
    /// Rebuild this λ or application from the last results.
    Rebuild(Term),
    /// The last result is the argument of this redex.
    Decide(Term),
    /// The last results are the argument and then the function.
    Apply,
    Unbind,
}

struct Lifter<'a, F> {
    terms: &'a mut Terms,
    define: F,
    strict: bool,
    bindings: Vec<Binding>,
    /// The number of λs kept around the term being visited.
    depth: u32,
}

/// The term without its closed `let`s. `define` is given each constant, after those that it names.
pub fn lift_constants(
    terms: &mut Terms,
    term: Term,
    strict: bool,
    define: impl FnMut(Term) -> Global,
) -> Result<Term, Stop> {
    let mut lifter = Lifter { terms, define, strict, bindings: Vec::new(), depth: 0 };
    let (mut tasks, mut made) = (vec![Task::Visit(term)], Parts(Vec::new()));
    while let Some(task) = tasks.pop() {
        lifter.terms.check()?;
        lifter.perform(task, &mut tasks, &mut made);
    }
    Ok(made.one())
}

impl<F: FnMut(Term) -> Global> Lifter<'_, F> {
    fn perform(&mut self, task: Task, tasks: &mut Vec<Task>, made: &mut Parts<Term>) {
        let result = match task {
            Task::Visit(term) => match self.terms.node(term) {
                Node::Variable(index) => match self.bindings[self.bindings.len() - 1 - index as usize] {
                    Binding::Constant(constant) => constant,
                    Binding::Kept(level) if self.depth - 1 - level == index => term,
                    Binding::Kept(level) => self.terms.add(Node::Variable(self.depth - 1 - level)),
                },
                Node::Lambda(_, body) => {
                    self.bindings.push(Binding::Kept(self.depth));
                    self.depth += 1;
                    return tasks.extend([Task::Rebuild(term), Task::Unbind, Task::Visit(body)]);
                }
                Node::Apply(function, argument) if matches!(self.terms.node(function), Node::Lambda(..)) => {
                    return tasks.extend([Task::Decide(function), Task::Visit(argument)]);
                }
                Node::Apply(function, argument) => {
                    return tasks.extend([Task::Rebuild(term), Task::Visit(argument), Task::Visit(function)]);
                }
                _ => term,
            },
            Task::Rebuild(term) => self.terms.with_parts(term, made),
            Task::Decide(function) => {
                let (Node::Lambda(name, body), argument) = (self.terms.node(function), made.one()) else {
                    unreachable!("a redex starts with a λ");
                };
                let Some(constant) = self.constant(name, argument) else {
                    tasks.extend([Task::Apply, Task::Visit(function)]);
                    return made.0.push(argument);
                };
                self.bindings.push(Binding::Constant(constant));
                return tasks.extend([Task::Unbind, Task::Visit(body)]);
            }
            Task::Apply => {
                let (argument, function) = made.two();
                self.terms.add(Node::Apply(function, argument))
            }
            Task::Unbind => return self.depth -= u32::from(matches!(self.bindings.pop(), Some(Binding::Kept(_)))),
        };
        made.0.push(result);
    }

    /// A leaf to put in place of a variable bound to `value`, if there may be one.
    fn constant(&mut self, name: Symbol, value: Term) -> Option<Term> {
        match self.terms.node(value) {
            _ if self.terms.reach(value) > 0 => None,
            Node::Apply(..) | Node::Global(..) if self.strict => None,
            Node::Lambda(..) | Node::Apply(..) => Some(self.terms.add(Node::Global((self.define)(value), name))),
            _ => Some(value),
        }
    }
}
