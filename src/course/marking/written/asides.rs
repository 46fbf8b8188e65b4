//! What people write around a term that is no part of it: remarks, and the furniture of LaTeX.

use super::style::ScriptStyle;

const FIRST_WORDS: [&str; 17] = [
    "by",
    "using",
    "since",
    "as",
    "because",
    "rule",
    "def",
    "defn",
    "definition",
    "apply",
    "applying",
    "via",
    "from",
    "renaming",
    "rename",
    "unfold",
    "unfolding",
];
const LAST_WORDS: [&str; 12] =
    ["rule", "rules", "reduction", "conversion", "step", "steps", "α", "β", "η", "alpha", "beta", "eta"];

const SPACING: [&str; 10] = ["$", "&", "\\\\", "\\[", "\\]", "\\;", "\\,", "\\quad", "\\qquad", "{}"];

/// A text without the alignment signs, spacing and environments that it starts with.
pub fn after_furniture<'a>(mut text: &'a str, style: &ScriptStyle) -> &'a str {
    loop {
        text = text.trim_start();
        let is_environment = text.starts_with("\\begin{") || text.starts_with("\\end{");
        let rest = match text.split_once('}') {
            Some((_, rest)) if is_environment => Some(rest),
            _ => SPACING.iter().find_map(|spacing| text.strip_prefix(spacing)),
        };
        match rest {
            Some(rest) if !style.is_parenthesised => text = rest,
            _ => return text,
        }
    }
}

fn before_furniture<'a>(mut text: &'a str, style: &ScriptStyle) -> &'a str {
    loop {
        text = text.trim_end();
        let tail = text.floor_char_boundary(text.len().saturating_sub(24));
        let rest = match text[tail..].rfind("\\end{") {
            Some(at) => Some(&text[..tail + at]),
            None => SPACING.iter().chain(&["∎", "□", "✓"]).find_map(|spacing| text.strip_suffix(spacing)),
        };
        match rest {
            Some(rest) if !style.is_parenthesised => text = rest,
            _ => return text,
        }
    }
}

/// Whether the words in a pair of brackets are about a term.
fn is_remark(inside: &str) -> bool {
    let inside =
        inside[..inside.floor_char_boundary(200)].to_lowercase().replace("\\text{", "").replace(['\\', '}'], "");
    let words: Vec<&str> = inside.split([' ', '-', '.', ',', ':']).filter(|word| !word.is_empty()).collect();
    match words[..] {
        [first, _, ..] if FIRST_WORDS.contains(&first) => true,
        [only] => FIRST_WORDS[5..].contains(&only) || LAST_WORDS[6..].contains(&only),
        [.., last] => {
            LAST_WORDS[..4].contains(&last)
                || words.len() == 2 && words[0].parse::<u32>().is_ok() && last.starts_with("step")
        }
        [] => false,
    }
}

/// What is before the brackets that a text ends with, and what is in them.
fn last_group(text: &str) -> Option<(&str, &str)> {
    let close = text.chars().last()?;
    let open = ['(', '[', '{'][")]}".find(close)?];
    let mut depth = 0;
    let start = text.rfind(|c| {
        depth += i32::from(c == close) - i32::from(c == open);
        depth == 0
    })?;
    Some((&text[..start], &text[start + 1..text.len() - 1]))
}

/// A term without what stands around it.
pub fn bare_term<'a>(text: &'a str, style: &ScriptStyle) -> &'a str {
    let mut text = after_furniture(text, style);
    if let Some(rest) = text.strip_prefix(['(', '[', '{'])
        && let Some((inside, after)) = rest.split_once([')', ']', '}'])
        && inside.starts_with("by ")
    {
        text = after.trim_start();
    }
    if !style.has_operators {
        text = text.split("&&").next().unwrap_or_default();
    }
    text = before_furniture(text, style);
    if !style.is_parenthesised {
        text = text.strip_suffix(['.', ',']).unwrap_or(text);
    }
    if let Some((before, inside)) = last_group(text)
        && !before.trim().is_empty()
    {
        let is_set_off = before.ends_with("  ") || before.ends_with('\t');
        let is_one_word =
            !inside.contains(|c: char| c.is_whitespace() || "()".contains(c)) && inside.chars().count() == 1;
        let is_square = text.ends_with(']') && !style.has_operators && !inside.contains(['/', '=', '↦', '>']);
        if is_remark(inside) || is_square || is_set_off && is_one_word {
            let before = before.trim_end();
            return before_furniture(before.strip_suffix("\\text").unwrap_or(before), style);
        }
    }
    match text.split_once(if style.is_combinatory { "  by " } else { " by " }) {
        Some((term, _)) if !term.contains("λby") && term.matches('(').count() == term.matches(')').count() => term,
        _ => text,
    }
}
