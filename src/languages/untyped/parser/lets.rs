//! The forms whose parts keywords divide: `let … in …` and `if … then … else …`.

use super::state::{Form, Parser};
use crate::base::fault::Fallible;
use crate::languages::untyped::lexer::TokenKind;
use crate::languages::untyped::sugar::Parameter;

impl Parser<'_> {
    /// Begins a definition of the `let` at `opener`, which starts at the token `first`.
    pub(super) fn begin_let(&mut self, opener: usize, mut first: usize) -> Fallible<()> {
        let recursive = self.text(opener) == "letrec" || self.kind(opener + 1) == Some(TokenKind::Rec);
        if self.kind(first) == Some(TokenKind::Rec) {
            first += 1;
        }
        if !recursive && let Some((pattern, sign)) = self.pattern_head(first) {
            self.begin(Form::LetPattern(pattern), opener, sign + 1);
        } else {
            let head = Box::new(self.local_head(first)?);
            let body = head.body;
            self.begin(Form::LetValue { head, recursive }, opener, body);
        }
        Ok(())
    }

    /// Whether this is the value of a `let rec`, apart from forms that reach as far right as they can.
    pub(super) fn is_in_let_rec(&self) -> bool {
        let mut frames = std::iter::once(&self.frame).chain(self.outer.iter().rev()).take(8);
        let frame = frames.find(|frame| !matches!(frame.form, Form::Lambda(..) | Form::Else(..)));
        frame.is_some_and(|frame| {
            matches!(frame.form, Form::LetValue { .. }) && self.kind(frame.opener + 1) == Some(TokenKind::Rec)
        })
    }

    /// Whether `g x =` is at this token, after an `and` that starts a line as it does in ML.
    pub(super) fn starts_function(&self, at: usize) -> bool {
        let names = self.tokens[at..].iter().take_while(|token| token.kind == TokenKind::Name).count();
        names > 1 && self.is_defining_sign(at + names) && self.tokens[at - 1].starts_line
    }

    /// At a keyword that ends one part of a `let` or an `if`, and begins the next.
    pub(super) fn next_part(&mut self) -> Fallible<()> {
        self.close(true)?;
        let at = self.at;
        let kind = self.tokens[self.at].kind;
        if !matches!(
            (&self.frame.form, kind),
            (Form::LetValue { .. } | Form::LetPattern(_), TokenKind::In | TokenKind::Semicolon)
                | (Form::Condition, TokenKind::Then)
                | (Form::Then(_), TokenKind::Else)
        ) {
            return Err(self.unfinished());
        }
        let (frame, mut term) = self.pop()?;
        let form = match frame.form {
            Form::LetPattern(parameters) => Form::LetBody { parameters, value: term },
            Form::LetValue { head, recursive } => {
                let name = head.name;
                term = self.defined_value(&head, term, frame.from)?;
                if recursive || self.dialect.terse && self.sugar.is_used(name.symbol, frame.from) {
                    term = self.sugar.recursive(name.symbol, term, frame.from);
                }
                Form::LetBody { parameters: vec![Parameter::Name(name.symbol, name.span)], value: term }
            }
            Form::Then(condition) => Form::Else(condition, term),
            _ => Form::Then(term),
        };
        let ends_definitions = kind == TokenKind::Semicolon && self.kind(at + 1) == Some(TokenKind::In);
        let first = if ends_definitions { at + 2 } else { at + 1 };
        self.begin(form, frame.opener, first);
        if kind == TokenKind::Semicolon && !ends_definitions { self.begin_let(frame.opener, at + 1) } else { Ok(()) }
    }
}
