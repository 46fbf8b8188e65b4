//! What can be wrong with a line of a working.

use crate::abstraction::rules::Rule;
use crate::base::choices::{Abstraction, Strategy};
use crate::base::meter::Stop;
use crate::base::problem::Problem;
use crate::base::span::Span;
use std::sync::Arc;

/// A line that is wrong, or that could not be decided.
pub struct Rejection {
    pub line: usize,
    pub flaw: Flaw,
    /// A line that would have been right.
    pub instead: Option<String>,
}

impl Rejection {
    pub fn new(line: usize, flaw: Flaw) -> Self {
        Self { line, flaw, instead: None }
    }

    pub fn is_undecided(&self) -> bool {
        use Flaw::*;
        matches!(self.flaw, Undecided(_) | NeedsALook(_) | ProseAfter | MayBeMisread(_) | SeveralAnswers | NoEquations)
    }
}

#[derive(Clone)]
pub enum Flaw {
    // What is no mistake, but for the lecturer to decide
    /// With the limit that was met.
    Undecided(Stop),
    /// The answer cannot be read as this.
    NeedsALook(&'static str),
    /// The line is right if the words after its term are only a remark.
    ProseAfter,
    /// The answer is wrong as it is read, but this word was probably meant as several.
    MayBeMisread(String),
    SeveralAnswers,
    NoEquations,

    // How it is written
    Unreadable(Arc<Problem>, Span),
    NamedTwice(String),
    NoStart,
    NoSteps,
    NoTerm,
    Misspelt,
    UnknownSign(String),
    /// In a language that demands types.
    NoType(Arc<Problem>),

    // Reduction
    /// With the rule that the step is, and the one that its arrow names.
    OtherRule(String, String),
    OtherStrategy(Strategy),
    StrategyEnded(Strategy),
    /// The strategy does not pass through this term.
    OffCourse(Strategy),
    NothingReduced,
    /// With their number, if it is known.
    SeveralSteps(Option<u32>),
    Captured(String),
    Backwards,
    /// The sign says that the line reduces to the one before.
    NotBackward,
    NoRedex,
    /// The term has no redex, as this combinator takes so many arguments, and has only so many.
    TooFewArguments(String, u32, usize),
    NotAStep,
    /// No number of steps gives it.
    NoWay,
    NeedsEta,
    NotByEta,
    /// In a step of elsa's.
    NamesChanged,
    Renamed,
    /// The sign says that this strategy has nothing more to do.
    NotFinal(Strategy),

    // Equality
    ReducedNotSame,
    NotSame,
    EqualButNoReduct,
    NotWeaklyEqual,
    NotEqual,

    // Bracket abstraction
    LambdaLeft,
    OtherAlgorithm(Abstraction),
    /// It may or may not be equal.
    NotTheForm(Abstraction),
    ReducedNotAbstracted,
    /// A right step of an abstraction has an arrow.
    ArrowForRule,
    AbstractionUndone,
    /// The first part has become the second, and no rule was at work there.
    Miscopied(String, String),
    WrongRule(Box<RuleMisuse>),

    // Against a question
    NoAnswer,
    /// With the question's term.
    WrongStart(String),
    Unfinished,
    Unabstracted,
    /// It ends in a term that is not the question's answer.
    OtherEnd(Strategy),
    NoQuestion,
    Leap,
    BareClaim,
    SidesApart,

    // Against a question with a short answer
    NotFree(String),
    FreeLeftOut,
    HasAType,
    HasNoType,
    NotPrincipal,
    OtherType,
    NotClosed(String),
    Recursive,
    SubstitutionLeft,
    OtherResult,

    // Against a question that asks for a definition
    NotDefined(String),
    /// It is made from the definition of this name that was there already.
    UsesTheGiven(String),
    OutsideBasis(String),
    TooLarge(usize),
    /// With what each side has come to, if that is known.
    EquationFails(String, Box<[Option<String>; 2]>),
    HiddenFail(usize),
}

/// An abstraction that has been rewritten wrongly.
#[derive(Clone)]
pub struct RuleMisuse {
    pub variable: String,
    /// The abstraction, and what the rule that fits it gives.
    pub abstraction: String,
    pub fits: Rule,
    pub gives: String,
    /// The rule that seems to have been used, and why that was wrong.
    pub used: Option<(Rule, RuleMismatch)>,
}

#[derive(Clone)]
pub enum RuleMismatch {
    /// The variable occurs in this part.
    Occurs(String),
    /// The body is not the variable, or does not end with it.
    NotTheVariable(String),
    NotAnApplication(String),
    NotInAlgorithm(Abstraction),
    /// The rule that fits comes before it.
    ComesLater,
}
