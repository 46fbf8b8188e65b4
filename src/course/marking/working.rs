//! The lines of a student's working.
//!
//! ```text
//! twice := λf x. f (f x)        a definition
//! twice g a                     a term starts a working
//!   → (λx. g (g x)) a           and each line after it makes a claim
//! ```

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Claim {
    Step,
    BetaStep,
    EtaStep,
    Steps,
    Same,
    Combinators,
    /// The line starts with `-->`, which would make it a comment.
    Misspelt,
}

/// Longer signs come before those that they start with.
#[rustfmt::skip]
const SIGNS: [(&str, Claim); 22] = [
    ("-->", Claim::Misspelt), ("=>", Claim::Combinators), ("⇒", Claim::Combinators),
    ("→*", Claim::Steps), ("->*", Claim::Steps), ("~>*", Claim::Steps), ("→∗", Claim::Steps), ("↠", Claim::Steps),
    ("→β*", Claim::Steps), ("→β", Claim::BetaStep), ("->β", Claim::BetaStep), ("→η", Claim::EtaStep), ("->η", Claim::EtaStep),
    ("→δ", Claim::Step), ("→", Claim::Step), ("->", Claim::Step), ("~>", Claim::Step), ("⟶", Claim::Step), ("−>", Claim::Step),
    ("=α", Claim::Same), ("=", Claim::Same), ("≡", Claim::Same),
];

/// A term or a definition, or with a claim a step; it may have several lines.
pub struct Passage<'a> {
    pub claim: Option<Claim>,
    /// A slice of the file, without the sign.
    pub text: &'a str,
    pub line: usize,
}

struct Row<'a> {
    number: usize,
    /// The bytes of the file that come after the sign.
    range: std::ops::Range<usize>,
    claim: Option<Claim>,
    indent: usize,
    /// Without sign and comment.
    code: &'a str,
    has_comment: bool,
}

/// The lines that have a sign or some code.
fn rows(file: &str) -> Vec<Row<'_>> {
    let mut rows = Vec::new();
    let mut end = 0;
    for (index, line) in file.split_inclusive('\n').enumerate() {
        end += line.len();
        let trimmed = line.trim_start();
        let (claim, rest) = match SIGNS.iter().find(|(sign, _)| trimmed.starts_with(sign)) {
            Some(&(sign, claim)) => (Some(claim), &trimmed[sign.len()..]),
            None => (None, line),
        };
        let code = rest.split("--").next().unwrap_or_default().trim();
        if claim.is_none() && code.is_empty() {
            continue;
        }
        rows.push(Row {
            number: index + 1,
            range: end - rest.len()..end,
            claim,
            indent: line.chars().take_while(|c| c.is_whitespace()).count(),
            code,
            has_comment: rest.contains("--"),
        });
    }
    rows
}

/// The most memory that the [`passages`] of a file take, while they are found and afterwards.
pub fn bytes_of_passages(file: &str) -> usize {
    let lines = file.lines().filter(|line| !line.trim().is_empty()).count();
    lines * (size_of::<Row>() + size_of::<Passage>())
}

pub fn passages(file: &str) -> Vec<Passage<'_>> {
    let rows = rows(file);
    let mut passages = Vec::new();
    let mut at = 0;
    let mut margin = 0;
    while let Some(first) = rows.get(at) {
        if first.claim.is_none() {
            margin = first.indent;
        }
        let length = 1 + continuation(&rows[at..], margin);
        passages.push(Passage {
            claim: first.claim,
            text: &file[first.range.start..rows[at + length - 1].range.end],
            line: first.number,
        });
        at += length;
    }
    passages
}

/// How many more rows belong to the first. As steps and terms may be indented at will, indentation alone continues
/// a step only up to a comment, which is how a trace is wrapped, and a definition only if no step follows.
fn continuation(rows: &[Row], margin: usize) -> usize {
    let mut open = 0;
    let mut last = 0;
    while let [row, next, ..] = &rows[last..] {
        open += row.code.matches('(').count() as isize - row.code.matches(')').count() as isize;
        let is_unfinished =
            open > 0 || row.code.ends_with(['.', '=']) || row.code.ends_with(" in") || next.code.starts_with(":=");
        if next.claim.is_some() || !is_unfinished {
            break;
        }
        last += 1;
    }
    let is_deeper =
        |two: &&[Row]| two[1].claim.is_none() && two[1].indent > margin && two[1].number == two[0].number + 1;
    let deeper = last + rows[last..].windows(2).take_while(is_deeper).count();
    match rows[0].claim {
        Some(_) => (last..=deeper).find(|&at| rows[at].has_comment).unwrap_or(last),
        None if may_define(rows[0].code)
            && deeper > last
            && rows.get(deeper + 1).is_some_and(|next| next.claim.is_some()) =>
        {
            deeper - 1
        }
        None => deeper,
    }
}

/// Whether a row may start a definition or an import. A sign under a λ or in parentheses is part of a term.
fn may_define(code: &str) -> bool {
    let Some((head, _)) = code.split_once(['=', '≡', '#']) else { return false };
    let is_operator = code.starts_with('(') && code.split(')').next().is_some_and(|name| !name.contains(' '));
    is_operator || !head.contains(['λ', '\\', '('])
}
