//! The parts of a pattern.

use super::syntax::{NameId, Pattern, PatternId, Syntax};

pub fn parts_of(pattern: &Pattern) -> Vec<PatternId> {
    match pattern {
        Pattern::Variable(_) | Pattern::Literal(_) => Vec::new(),
        Pattern::Constructor(_, parts) | Pattern::List(parts) | Pattern::Tuple(parts) => parts.clone(),
        &Pattern::Cons(head, tail) => vec![head, tail],
        &Pattern::Plus(inner, _) => vec![inner],
    }
}

/// A pattern and all that are inside it, from the left.
pub fn subpatterns(syntax: &Syntax, pattern: PatternId) -> Vec<PatternId> {
    let mut found = Vec::new();
    let mut todo = vec![pattern];
    while let Some(pattern) = todo.pop() {
        found.push(pattern);
        todo.extend(parts_of(&syntax[pattern]).into_iter().rev());
    }
    found
}

/// The variable that a pattern is, if it is one.
pub fn as_variable(syntax: &Syntax, pattern: PatternId) -> Option<NameId> {
    if let Pattern::Variable(name) = syntax[pattern] { Some(name) } else { None }
}

/// Each occurrence of a variable, from the left.
pub fn variables_of(syntax: &Syntax, pattern: PatternId) -> Vec<NameId> {
    subpatterns(syntax, pattern).into_iter().filter_map(|part| as_variable(syntax, part)).collect()
}
