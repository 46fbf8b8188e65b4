//! The parser's place among the tokens, and Landin's offside rule.
//!
//! The first token of a right-hand side sets a margin. A later token to the left of it is offside: until the margin is
//! closed, the text seems to end there.
//!
//! ```text
//! f x = g y
//!       where y = x + 1
//!       ╎         ╎ the margin of y
//!       ╎ the margin of f
//! ```

use super::lexer;
use super::tokens::{Kind, Token, Tokens};
use crate::base::fault::Fallible;
use crate::base::files::File;
use crate::base::miranda::syntax::Wanted;
use crate::base::reservation::Reservation;
use crate::base::span::Span;
use crate::base::symbols::Symbol;
use crate::languages::miranda::syntax::{Expression, ExpressionId, Meaning, Name, NameId, Syntax};
use crate::term::table::Terms;

/// A share for each token of the stacks that the parser may build on it.
const STACK_BYTES: usize = 64;

#[derive(Clone, Copy)]
pub struct Margin {
    pub column: u32,
    /// The number of the token that starts the declaration.
    pub head: usize,
    /// Whether a later token that is directly below the first is offside too.
    pub is_left_side: bool,
}

/// An expression, with a span that takes in any parentheses around it.
#[derive(Clone, Copy)]
pub struct Operand {
    pub id: ExpressionId,
    pub span: Span,
}

pub struct Parser<'a> {
    pub file: &'a File,
    pub terms: &'a mut Terms,
    pub syntax: &'a mut Syntax,
    pub tokens: Tokens,
    /// Or else an expression.
    pub is_script: bool,
    /// The number of the next token.
    pub next: usize,
    /// That of the token which starts the innermost declaration.
    pub head: usize,
    pub margins: Vec<Margin>,
    /// The margin that was closed last by a token that was offside, and the number of that token.
    pub crossed: Option<(Margin, usize)>,
    _reservation: Reservation,
}

impl<'a> Parser<'a> {
    pub fn new(file: &'a File, is_script: bool, terms: &'a mut Terms, syntax: &'a mut Syntax) -> Fallible<Self> {
        let mut _reservation = Reservation::new(&terms.meter);
        let tokens = lexer::tokens(file, is_script, terms, &mut _reservation)?;
        Ok(Self {
            file,
            terms,
            syntax,
            tokens,
            is_script,
            next: 0,
            head: 0,
            margins: Vec::new(),
            crossed: None,
            _reservation,
        })
    }

    /// The token of this number, offside or not.
    pub fn token_at(&self, index: usize) -> Token {
        self.tokens.list[index.min(self.tokens.list.len() - 1)]
    }

    pub fn token(&self) -> Token {
        self.token_at(self.next)
    }

    pub fn previous(&self) -> Token {
        self.token_at(self.next.saturating_sub(1))
    }

    pub fn text(&self, token: Token) -> &'a str {
        self.file.slice(token.span)
    }

    pub fn margin(&self) -> u32 {
        self.margins.last().map_or(0, |margin| margin.column)
    }

    /// The kind of the token so far ahead, which is `End` if it is offside.
    pub fn peek_at(&self, distance: usize) -> Kind {
        let token = self.token_at(self.next + distance);
        let is_offside = self.margins.last().is_some_and(|margin| {
            let is_below_head = token.column == margin.column && self.next + distance > margin.head;
            token.column < margin.column || (margin.is_left_side && is_below_head)
        });
        if is_offside { Kind::End } else { token.kind }
    }

    pub fn peek(&self) -> Kind {
        self.peek_at(0)
    }

    pub fn advance(&mut self) -> Token {
        self.next += 1;
        self.previous()
    }

    pub fn eat(&mut self, kind: Kind) -> bool {
        let is_there = self.peek() == kind;
        if is_there {
            self.advance();
        }
        is_there
    }

    pub fn expect(&mut self, kind: Kind, wanted: Wanted) -> Fallible<()> {
        if self.eat(kind) { Ok(()) } else { Err(self.unexpected(wanted)) }
    }

    /// Whether what the innermost margin encloses is over.
    pub fn is_at_end(&self) -> bool {
        matches!(self.peek(), Kind::End | Kind::Semicolon)
    }

    /// Sets a margin at the next token.
    pub fn open_margin(&mut self, wanted: Wanted) -> Fallible<()> {
        if self.peek() == Kind::End {
            return Err(self.unexpected(wanted));
        }
        self.margins.push(Margin { column: self.token().column, head: self.head, is_left_side: false });
        Ok(())
    }

    /// Takes it away again, at a semicolon or at a token that is offside.
    pub fn close_margin(&mut self) -> Fallible<()> {
        if !self.is_at_end() {
            return Err(self.unexpected(Wanted::Nothing));
        }
        let is_offside = !self.eat(Kind::Semicolon);
        let margin = self.margins.pop();
        self.crossed = margin.filter(|_| is_offside).map(|margin| (margin, self.next));
        Ok(())
    }

    /// Reports what has been built to the meter.
    pub fn check(&self) -> Fallible<()> {
        Ok(self
            .terms
            .check_with(self.syntax.bytes() + STACK_BYTES * self.next.saturating_sub(self.outermost_head()))?)
    }

    fn outermost_head(&self) -> usize {
        self.margins.first().map_or(self.head, |margin| margin.head)
    }

    pub fn add(&mut self, node: Expression, span: Span) -> ExpressionId {
        ExpressionId::new(self.syntax, node, span)
    }

    pub fn operand(&mut self, node: Expression, span: Span) -> Operand {
        Operand { id: self.add(node, span), span }
    }

    pub fn name(&mut self, symbol: Symbol, span: Span) -> NameId {
        NameId::new(self.syntax, Name { symbol, meaning: Meaning::Unknown }, span)
    }

    /// Takes the next token, which is this name.
    pub fn take_name(&mut self, symbol: Symbol) -> NameId {
        let span = self.advance().span;
        self.name(symbol, span)
    }
}
