//! Everything that can be wrong, as data. `render::messages` has the words.

use super::choices::{Basis, Format, Io};
use super::meter::Stop;
use super::miranda::names::NameSlip;
use super::miranda::run::RunFault;
use super::miranda::syntax::SyntaxSlip;
use super::miranda::types::TypeSlip;
use crate::Strategy;

/// A reader gives no more for one program.
pub const MAX_WARNINGS: usize = 10;

/// In the fixed texts here, `{name}` and `{name value}` stand for a setting, which each caller has its own words for.
#[derive(Debug, PartialEq)]
pub enum Problem {
    Stop(Stop),
    /// A limit on a strict run of a program that lazy evaluation might finish.
    StrictStop(Stop),

    // Syntax
    BadCharacter(char),
    Unclosed(char),
    Unopened(char),
    EmptyParentheses,
    MissingBody,
    MissingValue(String),
    LoneBackslash,
    NotAName(String),
    UnknownDirective(String),
    Expected {
        what: &'static str,
        found: Option<String>,
        hint: &'static str,
    },
    Unexpected(String, &'static str),
    /// With the signs that start it.
    ForeignComment(&'static str),
    DeBruijn,
    StrayEquals,
    AmbiguousMinus,
    ListLiteral,

    /// After this many bits.
    BitsEnd(u64),
    UnboundIndex {
        index: usize,
        depth: usize,
        position: u64,
    },
    /// A name that a notation for closed pure terms cannot write, and whether it is a free variable.
    Impure(String, bool),
    /// A variable or a combinator, and what happens to it or by it that the basis cannot do.
    BeyondBasis(String, BasisViolation, Basis),

    // Imports
    BadImport,
    MissingImport(String),
    Unreadable(String, String),
    ImportCycle(Vec<String>),

    // Names
    Unknown(String, Option<Hint>),
    ParameterTwice(String),
    DefinedTwice(String),
    DefinesBuiltIn(String),
    LocalTwice(String),
    /// The variable of a substitution, which a recursive definition has.
    FreeInRecursion(String),
    /// In the right side of a rule.
    LooseVariable(String),
    /// With whether a library has the usual ones.
    UndefinedOperator(String, bool),
    /// A warning.
    Misread(String, Misreading),
    /// A warning: a name is defined again, and its `user` keeps the old meaning.
    BoundEarly {
        name: String,
        user: String,
    },
    /// A warning, in a language that has no imports.
    IgnoredImport,
    /// A warning: a dump has this many lines, which Lazy K would read as one term.
    SeveralPrograms(usize),

    // Types
    Mismatch {
        expected: String,
        found: String,
        hint: Option<Hint>,
    },
    NotAFunction {
        found: String,
        hint: Option<Hint>,
    },
    InfiniteType {
        expected: String,
        found: String,
    },

    /// A term's type is not the one that is written for it.
    NotAsAnnotated {
        written: String,
        found: String,
    },
    /// A variable of an annotation has to be this type, or else another variable.
    TooGeneral(String, Option<String>),
    /// A definition that has no type is used.
    Untyped(String),

    // Miranda
    SyntaxSlip(SyntaxSlip),
    NameSlip(NameSlip),
    TypeSlip(TypeSlip),

    // Running
    NoSuchFunction(String),
    /// A warning: there are scripts, but no expression and no `main`.
    NothingToRun,
    NeedsItself,
    DivisionByZero,
    RunFault(RunFault),
    /// A trace has come back to an earlier term.
    Cycle,
    Stuck(String),
    UnsetLocation(String),
    /// The result does not encode this.
    NotEncoded(&'static str),
    Malformed(Malformed),
    Io(std::io::ErrorKind, String),

    // Showing
    NoSuchStep {
        wanted: usize,
        last: usize,
    },
    /// One picture of all steps has no room for this one.
    PictureTooTall(usize),

    // Marking
    /// A warning.
    NoWorking,
    InSheet(SheetError),

    // Searching
    BadGoal(&'static str),
    NoSuchTerm(Obstacle),
    /// Up to this many leaves; with the budget of steps, if that has left some term undecided.
    NoneSoSmall(u32, Option<u64>),

    /// The options do not fit the language or each other.
    Usage(&'static str),
    /// With the formats that are possible.
    WrongFormat(Format, Vec<Format>),
}

/// What can be wrong with a sheet of questions.
#[derive(Debug, PartialEq)]
pub enum SheetError {
    /// With whether the line has a backslash.
    NotToml(String, bool),
    /// A key or a value that a sheet cannot have, in the words of its `Deserialize`.
    Invalid(String),
    Expected(String),
    NoQuestions,
    NotOneTask,
    /// A key, and the kinds of question that it belongs to.
    Misplaced(&'static str, String),
    WrongAnswer,
    LabelTwice(String),
    Term(Box<Problem>),
    /// TOML has made a control character of a λ's backslash and its letter.
    Escape,
    Endless(Strategy),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum BasisViolation {
    Copied,
    Dropped,
    Copies,
    Drops,
    Recursive,
}

/// Why no term over a basis meets a goal. Most are something that the goal does, to this variable, and no rule does.
#[derive(Debug, PartialEq)]
pub enum Obstacle {
    Copies(String),
    Drops(String),
    Reorders,
    Groups,
    /// It gives a variable alone.
    Selects,
    /// A combinator that the goal gives.
    Lacks(String),
    /// Every term is equal to one of so many, which have been tried.
    Exhausted(usize),
}

/// Where and why the output of a stream is not a list of its items.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Malformed {
    pub items: Io,
    /// How many items came before.
    pub after: u64,
    pub part: MalformedPart,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum MalformedPart {
    List,
    Item,
    /// With its number within the byte.
    BitOfByte(u32),
}

/// What a name that was read as one word was probably meant as.
#[derive(Debug, PartialEq)]
pub enum Misreading {
    Parameters,
    Variables,
    Combinators,
    Subtraction,
    /// The other way round: the word was meant as one, and fell into letters.
    OneParameter,
    /// The same for a name that is being defined.
    Spelt,
    /// A name that is being defined.
    Term,
    /// The variables of a `[x]`, where the brackets were meant to group.
    Grouped,
    /// `2nd`
    Numeral,
    /// `\lambdax`
    Latex,
    /// A `then` in a language without it.
    Conditional,
    /// An operator after a combinator, whose argument it was meant to be.
    Infix,
    /// A word of small letters in a language of combinators.
    Letters,
    /// The name of a definition, which was meant to start it: `def`.
    Keyword,
    /// A parameter that has a constant's name.
    Pattern,
    /// An operator and its one operand.
    Section,
    /// A `;` after a term that has no effect.
    Discarded,
    /// A free `lambda`.
    LambdaWord,
    /// A free capital that is a combinator in `ski`.
    OfSki,
    /// An unknown name in a term whose type is asked for.
    AnyType,
    /// A comment that starts `//`.
    Division,
    /// A comment that starts `#include`.
    Import,
}

/// A guess at what was meant.
#[derive(Debug, PartialEq)]
pub enum Hint {
    Similar(String),
    LookAlike(char, &'static str),
    Negative,
    Fraction,
    SpaceAroundArrow,
    Textbook,
    OwnDefinition,
    NestedDefinition,
    DefinitionWithParameters,
    DefinedLater,
    Comment,
    NoPrelude,
    /// With the library that defines the name.
    Import(&'static str),
    OtherComment,
    FunctionFirst,
    TooManyArguments,
    TooFewArguments,
}

impl Problem {
    pub fn kind(&self) -> ErrorKind {
        match self {
            Self::Stop(Stop::Interrupted) => ErrorKind::Interrupted,
            Self::Stop(_) | Self::StrictStop(_) | Self::Cycle | Self::NoneSoSmall(..) | Self::PictureTooTall(_) => {
                ErrorKind::Limit
            }
            Self::Io(kind, _) => ErrorKind::Io(*kind),
            Self::Misread(..)
            | Self::BoundEarly { .. }
            | Self::IgnoredImport
            | Self::NoWorking
            | Self::NothingToRun
            | Self::SeveralPrograms(_) => ErrorKind::Warning,
            Self::NoSuchFunction(_)
            | Self::Usage(_)
            | Self::WrongFormat(..)
            | Self::BadGoal(_)
            | Self::InSheet(_)
            | Self::NoSuchStep { .. } => ErrorKind::Usage,
            _ => ErrorKind::Program,
        }
    }

    /// Whether more text could put it right.
    pub fn is_unfinished(&self) -> bool {
        matches!(
            self,
            Self::Unclosed(_)
                | Self::MissingValue(_)
                | Self::MissingBody
                | Self::Expected { found: None, .. }
                | Self::SyntaxSlip(SyntaxSlip::Expected(_, None))
        )
    }
}

/// What sort of thing went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The program is wrong: its syntax, a name, a type, or something that it did.
    Program,
    /// The options do not fit each other or the language.
    Usage,
    /// One of the [`Limits`](crate::Limits) was reached.
    Limit,
    /// The monitor said to stop.
    Interrupted,
    /// The input or the output of a stream has failed.
    Io(std::io::ErrorKind),
    /// Not an error: the program is valid, but may not say what was meant.
    Warning,
}
