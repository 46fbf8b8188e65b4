//! Writes a sequence of frames as one document, in any format.

use std::mem;
use std::ops::RangeInclusive;

use super::alignment::{Alignment, tabular};
use super::frame::Frame;
use super::json;
use super::latex::math;
use super::layout_queue::{DrawnFrame, LayoutQueue};
use super::output::{Line, Output};
use super::pictures::dot::digraph;
use super::pictures::drawing::Drawing;
use super::pictures::folding::Folding;
use super::pictures::svg::{Montage, escaped, picture};
use super::pictures::tikz::{BETWEEN, tikz};
use crate::base::choices::Format;
use crate::base::fault::Fallible;
use crate::base::meter::Stop;
use crate::base::problem::Problem;
use crate::base::reservation::Reservation;
use crate::lessons::step::Reason;
use crate::print::page::Printed;
use crate::print::style::Style;
use crate::render::pictures::svg::captioned;

pub struct Document<'a> {
    pub style: Style,
    pub out: Output<'a>,
    queue: LayoutQueue<()>,
    has_started: bool,
    shown: RangeInclusive<usize>,
    /// Whether each step is a document, and the number of the first of this sequence.
    has_pages: bool,
    first_page: usize,
    /// The frames of this sequence so far, and the most that any has had.
    frames: usize,
    longest: usize,
    /// The program, for a page that shows it.
    pub source: String,
    /// How many expressions have been begun, and the text of the last.
    expression: (usize, String),
    pub folding: Folding,
    alignment: Alignment,
    /// The first step for which one picture has had no room.
    left_out: Option<usize>,
    montage: Montage,
    reservation: Reservation,
}

impl<'a> Document<'a> {
    pub fn new(style: Style, out: Output<'a>) -> Self {
        Self {
            style,
            reservation: out.reservation(),
            out,
            queue: LayoutQueue::default(),
            has_started: false,
            shown: 0..=usize::MAX,
            has_pages: false,
            first_page: 0,
            frames: 0,
            longest: 0,
            source: String::new(),
            expression: (0, String::new()),
            folding: Folding::default(),
            alignment: Alignment::default(),
            left_out: None,
            montage: Montage::default(),
        }
    }

    /// Has it show only some steps, and each as a document of its own if it `has_pages`.
    pub fn choose(&mut self, shown: Option<RangeInclusive<usize>>, has_pages: bool) {
        self.shown = shown.unwrap_or(0..=usize::MAX);
        self.has_pages = has_pages;
    }

    /// Whether no further step of this sequence would be shown.
    pub fn has_enough(&self) -> bool {
        self.frames > *self.shown.end() || self.left_out.is_some()
    }

    /// Whether the next frame is among those that have been chosen. If not, it is only counted, and may be empty.
    pub fn would_show(&self, is_first: bool) -> bool {
        self.shown.contains(&if is_first { 0 } else { self.frames })
    }

    /// The frames that follow are those of this expression.
    pub fn start_expression(&mut self, text: String) -> Result<(), Stop> {
        self.write_waiting()?;
        self.expression = (self.expression.0 + 1, text);
        Ok(())
    }

    pub fn push(&mut self, frame: Frame) -> Result<(), Stop> {
        let step = self.queue.step_of(&frame);
        if step == 0 {
            self.write_waiting()?;
            self.first_page += self.frames;
        }
        self.frames = step + 1;
        self.longest = self.longest.max(self.frames);
        if !self.shown.contains(&step) {
            self.queue.count(&frame);
            return Ok(());
        }
        self.out.check(self.montage.bytes() + self.queue.bytes() + frame.term.text.len())?;
        self.reservation.resize(self.bytes_with(frame.bytes()))?;
        if step == *self.shown.start() && !self.has_pages {
            self.start_sequence()?;
        }
        let ready = self.queue.push(frame, ());
        self.write_all(ready)?;
        self.reservation.resize(self.bytes_with(0))
    }

    /// What is held with a new frame of this size, and what it takes to write the largest frame.
    fn bytes_with(&self, new: usize) -> usize {
        let copies = match self.style.format {
            Format::Text | Format::Dot | Format::Svg | Format::Tikz => 0,
            // A letter may become a command.
            Format::Latex => 12,
            _ => 3,
        };
        let frames = self.queue.sizes().sum::<usize>() + new;
        let largest = self.queue.sizes().fold(new, usize::max);
        self.montage.bytes() + frames + copies * largest
    }

    fn start_sequence(&mut self) -> Result<(), Stop> {
        let has_started = mem::replace(&mut self.has_started, true);
        self.alignment = Alignment::default();
        match (self.style.format, has_started) {
            (Format::Text | Format::Tikz, true) => self.out.line(""),
            (Format::Latex, false) => self.out.line("\\begin{align*}"),
            (Format::Latex, true) => {
                self.out.line("\\end{align*}")?;
                self.out.line("\\begin{align*}")
            }
            (Format::Html, false) => {
                self.out.line(include_str!("pictures/stepper.html"))?;
                self.out.line(format!("<p id=\"source\" hidden>{}</p>", escaped(&self.source)))
            }
            _ => Ok(()),
        }
    }

    /// Something to be known before the frames.
    pub fn preface(&mut self, name: &str, text: &str) -> Result<(), Stop> {
        if self.has_pages {
            return Ok(());
        }
        self.out.line(match self.style.format {
            Format::Json => json::line(&json::Row(&[name], &[text.into()])),
            Format::Latex => format!("% {name}: {text}"),
            _ => format!("{name}: {text}"),
        })
    }

    /// The term that the next table is about.
    pub fn heading(&mut self, frame: Frame) -> Result<(), Stop> {
        if self.style.format != Format::Latex {
            return self.push(frame);
        }
        self.out.line(format!("\\par\\bigskip\\noindent ${}$\\par\\smallskip", math(&frame.term.abridged(60))))
    }

    /// Rows that end in a term. The columns that are to be `right`-aligned are given by index.
    pub fn table(
        &mut self,
        headings: [&str; 4],
        rows: Vec<([String; 3], Printed)>,
        right: &[usize],
    ) -> Result<(), Stop> {
        if self.style.format == Format::Latex {
            return self.out.line(tabular(headings, &rows, right));
        }
        let mut cells = vec![headings.map(String::from).to_vec()];
        cells.extend(rows.into_iter().map(|([a, b, c], term)| vec![a, b, c, term.text]));
        if self.style.format != Format::Json {
            return self.out.table(&cells, right);
        }
        for row in &cells[1..] {
            self.out.line(json::line(&json::Row(&headings, row)))?;
        }
        Ok(())
    }

    fn write_waiting(&mut self) -> Result<(), Stop> {
        let waiting = self.queue.flush();
        self.write_all(waiting)
    }

    fn write_all(&mut self, frames: Vec<DrawnFrame<()>>) -> Result<(), Stop> {
        for drawn in frames {
            self.out.check(self.montage.bytes())?;
            self.write(drawn)?;
        }
        Ok(())
    }

    fn write(&mut self, DrawnFrame { frame, step, drawing, .. }: DrawnFrame<()>) -> Result<(), Stop> {
        let page = self.has_pages.then_some(self.first_page + step);
        let text = match (self.style.format, &drawing) {
            (Format::Text, _) => return self.out.send(Line { page, ..text_line(frame) }),
            (Format::Latex, _) => self.alignment.lines(&frame),
            (Format::Svg, Some(drawing)) if self.has_pages => captioned(drawing, &frame.caption(step)),
            (Format::Svg, Some(drawing)) => {
                let is_alone = self.shown.start() == self.shown.end();
                if self.left_out.is_none() && !self.montage.add(drawing, &frame.caption(step), is_alone) {
                    self.left_out = Some(step);
                }
                return Ok(());
            }
            (Format::Dot, Some(drawing)) => digraph(&drawing.figure, &format!("step{step}"), &frame.caption(step)),
            (Format::Tikz, Some(drawing)) if step > *self.shown.start() && !self.has_pages => {
                BETWEEN.to_owned() + &tikz(drawing, &frame.caption(step))
            }
            (Format::Tikz, Some(drawing)) => tikz(drawing, &frame.caption(step)),
            (Format::Html, _) => html_step(frame, step, &self.expression, drawing.as_ref()),
            _ => json_step(&frame, step, drawing.as_ref()),
        };
        self.out.send(Line { text, mark: None, rule: None, page })
    }

    /// Closes the document, however the steps ended. `ending` says why, if they were cut short.
    pub fn finish(mut self, ending: Option<&str>) -> Fallible<()> {
        let flushed = self.write_waiting();
        let no_room = self.left_out.map(|step| format!("there is no room for step {step} and those after it"));
        let closed = match self.style.format {
            _ if !self.has_started => Ok(()),
            Format::Latex => self.out.line("\\end{align*}"),
            Format::Svg => self.out.send(Line {
                text: self.montage.finish(no_room.as_deref().or(ending)),
                mark: None,
                rule: None,
                page: None,
            }),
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
        flushed.and(closed)?;
        match self.left_out {
            Some(step) => Err(Problem::PictureTooTall(step).into()),
            None if self.longest > 0 && self.longest <= *self.shown.start() => {
                Err(Problem::NoSuchStep { wanted: *self.shown.start(), last: self.longest - 1 }.into())
            }
            None => Ok(()),
        }
    }
}

fn text_line(Frame { term, came_by, .. }: Frame) -> Line {
    let Some(Reason { sign, rule, .. }) = came_by else {
        return Line { text: term.text, mark: term.highlight, rule: None, page: None };
    };
    let Printed { mut text, highlight: mark, .. } = Printed::from(format!("{sign} ")).then(term);
    let start = text.len() + 2;
    text += &format!("  -- {}", rule.text);
    Line { rule: Some(start..text.len()), text, mark, page: None }
}

fn html_step(frame: Frame, step: usize, (number, expression): &(usize, String), drawing: Option<&Drawing>) -> String {
    let text = &frame.term.text;
    let mark = frame.term.highlight.clone().unwrap_or(0..0);
    let step = step.to_string();
    let parts = [
        ("number", &*number.to_string()),
        ("expression", expression),
        ("step", &*step),
        ("before", &text[..mark.start]),
        ("redex", &text[mark.clone()]),
        ("after", &text[mark.end..]),
        ("rule", frame.came_by.as_ref().map_or("", |reason| &reason.rule.text)),
        ("equation", frame.next.as_ref().map_or("", |next| &next.text)),
    ];
    let data = parts.map(|(name, text)| format!(" data-{name}=\"{}\"", escaped(text))).concat();
    let whole = frame.whole_figure.map(Drawing::alone);
    let pictures: String = drawing.into_iter().chain(&whole).map(picture).collect();
    format!("<script type=\"text/plain\" class=\"step\"{data}>{pictures}</script>")
}

fn json_step(frame: &Frame, step: usize, drawing: Option<&Drawing>) -> String {
    let text = &frame.term.text;
    let characters_before = |byte: usize| text[..byte].chars().count();
    json::line(&json::Step {
        step,
        rule: frame.came_by.as_ref().map(|reason| &*reason.rule.text),
        term: text,
        redex: frame.term.highlight.as_ref().map(|mark| [characters_before(mark.start), characters_before(mark.end)]),
        next: frame.next.as_ref().map(|next| &*next.text),
        picture: drawing.map(json::Picture::of),
        facts: frame.facts.as_ref(),
    })
}
