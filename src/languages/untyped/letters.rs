//! Words that fall into letters. In `ski` a word that nothing defines does, and each letter keeps its primes, stars and
//! digits. Under the setting `letters`, a run of capitals does if each of them is defined.
//!
//! ```text
//! S(KS)Kxyz        S (K S) K x y z
//! Wxy = xyy        W x y = x y y        the right side uses a letter of the word
//! True = K         True = K             it uses none
//! ```

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};

use super::dialect::Dialect;
use super::lexer::{Token, TokenKind};
use crate::base::fault::Fault;
use crate::base::meter::Stop;
use crate::base::reservation::list_bytes;
use crate::base::span::Span;
use crate::base::symbols::Symbol;
use crate::languages::notation::letters;
use crate::languages::profile::Profile;
use crate::term::program::Program;

pub struct WordSplitter<'a> {
    pub program: &'a mut Program,
    pub profile: &'a Profile,
    pub has_prelude: bool,
    pub dialect: Dialect,
    /// The names of the definitions that are being read, and so are not yet in scope.
    pub defined: &'a FxHashSet<Symbol>,
    pub warnings: &'a mut Vec<Fault>,
}

impl WordSplitter<'_> {
    pub fn text(&self, token: Token) -> &str {
        self.program.terms.name(token.symbol)
    }

    pub fn is_defined(&self, word: &str) -> bool {
        self.program.terms.symbols.find(word).is_some_and(|symbol| self.defined.contains(&symbol))
            || self.program.is_defined(word)
            || self.profile.constant(word, self.has_prelude).is_some()
    }

    fn is_defining_sign(&self, token: Token) -> bool {
        token.is_defining_sign(&self.program.terms.symbols)
    }

    /// How many words stand before the sign of a definition, if the statement is one.
    fn head_length(&self, tokens: &[Token]) -> Option<usize> {
        let length = tokens.iter().position(|token| token.kind != TokenKind::Name)?;
        let is_annotated = matches!(tokens[length].kind, TokenKind::Colon | TokenKind::Open)
            && self.dialect.sugar
            && tokens.iter().any(|&token| self.is_defining_sign(token));
        (length > 0 && (self.is_defining_sign(tokens[length]) || is_annotated)).then_some(length)
    }

    /// The word that a definition starts with.
    pub fn first_of_head(&self, tokens: &[Token]) -> Option<Symbol> {
        self.head_length(tokens).map(|_| tokens[0].symbol)
    }

    /// The name of the rule, if a definition's first word is a capital and parameters of which its right side uses one.
    pub fn rule_in_one_word(&mut self, tokens: &[Token]) -> Result<Option<Symbol>, Stop> {
        let (true, Some(length)) = (self.dialect.combinatory, self.head_length(tokens)) else { return Ok(None) };
        let mut head = Vec::new();
        self.push_letters(tokens[0], &mut head)?;
        let joined = head.len() - 1;
        for &word in &tokens[1..length] {
            self.push_letters(word, &mut head)?;
        }
        let are_distinct = head.iter().map(|letter| letter.symbol).collect::<FxHashSet<_>>().len() == head.len();
        let is_small = |&letter: &Token| self.text(letter).starts_with(char::is_lowercase);
        let has_form = self.text(head[0]).starts_with(char::is_uppercase) && head[1..=joined].iter().all(is_small);
        if joined == 0 || !are_distinct || !has_form {
            return Ok(None);
        }
        // In its own right side the word may be the name of a recursive abbreviation.
        let mut right_side = tokens[length + 1..].to_vec();
        right_side.retain(|token| token.symbol != tokens[0].symbol);
        let warned = self.warnings.len();
        let free = free_names(&self.term(&right_side)?);
        self.warnings.truncate(warned);
        let is_used = |&letter: &Token| free.contains(&letter.symbol) && !self.is_defined(self.text(letter));
        Ok(head[1..=joined].iter().any(is_used).then_some(head[0].symbol))
    }

    pub fn statement<'t>(&mut self, tokens: &'t [Token]) -> Result<Cow<'t, [Token]>, Stop> {
        let Some(length) = self.head_length(tokens) else {
            let split = self.term(tokens)?;
            if self.dialect.combinatory {
                self.warn_of_words(tokens, &split);
            }
            return Ok(split);
        };
        let (head, rest) = tokens.split_at(length);
        if !self.dialect.combinatory {
            self.warn_of_spelt_name(head, rest);
            return self.term(tokens);
        }
        let mut split = Vec::new();
        if self.defined.contains(&head[0].symbol) {
            split.push(head[0]);
            self.warn_of_term_as_name(head[0]);
        } else {
            self.push_letters(head[0], &mut split)?;
        }
        for &word in &head[1..] {
            self.push_letters(word, &mut split)?;
        }
        for parameter in &mut split[1..] {
            parameter.symbol = self.with_subscripts(parameter.symbol);
        }
        self.warn_of_long_parameter(&head[1..], rest);
        let right_side = self.term(rest)?;
        if split.len() == 1 {
            self.warn_of_words(rest, &right_side);
        }
        split.extend_from_slice(&right_side);
        Ok(split.into())
    }

    pub fn term<'t>(&mut self, tokens: &'t [Token]) -> Result<Cow<'t, [Token]>, Stop> {
        if !self.dialect.splits_words() {
            return Ok(tokens.into());
        }
        let local = if self.dialect.letters { self.local_names(tokens) } else { FxHashSet::default() };
        let mut split = Vec::new();
        let mut is_binding = false;
        for (at, &token) in tokens.iter().enumerate() {
            if self.dialect.combinatory && binds_after(token, false) {
                self.warn_of_binder(&tokens[at..]);
                self.warn_of_idle_brackets(tokens, at);
            }
            is_binding = binds_after(token, is_binding);
            let word = self.text(token);
            let falls_apart = match token.kind {
                TokenKind::Name if self.dialect.combinatory => is_binding || !self.is_defined(word),
                TokenKind::Name if self.is_defined(word) || local.contains(&token.symbol) => false,
                TokenKind::Name => letters(word).all(|letter| self.is_defined(letter)),
                _ => false,
            };
            if !falls_apart {
                split.push(token);
                continue;
            }
            let first = split.len();
            self.push_letters(token, &mut split)?;
            for letter in &mut split[first..] {
                letter.symbol = self.with_subscripts(letter.symbol);
            }
        }
        Ok(split.into())
    }

    /// The names that a statement binds anywhere in it: those after a λ, and those before a defining sign or a type.
    fn local_names(&self, tokens: &[Token]) -> FxHashSet<Symbol> {
        let mut names = FxHashSet::default();
        let mut is_binding = false;
        for &token in tokens {
            is_binding = binds_after(token, is_binding);
            if is_binding {
                names.insert(token.symbol);
            }
        }
        let mut is_in_head = false;
        for &token in tokens.iter().rev() {
            match token.kind {
                TokenKind::Name if is_in_head => _ = names.insert(token.symbol),
                kind => is_in_head = kind == TokenKind::Colon || self.is_defining_sign(token),
            }
            is_in_head &= !token.starts_line;
        }
        names
    }

    /// `B1` means `B₁`, if only that is defined.
    fn with_subscripts(&self, letter: Symbol) -> Symbol {
        let written = self.program.terms.name(letter);
        if !written.ends_with(|c: char| c.is_ascii_digit()) || self.is_defined(written) {
            return letter;
        }
        let lowered = |c: char| c.to_digit(10).and_then(|digit| char::from_u32('₀' as u32 + digit)).unwrap_or(c);
        let name: String = written.chars().map(lowered).collect();
        match self.program.terms.symbols.find(&name) {
            Some(symbol) if self.is_defined(&name) => symbol,
            _ => letter,
        }
    }

    fn push_letters(&mut self, word: Token, split: &mut Vec<Token>) -> Result<(), Stop> {
        let text = self.text(word).to_owned();
        // Letters have places of their own unless look-alikes have changed the lengths.
        let is_exact = text.len() == (word.span.end - word.span.start) as usize;
        let mut start = word.span.start;
        for letter in letters(&text) {
            let end = start + letter.len() as u32;
            split.push(Token {
                symbol: self.program.terms.symbols.intern(letter),
                span: if is_exact { Span { start, end } } else { word.span },
                starts_line: word.starts_line && start == word.span.start,
                ..word
            });
            start = end;
            self.program.terms.check_with(2 * list_bytes(split))?;
        }
        Ok(())
    }
}

/// Whether the names from this token on are the variables of a λ or a bracket, given whether those before it were.
pub fn binds_after(token: Token, was_binding: bool) -> bool {
    match token.kind {
        TokenKind::Lambda | TokenKind::OpenSquare => true,
        TokenKind::Name | TokenKind::Comma => was_binding,
        _ => false,
    }
}

/// The names that a term uses outside any λ or bracket that binds them.
pub fn free_names(tokens: &[Token]) -> FxHashSet<Symbol> {
    let mut free = FxHashSet::default();
    // How often each name is bound here, and the bound names with nothing for each open parenthesis between them.
    let mut binders = FxHashMap::<Symbol, u32>::default();
    let mut scope = Vec::new();
    let mut is_binding = false;
    for &token in tokens {
        is_binding = binds_after(token, is_binding);
        match token.kind {
            TokenKind::Open => scope.push(None),
            TokenKind::Close => {
                while let Some(Some(name)) = scope.pop() {
                    *binders.entry(name).or_default() -= 1;
                }
            }
            TokenKind::Name if is_binding => {
                scope.push(Some(token.symbol));
                *binders.entry(token.symbol).or_default() += 1;
            }
            TokenKind::Name if binders.get(&token.symbol).is_none_or(|&count| count == 0) => {
                free.insert(token.symbol);
            }
            _ => {}
        }
    }
    free
}
