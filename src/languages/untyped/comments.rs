//! Where comments start and end. The lexer asks this first, so nothing else ever sees what a comment says.
//!
//! ```text
//! -- …    # …    // …          to the end of the line
//! {- … -}    % …    && …       in a student's script: elsa's, and those of LaTeX
//! ```

use super::dialect::Dialect;
use crate::base::text::plain_form;
use crate::languages::notation::is_operator_character;

/// Some code, up to a comment or the end of its line.
pub struct Stretch<'a> {
    pub code: &'a str,
    pub comment: &'a str,
    pub starts_line: bool,
}

/// The stretches of a text.
pub struct Stretches<'a> {
    rest: &'a str,
    dialect: Dialect,
    starts_line: bool,
    /// Once a shared node has been given a label by `#1=`, a `#1` is no comment.
    has_node_labels: bool,
    /// Whether a `{-` has been found to have no end, and so no later one has.
    has_open_block: bool,
}

impl<'a> Iterator for Stretches<'a> {
    type Item = Stretch<'a>;

    fn next(&mut self) -> Option<Stretch<'a>> {
        let text = self.rest;
        if text.is_empty() {
            return None;
        }
        let mut at = 0;
        let mut length = 0;
        while let Some(c) = text[at..].chars().next()
            && c != '\n'
        {
            if c == '#'
                && !self.dialect.symbolic_names
                && let Some((_, import_length)) = import_at(&text[at..])
            {
                at += import_length;
            } else if let Some(comment_length) = self.comment_at(&text[..at], c, &text[at..]) {
                length = comment_length;
                break;
            } else {
                at += c.len_utf8();
            }
        }
        let stretch = Stretch { code: &text[..at], comment: &text[at..at + length], starts_line: self.starts_line };
        let after = &text[at + length..];
        self.starts_line = after.starts_with('\n');
        self.rest = after.strip_prefix('\n').unwrap_or(after);
        Some(stretch)
    }
}

impl<'a> Stretches<'a> {
    pub fn new(text: &'a str, dialect: Dialect) -> Self {
        Self { rest: text, dialect, starts_line: true, has_node_labels: false, has_open_block: false }
    }

    /// The length of the comment that `rest` starts with. Its first character is `c`.
    fn comment_at(&mut self, before: &str, c: char, rest: &str) -> Option<usize> {
        let dialect = self.dialect;
        let after = &rest[c.len_utf8()..];
        let is_dash = |c| c == '-' || plain_form(c) == Some("-");
        let starts_line = self.starts_line;
        let is_first = || starts_line && before.trim_end().is_empty();
        let line = || rest.split('\n').next().unwrap_or_default();
        let is_comment = match c {
            '-' if dialect.symbolic_names => {
                rest.starts_with("-- ") && (before.is_empty() || before.ends_with(char::is_whitespace))
            }
            // This is meant as an arrow, and is answered as one.
            '-' if dialect.script && rest.starts_with("-->") => false,
            '#' if dialect.script && self.is_node_label(before, after) => false,
            '#' if dialect.symbolic_names => is_first(),
            '#' => after.strip_prefix("import").is_none_or(|more| more.starts_with(char::is_alphanumeric)),
            '{' if dialect.script && after.starts_with('-') && !self.has_open_block => {
                let end = rest.find("-}");
                self.has_open_block = end.is_none();
                return end.map(|end| end + 2);
            }
            _ if dialect.symbolic_names => false,
            '/' if dialect.sugar && dialect.defined.slashes => false,
            '/' => {
                let is_in_operator =
                    before.ends_with(is_operator_character) && !before.ends_with("->") && !before.ends_with(":=");
                after.starts_with('/') && !is_in_operator
            }
            '%' => dialect.script && !dialect.applied && is_first(),
            // The last column of `align*` has the reason for a step, up to the end of the row.
            '&' if dialect.script && !dialect.defined.ampersand && after.starts_with('&') => {
                let mut ends = rest.match_indices(['\n', '\\']);
                let end = ends.find(|&(at, sign)| sign == "\n" || rest[at..].starts_with("\\\\"));
                return Some(end.map_or(rest.len(), |(at, _)| at));
            }
            '—' => true,
            _ => is_dash(c) && after.starts_with(is_dash),
        };
        is_comment.then(|| line().len())
    }

    /// Whether a `#` with this text around it is the label of a shared node.
    fn is_node_label(&mut self, before: &str, after: &str) -> bool {
        let after_number = after.trim_start_matches(|c: char| c.is_ascii_digit());
        if after_number.len() == after.len() {
            return false;
        }
        let is_definition = after_number.starts_with('=');
        self.has_node_labels |= is_definition;
        is_definition || self.has_node_labels && !before.is_empty()
    }
}

/// The path and the length of the `#import "path"` that a text starts with.
pub fn import_at(text: &str) -> Option<(&str, usize)> {
    let is_double = |c| c == '"' || plain_form(c) == Some("\"");
    let is_single = |c| matches!(c, '\'' | '‘' | '’');
    let quoted = text.strip_prefix("#import")?.trim_start_matches(|c: char| c.is_whitespace() && c != '\n');
    let is_quote = if quoted.starts_with(is_double) { is_double as fn(char) -> bool } else { is_single };
    let inside = quoted.strip_prefix(is_quote)?;
    let (path, quote) = inside.split_at(inside.find(|c| is_quote(c) || c == '\n')?);
    let after = quote.strip_prefix(is_quote)?;
    Some((path, text.len() - after.len()))
}
