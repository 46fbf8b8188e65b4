//! Where a statement ends, and where an operator does.

use super::dialect::{Dialect, Layout};
use super::lexer::{Token, TokenKind};
use super::semicolons::Semicolons;
use crate::base::fault::Fallible;
use crate::base::problem::Problem;
use crate::base::span::Span;
use crate::base::symbols::{Symbol, Symbols};

/// Whether the token `at` is `and` or `or` after an operand.
pub fn is_infix_word(tokens: &[Token], at: usize, symbols: &Symbols) -> bool {
    at > 0
        && tokens[at - 1].kind.ends_operand()
        && tokens[at].kind == TokenKind::Name
        && matches!(symbols.text(tokens[at].symbol), "and" | "or")
}

/// Whether the line that starts with the token `at` goes on from the line before, however it is indented.
pub fn continues(tokens: &[Token], at: usize, symbols: &Symbols) -> bool {
    use TokenKind::*;
    matches!(tokens[at].kind, Define | In | Where | Then | Else)
        || matches!(tokens[at - 1].kind, Dot | Arrow | In | Operator | Semicolon | Then | Else)
        || is_infix_word(tokens, at - 1, symbols)
}

/// How many tokens the first statement has, not counting a closing `;`. Its brackets are checked to match.
pub fn statement_length(tokens: &[Token], dialect: Dialect, has_effects: bool, symbols: &Symbols) -> Fallible<usize> {
    let mut open = Vec::<u32>::new();
    let mut length = tokens.len();
    let mut semicolons = Semicolons::new(has_effects);
    let sign = |token: Token| symbols.text(token.symbol).chars().next().unwrap_or_default();
    for (at, &token) in tokens.iter().enumerate() {
        let ends = at > 0
            && token.starts_line
            && match dialect.layout {
                Layout::Lines => true,
                Layout::Whole => false,
                Layout::Indented if token.kind == TokenKind::Import || tokens[0].kind == TokenKind::Import => true,
                Layout::Indented => {
                    open.is_empty() && token.column <= tokens[0].column && !continues(tokens, at, symbols)
                }
            };
        if ends || open.is_empty() && semicolons.pass(tokens, at, dialect, symbols) {
            length = at;
            break;
        }
        match token.kind.nesting() {
            1 => open.push(at as u32),
            -1 => match open.pop().map(|opener| tokens[opener as usize]) {
                Some(opener) if (opener.kind == TokenKind::Open) == (token.kind == TokenKind::Close) => {}
                Some(opener) => return Err(Problem::Unclosed(sign(opener)).at(opener.span)),
                None => return Err(Problem::Unopened(sign(token)).at(token.span)),
            },
            _ => {}
        }
    }
    match open.first().map(|&opener| tokens[opener as usize]) {
        Some(opener) => Err(Problem::Unclosed(sign(opener)).at(opener.span)),
        None => Ok(length),
    }
}

/// The operators that stand alone in parentheses, as one that is defined must.
pub fn named_operators(tokens: &[Token]) -> impl Iterator<Item = Symbol> {
    let kinds = |three: &[Token]| [0, 1, 2].map(|at| three[at].kind);
    tokens
        .windows(3)
        .filter(move |three| kinds(three) == [TokenKind::Open, TokenKind::Operator, TokenKind::Close])
        .map(|three| three[1].symbol)
}

/// Splits each run of symbols that is no known operator into known ones, longest first: `2*-3`.
pub fn split_operators(
    tokens: &[Token],
    symbols: &mut Symbols,
    is_known: impl Fn(&Symbols, &str) -> bool,
) -> Vec<Token> {
    const LONGEST_PIECE: usize = 8;
    let mut split = Vec::with_capacity(tokens.len());
    for &token in tokens {
        if token.kind != TokenKind::Operator || is_known(symbols, symbols.text(token.symbol)) {
            split.push(token);
            continue;
        }
        let run = symbols.text(token.symbol).to_owned();
        let before = split.len();
        // Pieces have places of their own unless look-alikes have changed the lengths.
        let is_exact = run.len() == (token.span.end - token.span.start) as usize;
        let mut from = 0;
        while let Some(piece) = (1..=LONGEST_PIECE)
            .rev()
            .filter_map(|length| run.get(from..from + length))
            .find(|piece| is_known(symbols, piece))
        {
            let start = token.span.start + from as u32;
            let span = if is_exact { Span { start, end: start + piece.len() as u32 } } else { token.span };
            split.push(Token {
                symbol: symbols.intern(piece),
                span,
                starts_line: token.starts_line && from == 0,
                ..token
            });
            from += piece.len();
        }
        if from < run.len() {
            split.truncate(before);
            split.push(token);
        }
    }
    split
}
