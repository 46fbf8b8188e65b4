//! Finds recursion that is written by self-application, so that lazy evaluation can tie it as a cycle and need not
//! unfold it at each call. Where every x in M is half of an `x x`,
//!
//! ```text
//! (λx. x x) (λx. M)  =  (λx. M) (λx. M)  =  Y (λx. M[x x := x])
//! ```

use crate::base::meter::Stop;
use crate::base::parts::Parts;
use crate::combinator::constant::{Combinator, Constant};
use crate::term::table::{Node, Term, Terms};
use crate::term::walk::{Visit, Walk};

/// Comparing and rewriting may visit each node this often, so that nested candidates cannot make it quadratic.
const VISITS: u64 = 16;

pub fn tie_knots(terms: &mut Terms, term: Term) -> Result<Term, Stop> {
    let mut walk = Walk::new(term);
    let mut parts = Parts::default();
    let mut budget = VISITS * u64::from(terms.size(term));
    while let Some(visit) = walk.next(terms) {
        terms.check()?;
        let made = match visit {
            Visit::Enter(leaf) if terms.is_leaf(leaf) => leaf,
            Visit::Enter(_) => continue,
            Visit::Leave(term) => {
                let whole = terms.with_parts(term, &mut parts);
                knot(terms, whole, &mut budget).unwrap_or(whole)
            }
        };
        parts.push(made);
    }
    Ok(parts.one())
}

/// Whether a term is `x x`, for the variable with this index.
fn is_doubled(terms: &Terms, term: Term, index: u32) -> bool {
    let Node::Apply(function, argument) = terms.node(term) else { return false };
    terms.node(function) == Node::Variable(index) && terms.node(argument) == Node::Variable(index)
}

fn knot(terms: &mut Terms, term: Term, budget: &mut u64) -> Option<Term> {
    let Node::Apply(function, argument) = terms.node(term) else { return None };
    let Node::Lambda(_, first) = terms.node(function) else { return None };
    let Node::Lambda(name, body) = terms.node(argument) else { return None };
    // Ω is left to loop, as it is written to.
    if is_doubled(terms, body, 0) || !is_doubled(terms, first, 0) && terms.size(first) != terms.size(body) {
        return None;
    }
    *budget = budget.checked_sub(terms.size(body).into())?;
    if !is_doubled(terms, first, 0) && !are_alike(terms, first, body) {
        return None;
    }
    let body = undoubled(terms, body)?;
    let y = terms.add(Node::Constant(Constant::Combinator(Combinator::Y)));
    let step = terms.lambda(name, body);
    Some(terms.apply(y, [step]))
}

fn are_alike(terms: &Terms, a: Term, b: Term) -> bool {
    let mut todo = vec![(a, b)];
    while let Some((a, b)) = todo.pop() {
        match (terms.node(a), terms.node(b)) {
            (Node::Lambda(_, a), Node::Lambda(_, b)) => todo.push((a, b)),
            (Node::Apply(f, a), Node::Apply(g, b)) => todo.extend([(f, g), (a, b)]),
            (a, b) if a == b => {}
            _ => return false,
        }
    }
    true
}

/// `M[x x := x]` for the body M of `λx`, unless x occurs in it otherwise.
fn undoubled(terms: &mut Terms, body: Term) -> Option<Term> {
    let mut walk = Walk::new(body);
    let mut parts = Parts::default();
    while let Some(visit) = walk.next(terms) {
        let made = match (visit, terms.node(visit.term())) {
            (Visit::Leave(term), _) => terms.with_parts(term, &mut parts),
            (_, Node::Variable(index)) if index == walk.depth => return None,
            (Visit::Enter(term), Node::Apply(x, _)) if is_doubled(terms, term, walk.depth) => x,
            (Visit::Enter(term), _) if terms.is_leaf(term) || terms.reach(term) <= walk.depth => term,
            _ => continue,
        };
        walk.skip();
        parts.push(made);
    }
    Some(parts.one())
}
