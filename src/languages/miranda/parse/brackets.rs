//! What brackets hold. The expressions in them come one at a time, and the sign after each says what the whole is.
//!
//! ```text
//! ( e, … )   ( infix e )   ( e infix )   [ e, … ]   [ e .. e? ]   [ e, e .. e? ]   [ e | q; … ]   [ e // q; … ]
//!
//! q = e  |  pattern, … <- e  |  pattern <- e, e ..
//! ```

use std::mem::take;

use super::parser::{Operand, Parser};
use super::tokens::{Kind, Token};
use crate::base::fault::{Fallible, Fault};
use crate::base::miranda::syntax::{Foreign, Wanted};
use crate::base::span::Span;
use crate::languages::miranda::syntax::{Expression, ExpressionId, PatternId, Qualifier};

pub struct Bracket {
    pub open: Token,
    pub contents: Contents,
}

/// What has been read since the bracket opened.
pub enum Contents {
    Tuple(Vec<ExpressionId>),
    Section(ExpressionId),
    List(Vec<ExpressionId>),
    Range { first: ExpressionId, second: Option<ExpressionId> },
    Comprehension(Box<Comprehension>),
}

pub struct Comprehension {
    item: ExpressionId,
    is_diagonal: bool,
    qualifiers: Vec<Qualifier>,
    stage: Stage,
}

/// How much of a qualifier has been read.
enum Stage {
    /// Those before the last comma, if any: patterns, if a `<-` follows.
    Start(Vec<ExpressionId>),
    /// `patterns <-`
    Source(Vec<PatternId>),
    /// `pattern <- first,`
    Next(PatternId, ExpressionId),
}

impl Bracket {
    /// Whether the expression that is being read is the only one in parentheses.
    pub fn may_be_section(&self) -> bool {
        matches!(&self.contents, Contents::Tuple(parts) if parts.is_empty())
    }
}

impl Parser<'_> {
    pub fn open_bracket(&mut self) -> Bracket {
        let open = self.advance();
        let contents = if open.kind == Kind::Open { Contents::Tuple(Vec::new()) } else { Contents::List(Vec::new()) };
        Bracket { open, contents }
    }

    /// Takes an expression and the sign after it. If that closes the bracket, gives the whole.
    pub fn after_item(&mut self, bracket: &mut Bracket, item: Operand) -> Fallible<Option<Operand>> {
        let node = match &mut bracket.contents {
            Contents::Tuple(parts) if parts.is_empty() && self.eat(Kind::Close) => {
                return Ok(Some(Operand { id: item.id, span: bracket.open.span.to(self.previous().span) }));
            }
            Contents::Tuple(parts) => {
                parts.push(item.id);
                (!self.eat(Kind::Comma)).then(|| Expression::Tuple(take(parts)))
            }
            Contents::Section(function) => Some(Expression::Section { function: *function, right: item.id }),
            Contents::List(items) => {
                let mut items = take(items);
                items.push(item.id);
                self.after_list_item(items, &mut bracket.contents)
            }
            &mut Contents::Range { first, second } => Some(Expression::Range { first, second, last: Some(item.id) }),
            Contents::Comprehension(comprehension) => self.after_qualifier_part(comprehension, item)?,
        };
        let Some(node) = node else { return Ok(None) };
        let span = self.close_bracket(bracket.open)?;
        Ok(Some(self.operand(node, span)))
    }

    /// Takes the partner of `open`, and gives the span of both.
    pub fn close_bracket(&mut self, open: Token) -> Fallible<Span> {
        let (close, wanted) = match open.kind {
            Kind::Open => (Kind::Close, Wanted::Close),
            _ => (Kind::CloseSquare, Wanted::CloseSquare),
        };
        if self.eat(close) { Ok(open.span.to(self.previous().span)) } else { Err(self.unexpected_within(open, wanted)) }
    }

    fn after_list_item(&mut self, items: Vec<ExpressionId>, contents: &mut Contents) -> Option<Expression> {
        let (first, second) = (items[0], items.get(1).copied());
        *contents = match self.peek() {
            Kind::Comma => Contents::List(items),
            Kind::DotDot if items.len() <= 2 && self.peek_at(1) == Kind::CloseSquare => {
                self.advance();
                return Some(Expression::Range { first, second, last: None });
            }
            Kind::DotDot if items.len() <= 2 => Contents::Range { first, second },
            sign @ (Kind::Bar | Kind::Diagonal) if items.len() == 1 => {
                Contents::Comprehension(Box::new(Comprehension {
                    item: first,
                    is_diagonal: sign == Kind::Diagonal,
                    qualifiers: Vec::new(),
                    stage: Stage::Start(Vec::new()),
                }))
            }
            _ => return Some(Expression::List(items)),
        };
        self.advance();
        None
    }

    fn after_qualifier_part(&mut self, whole: &mut Comprehension, part: Operand) -> Fallible<Option<Expression>> {
        let qualifier = match std::mem::replace(&mut whole.stage, Stage::Start(Vec::new())) {
            Stage::Start(mut parts) if matches!(self.peek(), Kind::Comma | Kind::From) => {
                parts.push(part.id);
                whole.stage = match self.advance().kind {
                    Kind::From => Stage::Source(self.patterns(parts)?),
                    _ => Stage::Start(parts),
                };
                return Ok(None);
            }
            Stage::Start(parts) if parts.is_empty() => Qualifier::Filter(part.id),
            Stage::Start(_) => return Err(self.comma_before(part)),
            Stage::Source(patterns) if self.peek() != Kind::Comma => Qualifier::Generator(patterns, part.id),
            Stage::Source(patterns) => {
                let comma = self.advance().span;
                let [pattern] = patterns[..] else { return Err(Foreign::QualifierComma.at(comma)) };
                whole.stage = Stage::Next(pattern, part.id);
                return Ok(None);
            }
            Stage::Next(pattern, first) if self.eat(Kind::DotDot) => {
                Qualifier::Recurrence { pattern, first, next: part.id }
            }
            Stage::Next(..) => return Err(self.comma_before(part)),
        };
        whole.qualifiers.push(qualifier);
        if self.eat(Kind::Semicolon) {
            return Ok(None);
        }
        let qualifiers = take(&mut whole.qualifiers);
        Ok(Some(Expression::Comprehension { item: whole.item, qualifiers, is_diagonal: whole.is_diagonal }))
    }

    fn comma_before(&mut self, part: Operand) -> Fault {
        if self.peek() == Kind::Bad || self.token().kind == Kind::End {
            return self.unexpected(Wanted::CloseSquare);
        }
        let first = self.tokens.list.partition_point(|token| token.span.start < part.span.start);
        Foreign::QualifierComma.at(self.token_at(first - 1).span)
    }
}
