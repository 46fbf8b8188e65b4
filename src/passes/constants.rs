//! Keeps the running form small. Turner's translation is cubic in the number of variables in scope, and real
//! programs are long chains of `let`. So before a term is run, each closed `let` becomes a definition:
//!
//! ```text
//! (λx. M) N  =  M[x := c]      where c = N, and N is closed
//! ```
//!
//! Under strict evaluation N must also be a value, since a definition is evaluated only when it is used.

use crate::base::meter::Stop;
use crate::base::parts::Parts;
use crate::base::symbols::Symbol;
use crate::combinator::terms::Global;
use crate::term::table::{Node, Term, Terms};

/// What a variable of the source term has become.
#[derive(Clone, Copy)]
enum Binding {
    /// Still a variable, whose λ has this many others around it.
    Kept(u32),
    Constant(Term),
}

enum LiftTask {
    Visit(Term),
    /// Rebuild this λ or application from the last results.
    Rebuild(Term),
    /// The last result is the argument of this redex.
    Decide(Term),
    /// The last results are the argument and then the function.
    Apply,
    Unbind,
}

struct Hoister<'a, F> {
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
    let mut hoister = Hoister { terms, define, strict, bindings: Vec::new(), depth: 0 };
    let mut tasks = vec![LiftTask::Visit(term)];
    let mut made = Parts::default();
    while let Some(task) = tasks.pop() {
        hoister.terms.check()?;
        hoister.perform(task, &mut tasks, &mut made);
    }
    Ok(made.one())
}

impl<F: FnMut(Term) -> Global> Hoister<'_, F> {
    fn perform(&mut self, task: LiftTask, tasks: &mut Vec<LiftTask>, made: &mut Parts<Term>) {
        let result = match task {
            LiftTask::Visit(term) => match self.terms.node(term) {
                Node::Variable(index) => match self.bindings[self.bindings.len() - 1 - index as usize] {
                    Binding::Constant(constant) => constant,
                    Binding::Kept(level) if self.depth - 1 - level == index => term,
                    Binding::Kept(level) => self.terms.add(Node::Variable(self.depth - 1 - level)),
                },
                Node::Lambda(_, body) => {
                    self.bindings.push(Binding::Kept(self.depth));
                    self.depth += 1;
                    return tasks.extend([LiftTask::Rebuild(term), LiftTask::Unbind, LiftTask::Visit(body)]);
                }
                Node::Apply(function, argument) if self.terms.is_lambda(function) => {
                    return tasks.extend([LiftTask::Decide(function), LiftTask::Visit(argument)]);
                }
                Node::Apply(function, argument) => {
                    return tasks.extend([
                        LiftTask::Rebuild(term),
                        LiftTask::Visit(argument),
                        LiftTask::Visit(function),
                    ]);
                }
                _ => term,
            },
            LiftTask::Rebuild(term) => self.terms.with_parts(term, made),
            LiftTask::Decide(function) => {
                let (Node::Lambda(name, body), argument) = (self.terms.node(function), made.one()) else {
                    unreachable!("a redex starts with a λ");
                };
                let Some(constant) = self.constant(name, argument) else {
                    tasks.extend([LiftTask::Apply, LiftTask::Visit(function)]);
                    return made.push(argument);
                };
                self.bindings.push(Binding::Constant(constant));
                return tasks.extend([LiftTask::Unbind, LiftTask::Visit(body)]);
            }
            LiftTask::Apply => {
                let (argument, function) = made.two();
                self.terms.add(Node::Apply(function, argument))
            }
            LiftTask::Unbind => return self.depth -= u32::from(matches!(self.bindings.pop(), Some(Binding::Kept(_)))),
        };
        made.push(result);
    }

    /// A leaf to put in place of a variable bound to `value`, if there may be one.
    fn constant(&mut self, name: Symbol, value: Term) -> Option<Term> {
        match self.terms.node(value) {
            _ if self.terms.reach(value) > 0 => None,
            Node::Apply(..) if self.terms.as_mark(value).is_some_and(|mark| mark.arguments() > 0) => {
                Some(self.terms.add(Node::Global((self.define)(value), name)))
            }
            Node::Apply(..) | Node::Global(..) if self.strict => None,
            Node::Lambda(..) | Node::Apply(..) => Some(self.terms.add(Node::Global((self.define)(value), name))),
            _ => Some(value),
        }
    }
}
