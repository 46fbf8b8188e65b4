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
pub struct Segment<'a> {
    pub code: &'a str,
    pub comment: &'a str,
    pub starts_line: bool,
    /// Whether the line is a script's, and LaTeX throughout.
    pub is_latex: bool,
}

/// The segments of a text.
pub struct Segments<'a> {
    rest: &'a str,
    dialect: Dialect,
    starts_line: bool,
    /// Whether the line has had code before `rest`.
    has_code: bool,
    /// Once a shared node has been given a label by `#1=(`, a `#1` is no comment. This is the highest so far.
    node_labels: u64,
    /// Whether a `{-` has been found to have no end, and so no later one has.
    has_open_block: bool,
    /// Whether `rest` starts with a row of LaTeX that holds only the reason for a step.
    is_in_reason: bool,
    /// Whether `rest` is within a script's `align*` block.
    is_in_align: bool,
}

impl<'a> Iterator for Segments<'a> {
    type Item = Segment<'a>;

    fn next(&mut self) -> Option<Segment<'a>> {
        let text = self.rest;
        if text.is_empty() {
            return None;
        }
        let mut at = 0;
        let mut length = 0;
        if self.is_in_reason {
            length = text.find('\n').unwrap_or(text.len());
        }
        while !self.is_in_reason
            && let Some(c) = text[at..].chars().next()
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
        let code = &text[..at];
        let is_latex = self.track_latex(code.trim());
        let segment = Segment { code, comment: &text[at..at + length], starts_line: self.starts_line, is_latex };
        let after = &text[at + length..];
        let row = if self.dialect.script && !self.dialect.elsa { next_row(after) } else { None };
        let reason = row.and_then(|row| row.strip_prefix("& \\qquad "));
        self.is_in_reason = reason
            .is_some_and(|reason| self.is_in_reason || reason.starts_with("{(}") || reason.starts_with("\\textsf{("));
        let continued = row.filter(|row| self.is_in_reason || row.starts_with("& \\quad "));
        self.starts_line = continued.is_none() && after.starts_with('\n');
        self.has_code = !self.starts_line && (self.has_code || !segment.code.trim().is_empty());
        self.rest = continued.or(after.strip_prefix('\n')).unwrap_or(after);
        Some(segment)
    }
}

impl<'a> Segments<'a> {
    pub fn new(text: &'a str, dialect: Dialect) -> Self {
        Self {
            rest: text,
            dialect,
            starts_line: true,
            has_code: false,
            node_labels: 0,
            has_open_block: false,
            is_in_reason: false,
            is_in_align: false,
        }
    }

    /// Whether some code is in an `align*` block, or is a heading or a formula. None of those is a term in any language.
    /// Notes where a block starts and ends.
    fn track_latex(&mut self, code: &str) -> bool {
        if !self.dialect.script || self.dialect.elsa {
            return false;
        }
        let is_row = self.is_in_align || code.starts_with("\\begin{align");
        self.is_in_align = is_row && !code.contains("\\end{align");
        let is_formula =
            code.starts_with('$') && code.ends_with("\\\\") || code.contains("\\(") && code.ends_with("\\)");
        is_row || is_formula || code.starts_with("\\paragraph{")
    }

    /// Whether `&` parts the columns of LaTeX here, and is no part of a name or an operator.
    fn has_columns(&self) -> bool {
        let dialect = self.dialect;
        self.is_in_align || dialect.script && !dialect.symbolic_names && !dialect.defined.ampersand
    }

    /// The length of the comment that `rest` starts with. Its first character is `c`.
    fn comment_at(&mut self, before: &str, c: char, rest: &str) -> Option<usize> {
        let dialect = self.dialect;
        let after = &rest[c.len_utf8()..];
        let is_dash = |c| c == '-' || plain_form(c) == Some("-");
        let has_code = self.has_code;
        let is_first = || !has_code && before.trim_end().is_empty();
        let line = || rest.split('\n').next().unwrap_or_default();
        let is_comment = match c {
            _ if dialect.elsa && c != '{' => rest.starts_with("--"),
            '-' if dialect.symbolic_names => {
                rest.starts_with("-- ") && (before.is_empty() || before.ends_with(char::is_whitespace))
            }
            // This is meant as an arrow, and is answered as one.
            '-' if dialect.script && rest.starts_with("-->") => false,
            '#' if dialect.script && self.is_node_label(before, after) => false,
            '#' if dialect.symbolic_names => is_first(),
            '#' => after.strip_prefix("import").is_none_or(|more| more.starts_with(char::is_alphanumeric)),
            // LaTeX's minus sign.
            '{' if after.starts_with("-}") && !dialect.elsa => false,
            '[' | '&' | '}'
                if dialect.script
                    && let Some(length) = around_conclusion(rest) =>
            {
                return Some(length);
            }
            '{' if dialect.script && after.starts_with('-') && !self.has_open_block => {
                let end = rest.find("-}");
                self.has_open_block = end.is_none();
                return end.map(|end| end + 2);
            }
            '&' if after.starts_with('&') && self.has_columns() && !is_enclosed_operator(before, rest) => {
                return Some(reason_length(rest));
            }
            _ if dialect.symbolic_names => false,
            '/' if dialect.sugar && (dialect.defined.slashes || is_enclosed_operator(before, rest)) => false,
            '/' => {
                let is_in_operator =
                    before.ends_with(is_operator_character) && !before.ends_with("->") && !before.ends_with(":=");
                after.starts_with('/') && !is_in_operator
            }
            '%' => dialect.script && !dialect.applied && is_first(),
            '—' => true,
            _ => is_dash(c) && after.starts_with(is_dash),
        };
        is_comment.then(|| line().len())
    }

    /// Whether a `#` with this text around it is the label of a shared node.
    fn is_node_label(&mut self, before: &str, after: &str) -> bool {
        let after_number = after.trim_start_matches(|c: char| c.is_ascii_digit());
        let Ok(number) = after[..after.len() - after_number.len()].parse() else { return false };
        let has_node = after_number.strip_prefix('=').is_some_and(|node| node.trim_start().starts_with('('));
        if has_node || after_number.starts_with("{=}{(}") {
            self.node_labels = self.node_labels.max(number);
            return true;
        }
        // A remark may also refer to one: `(by #1)`.
        number <= self.node_labels && !before.is_empty() || after_number.starts_with([')', ']'])
    }
}

/// The last column of `align*` has the reason for a step, up to the end of the row.
fn reason_length(rest: &str) -> usize {
    let mut ends = rest.match_indices(['\n', '\\']);
    let end =
        ends.find(|&(at, sign)| sign == "\n" || rest[at..].starts_with("\\\\") || rest[at..].starts_with("\\end{"));
    end.map_or(rest.len(), |(at, _)| at)
}

/// Of a proof tree in LaTeX, only the step of its conclusion is read. This is the length of what comes before that or
/// after it: `\dfrac{premises}{from \to to}\;{\scriptstyle rule}`.
fn around_conclusion(rest: &str) -> Option<usize> {
    let line = || rest.split('\n').next().unwrap_or_default();
    if rest.strip_prefix("[2ex] ").unwrap_or(rest).starts_with("& \\dfrac{") {
        return line().rfind(" \\to ");
    }
    rest.starts_with("}\\;{\\scriptstyle ").then(|| line().len())
}

/// The row of `align*` that the next line starts. A term too wide for one row goes on in rows that start `& \quad`, and
/// a long reason has rows that start `& \qquad`.
fn next_row(after_line: &str) -> Option<&str> {
    let breaks = ["\n\\\\ ", "\n\\displaybreak[0]\\\\ ", "\n\\end{align*}\n\\begin{align*}\n"];
    breaks.into_iter().find_map(|row_break| after_line.strip_prefix(row_break))
}

/// Whether `rest` starts within an operator that stands alone in parentheses, as one that is being defined does.
pub fn is_enclosed_operator(before: &str, rest: &str) -> bool {
    const LONGEST: usize = 16;
    let before = &before[before.floor_char_boundary(before.len().saturating_sub(LONGEST))..];
    let rest = &rest[..rest.floor_char_boundary(LONGEST)];
    let is_blank = |c: char| c.is_whitespace() && c != '\n';
    before.trim_end_matches(is_operator_character).trim_end().ends_with('(')
        && rest.trim_start_matches(is_operator_character).trim_start_matches(is_blank).starts_with(')')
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
