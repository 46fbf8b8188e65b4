//! The tokens of the untyped notations.

use super::dialect::Dialect;
use super::imports::imported_path;
use super::latex::{GAP, UNKNOWN_COMMAND};
use super::window::{Characters, LineWindow, starts_with};
use crate::base::files::File;
use crate::base::lease::{Lease, list_bytes};
use crate::base::meter::Stop;
use crate::base::problem::{Fallible, Fault, MOST_WARNINGS, Misreading, Problem};
use crate::base::span::Span;
use crate::base::symbols::Symbol;
use crate::base::text::is_unprintable;
use crate::languages::notation::{is_name_character, is_operator_character};
use crate::term::table::Terms;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum TokenKind {
    Name,
    Number,
    Operator,
    /// `#import "path"`
    Import,
    /// `#1` or `#1=`
    NodeLabel,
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
    /// A `let` or `letrec` that no `in` answers.
    LoneLet,
    /// The `rec` of `let rec`.
    Rec,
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
        matches!(self, Self::Name | Self::NodeLabel | Self::Number | Self::Close | Self::CloseSquare)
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

/// More characters than it takes to see that a token has ended.
const LOOKAHEAD: usize = 16;

/// The tokens of a text, and their memory.
pub struct Tokens {
    pub list: Vec<Token>,
    pub warnings: Vec<Fault>,
    lease: Lease,
}

impl Tokens {
    fn warn(&mut self, file: &File, written: &str, misreading: Misreading) {
        if self.warnings.len() < MOST_WARNINGS {
            self.warnings.push(Problem::Misread(written.into(), misreading).at(file.span_of(written)));
        }
    }
}

/// The tokens of `text`, which is a slice of the file.
pub fn tokenise(file: &File, text: &str, dialect: Dialect, terms: &mut Terms) -> Fallible<Tokens> {
    let mut tokens = Tokens { list: Vec::new(), warnings: Vec::new(), lease: Lease::new(&terms.meter) };
    let mut window = LineWindow::new(dialect, &terms.meter);
    let mut word = String::new();
    for line in text.lines() {
        window.start(line);
        let mut column = 0;
        let first = tokens.list.len();
        loop {
            window.show(LOOKAHEAD)?;
            let Some(&(c, start)) = window.rest().first() else { break };
            if c.is_whitespace() || c == GAP {
                window.pass(1);
                column = if c == '\t' { column / 8 * 8 + 8 } else { column + u32::from(c != GAP) };
                continue;
            }
            let (before, rest) = line.split_at(start as usize);
            if starts_comment(window.rest(), dialect) {
                if let Some(misreading) = misread_comment(before, rest, dialect) {
                    tokens.warn(file, rest.trim_end(), misreading);
                }
                break;
            }
            let Some((kind, length)) = scan_whole(&mut window, dialect)? else {
                let written = rest.chars().next().unwrap_or(c);
                let problem = match c {
                    '#' => Problem::BadImport,
                    UNKNOWN_COMMAND if written == '\\' => {
                        Problem::Unexpected(window.written(1).into(), "this LaTeX command is not known; leave it out")
                    }
                    _ => Problem::BadCharacter(written),
                };
                return Err(problem.at(file.span_of(window.written(1))));
            };
            let written = window.written(length);
            let span = file.span_of(written);
            word.clear();
            word.extend(window.rest()[..length].iter().map(|(c, _)| c));
            if let Some(c) = word.chars().find(|&c| is_unprintable(c) && c != '\t') {
                return Err(Problem::BadCharacter(c).at(span));
            }
            let kind = if kind == TokenKind::Name { keyword(&word, dialect) } else { kind };
            if kind == TokenKind::Number && !dialect.letters && rest[written.len()..].starts_with(is_name_character) {
                let end = rest.find(|c| !is_name_character(c)).unwrap_or(rest.len());
                tokens.warn(file, &rest[..end], Misreading::Numeral);
            }
            let symbol = match kind {
                // A file's name is not brought into normal form, as a variable's is.
                TokenKind::Import => terms.symbols.fresh(imported_path(written).ok_or(Problem::BadImport.at(span))?),
                _ => terms.symbols.intern(&word),
            };
            tokens.list.push(Token { kind, symbol, span, column, starts_line: tokens.list.len() == first });
            window.pass(length);
            column += length as u32;
            tokens.lease.resize(list_bytes(&tokens.list) + word.len())?;
            terms.check()?;
        }
    }
    Ok(tokens)
}

fn starts_comment(rest: &Characters, dialect: Dialect) -> bool {
    let at = |index: usize| rest.get(index).map_or(' ', |(c, _)| *c);
    match at(0) {
        '-' => at(1) == '-',
        '/' => at(1) == '/' && !(dialect.sugar && dialect.defined.slashes),
        '#' if dialect.node_labels && at(1).is_ascii_digit() => false,
        '#' => !starts_with(rest, "#import") || at(7).is_alphanumeric(),
        _ => false,
    }
}

/// What a comment was more likely meant as, given what is `before` it on its line.
fn misread_comment(before: &str, comment: &str, dialect: Dialect) -> Option<Misreading> {
    if let Some(after) = comment.strip_prefix("//") {
        let ends_operand = |text: &str| text.ends_with(|c: char| is_name_character(c) || c == ')');
        let touches = ends_operand(before) && after.starts_with(is_name_character);
        let has_number = after.trim().starts_with(|c: char| c.is_ascii_digit()) && !after.contains(char::is_alphabetic);
        let divides = dialect.applied && ends_operand(before.trim_end()) && (touches || has_number);
        return divides.then_some(Misreading::Division);
    }
    let quoted = comment.strip_prefix("#include").or_else(|| comment.strip_prefix("#Import"))?;
    quoted.trim_start().starts_with(['"', '\'', '<']).then_some(Misreading::Import)
}

/// The kind and length of the next token, which is then in sight as a whole.
fn scan_whole(window: &mut LineWindow, dialect: Dialect) -> Result<Option<(TokenKind, usize)>, Stop> {
    loop {
        let rest = window.rest();
        let scanned = scan(rest, dialect);
        let may_go_on = match scanned {
            Some((_, length)) => length + LOOKAHEAD > rest.len(),
            None => starts_with(rest, "#import"),
        };
        if !may_go_on || window.shows_end() {
            return Ok(scanned);
        }
        window.show(rest.len() + 1)?;
    }
}

fn keyword(word: &str, dialect: Dialect) -> TokenKind {
    match word {
        "let" if dialect.lets => TokenKind::LoneLet,
        "in" if dialect.lets => TokenKind::In,
        "letrec" if dialect.sugar => TokenKind::LoneLet,
        "where" if dialect.sugar => TokenKind::Where,
        "then" | "THEN" if dialect.applied => TokenKind::Then,
        "else" | "ELSE" if dialect.applied => TokenKind::Else,
        _ if word.bytes().all(|byte| byte.is_ascii_digit()) && !dialect.digit_names => TokenKind::Number,
        _ => TokenKind::Name,
    }
}

/// Whether `word`, on its own, is read as one name.
pub fn is_name(word: &str, dialect: Dialect) -> bool {
    let characters: Vec<_> = word.chars().zip(0..).collect();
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
        'λ' | '\\' if dialect.binder_signs && at(1) == '^' && matches!(at(2), 'T' | '*') => {
            return Some((TokenKind::Lambda, 3));
        }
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
        '#' if dialect.node_labels && at(1).is_ascii_digit() => {
            let length = run(1, &|index| at(index).is_ascii_digit());
            return Some((TokenKind::NodeLabel, length + usize::from(at(length) == '=')));
        }
        '#' => {
            let open = run(7, &|index| at(index).is_whitespace());
            let quote = if matches!(at(open), '\'' | '`') { '\'' } else { '"' };
            let close = run(open + 1, &|index| at(index) != quote);
            let is_import = matches!(at(open), '"' | '\'' | '`') && at(close) == quote;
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
                let joins = |index: usize| {
                    // The letters of `\text{mult}` were written in one place.
                    let is_same_word = rest[index].1 == rest[index - 1].1 && at(index) != GAP;
                    let starts_letter = at(index).is_lowercase() || c.is_lowercase() && is_letter(at(index));
                    is_name_character(at(index)) && (is_same_word || !starts_letter)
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
            let length = run(1, &|index| is_name_character(at(index)) || is_hyphen(index));
            let asks = at(length) == '?' && !dialect.terse && !dialect.defined.question;
            return Some((TokenKind::Name, length + usize::from(asks)));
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
