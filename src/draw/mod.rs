//! Shows a sequence of steps in any format: as lines of text, or as pictures that come from one layout.

mod dot;
mod figure;
mod latex;
mod layout;
mod output;
mod routing;
mod svg;

pub use figure::{Figure, Side};
pub use output::{Line, Output};

use crate::error::abridged;
use crate::meter::Stop;
use crate::options::Format;
use crate::print::Printed;
use layout::{Drawing, Slots};
use serde_json::json;

/// A term in a sequence.
#[derive(Default)]
pub struct Frame {
    /// With the part that the next step changes marked.
    pub term: Printed,
    /// `→` or `=`, and the rule that led here; nothing for the first term.
    pub came_by: Option<(&'static str, String)>,
    /// The next step's rule, spelt out.
    pub equation: Option<String>,
    pub figure: Option<Figure>,
    /// The derivation of the step that led here, from its conclusion up.
    pub proof: Vec<Inference>,
    /// An object of further fields for JSON.
    pub facts: serde_json::Value,
}

/// `from → to`, by a rule.
pub struct Inference {
    pub from: String,
    pub to: String,
    pub rule: String,
}

/// The most pictures that wait to share a layout.
const LONGEST_RUN: usize = 64;

pub struct Presenter<'a, 'b> {
    format: Format,
    pub out: &'a mut Output<'b>,
    /// The frames accepted so far, and those of them since the first term of their sequence.
    count: usize,
    step: usize,
    /// Frames whose pictures will share `slots`, each with its step and the slots of its nodes.
    waiting: Vec<(Frame, usize, Vec<usize>)>,
    slots: Slots,
    sheet: svg::Sheet,
}

impl<'a, 'b> Presenter<'a, 'b> {
    pub fn new(format: Format, out: &'a mut Output<'b>) -> Self {
        Self {
            format,
            out,
            count: 0,
            step: 0,
            waiting: Vec::new(),
            slots: Slots::default(),
            sheet: svg::Sheet::default(),
        }
    }

    pub fn wants_figures(&self) -> bool {
        !matches!(self.format, Format::Text | Format::Latex)
    }

    pub fn push(&mut self, frame: Frame) -> Result<(), Stop> {
        self.out.check(self.sheet.bytes() + frame.term.text.len() * (self.waiting.len() + 1))?;
        let (is_first, is_next_sequence) = (frame.came_by.is_none(), frame.came_by.is_none() && self.count > 0);
        self.step = if is_first { 0 } else { self.step + 1 };
        self.count += 1;
        let (sign, rule) = frame.came_by.as_ref().map_or(("", ""), |(sign, rule)| (sign, rule));
        match self.format {
            Format::Text if is_first => {
                is_next_sequence.then(|| self.out.line("")).transpose()?;
                self.out.term("", frame.term, "")
            }
            Format::Text => self.out.term(&format!("{sign} "), frame.term, &format!("  -- {rule}")),
            Format::Latex => {
                is_next_sequence.then(|| self.out.line("\\end{align*}")).transpose()?;
                is_first.then(|| self.out.line("\\begin{align*}")).transpose()?;
                self.out.line(if frame.proof.is_empty() {
                    latex::aligned(sign, &frame.term.text, rule)
                } else {
                    latex::proof(&frame.proof)
                })
            }
            _ => {
                (self.format == Format::Html && self.count == 1)
                    .then(|| self.out.line(include_str!("stepper.html")))
                    .transpose()?;
                let Some(figure) = &frame.figure else { return self.write(&frame, self.step, None) };
                if figure.is_of_terms {
                    return self.write(&frame, self.step, Some(Drawing::in_rows(figure)));
                }
                let mut wider = self.slots.clone();
                wider.add(figure);
                if is_first || wider.is_sparse() || self.waiting.len() >= LONGEST_RUN {
                    self.flush()?;
                }
                let taken = self.slots.add(figure);
                self.waiting.push((frame, self.step, taken));
                Ok(())
            }
        }
    }

    /// Something to be known before the frames.
    pub fn preface(&mut self, name: &str, text: &str) -> Result<(), Stop> {
        self.out.line(match self.format {
            Format::Json => json!({name: text}).to_string(),
            Format::Latex => format!("% {name}: {text}"),
            _ => format!("{name}: {text}"),
        })
    }

    /// Rows under a row of headings. The columns that are to be `right`-aligned are given by index.
    pub fn table(&mut self, rows: &[Vec<String>], right: &[usize]) -> Result<(), Stop> {
        let object =
            |row: &Vec<String>| rows[0].iter().cloned().zip(row.iter().cloned()).collect::<serde_json::Value>();
        if self.format == Format::Json {
            rows[1..].iter().try_for_each(|row| self.out.line(object(row)))
        } else {
            self.out.table(rows, right)
        }
    }

    fn flush(&mut self) -> Result<(), Stop> {
        let arranged = std::mem::take(&mut self.slots).arrange();
        for (frame, step, taken) in std::mem::take(&mut self.waiting) {
            self.out.check(self.sheet.bytes())?;
            self.write(&frame, step, frame.figure.as_ref().map(|figure| Drawing::new(figure, &taken, &arranged)))?;
        }
        Ok(())
    }

    fn write(&mut self, frame: &Frame, step: usize, drawing: Option<Drawing>) -> Result<(), Stop> {
        let (Printed { text, mark }, rule) = (&frame.term, frame.came_by.as_ref().map(|(_, rule)| rule.as_str()));
        let mark = mark.clone().unwrap_or(0..0);
        let heading = rule.map_or(String::new(), |rule| format!("{step}. after {}", abridged(rule, 40)));
        let caption = [heading, abridged(text, 80)];
        match (self.format, &drawing) {
            (Format::Svg, Some(drawing)) => self.sheet.add(drawing, &caption),
            (Format::Dot, Some(drawing)) => {
                self.out.line(dot::digraph(drawing.figure, &format!("step{step}"), &caption))?
            }
            (Format::Tikz, Some(drawing)) => self.out.line(latex::tikz(drawing, &caption))?,
            (Format::Html, _) => {
                let (before, redex, after) = (&text[..mark.start], &text[mark.clone()], &text[mark.end..]);
                let parts = [
                    ("before", before),
                    ("redex", redex),
                    ("after", after),
                    ("rule", rule.unwrap_or("")),
                    ("equation", frame.equation.as_deref().unwrap_or("")),
                ];
                let data = parts.map(|(name, text)| format!(" data-{name}=\"{}\"", svg::escaped(text))).concat();
                self.out.line(format!(
                    "<script type=\"text/plain\" class=\"step\"{data}>{}</script>",
                    drawing.as_ref().map(svg::picture).unwrap_or_default()
                ))?;
            }
            _ => {
                let redex = (!mark.is_empty()).then(|| [mark.start, mark.end].map(|byte| text[..byte].chars().count()));
                let mut object =
                    json!({"step": step, "rule": rule, "term": text, "redex": redex, "next": frame.equation});
                if let Some(drawing) = drawing {
                    let nodes = drawing.figure.nodes.iter().zip(&drawing.places).map(|(node, place)| {
                        let edges: Vec<_> = node.edges.iter().map(|&(_, end)| drawing.figure.nodes[end].id).collect();
                        json!({"id": node.id, "label": node.label, "x": place.x as i32, "y": place.y() as i32, "edges": edges, "redex": node.marked})
                    });
                    (object["nodes"], object["cut"], object["svg"]) =
                        (nodes.collect(), drawing.figure.is_cut.into(), svg::picture(&drawing).into());
                }
                frame.facts.as_object().into_iter().flatten().for_each(|(name, fact)| object[name] = fact.clone());
                self.out.line(object)?;
            }
        }
        Ok(())
    }

    /// Closes the document, however the steps ended. `ending` says why, if they were cut short.
    pub fn finish(mut self, ending: Option<&str>) -> Result<(), Stop> {
        let flushed = self.flush();
        let closed = match self.format {
            _ if self.count == 0 => Ok(()),
            Format::Latex => self.out.line("\\end{align*}"),
            Format::Svg => self.out.line(self.sheet.finish(ending)),
            Format::Html => {
                self.out.line(format!("<p id=\"ending\" hidden>{}</p>", svg::escaped(ending.unwrap_or(""))))?;
                self.out.line(concat!("<script type=\"module\">\n", include_str!("stepper.js"), "</script>\n</html>"))
            }
            _ => Ok(()),
        };
        flushed.and(closed)
    }
}
