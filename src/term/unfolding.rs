//! Terms with definitions in place of their names.

use rustc_hash::FxHashMap;

use super::combinators::as_lambda;
use super::program::{Definition, Program};
use super::table::{Node, Term, Terms};
use crate::base::meter::Stop;
use crate::combinator::constant::Constant;
use crate::combinator::terms::Global;

/// The term with its definitions in place of their names, and if so asked λ terms in place of its combinators
/// and rules. A recursive definition is put in once, and keeps the names of its own group.
pub fn expanded(program: &mut Program, term: Term, combinators: bool) -> Result<Term, Stop> {
    expanded_where(program, term, combinators, |_| true)
}

/// The same, for only some of the definitions.
pub fn expanded_where(
    program: &mut Program,
    term: Term,
    combinators: bool,
    is_wanted: fn(&Definition) -> bool,
) -> Result<Term, Stop> {
    let mut bodies = FxHashMap::<Global, Term>::default();
    let expand = |terms: &mut Terms, term, bodies: &FxHashMap<Global, Term>| {
        terms.map_leaves(term, |terms, leaf, _| match terms.node(leaf) {
            Node::Global(global, _) if let Some(&body) = bodies.get(&global) => body,
            Node::Constant(Constant::Combinator(combinator)) if combinators => as_lambda(terms, combinator),
            _ => leaf,
        })
    };
    for group in program.needed(program.terms.globals(term), |global| !is_wanted(program.definition(global))) {
        let mut members = Vec::new();
        for global in group {
            let Definition { body, arity, .. } = *program.definition(global);
            if combinators || arity == 0 {
                members.push((global, expand(&mut program.terms, body, &bodies)?));
            }
        }
        bodies.extend(members);
    }
    expand(&mut program.terms, term, &bodies)
}
