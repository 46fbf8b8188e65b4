//! The words for marks and for equality.

use std::fmt;

use super::settings::Naming;
use crate::base::text::abridged;
use crate::course::equality::Equality;
use crate::course::marking::script::Slip;
use crate::course::marking::verdict::{Flaw, Verdict};
use crate::session::state::Session;

/// How the workings of one file fared.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Marking {
    /// The number of workings in which every line is right.
    pub right: usize,
    /// The first wrong line of each of the others.
    pub mistakes: Vec<Mistake>,
}

/// A wrong line.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mistake {
    /// From 1.
    pub line: usize,
    /// What is wrong, in words for the student.
    pub reason: String,
    /// A line that would have been right, if there is one.
    pub correction: Option<String>,
}

impl Marking {
    pub(crate) fn of(session: &Session, workings: Vec<Option<Slip>>, naming: Naming) -> Self {
        let print = |(sign, term)| {
            let printed = session.options.spelling().print(&session.program.terms, term, None).ok()?;
            Some(format!("{sign} {}", abridged(&printed.text, 2000)))
        };
        let mut marking = Self::default();
        for working in workings {
            match working {
                None => marking.right += 1,
                Some(Slip { line, verdict: Verdict { flaw, instead } }) => {
                    marking.mistakes.push(Mistake {
                        line,
                        reason: flaw.words(naming),
                        correction: instead.and_then(print),
                    });
                }
            }
        }
        marking
    }
}

impl Flaw {
    fn words(&self, naming: Naming) -> String {
        String::from(match self {
            Self::NoType(problem) => return format!("this term has no type: {}", problem.words(naming).0),
            Self::NoStart => "there is no term before this step",
            Self::NoSteps => "this term has no steps after it; start each with →, →*, = or =>",
            Self::NoTerm => "there is no term after the sign",
            Self::Misspelt => {
                "`--` starts a comment, so `-->` is no arrow; write `->` for one step or `->*` for several"
            }
            Self::OtherRule(is, named) => return format!("this is a right step, but by {is} and not by {named}"),
            Self::OtherStrategy(strategy) => {
                return format!("this is a right step, but the strategy {strategy} reduces another redex first");
            }
            Self::StrategyEnded(strategy) => {
                return format!("this is a right step, but the strategy {strategy} stops at the line before");
            }
            Self::NothingReduced => {
                "nothing has been reduced; write = to rename a variable, or to fold or unfold a name"
            }
            Self::SeveralSteps(Some(2)) => "right, but two steps; write the term between, or use →*",
            Self::SeveralSteps(Some(steps)) => {
                return format!("right, but {steps} steps; write the terms between, or use →*");
            }
            Self::SeveralSteps(None) => "right, but several steps; write the terms between, or use →*",
            Self::Captured(name) => {
                return format!(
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
                return format!("this is equal, but not the result of the algorithm {algorithm}");
            }
        })
    }
}

impl fmt::Display for Equality {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Weak => "weakly equal",
            Self::Alpha => "equal up to α",
            Self::Beta => "equal up to β",
            Self::BetaEta => "equal up to βη",
            Self::Unequal => "not equal",
        })
    }
}
