//! The labels of workings: `Q1.`, `Question 2:`, `3)`, `(a)`, `1b.`, and elsa's `eval name :`.

use super::style::ScriptStyle;
use crate::marking::written::signs::sign_at;

const WORDS: [&str; 9] = ["question", "exercise", "problem", "answer", "task", "part", "ans", "ex", "q"];
const LONGEST: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LabelKind {
    Ordinary,
    /// Any word before a colon. It is a label only if there are steps after it, and else a heading or a type.
    Word,
    /// elsa's `eval`, whose working must end in a normal form, and its `conf`.
    Eval,
    Conf,
}

#[derive(Clone, Copy)]
pub struct WrittenLabel<'a> {
    pub text: &'a str,
    pub kind: LabelKind,
    /// Its bytes, with its punctuation.
    pub length: usize,
}

/// A label as it is compared with others: `Q 1(a)` is `1a`.
pub fn plain_label(label: &str) -> String {
    let mut plain = label.to_lowercase();
    plain.retain(|c| c.is_alphanumeric() || c == '.');
    let number = without_word(&plain).trim_start_matches('.');
    if number.starts_with(|c: char| c.is_ascii_digit()) || is_letter_or_roman(number) && plain.starts_with("part") {
        plain = number.into();
    }
    // A dot matters only between digits.
    let is_kept = |&(at, c): &(usize, char)| {
        c != '.' || at > 0 && plain[at + 1..].starts_with(|next: char| next.is_ascii_digit())
    };
    plain.char_indices().filter(is_kept).map(|(_, c)| c).collect()
}

fn without_word(label: &str) -> &str {
    WORDS.iter().find_map(|word| label.strip_prefix(word)).unwrap_or(label)
}

fn is_letter_or_roman(label: &str) -> bool {
    matches!(label.as_bytes(), [b'a'..=b'z'])
        || (1..=4).contains(&label.len()) && label.chars().all(|c| "ivx".contains(c))
}

/// Whether a text is `1`, `2.3`, `Q1a` or the like.
fn is_numbered(text: &str) -> bool {
    let lower = text.to_lowercase();
    let number = without_word(&lower).trim_start_matches([' ', '.']);
    let part = number.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.' || c == ')');
    let has_part =
        is_letter_or_roman(part.trim_start()) || part.trim_start().strip_prefix('(').is_some_and(is_bracketed_part);
    // With nothing before it and no mark after it, `2 (f)` is a term.
    let is_term = part.starts_with(" (") && lower.starts_with(number) && !number.contains(['.', ')']);
    // After a label, `(f)` and `x` are more likely to start the term than to be a part of the question.
    let is_late = part.starts_with(' ') && part.trim_matches([' ', '(', ')']) > "e" && !part.contains('i');
    number.starts_with(|c: char| c.is_ascii_digit()) && (part.is_empty() || has_part && !is_term && !is_late)
}

fn is_bracketed_part(text: &str) -> bool {
    is_letter_or_roman(text.trim_end_matches(')'))
}

/// The label that a line starts with.
pub fn label_at<'a>(line: &'a str, style: &ScriptStyle) -> Option<WrittenLabel<'a>> {
    if let Some(label) = elsa_label(line) {
        return Some(label);
    }
    let start = &line[..line.floor_char_boundary(LONGEST)];
    let mut found = None;
    for (at, mark) in start.match_indices(['.', ':', ')']) {
        let text = line[..at].trim_end();
        let after = &line[at + 1..];
        let is_apart = after.is_empty() || after.starts_with(char::is_whitespace);
        if after.starts_with(|c: char| c == '=' || c.is_ascii_digit()) || text.is_empty() {
            continue;
        }
        let kind = match text.strip_prefix('(') {
            Some(inside) if mark == ")" => {
                let is_part =
                    is_numbered(inside) || is_letter_or_roman(inside) && (inside < "f" || inside.starts_with('i'));
                (is_part && is_apart && !style.is_parenthesised).then_some(LabelKind::Ordinary)
            }
            // `1. a.` is a label, a term and a full stop.
            _ if found.is_some() && mark == "." && !text.ends_with(')') && text.contains(' ') => None,
            _ if is_numbered(text) => Some(LabelKind::Ordinary),
            _ if mark != ":" && is_apart && is_letter_or_roman(text) => Some(LabelKind::Ordinary),
            _ if is_apart && !text.starts_with(['λ', '\\']) && style.labels.contains(&plain_label(text)) => {
                let has_brackets = text.contains('(') && mark == ")";
                (!has_brackets).then_some(LabelKind::Ordinary)
            }
            _ if mark == ":" && text.chars().all(|c| c.is_alphanumeric() && c != 'λ' || " _-".contains(c)) => {
                found.is_none().then_some(LabelKind::Word)
            }
            _ => None,
        };
        // `1(a).` is longer than `1(a)`.
        if let Some(kind) = kind {
            found = Some(WrittenLabel { text, kind, length: at + 1 });
        }
    }
    if found.is_none() && !(style.is_combinatory && style.labels.is_empty()) {
        // `Q1` and `Question 1` need no mark.
        let mut ends = start.match_indices(' ').take(2).map(|(at, _)| at);
        let end = ends.find(|&end| start.starts_with(char::is_uppercase) && is_numbered(&start[..end]));
        let is_term = |end: usize| {
            style.known.contains(&line[..end])
                || sign_at(line[end..].trim_start()).is_some()
                || line[end..].trim_start().starts_with(':')
        };
        if let Some(end) = end
            && !is_term(end)
        {
            return Some(WrittenLabel { text: &line[..end], kind: LabelKind::Ordinary, length: end });
        }
    }
    let whole = line.trim_end();
    let stands_alone = whole.len() < LONGEST && whole.starts_with(char::is_alphabetic) && is_numbered(whole);
    found.or(stands_alone.then_some(WrittenLabel { text: whole, kind: LabelKind::Word, length: whole.len() }))
}

fn elsa_label(line: &str) -> Option<WrittenLabel<'_>> {
    let (kind, rest) = match line.strip_prefix("eval ") {
        Some(rest) => (LabelKind::Eval, rest),
        None => (LabelKind::Conf, line.strip_prefix("conf ")?),
    };
    let (name, after) = rest.split_once(':')?;
    let is_name = !name.trim().is_empty() && !name.trim().contains(' ') && !after.starts_with('=');
    is_name.then(|| WrittenLabel { text: name.trim(), kind, length: line.len() - after.len() })
}
