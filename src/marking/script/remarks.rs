//! What people write beside a term that is no part of it. A line is first read whole. Only if it is then wrong is a
//! last group in brackets taken for a remark, and only if that is a rule's name alone, or has a word which is neither
//! defined nor in the working:
//!
//! ```text
//! → x (K)       → x (by K)       remarks
//! → a (K b)                      none, if the working has b
//! ```

use rustc_hash::FxHashSet;

use super::vocabulary::Vocabulary;
use crate::languages::notation::letters;
use crate::languages::untyped::letters::binds_after;
use crate::languages::untyped::lexer::{Token, TokenKind};

/// Knows the words of the working so far.
#[derive(Default)]
pub struct Remarks {
    words: FxHashSet<String>,
}

impl Remarks {
    pub fn note_words(&mut self, term: &[Token], vocabulary: &Vocabulary) {
        for word in vocabulary.words(term).map(|word| vocabulary.joined(word)) {
            if vocabulary.dialect.splits_words() && !vocabulary.is_defined(&word) {
                self.words.extend(letters(&word).map(str::to_owned));
            }
            self.words.insert(word);
        }
    }

    /// The term of a step, if what stands before or after it may be a remark.
    pub fn without_remark<'a>(&mut self, tokens: &'a [Token], vocabulary: &Vocabulary) -> Option<&'a [Token]> {
        let mut term = tokens;
        if let Some(length) = group_length(tokens.iter())
            && length < tokens.len()
            && starts_with_by(&tokens[1..length - 1], vocabulary)
        {
            term = &tokens[length..];
        }
        if let Some((before, group)) = last_group(term) {
            self.note_words(before, vocabulary);
            if self.is_remark(group, vocabulary) {
                return Some(before);
            }
        }
        let term = before_by(term, vocabulary).unwrap_or(term);
        (term.len() < tokens.len()).then_some(term)
    }

    fn is_remark(&self, group: &[Token], vocabulary: &Vocabulary) -> bool {
        let mut inside = &group[1..group.len() - 1];
        if group_length(inside.iter()) == Some(inside.len()) && group[0].kind == TokenKind::OpenBrace {
            inside = &inside[1..inside.len() - 1];
        }
        let mut words = Vec::new();
        let mut bound = FxHashSet::default();
        let mut is_binding = false;
        for word in vocabulary.words(inside) {
            is_binding = binds_after(word[0], is_binding);
            if is_binding {
                bound.extend(letters(&vocabulary.joined(word)).map(str::to_owned));
            } else if vocabulary.is_word(word[0]) {
                words.push(vocabulary.joined(word));
            }
        }
        let is_number = |word: &str| word.starts_with(|c: char| c.is_ascii_digit());
        let is_used = |word: &str| self.words.contains(word) || vocabulary.is_defined(word) || is_number(word);
        let is_in_term = |word: &str| {
            is_used(word)
                || letters(word)
                    .all(|letter| bound.contains(letter) || vocabulary.dialect.splits_words() && is_used(letter))
        };
        let is_alone = vocabulary.words(inside).count() == 1;
        is_alone && self.names_rule(&vocabulary.joined(inside), vocabulary)
            || is_plain_remark(inside, vocabulary)
            || words.iter().any(|word| !is_in_term(word))
    }

    /// Whether a word is a combinator, a primitive, or a name that the working can have unfolded.
    fn names_rule(&self, word: &str, vocabulary: &Vocabulary) -> bool {
        let is_rule = vocabulary.definition(word).is_some_and(|definition| definition.arity > 0);
        is_rule || vocabulary.is_built_in(word) || vocabulary.is_defined(word) && self.words.contains(word)
    }
}

/// A term that starts a working, or a definition, without its remark. Nothing comes before it by which it could be
/// wrong, so only what plainly is a remark is left out.
pub fn first_term<'a>(tokens: &'a [Token], vocabulary: &Vocabulary) -> &'a [Token] {
    let Some((before, group)) = last_group(tokens) else {
        return if vocabulary.dialect.combinatory { tokens } else { before_by(tokens, vocabulary).unwrap_or(tokens) };
    };
    let inside = &group[1..group.len() - 1];
    let is_substitution = inside.iter().any(|&token| matches!(vocabulary.text(token), "/" | ":=" | "->"));
    let can_be_argument = match group[0].kind {
        TokenKind::OpenSquare => vocabulary.dialect.has_built_in_operators() || is_substitution,
        TokenKind::OpenBrace => false,
        _ => true,
    };
    if can_be_argument && !is_plain_remark(inside, vocabulary) { tokens } else { before }
}

/// `by K`, or `K rule`.
fn is_plain_remark(inside: &[Token], vocabulary: &Vocabulary) -> bool {
    let last = vocabulary.words(inside).skip(1).last().map(|word| vocabulary.joined(word));
    starts_with_by(inside, vocabulary) || last.is_some_and(|word| word == "rule")
}

fn starts_with_by(tokens: &[Token], vocabulary: &Vocabulary) -> bool {
    let first = vocabulary.words(tokens).next();
    first.is_some_and(|word| word.len() < tokens.len() && vocabulary.joined(word).eq_ignore_ascii_case("by"))
}

/// What comes before a `by` that is outside all brackets.
fn before_by<'a>(tokens: &'a [Token], vocabulary: &Vocabulary) -> Option<&'a [Token]> {
    let mut at = 0;
    let mut depth = 0;
    for word in vocabulary.words(tokens) {
        if at > 0 && depth == 0 && starts_with_by(&tokens[at..], vocabulary) {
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
