//! Terms in LaTeX's mathematics. They need `amsmath`.

use std::fmt::Write;

use super::frame::{Inference, Reason};

#[rustfmt::skip]
const GREEK: [&str; 25] = [
    "alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "iota", "kappa", "lambda", "mu", "nu", "xi", "",
    "pi", "rho", "varsigma", "sigma", "tau", "upsilon", "phi", "chi", "psi", "omega",
];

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
        'Ω' => r"\Omega ",
        'Θ' => r"\Theta ",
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

/// A printed term as mathematics: names that start with a capital upright, and others in italics.
pub fn math(text: &str) -> String {
    let mut out = String::new();
    let mut rest = &*text.replace(" -> ", " → ");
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
        if c.is_ascii_alphanumeric() || " .,()".contains(c) { c.to_string() } else { format!("${}$", symbol(c)) }
    };
    words.chars().map(letter).collect()
}

/// A line of an `align*` block: the sign that leads to a term, the term, and the rule.
pub fn aligned(came_by: Option<&Reason>, term: &str) -> String {
    match came_by {
        None => format!("& {}", math(term)),
        Some(Reason { sign, rule }) => format!("\\\\ {} \\; & {} && ({})", math(sign), math(term), math(rule)),
    }
}

/// A line of an `align*` block with a step's derivation tree.
pub fn proof(inferences: &[Inference]) -> String {
    let lower = inferences.iter().rev().map(|Inference { from, to, rule }| {
        format!(r"}}{{{} \to {}}}\;{{\scriptstyle {}}}", math(from), math(to), math(rule))
    });
    format!(r"\\[2ex] & {}{}", r"\dfrac{".repeat(inferences.len()), lower.collect::<String>())
}
