//! From names to indices. A reader or a translation builds a tree in which every variable is still a free name,
//! and then has it bound, in place.

use rustc_hash::FxHashMap;

use super::table::{Node, Term, Terms};
use super::walk::{Visit, Walk};
use crate::base::meter::Stop;
use crate::base::reservation::{list_bytes, table_bytes};
use crate::base::symbols::Symbol;
use crate::combinator::constant::Constant;
use crate::combinator::primitive::Primitive;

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

    /// Binds a term whose other names are to stay free.
    pub fn bind(terms: &mut Terms, term: Term) -> Result<(), Stop> {
        let mut binder = Self::new(term);
        while binder.next_free(terms)?.is_some() {}
        Ok(())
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
                (Visit::Enter(_), Node::Lambda(name, _)) => {
                    self.hidden.push(self.levels.insert(name, self.walk.depth));
                    terms.check_with(list_bytes(&self.hidden) + table_bytes::<(Symbol, u32)>(self.levels.len()))?;
                }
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
