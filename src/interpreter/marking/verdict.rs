//! What can be wrong with a line of a working, and the words for it.

use crate::options::{Abstraction, Strategy};
use crate::term::Term;
use std::fmt;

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

impl fmt::Display for Flaw {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::NoStart => "there is no term before this step",
            Self::NoSteps => "this term has no steps after it; start each with →, →*, = or =>",
            Self::NoTerm => "there is no term after the sign",
            Self::Misspelt => {
                "`--` starts a comment, so `-->` is no arrow; write `->` for one step or `->*` for several"
            }
            Self::OtherRule(is, named) => return write!(f, "this is a right step, but by {is} and not by {named}"),
            Self::OtherStrategy(strategy) => {
                return write!(f, "this is a right step, but the strategy {strategy} reduces another redex first");
            }
            Self::StrategyEnded(strategy) => {
                return write!(f, "this is a right step, but the strategy {strategy} stops at the line before");
            }
            Self::NothingReduced => {
                "nothing has been reduced; write = to rename a variable, or to fold or unfold a name"
            }
            Self::SeveralSteps(Some(2)) => "right, but two steps; write the term between, or use →*",
            Self::SeveralSteps(Some(steps)) => {
                return write!(f, "right, but {steps} steps; write the terms between, or use →*");
            }
            Self::SeveralSteps(None) => "right, but several steps; write the terms between, or use →*",
            Self::Captured(name) => {
                return write!(
                    f,
                    "the variable `{name}` is captured by a λ{name} that it was not under; rename that λ first"
                );
            }
            Self::Backwards => "this goes backwards: it is this line that reduces to the one before",
            Self::NoRedex => "the line before has no redex, so there is no step to take",
            Self::NotAStep => "no single step gives this term",
            Self::ReducedNotSame => "this is a reduction, but = only renames, folds and unfolds; use → or →*",
            Self::NotSame => "this is another term; = only renames bound variables, and folds or unfolds names",
            Self::EqualButNoReduct => "this is equal to the line before, but that does not reduce to it",
            Self::NotEqual => "this is not equal to the line before",
            Self::Undecided => "no way from the line before to this one was found",
            Self::LambdaLeft => "a combinator form has no λ left in it",
            Self::OtherAlgorithm(algorithm) => {
                return write!(f, "this is equal, but not the result of the algorithm {algorithm}");
            }
        })
    }
}
