//! The tokens of the untyped notations. Look-alikes from PDFs, such as `𝜆`, `′` and `−`, read as what they look like.

use std::str::CharIndices;

use super::dialect::Dialect;
use crate::base::files::File;
use crate::base::lease::{Lease, list_bytes};
use crate::base::meter::Stop;
use crate::base::problem::{Fallible, Problem};
use crate::base::span::Span;
use crate::base::symbols::Symbol;
use crate::base::text::{is_unprintable, plain_form};
use crate::languages::notation::{is_name_character, is_operator_character};
use crate::term::table::Terms;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum TokenKind {
    Name,
    Number,
    Operator,
    /// `#import "path"`
    Import,
    Lambda,
    Dot,
    /// `:=`
    Define,
    /// `≡`
    Same,
    Arrow,
    Colon,
    Comma,
    Semicolon,
    Open,
    Close,
    OpenSquare,
    CloseSquare,
    Let,
    LetRec,
    In,
    Where,
    /// An `if` that has a `then`. Any other is a name.
    If,
    Then,
    Else,
}

impl TokenKind {
    /// How a token of this kind changes the number of open brackets.
    pub fn nesting(self) -> isize {
        match self {
            Self::Open | Self::OpenSquare => 1,
            Self::Close | Self::CloseSquare => -1,
            _ => 0,
        }
    }

    pub fn ends_operand(self) -> bool {
        matches!(self, Self::Name | Self::Number | Self::Close | Self::CloseSquare)
    }
}

#[derive(Clone, Copy)]
pub struct Token {
    pub kind: TokenKind,
    /// The text, in plain characters; for an import, the path.
    pub symbol: Symbol,
    pub span: Span,
    pub column: u32,
    pub starts_line: bool,
}

/// The characters of a line in their plain forms, each with the byte at which it was written.
type Characters = [(char, u32)];

/// More characters than it takes to see that a token has ended.
const LOOKAHEAD: usize = 16;

/// The part of a line that is being looked at. A line can be very long, and a character here takes eight bytes.
struct LineWindow<'a> {
    unseen: CharIndices<'a>,
    characters: Vec<(char, u32)>,
    /// The first character that has not been passed.
    at: usize,
    lease: Lease,
}

impl LineWindow<'_> {
    /// Brings at least `wanted` characters into sight, or all that are left.
    fn show(&mut self, wanted: usize) -> Result<(), Stop> {
        if self.characters.len() - self.at >= wanted || self.shows_end() {
            return Ok(());
        }
        self.characters.drain(..self.at);
        self.at = 0;
        let more = wanted.max(1024).min(self.unseen.as_str().len());
        self.lease.resize((self.characters.len() + more) * size_of::<(char, u32)>())?;
        for (byte, c) in self.unseen.by_ref().take(more) {
            match plain_form(c) {
                Some(plain) => self.characters.extend(plain.chars().map(|c| (c, byte as u32))),
                None => self.characters.push((c, byte as u32)),
            }
        }
        Ok(())
    }

    fn shows_end(&self) -> bool {
        self.unseen.as_str().is_empty()
    }

    fn rest(&self) -> &Characters {
        &self.characters[self.at..]
    }

    /// The kind and length of the next token, which is then in sight as a whole.
    fn scan(&mut self, dialect: Dialect) -> Result<Option<(TokenKind, usize)>, Stop> {
        loop {
            let rest = self.rest();
            let scanned = scan(rest, dialect);
            let may_go_on = match scanned {
                Some((_, length)) => length + LOOKAHEAD > rest.len(),
                None => starts_with(rest, "#import"),
            };
            if !may_go_on || self.shows_end() {
                return Ok(scanned);
            }
            self.show(rest.len() + 1)?;
        }
    }
}

/// The tokens of a text, and their memory.
pub struct Tokens {
    pub list: Vec<Token>,
    _lease: Lease,
}

/// The tokens of `text`, which is a slice of the file.
pub fn tokenise(file: &File, text: &str, dialect: Dialect, terms: &mut Terms) -> Fallible<Tokens> {
    let mut tokens = Vec::new();
    let mut lease = Lease::new(&terms.meter);
    let mut window =
        LineWindow { unseen: "".char_indices(), characters: Vec::new(), at: 0, lease: Lease::new(&terms.meter) };
    let mut word = String::new();
    for line in text.lines() {
        window.unseen = line.char_indices();
        window.characters.clear();
        window.at = 0;
        let mut column = 0;
        let first = tokens.len();
        loop {
            window.show(LOOKAHEAD)?;
            let Some(&(c, start)) = window.rest().first() else { break };
            if c.is_whitespace() {
                window.at += 1;
                column = if c == '\t' { column / 8 * 8 + 8 } else { column + 1 };
                continue;
            }
            if starts_with(window.rest(), "--") {
                break;
            }
            let scanned = window.scan(dialect)?;
            let rest = window.rest();
            let span = |length: usize| {
                let after = rest[length..].iter().find(|(_, byte)| *byte > start);
                file.span_of(&line[start as usize..after.map_or(line.len(), |&(_, byte)| byte as usize)])
            };
            let Some((kind, length)) = scanned else {
                let written = line[start as usize..].chars().next().unwrap_or(c);
                let problem = if c == '#' { Problem::BadImport } else { Problem::BadCharacter(written) };
                return Err(problem.at(span(1)));
            };
            word.clear();
            word.extend(rest[..length].iter().map(|(c, _)| c));
            let text = if kind == TokenKind::Import { path(file.slice(span(length))) } else { &word };
            if let Some(c) = text.chars().find(|&c| is_unprintable(c)) {
                return Err(Problem::BadCharacter(c).at(span(length)));
            }
            let kind = if kind == TokenKind::Name { keyword(text, dialect) } else { kind };
            tokens.push(Token {
                kind,
                symbol: terms.symbols.intern(text),
                span: span(length),
                column,
                starts_line: tokens.len() == first,
            });
            window.at += length;
            column += length as u32;
            lease.resize(list_bytes(&tokens) + word.len())?;
            terms.check()?;
        }
    }
    Ok(Tokens { list: tokens, _lease: lease })
}

/// What an import has between its quotes, as it was written.
fn path(import: &str) -> &str {
    let is_quote = |c| c == '"' || plain_form(c) == Some("\"");
    import.split(is_quote).nth(1).unwrap_or_default()
}

fn starts_with(characters: &Characters, text: &str) -> bool {
    text.chars().enumerate().all(|(index, c)| characters.get(index).is_some_and(|own| own.0 == c))
}

fn keyword(word: &str, dialect: Dialect) -> TokenKind {
    match word {
        "let" if dialect.lets => TokenKind::Let,
        "in" if dialect.lets => TokenKind::In,
        "letrec" if dialect.sugar => TokenKind::LetRec,
        "where" if dialect.sugar => TokenKind::Where,
        "then" | "THEN" if dialect.applied => TokenKind::Then,
        "else" | "ELSE" if dialect.applied => TokenKind::Else,
        _ if word.bytes().all(|byte| byte.is_ascii_digit()) && !dialect.digit_names => TokenKind::Number,
        _ => TokenKind::Name,
    }
}

/// Whether `word`, on its own, is read as one name.
pub fn is_name(word: &str, dialect: Dialect) -> bool {
    let characters: Vec<_> = word.chars().map(|c| (c, 0)).collect();
    scan(&characters, dialect) == Some((TokenKind::Name, characters.len())) && keyword(word, dialect) == TokenKind::Name
}

/// The kind and length of the token that starts `rest`.
fn scan(rest: &Characters, dialect: Dialect) -> Option<(TokenKind, usize)> {
    let at = |index: usize| rest.get(index).map_or(' ', |(c, _)| *c);
    let run = |from: usize, fits: &dyn Fn(usize) -> bool| {
        (from..rest.len()).find(|&index| !fits(index)).unwrap_or(rest.len())
    };
    let is_letter = |c: char| c.is_alphabetic() && c != 'λ';
    let kind = match at(0) {
        'λ' | '\\' if dialect.binder_signs && matches!(at(1), '*' | 'ᵀ') => return Some((TokenKind::Lambda, 2)),
        'λ' | '\\' if dialect.binder_signs && starts_with(&rest[1..], "^T") => return Some((TokenKind::Lambda, 3)),
        'λ' | '\\' => TokenKind::Lambda,
        '.' => TokenKind::Dot,
        '≡' => TokenKind::Same,
        ',' => TokenKind::Comma,
        ';' => TokenKind::Semicolon,
        '(' => TokenKind::Open,
        ')' => TokenKind::Close,
        '[' if dialect.sugar || dialect.binder_signs => TokenKind::OpenSquare,
        ']' if dialect.sugar || dialect.binder_signs => TokenKind::CloseSquare,
        ':' if at(1) == '=' => return Some((TokenKind::Define, 2)),
        ':' => TokenKind::Colon,
        '-' if at(1) == '>' => return Some((TokenKind::Arrow, 2)),
        '#' => {
            let open = run(7, &|index| at(index).is_whitespace());
            let close = run(open + 1, &|index| at(index) != '"');
            let is_import = starts_with(rest, "#import") && at(open) == '"' && at(close) == '"';
            return if is_import { Some((TokenKind::Import, close + 1)) } else { None };
        }
        c if dialect.combinatory && is_name_character(c) => {
            return Some((TokenKind::Name, run(1, &|index| is_name_character(at(index)) || at(index) == '*')));
        }
        // The one combinator with an operator in its name.
        'B' if at(1) == '*' && (at(2).is_whitespace() || at(2) == ')') => return Some((TokenKind::Name, 2)),
        c if c.is_ascii_digit() && !dialect.digit_names => {
            return Some((TokenKind::Name, run(0, &|index| at(index).is_ascii_digit())));
        }
        c if is_name_character(c) => {
            if dialect.letters {
                let is_word = |word: &&str| starts_with(rest, word) && !is_name_character(at(word.len()));
                let joins = |index| {
                    is_name_character(at(index))
                        && !at(index).is_lowercase()
                        && !(c.is_lowercase() && is_letter(at(index)))
                };
                let length = match ["let", "letrec", "in", "where"].into_iter().find(is_word) {
                    Some(keyword) => keyword.len(),
                    None => run(1, &joins),
                };
                return Some((TokenKind::Name, length));
            }
            let is_hyphen = |index: usize| {
                dialect.hyphens && at(index) == '-' && is_letter(at(index - 1)) && is_letter(at(index + 1))
            };
            return Some((TokenKind::Name, run(1, &|index| is_name_character(at(index)) || is_hyphen(index))));
        }
        c if is_operator_character(c) => {
            return Some((
                TokenKind::Operator,
                run(1, &|index| is_operator_character(at(index)) && !starts_with(&rest[index..], "--")),
            ));
        }
        _ => return None,
    };
    Some((kind, 1))
}
