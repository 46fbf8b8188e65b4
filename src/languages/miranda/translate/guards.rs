//! Guards. FAIL stands for the equations that follow, which the translation of patterns puts in its place.
//!
//! ```text
//! a, if p                          a, if p
//! b, if q  =  if p a (if q b FAIL)     b, otherwise  =  if p a b
//! ```

use super::tree::Tree;
use crate::base::meter::Stop;
use crate::combinator::primitive::Primitive;
use crate::languages::miranda::syntax::{Expression, ExpressionId};

pub fn translate(tree: &mut Tree) -> Result<(), Stop> {
    tree.replace_each(|tree, guarded| {
        let Expression::Guarded(ref alternatives, otherwise) = tree.syntax[guarded] else { return None };
        let alternatives = alternatives.clone();
        let mut chain = otherwise.unwrap_or_else(|| {
            let fail = tree.add(Expression::Fail);
            tree.failures.insert(guarded, fail);
            fail
        });
        for (value, guard) in alternatives.into_iter().rev() {
            chain = tree.call(Primitive::If, &[guard, value, chain]);
        }
        Some(chain)
    })
}

impl Tree<'_> {
    /// The FAIL of a right-hand side, if it has one.
    pub(super) fn failure_of(&mut self, mut right: ExpressionId) -> Option<ExpressionId> {
        loop {
            match (self.failures.remove(&right), &self.syntax[right]) {
                (None, &Expression::Where(body, _)) => right = body,
                (failure, _) => return failure,
            }
        }
    }
}
