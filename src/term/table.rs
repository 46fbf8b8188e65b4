//! The table in which all terms lie.

use std::collections::BTreeMap;
use std::sync::Arc;

use num_bigint::BigInt;
use rustc_hash::FxHashMap;

use crate::base::choices::Abstraction;
use crate::base::meter::{Account, Meter, Stop};
use crate::base::reservation::{list_bytes, table_bytes};
use crate::base::span::Span;
use crate::base::symbols::{Symbol, Symbols};
use crate::combinator::constant::Constant;
use crate::combinator::terms::Global;
use crate::term::notes::Notes;

/// A term of more nodes is worth a search for the parts that it repeats.
pub const HUGE: usize = 1 << 18;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Term(u32);

impl Term {
    /// Its place among [`Terms::all`].
    pub fn number(self) -> u32 {
        self.0
    }
}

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

/// How a λ was written that stands for its bracket abstraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BinderKind {
    /// `[x] e`
    Bracket,
    /// `λ*x. e`
    Star,
    /// `λᵀx. e`
    Turner,
}

impl BinderKind {
    /// The algorithm that it asks for, if any.
    pub fn algorithm(self) -> Option<Abstraction> {
        match self {
            Self::Bracket => None,
            Self::Star => Some(Abstraction::Curry),
            Self::Turner => Some(Abstraction::Turner),
        }
    }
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
    /// The few λs that have a sign, oldest first.
    signs: Vec<(Term, BinderKind)>,
    pub notes: Notes<Term>,
    /// The name of each local definition that is a member of a group, and so is not bound by a λ of its own.
    pub members: BTreeMap<Term, Symbol>,
    numbers: Vec<BigInt>,
    literals: FxHashMap<BigInt, Literal>,
    number_bytes: usize,
    pub symbols: Symbols,
    pub meter: Arc<Meter>,
}

/// The size of the table at some moment.
#[derive(Clone, Copy)]
pub struct Watermark(usize);

impl Terms {
    pub fn new(meter: Arc<Meter>) -> Self {
        Self {
            entries: Vec::new(),
            signs: Vec::new(),
            notes: Notes::default(),
            members: BTreeMap::new(),
            numbers: Vec::new(),
            literals: FxHashMap::default(),
            number_bytes: 0,
            symbols: Symbols::default(),
            meter,
        }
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

    /// Changes a node of a term that is still being bound.
    pub fn replace(&mut self, term: Term, node: Node) {
        self.entries[term.0 as usize] = self.entry(node, self.span(term));
    }

    pub fn constant(&mut self, constant: impl Into<Constant>) -> Term {
        self.add(Node::Constant(constant.into()))
    }

    pub fn apply(&mut self, function: Term, arguments: impl IntoIterator<Item = Term>) -> Term {
        let mut applied = function;
        for argument in arguments {
            let span = self.span(applied).to(self.span(argument));
            applied = self.add_at(Node::Apply(applied, argument), span);
        }
        applied
    }

    pub fn lambda(&mut self, name: Symbol, body: Term) -> Term {
        self.add_at(Node::Lambda(name, body), self.span(body))
    }

    pub fn lambdas(&mut self, names: &[&str], body: Term) -> Term {
        let mut function = body;
        for name in names.iter().rev() {
            let name = self.symbols.intern(name);
            function = self.lambda(name, function);
        }
        function
    }

    pub fn add(&mut self, node: Node) -> Term {
        self.add_at(node, Span::NOWHERE)
    }

    pub fn literal(&mut self, number: BigInt) -> Node {
        Node::Number(*self.literals.entry(number).or_insert_with_key(|number| {
            let digits = number.bits() as usize / 8;
            self.number_bytes += size_of::<BigInt>() + 2 * digits;
            self.numbers.push(number.clone());
            Literal(self.numbers.len() as u32 - 1)
        }))
    }

    pub fn node(&self, term: Term) -> Node {
        self.entries[term.0 as usize].node
    }

    pub fn is_lambda(&self, term: Term) -> bool {
        matches!(self.node(term), Node::Lambda(..))
    }

    pub fn span(&self, term: Term) -> Span {
        self.entries[term.0 as usize].span
    }

    pub fn set_span(&mut self, term: Term, span: Span) {
        self.entries[term.0 as usize].span = span;
    }

    pub fn sign(&self, lambda: Term) -> Option<BinderKind> {
        let place = self.signs.binary_search_by_key(&lambda.0, |(signed, _)| signed.0).ok()?;
        Some(self.signs[place].1)
    }

    /// Gives a sign to a λ that is newer than all that have one.
    pub fn set_sign(&mut self, lambda: Term, sign: BinderKind) {
        self.signs.push((lambda, sign));
    }

    /// What is inside the first `count` λs of a term, and their names.
    pub fn under_lambdas(&self, mut term: Term, count: u32) -> (Vec<Symbol>, Term) {
        let mut names = Vec::new();
        while names.len() < count as usize
            && let Node::Lambda(name, body) = self.node(term)
        {
            names.push(name);
            term = body;
        }
        (names, term)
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

    pub fn all(&self) -> impl Iterator<Item = Term> {
        (0..self.entries.len() as u32).map(Term)
    }

    pub fn count(&self) -> usize {
        self.entries.len()
    }

    pub fn watermark(&self) -> Watermark {
        Watermark(self.entries.len())
    }

    /// Forgets the terms made since `watermark`.
    pub fn release(&mut self, watermark: Watermark) {
        let forgotten = self.entries.len().saturating_sub(watermark.0);
        self.entries.truncate(watermark.0);
        while self.signs.pop_if(|(signed, _)| signed.0 as usize >= watermark.0).is_some() {}
        self.notes.forget_from(Term(watermark.0 as u32));
        self.members.split_off(&Term(watermark.0 as u32));
        if forgotten > 1 << 16 {
            self.entries.shrink_to_fit();
        }
        _ = self.meter.hold(Account::Terms, self.bytes());
    }

    pub fn count_since(&self, watermark: Watermark) -> usize {
        self.entries.len() - watermark.0
    }

    /// Forgets the terms made since `watermark`, but for one and its parts. Gives that one's new number.
    pub fn release_but(&mut self, watermark: Watermark, kept: Term) -> Result<Term, Stop> {
        let count = self.count_since(watermark);
        self.check_with(count * (size_of::<Entry>() + size_of::<Term>()))?;
        let place = |term: Term| (term.0 as usize).checked_sub(watermark.0);
        // A term comes after its parts, so one pass down finds them all, and one pass up copies them.
        let mut is_live = vec![false; count];
        let mark = |is_live: &mut [bool], term| place(term).into_iter().for_each(|place| is_live[place] = true);
        mark(&mut is_live, kept);
        let mut live = Vec::new();
        for at in (0..count).rev() {
            let term = Term((watermark.0 + at) as u32);
            match self.node(term) {
                _ if !is_live[at] => continue,
                Node::Lambda(_, body) => mark(&mut is_live, body),
                Node::Apply(f, a) => [f, a].into_iter().for_each(|part| mark(&mut is_live, part)),
                _ => {}
            }
            live.push((at, self.node(term), self.span(term), self.sign(term)));
        }
        self.release(watermark);
        let mut copies = vec![kept; count];
        let copy = |copies: &[Term], term| place(term).map_or(term, |place| copies[place]);
        for (at, node, span, sign) in live.into_iter().rev() {
            let node = match node {
                Node::Lambda(name, body) => Node::Lambda(name, copy(&copies, body)),
                Node::Apply(f, a) => Node::Apply(copy(&copies, f), copy(&copies, a)),
                leaf => leaf,
            };
            copies[at] = self.add_at(node, span);
            self.signs.extend(sign.map(|sign| (copies[at], sign)));
        }
        Ok(copy(&copies, kept))
    }

    fn bytes(&self) -> u64 {
        let numbers = self.number_bytes + table_bytes::<(BigInt, Literal)>(self.literals.len());
        // Half as much again as the entries, for the stacks of the passes over them.
        let entries = self.entries.len() * size_of::<Entry>() * 3 / 2;
        (entries + list_bytes(&self.signs) + self.notes.bytes() + numbers + self.symbols.bytes()) as u64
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

    /// The constant that a term applies and its arguments, if there are at most five.
    pub fn call(&self, mut term: Term) -> Option<(Constant, Vec<Term>)> {
        let mut arguments = Vec::new();
        loop {
            match self.node(term) {
                Node::Apply(function, argument) if arguments.len() < 5 => {
                    arguments.insert(0, argument);
                    term = function;
                }
                Node::Constant(constant) => return Some((constant, arguments)),
                _ => return None,
            }
        }
    }

    /// The same, if it has exactly its arguments.
    pub fn saturated(&self, term: Term) -> Option<(Constant, Vec<Term>)> {
        self.call(term).filter(|(constant, arguments)| arguments.len() == constant.arity() as usize)
    }
}
