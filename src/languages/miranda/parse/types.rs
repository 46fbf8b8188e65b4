//! Types. `$name` binds tighter than `->`, and both group to the right.
//!
//! ```text
//! type     = argument | name argument* | type $name type | type -> type
//! argument = name | * | ** | … | ( type, … ) | [ type ]
//! ```

use std::mem::take;

use super::parser::Parser;
use super::tokens::{Kind, Token};
use crate::base::fault::Fallible;
use crate::base::miranda::syntax::{SyntaxSlip, Wanted};
use crate::base::span::Span;
use crate::languages::miranda::syntax::{NameId, TypeExpression, TypeId};

/// A type that is being read.
#[derive(Default)]
struct Partial {
    /// The types before each `->`.
    parameters: Vec<TypeId>,
    /// Those before each `$name` since then.
    operands: Vec<(TypeId, NameId)>,
    /// What has come since either.
    last: Option<TypeId>,
}

struct Bracket {
    open: Token,
    parts: Vec<TypeId>,
    /// The type that it is in.
    outer: Partial,
}

impl Parser<'_> {
    pub fn type_expression(&mut self) -> Fallible<TypeId> {
        self.read_type(false)
    }

    pub fn argument_type(&mut self) -> Fallible<TypeId> {
        self.read_type(true)
    }

    pub fn is_at_argument_type(&self) -> bool {
        let kind = self.peek();
        matches!(kind, Kind::Name(_) | Kind::Constructor(_) | Kind::Open | Kind::OpenSquare) || kind.stars().is_some()
    }

    fn read_type(&mut self, is_argument: bool) -> Fallible<TypeId> {
        let mut brackets: Vec<Bracket> = Vec::new();
        let mut partial = Partial::default();
        loop {
            self.check()?;
            if let Some(whole) = partial.last.filter(|_| is_argument && brackets.is_empty()) {
                return Ok(whole);
            }
            if let Some(simple) = self.simple_type()? {
                self.apply_type(&mut partial, simple, simple.span(self.syntax))?;
                continue;
            }
            if matches!(self.peek(), Kind::Open | Kind::OpenSquare) {
                brackets.push(Bracket { open: self.advance(), parts: Vec::new(), outer: take(&mut partial) });
                continue;
            }
            let Some(last) = partial.last.take() else { return Err(self.unexpected(Wanted::Type)) };
            if let Kind::InfixName(symbol) = self.peek() {
                partial.operands.push((last, self.take_name(symbol)));
                continue;
            }
            let operation = self.infix_types(take(&mut partial.operands), last);
            if self.eat(Kind::Arrow) {
                partial.parameters.push(operation);
                continue;
            }
            let whole = self.function_type(take(&mut partial.parameters), operation);
            let Some(bracket) = brackets.last_mut() else { return Ok(whole) };
            bracket.parts.push(whole);
            if let Some(Bracket { open, parts, outer }) = brackets.pop_if(|_| !self.eat(Kind::Comma)) {
                let span = self.close_bracket(open)?;
                let closed = self.bracketed_type(open, parts, span);
                partial = outer;
                self.apply_type(&mut partial, closed, span)?;
            }
        }
    }

    /// A type with no other inside it, if one is next.
    fn simple_type(&mut self) -> Fallible<Option<TypeId>> {
        let token = self.token();
        let node = match self.peek() {
            Kind::Name(symbol) => TypeExpression::Named(self.name(symbol, token.span), Vec::new()),
            Kind::Constructor(_) => {
                return Err(self.explained(SyntaxSlip::CapitalType(self.text(token).into()).at(token.span)));
            }
            Kind::Open if self.peek_at(1) == Kind::Close => {
                self.advance();
                TypeExpression::Tuple(Vec::new())
            }
            kind => match kind.stars() {
                Some(count) => TypeExpression::Variable(count),
                None => return Ok(None),
            },
        };
        let span = token.span.to(self.advance().span);
        Ok(Some(TypeId::new(self.syntax, node, span)))
    }

    fn apply_type(&mut self, partial: &mut Partial, argument: TypeId, span: Span) -> Fallible<()> {
        let Some(head) = partial.last else {
            partial.last = Some(argument);
            return Ok(());
        };
        let (TypeExpression::Named(_, arguments), whole) = &mut self.syntax.types[head.0 as usize] else {
            return Err(SyntaxSlip::TypesSideBySide.at(span));
        };
        arguments.push(argument);
        *whole = whole.to(span);
        Ok(())
    }

    fn infix_types(&mut self, operands: Vec<(TypeId, NameId)>, mut right: TypeId) -> TypeId {
        for (left, name) in operands.into_iter().rev() {
            right = self.joined(TypeExpression::Named(name, vec![left, right]), left, right);
        }
        right
    }

    fn function_type(&mut self, parameters: Vec<TypeId>, mut result: TypeId) -> TypeId {
        for parameter in parameters.into_iter().rev() {
            result = self.joined(TypeExpression::Function(parameter, result), parameter, result);
        }
        result
    }

    fn joined(&mut self, node: TypeExpression, first: TypeId, last: TypeId) -> TypeId {
        let span = first.span(self.syntax).to(last.span(self.syntax));
        TypeId::new(self.syntax, node, span)
    }

    /// `[a, b]` is an old way to write `[(a, b)]`.
    fn bracketed_type(&mut self, open: Token, parts: Vec<TypeId>, span: Span) -> TypeId {
        let inner = match parts[..] {
            [only] => only,
            _ => TypeId::new(self.syntax, TypeExpression::Tuple(parts), span),
        };
        if open.kind == Kind::Open { inner } else { TypeId::new(self.syntax, TypeExpression::List(inner), span) }
    }
}
