//! What people write around a term that is no part of it: remarks, and the furniture of LaTeX.

use super::style::ScriptStyle;

/// A remark starts with one of the first, or ends with one of the second, or is one of the third.
const FIRST_WORDS: [&str; 11] =
    ["by", "using", "since", "because", "via", "substitute", "substituting", "renaming", "applying", "beta", "β"];
const LAST_WORDS: [&str; 8] = ["rule", "rules", "reduction", "conversion", "redex", "form", "steps", "step"];
const ONLY_WORDS: [&str; 10] = ["α", "β", "η", "alpha", "beta", "eta", "def", "definition", "nf", "whnf"];

const SPACING: [&str; 10] = ["$", "&", "\\\\", "\\[", "\\]", "\\;", "\\,", "\\quad", "\\qquad", "{}"];

/// A text without the alignment signs, spacing and environments that it starts with.
pub fn after_furniture<'a>(mut text: &'a str, style: &ScriptStyle) -> &'a str {
    loop {
        text = text.trim_start();
        let rest = if text.starts_with("\\begin{") || text.starts_with("\\end{") {
            text.split_once('}').map(|(_, rest)| rest)
        } else {
            SPACING.iter().find_map(|spacing| text.strip_prefix(spacing))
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
        [only] => ONLY_WORDS.contains(&only),
        [.., last] => LAST_WORDS.contains(&last),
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

/// A term without what stands around it, and after that any other way to read it.
pub fn bare_terms<'a>(text: &'a str, style: &ScriptStyle) -> Vec<&'a str> {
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
        let is_square = text.ends_with(']') && !style.has_operators && !inside.contains(['/', '=', '↦', '>']);
        let before = before.trim_end();
        let term = before_furniture(before.strip_suffix("\\text").unwrap_or(before), style);
        if is_remark(inside) || is_square {
            return vec![term, text];
        }
        if is_set_off {
            return vec![text, term];
        }
    }
    match text.split_once(" by ") {
        Some((term, _)) if term.matches('(').count() == term.matches(')').count() && !style.is_combinatory => {
            vec![term, text]
        }
        Some((term, _)) => vec![text, term],
        None => vec![text],
    }
}
