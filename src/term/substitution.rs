//! Substitution. Variables are indices, so it cannot capture; the printer finds names that do not either.

use rustc_hash::FxHashMap;

use super::binder::Binder;
use super::table::{Node, Term, Terms};
use super::walk::{Visit, Walk};
use crate::base::meter::Stop;
use crate::base::symbols::Symbol;

/// Replaces each variable that no λ of `term` binds. `change` gets its index, as seen from outside the term, and
/// the number of λs that it is under.
pub fn map_free_variables(
    terms: &mut Terms,
    term: Term,
    mut change: impl FnMut(&mut Terms, u32, u32) -> Result<Term, Stop>,
) -> Result<Term, Stop> {
    terms.replace_subterms(term, |terms, part, depth| match terms.node(part) {
        _ if terms.reach(part) <= depth => Ok(Some(part)),
        Node::Variable(index) => change(terms, index - depth, depth).map(Some),
        _ => Ok(None),
    })
}

impl Terms {
    /// The parameters of the λs on a [`path`].
    pub fn parameters_along(&self, path: &[(Term, u32)]) -> Vec<Symbol> {
        path.iter().flat_map(|&(term, _)| self.under_lambdas(term, 1).0).collect()
    }

    /// A part of a term, with free names for the variables of the λs around it. `scope` has those, outermost first.
    pub fn with_names(&mut self, part: Term, scope: &[Symbol]) -> Result<Term, Stop> {
        map_free_variables(self, part, |terms, index, _| {
            Ok(terms.add(Node::Free(scope[scope.len() - 1 - index as usize])))
        })
    }
}

/// The same term, for a place under `more` λs more.
pub fn shifted(terms: &mut Terms, term: Term, more: u32) -> Result<Term, Stop> {
    if more == 0 {
        Ok(term)
    } else {
        map_free_variables(terms, term, |terms, index, depth| Ok(terms.add(Node::Variable(index + depth + more))))
    }
}

/// `body[value/x]`, for the body of `λx`.
pub fn substitute(terms: &mut Terms, body: Term, value: Term) -> Result<Term, Stop> {
    let mut copies = FxHashMap::default();
    map_free_variables(terms, body, |terms, index, depth| match (index, copies.get(&depth)) {
        (0, Some(&copy)) => Ok(copy),
        (0, None) => {
            let copy = shifted(terms, value, depth)?;
            copies.insert(depth, copy);
            Ok(copy)
        }
        _ => Ok(terms.add(Node::Variable(index + depth - 1))),
    })
}

/// Whether the variable of the nearest λ around `term` occurs in it.
pub fn uses_variable(terms: &Terms, term: Term) -> Result<bool, Stop> {
    let mut walk = Walk::new(term);
    while let Some(visit) = walk.next(terms) {
        terms.meter.work(2)?;
        match visit {
            Visit::Enter(term) if terms.reach(term) <= walk.depth => walk.skip(),
            Visit::Enter(term) if terms.node(term) == Node::Variable(walk.depth) => return Ok(true),
            _ => {}
        }
    }
    Ok(false)
}

/// The subterms from the whole down to the one that has `place` nodes before it in prefix order.
pub fn path(terms: &Terms, whole: Term, mut place: u32) -> Vec<(Term, u32)> {
    let mut path = vec![(whole, place)];
    while place > 0 {
        let next = match terms.node(path[path.len() - 1].0) {
            Node::Apply(function, argument) if place > terms.size(function) => {
                place -= terms.size(function);
                argument
            }
            Node::Apply(part, _) | Node::Lambda(_, part) => part,
            _ => unreachable!("the place is inside the term"),
        };
        place -= 1;
        path.push((next, place));
    }
    path
}

/// The whole term with `new` at the end of a [`path`].
pub fn replaced(terms: &mut Terms, path: &[(Term, u32)], new: Term) -> Term {
    let mut part = new;
    for &(outer, place) in path[..path.len() - 1].iter().rev() {
        part = terms.add(match terms.node(outer) {
            Node::Apply(function, _) if place > terms.size(function) => Node::Apply(function, part),
            Node::Apply(_, argument) => Node::Apply(part, argument),
            Node::Lambda(name, _) => Node::Lambda(name, part),
            _ => unreachable!("a path goes on only through λs and applications"),
        });
        if let Some(sign) = terms.sign(outer) {
            terms.set_sign(part, sign);
        }
    }
    part
}

/// What becomes of a term if it is written without renaming any λ, and the first variable that is then captured.
pub fn without_renaming(terms: &mut Terms, term: Term) -> Result<Option<(Term, Symbol)>, Stop> {
    let mut scope = Vec::new();
    let mut leaves = Vec::new();
    // Binding changes a term in place, so every leaf is made anew, and with it every node above.
    let copy = terms.replace_subterms(term, |terms, part, depth| {
        scope.truncate(depth as usize);
        let node = match terms.node(part) {
            Node::Lambda(name, _) => {
                scope.push(name);
                return Ok(None);
            }
            Node::Apply(..) => return Ok(None),
            Node::Variable(index) => Node::Free(scope[scope.len() - 1 - index as usize]),
            leaf => leaf,
        };
        let copy = terms.add(node);
        if let Node::Free(name) = node {
            leaves.push((part, copy, name));
        }
        Ok(Some(copy))
    })?;
    Binder::bind(terms, copy)?;
    for (before, after, name) in leaves {
        if terms.node(before) != terms.node(after) {
            return Ok(Some((copy, name)));
        }
    }
    Ok(None)
}
