//! The annotations that are simple types. Any other is a comment.
//!
//! ```text
//! type ::= atom ("->" type)?
//! atom ::= "Int" | "Bool" | "Nat" | "()" | letter | "(" type ("," type)* ")" | "[" type "]"
//! ```
//!
//! An answer may also have Mini-Lambda's `(atom | atom)` and `(atom & atom)`.

use super::lexer::{Token, TokenKind};
use crate::base::symbols::Symbols;
use crate::languages::notation::is_letter;
use crate::term::notes::{Annotation, TypeToken};

/// The type that any tokens are, if they are one.
pub fn type_in(tokens: &[Token], symbols: &Symbols) -> Option<Annotation> {
    let mut open = Vec::new();
    for token in tokens {
        match token.kind {
            TokenKind::Open => open.push(TokenKind::Close),
            TokenKind::OpenSquare => open.push(TokenKind::CloseSquare),
            TokenKind::Close | TokenKind::CloseSquare if open.pop()? != token.kind => return None,
            _ => {}
        }
    }
    if open.is_empty() && !tokens.is_empty() { simple_type(tokens, symbols) } else { None }
}

/// The brackets of `tokens` must match.
pub fn annotation(tokens: &[Token], symbols: &Symbols) -> Option<Annotation> {
    if tokens.iter().any(|token| token.kind == TokenKind::Operator) { None } else { simple_type(tokens, symbols) }
}

fn simple_type(tokens: &[Token], symbols: &Symbols) -> Option<Annotation> {
    let mut signs = Vec::new();
    // The arrows, commas, operators and open brackets whose right sides are being read, and what those operators make.
    let mut waiting = Vec::new();
    let mut operators = Vec::new();
    let mut has_operand = false;
    for (at, token) in tokens.iter().enumerate() {
        let is_operand = matches!(token.kind, TokenKind::Name | TokenKind::Open | TokenKind::OpenSquare);
        let is_unit = at > 0 && token.kind == TokenKind::Close && tokens[at - 1].kind == TokenKind::Open;
        if is_unit {
            signs.push(TypeToken::Base("()"));
        } else if is_operand == has_operand {
            return None;
        }
        if has_operand && waiting.pop_if(|last| *last == TokenKind::Operator).is_some() {
            // `|` and `&` have no precedence, so only a parenthesis ends one.
            signs.push(operators.pop().filter(|_| token.kind == TokenKind::Close)?);
        }
        match token.kind {
            TokenKind::Operator if waiting.last() == Some(&TokenKind::Open) => {
                waiting.push(token.kind);
                operators.push(match symbols.text(token.symbol) {
                    "|" => TypeToken::Sum,
                    "&" => TypeToken::Pair,
                    _ => return None,
                });
            }
            TokenKind::Name => signs.push(named(*token, symbols)?),
            TokenKind::Open | TokenKind::OpenSquare | TokenKind::Arrow => waiting.push(token.kind),
            TokenKind::Comma => {
                take(&mut waiting, TokenKind::Arrow, TypeToken::Function, &mut signs);
                waiting.push(token.kind);
            }
            TokenKind::Close | TokenKind::CloseSquare => {
                take(&mut waiting, TokenKind::Arrow, TypeToken::Function, &mut signs);
                take(&mut waiting, TokenKind::Comma, TypeToken::Pair, &mut signs);
                if waiting.pop()? == TokenKind::OpenSquare {
                    signs.push(TypeToken::List);
                }
            }
            _ => return None,
        }
        has_operand = token.kind.ends_operand();
    }
    take(&mut waiting, TokenKind::Arrow, TypeToken::Function, &mut signs);
    let span = tokens.first()?.span.to(tokens.last()?.span);
    (has_operand && waiting.is_empty()).then(|| Annotation { signs: signs.into(), span })
}

fn named(token: Token, symbols: &Symbols) -> Option<TypeToken> {
    let word = symbols.text(token.symbol);
    if let Some(base) = ["Int", "Bool", "Nat"].into_iter().find(|&base| base == word) {
        return Some(TypeToken::Base(base));
    }
    (is_letter(word) && word.starts_with(char::is_lowercase)).then_some(TypeToken::Variable(token.symbol))
}

/// Ends the waiting operators of one kind, which group to the right.
fn take(waiting: &mut Vec<TokenKind>, kind: TokenKind, sign: TypeToken, signs: &mut Vec<TypeToken>) {
    while waiting.pop_if(|last| *last == kind).is_some() {
        signs.push(sign);
    }
}
