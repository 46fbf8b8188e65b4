//! The rules of bracket abstraction. `[x] P` is a term without x that, applied to x, gives P.
//!
//! An algorithm is a list of rules, of which the first that fits is used. Turner's turn `λx. f (x x)` into
//!
//! ```text
//! [x] f (x x)  =  B f ([x] x x)  =  B f (S ([x] x) ([x] x))  =  B f (S I I)
//! ```

use crate::combinator::{Comb, Combinator, Level, Shape};
use crate::options::Abstraction;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    I,
    K,
    /// K, for a leaf only.
    LeafK,
    Eta,
    B,
    C,
    S,
}

pub fn rules(algorithm: Abstraction) -> &'static [Rule] {
    use Rule::*;
    match algorithm {
        Abstraction::Remove => &[I, LeafK, S],
        Abstraction::Curry => &[I, K, S],
        Abstraction::Turner => &[I, K, Eta, B, C, S],
    }
}

/// A piece of a rule's right-hand side.
#[derive(Clone, Copy)]
pub enum Piece<'a> {
    Combinator(Combinator),
    Keep(Comb<'a>),
    /// `[x] P`, still to be done.
    Abstract(Comb<'a>),
}

/// A right-hand side: the first piece applied to the others.
pub type Pieces<'a> = [Option<Piece<'a>>; 4];

fn pieces<'a, const N: usize>(pieces: [Piece<'a>; N]) -> Option<Pieces<'a>> {
    Some(std::array::from_fn(|index| pieces.get(index).copied()))
}

impl Rule {
    /// What `[x] term` equals by this rule, if the rule fits.
    pub fn apply(self, x: Level, term: Comb) -> Option<Pieces> {
        use Combinator::{B, C, I, K, S};
        use Piece::{Abstract, Combinator as Head, Keep};
        match (self, term.shape) {
            // [x] x  =  I
            (Self::I, _) if term.is(x) => pieces([Head(I)]),
            // [x] P  =  K P                      x is not in P
            (Self::LeafK, Shape::Apply(..)) => None,
            (Self::K | Self::LeafK, _) if !term.has(x) => pieces([Head(K), Keep(term)]),
            // [x] P x  =  P                      x is not in P
            (Self::Eta, Shape::Apply(p, q)) if !p.has(x) && q.is(x) => pieces([Keep(p)]),
            // [x] P Q  =  B P ([x] Q)            x is not in P
            (Self::B, Shape::Apply(p, q)) if !p.has(x) => pieces([Head(B), Keep(p), Abstract(q)]),
            // [x] P Q  =  C ([x] P) Q            x is not in Q
            (Self::C, Shape::Apply(p, q)) if !q.has(x) => pieces([Head(C), Abstract(p), Keep(q)]),
            // [x] P Q  =  S ([x] P) ([x] Q)
            (Self::S, Shape::Apply(p, q)) => pieces([Head(S), Abstract(p), Abstract(q)]),
            _ => None,
        }
    }
}

/// The first of the algorithm's rules that fits, and its right-hand side. None fits a guard that holds x.
pub fn rewrite(algorithm: Abstraction, x: Level, term: Comb) -> Option<(Rule, Pieces)> {
    rules(algorithm).iter().find_map(|&rule| Some((rule, rule.apply(x, term)?)))
}
