//! The tokens whose meaning depends on others far away.

use super::dialect::Dialect;
use super::lexer::{Token, TokenKind};
use crate::base::symbols::Symbols;

/// For each token that `answers`, hands over the nearest before it, within the same brackets, that `asks`.
fn pair_off(tokens: &mut [Token], asks: impl Fn(Token) -> bool, answers: TokenKind, mark: impl Fn(&mut Token)) {
    let mut waiting = Vec::<(u32, i32)>::new();
    let mut depth = 0;
    for at in 0..tokens.len() {
        depth += tokens[at].kind.nesting() as i32;
        while waiting.pop_if(|(_, own)| *own > depth).is_some() {}
        if asks(tokens[at]) {
            waiting.push((at as u32, depth));
        } else if tokens[at].kind == answers
            && let Some((answered, _)) = waiting.pop_if(|(_, own)| *own == depth)
        {
            mark(&mut tokens[answered as usize]);
        }
    }
}

/// Makes a keyword of each `if` that a `then` answers.
pub fn mark_conditionals(tokens: &mut [Token], symbols: &Symbols) {
    let is_if = |token: Token| token.kind == TokenKind::Name && matches!(symbols.text(token.symbol), "if" | "IF");
    pair_off(tokens, is_if, TokenKind::Then, |token| token.kind = TokenKind::If);
}

/// Tells the `let`s that an `in` answers from those that start a statement.
pub fn mark_lets(tokens: &mut [Token], symbols: &Symbols) {
    pair_off(
        tokens,
        |token| token.kind == TokenKind::LoneLet,
        TokenKind::In,
        |token| token.kind = if symbols.text(token.symbol) == "let" { TokenKind::Let } else { TokenKind::LetRec },
    );
}

/// Makes a keyword of the `rec` of each `let rec f`, unless the statement uses a name `rec`.
pub fn mark_recursion(tokens: &mut [Token], dialect: Dialect, symbols: &Symbols) {
    let Some(rec) = symbols.find("rec") else { return };
    let places: Vec<usize> = (0..tokens.len()).filter(|&at| tokens[at].symbol == rec).collect();
    let is_keyword = |&at: &usize| {
        let follows_let = at > 0 && matches!(tokens[at - 1].kind, TokenKind::Let | TokenKind::LoneLet);
        follows_let && tokens.get(at + 1).is_some_and(|next| matches!(next.kind, TokenKind::Name | TokenKind::Open))
    };
    if dialect.sugar && places.iter().all(is_keyword) {
        places.into_iter().for_each(|at| tokens[at].kind = TokenKind::Rec);
    }
}

/// A statement without the `let` or `let rec` that it may start with, which changes nothing.
pub fn without_let<'a>(tokens: &'a [Token], dialect: Dialect, symbols: &Symbols) -> &'a [Token] {
    let (first, rest) = match tokens {
        [first, second, rest @ ..] if second.kind == TokenKind::Rec => (first, rest),
        [first, rest @ ..] => (first, rest),
        [] => return tokens,
    };
    let is_let = first.kind == TokenKind::LoneLet || !dialect.lets && symbols.text(first.symbol) == "let";
    let defines = rest.iter().position(|token| token.is_defining_sign(symbols)).is_some_and(|sign| sign > 0);
    if is_let && defines && !dialect.terse { rest } else { tokens }
}
