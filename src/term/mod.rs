//! λ terms: what every language is read into.
//!
//! ```text
//! M ::= index | free name | definition | constant | number | λx. M | M M
//! ```
//!
//! A bound variable is a de Bruijn index, and a λ keeps its name only for printing. Terms lie in one table and, once
//! bound, are never changed, so they can share parts. A term may be nested millions deep: every pass is a [`Walk`], or
//! one of the two folds built on it.

mod binder;
mod combinators;
mod symbols;
mod walk;

pub use binder::Binder;
pub use combinators::{as_lambda, right_side};
pub use symbols::Symbols;
pub use walk::{Visit, Walk};

use crate::combinator::{Constant, Global, Symbol};
use crate::meter::{Account, Meter, Stop};
use crate::source::Span;
use num_bigint::BigInt;
use rustc_hash::FxHashMap;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Term(u32);

/// A number, by its place in the table of numbers. Equal numbers have one place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Literal(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    /// The number of λs between the variable and its own.
    Variable(u32),
    Free(Symbol),
    Global(Global, Symbol),
    Constant(Constant),
    Number(Literal),
    Lambda(Symbol, Term),
    Apply(Term, Term),
}

struct Entry {
    node: Node,
    /// How many enclosing λs the term's variables reach.
    reach: u32,
    /// The number of nodes as a tree, which saturates.
    size: u32,
    span: Span,
}

pub struct Terms {
    entries: Vec<Entry>,
    numbers: Vec<BigInt>,
    literals: FxHashMap<BigInt, Literal>,
    number_bytes: usize,
    pub symbols: Symbols,
    pub meter: Arc<Meter>,
}

/// The size of the table at some moment.
#[derive(Clone, Copy)]
pub struct Mark(usize);

impl Terms {
    pub fn new(meter: Arc<Meter>) -> Self {
        let (numbers, literals) = Default::default();
        Self { entries: Vec::new(), numbers, literals, number_bytes: 0, symbols: Symbols::default(), meter }
    }

    fn entry(&self, node: Node, span: Span) -> Entry {
        let (reach, parts) = match node {
            Node::Variable(index) => (index + 1, 0),
            Node::Lambda(_, body) => (self.reach(body).saturating_sub(1), self.size(body)),
            Node::Apply(f, a) => (self.reach(f).max(self.reach(a)), self.size(f).saturating_add(self.size(a))),
            _ => (0, 0),
        };
        Entry { node, reach, size: parts.saturating_add(1), span }
    }

    pub fn add_at(&mut self, node: Node, span: Span) -> Term {
        self.entries.push(self.entry(node, span));
        Term(self.entries.len() as u32 - 1)
    }

    pub fn apply(&mut self, function: Term, arguments: impl IntoIterator<Item = Term>) -> Term {
        arguments.into_iter().fold(function, |f, a| self.add_at(Node::Apply(f, a), self.span(f).to(self.span(a))))
    }

    pub fn lambda(&mut self, name: Symbol, body: Term) -> Term {
        self.add_at(Node::Lambda(name, body), self.span(body))
    }

    pub fn lambdas(&mut self, names: &[&str], body: Term) -> Term {
        names.iter().rfold(body, |body, name| {
            let name = self.symbols.intern(name);
            self.lambda(name, body)
        })
    }

    pub fn add(&mut self, node: Node) -> Term {
        self.add_at(node, Span::NOWHERE)
    }

    pub fn literal(&mut self, number: BigInt) -> Node {
        Node::Number(*self.literals.entry(number).or_insert_with_key(|number| {
            self.number_bytes += 2 * (size_of::<BigInt>() + number.bits() as usize / 8);
            self.numbers.push(number.clone());
            Literal(self.numbers.len() as u32 - 1)
        }))
    }

    pub fn node(&self, term: Term) -> Node {
        self.entries[term.0 as usize].node
    }

    pub fn span(&self, term: Term) -> Span {
        self.entries[term.0 as usize].span
    }

    pub fn set_span(&mut self, term: Term, span: Span) {
        self.entries[term.0 as usize].span = span;
    }

    pub fn reach(&self, term: Term) -> u32 {
        self.entries[term.0 as usize].reach
    }

    pub fn size(&self, term: Term) -> u32 {
        self.entries[term.0 as usize].size
    }

    pub fn number(&self, literal: Literal) -> &BigInt {
        &self.numbers[literal.0 as usize]
    }

    pub fn name(&self, symbol: Symbol) -> &str {
        self.symbols.text(symbol)
    }

    pub fn count(&self) -> usize {
        self.entries.len()
    }

    pub fn mark(&self) -> Mark {
        Mark(self.entries.len())
    }

    /// Forgets the terms made since `mark`.
    pub fn release(&mut self, mark: Mark) {
        self.entries.truncate(mark.0);
        if self.entries.capacity() > (1 << 16).max(4 * mark.0) {
            self.entries.shrink_to(2 * mark.0);
        }
        _ = self.meter.hold(Account::Terms, self.bytes());
    }

    fn bytes(&self) -> u64 {
        // Half as much again as the entries, for the stacks of the passes over them.
        (self.entries.len() * size_of::<Entry>() * 3 / 2 + self.number_bytes + self.symbols.bytes()) as u64
    }

    /// Checks the memory limit and the monitor. A pass calls this for each few terms that it makes or visits.
    pub fn check(&self) -> Result<(), Stop> {
        self.check_with(0)
    }

    /// The same, for a pass that holds `bytes` of its own.
    pub fn check_with(&self, bytes: usize) -> Result<(), Stop> {
        if self.entries.len() > (u32::MAX / 2) as usize {
            return Err(self.meter.out_of_memory());
        }
        self.meter.hold(Account::Terms, self.bytes() + bytes as u64)?;
        self.meter.work(4)
    }

    /// The head of an application and its arguments, first to last.
    pub fn spine(&self, mut term: Term) -> (Term, Vec<Term>) {
        let mut arguments = Vec::new();
        while let Node::Apply(function, argument) = self.node(term) {
            arguments.push(argument);
            term = function;
        }
        arguments.reverse();
        (term, arguments)
    }

    /// The definitions that a term names, with repeats.
    pub fn globals(&self, term: Term) -> Vec<Global> {
        let global = |leaf| if let Node::Global(global, _) = self.node(leaf) { Some(global) } else { None };
        self.leaves(term).filter_map(global).collect()
    }
}
