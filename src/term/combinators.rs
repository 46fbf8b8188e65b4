//! The table of equations, for λ terms.

use super::table::{Node, Term, Terms};
use crate::base::parts::ResultStack;
use crate::base::symbols::Symbol;
use crate::combinator::constant::{Combinator, Constant};
use crate::combinator::equations::{Construct, Equation, RhsNode, written};
use crate::combinator::terms::Global;

impl Construct for Terms {
    type Output = Term;

    fn leaf(&mut self, leaf: &RhsNode) -> Term {
        let RhsNode::Constant(constant) = leaf else { unreachable!("a defined rule is a λ term already") };
        self.constant(*constant)
    }

    fn apply(&mut self, function: Term, argument: Term) -> Term {
        self.apply(function, [argument])
    }
}

/// What a built-in with all its arguments rewrites to, if it has an equation.
pub fn right_side(terms: &mut Terms, constant: Constant, arguments: &[Term]) -> Option<Term> {
    Some(Equation::of(constant)?.instantiate(terms, arguments))
}

/// A combinator as a λ term. Y is Curry's.
pub fn as_lambda(terms: &mut Terms, combinator: Combinator) -> Term {
    if combinator == Combinator::Y {
        let x = terms.add(Node::Variable(0));
        let f = terms.add(Node::Variable(1));
        let xx = terms.apply(x, [x]);
        let body = terms.apply(f, [xx]);
        let half = terms.lambdas(&["x"], body);
        let whole = terms.apply(half, [half]);
        return terms.lambdas(&["f"], whole);
    }
    let variables: Vec<_> = (0..combinator.arity()).rev().map(|index| terms.add(Node::Variable(index))).collect();
    let body = right_side(terms, combinator.into(), &variables).expect("a combinator has an equation");
    let (parameters, _) = written(combinator.into()).expect("a combinator has an equation");
    terms.lambdas(&parameters.split(' ').collect::<Vec<_>>(), body)
}

/// The right-hand side of an equation, to go under a λ for each parameter. `name_of` gives the name of each definition.
pub fn from_combinators(terms: &mut Terms, equation: Equation, name_of: impl Fn(Global) -> Symbol) -> Term {
    let mut parts = ResultStack::default();
    for part in equation.right_side {
        let node = match part {
            RhsNode::Apply => {
                let (function, argument) = parts.two();
                Node::Apply(function, argument)
            }
            RhsNode::Delayed => continue,
            RhsNode::Parameter(index) => Node::Variable(equation.arity - 1 - index),
            RhsNode::Constant(constant) => Node::Constant(constant),
            RhsNode::Number(number) => terms.literal(number),
            RhsNode::Global(global) => Node::Global(global, name_of(global)),
            RhsNode::Free(name) => Node::Free(name),
        };
        parts.push(terms.add(node));
    }
    parts.one()
}

/// `λx y z. z x y`, which makes a pair in a pure language.
pub fn church_pair(terms: &mut Terms) -> Term {
    let [z, y, x] = [0, 1, 2].map(|index| terms.add(Node::Variable(index)));
    let body = terms.apply(z, [x, y]);
    terms.lambdas(&["x", "y", "z"], body)
}

/// What a pair `λz. z left right` is applied to for one of its sides: `K` or `K I`.
pub fn selector(terms: &mut Terms, is_left: bool) -> Term {
    let k = terms.constant(Combinator::K);
    if is_left {
        return k;
    }
    let i = terms.constant(Combinator::I);
    terms.apply(k, [i])
}
