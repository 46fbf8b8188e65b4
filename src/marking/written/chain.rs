//! Cuts a passage at its signs. One inside brackets, or that belongs to a λ or a `let`, is part of a term.

use super::asides::{after_furniture, bare_terms};
use super::signs::{Assertion, Claim, Sign, sign_at, unknown_sign};
use super::style::ScriptStyle;
use crate::languages::notation::is_name_character;
use crate::languages::untyped::latex::LatexLine;

/// A term, with the sign before it.
pub struct Link<'a> {
    pub claim: Option<Claim<'a>>,
    pub term: &'a str,
    /// Other ways to read it: what looks like a remark may be an argument, and the last letters of the sign may belong to
    /// the term.
    pub otherwise: Vec<(Claim<'a>, &'a str)>,
}

/// Goes over a text from one sign to the next.
pub struct SignScanner<'a, 's> {
    text: &'a str,
    style: &'s ScriptStyle,
    latex: LatexLine,
    at: usize,
    /// Where the last thing ends that is neither a blank nor a comment.
    pub code_end: usize,
    /// The brackets that are open.
    pub depth: isize,
    /// Whether it is among the parameters of a λ, and whether they have a type.
    in_parameters: bool,
    in_type: bool,
    /// Whether the next `=` is that of a local definition.
    awaits_equals: bool,
    pub has_comment: bool,
}

impl<'a, 's> SignScanner<'a, 's> {
    pub fn new(text: &'a str, style: &'s ScriptStyle) -> Self {
        Self {
            text,
            style,
            latex: LatexLine::default().within_formula().next(text, true),
            at: 0,
            code_end: 0,
            depth: 0,
            in_parameters: false,
            in_type: false,
            awaits_equals: false,
            has_comment: false,
        }
    }

    /// The next sign, and the byte at which it starts.
    pub fn next_sign(&mut self) -> Option<(usize, Sign<'a>)> {
        while let Some(c) = self.text[self.at..].chars().next() {
            let (before, rest) = self.text.split_at(self.at);
            if c.is_whitespace() {
                self.at += c.len_utf8();
            } else if self.style.starts_comment(before, rest) {
                self.has_comment = true;
                self.at += rest.find('\n').unwrap_or(rest.len());
            } else if let Some(sign) = self.sign(rest) {
                let start = self.at;
                self.at += sign.claim.sign.len();
                return Some((start, sign));
            } else {
                self.at += self.pass(c, rest);
                self.code_end = self.at;
            }
        }
        None
    }

    fn sign(&self, rest: &'a str) -> Option<Sign<'a>> {
        let is_first = self.at == 0;
        if self.depth > 0 || self.in_parameters {
            return None;
        }
        let sign = sign_at(rest).or_else(|| unknown_sign(rest, is_first && !self.style.has_operators))?;
        let written = sign.shorter.unwrap_or(sign.claim).sign;
        let is_in_term = match written {
            _ if is_first => {
                sign.claim.assertion == Assertion::Unknown && self.style.has_operators && written.len() < 3
            }
            "->" if self.style.is_parenthesised => true,
            "=" if self.awaits_equals => true,
            "=" => self.style.has_equals && !self.style.is_lenient,
            _ => {
                sign.claim.assertion == Assertion::Unknown && written.is_ascii() && written.len() < 3 && written != "<-"
            }
        };
        // In Mini-Lambda a sign may be part of any name.
        let is_in_word = self.style.is_parenthesised && !is_first && !self.text[..self.at].ends_with([' ', ')', '\n']);
        (!is_in_term && !is_in_word).then_some(sign)
    }

    /// Takes note of what starts `rest`, and says how long it is.
    fn pass(&mut self, c: char, rest: &str) -> usize {
        let length_of = |text: &str, fits: fn(char) -> bool| text.find(|c| !fits(c)).unwrap_or(text.len());
        let is_outside = self.depth == 0 && !self.style.is_parenthesised;
        match c {
            '(' | '[' | '{' => self.depth += 1,
            ')' | ']' | '}' => self.depth -= 1,
            // The label of a shared node.
            '#' => return 1 + length_of(&rest[1..], |c| c.is_ascii_digit() || c == '='),
            '\\' if !is_outside && rest.starts_with("\\rangle") => self.depth -= 1,
            '\\' if !is_outside && rest.starts_with("\\langle") => self.depth += 1,
            _ if !is_outside => {}
            'λ' | '𝜆' => self.in_parameters = true,
            '\\' if rest.starts_with("\\\\") => return 2,
            '\\' => match self.latex.read(self.text, self.at) {
                Some(typeset) => {
                    self.in_parameters =
                        typeset.text.starts_with('λ') || self.in_parameters && !typeset.text.contains("->");
                    self.depth += isize::from(typeset.text.contains('('));
                    return typeset.bytes;
                }
                None => self.in_parameters = true,
            },
            ':' if !rest.starts_with(":=") => self.in_type = self.in_parameters,
            '.' | ':' => return self.end_parameters(if c == ':' { 2 } else { 1 }),
            '-' if rest.starts_with("->") && !self.in_type => return self.end_parameters(2),
            '→' | '↦' if !self.in_type => return self.end_parameters(c.len_utf8()),
            '=' | '≡' if self.awaits_equals => self.awaits_equals = false,
            ';' => self.awaits_equals = true,
            '<' | '>' | '!' | '/' | '=' => return length_of(rest, |c| "<>!/=".contains(c)),
            _ if is_name_character(c) => {
                let length = length_of(rest, is_name_character);
                self.awaits_equals |= matches!(&rest[..length], "let" | "letrec" | "where");
                return length;
            }
            _ => {}
        }
        c.len_utf8()
    }

    fn end_parameters(&mut self, length: usize) -> usize {
        self.awaits_equals &= self.in_parameters || length == 1;
        self.in_parameters = false;
        self.in_type = false;
        length
    }
}

/// The terms of a passage. The first has no claim unless the passage starts with a sign.
pub fn links<'a>(passage: &'a str, style: &ScriptStyle) -> Vec<Link<'a>> {
    let passage = after_furniture(passage, style);
    let mut scanner = SignScanner::new(passage, style);
    let mut links = Vec::new();
    let mut last: Option<(usize, Sign)> = None;
    loop {
        let next = scanner.next_sign();
        let end = scanner.code_end;
        let terms_after = |at: usize| bare_terms(&passage[at..end.max(at)], style);
        match last {
            None if end == 0 => {}
            None => links.push(Link { claim: None, term: terms_after(0)[0], otherwise: Vec::new() }),
            Some((at, Sign { claim, shorter })) => {
                let readings =
                    |claim: Claim<'a>| terms_after(at + claim.sign.len()).into_iter().map(move |term| (claim, term));
                let mut otherwise: Vec<_> = readings(claim).collect();
                match shorter {
                    // Nothing is left for the term, so the letters were that.
                    Some(shorter) if otherwise[0].1.is_empty() => {
                        otherwise = vec![(shorter, &passage[at + shorter.sign.len()..at + claim.sign.len()])];
                    }
                    _ => otherwise.extend(shorter.into_iter().flat_map(readings)),
                }
                let (claim, term) = otherwise.remove(0);
                links.push(Link { claim: Some(claim), term, otherwise });
            }
        }
        if next.is_none() {
            return links;
        }
        last = next;
    }
}
