//! When two terms are the same: up to the names of their variables, and up to the names that stand for terms.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::meter::Stop;
use crate::base::parts::ResultStack;
use crate::base::reservation::{Reservation, list_bytes, table_bytes};
use crate::combinator::constant::Constant;
use crate::combinator::terms::Global;
use crate::term::combinators::as_lambda;
use crate::term::program::{Definition, Program};
use crate::term::table::{Node, Term, Terms};
use crate::term::walk::{Visit, Walk};

#[derive(PartialEq, Eq, Hash)]
enum Skeleton {
    Leaf(Node),
    Lambda(u32),
    Apply(u32, u32),
}

/// Numbers terms so that two have one number exactly if they are α-equivalent. A shared part is looked at once.
#[derive(Default)]
pub struct AlphaClasses {
    numbers: FxHashMap<Skeleton, u32>,
    known: FxHashMap<Term, u32>,
    /// From the first term on.
    reservation: Option<Reservation>,
}

impl AlphaClasses {
    pub fn of(&mut self, terms: &Terms, term: Term) -> Result<u32, Stop> {
        let mut walk = Walk::new(term);
        let mut parts = ResultStack::default();
        let reservation = self.reservation.get_or_insert_with(|| Reservation::new(&terms.meter));
        while let Some(visit) = walk.next(terms) {
            reservation.resize(
                table_bytes::<(Skeleton, u32)>(self.numbers.len()) + table_bytes::<(Term, u32)>(self.known.len()),
            )?;
            terms.check()?;
            let shape = match (visit, terms.node(visit.term())) {
                (Visit::Enter(term), _) if let Some(&number) = self.known.get(&term) => {
                    walk.skip();
                    parts.push(number);
                    continue;
                }
                (Visit::Enter(_), Node::Lambda(..) | Node::Apply(..)) => continue,
                (_, Node::Lambda(..)) => Skeleton::Lambda(parts.one()),
                (_, Node::Apply(..)) => Skeleton::Apply(parts.one(), parts.one()),
                (_, leaf) => Skeleton::Leaf(leaf),
            };
            let new = self.numbers.len() as u32;
            let number = *self.numbers.entry(shape).or_insert(new);
            self.known.insert(visit.term(), number);
            parts.push(number);
        }
        Ok(parts.one())
    }
}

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

/// Whether two terms differ only by renaming, and by folding or unfolding names and combinators.
pub fn are_same(program: &mut Program, a: Term, b: Term) -> Result<bool, Stop> {
    let mut lambdas = FxHashMap::default();
    are_same_with(program, [a, b], |program, _, leaf| {
        Ok(match leaf {
            Node::Global(global, _) => Some(program.definition(global).body),
            Node::Constant(Constant::Combinator(combinator)) => {
                Some(*lambdas.entry(combinator).or_insert_with(|| as_lambda(&mut program.terms, combinator)))
            }
            _ => None,
        })
    })
}

/// The same, where `unfold` says what a leaf of the first term (0) or the second (1) stands for.
pub fn are_same_with(
    program: &mut Program,
    [a, b]: [Term; 2],
    mut unfold: impl FnMut(&mut Program, usize, Node) -> Result<Option<Term>, Stop>,
) -> Result<bool, Stop> {
    let mut todo = vec![(a, b)];
    let mut assumed = FxHashSet::default();
    while let Some(pair) = todo.pop() {
        program.terms.check_with(table_bytes::<(Term, Term)>(assumed.len()) + list_bytes(&todo))?;
        let mut nodes = [program.terms.node(pair.0), program.terms.node(pair.1)];
        if nodes[0] == nodes[1] || !assumed.insert(pair) {
            continue;
        }
        for (side, node) in nodes.iter_mut().enumerate() {
            // A ring of names that only name each other stands for nothing else.
            for _ in 0..=program.definitions.len() {
                let Some(meaning) = unfold(program, side, *node)? else { break };
                *node = program.terms.node(meaning);
            }
        }
        match nodes {
            [Node::Lambda(_, a), Node::Lambda(_, b)] => todo.push((a, b)),
            [Node::Apply(f, a), Node::Apply(g, b)] => todo.extend([(a, b), (f, g)]),
            [a, b] if a == b => {}
            _ => return Ok(false),
        }
    }
    Ok(true)
}
