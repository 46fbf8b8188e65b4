//! Terms in LaTeX's mathematics. They need `amsmath`.

use crate::base::text::wrapped_by;
use crate::print::page::Printed;
use std::fmt::Write;
use std::ops::Range;

#[rustfmt::skip]
const GREEK: [&str; 25] = [
    "alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "iota", "kappa", "lambda", "mu", "nu", "xi", "",
    "pi", "rho", "varsigma", "sigma", "tau", "upsilon", "phi", "chi", "psi", "omega",
];

/// Those that look like Latin letters have no commands.
#[rustfmt::skip]
const CAPITALS: [&str; 25] = [
    "A", "B", "Gamma", "Delta", "E", "Z", "H", "Theta", "I", "K", "Lambda", "M", "N", "Xi", "O",
    "Pi", "P", "Sigma", "Sigma", "T", "Upsilon", "Phi", "X", "Psi", "Omega",
];

fn capital(name: &str) -> String {
    if name.len() == 1 { format!("\\mathrm{{{name}}}") } else { format!("\\{name} ") }
}

fn symbol(c: char) -> String {
    let known = match c {
        ' ' => r"\;",
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => return format!("\\{c}"),
        '\\' => r"\backslash ",
        '^' => r"{\wedge}",
        '~' => r"{\sim}",
        '`' => r"\texttt{\char18}",
        '"' => r"\texttt{\char34}",
        '\'' | '′' => r"{}^{\prime}",
        '→' => r"{\to}",
        '≠' => r"{\neq}",
        '…' => r"{\ldots}",
        '⇒' => r"{\Rightarrow}",
        '–' | '−' => r"{-}",
        '×' => r"{\times}",
        'ᵀ' => r"{}^{\mathsf{T}}",
        'ο' => "o",
        'Α'..='Ω' => return capital(CAPITALS[c as usize - 'Α' as usize]),
        'ₙ' => "{}_{n}",
        '₀'..='₉' => return format!("{{}}_{{{}}}", c as u32 - '₀' as u32),
        'α'..='ω' if c != 'ο' => return format!("\\{} ", GREEK[c as usize - 'α' as usize]),
        // Braces take away the spacing of an operator, and keep `[` from starting an option.
        '!'..='~' => return format!("{{{c}}}"),
        'À'..='ÿ' if c.is_alphabetic() && !"ÐÞðþ".contains(c) => return format!("\\textit{{{c}}}"),
        _ => return format!("\\text{{[U+{:04X}]}}", c as u32),
    };
    known.into()
}

/// Some bytes of a printed term as mathematics.
pub fn math_within(term: &Printed, bytes: Range<usize>) -> String {
    term.tokens(bytes).map(|token| if token == " ->" { typeset(" →") } else { typeset(token) }).collect()
}

pub fn math(term: &Printed) -> String {
    math_within(term, 0..term.text.len())
}

/// A name or a sign as mathematics: letters that start with a capital upright, and others in italics.
pub fn typeset(mut rest: &str) -> String {
    let mut out = String::new();
    while let Some(first) = rest.chars().next() {
        let word = &rest[..rest.find(|c: char| !c.is_ascii_alphanumeric()).unwrap_or(rest.len())];
        _ = match first {
            _ if word.is_empty() => write!(out, "{}", symbol(first)),
            'A'..='Z' => write!(out, "\\mathsf{{{word}}}"),
            'a'..='z' if word.len() > 1 => write!(out, "\\mathit{{{word}}}"),
            _ => write!(out, "{word}"),
        };
        rest = &rest[word.len().max(first.len_utf8())..];
    }
    out
}

/// Words for running text.
pub fn text_mode(words: &str) -> String {
    let letter = |c: char| {
        if c.is_ascii_alphanumeric() || " .,()-".contains(c) { c.to_string() } else { format!("${}$", symbol(c)) }
    };
    words.chars().map(letter).collect()
}

/// About how many points a character takes as mathematics, in a type of ten.
fn character_width(c: char) -> f32 {
    match c {
        ' ' | '.' | ',' | '[' | ']' | '\'' | '′' => 2.8,
        '(' | ')' => 3.9,
        '0'..='9' => 5.0,
        'm' | 'w' | 'M' | 'W' => 9.0,
        'a'..='z' => 5.4,
        'A'..='Z' => 6.7,
        '!'..='~' | 'α'..='ω' => 7.8,
        _ if symbol(c).contains("U+") => 48.0,
        _ => 10.0,
    }
}

pub fn width(text: &str) -> f32 {
    text.chars().map(character_width).sum()
}

/// The bytes of each line of a printed term, which are no wider than so many points.
pub fn lines(term: &Printed, points: f32) -> Vec<Range<usize>> {
    wrapped_by(&term.text, points, character_width)
}
