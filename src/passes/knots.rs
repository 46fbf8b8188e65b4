//! Finds recursion that is written by self-application, so that lazy evaluation can tie it as a cycle and need not
//! unfold it at each call. Where every x in M is half of an `x x`,
//!
//! ```text
//! (λx. x x) (λx. M)  =  (λx. M) (λx. M)  =  Y (λx. M[x x := x])
//! ```

use crate::base::meter::Stop;
use crate::base::parts::ResultStack;
use crate::combinator::constant::Combinator;
use crate::term::table::{Node, Term, Terms};
use crate::term::walk::{Visit, Walk};

/// Comparing and rewriting may visit each node this often, so that nested candidates cannot make it quadratic.
const VISITS_PER_NODE: u64 = 16;

pub fn tie_knots(terms: &mut Terms, term: Term) -> Result<Term, Stop> {
    let mut walk = Walk::new(term);
    let mut parts = ResultStack::default();
    let mut budget = VISITS_PER_NODE * u64::from(terms.size(term));
    while let Some(visit) = walk.next(terms) {
        terms.check()?;
        let result = match visit {
            Visit::Enter(leaf) if terms.is_leaf(leaf) => leaf,
            Visit::Enter(_) => continue,
            Visit::Leave(term) => {
                let whole = terms.with_parts(term, &mut parts);
                as_fixed_point(terms, whole, &mut budget)?.unwrap_or(whole)
            }
        };
        parts.push(result);
    }
    Ok(parts.one())
}

/// Whether a term is `x x`, for the variable with this index.
fn is_self_application(terms: &Terms, term: Term, index: u32) -> bool {
    let Node::Apply(function, argument) = terms.node(term) else { return false };
    terms.node(function) == Node::Variable(index) && terms.node(argument) == Node::Variable(index)
}

/// The term as an application of Y, if it has one of the two forms.
fn as_fixed_point(terms: &mut Terms, term: Term, budget: &mut u64) -> Result<Option<Term>, Stop> {
    let Node::Apply(function, argument) = terms.node(term) else { return Ok(None) };
    let Node::Lambda(_, first) = terms.node(function) else { return Ok(None) };
    let Node::Lambda(name, body) = terms.node(argument) else { return Ok(None) };
    let is_first_form = is_self_application(terms, first, 0);
    let size = terms.size(body);
    // Ω is left to loop, as it is written to.
    let is_candidate = !is_self_application(terms, body, 0) && (is_first_form || terms.size(first) == size);
    if !is_candidate || *budget < size.into() {
        return Ok(None);
    }
    *budget -= u64::from(size);
    if !is_first_form && !are_equal(terms, first, body) {
        return Ok(None);
    }

    // M[x x := x], where x is the variable whose index is `depth`
    let mut occurs_otherwise = false;
    let body = terms.replace_subterms(body, |terms, part, depth| {
        occurs_otherwise |= terms.node(part) == Node::Variable(depth);
        match terms.node(part) {
            _ if occurs_otherwise || terms.reach(part) <= depth => Ok(Some(part)),
            Node::Apply(x, _) if is_self_application(terms, part, depth) => Ok(Some(x)),
            _ => Ok(None),
        }
    })?;
    if occurs_otherwise {
        return Ok(None);
    }
    let y = terms.constant(Combinator::Y);
    let step = terms.lambda(name, body);
    Ok(Some(terms.apply(y, [step])))
}

fn are_equal(terms: &Terms, a: Term, b: Term) -> bool {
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
