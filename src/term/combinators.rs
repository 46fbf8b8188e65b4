//! What the combinators that a program can name mean, as λ terms.

use super::{Node, Term, Terms};
use crate::combinator::Combinator;

/// The right-hand side of S, K, I, B or C.
pub fn right_side(terms: &mut Terms, combinator: Combinator, arguments: &[Term]) -> Term {
    match (combinator, arguments) {
        (Combinator::S, &[f, g, x]) => {
            let gx = terms.apply(g, [x]);
            terms.apply(f, [x, gx])
        }
        (Combinator::B, &[f, g, x]) => {
            let gx = terms.apply(g, [x]);
            terms.apply(f, [gx])
        }
        (Combinator::C, &[f, g, x]) => terms.apply(f, [x, g]),
        _ => arguments[0],
    }
}

/// A combinator as a λ term. Y is Curry's.
pub fn as_lambda(terms: &mut Terms, combinator: Combinator) -> Term {
    let variables: Vec<_> = (0..combinator.arity()).rev().map(|index| terms.add(Node::Variable(index))).collect();
    let body = if combinator == Combinator::Y {
        let (f, xx) = (terms.add(Node::Variable(1)), terms.apply(variables[0], [variables[0]]));
        let half = terms.apply(f, [xx]);
        let half = terms.lambdas(&["x"], half);
        terms.apply(half, [half])
    } else {
        right_side(terms, combinator, &variables)
    };
    terms.lambdas(&combinator.equation().0.split(' ').collect::<Vec<_>>(), body)
}
