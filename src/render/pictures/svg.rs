//! Drawings as SVG. The redex is bold as well as coloured, and the colours follow a dark scheme.

use std::fmt::Write;

use unicode_width::UnicodeWidthStr;

use super::geometry::{CHARACTER, RADIUS};
use super::layout::{Drawing, height_of};
use super::routing::arrowhead;
use crate::base::text::abridged;

const STYLE: &str = "<style>\
.k text{font:15px 'DejaVu Sans Mono',Menlo,Consolas,monospace;fill:#1b1f24;text-anchor:middle}\
.k .paper{fill:#fff;stroke:none}.k rect{fill:#fff;stroke:#57606a;stroke-width:1.2}\
.k .e{fill:none;stroke:#57606a;stroke-width:1.3}.k .h{fill:#57606a}.k .c{font-size:14px}\
.k .m rect{fill:#ffe9c7;stroke:#a64b00;stroke-width:3}.k .m text{font-weight:bold}\
.k .e.m{stroke:#a64b00;stroke-width:3.2}.k .h.m{fill:#a64b00}\
@media(prefers-color-scheme:dark){.k text{fill:#e8edf2}.k .paper{fill:#14181d}.k rect{fill:#14181d;stroke:#a4afba}\
.k .e{stroke:#a4afba}.k .h{fill:#a4afba}.k .m rect{fill:#4a2f0c;stroke:#ffb454}.k .e.m{stroke:#ffb454}.k .h.m{fill:#ffb454}}\
</style>";

/// The width at which a strip starts a new row.
const SHEET: f32 = 1000.0;
const LINE: f32 = 20.0;

pub const CUT_OFF: &str = "cut off at …: too big to draw";

/// Text as it must be written in XML or HTML.
pub fn escaped(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
        .replace(['\u{FFFE}', '\u{FFFF}'], "\u{FFFD}")
}

fn document(width: f32, height: f32, mut body: String) -> String {
    let size = format!(r#"width="{width}" height="{height}""#);
    let start = format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" class="k" role="img" {size} viewBox="0 0 {width} {height}">{STYLE}<rect class="paper" {size}/>"#
    );
    body.insert_str(0, &start);
    body + "</svg>"
}

fn shapes(drawing: &Drawing) -> String {
    let mut out = String::new();
    let whole = |(x, y): (f32, f32)| (x.round() as i32, y.round() as i32);
    for (marked, class) in [(false, ""), (true, " m")] {
        let mut lines = String::new();
        let mut heads = String::new();
        for arrow in drawing.arrows.iter().filter(|arrow| arrow.marked == marked) {
            let (x, y) = whole(arrow.curves[0][0]);
            _ = write!(lines, "M{x} {y}");
            for curve in &arrow.curves {
                _ = match curve.map(whole) {
                    [start, control, _, (x, y)] if start == control => write!(lines, "L{x} {y}"),
                    [_, (a, b), (c, d), (x, y)] => write!(lines, "C{a} {b} {c} {d} {x} {y}"),
                };
            }
            let [(a, b), (c, d), (e, f)] = arrowhead(&arrow.curves).map(whole);
            _ = write!(heads, "M{a} {b} {c} {d} {e} {f}z");
        }
        if !lines.is_empty() {
            _ = write!(out, r#"<path class="e{class}" d="{lines}"/><path class="h{class}" d="{heads}"/>"#);
        }
    }
    for (node, place) in drawing.figure.nodes.iter().zip(&drawing.places) {
        let (x, y) = whole((place.x, place.y()));
        let half = place.half_width as i32;
        let radius = RADIUS as i32;
        let class = if node.marked { " class='m'" } else { "" };
        let corner = if node.edges.is_empty() { 4 } else { radius };
        _ = write!(out, "<g data-n='{}'{class} transform='translate({x} {y})'>", node.id);
        _ = write!(out, "<rect x='-{half}' y='-{radius}' width='{}' height='{}' rx='{corner}'/>", 2 * half, 2 * radius);
        _ = write!(out, "<text y='5'>{}</text></g>", escaped(&node.label));
    }
    if drawing.figure.is_cut {
        _ = write!(
            out,
            r#"<text class="c" x="{}" y="18">{CUT_OFF}</text>"#,
            drawing.places[0].x.clamp(150.0, drawing.width.max(300.0) - 150.0)
        );
    }
    out
}

pub fn picture(drawing: &Drawing) -> String {
    document(drawing.width.max(if drawing.figure.is_cut { 300.0 } else { 0.0 }), drawing.height, shapes(drawing))
}

/// Pictures side by side and row under row, each with a caption.
#[derive(Default)]
pub struct Strip {
    body: String,
    corner: (f32, f32),
    size: (f32, f32),
}

impl Strip {
    pub fn add(&mut self, drawing: &Drawing, caption: &[String]) {
        let longest = caption.iter().map(|line| line.width()).max().unwrap_or(0).min(34);
        let width = drawing.width.max(longest as f32 * CHARACTER + 20.0).ceil();
        if self.corner.0 > 0.0 && self.corner.0 + width > SHEET {
            self.corner = (0.0, self.size.1);
        }
        let (x, y) = self.corner;
        let top = LINE * caption.len() as f32;
        for (index, line) in caption.iter().enumerate() {
            let text = escaped(&abridged(line, ((width - 16.0) / CHARACTER) as usize));
            _ = write!(
                self.body,
                r#"<text class="c" x="{}" y="{}">{text}</text>"#,
                x + width / 2.0,
                y + 6.0 + LINE * (index + 1) as f32
            );
        }
        _ = writeln!(
            self.body,
            r#"<g transform="translate({} {})">{}</g>"#,
            (x + (width - drawing.width) / 2.0).round(),
            y + top,
            shapes(drawing)
        );
        self.corner.0 += width;
        self.size = (self.size.0.max(self.corner.0), self.size.1.max(y + top + height_of(&drawing.places)));
    }

    pub fn bytes(&self) -> usize {
        self.body.len()
    }

    /// The document, with a last line that says why the pictures stop.
    pub fn finish(mut self, ending: Option<&str>) -> String {
        if let Some(ending) = ending {
            self.size = (self.size.0.max(ending.width() as f32 * CHARACTER + 20.0).ceil(), self.size.1 + LINE + 10.0);
            _ = write!(
                self.body,
                r#"<text class="c" x="{}" y="{}">{}</text>"#,
                self.size.0 / 2.0,
                self.size.1 - 12.0,
                escaped(ending)
            );
        }
        document(self.size.0, self.size.1, self.body)
    }
}
