//! Writes a sequence of frames as one document, in any format.

use std::mem;

use serde_json::json;

use super::frame::{Frame, Reason};
use super::latex::{aligned, proof};
use super::output::{Line, Output};
use super::pictures::dot::digraph;
use super::pictures::layout::Drawing;
use super::pictures::svg::{Strip, escaped, picture};
use super::pictures::tikz::tikz;
use super::storyboard::{Shot, Storyboard};
use crate::base::choices::Format;
use crate::base::lease::Lease;
use crate::base::meter::Stop;
use crate::base::text::abridged;
use crate::print::page::Printed;

pub struct Presenter<'a> {
    format: Format,
    pub out: Output<'a>,
    storyboard: Storyboard<()>,
    has_started: bool,
    strip: Strip,
    lease: Lease,
}

impl<'a> Presenter<'a> {
    pub fn new(format: Format, out: Output<'a>) -> Self {
        Self {
            format,
            lease: out.lease(),
            out,
            storyboard: Storyboard::default(),
            has_started: false,
            strip: Strip::default(),
        }
    }

    pub fn push(&mut self, frame: Frame) -> Result<(), Stop> {
        self.out.check(self.strip.bytes() + self.storyboard.bytes() + frame.term.text.len())?;
        self.lease.resize(self.bytes_with(frame.bytes()))?;
        if frame.came_by.is_none() {
            self.start_sequence()?;
        }
        let ready = self.storyboard.push(frame, ());
        self.write_all(ready)?;
        self.lease.resize(self.bytes_with(0))
    }

    /// What is held with a new frame of this size, and what it takes to write the largest frame.
    fn bytes_with(&self, new: usize) -> usize {
        let copies = match self.format {
            Format::Text | Format::Dot | Format::Svg | Format::Tikz => 0,
            // A letter may become a command.
            Format::Latex => 12,
            _ => 3,
        };
        let frames = self.storyboard.sizes().sum::<usize>() + new;
        let largest = self.storyboard.sizes().fold(new, usize::max);
        self.strip.bytes() + frames + copies * largest
    }

    fn start_sequence(&mut self) -> Result<(), Stop> {
        let has_started = mem::replace(&mut self.has_started, true);
        match (self.format, has_started) {
            (Format::Text, true) => self.out.line(""),
            (Format::Latex, false) => self.out.line("\\begin{align*}"),
            (Format::Latex, true) => {
                self.out.line("\\end{align*}")?;
                self.out.line("\\begin{align*}")
            }
            (Format::Html, false) => self.out.line(include_str!("pictures/stepper.html")),
            _ => Ok(()),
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
        if self.format != Format::Json {
            return self.out.table(rows, right);
        }
        for row in &rows[1..] {
            let object: serde_json::Value = rows[0].iter().cloned().zip(row.iter().cloned()).collect();
            self.out.line(object)?;
        }
        Ok(())
    }

    fn write_all(&mut self, shots: Vec<Shot<()>>) -> Result<(), Stop> {
        for shot in shots {
            self.out.check(self.strip.bytes())?;
            self.write(shot)?;
        }
        Ok(())
    }

    fn write(&mut self, Shot { frame, step, drawing, .. }: Shot<()>) -> Result<(), Stop> {
        match (self.format, &drawing) {
            (Format::Text, _) => self.out.send(text_line(frame)),
            (Format::Latex, _) if frame.proof.is_empty() => {
                self.out.line(aligned(frame.came_by.as_ref(), &frame.term.text))
            }
            (Format::Latex, _) => self.out.line(proof(&frame.proof)),
            (Format::Svg, Some(drawing)) => {
                self.strip.add(drawing, &caption(&frame, step));
                Ok(())
            }
            (Format::Dot, Some(drawing)) => {
                self.out.line(digraph(&drawing.figure, &format!("step{step}"), &caption(&frame, step)))
            }
            (Format::Tikz, Some(drawing)) => self.out.line(tikz(drawing, &caption(&frame, step))),
            (Format::Html, _) => self.out.line(html_step(&frame, drawing.as_ref())),
            _ => self.out.line(json_step(&frame, step, drawing.as_ref())),
        }
    }

    /// Closes the document, however the steps ended. `ending` says why, if they were cut short.
    pub fn finish(mut self, ending: Option<&str>) -> Result<(), Stop> {
        let rest = self.storyboard.flush();
        let flushed = self.write_all(rest);
        let closed = match self.format {
            _ if !self.has_started => Ok(()),
            Format::Latex => self.out.line("\\end{align*}"),
            Format::Svg => self.out.send(Line { text: self.strip.finish(ending), mark: None }),
            Format::Html => {
                self.out.line(format!("<p id=\"ending\" hidden>{}</p>", escaped(ending.unwrap_or(""))))?;
                self.out.line(concat!(
                    "<script type=\"module\">\n",
                    include_str!("pictures/stepper.js"),
                    "</script>\n</html>"
                ))
            }
            _ => Ok(()),
        };
        flushed.and(closed)
    }
}

fn text_line(frame: Frame) -> Line {
    let Some(Reason { sign, rule }) = frame.came_by else {
        return Line { text: frame.term.text, mark: frame.term.mark };
    };
    let Printed { text, mark } = frame.term.after(&format!("{sign} "));
    Line { text: text + "  -- " + &rule, mark }
}

fn caption(frame: &Frame, step: usize) -> [String; 2] {
    let heading = frame.came_by.as_ref().map(|reason| format!("{step}. after {}", abridged(&reason.rule, 40)));
    [heading.unwrap_or_default(), abridged(&frame.term.text, 80)]
}

fn html_step(frame: &Frame, drawing: Option<&Drawing>) -> String {
    let text = &frame.term.text;
    let mark = frame.term.mark.clone().unwrap_or(0..0);
    let parts = [
        ("before", &text[..mark.start]),
        ("redex", &text[mark.clone()]),
        ("after", &text[mark.end..]),
        ("rule", frame.came_by.as_ref().map_or("", |reason| &reason.rule)),
        ("equation", frame.equation.as_deref().unwrap_or("")),
    ];
    let data = parts.map(|(name, text)| format!(" data-{name}=\"{}\"", escaped(text))).concat();
    format!("<script type=\"text/plain\" class=\"step\"{data}>{}</script>", drawing.map(picture).unwrap_or_default())
}

fn json_step(frame: &Frame, step: usize, drawing: Option<&Drawing>) -> serde_json::Value {
    let text = &frame.term.text;
    let rule = frame.came_by.as_ref().map(|reason| &reason.rule);
    let characters_before = |byte: usize| text[..byte].chars().count();
    let redex = frame.term.mark.as_ref().map(|mark| [characters_before(mark.start), characters_before(mark.end)]);
    let mut object = json!({"step": step, "rule": rule, "term": text, "redex": redex, "next": frame.equation});
    if let Some(drawing) = drawing {
        let all = &drawing.figure.nodes;
        let nodes = all.iter().zip(&drawing.places).map(|(node, place)| {
            let edges: Vec<_> = node.edges.iter().map(|&(_, end)| all[end].id).collect();
            json!({
                "id": node.id, "label": node.label, "x": place.x as i32, "y": place.y() as i32, "edges": edges,
                "redex": node.marked
            })
        });
        object["nodes"] = nodes.collect();
        object["cut"] = drawing.figure.is_cut.into();
        object["svg"] = picture(drawing).into();
    }
    if let Some(facts) = frame.facts.as_object() {
        for (name, fact) in facts {
            object[name] = fact.clone();
        }
    }
    object
}
