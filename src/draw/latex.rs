//! Terms in LaTeX's mathematics, and drawings in TikZ. They need `amsmath` and `tikz`, and no library of either.

use super::Inference;
use super::layout::{Drawing, RADIUS, height_of};
use super::svg::CUT_OFF;
use std::fmt::Write;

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
    let (mut out, mut rest) = (String::new(), &*text.replace(" -> ", " → "));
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

/// A line of an `align*` block: the sign that leads to a term, the term, and the rule.
pub fn aligned(sign: &str, term: &str, rule: &str) -> String {
    if sign.is_empty() {
        format!("& {}", math(term))
    } else {
        format!("\\\\ {} \\; & {} && ({})", math(sign), math(term), math(rule))
    }
}

/// A line of an `align*` block with a step's derivation tree.
pub fn proof(inferences: &[Inference]) -> String {
    let lower = inferences.iter().rev().map(|Inference { from, to, rule }| {
        format!(r"}}{{{} \to {}}}\;{{\scriptstyle {}}}", math(from), math(to), math(rule))
    });
    format!(r"\\[2ex] & {}{}", r"\dfrac{".repeat(inferences.len()), lower.collect::<String>())
}

pub fn tikz(drawing: &Drawing, caption: &[String]) -> String {
    /// Points to a pixel.
    const SCALE: f32 = 0.65;
    let point = |(x, y): (f32, f32)| format!("({x:.0},{y:.0})");
    let mut out =
        format!("\\begin{{tikzpicture}}[x={SCALE}pt, y=-{SCALE}pt, >=stealth, font=\\small, inner sep=0pt]\n");
    _ = writeln!(out, "  \\path (0,0) rectangle {};", point((drawing.width, height_of(&drawing.places))));
    let lines: Vec<_> = caption.iter().map(String::as_str).chain(drawing.figure.is_cut.then_some(CUT_OFF)).collect();
    for (index, line) in lines.iter().rev().enumerate() {
        _ = writeln!(out, "  \\node at {} {{${}$}};", point((drawing.width / 2.0, -20.0 * index as f32)), math(line));
    }
    for arrow in &drawing.arrows {
        _ = write!(out, "  \\draw[->{}] {}", if arrow.marked { ", very thick" } else { "" }, point(arrow.curves[0][0]));
        for &[start, first, second, end] in &arrow.curves {
            _ = if start == first {
                write!(out, " -- {}", point(end))
            } else {
                write!(out, " .. controls {} and {} .. {}", point(first), point(second), point(end))
            };
        }
        out.push_str(";\n");
    }
    for (node, place) in drawing.figure.nodes.iter().zip(&drawing.places) {
        let (corner, mark) = (
            if node.edges.is_empty() { 2.0 } else { RADIUS * SCALE - 0.3 },
            if node.marked { ", very thick" } else { "" },
        );
        let size = format!(
            "minimum width={:.1}pt, minimum height={:.1}pt",
            2.0 * place.half_width * SCALE,
            2.0 * RADIUS * SCALE
        );
        _ = writeln!(
            out,
            "  \\node[draw, rounded corners={corner:.1}pt, {size}{mark}] at {} {{${}$}};",
            point((place.x, place.y())),
            math(&node.label)
        );
    }
    out + "\\end{tikzpicture}\n"
}
