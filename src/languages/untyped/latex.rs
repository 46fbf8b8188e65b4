//! LaTeX, read as the characters that it would print.
//!
//! ```text
//! $(\lambda x_{1}.\, \mathsf{K}\ x_{1})\;\Omega$        (λ x_1. K x_1) Ω
//! ```
//!
//! A backslash is also a λ. So in a line without a `\lambda`, a word is no command if a λ's dot follows: `\left x. x`
//! is a function of `left` and `x`.

use super::comments::is_enclosed_operator;
use super::dialect::Dialect;
use crate::languages::notation::{is_name_character, is_operator_character};

/// Parts two words and takes no column. No source has this character, as it has no width.
pub const GAP: char = '\u{200B}';

/// Stands for a command that is not known. It is for private use, so no text has a meaning for it.
pub const UNKNOWN_COMMAND: char = '\u{F8FF}';

/// As kapsi writes that sign.
const BACKQUOTE: &str = r"\texttt{\`{}}";

const FONTS: [&str; 18] = [
    "underline",
    "overline",
    "boldsymbol",
    "mathsf",
    "mathrm",
    "mathit",
    "mathbf",
    "mathtt",
    "mathcal",
    "text",
    "textsf",
    "textrm",
    "textit",
    "textbf",
    "texttt",
    "textsc",
    "mbox",
    "operatorname",
];

/// What a command without an argument prints.
fn sign(command: &str) -> Option<&'static str> {
    Some(match command {
        "left" | "right" | "big" | "Big" | "bigg" | "Bigg" | "bigl" | "bigr" | "Bigl" | "Bigr" | "biggl" | "biggr" => {
            ""
        }
        "quad" | "qquad" => " ",
        "equiv" => "≡",
        "coloneqq" | "triangleq" => ":=",
        "to" | "rightarrow" | "longrightarrow" | "mapsto" => "->",
        "times" | "cdot" => "*",
        "le" | "leq" => "<=",
        "ge" | "geq" => ">=",
        "ne" | "neq" => "≠",
        "Omega" => "Ω",
        "omega" => "ω",
        "Theta" => "Θ",
        "Phi" => "Φ",
        "Psi" => "Ψ",
        "alpha" => "α",
        "beta" => "β",
        "gamma" => "γ",
        "delta" => "δ",
        "eta" => "η",
        "iota" => "ι",
        "kappa" => "κ",
        "psi" => "ψ",
        "sigma" => "σ",
        "tau" => "τ",
        "phi" | "varphi" => "φ",
        "theta" => "θ",
        "mu" => "μ",
        "nu" => "ν",
        "pi" => "π",
        "rho" => "ρ",
        "epsilon" => "ε",
        "zeta" => "ζ",
        "xi" => "ξ",
        "varsigma" => "ς",
        "upsilon" => "υ",
        "chi" => "χ",
        "Lambda" => "Λ",
        "Xi" => "Ξ",
        "Pi" => "Π",
        "Upsilon" => "Υ",
        "Gamma" => "Γ",
        "Delta" => "Δ",
        "Sigma" => "Σ",
        "div" => "/",
        "langle" => "(",
        "rangle" => ")",
        _ => return None,
    })
}

/// Some bytes of a line, and what they print.
pub struct Typeset {
    pub bytes: usize,
    pub text: String,
}

/// What is known of a line as a whole.
#[derive(Clone, Copy, Default)]
pub struct LatexLine {
    has_lambda: bool,
    drops_dollars: bool,
    drops_ampersands: bool,
    /// Whether it has `\(` and `\)` in their place. Alone, `\(` starts a λ with a pattern.
    has_round_dollars: bool,
    /// Whether a formula goes on in the next line.
    is_left_open: bool,
    /// A script may also have environments, rows, and remarks in braces.
    is_script: bool,
}

impl LatexLine {
    /// The line that follows this one, without its comment. If it `is_latex` throughout, a bare `$` or `&` is no operator.
    pub fn next(self, line: &str, is_latex: bool, dialect: Dialect) -> Self {
        let code = line.trim();
        let drops_dollars =
            is_latex || !dialect.defined.dollar && (dialect.script || self.is_left_open || code.starts_with('$'));
        let dollars = if drops_dollars { code.split('$').count() - code.matches("$$").count() - 1 } else { 0 };
        Self {
            has_lambda: code.match_indices("\\lambda").any(|(at, word)| is_lambda(&code[at + word.len()..])),
            drops_dollars,
            drops_ampersands: is_latex || dialect.script && !dialect.defined.ampersand,
            has_round_dollars: code.contains("\\)"),
            is_left_open: self.is_left_open != (dollars % 2 == 1),
            is_script: dialect.script,
        }
    }

    /// What is at this byte of the line, if it is LaTeX.
    pub fn read(self, line: &str, at: usize) -> Option<Typeset> {
        let rest = &line[at..];
        let printed = |bytes, text: &str| Some(Typeset { bytes, text: text.to_owned() });
        match rest.as_bytes()[0] {
            b'\\' => self.command(&line[..at], rest),
            b'$' if is_within_operator(&line[..at], &rest[1..]) || is_enclosed_operator(&line[..at], rest) => None,
            b'$' if self.drops_dollars => Some(set_apart("", 1, "")),
            b'&' if self.drops_ampersands && !is_enclosed_operator(&line[..at], rest) => Some(set_apart("", 1, "")),
            b'{' if (self.is_script || self.has_lambda)
                && let Some(sign) = braced_sign(rest) =>
            {
                Some(sign)
            }
            // At the end of a line it is the empty set.
            b'{' if self.is_script
                && rest.starts_with("{}")
                && !(line[..at].ends_with(' ') && matches!(rest.trim_end(), "{}" | "{}.")) =>
            {
                Some(set_apart("", 2, ""))
            }
            b'~' if self.has_lambda && line[..at].ends_with(|c: char| !c.is_whitespace() && c != '(') => {
                printed(1, " ")
            }
            b'{' if self.has_lambda => {
                let (word, bytes) = braced(rest)?;
                Some(set_apart(&word, bytes, &rest[bytes..]))
            }
            b'}' if self.has_lambda || self.drops_dollars => printed(1, ")"),
            b'_' => {
                let (index, bytes) = braced(&rest[1..])?;
                printed(1 + bytes, &format!("_{index}"))
            }
            b'^' => {
                let prime = ["^\\prime", "^{\\prime}"].into_iter().find(|prime| rest.starts_with(prime))?;
                printed(prime.len(), "'")
            }
            _ => None,
        }
    }

    fn command(self, before: &str, rest: &str) -> Option<Typeset> {
        let length = rest[1..].find(|c: char| !c.is_ascii_alphabetic()).map_or(rest.len(), |letters| 1 + letters);
        let name = &rest[1..length];
        let after = &rest[length..];
        let blank = Some(Typeset { bytes: 2, text: " ".into() });
        if name.is_empty() {
            let follows_something = before.ends_with(|c: char| !c.is_whitespace() && c != '(' && c != '.');
            return match after.chars().next()? {
                ',' | ';' | ':' | '!' => blank,
                ' ' if self.has_lambda || (follows_something || self.drops_dollars) && !leads_to_body(after) => blank,
                '\\' if self.is_script || after[1..].trim().is_empty() => blank,
                '(' | ')' if self.has_round_dollars => Some(set_apart("", 2, "")),
                '[' | ']' => Some(set_apart("", 2, "")),
                sign @ ('#' | '$' | '&' | '%' | '{' | '}') if self.is_script => {
                    Some(Typeset { bytes: 2, text: sign.into() })
                }
                '_' if before.ends_with(is_name_character) && self.has_lambda => {
                    Some(Typeset { bytes: 2, text: "_".into() })
                }
                _ => None,
            };
        }
        if name == "lambda" && is_lambda(after) {
            return Some(lambda(length, after));
        }
        if self.is_script && rest.starts_with(BACKQUOTE) {
            return Some(Typeset { bytes: BACKQUOTE.len(), text: "`".into() });
        }
        if name == "mathord" {
            let (word, bytes) = self.ordinary(after)?;
            return Some(set_apart(&word, length + bytes, &after[bytes..]));
        }
        if FONTS.contains(&name) {
            return match braced(after) {
                Some((word, bytes)) => Some(set_apart(&word, length + bytes, &after[bytes..])),
                // An underlined redex is one part of the term.
                None if name == "underline" && after.starts_with('{') => Some(set_apart("(", length + 1, "")),
                None if self.is_script && after.starts_with('{') => Some(set_apart("", length, "")),
                None => None,
            };
        }
        if self.is_script && matches!(name, "begin" | "end") && after.starts_with('{') {
            let end = after[..after.floor_char_boundary(40)].find('}')?;
            return Some(set_apart("", length + end + 1, ""));
        }
        if self.is_script && name == "displaybreak" {
            return Some(set_apart("", length + if after.starts_with("[0]") { 3 } else { 0 }, ""));
        }
        // The model answers have their labels as headings.
        if self.is_script && name == "paragraph" {
            let (label, bytes) = braced(after)?;
            let mark = if label.starts_with(|c: char| c.is_ascii_digit()) { '.' } else { ':' };
            return Some(Typeset { bytes: length + bytes, text: format!("{label}{mark}") });
        }
        if name == "hspace" {
            let (_, bytes) = braced(after)?;
            return Some(Typeset { bytes: length + bytes, text: " ".into() });
        }
        // A bracket follows `\left`, but the dot of a λ may be on the next line.
        let lacks_bracket = sign(name) == Some("") && after.chars().all(|c| is_name_character(c) || c.is_whitespace());
        let is_spacing = self.is_script && sign(name) == Some(" ");
        if !self.has_lambda && !is_spacing && (leads_to_body(after) || lacks_bracket) {
            return None;
        }
        match sign(name) {
            Some(sign) => Some(set_apart(sign, length, after)),
            None if self.has_lambda && name.len() > 2 && !name.starts_with("lambda") => {
                Some(Typeset { bytes: length, text: UNKNOWN_COMMAND.into() })
            }
            None => None,
        }
    }

    /// The one word that the braces after `\mathord` print, and their length: `{\mathit{is}\_\mathit{zero}}`.
    fn ordinary(self, group: &str) -> Option<(String, usize)> {
        if !group.starts_with('{') {
            return None;
        }
        let within = Self { has_lambda: true, is_script: true, ..self };
        let mut word = String::new();
        let mut at = 1;
        loop {
            let piece = match group[at..].chars().next()? {
                '}' => break,
                // They do not nest, so that reading one does not recurse.
                '\\' if group[at..].starts_with("\\mathord") => return None,
                '\\' if group[at..].starts_with("\\_") => Typeset { bytes: 2, text: "_".into() },
                c => within.read(group, at).unwrap_or_else(|| Typeset { bytes: c.len_utf8(), text: c.into() }),
            };
            word.extend(piece.text.chars().filter(|&c| c != GAP && c != ' '));
            at += piece.bytes;
        }
        Some((word, at + 1))
    }
}

/// Whether a `$` with this text around it is in the midst of an operator such as `<$>`.
fn is_within_operator(before: &str, after: &str) -> bool {
    let is_other_sign = |c: char| is_operator_character(c) && c != '$';
    before.ends_with(is_other_sign) && after.starts_with(is_other_sign)
}

/// Whether a `\lambda` with this after it is λ, and not a function of something called `lambda`.
fn is_lambda(after: &str) -> bool {
    let starts_parameter = |c: char| is_name_character(c) || matches!(c, '(' | '{' | '\\' | '^' | '*' | '~');
    !after.starts_with(is_name_character) && after.trim_start().starts_with(starts_parameter)
}

/// A λ, with the sign of an algorithm if one is `after` it.
fn lambda(bytes: usize, after: &str) -> Typeset {
    let signs = [("^*", "λ*"), ("^{*}", "λ*"), ("^\\ast", "λ*"), ("^{\\ast}", "λ*"), ("^{T}", "λᵀ"), ("", "λ")];
    let (written, text) = signs.into_iter().find(|(written, _)| after.starts_with(written)).unwrap_or_default();
    Typeset { bytes: bytes + written.len(), text: text.into() }
}

/// Whether a text starts with more parameters, or none, and then the sign that ends those of a λ.
fn leads_to_body(text: &str) -> bool {
    let mut depth = 0;
    for (at, c) in text.char_indices() {
        match c {
            '(' => depth += 1,
            ')' if depth > 0 => depth -= 1,
            ',' if depth > 0 => {}
            '.' | ':' | '→' | '↦' | '≔' => return true,
            '-' if text[at..].starts_with("->") => return true,
            _ if is_name_character(c) || c.is_whitespace() || matches!(c, '-' | '′' | '’') => {}
            _ => return false,
        }
    }
    false
}

/// A sign that is in braces only to be spaced as a letter is: `{(}`, `{\to}`.
fn braced_sign(text: &str) -> Option<Typeset> {
    let spelt = [
        ("{}^{\\prime}", "'"),
        ("{}_{n}", "ₙ"),
        ("{\\times}", "*"),
        ("{\\to}", "->"),
        ("{\\neq}", "≠"),
        ("{\\sim}", "~"),
        ("{\\wedge}", "^"),
    ];
    if let Some((written, sign)) = spelt.into_iter().find(|(written, _)| text.starts_with(written)) {
        return Some(Typeset { bytes: written.len(), text: sign.into() });
    }
    match *text.as_bytes() {
        [b'{', b'}', b'_', b'{', digit @ b'0'..=b'9', b'}', ..] => {
            Some(Typeset { bytes: 6, text: char::from_u32('₀' as u32 + u32::from(digit - b'0'))?.into() })
        }
        [b'{', sign, b'}', ..] if sign.is_ascii_punctuation() && !b"{}\\".contains(&sign) => {
            Some(Typeset { bytes: 3, text: char::from(sign).into() })
        }
        _ => None,
    }
}

/// The word in the braces that a text starts with, and their length.
fn braced(text: &str) -> Option<(String, usize)> {
    let inside = text.strip_prefix('{')?;
    let length = inside.find(|c: char| !is_name_character(c) && !matches!(c, '-' | ' ' | '\\' | '?'))?;
    let word = inside[..length].trim().replace("\\_", "_");
    let is_one_word = inside[length..].starts_with('}') && !word.contains([' ', '\\']);
    is_one_word.then_some((word, length + 2))
}

/// A word that runs together with neither neighbour, unless what comes `after` it is its prime or index.
fn set_apart(word: &str, bytes: usize, after: &str) -> Typeset {
    let mut text = format!("{GAP}{word}");
    if !word.is_empty() && !after.starts_with(['\'', '_', '^']) && !after.starts_with("{}^") {
        text.push(GAP);
    }
    Typeset { bytes, text }
}
