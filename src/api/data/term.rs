//! λ terms and combinator terms.

use std::borrow::Cow;
use std::fmt;

use super::number::Number;
use super::shared::Shared;
use crate::base::meter::{Limits, Meter};
use crate::combinator::constant::Constant;
use crate::languages::notation::Syntax;
use crate::print::page::Page;
use crate::print::tree::{Tree, View, print_tree};

/// A λ term, or one without λs. Its variables have names. It displays in the textbook's notation.
#[derive(Clone, PartialEq, Eq)]
pub struct Term(pub(crate) Shared<TermLabel>);

#[derive(Clone, Eq)]
pub(crate) enum TermLabel {
    Name(Box<str>),
    BuiltIn(Box<str>, Constant),
    Number(Number),
    Lambda(Box<str>),
    Apply,
    Cycle,
}

/// The root of a [`Term`].
#[derive(Debug)]
#[non_exhaustive]
pub enum TermView<'a> {
    /// A variable, a definition or a primitive such as `+`.
    Name(&'a str),
    /// A built-in combinator, by its name in the notation of the options.
    Combinator(&'a str),
    /// A number.
    Number(&'a Number),
    /// A parameter and a body.
    Lambda(&'a str, Term),
    /// A function and its argument.
    Apply(Term, Term),
    /// In a step of a graph: an edge back to an application around this place.
    Cycle,
}

impl Term {
    /// A variable, or whatever the name means where the term is used: a definition or a built-in.
    pub fn name(name: &str) -> Self {
        Self(Shared::new(TermLabel::Name(name.into()), []))
    }

    /// A number, which in a pure language stands for its Church numeral.
    pub fn number(number: impl Into<Number>) -> Self {
        Self(Shared::new(TermLabel::Number(number.into()), []))
    }

    /// `λparameter. body`
    pub fn lambda(parameter: &str, body: Self) -> Self {
        Self(Shared::new(TermLabel::Lambda(parameter.into()), [body.0]))
    }

    /// `self argument`
    #[must_use]
    pub fn apply(self, argument: Self) -> Self {
        Self(Shared::new(TermLabel::Apply, [self.0, argument.0]))
    }

    /// What it is at its root.
    pub fn view(&self) -> TermView<'_> {
        let part = |index: usize| Self(self.0.parts()[index].clone());
        match self.0.label() {
            TermLabel::BuiltIn(name, Constant::Combinator(_)) => TermView::Combinator(name),
            TermLabel::Name(name) | TermLabel::BuiltIn(name, _) => TermView::Name(name),
            TermLabel::Number(number) => TermView::Number(number),
            TermLabel::Lambda(parameter) => TermView::Lambda(parameter, part(0)),
            TermLabel::Apply => TermView::Apply(part(0), part(1)),
            TermLabel::Cycle => TermView::Cycle,
        }
    }
}

impl TermLabel {
    fn word(&self) -> Cow<'_, str> {
        match self {
            Self::Name(name) | Self::BuiltIn(name, _) | Self::Lambda(name) => Cow::Borrowed(name),
            Self::Number(number) => number.to_string().into(),
            Self::Apply => "".into(),
            Self::Cycle => "…".into(),
        }
    }
}

/// A built-in is equal to its name.
impl PartialEq for TermLabel {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Name(a) | Self::BuiltIn(a, _), Self::Name(b) | Self::BuiltIn(b, _)) => a == b,
            (Self::Lambda(a), Self::Lambda(b)) => a == b,
            (Self::Number(a), Self::Number(b)) => a == b,
            (Self::Apply, Self::Apply) | (Self::Cycle, Self::Cycle) => true,
            _ => false,
        }
    }
}

struct TermTree<'a>(&'a Shared<TermLabel>);

impl<'a> Tree for TermTree<'a> {
    type Node = &'a Shared<TermLabel>;

    fn view(&self, node: Self::Node) -> View<Self::Node> {
        match node.parts() {
            [body] => View::Lambda(body),
            [function, argument] => View::Apply(function, argument),
            _ => View::Word,
        }
    }

    fn word(&self, node: Self::Node) -> Cow<'_, str> {
        node.label().word()
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let meter = Meter::new(&Limits { output: 1 << 30, ..Limits::default() });
        let tree = TermTree(&self.0);
        match print_tree(&tree, tree.0, Syntax::Applied, Page::new(&meter)) {
            Ok(printed) => f.write_str(&printed.text),
            // Shared parts can make a small term longer than any text.
            Err(_) => f.write_str("…"),
        }
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
