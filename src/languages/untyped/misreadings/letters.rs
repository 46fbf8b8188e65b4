//! Warnings where words fall into letters. They rest on the tokens, as the tree no longer has the words.

use crate::base::problem::{MAX_WARNINGS, Misreading, Problem};
use crate::base::span::Span;
use crate::languages::notation::letters;
use crate::languages::untyped::letters::{WordSplitter, free_names};
use crate::languages::untyped::lexer::{Token, TokenKind};

/// The tokens of a body that are searched for a parameter.
const LONGEST_SEARCH: usize = 200;

impl WordSplitter<'_> {
    fn warn(&mut self, word: String, misreading: Misreading, span: Span) {
        if self.warnings.len() < MAX_WARNINGS && self.warnings.iter().all(|old| old.span != span) {
            self.warnings.push(Problem::Misread(word, misreading).at(span));
        }
    }

    /// Warns of a word that is used as if it were one parameter, as in `twice fn x = fn (fn x)`.
    pub fn warn_of_long_parameter(&mut self, parameters: &[Token], body: &[Token]) {
        let long = parameters.iter().find(|&&word| letters(self.text(word)).count() > 1);
        if let Some(&word) = long
            && parameters.len() > 1
            && body.iter().take(LONGEST_SEARCH).any(|token| token.symbol == word.symbol)
        {
            self.warn(self.text(word).into(), Misreading::OneParameter, word.span);
        }
    }

    /// Warns of `Ax = KI` and `SKK = I`, which define a name that looks like a term.
    pub fn warn_of_term_as_name(&mut self, name: Token) {
        let word = self.text(name);
        let arguments = word.trim_start_matches(['S', 'K', 'I', 'B', 'C', 'W']);
        let capitals = word.len() - arguments.len();
        let arguments = if capitals == 0 { word.strip_prefix(char::is_uppercase).unwrap_or("?") } else { arguments };
        let are_variables =
            "abcd".starts_with(arguments) || arguments.chars().all(|c| "fgxyz".contains(c)) && word != "If";
        if are_variables && (capitals > 1 || !arguments.is_empty()) {
            self.warn(word.into(), Misreading::Term, name.span);
        }
    }

    /// Warns of `two := 2` where each letter is a variable, so that it defines t.
    pub fn warn_of_spelt_name(&mut self, head: &[Token], rest: &[Token]) {
        let length = 1 + head.windows(2).take_while(|two| two[0].touches(two[1])).count();
        let used = free_names(rest);
        if self.dialect.letters && length > 1 && !head[1..length].iter().any(|letter| used.contains(&letter.symbol)) {
            let word = head[..length].iter().map(|&letter| self.text(letter)).collect();
            self.warn(word, Misreading::Spelt, head[0].span.to(head[length - 1].span));
        }
    }

    /// Warns of what is odd about the variables after a λ or a `[`, with which `tokens` start.
    pub fn warn_of_binder(&mut self, tokens: &[Token]) {
        let count = tokens[1..].iter().take_while(|token| token.kind == TokenKind::Name).count();
        let (variables, body) = tokens[1..].split_at(count);
        match variables.first() {
            Some(&first)
                if tokens[0].kind == TokenKind::OpenSquare
                    && body.first().is_some_and(|next| next.kind == TokenKind::CloseSquare)
                    && letters(self.text(first)).next().is_some_and(|letter| self.is_defined(letter))
                    && self.text(first).starts_with(char::is_uppercase) =>
            {
                self.warn(self.text(first).into(), Misreading::Grouped, first.span);
            }
            _ => self.warn_of_long_parameter(variables, body),
        }
    }

    /// Warns of `K[ab]c`, where the brackets at this token stand as an argument does and abstract nothing.
    pub fn warn_of_idle_brackets(&mut self, tokens: &[Token], at: usize) {
        let count =
            tokens[at + 1..].iter().take(LONGEST_SEARCH).take_while(|token| token.kind == TokenKind::Name).count();
        let (words @ [first, ..], [close, rest @ ..]) = tokens[at + 1..].split_at(count) else { return };
        let is_argument = at > 0 && matches!(tokens[at - 1].kind, TokenKind::Name | TokenKind::Close);
        let is_head = rest.first().is_some_and(|&next| close.touches(next)) && letters(self.text(*first)).count() > 1;
        if close.kind != TokenKind::CloseSquare || !is_argument && !is_head {
            return;
        }
        let mut depth = 0;
        let body = rest.iter().take(LONGEST_SEARCH).take_while(|token| {
            depth += token.kind.nesting();
            depth >= 0
        });
        let used: Vec<&str> = body.flat_map(|&token| letters(self.text(token))).collect();
        let words: Vec<&str> = words.iter().map(|&word| self.text(word)).collect();
        let is_used = words.iter().flat_map(|word| letters(word)).any(|letter| used.contains(&letter));
        if used.len() < LONGEST_SEARCH && !is_used {
            self.warn(words.join(" "), Misreading::Grouped, first.span);
        }
    }

    /// Warns of `K yes no`. `split` has the same term in letters. In `xz(yz)` the letters are plainly meant apart.
    pub fn warn_of_words(&mut self, tokens: &[Token], split: &[Token]) {
        let stands_apart = |at: usize| {
            let before = at.checked_sub(1).map(|before| tokens[before]);
            let after = tokens.get(at + 1).copied();
            let touches_group = before.is_some_and(|own| own.kind == TokenKind::Close && own.touches(tokens[at]))
                || after.is_some_and(|own| own.kind == TokenKind::Open && tokens[at].touches(own));
            let is_group =
                before.zip(after).is_some_and(|(a, b)| (a.kind, b.kind) == (TokenKind::Open, TokenKind::Close));
            !touches_group && !is_group
        };
        let is_word = |&at: &usize| {
            let word = self.text(tokens[at]);
            word.len() > 1 && word.chars().all(|c| c.is_ascii_lowercase()) && !self.is_defined(word) && stands_apart(at)
        };
        let words: Vec<Token> = (0..tokens.len()).filter(is_word).map(|at| tokens[at]).take(LONGEST_SEARCH).collect();
        if words.len() < 2 {
            return;
        }
        let free = free_names(split);
        let symbols = &self.program.terms.symbols;
        let is_free =
            |letter| symbols.find(letter).is_some_and(|name| free.contains(&name)) && !self.is_defined(letter);
        let mut words = words.into_iter().filter(|&word| letters(self.text(word)).all(is_free));
        if let (Some(first), Some(_)) = (words.next(), words.next()) {
            self.warn(self.text(first).into(), Misreading::Letters, first.span);
        }
    }
}
