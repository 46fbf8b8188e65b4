//! Recursive definitions as ones that are not, for a dump that is to have no names.
//!
//! ```text
//! f = M              f = Y (λf. M)
//! f = M, g = N       both = Y (λboth z. z M N)        in M and N too, f is `both K` and g is `both (K I)`
//! ```
//!
//! A larger group is a balanced tree of such pairs.

use rustc_hash::FxHashMap;

use crate::base::meter::Stop;
use crate::combinator::constant::Combinator;
use crate::combinator::terms::Global;
use crate::term::combinators::selector;
use crate::term::program::Program;
use crate::term::table::{Node, Term, Terms};

/// A number that no definition of a program has.
const TUPLE: Global = Global(u32::MAX);

/// Bodies for the members of a group. Each names only definitions outside it, and those that come before it here.
pub fn without_recursion(program: &mut Program, group: &[Global]) -> Result<Vec<(Global, Term)>, Stop> {
    if !program.is_recursive(group) {
        return Ok(vec![(group[0], program.definition(group[0]).body)]);
    }
    let places: FxHashMap<Global, usize> = group.iter().copied().zip(0..).collect();
    let levels = group.len().next_power_of_two().ilog2();
    let name = program.definition(group[0]).name;

    let mut bodies = Vec::new();
    for &global in group {
        let body = program.definition(global).body;
        bodies.push(program.terms.map_leaves(body, |terms, leaf, depth| match terms.node(leaf) {
            Node::Global(global, _) if let Some(&place) = places.get(&global) => {
                // Each level of pairs has a λ.
                let tuple = terms.add(Node::Variable(depth + levels));
                selection(terms, tuple, place, levels)
            }
            _ => leaf,
        })?);
    }
    let terms = &mut program.terms;
    while bodies.len() > 1 {
        bodies = bodies.chunks(2).map(|two| pair(terms, two)).collect();
    }
    let y = terms.constant(Combinator::Y);
    let step = terms.lambda(name, bodies[0]);
    let mut definitions = vec![(TUPLE, terms.apply(y, [step]))];
    for (place, &global) in group.iter().enumerate() {
        let tuple = terms.add(Node::Global(TUPLE, name));
        definitions.push((global, selection(terms, tuple, place, levels)));
    }
    Ok(definitions)
}

/// `λz. z first second`, where a second that is missing is I.
fn pair(terms: &mut Terms, parts: &[Term]) -> Term {
    let z = terms.add(Node::Variable(0));
    let second = parts.get(1).copied().unwrap_or_else(|| terms.constant(Combinator::I));
    let body = terms.apply(z, [parts[0], second]);
    terms.lambdas(&["z"], body)
}

/// The item of a tuple that the bits of `place` lead to, lowest last.
fn selection(terms: &mut Terms, mut tuple: Term, place: usize, levels: u32) -> Term {
    for bit in (0..levels).rev() {
        let side = selector(terms, place >> bit & 1 == 0);
        tuple = terms.apply(tuple, [side]);
    }
    tuple
}
