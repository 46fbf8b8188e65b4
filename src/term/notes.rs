//! What the source said of a term that its nodes do not: that `(λx. N) M` was a `let`, or that x was given a type. No
//! note changes what a term does.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::base::span::Span;
use crate::base::symbols::Symbol;

/// An entry of the table, with its share of the tree.
const BYTES_A_NOTE: usize = 128;

/// `T` is the name of a term.
#[derive(Clone)]
pub enum Note<T> {
    /// `(λx. N) M` is `let x = M in N`, in which x may have several types.
    Let,
    /// This Y was not written. It stands for a definition's use of itself.
    Recursion,
    /// `(λx. M) N` is `M[x := N]`.
    Substitution,
    /// The term holds these two, in the place of a pair.
    Pair([T; 2]),
    /// The term takes one side of such a pair.
    Part(T, usize),
    /// The type of a λ's parameter.
    Parameter(Annotation),
    /// The type of the term.
    Type(Annotation),
    /// The same, with variables that are its own.
    Signature(Annotation),
    /// On an expression: a closed function from its value to the text that is written for it.
    Printer(T),
    /// On the term of a statement: the name of each translation that has led to it, with its result as a line. The
    /// first has no name, and is the statement as it was written.
    Translations(Arc<[(&'static str, String)]>),
}

/// A type as it was written.
#[derive(Clone)]
pub struct Annotation {
    /// Each after its parts.
    pub signs: Arc<[TypeToken]>,
    pub span: Span,
}

#[derive(Clone, Copy, PartialEq)]
pub enum TypeToken {
    Base(&'static str),
    Variable(Symbol),
    Function,
    Pair,
    Sum,
    List,
}

pub struct Notes<T>(BTreeMap<T, Vec<Note<T>>>);

impl<T> Default for Notes<T> {
    fn default() -> Self {
        Self(BTreeMap::new())
    }
}

impl<T: Ord> Notes<T> {
    pub fn add(&mut self, term: T, note: Note<T>) {
        let notes = self.0.entry(term).or_default();
        notes.reserve_exact(1);
        notes.push(note);
    }

    pub fn of(&self, term: T) -> &[Note<T>] {
        self.0.get(&term).map_or(&[], Vec::as_slice)
    }

    pub fn transfer(&mut self, from: T, to: T) {
        let notes = self.0.remove(&from).unwrap_or_default();
        self.0.entry(to).or_default().extend(notes);
    }

    pub(super) fn forget_from(&mut self, first: T) {
        if self.0.last_key_value().is_some_and(|(last, _)| *last >= first) {
            self.0.split_off(&first);
        }
    }

    pub(super) fn bytes(&self) -> usize {
        self.0.len() * BYTES_A_NOTE
    }
}
