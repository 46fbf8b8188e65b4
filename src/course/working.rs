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
pub struct Piece<'a> {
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

pub fn pieces(file: &str) -> Vec<Piece<'_>> {
    let mut end = 0;
    let rows = file.split_inclusive('\n').enumerate().filter_map(|(index, line)| {
        end += line.len();
        let sign = SIGNS.iter().find(|(sign, _)| line.trim_start().starts_with(sign));
        let rest = &line.trim_start()[sign.map_or(0, |(sign, _)| sign.len())..];
        let (code, indent) = (
            rest.split("--").next().unwrap_or_default().trim(),
            line.chars().take_while(|c| c.is_whitespace()).count(),
        );
        let start = end - if sign.is_some() { rest.len() } else { line.len() };
        let row = Row {
            number: index + 1,
            range: start..end,
            claim: sign.map(|sign| sign.1),
            indent,
            code,
            has_comment: rest.contains("--"),
        };
        (sign.is_some() || !code.is_empty()).then_some(row)
    });
    let (rows, mut pieces, mut at, mut margin): (Vec<_>, _, _, _) = (rows.collect(), Vec::new(), 0, 0);
    while let Some(first) = rows.get(at) {
        margin = if first.claim.is_none() { first.indent } else { margin };
        let length = 1 + continuation(&rows[at..], margin);
        pieces.push(Piece {
            claim: first.claim,
            text: &file[first.range.start..rows[at + length - 1].range.end],
            line: first.number,
        });
        at += length;
    }
    pieces
}

/// How many more rows belong to the first. As steps and terms may be indented at will, indentation alone continues
/// a step only up to a comment, which is how a trace is wrapped, and a definition only if no step follows.
fn continuation(rows: &[Row], margin: usize) -> usize {
    let (mut open, mut last) = (0, 0);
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
        None if rows[0].code.contains(['=', '≡', '#'])
            && deeper > last
            && rows.get(deeper + 1).is_some_and(|next| next.claim.is_some()) =>
        {
            deeper - 1
        }
        None => deeper,
    }
}
