//! A sequence of terms as rows of `align*` that fit the page. TeX breaks no row, takes each block in whole, and by
//! itself ends no page within one.

use std::ops::Range;

use super::frame::Frame;
use super::latex::{lines, math, math_within, text_mode, typeset, width};
use crate::lessons::step::Reason;
use crate::lessons::term_trace::Inference;
use crate::print::page::Printed;

/// In points of a type of ten: what a slide has room for beside a sign and a rule, and what that rule may take.
const TERM: f32 = 205.0;
const RULE: f32 = 42.0;
/// A block is ended between two steps after so many rows, and anywhere after so many.
const USUAL_ROWS: usize = 40;
const MAX_ROWS: usize = 120;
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
            self.rows = MAX_ROWS;
        }
        if fits(&frame.proof) {
            return self.row("[2ex] ", &format!("& {}", proof(&frame.proof)));
        }
        let mut rows = Vec::new();
        for line in lines(&frame.term, TERM) {
            let start = if rows.is_empty() { "&" } else { "& \\quad" };
            rows.push(format!("{start} {}", math_within(&frame.term, line)));
        }
        if let Some(Reason { sign, rule, is_prose }) = &frame.came_by {
            let name = |rule: &Printed, line: Range<usize>| {
                if *is_prose { prose(&rule.text[line]) } else { math_within(rule, line) }
            };
            rows[0].insert_str(0, &format!("{} \\; ", typeset(sign)));
            if width(&rule.text) <= RULE {
                rows[0] += &format!(" && ({})", name(rule, 0..rule.text.len()));
            } else {
                let rule = Printed::from("(").then(rule.clone()).then(")");
                rows.extend(
                    lines(&rule, TERM - 20.0).into_iter().map(|line| format!("& \\qquad {}", name(&rule, line))),
                );
            }
        }
        rows.iter().map(|row| self.row(" ", row)).collect::<Vec<_>>().join("\n")
    }

    /// A row with what parts it from the one before. `spacing` follows the `\\`.
    fn row(&mut self, spacing: &str, row: &str) -> String {
        self.rows += 1;
        match self.rows {
            1 => row.to_owned(),
            ..=UNBROKEN_ROWS if spacing == " " => format!("\\\\{spacing}{row}"),
            ..=MAX_ROWS => format!("\\displaybreak[0]\\\\{spacing}{row}"),
            _ => {
                self.rows = 1;
                format!("\\end{{align*}}\n\\begin{{align*}}\n{row}")
            }
        }
    }
}

/// A name such as E-If-true is text, as its hyphens are no minus signs.
fn prose(rule: &str) -> String {
    format!("\\textsf{{{}}}", text_mode(rule))
}

fn fits(proof: &[Inference]) -> bool {
    let rules: f32 = proof.iter().map(|inference| 0.7 * width(&inference.rule)).sum();
    let is_narrow = |Inference { from, to, rule }: &Inference| {
        width(&from.text) + width(&to.text) + (0.7 * width(rule)).max(rules / 2.0) < TERM + RULE
    };
    (1..=TALLEST_PROOF).contains(&proof.len()) && proof.iter().all(is_narrow)
}

/// A step's derivation tree.
fn proof(inferences: &[Inference]) -> String {
    let lower = inferences.iter().rev().map(|Inference { from, to, rule }| {
        format!(r"}}{{{} \to {}}}\;{{\scriptstyle {}}}", math(from), math(to), prose(rule))
    });
    r"\dfrac{".repeat(inferences.len()) + &lower.collect::<String>()
}

/// A table whose last column is a term, which may take several lines. Those that are `right`-aligned are numbers.
pub fn tabular(headings: [&str; 4], rows: &[([String; 3], Printed)], right: &[usize]) -> String {
    let columns: String = (0..3).map(|column| if right.contains(&column) { 'r' } else { 'l' }).collect();
    let mut table = format!("\\begin{{tabular}}{{{columns}p{{0.42\\linewidth}}}}\n");
    table += &format!("{} \\tabularnewline \\hline\n", headings.map(text_mode).join(" & "));
    for (cells, term) in rows {
        let tokens: Vec<&str> = term.tokens(0..term.text.len()).flat_map(|token| token.split_inclusive(' ')).collect();
        // TeX may end a line between two formulas.
        let words = tokens
            .split_inclusive(|token| token.ends_with(' '))
            .map(|word| word.iter().map(|token| typeset(token.trim_end())).collect::<String>());
        let formulas: Vec<String> = words.map(|word| format!("${word}$")).collect();
        let cells = cells.each_ref().map(|cell| text_mode(cell)).join(" & ");
        table += &format!("{cells} & \\raggedright {} \\tabularnewline\n", formulas.join(" "));
    }
    table + "\\end{tabular}\n"
}
