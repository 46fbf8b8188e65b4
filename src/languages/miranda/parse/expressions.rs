//! Expressions, by operator precedence. An operator waits on a stack until one comes that binds more loosely.
//!
//! ```text
//! expression = operation | operator
//! operation  = simple simple* | prefix operation | operation infix operation
//! simple     = name | literal | show | $- | ( … ) | [ … ]
//! ```

use super::brackets::{Bracket, Contents};
use super::parser::{Operand, Parser};
use super::tokens::Kind;
use crate::base::fault::{Fallible, Fault};
use crate::base::miranda::syntax::{SyntaxSlip, Wanted};
use crate::languages::miranda::operators::{Binding, Grouping, Operator};
use crate::languages::miranda::syntax::{Expression, ExpressionId};

/// An operator that lacks its right operand.
struct Waiting {
    binding: Binding,
    function: Operand,
    /// A prefix operator has none.
    left: Option<Operand>,
    /// The relations between `left` and this one, as in `a < b <=`.
    relations: Vec<(ExpressionId, ExpressionId)>,
}

/// An expression that is being read.
#[derive(Default)]
struct Partial {
    waiting: Vec<Waiting>,
    /// The application since the last operator.
    operand: Option<Operand>,
}

impl Parser<'_> {
    pub fn expression(&mut self) -> Fallible<Operand> {
        self.expression_before(Kind::End)
    }

    /// An expression that also ends at a `stop` outside brackets.
    pub fn expression_before(&mut self, stop: Kind) -> Fallible<Operand> {
        // Each open bracket, with the expression that it is in.
        let mut brackets: Vec<(Bracket, Partial)> = Vec::new();
        let mut partial = Partial::default();
        loop {
            self.check()?;
            let kind = self.peek();
            if let Some(simple) = self.simple() {
                self.apply(&mut partial, simple);
            } else if matches!(kind, Kind::Open | Kind::OpenSquare) {
                brackets.push((self.open_bracket(), std::mem::take(&mut partial)));
            } else if is_operator(kind) && (kind != stop || !brackets.is_empty()) {
                self.operator(&mut partial, brackets.last_mut().map(|(bracket, _)| bracket))?;
            } else {
                let Some(mut whole) = partial.operand.take() else { return Err(self.no_operand(brackets.last())) };
                while let Some(waiting) = partial.waiting.pop() {
                    whole = self.complete(waiting, whole);
                }
                let Some((bracket, outer)) = brackets.last_mut() else { return Ok(whole) };
                if let Some(closed) = self.after_item(bracket, whole)? {
                    partial = std::mem::take(outer);
                    brackets.pop();
                    self.apply(&mut partial, closed);
                }
            }
        }
    }

    fn no_operand(&mut self, innermost: Option<&(Bracket, Partial)>) -> Fault {
        match innermost {
            Some((bracket, _)) => self.unexpected_within(bracket.open, Wanted::Expression),
            None => self.unexpected(Wanted::Expression),
        }
    }

    /// A simple expression with no other inside it, if one is next.
    fn simple(&mut self) -> Option<Operand> {
        let start = self.token().span;
        let node = match (self.peek(), self.peek_at(1)) {
            (Kind::Name(symbol) | Kind::Constructor(symbol), _) => Expression::Name(self.name(symbol, start)),
            (Kind::Literal(index), _) => Expression::Literal(self.tokens.literals[index as usize].clone()),
            (Kind::Show, _) => Expression::Show,
            (Kind::Input, _) => Expression::Input,
            (Kind::Open, Kind::Close) => Expression::Tuple(Vec::new()),
            (Kind::OpenSquare, Kind::CloseSquare) => Expression::List(Vec::new()),
            _ => return None,
        };
        if matches!(self.advance().kind, Kind::Open | Kind::OpenSquare) {
            self.advance();
        }
        Some(self.operand(node, start.to(self.previous().span)))
    }

    fn apply(&mut self, partial: &mut Partial, argument: Operand) {
        partial.operand = Some(match partial.operand {
            Some(function) => self.application(function, argument),
            None => argument,
        });
    }

    fn application(&mut self, function: Operand, argument: Operand) -> Operand {
        self.operand(Expression::Apply(function.id, argument.id), function.span.to(argument.span))
    }

    /// Takes the operator that is next as a function, in its prefix sense if that is wanted and it has one.
    fn function(&mut self, is_prefix: bool) -> (Operand, Binding) {
        let token = self.advance();
        let (node, binding) = match token.kind {
            Kind::InfixName(symbol) | Kind::InfixConstructor(symbol) => {
                (Expression::Name(self.name(symbol, token.span)), Binding::INFIX_NAME)
            }
            Kind::Operator(Operator::Subtract) if is_prefix => {
                (Expression::Operator(Operator::Negate), Operator::Negate.binding())
            }
            Kind::Operator(operator) => (Expression::Operator(operator), operator.binding()),
            _ => unreachable!("the token is an operator"),
        };
        (self.operand(node, token.span), binding)
    }

    fn operator(&mut self, partial: &mut Partial, bracket: Option<&mut Bracket>) -> Fallible<()> {
        let is_only_prefix = matches!(self.peek(), Kind::Operator(Operator::Not | Operator::Length));
        if let Some(left) = partial.operand.take() {
            if is_only_prefix {
                return Err(self.unexpected(Wanted::Nothing));
            }
            return self.infix(left, partial, bracket);
        }
        let is_in_section = bracket.as_ref().is_some_and(|bracket| matches!(bracket.contents, Contents::Section(_)));
        if partial.waiting.is_empty() && !is_in_section && ends_expression(self.peek_at(1)) {
            partial.operand = Some(self.function(false).0);
        } else if is_only_prefix || self.peek() == Kind::Operator(Operator::Subtract) {
            let (function, binding) = self.function(true);
            partial.waiting.push(Waiting { binding, function, left: None, relations: Vec::new() });
        } else if let Some(bracket) = bracket.filter(|_| self.previous().kind == Kind::Open) {
            bracket.contents = Contents::Section(self.function(false).0.id);
        } else {
            return Err(self.unexpected(Wanted::Expression));
        }
        Ok(())
    }

    fn infix(&mut self, mut left: Operand, partial: &mut Partial, bracket: Option<&mut Bracket>) -> Fallible<()> {
        let (function, binding) = self.function(false);
        while let Some(waiting) = partial.waiting.pop_if(|waiting| waiting.binding.goes_before(binding)) {
            left = self.complete(waiting, left);
        }
        if self.peek() == Kind::Close && bracket.is_some_and(|bracket| bracket.may_be_section()) {
            if !partial.waiting.is_empty() {
                return Err(SyntaxSlip::LooseSection.at(function.span));
            }
            partial.operand = Some(self.application(function, left));
        } else if binding.grouping == Grouping::Chain
            && let Some(waiting) = partial.waiting.last_mut().filter(|waiting| waiting.binding == binding)
        {
            waiting.relations.push((waiting.function.id, left.id));
            waiting.function = function;
        } else {
            partial.waiting.push(Waiting { binding, function, left: Some(left), relations: Vec::new() });
        }
        Ok(())
    }

    fn complete(&mut self, waiting: Waiting, right: Operand) -> Operand {
        let Waiting { function, left, mut relations, .. } = waiting;
        let Some(left) = left else { return self.application(function, right) };
        let node = if relations.is_empty() {
            Expression::Infix { left: left.id, function: function.id, right: right.id }
        } else {
            relations.push((function.id, right.id));
            Expression::Relations(left.id, relations)
        };
        self.operand(node, left.span.to(right.span))
    }
}

fn is_operator(kind: Kind) -> bool {
    matches!(kind, Kind::Operator(_) | Kind::InfixName(_) | Kind::InfixConstructor(_))
}

fn ends_expression(kind: Kind) -> bool {
    matches!(kind, Kind::Close | Kind::CloseSquare | Kind::Comma | Kind::Bar | Kind::Diagonal)
        || matches!(kind, Kind::Semicolon | Kind::Where | Kind::End)
}
