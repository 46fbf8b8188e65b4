//! When two terms are the same: up to the names of their variables, and up to the names that stand for terms.

use crate::combinator::{Constant, Global, Parts};
use crate::meter::Stop;
use crate::program::Program;
use crate::term::{Node, Term, Terms, Visit, Walk, as_lambda};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(PartialEq, Eq, Hash)]
enum Shape {
    Leaf(Node),
    Lambda(u32),
    Apply(u32, u32),
}

/// Numbers terms so that two have one number exactly if they are α-equivalent. A shared part is looked at once.
#[derive(Default)]
pub struct Shapes {
    numbers: FxHashMap<Shape, u32>,
    known: FxHashMap<Term, u32>,
}

impl Shapes {
    pub fn of(&mut self, terms: &Terms, term: Term) -> Result<u32, Stop> {
        let (mut walk, mut parts) = (Walk::new(term), Parts(Vec::new()));
        while let Some(visit) = walk.next(terms) {
            terms.check_with(self.known.len() * 48)?;
            let shape = match (visit, terms.node(visit.term())) {
                (Visit::Enter(term), _) if let Some(&number) = self.known.get(&term) => {
                    walk.skip();
                    parts.0.push(number);
                    continue;
                }
                (Visit::Enter(_), Node::Lambda(..) | Node::Apply(..)) => continue,
                (_, Node::Lambda(..)) => Shape::Lambda(parts.one()),
                (_, Node::Apply(..)) => Shape::Apply(parts.one(), parts.one()),
                (_, leaf) => Shape::Leaf(leaf),
            };
            let new = self.numbers.len() as u32;
            let number = *self.numbers.entry(shape).or_insert(new);
            self.known.insert(visit.term(), number);
            parts.0.push(number);
        }
        Ok(parts.one())
    }
}

/// The term with its definitions in place of their names, and if so asked λ terms in place of its combinators.
/// A recursive definition is put in once, and keeps the names of its own group.
pub fn expanded(program: &mut Program, term: Term, combinators: bool) -> Result<Term, Stop> {
    let mut bodies = FxHashMap::<Global, Term>::default();
    let expand = |terms: &mut Terms, term, bodies: &FxHashMap<Global, Term>| {
        let (mut walk, mut parts) = (Walk::new(term), Parts(Vec::new()));
        while let Some(visit) = walk.next(terms) {
            terms.check()?;
            let made = match (visit, terms.node(visit.term())) {
                (Visit::Leave(term), _) => terms.with_parts(term, &mut parts),
                (_, Node::Lambda(..) | Node::Apply(..)) => continue,
                (_, Node::Global(global, _)) if let Some(&body) = bodies.get(&global) => body,
                (_, Node::Constant(Constant::Combinator(combinator))) if combinators => as_lambda(terms, combinator),
                (Visit::Enter(leaf), _) => leaf,
            };
            parts.0.push(made);
        }
        Ok(parts.one())
    };
    for group in program.needed(program.terms.globals(term), |_| false) {
        let expand_member = |&global: &Global| {
            Ok((global, expand(&mut program.terms, program.definitions[global.0 as usize].body, &bodies)?))
        };
        let members: Vec<_> = group.iter().map(expand_member).collect::<Result<_, Stop>>()?;
        bodies.extend(members);
    }
    expand(&mut program.terms, term, &bodies)
}

/// Whether two terms differ only by renaming, and by folding or unfolding names and combinators.
pub fn are_same(program: &mut Program, a: Term, b: Term) -> Result<bool, Stop> {
    let (mut todo, mut assumed, mut lambdas) = (vec![(a, b)], FxHashSet::default(), FxHashMap::default());
    while let Some(pair) = todo.pop() {
        program.terms.check_with(assumed.len() * 16)?;
        if pair.0 == pair.1 || program.terms.node(pair.0) == program.terms.node(pair.1) || !assumed.insert(pair) {
            continue;
        }
        let nodes = [pair.0, pair.1].map(|mut term| {
            // A ring of names that only name each other stands for nothing else.
            for _ in 0..=program.definitions.len() {
                term = match program.terms.node(term) {
                    Node::Global(global, _) => program.definition(global).body,
                    Node::Constant(Constant::Combinator(combinator)) => {
                        *lambdas.entry(combinator).or_insert_with(|| as_lambda(&mut program.terms, combinator))
                    }
                    _ => break,
                };
            }
            program.terms.node(term)
        });
        match nodes {
            [Node::Lambda(_, a), Node::Lambda(_, b)] => todo.push((a, b)),
            [Node::Apply(f, a), Node::Apply(g, b)] => todo.extend([(a, b), (f, g)]),
            [a, b] if a == b => {}
            _ => return Ok(false),
        }
    }
    Ok(true)
}
