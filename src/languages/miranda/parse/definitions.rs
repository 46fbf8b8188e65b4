//! Equations, with their guards and local definitions. `(;)` marks what obeys the offside rule.
//!
//! ```text
//! equation     = left = alternatives
//! alternatives = expression locals? (;)
//!              | expression , if expression (;) = alternatives
//!              | expression , if expression locals? (;)
//!              | expression , otherwise locals? (;)
//! locals       = where equation equation*
//! ```

use super::parser::{Margin, Parser};
use super::patterns::Left;
use super::tokens::{EQUALS, Kind};
use crate::base::fault::Fallible;
use crate::base::miranda::syntax::{SyntaxSlip, Wanted};
use crate::base::span::Span;
use crate::languages::miranda::syntax::{Expression, ExpressionId};

/// One equation, before it is grouped with the others of its function.
pub struct Clause {
    pub left: Left,
    pub right: ExpressionId,
    pub span: Span,
}

impl Parser<'_> {
    /// An equation, with all the local definitions in it.
    pub fn clause(&mut self) -> Fallible<Clause> {
        // Each equation whose `where` is being read, with the local ones so far.
        let mut open: Vec<(Clause, Vec<Clause>)> = Vec::new();
        loop {
            let start = self.token().span;
            let left = self.left_side(!self.margins.is_empty())?;
            let right = self.alternatives()?;
            let mut clause = Clause { left, right, span: start.to(self.previous().span) };
            if self.eat(Kind::Where) {
                open.push((clause, Vec::new()));
                continue;
            }
            loop {
                self.close_margin()?;
                let Some((_, locals)) = open.last_mut() else { return Ok(clause) };
                locals.push(clause);
                let Some((outer, locals)) = open.pop_if(|_| self.is_at_end()) else { break };
                let right = self.with_locals(outer.right, locals)?;
                clause = Clause { left: outer.left, right, span: outer.span.to(right.span(self.syntax)) };
            }
        }
    }

    pub fn with_locals(&mut self, body: ExpressionId, locals: Vec<Clause>) -> Fallible<ExpressionId> {
        let span = locals.iter().fold(body.span(self.syntax), |span, local| span.to(local.span));
        let definitions = self.definitions(locals)?;
        Ok(self.add(Expression::Where(body, definitions), span))
    }

    /// Reads as far as the `=`, and that too.
    fn left_side(&mut self, is_local: bool) -> Fallible<Left> {
        self.head = self.next;
        if is_local && self.declaring_sign().is_some() {
            return Err(SyntaxSlip::LocalType.at(self.token().span));
        }
        if !self.peek().may_start_left_side() {
            return Err(self.unexpected(Wanted::Definition));
        }
        let first_new = self.syntax.expressions.len();
        let expression = self.left_expression()?;
        if self.peek() != EQUALS {
            return Err(self.unexpected(Wanted::Equals));
        }
        let left = self.left(expression).map_err(|fault| self.explained(fault))?;
        self.syntax.expressions.truncate(first_new);
        self.advance();
        Ok(left)
    }

    /// A line that is not indented further is no part of a left side, which would else swallow the next definition.
    fn left_expression(&mut self) -> Fallible<ExpressionId> {
        let first = self.token();
        let column = if first.starts_line { first.column } else { self.margin() };
        self.margins.push(Margin { column, head: self.head, is_left_side: first.starts_line });
        let expression = self.expression_before(EQUALS)?;
        self.margins.pop();
        Ok(expression.id)
    }

    /// A right-hand side up to its `where`. The margin of the last alternative stays open.
    fn alternatives(&mut self) -> Fallible<ExpressionId> {
        let start = self.token().span;
        let mut guarded = Vec::new();
        let last = loop {
            self.open_margin(Wanted::Expression)?;
            let value = self.expression()?;
            if !self.eat(Kind::Comma) {
                if self.has_next_alternative() || (!guarded.is_empty() && self.is_at_end_or_where()) {
                    return Err(SyntaxSlip::MissingGuard.at(value.span));
                }
                break Some(value.id);
            }
            if self.eat(Kind::Otherwise) {
                if self.has_next_alternative() {
                    return Err(SyntaxSlip::OtherwiseNotLast.at(self.previous().span));
                }
                break Some(value.id);
            }
            self.expect(Kind::If, Wanted::If)?;
            guarded.push((value.id, self.expression()?.id));
            if !self.has_next_alternative() {
                break None;
            }
            self.close_margin()?;
            self.advance();
        };
        Ok(match last {
            Some(value) if guarded.is_empty() => value,
            _ => self.add(Expression::Guarded(guarded, last), start.to(self.previous().span)),
        })
    }

    fn is_at_end_or_where(&self) -> bool {
        self.is_at_end() || self.peek() == Kind::Where
    }

    /// Whether this alternative is over, and a `=` follows that is inside the enclosing margin.
    fn has_next_alternative(&self) -> bool {
        let sign = self.token_at(self.next + usize::from(self.peek() == Kind::Semicolon));
        let enclosing = self.margins.iter().nth_back(1).map_or(0, |margin| margin.column);
        self.is_at_end() && sign.kind == EQUALS && sign.column >= enclosing
    }
}
