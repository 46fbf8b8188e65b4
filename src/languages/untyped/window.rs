//! The characters of a line, as they are meant: look-alikes from PDFs, such as `𝜆`, `′` and `−`, are what they look
//! like, and LaTeX is what it prints.

use std::sync::Arc;

use super::dialect::Dialect;
use super::latex::{GAP, LatexLine};
use crate::base::meter::{Meter, Stop};
use crate::base::reservation::Reservation;
use crate::base::text::plain_form;

/// Characters in their plain forms, each with the byte of the line at which it was written.
pub type Characters = [(char, u32)];

/// The part of a line that is being looked at. A line can be very long, and a character here takes eight bytes.
pub struct LineWindow<'a> {
    line: &'a str,
    /// The bytes of the line that have been brought into sight.
    seen: usize,
    dialect: Dialect,
    latex: LatexLine,
    reads_latex: bool,
    characters: Vec<(char, u32)>,
    /// The first character that has not been passed.
    at: usize,
    reservation: Reservation,
}

impl<'a> LineWindow<'a> {
    pub fn new(dialect: Dialect, meter: &Arc<Meter>) -> Self {
        Self {
            line: "",
            seen: 0,
            dialect,
            latex: LatexLine::default(),
            reads_latex: false,
            characters: Vec::new(),
            at: 0,
            reservation: Reservation::new(meter),
        }
    }

    pub fn start(&mut self, line: &'a str, is_latex: bool) {
        self.line = line;
        self.jump_to(0);
        self.latex = self.latex.next(line, is_latex, self.dialect);
        // In these languages a backslash before any word has a meaning already.
        let Dialect { terse, elsa, symbolic_names, .. } = self.dialect;
        self.reads_latex = is_latex || !(terse || elsa || symbolic_names);
    }

    /// Goes on at this byte of the line.
    pub fn jump_to(&mut self, byte: usize) {
        self.seen = byte;
        self.characters.clear();
        self.at = 0;
    }

    /// Brings at least `wanted` characters into sight, or all that are left.
    pub fn fill(&mut self, wanted: usize) -> Result<(), Stop> {
        if self.characters.len() - self.at >= wanted || self.shows_end() {
            return Ok(());
        }
        self.characters.drain(..self.at);
        self.at = 0;
        let length = self.characters.len() + wanted.max(64).min(self.line.len() - self.seen);
        self.reservation.resize(length * size_of::<(char, u32)>())?;
        while self.characters.len() < length
            && let Some(c) = self.line[self.seen..].chars().next()
        {
            self.decode(c)?;
        }
        Ok(())
    }

    /// Takes in the next character, or the command that it starts.
    fn decode(&mut self, c: char) -> Result<(), Stop> {
        let start = self.seen as u32;
        if self.reads_latex
            && let Some(typeset) = self.latex.read(self.line, self.seen)
        {
            self.reservation.resize((self.characters.len() + typeset.text.len()) * size_of::<(char, u32)>())?;
            self.seen += typeset.bytes;
            for (index, c) in typeset.text.char_indices() {
                self.characters.push((c, if c == GAP && index > 0 { self.seen as u32 } else { start }));
            }
            return Ok(());
        }
        self.seen += c.len_utf8();
        match plain_form(c) {
            Some(plain) => self.characters.extend(plain.chars().map(|c| (c, start))),
            None => self.characters.push((c, start)),
        }
        Ok(())
    }

    pub fn shows_end(&self) -> bool {
        self.seen == self.line.len()
    }

    pub fn rest(&self) -> &Characters {
        &self.characters[self.at..]
    }

    pub fn advance(&mut self, characters: usize) {
        self.at += characters;
    }

    /// How the next so many characters were written.
    pub fn written(&self, characters: usize) -> &'a str {
        let start = self.rest()[0].1;
        let after = self.rest()[characters..].iter().find(|(_, byte)| *byte > start);
        &self.line[start as usize..after.map_or(self.seen, |&(_, byte)| byte as usize)]
    }
}

pub fn starts_with(characters: &Characters, text: &str) -> bool {
    text.chars().enumerate().all(|(index, c)| characters.get(index).is_some_and(|own| own.0 == c))
}
