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

/// A sign whose right side is being read.
#[derive(PartialEq)]
enum Waiting {
    Parenthesis,
    Square,
    Arrow,
    Comma,
    /// `|` or `&`, with what it makes.
    Operator(TypeToken),
}

fn simple_type(tokens: &[Token], symbols: &Symbols) -> Option<Annotation> {
    let mut signs = Vec::new();
    let mut waiting = Vec::new();
    let mut has_operand = false;
    for (at, token) in tokens.iter().enumerate() {
        let is_operand = matches!(token.kind, TokenKind::Name | TokenKind::Open | TokenKind::OpenSquare);
        let is_unit = at > 0 && token.kind == TokenKind::Close && tokens[at - 1].kind == TokenKind::Open;
        if is_unit {
            signs.push(TypeToken::Base("()"));
        } else if is_operand == has_operand {
            return None;
        }
        if has_operand && let Some(&Waiting::Operator(sign)) = waiting.last() {
            // `|` and `&` have no precedence, so only a parenthesis ends one.
            if token.kind != TokenKind::Close {
                return None;
            }
            waiting.pop();
            signs.push(sign);
        }
        match token.kind {
            TokenKind::Name => signs.push(named(*token, symbols)?),
            TokenKind::Open => waiting.push(Waiting::Parenthesis),
            TokenKind::OpenSquare => waiting.push(Waiting::Square),
            TokenKind::Arrow => waiting.push(Waiting::Arrow),
            TokenKind::Operator if waiting.last() == Some(&Waiting::Parenthesis) => match symbols.text(token.symbol) {
                "|" => waiting.push(Waiting::Operator(TypeToken::Sum)),
                "&" => waiting.push(Waiting::Operator(TypeToken::Pair)),
                _ => return None,
            },
            TokenKind::Comma => {
                take(&mut waiting, Waiting::Arrow, TypeToken::Function, &mut signs);
                waiting.push(Waiting::Comma);
            }
            TokenKind::Close | TokenKind::CloseSquare => {
                take(&mut waiting, Waiting::Arrow, TypeToken::Function, &mut signs);
                take(&mut waiting, Waiting::Comma, TypeToken::Pair, &mut signs);
                if waiting.pop()? == Waiting::Square {
                    signs.push(TypeToken::List);
                }
            }
            _ => return None,
        }
        has_operand = token.kind.ends_operand();
    }
    take(&mut waiting, Waiting::Arrow, TypeToken::Function, &mut signs);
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
fn take(waiting: &mut Vec<Waiting>, kind: Waiting, sign: TypeToken, signs: &mut Vec<TypeToken>) {
    while waiting.pop_if(|last| *last == kind).is_some() {
        signs.push(sign);
    }
}
