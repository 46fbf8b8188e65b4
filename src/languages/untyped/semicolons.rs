//! Whether a `;` outside all brackets ends its statement.
//!
//! It does not if it is between the definitions of a `let`. In ISWIM it is also an operator, so only one at the end of
//! a line can be the end, and what stands around it decides:
//!
//! ```text
//! double x = 2 * x;        it ends a definition
//! [0] := 1;                in a program with effects it goes on, unless a definition follows
//! !0;                      it ends, as nothing follows
//! ```

use super::dialect::{Dialect, Layout};
use super::lexer::{Token, TokenKind};
use crate::base::symbols::Symbols;

/// What a statement has had so far, outside its brackets.
#[derive(Default)]
pub struct Semicolons {
    /// Whether the program uses control or state, so that a `;` is likely to join two effects.
    has_effects: bool,
    open_lets: usize,
    has_where: bool,
    /// The token after the last `;`.
    piece: usize,
    /// The place of its own `=`, once that has been looked for.
    own_sign: Option<Option<usize>>,
}

/// Whether tokens of ISWIM, whose operators have been split, use control or state.
pub fn has_effects(tokens: &[Token], dialect: Dialect, symbols: &Symbols) -> bool {
    let is_effect = |token: &Token| match symbols.text(token.symbol) {
        "!" => !dialect.defined.bang,
        name => matches!(name, "callcc" | "Exit" | "Exit1" | "Exit2"),
    };
    let is_assignment = |two: &[Token]| two[0].kind == TokenKind::CloseSquare && two[1].kind == TokenKind::Define;
    tokens.iter().any(is_effect) || tokens.windows(2).any(is_assignment)
}

impl Semicolons {
    pub fn new(has_effects: bool) -> Self {
        Self { has_effects, ..Self::default() }
    }

    /// Passes the token `at` of a statement, which may be followed by others. Says whether it is the end.
    pub fn pass(&mut self, tokens: &[Token], at: usize, dialect: Dialect, symbols: &Symbols) -> bool {
        match tokens[at].kind {
            TokenKind::Let | TokenKind::LetRec => self.open_lets += 1,
            TokenKind::In => self.open_lets = self.open_lets.saturating_sub(1),
            TokenKind::Where => self.has_where = true,
            TokenKind::Semicolon if self.open_lets == 0 => {
                let is_end = self.is_end(tokens, at, dialect, symbols);
                self.piece = at + 1;
                return is_end;
            }
            _ => {}
        }
        false
    }

    fn is_end(&mut self, tokens: &[Token], at: usize, dialect: Dialect, symbols: &Symbols) -> bool {
        let Some(next) = tokens.get(at + 1) else { return true };
        let is_before_margin = next.starts_line && next.column <= tokens[0].column;
        if dialect.layout == Layout::Whole {
            return false;
        }
        if !dialect.applied {
            return is_before_margin || !self.has_where;
        }
        let own_sign = *self.own_sign.get_or_insert_with(|| sign_of_definition(&tokens[..at], symbols));
        let next_sign = sign_of_definition(&tokens[at + 1..], symbols).map(|sign| tokens[at + 1 + sign].kind);
        let is_before_definition =
            next.kind == TokenKind::Import || next_sign.is_some_and(|kind| kind != TokenKind::Define);
        if !is_before_margin {
            // Without effects there is no use in a sequence.
            return is_before_definition && own_sign.is_some() && !self.has_effects && !self.has_where;
        }
        let piece = &tokens[self.piece.max(own_sign.map_or(0, |sign| sign + 1))..at];
        let assigns = piece.iter().any(|token| token.kind == TokenKind::Define);
        let ends_file = tokens.last().is_some_and(|last| last.kind == TokenKind::Semicolon);
        is_before_definition || !assigns && (ends_file || own_sign.is_some() && !self.has_effects)
    }
}

/// The place of the `=` or `:=`, if the tokens start like a definition.
fn sign_of_definition(tokens: &[Token], symbols: &Symbols) -> Option<usize> {
    use TokenKind::*;
    let name = tokens.iter().position(|token| !matches!(token.kind, LoneLet | Rec))?;
    let parameters = match tokens[name..] {
        [Token { kind: Name, .. }, ..] => name + 1,
        [Token { kind: Open, .. }, Token { kind: Operator, .. }, Token { kind: Close, .. }, ..] => name + 3,
        _ => return None,
    };
    let is_in_head = |token: &Token| matches!(token.kind, Name | Open | Close | Comma | Colon) && !token.starts_line;
    let sign = parameters + tokens[parameters..].iter().position(|token| !is_in_head(token))?;
    tokens[sign].is_defining_sign(symbols).then_some(sign)
}
