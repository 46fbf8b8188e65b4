//! What people write beside a term that is no part of it. A line is first read whole. Only if it is then wrong is a
//! last group in brackets taken for a remark, and only if that names rules, has a word which is neither defined nor in
//! the working, or cannot be a term. A new variable is no such word, or any wrong argument would pass.
//!
//! ```text
//! → x (K)       → x (by K)       → f a (x := a)       remarks
//! → a (K b)     → a (K c)                             none
//! ```

use rustc_hash::FxHashSet;

use super::scope::Scope;
use crate::languages::notation::letters;
use crate::languages::untyped::letters::binds_after;
use crate::languages::untyped::lexer::{Token, TokenKind};

/// Knows the words of the working so far.
#[derive(Default)]
pub struct Remarks {
    words: FxHashSet<String>,
}

impl Remarks {
    pub fn note_words(&mut self, term: &[Token], scope: &Scope) {
        for word in scope.words(term).map(|word| scope.joined(word)) {
            if scope.dialect.splits_words() && !scope.is_defined(&word) {
                self.words.extend(letters(&word).map(str::to_owned));
            }
            self.words.insert(word);
        }
    }

    /// The term of a step, if what stands before or after it may be a remark.
    pub fn without_remark<'a>(&mut self, tokens: &'a [Token], scope: &Scope) -> Option<&'a [Token]> {
        let mut term = tokens;
        if let Some(length) = group_length(tokens.iter())
            && length < tokens.len()
            && starts_with_by(&tokens[1..length - 1], scope)
        {
            term = &tokens[length..];
        }
        if let Some((before, group)) = last_group(term) {
            self.note_words(before, scope);
            // Where letters touch, so do arguments.
            let is_argument = scope.dialect.splits_words() && before[before.len() - 1].touches(group[0]);
            let inside = &group[1..group.len() - 1];
            if is_plain_remark(inside, scope) || !is_argument && self.is_remark(group, scope) {
                return Some(before);
            }
        }
        // An indented line below a step may go on with its term, or be about it.
        if let Some(line) = term.iter().rposition(|token| token.starts_line)
            && line > 0
            && term[..line].iter().map(|token| token.kind.nesting()).sum::<isize>() == 0
            && self.has_prose(&term[line..], scope)
        {
            return Some(&term[..line]);
        }
        let term = before_by(term, scope).unwrap_or(term);
        (term.len() < tokens.len()).then_some(term)
    }

    /// What comes before the first word of prose that is outside all brackets.
    pub fn before_prose<'a>(&self, tokens: &'a [Token], scope: &Scope) -> Option<&'a [Token]> {
        let mut bound = FxHashSet::default();
        let mut is_binding = false;
        let mut at = 0;
        let mut depth = 0;
        for word in scope.words(tokens) {
            is_binding = binds_after(word[0], is_binding);
            if is_binding {
                bound.insert(scope.joined(word));
            } else if depth == 0 && at > 0 && self.is_prose(word, scope) && !bound.contains(&scope.joined(word)) {
                return Some(without_full_stop(&tokens[..at], scope));
            }
            at += word.len();
            depth += word[0].kind.nesting();
        }
        None
    }

    /// What follows the words of prose that the tokens start with, and how many those are: `so we have, K a b`.
    pub fn after_prose<'a>(&self, tokens: &'a [Token], scope: &Scope) -> (usize, &'a [Token]) {
        let mut count = 0;
        let mut at = 0;
        for word in scope.words(tokens) {
            if self.is_prose(word, scope) {
                count += 1;
            } else if count == 0 || !matches!(word[0].kind, TokenKind::Comma | TokenKind::Colon) {
                break;
            }
            at += word.len();
        }
        (count, &tokens[at..])
    }

    fn is_prose(&self, word: &[Token], scope: &Scope) -> bool {
        self.has_prose(word, scope) && !scope.question_names.contains(&scope.joined(word))
    }

    /// Whether a line without signs is a sentence. A term that starts with an unknown word and has no brackets has no
    /// redex, and so starts no working; one that `may_have_steps` is otherwise taken for a term.
    pub fn is_sentence(&self, line: &[Token], may_have_steps: bool, scope: &Scope) -> bool {
        let has_lambda = line.iter().any(|token| token.kind == TokenKind::Lambda);
        let has_brackets = line.iter().any(|token| token.kind.nesting() != 0);
        let prose: Vec<bool> = scope.words(line).map(|word| self.has_prose(word, scope)).collect();
        let is_wordy = prose.first() == Some(&true) || prose.iter().filter(|&&is_prose| is_prose).count() >= 4;
        let opens_with_words = !may_have_steps && self.after_prose(line, scope).0 > 1;
        opens_with_words || is_wordy && !has_lambda && !(has_brackets && may_have_steps)
    }

    fn is_remark(&self, group: &[Token], scope: &Scope) -> bool {
        let mut inside = &group[1..group.len() - 1];
        if group_length(inside.iter()) == Some(inside.len()) && group[0].kind == TokenKind::OpenBrace {
            inside = &inside[1..inside.len() - 1];
        }
        let is_sign = |token: &Token| match token.kind {
            TokenKind::Define | TokenKind::Arrow | TokenKind::Invalid => true,
            TokenKind::Operator => inside.len() > 1 && !scope.is_defined(scope.text(*token)),
            _ => false,
        };
        let binds = inside.iter().any(|token| matches!(token.kind, TokenKind::Lambda | TokenKind::LoneLet));
        let is_substitution = group[0].kind == TokenKind::OpenSquare && !scope.dialect.applied;
        let is_no_term = !binds && !is_substitution && !scope.dialect.symbolic_names && inside.iter().any(is_sign);
        let is_separator =
            |token: &Token| matches!(token.kind, TokenKind::Comma | TokenKind::Semicolon | TokenKind::Dot);
        let mut parts = inside.split(is_separator).filter(|part| !part.is_empty()).peekable();
        let is_rule = |part: &[Token]| {
            part.windows(2).all(|two| two[0].touches(two[1])) && self.names_rule(&scope.joined(part), scope)
        };
        let names_rules = parts.peek().is_some() && parts.all(is_rule);
        is_no_term || names_rules || self.has_prose(inside, scope)
    }

    /// Whether there is a word that is neither defined, nor in the working, nor like a variable.
    fn has_prose(&self, tokens: &[Token], scope: &Scope) -> bool {
        let is_used = |word: &str| self.words.contains(word) || scope.is_defined(word);
        let mut bound = FxHashSet::default();
        let mut is_binding = false;
        scope.words(tokens).any(|tokens| {
            let word = scope.joined(tokens);
            is_binding = binds_after(tokens[0], is_binding);
            if is_binding {
                bound.insert(word);
                return false;
            }
            let is_prose = match &*word {
                "α" | "β" | "η" | "δ" | "βη" | "nf" | "QED" => true,
                _ if scope.dialect.splits_words() => {
                    letters(&word).filter(|letter| !is_used(letter)).count() >= 2 && letters(&word).count() >= 3
                }
                _ => tokens[0].kind == TokenKind::Name && letters(&word).count() > 1,
            };
            is_prose && word.starts_with(char::is_alphabetic) && !is_used(&word) && !bound.contains(&word)
        })
    }

    /// Whether a word is a combinator, a primitive, or a name that the working can have unfolded.
    fn names_rule(&self, word: &str, scope: &Scope) -> bool {
        let is_rule = scope.definition(word).is_some_and(|definition| definition.arity > 0);
        is_rule || scope.is_built_in(word) || scope.is_defined(word) && self.words.contains(word)
    }
}

/// A term that starts a working, or a definition, without its remark. Nothing comes before it by which it could be
/// wrong, so only what plainly is a remark is left out.
pub fn first_term<'a>(tokens: &'a [Token], scope: &Scope) -> &'a [Token] {
    let Some((before, group)) = last_group(tokens) else {
        return if scope.dialect.combinatory { tokens } else { before_by(tokens, scope).unwrap_or(tokens) };
    };
    let inside = &group[1..group.len() - 1];
    let is_substitution = inside.iter().any(|&token| matches!(scope.text(token), "/" | ":=" | "->"));
    let can_be_argument = match group[0].kind {
        TokenKind::OpenSquare => scope.dialect.has_built_in_operators() || is_substitution,
        TokenKind::OpenBrace => false,
        _ => true,
    };
    if can_be_argument && !is_plain_remark(inside, scope) { tokens } else { before }
}

/// `by K`, or `K rule`.
pub fn is_plain_remark(inside: &[Token], scope: &Scope) -> bool {
    let last = scope.words(inside).skip(1).last().map(|word| scope.joined(word));
    starts_with_by(inside, scope) || last.is_some_and(|word| word == "rule")
}

fn starts_with_by(tokens: &[Token], scope: &Scope) -> bool {
    let first = scope.words(tokens).next();
    first.is_some_and(|word| word.len() < tokens.len() && scope.joined(word).eq_ignore_ascii_case("by"))
}

/// What comes before a `by` that is outside all brackets.
fn before_by<'a>(tokens: &'a [Token], scope: &Scope) -> Option<&'a [Token]> {
    let mut at = 0;
    let mut depth = 0;
    for word in scope.words(tokens) {
        if at > 0 && depth == 0 && starts_with_by(&tokens[at..], scope) {
            return Some(&tokens[..at]);
        }
        at += word.len();
        depth += word[0].kind.nesting();
    }
    None
}

/// The tokens of the group in brackets that these start with, read forwards or backwards.
fn group_length<'a>(mut tokens: impl Iterator<Item = &'a Token>) -> Option<usize> {
    let mut depth = 0;
    let last = tokens.position(|token| {
        depth += token.kind.nesting();
        depth == 0
    })?;
    (last > 0).then_some(last + 1)
}

/// What comes before the group that the tokens end with, and that group.
pub fn last_group(tokens: &[Token]) -> Option<(&[Token], &[Token])> {
    let length = group_length(tokens.iter().rev())?;
    (length < tokens.len()).then(|| tokens.split_at(tokens.len() - length))
}

pub fn without_full_stop<'a>(tokens: &'a [Token], scope: &Scope) -> &'a [Token] {
    let tokens = match tokens {
        [term @ .., last]
            if scope.is_under_sheet() && !term.is_empty() && scope.text(*last) == "QED" && !scope.is_known("QED") =>
        {
            term
        }
        _ => tokens,
    };
    match tokens {
        [term @ .., Token { kind: TokenKind::Dot | TokenKind::Comma, .. }] if !scope.dialect.symbolic_names => term,
        _ => tokens,
    }
}
