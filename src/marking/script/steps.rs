//! Cuts a passage at its signs. One inside brackets, or that belongs to a λ or a `let`, is part of a term.

use super::remarks::{Remarks, without_full_stop};
use super::scope::Scope;
use crate::base::files::File;
use crate::languages::notation::is_letter;
use crate::languages::untyped::lexer::{Token, TokenKind};
use crate::languages::untyped::signs::{Claim, Relation, sign_at};

/// One way to read a step.
#[derive(Clone, Copy)]
pub struct Step<'a> {
    pub claim: Claim<'a>,
    pub term: &'a [Token],
    /// Whether this is the way that was most likely meant, and so the one to explain if all are wrong.
    pub is_likeliest: bool,
    /// Whether words after the term have been left out, which only a reader can know to be harmless.
    pub omits_prose: bool,
}

/// What stands outside the brackets of some tokens.
#[derive(Default)]
pub struct TopLevel {
    /// The indices of the signs between terms.
    pub signs: Vec<usize>,
    /// The index of the last colon that is no parameter's.
    pub colon: Option<usize>,
    /// How many more brackets they open than they close.
    pub nesting: isize,
    /// Whether they end among the parameters of a λ, and whether they end with the dot after those.
    pub in_parameters: bool,
    pub lacks_body: bool,
}

/// Whether a token is a sign if nothing before it takes it.
pub fn is_sign(token: Token, scope: &Scope) -> bool {
    matches!(token.kind, TokenKind::Sign | TokenKind::Arrow | TokenKind::Same) || scope.text(token) == "="
}

pub fn top_level(tokens: &[Token], scope: &Scope) -> TopLevel {
    let dialect = scope.dialect;
    let compares = dialect.applied || dialect.defined.equals;
    let mut top_level = TopLevel::default();
    // Whether the parameters have a type, and whether the next `=` is that of a local definition.
    let mut in_type = false;
    let mut awaits_equals = false;
    for (at, &token) in tokens.iter().enumerate() {
        top_level.nesting += token.kind.nesting();
        top_level.lacks_body = false;
        if top_level.nesting > 0 {
            continue;
        }
        let text = scope.text(token);
        match token.kind {
            TokenKind::Arrow if dialect.symbolic_names && at > 0 => {}
            _ if text == "=" && at > 0 && (compares && !scope.is_lenient) => awaits_equals = false,
            _ if dialect.symbolic_names && !is_sign(token, scope) => {}
            TokenKind::Lambda => top_level.in_parameters = true,
            TokenKind::Colon if top_level.in_parameters => in_type = true,
            TokenKind::Colon => top_level.colon = Some(at),
            TokenKind::Arrow if in_type => {}
            TokenKind::Dot | TokenKind::Define | TokenKind::Arrow if top_level.in_parameters => {
                top_level.in_parameters = false;
                top_level.lacks_body = true;
                in_type = false;
            }
            _ if awaits_equals && token.is_defining_sign(&scope.program.terms.symbols) => awaits_equals = false,
            _ if is_sign(token, scope) => {
                top_level.signs.push(at);
                top_level.in_parameters = false;
                in_type = false;
            }
            _ => awaits_equals |= matches!(text, "let" | "letrec" | "where" | ";"),
        }
    }
    top_level
}

/// The ways to read a sign and the tokens after it, in the order in which they are tried.
pub fn readings<'a>(
    sign: Token,
    rest: &'a [Token],
    file: &'a File,
    remarks: &mut Remarks,
    scope: &Scope,
) -> Vec<Step<'a>> {
    let written = file.slice(sign.span);
    // The lexer has spelt out what only looks like a sign.
    let plain = if sign.kind == TokenKind::Arrow { "→" } else { "=" };
    let claim = sign_at(written, true).or(sign_at(plain, true)).expect("a plain sign is known");
    let mut steps = Vec::new();
    for (claim, tokens) in with_subscript(claim, sign, rest, file).into_iter().chain([(claim, rest)]) {
        let is_first = steps.is_empty();
        let whole = without_full_stop(tokens, scope);
        // elsa has no remarks.
        let bare = if claim.is_elsa { None } else { remarks.without_remark(whole, scope) };
        steps.push(Step { claim, term: whole, is_likeliest: is_first && bare.is_none(), omits_prose: false });
        if let Some(term) = bare {
            steps.push(Step { claim, term, is_likeliest: is_first, omits_prose: false });
        }
        if let Some(term) = remarks.before_prose(whole, scope).filter(|_| scope.is_under_sheet()) {
            steps.push(Step { claim, term, is_likeliest: false, omits_prose: true });
        }
    }
    if let Some(likeliest) = steps.iter().find(|step| step.is_likeliest) {
        remarks.note_words(likeliest.term, scope);
    }
    steps
}

/// The claim with a subscript that only touches its sign, and the tokens after that. It may also be the start of the
/// term: `→K x`.
pub fn with_subscript<'a>(
    claim: Claim<'a>,
    sign: Token,
    rest: &'a [Token],
    file: &'a File,
) -> Option<(Claim<'a>, &'a [Token])> {
    const KINDS: [&str; 13] = ["", "+", "w", "b", "e", "a", "β", "η", "βη", "beta", "eta", "alpha", "def"];
    let (subscript, term) = rest.split_at(rest.chunk_by(|a, &b| a.touches(b)).next()?.len());
    let takes_one = !matches!(claim.relation, Relation::Misspelt | Relation::Unknown) && !claim.is_elsa;
    if !takes_one || !sign.touches(subscript[0]) || term.is_empty() {
        return None;
    }
    let word = file.slice(subscript[0].span.to(subscript[subscript.len() - 1].span));
    let is_combinator = word.starts_with(char::is_uppercase) && is_letter(word);
    let is_kind = KINDS.contains(&word.trim_start_matches('1').trim_end_matches('*'));
    Some((claim.with_script(word)?, term)).take_if(|_| is_combinator || is_kind)
}
