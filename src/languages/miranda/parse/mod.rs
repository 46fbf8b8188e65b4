//! From text to the tree of [`syntax`](super::syntax), with its names not yet looked up.
//!
//! Expressions, types and `where`s each nest on a stack of their own, so the functions here never call in a circle.

mod brackets;
mod declarations;
mod definitions;
mod directives;
mod expressions;
mod foreign;
mod functions;
mod lexer;
pub mod literals;
mod mistakes;
mod parser;
mod patterns;
mod tokens;
mod types;

use self::parser::{Margin, Parser};
use self::tokens::Kind;
use super::operators::Operator;
use super::syntax::{Expression, ExpressionId, Script, Syntax};
use crate::base::fault::Fallible;
use crate::base::files::File;
use crate::base::miranda::syntax::{SyntaxSlip, Wanted};
use crate::term::table::Terms;

pub fn script(file: &File, terms: &mut Terms, syntax: &mut Syntax) -> Fallible<Script> {
    Parser::new(file, true, terms, syntax)?.script()
}

/// An expression as it is typed at a prompt. It may have a `where`.
pub fn expression(file: &File, terms: &mut Terms, syntax: &mut Syntax) -> Fallible<Option<ExpressionId>> {
    let mut parser = Parser::new(file, false, terms, syntax)?;
    if parser.token().kind == Kind::End {
        return Ok(None);
    }
    let start = parser.token().span;
    if parser.is_at_declaration() {
        return Err(SyntaxSlip::DefinitionAsExpression.at(start));
    }
    let body = parser.expression()?.id;
    if parser.peek() == Kind::Comma && looks_like_definition(parser.syntax, body) {
        return Err(SyntaxSlip::DefinitionAsExpression.at(start));
    }
    let mut whole = body;
    if parser.eat(Kind::Where) {
        parser.margins.push(Margin { column: 0, head: 0, is_left_side: false });
        let mut locals = vec![parser.clause()?];
        while !parser.is_at_end() {
            locals.push(parser.clause()?);
        }
        whole = parser.with_locals(body, locals)?;
    }
    parser.expect(Kind::End, Wanted::Nothing)?;
    Ok(Some(whole))
}

/// Whether an expression, such as `f x = x + 1`, could be a definition as well as a comparison. If a name in it is
/// unknown, it was meant as one.
pub fn looks_like_definition(syntax: &Syntax, mut expression: ExpressionId) -> bool {
    let is_equals = |function| matches!(syntax[function], Expression::Operator(Operator::Equal));
    // `f x = x : xs` is read as `(f x = x) : xs`.
    let mut left = loop {
        match &syntax[expression] {
            &Expression::Infix { left, function, .. } if is_equals(function) => break left,
            Expression::Relations(left, relations) if is_equals(relations[0].0) => break *left,
            &Expression::Infix { left, .. } | &Expression::Where(left, _) => expression = left,
            _ => return false,
        }
    };
    while let Expression::Apply(function, _) = syntax[left] {
        left = function;
    }
    matches!(syntax[left], Expression::Name(_) | Expression::Tuple(_) | Expression::List(_))
}

impl Parser<'_> {
    /// Whether the first tokens can only be those of a declaration. `x == y` is more likely Haskell's comparison.
    fn is_at_declaration(&self) -> bool {
        let names_a_type = |distance| {
            matches!(self.text(self.token_at(distance)), "num" | "char" | "bool")
                || self.peek_at(distance).stars() > Some(1)
        };
        match self.declaring_sign() {
            Some(Kind::Synonym) => (0..self.tokens.list.len()).any(names_a_type),
            Some(Kind::HasType) => self.tokens.list[self.tokens.list.len() - 2].kind != Kind::HasType,
            Some(_) => true,
            None => matches!(self.peek(), Kind::Abstype | Kind::Include | Kind::Export),
        }
    }
}
