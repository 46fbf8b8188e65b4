//! Why the parser cannot go on. Where it stops is often not where the slip is, so this looks at the tokens around.

use super::parser::{Margin, Parser};
use super::tokens::{EQUALS, Kind, Token};
use crate::base::fault::Fault;
use crate::base::miranda::syntax::{SyntaxSlip, Wanted};
use crate::base::problem::{ErrorKind, Problem};
use crate::languages::miranda::operators::Operator;

impl Parser<'_> {
    /// The fault for a next token that is not what is wanted.
    pub fn unexpected(&mut self, wanted: Wanted) -> Fault {
        let fault = self.plainly_unexpected(wanted);
        self.explained(fault)
    }

    /// The same inside a bracket.
    pub fn unexpected_within(&mut self, open: Token, wanted: Wanted) -> Fault {
        let sign = if open.kind == Kind::Open { '(' } else { '[' };
        let lacks_only_partner = wanted != Wanted::Expression;
        let fault = match self.peek() {
            _ if self.token().kind == Kind::End => Problem::Unclosed(sign).at(open.span),
            Kind::End if lacks_only_partner && self.starts_declaration(self.next) => {
                SyntaxSlip::Unclosed(sign).at(open.span)
            }
            Kind::Where if lacks_only_partner && self.token().starts_line => SyntaxSlip::Unclosed(sign).at(open.span),
            Kind::If | Kind::Otherwise if self.is_at_guard() => SyntaxSlip::Unclosed(sign).at(open.span),
            _ => self.plainly_unexpected(wanted),
        };
        self.explained(fault)
    }

    /// Whether the next word follows a comma, and so starts a guard, unless a `then` shows it to be Haskell's.
    fn is_at_guard(&self) -> bool {
        self.previous().kind == Kind::Comma && !self.line_from(self.next).any(|token| self.text(token) == "then")
    }

    /// The cause of a fault at the next token, if one is known, or else that fault.
    pub fn explained(&self, fault: Fault) -> Fault {
        if fault.kind() != ErrorKind::Program {
            return fault;
        }
        self.foreign_declaration().or_else(|| self.dash_comment()).or_else(|| self.stray_line()).unwrap_or(fault)
    }

    fn plainly_unexpected(&mut self, wanted: Wanted) -> Fault {
        let token = self.token();
        let found = self.text(token).to_owned();
        if token.kind == Kind::Bad
            && let Some(fault) = self.tokens.fault.take()
        {
            return fault;
        }
        let has_left_its_line = wanted == Wanted::Equals && token.starts_line && token.kind != Kind::Bar;
        if has_left_its_line || (wanted == Wanted::Equals && self.peek() == Kind::End) {
            return SyntaxSlip::NoDefinition.at(self.token_at(self.head).span.to(self.previous().span));
        }
        if self.peek() == Kind::End {
            return self.cut_short(wanted);
        }
        if let Some(fault) = self.foreign_sign(wanted).or_else(|| self.swallowed_line(wanted)) {
            return fault;
        }
        let is_used_as_name = matches!(wanted, Wanted::Definition | Wanted::Equals | Wanted::Name);
        let slip = match token.kind {
            Kind::Close if wanted == Wanted::Nothing => return Problem::Unopened(')').at(token.span),
            Kind::CloseSquare if wanted == Wanted::Nothing => return Problem::Unopened(']').at(token.span),
            EQUALS if wanted == Wanted::Definition => SyntaxSlip::StrayAlternative,
            Kind::Where | Kind::With if wanted == Wanted::Definition => SyntaxSlip::Expected(wanted, Some(found)),
            _ if is_used_as_name && Kind::reserved(&found).is_some() => SyntaxSlip::Reserved(found),
            Kind::If | Kind::Otherwise if wanted == Wanted::Nothing => SyntaxSlip::MissingComma(found),
            Kind::Otherwise if self.previous().kind == Kind::If => SyntaxSlip::IfOtherwise,
            Kind::Where if matches!(wanted, Wanted::Close | Wanted::CloseSquare) => SyntaxSlip::WhereInBrackets,
            Kind::Operator(Operator::Not | Operator::Length) if wanted == Wanted::Nothing => {
                SyntaxSlip::PrefixArgument(found)
            }
            Kind::DotDot if wanted == Wanted::CloseSquare => SyntaxSlip::BadRange,
            Kind::HasType if wanted != Wanted::Definition => SyntaxSlip::TypeInExpression,
            _ => SyntaxSlip::Expected(wanted, Some(found)),
        };
        slip.at(token.span)
    }

    /// The fault for something unfinished, where the text ends or the next token is offside.
    fn cut_short(&self, wanted: Wanted) -> Fault {
        let previous = self.previous().span;
        match self.margins.last() {
            _ if self.token().kind == Kind::End => SyntaxSlip::Expected(wanted, None).at(previous),
            Some(&margin) if !margin.is_left_side && self.is_continuation(self.next, margin, wanted) => {
                self.offside(self.next, margin)
            }
            _ => SyntaxSlip::Unfinished(wanted).at(previous),
        }
    }

    fn is_continuation(&self, index: usize, margin: Margin, wanted: Wanted) -> bool {
        let is_indented = self.token_at(index).column > self.token_at(margin.head).column;
        !self.starts_declaration(index) || (is_indented && wanted == Wanted::Definition)
    }

    fn offside(&self, index: usize, margin: Margin) -> Fault {
        if let Some(fault) = self.foreign_block(index) {
            return fault;
        }
        let token = self.token_at(index);
        let earliest = self.token_at(self.start_of_line(margin.head).saturating_sub(1)).span;
        let has_tabs = self.file.slice(earliest.to(token.span)).contains('\t');
        let found = self.text(token).into();
        SyntaxSlip::Offside { found, column: token.column + 1, margin: margin.column + 1, has_tabs }.at(token.span)
    }

    /// A line that was read as a declaration only because it is offside of the one before.
    fn stray_line(&self) -> Option<Fault> {
        let (margin, index) = self.crossed.filter(|&(_, index)| index == self.head)?;
        let token = self.token_at(index);
        let is_indented = token.column > self.token_at(margin.head).column;
        let is_sequel = match token.kind {
            Kind::Where | Kind::Comma | Kind::Bar | Kind::Arrow | Kind::Close | Kind::CloseSquare => true,
            EQUALS | Kind::Bad | Kind::End => false,
            _ => is_indented && !self.starts_declaration(index),
        };
        (is_sequel && self.start_of_line(self.next.saturating_sub(1)) <= index).then(|| self.offside(index, margin))
    }

    /// A line that was meant to start anew, but is not offside, and so has been read as part of the one before.
    fn swallowed_line(&self, wanted: Wanted) -> Option<Fault> {
        let margin = self.margins.last().filter(|margin| !margin.is_left_side)?;
        let index = self.start_of_line(self.next);
        let first = self.token_at(index);
        let is_first_of_side = matches!(self.token_at(index.checked_sub(1)?).kind, EQUALS | Kind::With);
        if index <= margin.head || is_first_of_side || wanted != Wanted::Nothing {
            return None;
        }
        if first.kind == EQUALS && self.peek() == Kind::Comma {
            return Some(SyntaxSlip::AlternativeTooFarRight { margin: margin.column + 1 }.at(first.span));
        }
        let is_declaring = matches!(self.peek(), EQUALS | Kind::HasType | Kind::Algebraic | Kind::Comma);
        (is_declaring && self.starts_declaration(index))
            .then(|| SyntaxSlip::DeclarationTooFarRight { margin: margin.column + 1 }.at(first.span))
    }

    /// The number of the first token on the line that has this one.
    pub fn start_of_line(&self, index: usize) -> usize {
        (0..=index).rev().find(|&index| self.token_at(index).starts_line).unwrap_or(0)
    }

    /// This token, and the later ones of its line.
    pub fn line_from(&self, index: usize) -> impl Iterator<Item = Token> {
        let later = (index + 1..).map(|index| self.token_at(index));
        std::iter::once(self.token_at(index)).chain(later.take_while(|token| !token.starts_line))
    }

    /// Whether the line from this token looks like the start of a declaration.
    fn starts_declaration(&self, index: usize) -> bool {
        let first = self.token_at(index).kind;
        let mut before_guard = self.line_from(index).take_while(|token| token.kind != Kind::If);
        let has_sign =
            before_guard.any(|token| matches!(token.kind, EQUALS | Kind::HasType | Kind::Algebraic | Kind::Synonym));
        matches!(first, EQUALS | Kind::Abstype | Kind::Include | Kind::Export)
            || (first.may_start_left_side() && has_sign)
    }
}
