//! From names to indices. A reader or a translation builds a tree in which every variable is still a free name,
//! and then has it bound, in place.

use super::{Node, Term, Terms, Visit, Walk};
use crate::combinator::{Constant, Primitive, Symbol};
use crate::meter::Stop;
use rustc_hash::FxHashMap;

pub struct Binder {
    walk: Walk,
    /// The number of λs around the innermost λ of each name.
    levels: FxHashMap<Symbol, u32>,
    /// For each open λ, the level that its name had before.
    hidden: Vec<Option<u32>>,
}

impl Binder {
    pub fn new(term: Term) -> Self {
        Self { walk: Walk::new(term), levels: FxHashMap::default(), hidden: Vec::new() }
    }

    pub fn binds(&self, name: Symbol) -> bool {
        self.levels.contains_key(&name)
    }

    /// Goes on to the next name that no λ binds. The caller may give that leaf another meaning.
    pub fn next_free(&mut self, terms: &mut Terms) -> Result<Option<(Term, Symbol)>, Stop> {
        while let Some(visit) = self.walk.next(terms) {
            terms.meter.work(4)?;
            let term = visit.term();
            match (visit, terms.node(term)) {
                (_, Node::Free(name)) => match self.levels.get(&name) {
                    Some(level) => terms.replace(term, Node::Variable(self.walk.depth - 1 - level)),
                    None => return Ok(Some((term, name))),
                },
                (Visit::Enter(_), Node::Lambda(name, _)) => self.hidden.push(self.levels.insert(name, self.walk.depth)),
                (Visit::Enter(_), _) => {}
                (Visit::Leave(_), node) => {
                    if let Node::Lambda(name, _) = node {
                        match self.hidden.pop().flatten() {
                            Some(level) => self.levels.insert(name, level),
                            None => self.levels.remove(&name),
                        };
                    }
                    terms.replace(term, node);
                }
            }
        }
        Ok(None)
    }
}

impl Terms {
    /// Changes a node of a term that is still being bound.
    pub fn replace(&mut self, term: Term, node: Node) {
        self.entries[term.0 as usize] = self.entry(node, self.span(term));
    }

    /// `λz. function (fst z) (snd z)`, with z still a name. This is what `λ(x, y). M` means, for `λx y. M`.
    pub fn uncurried(&mut self, function: Term) -> Term {
        let z = self.symbols.hidden("z");
        let parts = [Primitive::Fst, Primitive::Snd].map(|selector| {
            let [selector, pair] = [Node::Constant(Constant::Primitive(selector)), Node::Free(z)]
                .map(|node| self.add_at(node, self.span(function)));
            self.apply(selector, [pair])
        });
        let body = self.apply(function, parts);
        self.lambda(z, body)
    }
}
