//! The comments of other languages: `/* */`, `(* *)`, `{- -}` and `||`. As terms they would be errors of other kinds.

use super::dialect::Dialect;
use super::lexer::{Token, TokenKind};
use crate::base::fault::Fallible;
use crate::base::problem::Problem;
use crate::base::symbols::{Symbol, Symbols};

/// Fails at the first. A program may define such signs as operators.
pub fn refuse_foreign_comments(
    tokens: &[Token],
    dialect: Dialect,
    symbols: &Symbols,
    is_defined: impl Fn(Symbol) -> bool,
) -> Fallible<()> {
    let operator = |at: usize| match tokens.get(at) {
        Some(token) if token.kind == TokenKind::Operator => symbols.text(token.symbol),
        _ => "",
    };
    let is = |at: usize, kind| tokens.get(at).is_some_and(|token| token.kind == kind);
    // `(* 2 3)` is a product, so this is the last `(*` until a `*)` shows what it was.
    let mut last_star = None;
    for (at, &token) in tokens.iter().enumerate() {
        let after = tokens.get(at + 1).filter(|&&next| token.touches(next));
        let refuse = |opener, span| Err(Problem::ForeignComment(opener).at(span));
        match (token.kind, after) {
            (TokenKind::Invalid, Some(next))
                if symbols.text(token.symbol) == "{" && operator(at + 1).starts_with('-') =>
            {
                return refuse("{-", token.span.to(next.span));
            }
            (TokenKind::Open, Some(next)) if operator(at + 1).starts_with('*') && !is(at + 2, TokenKind::Close) => {
                if !dialect.sugar {
                    return refuse("(*", token.span.to(next.span));
                }
                last_star = Some(token.span.to(next.span));
            }
            (TokenKind::Operator, _) => {
                let is_enclosed = at > 0 && is(at - 1, TokenKind::Open) && is(at + 1, TokenKind::Close);
                let closes = operator(at).ends_with('*') && after.is_some() && is(at + 1, TokenKind::Close);
                if let Some(span) = last_star.filter(|_| closes && !is_enclosed) {
                    return refuse("(*", span);
                }
                let opener = ["/*", "||"].into_iter().find(|opener| operator(at).starts_with(opener));
                if let Some(opener) = opener.filter(|_| !is_enclosed && !is_defined(token.symbol)) {
                    return refuse(opener, token.span);
                }
            }
            _ => {}
        }
    }
    Ok(())
}
