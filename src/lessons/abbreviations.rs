//! When two terms are the same: up to the names of their variables, and up to the names that stand for terms.

use std::hash::{DefaultHasher, Hash, Hasher};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::meter::Stop;
use crate::base::parts::ResultStack;
use crate::base::reservation::{Reservation, list_bytes, table_bytes};
use crate::combinator::constant::Constant;
use crate::term::combinators::as_lambda;
use crate::term::program::Program;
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

/// Hashes of terms up to α. Unlike a class, a digest outlives the table that its term was in.
#[derive(Default)]
pub struct Digests(FxHashMap<Term, u64>);

impl Digests {
    pub fn of(&mut self, terms: &Terms, term: Term) -> Result<u64, Stop> {
        let mut walk = Walk::new(term);
        while let Some(visit) = walk.next(terms) {
            terms.check_with(table_bytes::<(Term, u64)>(self.0.len()))?;
            let mut digest = DefaultHasher::new();
            match (visit, terms.node(visit.term())) {
                (Visit::Enter(part), _) if self.0.contains_key(&part) => {
                    walk.skip();
                    continue;
                }
                (Visit::Enter(_), Node::Lambda(..) | Node::Apply(..)) => continue,
                (_, Node::Lambda(_, body)) => (0u8, self.0[&body]).hash(&mut digest),
                (_, Node::Apply(f, a)) => (1u8, self.0[&f], self.0[&a]).hash(&mut digest),
                (_, leaf) => (2u8, leaf).hash(&mut digest),
            }
            self.0.insert(visit.term(), digest.finish());
        }
        Ok(self.0[&term])
    }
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
