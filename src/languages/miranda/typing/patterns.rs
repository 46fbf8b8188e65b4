//! The types of patterns.

use super::constraint::Basics;
use crate::languages::miranda::syntax::{Pattern, PatternId};
use crate::types::graph::{Type, Types};

/// The type of a pattern, and those that its parts must then have. `named` is the type of the name that it starts with.
pub fn pattern_type(
    types: &mut Types,
    basics: Basics,
    pattern: &Pattern,
    named: Option<Type>,
) -> (Type, Vec<(PatternId, Type)>) {
    let mut own = named.unwrap_or_else(|| types.variable());
    match *pattern {
        Pattern::Variable(_) => (own, Vec::new()),
        Pattern::Literal(ref literal) => (basics.of_literal(types, literal), Vec::new()),
        Pattern::Constructor(_, ref fields) => {
            let mut parts = Vec::new();
            for &field in fields {
                let [parameter, result] = types.as_function(own).expect("the fields have been counted");
                parts.push((field, parameter));
                own = result;
            }
            (own, parts)
        }
        Pattern::Cons(head, tail) => {
            let list = types.list(own);
            (list, vec![(head, own), (tail, list)])
        }
        Pattern::List(ref items) => (types.list(own), items.iter().map(|&item| (item, own)).collect()),
        Pattern::Tuple(ref parts) => {
            let own: Vec<Type> = parts.iter().map(|_| types.variable()).collect();
            (types.tuple(&own), parts.iter().copied().zip(own).collect())
        }
        Pattern::Plus(inner, _) => (basics.num, vec![(inner, basics.num)]),
    }
}
