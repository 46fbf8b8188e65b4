//! Terms over a basis. A term is abstracted by the rules that suit the basis best, and each combinator that is not in
//! it is then written out in those that are:
//!
//! ```text
//! λf x. f (x x)  =  S (S (K S) K) (K (S I I))  =  S (S (K S) K) (K (S (S K K) (S K K)))        over S and K
//! ```

use rustc_hash::FxHashMap;

use crate::base::choices::{Abstraction, Basis};
use crate::base::meter::Stop;
use crate::base::problem::BasisViolation;
use crate::combinator::constant::Combinator::{self, B, BStar, C, CPrime, I, Iota, K, S, SPrime, W, Y};
use crate::combinator::constant::Constant;
use crate::combinator::equations::{Construct, Equation, RhsNode};
use crate::combinator::terms::{Builder, Expr, Global, Shape};

impl Basis {
    pub(crate) fn members(self) -> &'static [Combinator] {
        match self {
            Self::Sk => &[S, K],
            Self::Ski => &[S, K, I],
            Self::Bckw => &[B, C, K, W],
            Self::Bck => &[B, C, K],
            Self::Bci => &[B, C, I],
            Self::Iota => &[Iota],
        }
    }

    pub(crate) fn can_copy(self) -> bool {
        !matches!(self, Self::Bck | Self::Bci)
    }

    pub(crate) fn can_drop(self) -> bool {
        self != Self::Bci
    }

    /// What a combinator does that the basis cannot.
    pub(crate) fn excess(self, combinator: Combinator) -> Option<BasisViolation> {
        match combinator.bulk(1) {
            S | SPrime | W | Y | Iota if !self.can_copy() => Some(BasisViolation::Copies),
            K if !self.can_drop() => Some(BasisViolation::Drops),
            _ => None,
        }
    }

    /// The algorithm to use in place of the one that is `wanted`, unless that is of no use for this basis.
    pub(crate) fn algorithm(self, wanted: Abstraction) -> Option<Abstraction> {
        let has_b_and_c = self.members().contains(&B);
        let uses_b_and_c = matches!(wanted, Abstraction::Turner | Abstraction::TurnerPrime | Abstraction::Kiselyov);
        match (has_b_and_c, uses_b_and_c) {
            (true, true) => Some(Abstraction::Turner),
            (true, false) => None,
            // These are Turner's rules without B and C.
            (false, true) => Some(Abstraction::CurryEta),
            (false, false) => Some(wanted),
        }
    }

    /// A combinator that is not in the basis, in terms of some that are nearer to it.
    fn equivalent(self, combinator: Combinator) -> Equation {
        let text = match (combinator, self) {
            (I, Self::Iota) => "ι ι",
            (K, _) => "ι (ι (ι ι))",
            (S, Self::Iota) => "ι (ι (ι (ι ι)))",
            (I, Self::Bckw) => "W K",
            (I, Self::Bck) => "C K K",
            (I, _) => "S K K",
            (S, _) => "B (B W) (B B C)",
            (B, _) => "S (K S) K",
            (C, _) => "S (S (K S) (S (K K) S)) (K K)",
            (W, _) => "S S (S K)",
            (Y, Self::Bckw) => "B (W I) (C B (W I))",
            (Y, _) => "S S K (S (K (S S (S (S S K)))) K)",
            (Iota, _) => "S (S I (K S)) (K K)",
            (BStar, _) => "B (B B) B",
            // The bulk form of a letter is this applied to the one before.
            (SPrime | Combinator::BulkS(_), _) => "B (B S) B",
            (CPrime | Combinator::BulkC(_), _) => "B (B C) B",
            (Combinator::BulkB(_), _) => "B B",
        };
        Equation::parse(&[], text)
    }
}

/// Puts definitions in place of their names, and equivalents in place of the combinators that a basis lacks. Each is
/// made once and shared, so the size of a result is known long before it could be written.
pub struct Inliner<'a> {
    builder: Builder<'a>,
    basis: Option<Basis>,
    pub definitions: FxHashMap<Global, Expr<'a>>,
    combinators: FxHashMap<Combinator, Expr<'a>>,
}

impl<'a> Inliner<'a> {
    pub fn new(builder: Builder<'a>, basis: Option<Basis>) -> Self {
        Self { builder, basis, definitions: FxHashMap::default(), combinators: FxHashMap::default() }
    }

    /// The basis must be able to do what the term does.
    pub fn apply_to(&mut self, term: Expr<'a>) -> Result<Expr<'a>, Stop> {
        term.fold(|shape, parts| {
            self.builder.check(0)?;
            Ok(match shape {
                Shape::Apply(..) => {
                    let (function, argument) = parts.two();
                    self.application(function, argument)
                }
                Shape::Global(global) => self.definitions[&global],
                Shape::Constant(Constant::Combinator(combinator)) => self.combinator(combinator),
                leaf => self.builder.make(leaf),
            })
        })
    }

    /// Over B, C, K and W, an S that has two arguments is shorter than one alone.
    fn application(&mut self, function: Expr<'a>, argument: Expr<'a>) -> Expr<'a> {
        let builder = self.builder;
        let is =
            |term: Expr, combinator| self.combinators.get(&combinator).is_some_and(|&own| std::ptr::addr_eq(own, term));
        match function.shape {
            // S P I  =  W P
            Shape::Apply(s, p) if self.basis == Some(Basis::Bckw) && is(s, S) && is(argument, I) => {
                builder.apply(builder.combinator(W), [p])
            }
            // S P Q  =  W (B (C P) Q)
            Shape::Apply(s, p) if self.basis == Some(Basis::Bckw) && is(s, S) => {
                let flipped = builder.apply(builder.combinator(C), [p]);
                let composed = builder.apply(builder.combinator(B), [flipped, argument]);
                builder.apply(builder.combinator(W), [composed])
            }
            _ => builder.apply(function, [argument]),
        }
    }

    /// It calls itself no deeper than the table of equivalents goes.
    fn combinator(&mut self, combinator: Combinator) -> Expr<'a> {
        if let Some(&term) = self.combinators.get(&combinator) {
            return term;
        }
        let letter = combinator.bulk(1);
        let term = match self.basis {
            Some(basis) if letter != combinator => {
                let next = basis.equivalent(combinator).instantiate(self, &[]);
                let mut bulk = self.combinator(letter);
                for _ in letter.arity()..combinator.arity() {
                    bulk = self.builder.apply(next, [bulk]);
                }
                bulk
            }
            Some(basis) if !basis.members().contains(&combinator) => {
                basis.equivalent(combinator).instantiate(self, &[])
            }
            _ => self.builder.combinator(combinator),
        };
        self.combinators.insert(combinator, term);
        term
    }
}

impl<'a> Construct for Inliner<'a> {
    type Output = Expr<'a>;

    fn leaf(&mut self, leaf: &RhsNode) -> Expr<'a> {
        let &RhsNode::Constant(Constant::Combinator(combinator)) = leaf else { unreachable!("it is an equivalent") };
        self.combinator(combinator)
    }

    fn apply(&mut self, function: Expr<'a>, argument: Expr<'a>) -> Expr<'a> {
        self.builder.apply(function, [argument])
    }
}
