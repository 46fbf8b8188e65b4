//! The tokens of the untyped notations. Look-alikes from PDFs, such as `𝜆`, `′` and `−`, read as what they look like.

use super::dialect::{Dialect, is_name_character, is_operator_character};
use crate::combinator::Symbol;
use crate::error::{Fallible, Problem};
use crate::source::{File, Span, is_unprintable, plain_form};
use crate::term::Terms;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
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

impl Kind {
    /// How a token of this kind changes the number of open brackets.
    pub fn nesting(self) -> isize {
        isize::from(matches!(self, Self::Open | Self::OpenSquare))
            - isize::from(matches!(self, Self::Close | Self::CloseSquare))
    }

    pub fn ends_operand(self) -> bool {
        matches!(self, Self::Name | Self::Number | Self::Close | Self::CloseSquare)
    }
}

#[derive(Clone, Copy)]
pub struct Token {
    pub kind: Kind,
    /// The text, in plain characters; for an import, the path.
    pub symbol: Symbol,
    pub span: Span,
    pub column: u32,
    pub starts_line: bool,
}

/// The characters of a line in their plain forms, each with the byte at which it was written.
type Characters = [(char, u32)];

/// The tokens of `text`, which is a slice of the file.
pub fn tokens(file: &File, text: &str, dialect: Dialect, terms: &mut Terms) -> Fallible<Vec<Token>> {
    let (mut tokens, mut characters, mut word) = (Vec::new(), Vec::new(), String::new());
    for line in text.lines() {
        characters.clear();
        for (byte, c) in line.char_indices() {
            match plain_form(c) {
                Some(plain) => characters.extend(plain.chars().map(|c| (c, byte as u32))),
                None => characters.push((c, byte as u32)),
            }
        }
        let (mut at, mut column, first) = (0, 0, tokens.len());
        while let rest @ [(c, start), ..] = &characters[at..] {
            if c.is_whitespace() {
                (at, column) = (at + 1, if *c == '\t' { column / 8 * 8 + 8 } else { column + 1 });
                continue;
            }
            if starts_with(rest, "--") {
                break;
            }
            let span = |length: usize| {
                let after = rest[length..].iter().find(|(_, byte)| byte > start);
                file.span_of(&line[*start as usize..after.map_or(line.len(), |&(_, byte)| byte as usize)])
            };
            let Some((kind, length)) = scan(rest, dialect) else {
                let written = line[*start as usize..].chars().next().unwrap_or(*c);
                return Err(if *c == '#' { Problem::BadImport } else { Problem::BadCharacter(written) }.at(span(1)));
            };
            word.clear();
            word.extend(rest[..length].iter().map(|(c, _)| c));
            let text = if kind == Kind::Import { path(file.slice(span(length))) } else { &word };
            if let Some(c) = text.chars().find(|&c| is_unprintable(c)) {
                return Err(Problem::BadCharacter(c).at(span(length)));
            }
            let kind = if kind == Kind::Name { keyword(text, dialect) } else { kind };
            tokens.push(Token {
                kind,
                symbol: terms.symbols.intern(text),
                span: span(length),
                column,
                starts_line: tokens.len() == first,
            });
            (at, column) = (at + length, column + length as u32);
            terms.check_with(tokens.len() * size_of::<Token>() + characters.len() * 8)?;
        }
    }
    Ok(tokens)
}

/// What an import has between its quotes, as it was written.
fn path(import: &str) -> &str {
    let is_quote = |c| c == '"' || plain_form(c) == Some("\"");
    import.split(is_quote).nth(1).unwrap_or_default()
}

fn starts_with(characters: &Characters, text: &str) -> bool {
    text.chars().enumerate().all(|(index, c)| characters.get(index).is_some_and(|own| own.0 == c))
}

fn keyword(word: &str, dialect: Dialect) -> Kind {
    match word {
        "let" if dialect.lets => Kind::Let,
        "in" if dialect.lets => Kind::In,
        "letrec" if dialect.sugar => Kind::LetRec,
        "where" if dialect.sugar => Kind::Where,
        "then" | "THEN" if dialect.applied => Kind::Then,
        "else" | "ELSE" if dialect.applied => Kind::Else,
        _ if word.bytes().all(|byte| byte.is_ascii_digit()) && !dialect.digit_names => Kind::Number,
        _ => Kind::Name,
    }
}

/// Whether `word`, on its own, is read as one name.
pub fn is_name(word: &str, dialect: Dialect) -> bool {
    let characters: Vec<_> = word.chars().map(|c| (c, 0)).collect();
    scan(&characters, dialect) == Some((Kind::Name, characters.len())) && keyword(word, dialect) == Kind::Name
}

/// The kind and length of the token that starts `rest`.
fn scan(rest: &Characters, dialect: Dialect) -> Option<(Kind, usize)> {
    let at = |index: usize| rest.get(index).map_or(' ', |(c, _)| *c);
    let run = |from: usize, fits: &dyn Fn(usize) -> bool| {
        (from..rest.len()).find(|&index| !fits(index)).unwrap_or(rest.len())
    };
    let is_letter = |c: char| c.is_alphabetic() && c != 'λ';
    let kind = match at(0) {
        'λ' | '\\' => Kind::Lambda,
        '.' => Kind::Dot,
        '≡' => Kind::Same,
        ',' => Kind::Comma,
        ';' => Kind::Semicolon,
        '(' => Kind::Open,
        ')' => Kind::Close,
        '[' if dialect.sugar => Kind::OpenSquare,
        ']' if dialect.sugar => Kind::CloseSquare,
        ':' if at(1) == '=' => return Some((Kind::Define, 2)),
        ':' => Kind::Colon,
        '-' if at(1) == '>' => return Some((Kind::Arrow, 2)),
        '#' => {
            let open = run(7, &|index| at(index).is_whitespace());
            let close = run(open + 1, &|index| at(index) != '"');
            return (starts_with(rest, "#import") && at(open) == '"' && at(close) == '"')
                .then_some((Kind::Import, close + 1));
        }
        // The one combinator with an operator in its name.
        'B' if at(1) == '*' && (at(2).is_whitespace() || at(2) == ')') => return Some((Kind::Name, 2)),
        c if c.is_ascii_digit() && !dialect.digit_names => {
            return Some((Kind::Name, run(0, &|index| at(index).is_ascii_digit())));
        }
        c if is_name_character(c) => {
            if dialect.letters {
                let is_word = |word: &&str| starts_with(rest, word) && !is_name_character(at(word.len()));
                let joins = |index| {
                    is_name_character(at(index))
                        && !at(index).is_lowercase()
                        && !(c.is_lowercase() && is_letter(at(index)))
                };
                return Some((
                    Kind::Name,
                    ["let", "letrec", "in", "where"].into_iter().find(is_word).map_or_else(|| run(1, &joins), str::len),
                ));
            }
            let is_hyphen = |index: usize| {
                dialect.hyphens && at(index) == '-' && is_letter(at(index - 1)) && is_letter(at(index + 1))
            };
            return Some((Kind::Name, run(1, &|index| is_name_character(at(index)) || is_hyphen(index))));
        }
        c if is_operator_character(c) => {
            return Some((
                Kind::Operator,
                run(1, &|index| is_operator_character(at(index)) && !starts_with(&rest[index..], "--")),
            ));
        }
        _ => return None,
    };
    Some((kind, 1))
}
