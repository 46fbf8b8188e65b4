//! Numerals, characters and strings.
//!
//! ```text
//! 12   0xff   0o17   .5   4.5e-13   0x1.8p3   'a'   '\n'   "\163 \x3b3 \X01f600"
//! ```

use num_bigint::BigInt;

use super::lexer::Lexer;
use crate::base::fault::Fallible;
use crate::base::miranda::syntax::SyntaxSlip;
use crate::languages::miranda::syntax::Literal;
use crate::languages::words::decimal;

/// The escapes that are a letter, with what each stands for.
pub const ESCAPES: [(char, char); 7] =
    [('a', '\u{7}'), ('b', '\u{8}'), ('f', '\u{C}'), ('n', '\n'), ('r', '\r'), ('t', '\t'), ('v', '\u{B}')];

/// `whole.fraction × 2^exponent`, from hexadecimal digits.
fn hexadecimal_float(whole: &str, fraction: &str, exponent: i64) -> f64 {
    // Thirty digits fit in 128 bits, and are far more than a float keeps.
    const KEPT: usize = 30;
    let digits = format!("{whole}{fraction}");
    let digits = digits.trim_start_matches('0');
    let (kept, dropped) = digits.split_at(digits.len().min(KEPT));
    let mantissa = u128::from_str_radix(kept, 16).unwrap_or(0) as f64;
    let scale = exponent.saturating_add(4 * (dropped.len() as i64 - fraction.len() as i64)).clamp(-2000, 2000) as i32;
    // In two steps, since the power alone may be out of range.
    mantissa * 2f64.powi(scale / 2) * 2f64.powi(scale - scale / 2)
}

impl Lexer<'_> {
    pub fn numeral(&mut self) -> Fallible<Literal> {
        let start = self.rest;
        let radix = match start.get(..2) {
            Some("0x" | "0X") => 16,
            Some("0o" | "0O") => 8,
            _ => 10,
        };
        if radix != 10 {
            self.take(2);
        }
        let is_digit = |c: char| c.is_digit(radix.max(10));
        let whole = self.take_while(is_digit);
        let has_point = radix != 8 && self.rest.strip_prefix('.').is_some_and(|after| after.starts_with(is_digit));
        let fraction = if has_point && self.eat(".") { self.take_while(is_digit) } else { "" };
        let has_exponent = (radix == 10 && self.eat("e")) || (radix == 16 && self.eat("p"));
        let exponent = if has_exponent { self.exponent() } else { Some(0) };

        let literal = match exponent {
            None => None,
            Some(_) if whole.is_empty() && !has_point => None,
            Some(_) if !has_point && !has_exponent => self.integer(whole, radix)?.map(Literal::Integer),
            Some(exponent) if radix == 16 => Some(Literal::Float(hexadecimal_float(whole, fraction, exponent))),
            Some(_) => self.text_from(start).parse().ok().map(Literal::Float),
        };
        match literal {
            None => Err(self.slip_from(start, SyntaxSlip::BadNumeral)),
            Some(Literal::Float(float)) if !float.is_finite() => Err(self.slip_from(start, SyntaxSlip::HugeFloat)),
            Some(literal) => Ok(literal),
        }
    }

    fn exponent(&mut self) -> Option<i64> {
        let is_negative = !self.eat("+") && self.eat("-");
        let digits = self.take_while(|c| c.is_ascii_digit());
        let size = digits.parse().unwrap_or(i64::MAX);
        (!digits.is_empty()).then_some(if is_negative { -size } else { size })
    }

    fn integer(&self, digits: &str, radix: u32) -> Fallible<Option<BigInt>> {
        if radix == 10 {
            return Ok(Some(decimal(digits, &self.terms.meter)?));
        }
        let number = BigInt::parse_bytes(digits.as_bytes(), radix);
        self.terms.meter.check_bits(number.as_ref().map_or(0, BigInt::bits))?;
        Ok(number)
    }

    pub fn character(&mut self) -> Fallible<Literal> {
        let start = self.rest;
        if self.eat("'''") {
            return Ok(Literal::Character('\''));
        }
        let Some(text) = self.quoted('\'')? else {
            return Err(self.slip_from(start, SyntaxSlip::UnclosedCharacter));
        };
        let mut characters = text.chars();
        match (characters.next(), characters.next()) {
            (Some(only), None) => Ok(Literal::Character(only)),
            _ => Err(self.slip_from(start, SyntaxSlip::NotOneCharacter)),
        }
    }

    pub fn string(&mut self) -> Fallible<Literal> {
        let start = self.rest;
        match self.quoted('"')? {
            Some(text) => Ok(Literal::String(text.into())),
            None => Err(self.slip_from(start, SyntaxSlip::UnclosedString)),
        }
    }

    /// What lies between the quote that is next and its partner, if the line has one.
    fn quoted(&mut self, quote: char) -> Fallible<Option<String>> {
        self.take(1);
        let mut text = String::new();
        loop {
            text += self.take_while(|c| c != quote && !matches!(c, '\\' | '\n' | char::REPLACEMENT_CHARACTER));
            match self.rest.chars().next() {
                None | Some('\n') => return Ok(None),
                Some('\\') => text.extend(self.escape()?),
                Some(char::REPLACEMENT_CHARACTER) => return Err(self.undecodable()),
                Some(_) => {
                    self.take(1);
                    return Ok(Some(text));
                }
            }
        }
    }

    /// What a backslash and its sequel stand for. `\&` and a line's end stand for nothing.
    fn escape(&mut self) -> Fallible<Option<char>> {
        let start = self.rest;
        self.take(1);
        let Some(first) = self.rest.chars().next() else { return Ok(None) };
        if !first.is_ascii_digit() {
            self.take(first.len_utf8());
        }
        let character = match first {
            '\n' | '&' => return Ok(None),
            '\\' | '\'' | '"' => Some(first),
            '0'..='9' => self.code(10, 3),
            'x' => self.code(16, 4),
            'X' => self.code(16, 6),
            _ => ESCAPES.iter().find(|&&(letter, _)| letter == first).map(|&(_, meaning)| meaning),
        };
        match character {
            Some(_) => Ok(character),
            None => Err(self.slip_from(start, SyntaxSlip::BadEscape(self.text_from(start).into()))),
        }
    }

    /// The character with the number that the next few digits give.
    fn code(&mut self, radix: u32, most: usize) -> Option<char> {
        let count = self.rest.chars().take(most).take_while(|c| c.is_digit(radix)).count();
        u32::from_str_radix(self.take(count), radix).ok().and_then(char::from_u32)
    }
}
