//! The short cuts that a graph takes through Mini-Lambda's loops, and a trace shows as one step:
//!
//! ```text
//! ^ s n x        →  + x n
//! ^ v n x        →  - x n
//! ^ f n e        →  x          if e → x, and f gives x back; so too for `while t f n e`
//! ```

use num_traits::Zero;

use super::Judge;
use crate::base::choices::Strategy;
use crate::base::fault::Fallible;
use crate::combinator::constant::Constant;
use crate::combinator::primitive::Primitive;
use crate::combinator::terms::Global;
use crate::term::table::{Node, Term, Terms};

fn primitive(node: Node) -> Option<Primitive> {
    if let Node::Constant(Constant::Primitive(primitive)) = node { Some(primitive) } else { None }
}

pub fn is_loop(node: Node) -> bool {
    matches!(primitive(node), Some(Primitive::Iterate | Primitive::While))
}

/// What the first two rules give.
pub fn counted_loop(terms: &mut Terms, head: Term, arguments: &[Term]) -> Option<Term> {
    let &[f, n, x] = arguments else { return None };
    let Node::Number(times) = terms.node(n) else { return None };
    if primitive(terms.node(head))? != Primitive::Iterate || terms.number(times).is_zero() {
        return None;
    }
    let operator = match primitive(terms.node(f))? {
        Primitive::Successor => terms.constant(Primitive::Add),
        Primitive::Predecessor => terms.constant(Primitive::Monus),
        _ => return None,
    };
    Some(terms.apply(operator, [x, n]))
}

impl Judge<'_> {
    /// The f of `^ f n e` or `while t f n e`, if the path ends at that e.
    pub(super) fn loop_around(&self, path: &[(Term, u32)], labels: &[Global]) -> Option<Term> {
        let &[.., (parent, _), (end, _)] = path else { return None };
        let (head, arguments) = self.spine_through(parent, labels)?;
        let terms = &self.session.program.terms;
        let (f, e) = match (primitive(terms.node(head))?, &arguments[..]) {
            (Primitive::Iterate, &[f, _, e]) | (Primitive::While, &[_, f, _, e]) => (f, e),
            _ => return None,
        };
        if e == end && terms.reach(parent) == 0 { Some(f) } else { None }
    }

    /// Whether each function gives the value back.
    pub(super) fn all_fix(&mut self, functions: &[Term], value: Term) -> Fallible<bool> {
        for &function in functions {
            let call = self.session.program.terms.apply(function, [value]);
            let Some(result) = self.end_of(call, Strategy::CallByValue)? else { return Ok(false) };
            if !self.are_same(result, value)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
