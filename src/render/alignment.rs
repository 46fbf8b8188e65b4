//! A sequence of terms as rows of `align*` that fit the page. TeX breaks no row, takes each block in whole, and by
//! itself ends no page within one.

use super::frame::{Frame, Inference, Reason};
use super::latex::{math, pieces, width};

/// In points of a type of ten: what a slide has room for beside a sign and a rule, and what that rule may take.
const TERM: f32 = 205.0;
const RULE: f32 = 42.0;
/// A block is ended between two steps after so many rows, and anywhere after so many.
const USUAL_ROWS: usize = 40;
const MOST_ROWS: usize = 120;
/// A page may end within it after so many.
const UNBROKEN_ROWS: usize = 8;
/// A taller proof is given as a list of its rules.
const TALLEST_PROOF: usize = 8;

#[derive(Default)]
pub struct Alignment {
    /// In the block so far.
    rows: usize,
}

impl Alignment {
    /// The lines for a frame, within a block that has been begun.
    pub fn lines(&mut self, frame: &Frame) -> String {
        if self.rows >= USUAL_ROWS {
            self.rows = MOST_ROWS;
        }
        if fits(&frame.proof) {
            return self.row("[2ex] ", &format!("& {}", proof(&frame.proof)));
        }
        let mut lines = Vec::new();
        let (sign, rule) = match &frame.came_by {
            Some(Reason { sign, rule }) => (format!("{} \\; ", math(sign)), pieces(&format!("({rule})"), TERM - 20.0)),
            None => (String::new(), Vec::new()),
        };
        let term = pieces(&frame.term.text, TERM);
        let is_rule_short = frame.came_by.as_ref().is_some_and(|reason| width(&reason.rule) <= RULE);
        for (index, piece) in term.iter().enumerate() {
            let mut row =
                if index == 0 { format!("{sign}& {}", math(piece)) } else { format!("& \\quad {}", math(piece)) };
            if let (0, true, Some(reason)) = (index, is_rule_short, &frame.came_by) {
                row += &format!(" && ({})", rule_name(&reason.rule));
            }
            lines.push(self.row(" ", &row));
        }
        if !is_rule_short {
            lines.extend(rule.iter().map(|piece| self.row(" ", &format!("& \\qquad {}", rule_name(piece)))));
        }
        lines.join("\n")
    }

    /// A row with what parts it from the one before. `spacing` follows the `\\`.
    fn row(&mut self, spacing: &str, row: &str) -> String {
        self.rows += 1;
        match self.rows {
            1 => row.to_owned(),
            ..=UNBROKEN_ROWS if spacing == " " => format!("\\\\{spacing}{row}"),
            ..=MOST_ROWS => format!("\\displaybreak[0]\\\\{spacing}{row}"),
            _ => {
                self.rows = 1;
                format!("\\end{{align*}}\n\\begin{{align*}}\n{row}")
            }
        }
    }
}

/// A name such as E-If-true is text, as its hyphens are no minus signs.
fn rule_name(rule: &str) -> String {
    let is_words = rule.contains("E-") && rule.chars().all(|c| c.is_ascii_alphanumeric() || "-,() ".contains(c));
    if is_words { format!("\\textsf{{{rule}}}") } else { math(rule) }
}

fn fits(proof: &[Inference]) -> bool {
    let rules: f32 = proof.iter().map(|inference| 0.7 * width(&inference.rule)).sum();
    let is_narrow = |Inference { from, to, rule }: &Inference| {
        width(from) + width(to) + (0.7 * width(rule)).max(rules / 2.0) < TERM + RULE
    };
    (1..=TALLEST_PROOF).contains(&proof.len()) && proof.iter().all(is_narrow)
}

/// A step's derivation tree.
fn proof(inferences: &[Inference]) -> String {
    let lower = inferences.iter().rev().map(|Inference { from, to, rule }| {
        format!(r"}}{{{} \to {}}}\;{{\scriptstyle {}}}", math(from), math(to), rule_name(rule))
    });
    r"\dfrac{".repeat(inferences.len()) + &lower.collect::<String>()
}

/// A table whose last column is a term, which may take several lines. Those that are `right`-aligned are numbers.
pub fn tabular(rows: &[Vec<String>], right: &[usize]) -> String {
    let last = rows[0].len() - 1;
    let columns: String = (0..last).map(|column| if right.contains(&column) { 'r' } else { 'l' }).collect();
    let mut lines = vec![format!("\\begin{{tabular}}{{{columns}p{{0.42\\linewidth}}}}")];
    for (index, row) in rows.iter().enumerate() {
        let mut cells: Vec<String> = row.iter().map(|cell| super::latex::text_mode(cell)).collect();
        if index > 0 {
            let words: Vec<String> = row[last].split_whitespace().map(|word| format!("${}$", math(word))).collect();
            cells[last] = format!("\\raggedright {}", words.join(" "));
        }
        lines.push(format!("{} \\tabularnewline{}", cells.join(" & "), if index == 0 { " \\hline" } else { "" }));
    }
    lines.join("\n") + "\n\\end{tabular}\n"
}
