//! What the types need to know of a language.

use crate::combinator::constant::Constant;
use crate::combinator::primitive::Primitive;

#[derive(Clone, Copy)]
pub struct Typing {
    /// Whether a program without types is refused.
    pub is_required: bool,
    /// Whether numbers are of the type `Nat`, and not `Int`.
    pub has_naturals: bool,
    pub pairs: PairNotation,
    /// Whether types are written as in `(*->**)->[*]->[**]`.
    pub has_stars: bool,
    /// Whether the reader finds the types, on its own syntax. Those of its terms are then only looked up.
    pub is_done_by_reader: bool,
}

impl Typing {
    /// Simple types, which are inferred only when they are asked for.
    pub const ON_REQUEST: Self = Self {
        is_required: false,
        has_naturals: false,
        pairs: PairNotation::Comma,
        has_stars: false,
        is_done_by_reader: false,
    };

    pub const MIRANDA: Self = Self { is_required: true, has_stars: true, is_done_by_reader: true, ..Self::ON_REQUEST };
}

/// The type of a constant as it is printed, if any language has that constant.
pub type Signatures = fn(Constant) -> Option<&'static str>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum PairNotation {
    /// `(*&* 1 2)`, of the type `(Nat & Nat)`. Every constructor is in parentheses.
    Ampersand,
    /// `(1, 2)`, of the type `(Int, Int)`.
    Comma,
}

impl PairNotation {
    pub fn constructor(self) -> Primitive {
        match self {
            Self::Ampersand => Primitive::Couple,
            Self::Comma => Primitive::Tuple,
        }
    }
}
