//! The rules of bracket abstraction. `[x] P` is a term without x that, applied to x, gives P.
//!
//! An algorithm is a list of rules, of which the first that fits is used. Turner's turn `λx. f (x x)` into
//!
//! ```text
//! [x] f (x x)  =  B f ([x] x x)  =  B f (S ([x] x) ([x] x))  =  B f (S I I)
//! ```

use std::borrow::Cow;

use crate::base::choices::Abstraction;
use crate::combinator::constant::Combinator;
use crate::combinator::terms::{Expr, Level, Shape};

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
    SPrime,
    BStar,
    CPrime,
    BulkS,
    BulkB,
    BulkC,
    /// Tromp's rules, by what they look for.
    SK,
    /// K and η, where x is only in parts `S K M`.
    IgnoringK,
    IgnoringEta,
    Twice,
    ClosedFirst,
    ClosedAround,
    Common,
}

pub fn rules(algorithm: Abstraction) -> &'static [Rule] {
    use Rule::*;
    match algorithm {
        Abstraction::Remove => &[I, LeafK, S],
        Abstraction::Curry => &[I, K, S],
        // Lifting leaves no λ in a program, but the encodings of input and output have some.
        Abstraction::Turner | Abstraction::Lift | Abstraction::FullLift => &[I, K, Eta, B, C, S],
        Abstraction::TurnerPrime => &[I, K, Eta, BStar, CPrime, SPrime, B, C, S],
        Abstraction::Kiselyov => &[I, K, Eta, BulkB, BulkC, BulkS, B, C, S],
        Abstraction::CurryEta => &[I, K, Eta, S],
        Abstraction::Tromp => &[SK, K, IgnoringK, I, Eta, IgnoringEta, Twice, ClosedFirst, ClosedAround, Common, S],
    }
}

/// Whether an algorithm brings in nothing but S, K, I, B and C.
pub fn has_only_basic_combinators(algorithm: Abstraction) -> bool {
    !matches!(algorithm, Abstraction::TurnerPrime | Abstraction::Kiselyov)
}

/// A piece of a rule's right-hand side.
#[derive(Clone, Copy)]
pub enum Piece<'a> {
    Combinator(Combinator),
    Keep(Expr<'a>),
    /// The term with I for each `S K M` that has x.
    Ignoring(Expr<'a>),
    /// `[x] P`, still to be done.
    Abstract(Expr<'a>),
}

/// A right-hand side: the first piece applied to the others.
pub struct RightSide<'a> {
    pub pieces: [Option<Piece<'a>>; 5],
    /// Whether `[x]` stands before the whole of that.
    pub is_abstracted: bool,
}

fn pieces<'a, const N: usize>(pieces: [Piece<'a>; N]) -> Option<RightSide<'a>> {
    Some(RightSide { pieces: std::array::from_fn(|index| pieces.get(index).copied()), is_abstracted: false })
}

fn abstracted<'a, const N: usize>(inside: [Piece<'a>; N]) -> Option<RightSide<'a>> {
    Some(RightSide { is_abstracted: true, ..pieces(inside)? })
}

impl Rule {
    /// The combinator that the rule brings in, or η, or for one of Tromp's what it looks for.
    pub fn name(self, greek: bool) -> Cow<'static, str> {
        let combinator = match self {
            Self::Eta | Self::IgnoringEta => return "η".into(),
            Self::SK => return "S K M".into(),
            Self::Twice => return "x M x".into(),
            Self::ClosedFirst => return "M (N L)".into(),
            Self::ClosedAround => return "M N L".into(),
            Self::Common => return "M L (N L)".into(),
            Self::BulkS => Combinator::BulkS(2),
            Self::BulkB => Combinator::BulkB(2),
            Self::BulkC => Combinator::BulkC(2),
            Self::I => Combinator::I,
            Self::K | Self::LeafK | Self::IgnoringK => Combinator::K,
            Self::B => Combinator::B,
            Self::C => Combinator::C,
            Self::S => Combinator::S,
            Self::SPrime => Combinator::SPrime,
            Self::BStar => Combinator::BStar,
            Self::CPrime => Combinator::CPrime,
        };
        combinator.family_name(greek)
    }

    /// What `[x] term` equals by this rule, if the rule fits.
    pub fn apply(self, x: Level, term: Expr) -> Option<RightSide> {
        use Combinator::{B, BStar, C, CPrime, I, K, S, SPrime};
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

            // Turner's further rules reach past a part R without x. Where x stands alone, η does better.
            // [x] R (P Q)  =  B* R P ([x] Q)     x is only in Q
            (Self::BStar, Shape::Apply(r, pq))
                if let Shape::Apply(p, q) = pq.shape
                    && !r.has(x)
                    && !p.has(x)
                    && !q.is(x) =>
            {
                pieces([Head(BStar), Keep(r), Keep(p), Abstract(q)])
            }
            // [x] R P Q  =  C′ R ([x] P) Q       x is only in P
            (Self::CPrime, _)
                if let Some((r, p, q)) = of_two(term)
                    && !r.has(x)
                    && !q.has(x)
                    && !p.is(x) =>
            {
                pieces([Head(CPrime), Keep(r), Abstract(p), Keep(q)])
            }
            // [x] R P Q  =  S′ R ([x] P) ([x] Q)
            (Self::SPrime, _)
                if let Some((r, p, q)) = of_two(term)
                    && !r.has(x)
                    && p.has(x)
                    && !p.is(x) =>
            {
                pieces([Head(SPrime), Keep(r), Abstract(p), Abstract(q)])
            }

            // Kiselyov's bulk combinators pass on a whole run of variables that go the same way.
            // [x] Bₙ P Q  =  Bₙ₊₁ P ([x] Q)            x is only in Q
            (Self::BulkB, _)
                if let Some((next, p, q)) = of_bulk(B, term)
                    && !p.has(x) =>
            {
                pieces([Head(next), Keep(p), Abstract(q)])
            }
            // [x] Cₙ P Q  =  Cₙ₊₁ ([x] P) Q            x is only in P
            (Self::BulkC, _)
                if let Some((next, p, q)) = of_bulk(C, term)
                    && !q.has(x) =>
            {
                pieces([Head(next), Abstract(p), Keep(q)])
            }
            // [x] Sₙ P Q  =  Sₙ₊₁ ([x] P) ([x] Q)      x is in both
            (Self::BulkS, _)
                if let Some((next, p, q)) = of_bulk(S, term)
                    && p.has(x)
                    && q.has(x) =>
            {
                pieces([Head(next), Abstract(p), Abstract(q)])
            }
            _ => self.apply_tromps(x, term),
        }
    }

    /// Tromp's rules first make the term into one that has a smaller abstraction.
    fn apply_tromps(self, x: Level, term: Expr) -> Option<RightSide> {
        use Combinator::{K, S};
        use Piece::{Abstract, Combinator as Head, Ignoring, Keep};
        let Shape::Apply(function, argument) = term.shape else { return None };
        let is_closed = |part: Expr| part.is_closed;
        match (self, function.shape, argument.shape) {
            // [x] S K M  =  S K
            (Self::SK, ..) if function.is_s_k() => pieces([Keep(function)]),
            // `S K M` counts as having no variable in it. It is I whatever M is, and becomes that if M has x.
            (Self::IgnoringK, ..) if !term.needs(x) => pieces([Head(K), Ignoring(term)]),
            (Self::IgnoringEta, ..) if !function.needs(x) && argument.is(x) => pieces([Ignoring(function)]),
            // [x] x M x  =  [x] S S K x M
            (Self::Twice, Shape::Apply(first, m), _) if first.is(x) && argument.is(x) => {
                abstracted([Head(S), Head(S), Head(K), Keep(first), Keep(m)])
            }
            // [x] M (N L)  =  [x] S ([x] M) N L      M and N are closed
            (Self::ClosedFirst, _, Shape::Apply(n, l)) if is_closed(function) && is_closed(n) => {
                abstracted([Head(S), Abstract(function), Keep(n), Keep(l)])
            }
            // [x] M N L  =  [x] S M ([x] L) N        M and L are closed
            (Self::ClosedAround, Shape::Apply(m, n), _) if is_closed(m) && is_closed(argument) => {
                abstracted([Head(S), Keep(m), Abstract(argument), Keep(n)])
            }
            // [x] M L (N L)  =  [x] S M N L          M and N are closed
            (Self::Common, Shape::Apply(m, l), Shape::Apply(n, again))
                if is_closed(m) && is_closed(n) && l.equals(again) =>
            {
                abstracted([Head(S), Keep(m), Keep(n), Keep(l)])
            }
            _ => None,
        }
    }
}

/// The parts of `R P Q`.
fn of_two(term: Expr) -> Option<(Expr, Expr, Expr)> {
    let Shape::Apply(rp, q) = term.shape else { return None };
    let Shape::Apply(r, p) = rp.shape else { return None };
    Some((r, p, q))
}

/// For `Xₙ P Q`, where X is `letter`: Xₙ₊₁, P and Q. An X that the user wrote does not count, as P and Q are then
/// evaluated once, before its last argument comes.
fn of_bulk(letter: Combinator, term: Expr) -> Option<(Combinator, Expr, Expr)> {
    let (head, p, q) = of_two(term)?;
    let Shape::Introduced(combinator) = head.shape else { return None };
    if combinator.bulk(1) == letter { Some((combinator.bulk(combinator.arity() - 1), p, q)) } else { None }
}

/// The first of the rules that fits, and its right-hand side. The term is not a guard that holds x.
pub fn rewrite<'a>(rules: &[Rule], x: Level, term: Expr<'a>) -> (Rule, RightSide<'a>) {
    for &rule in rules {
        if let Some(right_side) = rule.apply(x, term) {
            return (rule, right_side);
        }
    }
    unreachable!("each algorithm has a rule for x, for any other leaf, and for an application")
}
