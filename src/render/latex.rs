//! Terms in LaTeX's mathematics. They need `amsmath`.

use crate::base::text::wrapped_by;
use crate::languages::notation::is_name_character;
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
        '`' => r"\texttt{\`{}}",
        '"' => r"\texttt{\char34}",
        '\'' | '′' => r"{}^{\prime}",
        '→' => r"{\to}",
        '≠' => r"{\neq}",
        '…' => r"{\ldots}",
        '•' => r"{\bullet}",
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

/// The same, which TeX may break at its spaces.
pub fn breakable_math(term: &Printed) -> String {
    math(term).replace("\\;", "\\;\\allowbreak ")
}

/// A name or a sign as mathematics: letters that start with a capital upright, and others in italics.
pub fn typeset(text: &str) -> String {
    let mut out = String::new();
    let mut done = 0;
    for literal in literals(text) {
        out += &names_and_signs(&text[done..literal.start]);
        done = literal.end;
        out += &typewriter(&text[literal]);
    }
    out + &names_and_signs(&text[done..])
}

/// The bytes of each string and character in a text, with its quotes. A prime after a name starts none.
fn literals(text: &str) -> Vec<Range<usize>> {
    let mut literals = Vec::new();
    let mut open = None;
    let mut before = ' ';
    let mut characters = text.char_indices();
    while let Some((at, c)) = characters.next() {
        match (open, c) {
            (None, '\'') if is_name_character(before) => {}
            (None, '"' | '\'') => open = Some((at, c)),
            (Some(_), '\\') => _ = characters.next(),
            (Some((start, quote)), _) if c == quote => {
                literals.push(start..at + 1);
                open = None;
            }
            _ => {}
        }
        before = c;
    }
    literals
}

fn typewriter(literal: &str) -> String {
    let letter = |c: char| match c {
        ' ' => r"\ ".into(),
        '\'' => r"\textquotesingle{}".into(),
        '`' => r"\`{}".into(),
        _ if c.is_ascii_alphanumeric() => c.to_string(),
        '!'..='~' => format!("\\char{}{{}}", c as u32),
        _ => format!("${}$", symbol(c)),
    };
    format!("\\texttt{{{}}}", literal.chars().map(letter).collect::<String>())
}

/// A name that is typeset in several pieces, such as `is_zero`, is one `\mathord`, so that it can be read back.
fn names_and_signs(text: &str) -> String {
    let word = |word: &str| {
        let stem = word.trim_end_matches(['\'', '′']);
        let is_latin = stem.chars().all(|c| c.is_ascii_alphanumeric());
        let is_pieced = word.starts_with(is_name_character) && !is_latin && word.chars().nth(1).is_some();
        if is_pieced { format!("\\mathord{{{}}}", pieces(word)) } else { pieces(word) }
    };
    text.split(' ').map(word).collect::<Vec<_>>().join(&symbol(' '))
}

fn pieces(mut rest: &str) -> String {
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

/// A line that a lecturer has written, as a formula.
pub fn formula(line: &str) -> String {
    let characters: Vec<char> = line.replace("->", "→").chars().collect();
    let is_in_word = |c: char| is_name_character(c) || matches!(c, '-' | '?' | '*');
    let runs = characters.chunk_by(|&a, &b| is_in_word(a) && is_in_word(b));
    format!("${}$", runs.map(|run| names_and_signs(&String::from_iter(run))).collect::<String>())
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
    // A space in a literal is no place to end a line.
    let mut text = term.text.clone();
    for literal in literals(&term.text) {
        text.replace_range(literal.clone(), &term.text[literal].replace(' ', "0"));
    }
    wrapped_by(&text, points, character_width)
}
