//! After which statement each definition is needed no more. From then on its value is kept only by what still
//! refers to it, so the statement that runs down a long list does not hold on to its head.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::combinator::terms::Global;
use crate::term::program::{Action, Program, Statement};

/// For each statement, the definitions that no later one names, itself or in a definition that it is the first to need.
/// A definition's own statement counts as a use if such statements are `evaluated`.
pub fn last_uses(program: &Program, statements: &[Statement], are_evaluated: bool) -> Vec<Vec<Global>> {
    let mut loaded = FxHashSet::default();
    let mut last = FxHashMap::default();
    for (index, statement) in statements.iter().enumerate() {
        let mut named = match statement.action {
            Action::Evaluate(term) => program.terms.globals(term),
            Action::Define(global) if are_evaluated => vec![global],
            Action::Define(_) | Action::Clear => continue,
        };
        while let Some(global) = named.pop() {
            last.insert(global, index);
            if loaded.insert(global) {
                named.extend(program.terms.globals(program.definition(global).body));
            }
        }
    }
    let mut by_statement = vec![Vec::new(); statements.len()];
    for (global, index) in last {
        by_statement[index].push(global);
    }
    by_statement
}
