//! What can be wrong with a line of a working.

use crate::base::choices::{Abstraction, Strategy};
use crate::base::problem::Problem;
use crate::term::table::Term;

pub struct Verdict {
    pub flaw: Flaw,
    /// A sign and a term that would have been right.
    pub instead: Option<(&'static str, Term)>,
}

pub enum Flaw {
    NoStart,
    NoSteps,
    NoTerm,
    Misspelt,
    /// In a language that demands types.
    NoType(Box<Problem>),
    /// With the rule that the step is, and the one that its arrow names.
    OtherRule(String, &'static str),
    OtherStrategy(Strategy),
    StrategyEnded(Strategy),
    NothingReduced,
    /// With their number, if it is known.
    SeveralSteps(Option<u32>),
    Captured(String),
    Backwards,
    NoRedex,
    NotAStep,
    ReducedNotSame,
    NotSame,
    EqualButNoReduct,
    NotEqual,
    Undecided,
    LambdaLeft,
    OtherAlgorithm(Abstraction),
}
