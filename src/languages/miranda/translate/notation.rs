//! Notation that only stands for calls.
//!
//! ```text
//! [a ..]        =  from a                  (op b)      =  C (op) b
//! [a .. z]      =  fromto a z              a < b < c   =  a < b & b < c
//! [a, b ..]     =  fromby a (b - a)
//! [a, b .. z]   =  frombyto a (b - a) z
//! ```

use super::tree::Tree;
use crate::base::meter::Stop;
use crate::combinator::constant::Combinator;
use crate::languages::miranda::operators::Operator;
use crate::languages::miranda::syntax::{Expression, ExpressionId};

pub fn translate(tree: &mut Tree) -> Result<(), Stop> {
    tree.replace_each(|tree, expression| match tree.syntax[expression] {
        Expression::Section { function, right } => Some(tree.call(Combinator::C, &[function, right])),
        Expression::Range { first, second, last } => Some(range(tree, first, second, last)),
        Expression::Relations(first, ref others) => Some(relations(tree, first, others.clone())),
        _ => None,
    })
}

impl Tree<'_> {
    pub(super) fn infix(&mut self, left: ExpressionId, operator: Operator, right: ExpressionId) -> ExpressionId {
        let function = self.add(Expression::Operator(operator));
        self.add(Expression::Infix { left, function, right })
    }
}

fn range(
    tree: &mut Tree,
    first: ExpressionId,
    second: Option<ExpressionId>,
    last: Option<ExpressionId>,
) -> ExpressionId {
    match (second, last) {
        (None, None) => tree.call_standard("from", &[first]),
        (None, Some(last)) => tree.call_standard("fromto", &[first, last]),
        (Some(second), _) => tree.shared(first, |tree, first| {
            let step = tree.infix(second, Operator::Subtract, first);
            match last {
                None => tree.call_standard("fromby", &[first, step]),
                Some(last) => tree.call_standard("frombyto", &[first, step, last]),
            }
        }),
    }
}

fn relations(tree: &mut Tree, mut left: ExpressionId, mut others: Vec<(ExpressionId, ExpressionId)>) -> ExpressionId {
    let (last_relation, last) = others.pop().expect("there are several relations");
    let whole = tree.hole();
    let mut rest = whole;
    for (function, middle) in others {
        let after = tree.hole();
        let both = tree.shared(middle, |tree, right| {
            let test = tree.add(Expression::Infix { left, function, right });
            left = right;
            tree.infix(test, Operator::And, after)
        });
        tree.fill(rest, both);
        rest = after;
    }
    tree.syntax[rest] = Expression::Infix { left, function: last_relation, right: last };
    whole
}
