//! From text to tokens, each with its column. Comments and the narrative of a literate script are dropped here.

use super::tokens::{Kind, PUNCTUATION, Token, Tokens};
use crate::base::fault::{Fallible, Fault};
use crate::base::files::File;
use crate::base::meter::Stop;
use crate::base::miranda::syntax::{Foreign, SyntaxSlip};
use crate::base::problem::{ErrorKind, Problem};
use crate::base::reservation::{Reservation, list_bytes};
use crate::base::span::Span;
use crate::base::text::plain_form;
use crate::languages::miranda::operators::Operator;
use crate::languages::miranda::syntax::Literal;
use crate::term::table::Terms;

const TAB: u32 = 8;

/// How nroff underlines the character that follows.
const UNDERLINE: &str = "_\u{8}";

pub struct Lexer<'a> {
    file: &'a File,
    pub terms: &'a mut Terms,
    /// What has not been read yet.
    pub rest: &'a str,
    column: u32,
    starts_line: bool,
    is_literate: bool,
    tokens: Tokens,
}

fn is_in_name(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_' || c == '\''
}

fn first_line(text: &str) -> &str {
    &text[..text.find('\n').unwrap_or(text.len())]
}

/// The tokens of a file, which `reservation` pays for.
pub fn tokens(file: &File, is_script: bool, terms: &mut Terms, reservation: &mut Reservation) -> Fallible<Tokens> {
    let rest = file.text.as_str();
    let is_literate = is_script && (rest.starts_with('>') || file.name.ends_with(".lit.m"));
    let mut lexer = Lexer { file, terms, rest, column: 0, starts_line: true, is_literate, tokens: Tokens::default() };
    if is_script && rest.starts_with("#!") {
        lexer.take(first_line(rest).len());
    }
    if let Err(fault) = lexer.read_all(reservation) {
        if fault.kind() != ErrorKind::Program {
            return Err(fault);
        }
        lexer.push(Kind::Bad, fault.span, lexer.column);
        lexer.tokens.fault = Some(fault);
    }
    lexer.starts_line = true;
    lexer.push(Kind::End, file.span_of(&rest[rest.len()..]), 0);
    Ok(lexer.tokens)
}

impl<'a> Lexer<'a> {
    fn read_all(&mut self, reservation: &mut Reservation) -> Fallible<()> {
        loop {
            self.skip_layout()?;
            let Some(first) = self.rest.chars().next() else { return Ok(()) };
            let (start, column) = (self.rest, self.column);
            if let Some(kind) = self.token(first)? {
                self.push(kind, self.span_from(start), column);
            }
            self.pay(reservation)?;
        }
    }

    fn pay(&self, reservation: &mut Reservation) -> Result<(), Stop> {
        let Tokens { list, literals, .. } = &self.tokens;
        let text_read = self.file.text.len() - self.rest.len();
        reservation.resize(list_bytes(list) + list_bytes(literals) + text_read)?;
        self.terms.meter.work(4)
    }

    fn push(&mut self, kind: Kind, span: Span, column: u32) {
        self.tokens.list.push(Token { kind, span, column, starts_line: self.starts_line });
        self.starts_line = false;
    }

    /// Moves on by so many bytes, and gives them.
    pub fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        for c in taken.chars() {
            self.column = match c {
                '\n' => 0,
                '\t' => (self.column / TAB + 1).saturating_mul(TAB),
                '\u{8}' => self.column.saturating_sub(1),
                _ => self.column.saturating_add(1),
            };
        }
        self.rest = rest;
        taken
    }

    pub fn take_while(&mut self, is_wanted: impl Fn(char) -> bool) -> &'a str {
        self.take(self.rest.find(|c| !is_wanted(c)).unwrap_or(self.rest.len()))
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let is_there = self.rest.starts_with(text);
        if is_there {
            self.take(text.len());
        }
        is_there
    }

    /// What has been read since `start` was the rest.
    pub fn text_from(&self, start: &'a str) -> &'a str {
        &start[..start.len() - self.rest.len()]
    }

    fn span_from(&self, start: &'a str) -> Span {
        self.file.span_of(self.text_from(start))
    }

    pub fn slip_from(&self, start: &'a str, slip: SyntaxSlip) -> Fault {
        slip.at(self.span_from(start))
    }

    /// The fault for the next character, which stands for bytes that were no text.
    pub fn undecodable(&self) -> Fault {
        let c = char::REPLACEMENT_CHARACTER;
        Problem::BadCharacter(c).at(self.file.span_of(&self.rest[..c.len_utf8()]))
    }

    fn skip_layout(&mut self) -> Fallible<()> {
        loop {
            if self.is_literate && self.column == 0 {
                self.skip_narrative()?;
            }
            self.take_while(|c| c.is_whitespace() && c != '\n');
            if self.rest.starts_with("||") {
                self.take(first_line(self.rest).len());
            }
            if !self.eat("\n") {
                return Ok(());
            }
            self.starts_line = true;
        }
    }

    /// Goes past the next `>` that starts a line. A blank line must lie between narrative and program.
    fn skip_narrative(&mut self) -> Fallible<()> {
        let mut is_after_program = self.rest.len() < self.file.text.len();
        while !self.rest.is_empty() && !self.eat(">") {
            let line = self.take(first_line(self.rest).len());
            self.eat("\n");
            if !line.trim().is_empty() && (is_after_program || self.rest.starts_with('>')) {
                return Err(SyntaxSlip::NarrativeTouchesProgram.at(self.file.span_of(line)));
            }
            is_after_program = false;
        }
        Ok(())
    }

    /// Reads one token, or a directive that means nothing here.
    fn token(&mut self, first: char) -> Fallible<Option<Kind>> {
        let start = self.rest;
        let is_fraction = first == '.' && start[1..].starts_with(|c: char| c.is_ascii_digit());
        let literal = match first {
            '\'' => self.character()?,
            '"' => self.string()?,
            _ if first.is_ascii_digit() || is_fraction => self.numeral()?,
            _ if self.eat("%") || self.eat("_\u{8}%") => return self.directive(start),
            _ if self.eat("_\u{8}>") => return Ok(Some(Kind::Operator(Operator::AtLeast))),
            _ if self.eat("_\u{8}<") => return Ok(Some(Kind::Operator(Operator::AtMost))),
            _ if first.is_ascii_alphabetic() || start.starts_with(UNDERLINE) => return self.word().map(Some),
            _ => return self.sign(first).map(Some),
        };
        Ok(Some(self.literal(literal)))
    }

    fn literal(&mut self, literal: Literal) -> Kind {
        self.tokens.literals.push(literal);
        Kind::Literal(self.tokens.literals.len() as u32 - 1)
    }

    /// The letters of a word, without any underlining.
    fn letters(&mut self) -> String {
        self.take_while(|c| is_in_name(c) || c == '\u{8}').replace(UNDERLINE, "")
    }

    fn word(&mut self) -> Fallible<Kind> {
        let start = self.rest;
        let word = self.letters();
        if let Some(kind) = Kind::reserved(&word) {
            return Ok(kind);
        }
        if word == "readvals" {
            return Err(self.slip_from(start, SyntaxSlip::Unsupported("readvals")));
        }
        if word != self.text_from(start) || word.contains('\u{8}') {
            return Err(Problem::BadCharacter('\u{8}').at(self.span_from(start)));
        }
        let symbol = self.terms.symbols.intern(&word);
        let is_capital = word.starts_with(|c: char| c.is_ascii_uppercase());
        Ok(if is_capital { Kind::Constructor(symbol) } else { Kind::Name(symbol) })
    }

    /// What follows a `%`.
    fn directive(&mut self, start: &'a str) -> Fallible<Option<Kind>> {
        let slip = match self.letters().as_str() {
            "include" => return Ok(Some(Kind::Include)),
            "export" => return Ok(Some(Kind::Export)),
            "list" | "nolist" => return Ok(None),
            "free" => SyntaxSlip::Unsupported("%free"),
            "insert" => SyntaxSlip::Unsupported("%insert"),
            "bnf" => SyntaxSlip::Unsupported("%bnf"),
            "lex" => SyntaxSlip::Unsupported("%lex"),
            word if self.starts_line && !word.is_empty() => SyntaxSlip::UnknownDirective(format!("%{word}")),
            _ if self.starts_line => Foreign::Comment.into(),
            _ => Foreign::Remainder.into(),
        };
        Err(self.slip_from(start, slip))
    }

    fn sign(&mut self, first: char) -> Fallible<Kind> {
        let start = self.rest;
        if start.starts_with("**") {
            return Ok(Kind::Stars(self.take_while(|c| c == '*').len() as u32));
        }
        if let Some(&(_, kind)) = PUNCTUATION.iter().find(|(sign, _)| self.eat(sign)) {
            return Ok(kind);
        }
        let operators = Operator::ALL.iter().filter(|&&operator| operator != Operator::Negate);
        let fitting = operators.filter(|operator| start.starts_with(operator.sign()));
        if let Some(&operator) = fitting.max_by_key(|operator| operator.sign().len()) {
            self.take(operator.sign().len());
            return Ok(Kind::Operator(operator));
        }
        if let Some(sign) = ["$+", "$*", "$$", "$:-"].into_iter().find(|sign| self.eat(sign)) {
            return Err(self.slip_from(start, SyntaxSlip::Unsupported(sign)));
        }
        self.take(first.len_utf8());
        if first == '$' && self.rest.starts_with(|c: char| c.is_ascii_alphabetic()) {
            return match self.word()? {
                Kind::Name(symbol) => Ok(Kind::InfixName(symbol)),
                Kind::Constructor(symbol) => Ok(Kind::InfixConstructor(symbol)),
                _ => Err(self.slip_from(start, SyntaxSlip::Reserved(self.text_from(start)[1..].into()))),
            };
        }
        Err(self.stray(first).at(self.span_from(start)))
    }

    /// Why a character that has just been read is no part of Miranda.
    fn stray(&self, c: char) -> Problem {
        let slip = match c {
            '\\' | 'λ' => Foreign::Lambda.into(),
            '_' => Foreign::Wildcard.into(),
            '`' => Foreign::Backquotes.into(),
            '@' => Foreign::AsPattern.into(),
            '$' => Foreign::Dollar.into(),
            '{' if self.rest.starts_with('-') => Foreign::Comment.into(),
            '{' | '}' => Foreign::Braces.into(),
            '‘' => SyntaxSlip::LookAlike(c, "'"),
            '≠' => SyntaxSlip::LookAlike(c, "~="),
            '←' => SyntaxSlip::LookAlike(c, "<-"),
            _ => match plain_form(c) {
                Some(plain) => SyntaxSlip::LookAlike(c, plain),
                None if c.is_alphabetic() => SyntaxSlip::ForeignLetter(c),
                None => return Problem::BadCharacter(c),
            },
        };
        Problem::SyntaxSlip(slip)
    }
}
