//! What inference is given.

use super::constraint::Basics;
use super::declarations::Specifications;
use crate::combinator::terms::Global;
use crate::languages::miranda::standard::Standard;
use crate::languages::miranda::syntax::{DefinitionId, Expression, ExpressionId, NameId, Syntax};
use crate::term::table::Terms;

/// What is inferred at once.
#[derive(Clone, Copy)]
pub enum Goal<'a> {
    Group(&'a [DefinitionId]),
    Expression(ExpressionId),
}

/// What inference reads.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub syntax: &'a Syntax,
    pub terms: &'a Terms,
    pub standard: &'a Standard,
    pub basics: Basics,
    pub specifications: &'a Specifications,
    /// The abstract types that the goal implements.
    pub implements: &'a [Global],
}

impl Context<'_> {
    pub fn text(self, name: NameId) -> String {
        self.terms.name(self.syntax[name].symbol).into()
    }

    /// The name or the sign that an expression is.
    pub fn spelling(self, expression: ExpressionId) -> Option<String> {
        match self.syntax[expression] {
            Expression::Name(name) => Some(self.text(name)),
            Expression::Operator(operator) => Some(operator.sign().into()),
            Expression::Show => Some("show".into()),
            _ => None,
        }
    }
}
