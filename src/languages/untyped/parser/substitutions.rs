//! Substitutions. Each is read as a redex with a note on it, and carried out once its names have been looked up.
//!
//! ```text
//! M[x := N]    M[N/x]    [N/x] M
//! ```

use super::state::{Form, Parser};
use crate::base::fault::{Fallible, Fault};
use crate::base::problem::Problem;
use crate::languages::untyped::lexer::{Token, TokenKind};
use crate::term::notes::Note;
use crate::term::table::{Node, Term};

impl Parser<'_> {
    /// Whether the `[` here starts `[x] e` or `[x, y] e`.
    pub(super) fn is_abstraction(&self) -> bool {
        let variables = self.tokens[self.at + 1..]
            .iter()
            .take_while(|token| matches!(token.kind, TokenKind::Name | TokenKind::Comma));
        let close = self.at + 1 + variables.count();
        if !self.dialect.applied {
            return self.kind(close) == Some(TokenKind::CloseSquare);
        }
        // Square brackets also group.
        let is_term =
            !matches!(self.kind(close + 1), None | Some(TokenKind::Define | TokenKind::Close | TokenKind::CloseSquare));
        close == self.at + 2 && self.kind(close) == Some(TokenKind::CloseSquare) && is_term
    }

    /// At the `[`. It is about the atom before it, if there is one.
    pub(super) fn begin_substitution(&mut self) {
        let at = self.at;
        let subject = self.frame.applied.take().map(|applied| match self.sugar.terms.node(applied) {
            Node::Apply(function, last) if self.frame.has_arguments => {
                self.frame.applied = Some(function);
                last
            }
            _ => applied,
        });
        let is_named_first = self.kind(at + 1) == Some(TokenKind::Name)
            && matches!(self.kind(at + 2), Some(TokenKind::Define | TokenKind::Arrow));
        let variable = is_named_first.then(|| self.tokens[at + 1]);
        self.sugar.spellings.has_substitution = true;
        self.margins.push(None);
        self.begin(Form::Substitution { subject, variable }, at, if is_named_first { at + 3 } else { at + 1 });
    }

    /// Ends a substitution if its `]` or `/x]` is here, and says whether it has.
    pub(super) fn end_substitution(&mut self) -> Fallible<bool> {
        let at = self.at;
        let is_named_last = self.text(at) == "/" && self.kind(at + 1) == Some(TokenKind::Name);
        let close = if is_named_last { at + 2 } else { at };
        if self.dialect.applied || self.kind(close) != Some(TokenKind::CloseSquare) {
            return Ok(false);
        }
        self.close(true)?;
        let (subject, variable) = match self.frame.form {
            Form::Substitution { subject, variable: Some(variable) } if !is_named_last => (subject, variable),
            Form::Substitution { subject, variable: None } if is_named_last => (subject, self.tokens[at + 1]),
            _ => return Err(self.no_substitution()),
        };
        let (frame, value) = self.pop()?;
        self.margins.pop();
        self.at = close + 1;
        match subject {
            Some(subject) => {
                let whole = self.substituted(subject, variable, value);
                self.atom(whole);
            }
            None => self.begin(Form::Substituted { variable, value }, frame.opener, close + 1),
        }
        Ok(true)
    }

    /// That the square brackets of this frame hold none.
    pub(super) fn no_substitution(&self) -> Fault {
        let hint = if self.dialect.binder_signs {
            "an abstraction is written `[x] body`, and a substitution `M[x := N]` or `M[N/x]`; group with `(` and `)`"
        } else {
            "there is no notation for lists, and a substitution is written `M[x := N]` or `M[N/x]`; group with `(` and `)`"
        };
        Problem::Unexpected("[".into(), hint).at(self.tokens[self.frame.opener].span)
    }

    pub(super) fn substituted(&mut self, subject: Term, variable: Token, value: Term) -> Term {
        let terms = &mut self.sugar.terms;
        let function = terms.lambda(variable.symbol, subject);
        let whole = terms.apply(function, [value]);
        terms.notes.add(whole, Note::Substitution);
        whole
    }
}
