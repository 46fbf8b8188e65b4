//! Joins the lines of a script into passages: a definition, the start of a working, or steps.

use super::asides::after_furniture;
use super::chain::{Link, SignScanner, links};
use super::labels::{LabelKind, WrittenLabel, label_at};
use super::signs::Assertion;
use super::style::ScriptStyle;
use crate::languages::notation::{is_name_character, letters};

pub struct Passage<'a> {
    pub label: Option<WrittenLabel<'a>>,
    pub links: Vec<Link<'a>>,
    /// Whether a blank line is before it.
    pub is_apart: bool,
}

/// A line that has a label or some code.
struct Row<'a> {
    number: usize,
    indent: usize,
    label: Option<WrittenLabel<'a>>,
    /// The line from its label on, and from after its label on. Both end before any comment.
    whole: &'a str,
    code: &'a str,
    starts_with_sign: bool,
    ends_with_sign: bool,
    has_sign: bool,
    has_comment: bool,
    /// How many more brackets it opens than it closes.
    nesting: isize,
}

/// The most memory that the passages of a file take, while they are found and afterwards.
pub fn bytes_of_passages(file: &str) -> usize {
    let lines = file.lines().filter(|line| !line.trim().is_empty()).count();
    let signs = file.bytes().filter(|byte| matches!(byte, b'>' | b'=' | b'\\' | 0xE2)).count();
    lines * (size_of::<Row>() + size_of::<Passage>()) + 2 * (lines + signs) * size_of::<Link>()
}

impl<'a> Row<'a> {
    fn new(number: usize, line: &'a str, label: Option<WrittenLabel<'a>>, style: &ScriptStyle) -> Self {
        let whole = line.trim_start();
        let code = after_furniture(&whole[label.map_or(0, |label| label.length)..], style);
        let mut scanner = SignScanner::new(code, style);
        let mut first_sign = None;
        let mut sign_end = 0;
        while let Some((at, sign)) = scanner.next_sign() {
            first_sign.get_or_insert(at);
            sign_end = at + sign.claim.sign.len();
        }
        let end = sign_end.max(scanner.code_end);
        Self {
            number,
            indent: line[..line.len() - whole.len()].chars().count(),
            label,
            whole: &whole[..whole.len() - code.len() + end],
            code: &code[..end],
            starts_with_sign: first_sign == Some(0),
            ends_with_sign: sign_end > scanner.code_end,
            has_sign: first_sign.is_some(),
            has_comment: scanner.has_comment,
            nesting: scanner.depth,
        }
    }

    /// Whether it plainly goes on in the next.
    fn is_unfinished(&self) -> bool {
        let last_lambda = self.code.rfind(['λ', '\\']).map(|at| &self.code[at..]);
        let ends_parameters = last_lambda.is_some_and(|lambda| lambda.find(['.', '>']) == Some(lambda.len() - 1));
        self.ends_with_sign || ends_parameters || self.code.ends_with('=') || self.code.ends_with(" in")
    }
}

fn rows<'a>(file: &'a str, style: &ScriptStyle) -> Vec<Row<'a>> {
    let mut rows = Vec::new();
    let mut is_in_block_comment = false;
    let last_comment_end = file.rfind("-}").map_or(0, |at| file[..=at].lines().count());
    // The brackets that are open, and the indent of the last label such as `a)`.
    let mut open = 0;
    let mut part_indent = None;
    for (line, number) in file.lines().zip(1..) {
        let is_shared_node = line.starts_with(char::is_whitespace) || line.contains("=(");
        let is_comment = match line.trim_start().chars().next() {
            Some('#') => !line.trim_start().starts_with("#import") && !is_shared_node,
            Some('%') => !style.has_operators,
            _ => false,
        };
        is_in_block_comment |= line.trim_start().starts_with("{-") && number <= last_comment_end;
        if is_in_block_comment || is_comment {
            is_in_block_comment &= !line.contains("-}");
            continue;
        }
        let whole = line.trim_start();
        let mut label = label_at(whole, style);
        if label.is_some_and(|label| whole[..label.length].ends_with(')') && !label.text.contains('(')) {
            let indent = Some(line.len() - whole.len());
            if open > 0 && indent != part_indent {
                label = None;
            } else {
                part_indent = indent;
            }
        }
        let row = Row::new(number, line, label, style);
        let starts_afresh = row.label.is_some() || row.starts_with_sign || whole.is_empty();
        open = row.nesting + if starts_afresh { 0 } else { open };
        if row.label.is_some() || !row.code.is_empty() {
            rows.push(row);
        }
    }
    rows
}

/// Cuts a file into passages, first to last.
struct Cutter<'a, 's> {
    file: &'a str,
    rows: Vec<Row<'a>>,
    style: &'s mut ScriptStyle,
    /// The indent of the row that began the working, and that working's label.
    margin: usize,
    label: Option<LabelKind>,
    /// A bracket that is open before this row is known not to be closed.
    unclosed_until: usize,
}

pub fn passages<'a>(file: &'a str, style: &mut ScriptStyle) -> Vec<Passage<'a>> {
    let mut cutter = Cutter { file, rows: rows(file, style), style, margin: 0, label: None, unclosed_until: 0 };
    let mut passages = Vec::new();
    let mut at = 0;
    while at < cutter.rows.len() {
        let last = cutter.last_row(at);
        passages.extend(cutter.passage(at, last));
        at = last + 1;
    }
    passages
}

impl<'a> Cutter<'a, '_> {
    fn is_step(&self, at: usize) -> bool {
        self.rows.get(at).is_some_and(|row| row.starts_with_sign && row.label.is_none())
    }

    fn passage(&mut self, first: usize, last: usize) -> Option<Passage<'a>> {
        let row = &self.rows[first];
        let offset = |text: &str| text.as_ptr() as usize - self.file.as_ptr() as usize;
        let end = offset(self.rows[last].whole) + self.rows[last].whole.len();
        let mut text = &self.file[offset(row.code)..end];
        let mut label = row.label;
        let mut links = links(text, self.style);
        let has_steps = self.is_step(last + 1);
        if label.is_some_and(|label| label.kind == LabelKind::Word) && (links.len() == 1 && !has_steps) {
            // A heading such as `Name: …`, or a type.
            return None;
        }
        if row.whole == row.label.map_or("", |label| label.text) && has_steps {
            // A name such as `Q1` that is a term.
            text = row.whole;
            label = None;
            links = vec![Link { claim: None, term: text, otherwise: Vec::new() }];
        }
        let is_apart = first == 0 || row.number > self.rows[first - 1].number + 1;
        if let Some(name) = self.defined_name(&links, label.is_some() || has_steps || self.style.is_lenient) {
            self.style.known.insert(name);
            links = vec![Link { claim: None, term: text, otherwise: Vec::new() }];
        }
        Some(Passage { label, links, is_apart })
    }

    /// What `f x y = e` defines. If it `may_be_step`, it defines nothing that is known.
    fn defined_name(&self, links: &[Link], may_be_step: bool) -> Option<String> {
        let [Link { claim: None, term: head, .. }, Link { claim: Some(claim), otherwise, .. }, rest @ ..] = links
        else {
            return None;
        };
        // In `k =b c`, the `b` may be a subscript or a name.
        let may_be_step = may_be_step || claim.assertion == Assertion::Convertible;
        let claim = otherwise.last().map_or(*claim, |&(shorter, _)| shorter);
        if claim.assertion != Assertion::Same || !matches!(claim.sign, "=" | "≡" | "\\equiv") {
            return None;
        }
        let is_let = head.starts_with("let ");
        let is_operator =
            head.starts_with('(') && !head[1..].starts_with(|c: char| is_name_character(c) || "λ\\([".contains(c));
        if is_let || is_operator && !self.style.is_parenthesised || head.contains(" where ") {
            return Some(String::new());
        }
        let mut words: Vec<&str> = head.split_whitespace().collect();
        let is_word = |word: &&str| word.chars().all(|c| is_name_character(c) || "-?*".contains(c));
        if words.is_empty() || !rest.is_empty() || !words.iter().all(is_word) {
            return None;
        }
        let is_known = |word: &str| self.style.known.contains(word);
        if self.style.is_combinatory && !is_known(words[0]) {
            let parts: Vec<&str> = words.iter().flat_map(|word| letters(word)).collect();
            let is_variable = |part: &&str| part.starts_with(char::is_lowercase);
            // `SKKx` is a term, `Kab` may be, and `TRUE` is a name.
            if is_known(parts[0])
                && parts[1..].iter().all(|part| is_known(part) || is_variable(part))
                && parts.len() > 1
            {
                let is_name = words.len() == 1
                    && parts[1..].iter().all(is_variable)
                    && parts[1..].iter().any(|part| "eiounlrt".contains(part));
                if !is_name {
                    words = parts;
                }
            }
        }
        let is_parameter = |at: usize| {
            let is_variable =
                !words[at].starts_with(|c: char| c.is_ascii_digit() || c.is_uppercase() && is_known(words[at]));
            is_variable && (words[at] == "_" || !words[at.saturating_sub(16)..at].contains(&words[at]))
        };
        let is_step = may_be_step && words.len() > 1 && is_known(words[0]);
        ((1..words.len()).all(is_parameter) && !is_step).then(|| words[0].into())
    }

    /// The last row of the passage that starts at `first`.
    fn last_row(&mut self, first: usize) -> usize {
        let row = &self.rows[first];
        if !self.is_step(first) {
            self.margin = row.indent;
            let is_after_label = first > 0 && self.rows[first - 1].code.is_empty();
            if row.label.is_some() || !is_after_label {
                self.label = row.label.map(|label| label.kind);
            }
        }
        if row.code.is_empty() {
            return first;
        }
        if matches!(self.label, Some(LabelKind::Eval | LabelKind::Conf)) {
            // elsa has no layout.
            let goes_on = |row: &&Row| !row.starts_with_sign && row.label.is_none() && !row.code.starts_with("let ");
            return first + self.rows[first + 1..].iter().take_while(goes_on).count();
        }
        let last = self.last_unfinished(first);
        self.last_indented(first, last)
    }

    /// The row at which all that is begun from `first` on is finished, if there is one.
    fn last_unfinished(&mut self, first: usize) -> usize {
        let mut open = self.rows[first].nesting;
        let mut last = first;
        while let Some(next) = self.rows.get(last + 1) {
            let is_open = open > 0 && first >= self.unclosed_until;
            if !is_open && !self.rows[last].is_unfinished() && !next.code.starts_with(":=") {
                return last;
            }
            if next.starts_with_sign || next.label.is_some() {
                break;
            }
            open += next.nesting;
            last += 1;
        }
        if open > 0 && first >= self.unclosed_until {
            self.unclosed_until = last;
            return first;
        }
        last
    }

    /// As steps and terms may be indented at will, indentation alone continues a step only up to a comment, which is
    /// how a trace is wrapped, and a definition only if no step follows.
    fn last_indented(&self, first: usize, last: usize) -> usize {
        let rows = &self.rows;
        let is_statement = !rows[first].starts_with_sign;
        let defines = is_statement && may_define(rows[first].code);
        let is_deeper = |two: &&[Row]| {
            let is_own =
                two[1].label.is_some() || two[1].starts_with_sign || is_statement && !defines && two[1].has_sign;
            !is_own && two[1].indent > self.margin && two[1].number == two[0].number + 1
        };
        if !is_statement && rows[last].has_comment {
            return last;
        }
        let deeper = last + rows[last..].windows(2).take(MOST_ROWS).take_while(is_deeper).count();
        if !is_statement {
            return (last..=deeper).find(|&at| rows[at].has_comment).unwrap_or(last);
        }
        if defines && deeper > last && self.is_step(deeper + 1) && rows[deeper + 1].indent > self.margin {
            return deeper - 1;
        }
        deeper
    }
}

/// No term is wrapped over more.
const MOST_ROWS: usize = 1 << 16;

/// Whether a row may start a definition or an import. A sign under a λ or in parentheses is part of a term.
fn may_define(code: &str) -> bool {
    let Some((head, _)) = code.split_once(['=', '≡', '#']) else { return false };
    let is_operator = code.starts_with('(') && code.split(')').next().is_some_and(|name| !name.contains(' '));
    is_operator || !head.contains(['λ', '\\', '('])
}
