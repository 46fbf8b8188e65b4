//! Keeps the running form small. Turner's translation is cubic in the number of variables in scope, and real
//! programs are long chains of `let`. So before a term is run, each closed `let` becomes a definition:
//!
//! ```text
//! (λx. M) N  =  M[x := c]      where c = N, and N is closed
//! ```
//!
//! Under strict evaluation N must also be a value, since a definition is evaluated only when it is used.

use crate::base::meter::Stop;
use crate::base::parts::ResultStack;
use crate::combinator::terms::Global;
use crate::term::table::{Node, Term, Terms};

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
    /// The last result is what this λ is applied to.
    Let(Term),
    /// The last results are the argument and then the function.
    Apply,
    Unbind,
}

/// The term with its closed `let`s floated out. `define` is given each constant, after those that it names.
pub fn float_constants(
    terms: &mut Terms,
    term: Term,
    is_strict: bool,
    mut define: impl FnMut(Term) -> Global,
) -> Result<Term, Stop> {
    let mut bindings = Vec::new();
    // The number of λs kept around the term being visited.
    let mut depth = 0;
    let mut tasks = vec![Task::Visit(term)];
    let mut results = ResultStack::default();
    while let Some(task) = tasks.pop() {
        terms.check()?;
        match task {
            Task::Visit(term) => match terms.node(term) {
                Node::Variable(index) => results.push(match bindings[bindings.len() - 1 - index as usize] {
                    Binding::Constant(constant) => constant,
                    Binding::Kept(level) if depth - 1 - level == index => term,
                    Binding::Kept(level) => terms.add(Node::Variable(depth - 1 - level)),
                }),
                Node::Lambda(_, body) => {
                    bindings.push(Binding::Kept(depth));
                    depth += 1;
                    tasks.extend([Task::Rebuild(term), Task::Unbind, Task::Visit(body)]);
                }
                Node::Apply(function, argument) if terms.is_lambda(function) => {
                    tasks.extend([Task::Let(function), Task::Visit(argument)]);
                }
                Node::Apply(function, argument) => {
                    tasks.extend([Task::Rebuild(term), Task::Visit(argument), Task::Visit(function)]);
                }
                Node::Constant(_) | Node::Number(_) | Node::Global(..) | Node::Free(_) => results.push(term),
            },
            Task::Rebuild(term) => {
                let rebuilt = terms.with_parts(term, &mut results);
                results.push(rebuilt);
            }
            Task::Let(function) => {
                let Node::Lambda(name, body) = terms.node(function) else { unreachable!("a redex starts with a λ") };
                let mut value = results.one();
                if !can_float(terms, value, is_strict) {
                    results.push(value);
                    tasks.extend([Task::Apply, Task::Visit(function)]);
                    continue;
                }
                if !terms.is_leaf(value) {
                    value = terms.add(Node::Global(define(value), name));
                }
                bindings.push(Binding::Constant(value));
                tasks.extend([Task::Unbind, Task::Visit(body)]);
            }
            Task::Apply => {
                let (argument, function) = results.two();
                results.push(terms.add(Node::Apply(function, argument)));
            }
            Task::Unbind => {
                if let Some(Binding::Kept(_)) = bindings.pop() {
                    depth -= 1;
                }
            }
        }
    }
    Ok(results.one())
}

/// A constant `Y (λf x. M)` as `λx. M[f := name]`, which is a function before it is evaluated.
pub fn with_own_name(terms: &mut Terms, constant: Term, name: Global) -> Result<Term, Stop> {
    if let Node::Apply(y, generator) = terms.node(constant)
        && matches!(terms.node(y), Node::Constant(y) if y.is_fixed_point())
        && let Node::Lambda(symbol, function) = terms.node(generator)
        && terms.is_lambda(function)
    {
        let itself = terms.add(Node::Global(name, symbol));
        return terms.map_leaves(
            function,
            |terms, leaf, depth| if terms.node(leaf) == Node::Variable(depth) { itself } else { leaf },
        );
    }
    Ok(constant)
}

fn can_float(terms: &Terms, value: Term, is_strict: bool) -> bool {
    let is_value = match terms.node(value) {
        Node::Apply(..) => terms.as_tick(value).is_some_and(|guard| guard.arguments() > 0),
        Node::Global(..) => false,
        Node::Lambda(..) | Node::Variable(_) | Node::Constant(_) | Node::Number(_) | Node::Free(_) => true,
    };
    terms.reach(value) == 0 && (is_value || !is_strict)
}
