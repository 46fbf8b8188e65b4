//! A problem with its place in the source, and the notes that help to find its cause.

use super::files::Location;
use super::meter::Stop;
use super::miranda::names::NameSlip;
use super::miranda::syntax::{Foreign, SyntaxSlip};
use super::miranda::types::TypeSlip;
use super::problem::{ErrorKind, Problem};
use super::span::Span;

/// A problem and its place.
#[derive(Debug)]
pub struct Fault {
    pub problem: Box<Problem>,
    pub span: Span,
    pub notes: Vec<Note>,
}

/// Something that helps to find the cause of a problem.
#[derive(Debug)]
pub enum Note {
    /// The program is right in the language of this name.
    OtherLanguage(&'static str),
    FreeNames {
        names: Vec<String>,
        has_more: bool,
    },
    /// How a result starts that could not be finished.
    PartialResult(String),
    /// A function in a stuck term, with the arguments that it lacks.
    MissingArguments {
        name: Option<String>,
        place: Option<Location>,
        missing: u32,
    },
    /// Where that function was last given too few.
    PartialCall {
        place: Location,
        text: String,
    },
    /// The function that has been given a wrong argument.
    HasType {
        name: String,
        signature: String,
    },
    /// The definition that the fault is in.
    Inside(String),
    /// The definition that was being worked on at a limit.
    Running {
        name: Option<String>,
        is_second_run: bool,
    },
    Caller(Caller),
    MoreCallers(usize),
    /// The run was too long to be followed step by step, so some of its calls are not known.
    NotRepeated,
}

/// A place from which a fault was reached.
#[derive(Debug)]
pub struct Caller {
    /// The definition that it is in.
    pub name: Option<String>,
    pub place: Option<Location>,
    pub text: Option<String>,
    /// Whether it called a function, rather than needed a value.
    pub is_call: bool,
    pub is_repeated: bool,
}

pub type Fallible<T> = Result<T, Fault>;

impl Problem {
    pub fn at(self, span: Span) -> Fault {
        Fault { problem: Box::new(self), span, notes: Vec::new() }
    }
}

impl SyntaxSlip {
    pub fn at(self, span: Span) -> Fault {
        Problem::SyntaxSlip(self).at(span)
    }
}

impl Foreign {
    pub fn at(self, span: Span) -> Fault {
        SyntaxSlip::Foreign(self).at(span)
    }
}

impl NameSlip {
    pub fn at(self, span: Span) -> Fault {
        Problem::NameSlip(self).at(span)
    }
}

impl TypeSlip {
    pub fn at(self, span: Span) -> Fault {
        Problem::TypeSlip(self).at(span)
    }
}

impl From<Problem> for Fault {
    fn from(problem: Problem) -> Self {
        problem.at(Span::NOWHERE)
    }
}

impl From<Stop> for Fault {
    fn from(stop: Stop) -> Self {
        Problem::Stop(stop).into()
    }
}

impl Fault {
    pub fn kind(&self) -> ErrorKind {
        self.problem.kind()
    }

    /// Adds to a limit how the result starts, if enough of it is known to be of use.
    pub fn with_partial_result(mut self, beginning: impl FnOnce() -> Option<String>) -> Self {
        if self.kind() == ErrorKind::Limit
            && let Some(text) = beginning()
        {
            self.notes.push(Note::PartialResult(text));
        }
        self
    }

    /// Gives a fault that has no place yet this one.
    pub fn or_at(mut self, span: Span) -> Self {
        if self.span == Span::NOWHERE {
            self.span = span;
        }
        self
    }
}
