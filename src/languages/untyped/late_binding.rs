//! Lamb's own interpreter looks a name up when it is used, and kapsi when it is read. This finds the programs in which
//! that matters:
//!
//! ```text
//! NOT := \b. b F T
//! T := \x. x              here NOT keeps the old T, and there it gets this one
//! NOT F
//! ```

use rustc_hash::FxHashMap;

use crate::base::fault::Fault;
use crate::base::problem::{MAX_WARNINGS, Problem};
use crate::base::span::Span;
use crate::combinator::terms::Global;
use crate::term::program::{Action, Program, Statement};

/// A warning for each name that is defined again, while a later expression needs a definition that has the old one.
pub fn late_bindings(program: &Program, statements: &[Statement]) -> Vec<Fault> {
    let mut latest = FxHashMap::default();
    let mut replaced = FxHashMap::<Global, Span>::default();
    let mut roots = Vec::new();
    for statement in statements {
        match statement.action {
            Action::Define(global) => {
                if let Some(old) = latest.insert(program.definition(global).name, global)
                    && !are_alike(program, old, global)
                {
                    replaced.insert(old, statement.span);
                }
            }
            Action::Evaluate(term) if !replaced.is_empty() => roots.extend(program.terms.globals(term)),
            _ => {}
        }
    }
    let mut warnings = Vec::new();
    for user in program.needed(roots, |_| false).into_iter().flatten() {
        for old in program.terms.globals(program.definition(user).body) {
            if old != user
                && warnings.len() < MAX_WARNINGS
                && let Some(span) = replaced.remove(&old)
            {
                warnings.push(
                    Problem::BoundEarly { name: program.name(old).into(), user: program.name(user).into() }.at(span),
                );
            }
        }
    }
    warnings
}

/// Whether two definitions have the same size and leaves, as when a program repeats one of the library's.
fn are_alike(program: &Program, a: Global, b: Global) -> bool {
    let terms = &program.terms;
    let [a, b] = [a, b].map(|global| program.definition(global).body);
    terms.size(a) == terms.size(b) && terms.leaves(a).zip(terms.leaves(b)).all(|(a, b)| terms.node(a) == terms.node(b))
}
