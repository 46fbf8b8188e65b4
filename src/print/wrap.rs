//! Breaks a printed term into lines, by its parentheses. The result reads as the same term: it breaks only at
//! spaces, and indents every line after the first.

use pretty::{Arena, DocAllocator, DocBuilder};
use unicode_width::UnicodeWidthStr;

/// Deeper groups are not indented further, or a deep term would print as a quadratic amount of spaces.
const DEEPEST_INDENT: usize = 12;
/// Longer texts are left on one line: nobody reads them, and their layout would take many times their size.
const LONGEST: usize = 4 << 20;

/// `text` wrapped to `width`, given that `indent` columns of its first line are taken.
pub fn wrap(text: String, indent: usize, width: Option<usize>) -> String {
    let Some(width) = width.filter(|&width| text.len() <= LONGEST && indent + text.width() > width) else {
        return text;
    };
    let arena = Arena::<()>::new();
    let mut outer: Vec<DocBuilder<Arena>> = Vec::new();
    let mut group = arena.nil();
    // A term that is all in parentheses needs no indentation besides theirs.
    let margin = if text.starts_with('(') && closes_last(&text) { 0 } else { 2 };
    for piece in text.split_inclusive(['(', ')', ' ']) {
        let (word, end) = piece.split_at(piece.find(['(', ')', ' ']).unwrap_or(piece.len()));
        group = group.append(word);
        group = match (end, outer.pop_if(|_| end == ")")) {
            ("(", _) => {
                outer.push(group);
                arena.text("(")
            }
            (_, Some(around)) => {
                around.append(group.nest(if outer.len() < DEEPEST_INDENT { 2 } else { 0 }).append(")").group())
            }
            (" ", _) => group.append(arena.line()),
            _ => group.append(end),
        };
    }
    let whole = outer.into_iter().rfold(group, |inner, around| around.append(inner));
    let mut wrapped = String::new();
    _ = arena.text("-".repeat(indent)).append(whole.nest(margin).group()).render_fmt(width, &mut wrapped);
    wrapped.split_off(indent)
}

/// Whether the first parenthesis is closed by the last character.
fn closes_last(text: &str) -> bool {
    let mut depth = 0;
    let closed = text.bytes().position(|byte| {
        depth += i64::from(byte == b'(') - i64::from(byte == b')');
        depth == 0
    });
    closed == Some(text.len() - 1)
}
