//! The one lexer of the untyped notations and of students' scripts. Nothing after it looks at text.
//!
//! ```text
//! text ─comments→ segments of code ─window→ plain characters ─scan→ tokens
//! ```

use super::comments::{Segment, Segments, import_at};
use super::dialect::Dialect;
use super::latex::GAP;
use super::signs::{elsa_sign, sign_at};
use super::window::{Characters, LineWindow, starts_with};
use crate::base::fault::{Fallible, Fault};
use crate::base::files::File;
use crate::base::meter::Stop;
use crate::base::problem::{MAX_WARNINGS, Misreading, Problem};
use crate::base::reservation::{Reservation, list_bytes};
use crate::base::span::Span;
use crate::base::symbols::{Symbol, Symbols};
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
    /// In a script, what can only stand between two terms: `→*`, `=β`. A plain `→` or `=` may also be inside one.
    Sign,
    /// It starts a remark in a script, which a `Close` ends.
    OpenBrace,
    /// What is no token, as it was written.
    Invalid,
}

impl TokenKind {
    /// How a token of this kind changes the number of open brackets.
    pub fn nesting(self) -> isize {
        match self {
            Self::Open | Self::OpenSquare | Self::OpenBrace => 1,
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
    pub follows_blank_line: bool,
    /// Whether its line is LaTeX throughout.
    pub is_latex: bool,
}

impl Token {
    pub fn touches(self, next: Self) -> bool {
        self.span.end >= next.span.start
    }

    /// Whether it is `:=`, `=` or `≡`.
    pub fn is_defining_sign(self, symbols: &Symbols) -> bool {
        matches!(self.kind, TokenKind::Define | TokenKind::Same) || symbols.text(self.symbol) == "="
    }
}

/// More characters than it takes to see that a token has ended.
const LOOKAHEAD: usize = 16;

/// The tokens of a text, and their memory.
pub struct Tokens {
    pub list: Vec<Token>,
    pub warnings: Vec<Fault>,
    reservation: Reservation,
}

impl Tokens {
    pub fn count_memory(&mut self) -> Result<(), Stop> {
        self.reservation.resize(list_bytes(&self.list))
    }
}

struct Lexer<'a> {
    file: &'a File,
    dialect: Dialect,
    terms: &'a mut Terms,
    window: LineWindow<'a>,
    tokens: Tokens,
    word: String,
    column: u32,
    /// The brackets that are open on this line, and whether it has had a token.
    depth: usize,
    has_token: bool,
    follows_blank_line: bool,
    is_latex: bool,
}

pub fn tokenise(file: &File, dialect: Dialect, terms: &mut Terms) -> Result<Tokens, Stop> {
    let mut lexer = Lexer {
        file,
        dialect,
        window: LineWindow::new(dialect, &terms.meter),
        tokens: Tokens { list: Vec::new(), warnings: Vec::new(), reservation: Reservation::new(&terms.meter) },
        terms,
        word: String::new(),
        column: 0,
        depth: 0,
        has_token: false,
        follows_blank_line: true,
        is_latex: false,
    };
    for segment in Segments::new(&file.text, dialect) {
        lexer.segment(segment)?;
    }
    Ok(lexer.tokens)
}

/// The text of each line of some tokens, for a language that has a reader of its own.
pub fn lines_of<'a>(tokens: &[Token], file: &'a File) -> impl Iterator<Item = &'a str> + Clone {
    let lines: Vec<_> = tokens.chunk_by(|_, next| !next.starts_line).collect();
    lines.into_iter().map(|line| file.slice(line[0].span.to(line[line.len() - 1].span)))
}

/// Fails at the first token that is none.
pub fn refuse_invalid(tokens: &[Token], symbols: &Symbols) -> Fallible<()> {
    let is_invalid = |token: &&Token| matches!(token.kind, TokenKind::Invalid | TokenKind::OpenBrace);
    let Some(token) = tokens.iter().find(is_invalid) else { return Ok(()) };
    let written = symbols.text(token.symbol);
    let problem = match written.chars().next().unwrap_or_default() {
        '#' if written == "#" => Problem::BadImport,
        '\\' => Problem::Unexpected(written.into(), "this LaTeX command is not known; leave it out"),
        first => Problem::BadCharacter(written.chars().find(|&c| is_unprintable(c)).unwrap_or(first)),
    };
    Err(problem.at(token.span))
}

/// The operators of which a definition or a signature starts among the tokens: `(+) a b :=`.
pub fn defined_operators(tokens: &[Token], symbols: &Symbols) -> impl Iterator<Item = Symbol> {
    use TokenKind::*;
    const LONGEST_HEAD: usize = 200;
    (0..tokens.len().saturating_sub(3)).filter_map(move |at| {
        if [0, 1, 2].map(|index| tokens[at + index].kind) != [Open, Operator, Close] {
            return None;
        }
        let is_first = at == 0
            || tokens[at].starts_line
            || matches!(symbols.text(tokens[at - 1].symbol), "let" | "letrec" | "rec" | "where" | ";");
        let sign = tokens[at + 3..]
            .iter()
            .take(LONGEST_HEAD)
            .find(|token| !matches!(token.kind, Name | Open | Close | Comma))?;
        (is_first && (sign.kind == Colon || sign.is_defining_sign(symbols))).then_some(tokens[at + 1].symbol)
    })
}

impl<'a> Lexer<'a> {
    fn segment(&mut self, Segment { code, comment, starts_line, is_latex }: Segment<'a>) -> Result<(), Stop> {
        self.terms.meter.work(1 + comment.len() as u64 / 16)?;
        if starts_line {
            self.column = 0;
            self.depth = 0;
            self.has_token = false;
            self.follows_blank_line |= comment.is_empty() && code.trim().is_empty();
        }
        self.is_latex = is_latex;
        self.window.start(code, is_latex);
        // Neither a comment nor LaTeX's `$` and `&` at the start of a line indent it.
        let indent = if starts_line { code.len() - code.trim_start().len() } else { 0 };
        loop {
            self.window.fill(LOOKAHEAD)?;
            let Some(&(c, start)) = self.window.rest().first() else { break };
            let (before, rest) = code.split_at(start as usize);
            if let Some((kind, written)) = self.sign(before, rest) {
                let symbol = self.terms.symbols.intern(if kind == TokenKind::Same { "≡" } else { written });
                self.push(kind, symbol, written, written.chars().count())?;
                self.window.jump_to(before.len() + written.len());
            } else if let Some((path, length)) = import_at(rest) {
                // A file's name is not brought into normal form, as a variable's is.
                let is_text = !path.contains(|c| is_unprintable(c) && c != '\t');
                let symbol = self.terms.symbols.fresh(if is_text { path } else { &rest[..length] });
                self.push(
                    if is_text { TokenKind::Import } else { TokenKind::Invalid },
                    symbol,
                    &rest[..length],
                    length,
                )?;
                self.window.jump_to(before.len() + length);
            } else if c.is_whitespace() || c == GAP || self.dialect.script && matches!(c, '∎' | '□' | '✓') {
                self.window.advance(1);
                if !self.dialect.script || self.has_token || before.len() < indent {
                    self.column = if c == '\t' { self.column / 8 * 8 + 8 } else { self.column + u32::from(c != GAP) };
                }
            } else {
                self.token(rest)?;
            }
        }
        if let Some(misreading) = misread_comment(code, comment, self.dialect) {
            self.warn(comment.trim_end(), misreading);
        }
        Ok(())
    }

    /// In a script, the sign that is next, unless it is inside brackets or inside a name.
    fn sign(&self, before: &str, rest: &'a str) -> Option<(TokenKind, &'a str)> {
        let Dialect { script, symbolic_names, elsa, .. } = self.dialect;
        if elsa {
            return Some((TokenKind::Sign, elsa_sign(rest)?.sign));
        }
        let is_in_name = symbolic_names && before.ends_with(|c: char| !c.is_whitespace() && c != ')');
        if !script || self.depth > 0 || is_in_name {
            return None;
        }
        let written = sign_at(rest, !self.has_token && !self.dialect.has_built_in_operators())?.sign;
        let kind = match written {
            "=" => TokenKind::Operator,
            "≡" | "\\equiv" => TokenKind::Same,
            "->" => TokenKind::Arrow,
            "→" | "⟶" | "↦" | "−>" | "–>" | "\\to" | "{\\to}" | "\\rightarrow" | "\\longrightarrow"
                if !symbolic_names =>
            {
                TokenKind::Arrow
            }
            _ => TokenKind::Sign,
        };
        Some((kind, written))
    }

    /// Reads the token that `rest`, the text at the window, starts with.
    fn token(&mut self, rest: &str) -> Result<(), Stop> {
        let (mut kind, length) = scan_whole(&mut self.window, self.dialect)?;
        let written = self.window.written(length);
        self.word.clear();
        self.word.extend(self.window.rest()[..length].iter().map(|(c, _)| c));
        if kind == TokenKind::Name {
            kind = keyword(&self.word, self.dialect);
        }
        if kind == TokenKind::Number
            && !self.dialect.letters
            && !self.dialect.script
            && rest[written.len()..].starts_with(is_name_character)
        {
            self.warn(&rest[..rest.find(|c| !is_name_character(c)).unwrap_or(rest.len())], Misreading::Numeral);
        }
        let is_no_token = kind == TokenKind::Invalid && !(self.is_latex && self.dialect.symbolic_names);
        let symbol = self.terms.symbols.intern(if is_no_token { written } else { &self.word });
        self.window.advance(length);
        self.push(kind, symbol, written, length)
    }

    fn push(&mut self, kind: TokenKind, symbol: Symbol, written: &str, columns: usize) -> Result<(), Stop> {
        self.tokens.list.push(Token {
            kind,
            symbol,
            span: self.file.span_of(written),
            column: self.column,
            starts_line: !self.has_token,
            follows_blank_line: self.follows_blank_line,
            is_latex: self.is_latex,
        });
        self.has_token = true;
        self.follows_blank_line = false;
        self.column += columns as u32;
        self.depth = self.depth.saturating_add_signed(kind.nesting());
        self.tokens.count_memory()?;
        self.terms.check_with(self.word.len())
    }

    fn warn(&mut self, written: &str, misreading: Misreading) {
        if self.tokens.warnings.len() < MAX_WARNINGS {
            self.tokens.warnings.push(Problem::Misread(written.into(), misreading).at(self.file.span_of(written)));
        }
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
fn scan_whole(window: &mut LineWindow, dialect: Dialect) -> Result<(TokenKind, usize), Stop> {
    loop {
        let (kind, length) = scan(window.rest(), dialect);
        if length + LOOKAHEAD <= window.rest().len() || window.shows_end() {
            return Ok((kind, length));
        }
        window.fill(window.rest().len() + 1)?;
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
    scan(&characters, dialect) == (TokenKind::Name, characters.len()) && keyword(word, dialect) == TokenKind::Name
}

/// The kind and length of the token that starts `rest`.
fn scan(rest: &Characters, dialect: Dialect) -> (TokenKind, usize) {
    use TokenKind::*;
    let at = |index: usize| rest.get(index).map_or(' ', |(c, _)| *c);
    let run = |from: usize, fits: &dyn Fn(usize) -> bool| {
        (from..rest.len()).find(|&index| !fits(index)).unwrap_or(rest.len())
    };
    let is_letter = |c: char| c.is_alphabetic() && c != 'λ';
    let has_squares = dialect.sugar || dialect.binder_signs || dialect.script;
    match at(0) {
        'λ' | '\\' if dialect.binder_signs && matches!(at(1), '*' | 'ᵀ') => (Lambda, 2),
        'λ' | '\\' if dialect.binder_signs && at(1) == '^' && matches!(at(2), 'T' | '*') => (Lambda, 3),
        'λ' | '\\' => (Lambda, 1),
        '.' => (Dot, 1),
        '≡' => (Same, 1),
        ',' => (Comma, 1),
        ';' => (Semicolon, 1),
        '(' => (Open, 1),
        ')' => (Close, 1),
        '[' if has_squares => (OpenSquare, 1),
        ']' if has_squares => (CloseSquare, 1),
        '{' if dialect.script => (OpenBrace, 1),
        '}' if dialect.script => (Close, 1),
        ':' if at(1) == '=' => (Define, 2),
        ':' => (Colon, 1),
        '-' if at(1) == '>' => (Arrow, 2),
        '#' if dialect.script && at(1).is_ascii_digit() => {
            let length = run(1, &|index| at(index).is_ascii_digit());
            (NodeLabel, length + usize::from(at(length) == '='))
        }
        '=' if dialect.elsa => (Operator, 1),
        c if dialect.elsa && is_name_character(c) => {
            (Name, run(1, &|index| is_name_character(at(index)) || at(index) == '#'))
        }
        c if dialect.combinatory && is_name_character(c) => {
            (Name, run(1, &|index| is_name_character(at(index)) || at(index) == '*'))
        }
        // The one combinator with an operator in its name.
        'B' if at(1) == '*' && (at(2).is_whitespace() || at(2) == ')') => (Name, 2),
        c if c.is_ascii_digit() && !dialect.digit_names => (Name, run(0, &|index| at(index).is_ascii_digit())),
        c if is_name_character(c) && dialect.letters => {
            let is_word = |word: &&str| starts_with(rest, word) && !is_name_character(at(word.len()));
            let joins = |index: usize| {
                // The letters of `\text{mult}` were written in one place.
                let is_same_word = rest[index].1 == rest[index - 1].1 && at(index) != GAP;
                let starts_letter = at(index).is_lowercase() || c.is_lowercase() && is_letter(at(index));
                is_name_character(at(index)) && (is_same_word || !starts_letter)
            };
            let keyword = ["let", "letrec", "in", "where"].into_iter().find(is_word);
            (Name, keyword.map_or_else(|| run(1, &joins), str::len))
        }
        c if is_name_character(c) => {
            let is_hyphen = |index: usize| {
                dialect.hyphens && at(index) == '-' && is_letter(at(index - 1)) && is_letter(at(index + 1))
            };
            let length = run(1, &|index| is_name_character(at(index)) || is_hyphen(index));
            let asks = at(length) == '?' && !dialect.terse && !dialect.defined.question;
            (Name, length + usize::from(asks))
        }
        c if is_operator_character(c) => (Operator, run(1, &|index| is_operator_character(at(index)))),
        _ => (Invalid, 1),
    }
}
