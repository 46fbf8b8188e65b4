//! Characters and numbers, and how they are written.

use std::fmt;

use num_bigint::BigInt;

/// A floating-point number as its bits, so that terms can be compared and hashed. Two halves keep a term's node small.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Float([u32; 2]);

impl Float {
    pub fn new(number: f64) -> Self {
        let bits = number.to_bits();
        Self([(bits >> 32) as u32, bits as u32])
    }

    pub fn get(self) -> f64 {
        f64::from_bits(u64::from(self.0[0]) << 32 | u64::from(self.0[1]))
    }
}

/// As C's `%.16g`, but never like an integer: `0.1`, `3.0`, `1e+20`.
impl fmt::Display for Float {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const DIGITS: i32 = 16;
        let number = self.get();
        let (mantissa, exponent) = scientific(number, DIGITS as usize - 1);
        if !(-4..DIGITS).contains(&exponent) {
            return write!(f, "{}e{exponent:+03}", mantissa.trim_end_matches('0').trim_end_matches('.'));
        }
        let fixed = format!("{number:.0$}", (DIGITS - 1 - exponent) as usize);
        let (whole, fraction) = fixed.split_once('.').unwrap_or((&fixed, ""));
        write!(f, "{whole}.{:0<1}", fraction.trim_end_matches('0'))
    }
}

/// A number as a mantissa with so many decimal places, and a power of ten.
pub fn scientific(number: f64, places: usize) -> (String, i32) {
    let text = format!("{number:.places$e}");
    let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    (mantissa.to_owned(), exponent.parse().unwrap_or(0))
}

/// Characters between two of this quotation mark, with escapes for the mark and for what cannot be seen.
pub fn quoted(characters: impl IntoIterator<Item = char>, mark: char) -> String {
    let mut text = String::from(mark);
    for character in characters {
        match character {
            '\n' => text.push_str("\\n"),
            '\t' => text.push_str("\\t"),
            '\r' => text.push_str("\\r"),
            _ if character == mark || character == '\\' => text.extend(['\\', character]),
            _ if character.is_control() => text.push_str(&format!("\\{:03}", u32::from(character))),
            _ => text.push(character),
        }
    }
    text.push(mark);
    text
}

/// As C's `%a`: `0x1.8p+0` for 1.5.
pub fn hexadecimal(number: f64) -> String {
    let sign = if number.is_sign_negative() { "-" } else { "" };
    let digits = format!(".{:013x}", number.to_bits() & ((1 << 52) - 1));
    let (whole, exponent) = match (number.to_bits() >> 52 & 0x7FF) as i32 {
        _ if number == 0.0 => (0, 0),
        0 => (0, -1022),
        biased => (1, biased - 1023),
    };
    format!("{sign}0x{whole}{}p{exponent:+}", digits.trim_end_matches('0').trim_end_matches('.'))
}

pub enum Numeral {
    Integer(BigInt),
    Float(f64),
}

/// The number that a text spells after any white space: `-12`, `0x1f`, `0o17` or `1.5e3`. No digits at all spell 0.
pub fn read_numeral(text: &str) -> Option<Numeral> {
    let text = text.trim_ascii_start();
    let (sign, unsigned) = text.strip_prefix('-').map_or((1, text), |rest| (-1, rest));
    let (radix, digits) = match unsigned.split_at_checked(2) {
        Some(("0x" | "0X", digits)) => (16, digits),
        Some(("0o" | "0O", digits)) => (8, digits),
        _ => (10, unsigned),
    };
    if digits.chars().all(|digit| digit.is_digit(radix)) {
        return Some(Numeral::Integer(BigInt::parse_bytes(digits.as_bytes(), radix).unwrap_or_default() * sign));
    }
    // Rust would also take the words for infinity.
    let has_only_figures = text.chars().all(|character| character.is_ascii_digit() || "+-.eE".contains(character));
    if has_only_figures { text.parse().ok().map(Numeral::Float) } else { None }
}
