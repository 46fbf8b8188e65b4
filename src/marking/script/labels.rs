//! The labels of workings: `Q1.`, `Question 2:`, `3)`, `(a)`, `1b.`, and elsa's `eval name :`.
//!
//! ```text
//! label  ::= number end part? | "(" (number | letter) ")" | letter ("." | ")")
//!          | heading number part?                   with a capital, unless that is a name
//!          | a label of the sheet, end               `1a` and `1.a` need no end
//!          | ("eval" | "conf") name ":" | word+ ":"
//! number ::= heading? digits ("." digits)* letter?
//! part   ::= "(" letter ")" end? | letter ")"
//! end    ::= "." | ":" | ")" | ".)"
//! ```

use super::scope::Scope;
use super::steps::is_sign;
use crate::languages::untyped::lexer::{Token, TokenKind};

const WORDS: [&str; 9] = ["question", "exercise", "problem", "answer", "task", "part", "ans", "ex", "q"];
/// No label has more tokens.
const LONGEST: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LabelKind {
    Ordinary,
    /// `a)` or `a.`, which could also be the end of a term or of a λ's parameters.
    Letter,
    /// Any words before a colon. They are a label only if there are steps after them, and else a heading or a type.
    Words,
    /// elsa's `eval`, whose working must end in a normal form, and its `conf`.
    Eval,
    Conf,
}

#[derive(Clone)]
pub struct Label {
    /// In plain form.
    pub name: String,
    pub kind: LabelKind,
    /// Its tokens, with its punctuation.
    pub length: usize,
}

/// A label as it is compared with others: `Q 1(a)` is `1a`.
pub fn plain_label(label: &str) -> String {
    let mut plain = label.to_lowercase();
    plain.retain(|c| c.is_alphanumeric() || c == '.');
    let number = without_word(&plain).trim_start_matches('.');
    if number.starts_with(|c: char| c.is_ascii_digit()) || is_letter_or_roman(number) && plain.starts_with("part") {
        plain = number.into();
    }
    // A dot matters only between digits.
    let is_kept = |&(at, c): &(usize, char)| {
        c != '.' || at > 0 && plain[at + 1..].starts_with(|next: char| next.is_ascii_digit())
    };
    plain.char_indices().filter(is_kept).map(|(_, c)| c).collect()
}

fn without_word(label: &str) -> &str {
    WORDS.iter().find_map(|word| label.strip_prefix(word)).unwrap_or(label)
}

fn is_letter_or_roman(label: &str) -> bool {
    matches!(label.as_bytes(), [b'a'..=b'z' | b'A'..=b'Z'])
        || (1..=4).contains(&label.len()) && label.chars().all(|c| "ivx".contains(c))
}

/// A run of letters, a run of digits or a sign. Languages differ in which of these make one token.
struct Atom {
    text: String,
    /// The tokens up to its end, and whether a blank or the end of the line follows.
    end: usize,
    is_apart: bool,
}

fn atoms(line: &[Token], scope: &Scope) -> Vec<Atom> {
    let mut atoms = Vec::new();
    let mut end = 0;
    for word in scope.words(&line[..line.len().min(LONGEST)]) {
        end += word.len();
        let characters: Vec<char> = scope.joined(word).chars().take(LONGEST).collect();
        for run in characters.chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()) {
            atoms.push(Atom { text: run.iter().collect(), end, is_apart: false });
        }
        if let Some(last) = atoms.last_mut() {
            last.is_apart = line.get(end).is_none_or(|&next| !line[end - 1].touches(next));
        }
    }
    atoms
}

/// Each rule takes the index of its first atom, and gives that after its last.
struct LabelParser<'a> {
    atoms: Vec<Atom>,
    scope: &'a Scope<'a>,
}

/// The label that a line starts with. The next line says whether `Q1` on its own is a label or a term.
pub fn label_at(line: &[Token], has_steps_below: bool, scope: &Scope) -> Option<Label> {
    let parser = LabelParser { atoms: atoms(line, scope), scope };
    let is_step_at = |length: usize| line.get(length).map_or(has_steps_below, |&next| is_sign(next, scope));
    let numbered = parser.numbered().or_else(|| parser.lettered());
    let is_on_sheet = numbered.as_ref().is_some_and(|label| scope.labels.contains(&label.name));
    let of_sheet = if is_on_sheet { None } else { parser.of_sheet().or_else(|| parser.part_of_sheet()) };
    let label = parser.elsa().or(of_sheet).or(numbered).or_else(|| parser.words());
    match label {
        // `(f) → g` starts with a term.
        Some(label) if line[0].kind == TokenKind::Open && label.length < line.len() && is_step_at(label.length) => None,
        Some(label) => Some(label),
        None => parser.heading().filter(|label| !is_step_at(label.length)),
    }
}

impl LabelParser<'_> {
    fn text(&self, at: usize) -> &str {
        self.atoms.get(at).map_or("", |atom| &atom.text)
    }

    fn is_apart(&self, end: usize) -> bool {
        self.atoms[end - 1].is_apart
    }

    fn is_digits(&self, at: usize) -> bool {
        self.text(at).starts_with(|c: char| c.is_ascii_digit())
    }

    fn is_word(&self, at: usize) -> bool {
        self.text(at).starts_with(|c: char| c.is_alphanumeric() && c != 'λ' || matches!(c, '_' | '-'))
    }

    fn one_of(&self, at: usize, signs: &[&str]) -> Option<usize> {
        signs.contains(&self.text(at)).then_some(at + 1)
    }

    fn end(&self, at: usize) -> Option<usize> {
        let is_double = self.text(at) == "." && self.text(at + 1) == ")";
        self.one_of(at + usize::from(is_double), &[".", ":", ")"])
    }

    /// A capital that is defined is a term.
    fn letter(&self, at: usize) -> Option<usize> {
        let is_term = self.text(at).starts_with(char::is_uppercase) && self.scope.is_defined(self.text(at));
        (is_letter_or_roman(self.text(at)) && !is_term).then_some(at + 1)
    }

    fn bracketed_letter(&self, at: usize) -> Option<usize> {
        self.one_of(self.letter(self.one_of(at, &["("])?)?, &[")"])
    }

    fn number(&self, mut at: usize) -> Option<usize> {
        if WORDS.contains(&&*self.text(at).to_lowercase()) {
            at = self.one_of(at + 1, &["."]).unwrap_or(at + 1);
        }
        at = self.is_digits(at).then_some(at + 1)?;
        while self.text(at) == "." && !self.is_apart(at + 1) && self.is_digits(at + 1) {
            at += 2;
        }
        Some(if !self.is_apart(at) && is_letter_or_roman(self.text(at)) { at + 1 } else { at })
    }

    fn part(&self, at: usize) -> Option<usize> {
        let end = match self.bracketed_letter(at) {
            Some(end) => self.one_of(end, &[".", ":"]).unwrap_or(end),
            None => self.one_of(self.letter(at)?, &[")", ":"])?,
        };
        self.is_apart(end).then_some(end)
    }

    fn label(&self, first: usize, end: usize, kind: LabelKind) -> Label {
        let written: String = self.atoms[first..end].iter().map(|atom| &*atom.text).collect();
        Label { name: plain_label(&written), kind, length: self.atoms[end - 1].end }
    }

    fn numbered(&self) -> Option<Label> {
        let number = self.number(0)?;
        let end = match self.end(number) {
            Some(end) => self.part(end).unwrap_or(end),
            // With nothing before it and no mark after it, `2 (f)` is a term.
            None if self.is_digits(0) && self.is_apart(number) && self.text(number) == "(" => {
                self.end(self.bracketed_letter(number)?)?
            }
            None => self.part(number).or_else(|| self.end(self.letter(number)?))?,
        };
        Some(self.label(0, end, LabelKind::Ordinary))
    }

    fn lettered(&self) -> Option<Label> {
        let (end, kind) = match self.one_of(0, &["("]) {
            Some(_) if self.scope.dialect.symbolic_names => return None,
            Some(at) => (self.one_of(self.number(at).or_else(|| self.letter(at))?, &[")"])?, LabelKind::Ordinary),
            None => (self.one_of(self.letter(0)?, &[".", ")"])?, LabelKind::Letter),
        };
        let end = self.one_of(end, &[".", ":"]).unwrap_or(end);
        self.is_apart(end).then(|| self.label(0, end, kind))
    }

    fn of_sheet(&self) -> Option<Label> {
        let length = self.atoms.iter().take_while(|atom| !matches!(&*atom.text, "λ" | "\\")).count();
        // `S (1)` is a term, but `(S) ` is not.
        let closes_bracket = |at: usize| self.text(at) == ")" && (1..at).any(|before| self.text(before) == "(");
        let ends = (1..length).filter(|&at| !closes_bracket(at)).filter_map(|at| self.end(at));
        let mut labels = ends.filter(|&end| self.is_apart(end)).map(|end| self.label(0, end, LabelKind::Ordinary));
        let is_term = self.scope.dialect.symbolic_names && self.text(0) == "(";
        labels.find(|label| self.scope.labels.contains(&label.name) && !is_term)
    }

    /// `1a` or `1.a`, if the sheet has that part.
    fn part_of_sheet(&self) -> Option<Label> {
        let number = self.number(0)?;
        let has_dot = self.text(number) == "." && !self.is_apart(number + 1);
        let end = if has_dot { self.letter(number + 1)? } else { number };
        let label = self.label(0, end, LabelKind::Ordinary);
        (self.is_apart(end) && !self.is_digits(end - 1) && self.scope.labels.contains(&label.name)).then_some(label)
    }

    fn words(&self) -> Option<Label> {
        let count = (0..self.atoms.len()).take_while(|&at| self.is_word(at)).count();
        let end = self.one_of(count, &[":"])?;
        (count > 0).then(|| self.label(0, end, LabelKind::Words))
    }

    fn elsa(&self) -> Option<Label> {
        let kind = match self.text(0) {
            "eval" => LabelKind::Eval,
            "conf" => LabelKind::Conf,
            _ => return None,
        };
        let colon = (2..self.atoms.len()).find(|&at| self.text(at) == ":")?;
        let is_one_name = self.is_apart(1) && (2..colon).all(|end| !self.is_apart(end));
        is_one_name.then(|| self.label(1, colon + 1, kind))
    }

    /// `Q1` and `Question 1` need no mark after them.
    fn heading(&self) -> Option<Label> {
        let end = self.number(0)?;
        let label = self.label(0, end, LabelKind::Ordinary);
        let is_alone = end == self.atoms.len();
        let written: String = self.atoms[..end].iter().map(|atom| &*atom.text).collect();
        let may_be_term = self.scope.is_known(&written)
            || self.scope.dialect.combinatory && !self.scope.is_under_sheet()
            || !self.text(0).starts_with(char::is_uppercase);
        (!self.is_digits(0) && self.is_apart(end) && (is_alone || !may_be_term)).then_some(label)
    }
}
