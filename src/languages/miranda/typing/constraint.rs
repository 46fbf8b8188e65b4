//! That some part of a script must have some type, and why.

use crate::base::meter::Stop;
use crate::languages::miranda::standard::Standard;
use crate::languages::miranda::syntax::{DefinitionId, Expression, ExpressionId, Literal, PatternId, Syntax};
use crate::types::graph::{Type, Types};

#[derive(Clone, Copy)]
pub struct Constraint {
    pub subject: Subject,
    pub expected: Type,
    pub found: Type,
    pub role: Role,
}

#[derive(Clone, Copy)]
pub enum Subject {
    Expression(ExpressionId),
    Pattern(PatternId),
}

/// An argument's place in `f a b`, `a + b`, `(+ b)` or `a < b < c`.
#[derive(Clone, Copy)]
pub struct Argument {
    pub call: ExpressionId,
    pub function: ExpressionId,
    /// From 0.
    pub index: usize,
}

#[derive(Clone, Copy)]
pub enum Role {
    Argument(Argument),
    /// What it is given to is no function, and has the type that is `found`.
    Surplus(Argument),
    /// A right-hand side of this definition.
    Result(DefinitionId),
    /// A right-hand side of an expression that is given on its own.
    Alternative,
    /// A pattern of this definition's equations, for which its type has no parameter. That type is `expected`.
    SurplusPattern(Option<DefinitionId>),
    Guard,
    Filter,
    /// What a generator draws from.
    Source,
    /// The `next` of `x <- first, next ..`
    Next,
    /// An item of a list, after the first.
    Item,
    /// A number in a range.
    Bound,
    Pattern,
}

/// The types of literals and guards.
#[derive(Clone, Copy)]
pub struct Basics {
    pub num: Type,
    pub char: Type,
    pub bool: Type,
}

impl Basics {
    pub fn new(types: &mut Types, standard: &Standard) -> Result<Self, Stop> {
        let mut named = |name| types.applied(standard.global(name), &[]);
        Ok(Self { num: named("num")?, char: named("char")?, bool: named("bool")? })
    }

    pub fn of_literal(self, types: &mut Types, literal: &Literal) -> Type {
        match literal {
            Literal::Integer(_) | Literal::Float(_) => self.num,
            Literal::Character(_) => self.char,
            Literal::String(_) => types.list(self.char),
        }
    }
}

/// The function of `f a b` or `a + b`, and its arguments. Any other expression is a function with none.
pub fn call_parts(syntax: &Syntax, mut call: ExpressionId) -> (ExpressionId, Vec<ExpressionId>) {
    if let Expression::Infix { left, function, right } = syntax[call] {
        return (function, vec![left, right]);
    }
    let mut arguments = Vec::new();
    while let Expression::Apply(function, argument) = syntax[call] {
        arguments.push(argument);
        call = function;
    }
    arguments.reverse();
    (call, arguments)
}
