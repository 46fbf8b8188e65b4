//! Drawings as SVG. Colours are attributes, so that a saved picture looks the same in any viewer and converter.

use std::fmt::Write;

use unicode_width::UnicodeWidthStr;

use super::drawing::Drawing;
use super::figure::EdgeRole;
use super::geometry::{CHARACTER, FONT, Point, RADIUS};
use super::palette::{GREEN, INK, PAPER, PURPLE, Pen, edge_pen, is_round, node_style};
use super::routing::arrowhead;
use crate::base::text::{abridged, wrapped};
use crate::print::page::Printed;

/// Converters take no more pixels a side.
pub const LONGEST_SIDE: f32 = 32_767.0;
/// The width at which a montage starts a new row.
const STRIP: f32 = 1200.0;
const LINE: f32 = 21.0;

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
    let scale = (LONGEST_SIDE / width.max(height)).min(1.0);
    let size = format!(
        r#"width="{}" height="{}" viewBox="0 0 {width} {height}""#,
        (width * scale).floor(),
        (height * scale).floor()
    );
    let text = format!(
        r#"font-family="DejaVu Sans Mono,Menlo,Consolas,monospace" font-size="{FONT}" text-anchor="middle" fill="{INK}""#
    );
    let paper = format!(r#"<rect class="paper" width="{width}" height="{height}" fill="{PAPER}"/>"#);
    body.insert_str(
        0,
        &format!(r#"<svg xmlns="http://www.w3.org/2000/svg" class="k" role="img" {size} {text}>{paper}"#),
    );
    body + "</svg>"
}

fn whole((x, y): Point) -> (i32, i32) {
    (x.round() as i32, y.round() as i32)
}

fn arrows(drawing: &Drawing, role: EdgeRole, out: &mut String) {
    let mut lines = String::new();
    let mut heads = String::new();
    for arrow in drawing.arrows.iter().filter(|arrow| arrow.role == role) {
        let (x, y) = whole(arrow.curves[0][0]);
        _ = write!(lines, "M{x} {y}");
        for curve in &arrow.curves {
            _ = match curve.map(whole) {
                [start, control, _, (x, y)] if start == control => write!(lines, "L{x} {y}"),
                [_, (a, b), (c, d), (x, y)] => write!(lines, "C{a} {b} {c} {d} {x} {y}"),
            };
        }
        let [(a, b), (c, d), (e, f)] = arrowhead(&arrow.curves, role).map(whole);
        _ = write!(heads, "M{a} {b} {c} {d} {e} {f}z");
    }
    let Pen { class, colour, width } = edge_pen(role);
    if !lines.is_empty() {
        _ = write!(
            out,
            r#"<path class="e {class}" d="{lines}" fill="none" stroke="{colour}" stroke-width="{width}"/>"#
        );
        _ = write!(out, r#"<path class="h {class}" d="{heads}" fill="{colour}"/>"#);
    }
}

fn shapes(drawing: &Drawing) -> String {
    let mut out = String::new();
    for role in [EdgeRole::Plain, EdgeRole::Spine, EdgeRole::Cycle, EdgeRole::Redex] {
        arrows(drawing, role, &mut out);
    }
    for (node, place) in drawing.figure.nodes.iter().zip(&drawing.places) {
        let (x, y) = whole((place.x, place.y()));
        let corner = if is_round(node) { RADIUS } else { 4.0 };
        let outline = |more: f32| {
            let half_width = (place.half_width + more).round();
            let half_height = RADIUS + more;
            format!(
                "x='-{half_width}' y='-{half_height}' width='{}' height='{}' rx='{}'",
                2.0 * half_width,
                2.0 * half_height,
                corner + more
            )
        };
        let (Pen { class, colour, width }, fill) = node_style(node);
        let highlighted = if node.highlighted { " class='m' font-weight='bold'" } else { "" };
        let box_id = node.box_id.map(|id| format!(" data-box='{id}'")).unwrap_or_default();
        _ = write!(out, "<g data-n='{}'{box_id}{highlighted} transform='translate({x} {y})'>", node.id);
        if node.is_overwritten {
            _ = write!(
                out,
                "<rect class='ring' {} fill='none' stroke='{GREEN}' stroke-width='2.5' stroke-dasharray='5 3'/>",
                outline(5.0)
            );
        }
        _ = write!(
            out,
            "<rect class='{class}' {} fill='{fill}' stroke='{colour}' stroke-width='{width}'/>",
            outline(0.0)
        );
        let tag = match node.tag {
            Some(_) => format!("<tspan class='tag' fill='{PURPLE}' font-weight='bold'>{}</tspan>", node.prefix()),
            None => String::new(),
        };
        _ = write!(out, "<text y='5'>{tag}{}</text></g>", escaped(&node.label.text));
    }
    if drawing.figure.is_cut {
        _ = write!(
            out,
            r#"<text x="{}" y="14">{CUT_OFF}</text>"#,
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
pub struct Montage {
    body: String,
    corner: Point,
    size: Point,
}

/// One picture with its caption, as a file of its own.
pub fn captioned(drawing: &Drawing, caption: &[Printed]) -> String {
    let mut montage = Montage::default();
    montage.add(drawing, caption, true);
    montage.finish(None)
}

impl Montage {
    /// Says whether there was room for it.
    pub fn add(&mut self, drawing: &Drawing, caption: &[Printed], is_alone: bool) -> bool {
        let has_room = self.size.1 + drawing.height + 16.0 * LINE < LONGEST_SIDE;
        if has_room {
            self.place(drawing, caption, if is_alone { 110 } else { 36 });
        }
        has_room
    }

    /// The caption may make the picture as wide as so many characters.
    fn place(&mut self, drawing: &Drawing, caption: &[Printed], widest: usize) {
        let [top_left, bottom_right] = drawing.bounds();
        let longest = caption.iter().map(|line| line.text.width()).max().unwrap_or(0).min(widest);
        let own_width = bottom_right.0 - top_left.0;
        let width = own_width.max(longest as f32 * CHARACTER + 24.0).ceil();
        if self.corner.0 > 0.0 && self.corner.0 + width > STRIP {
            self.corner = (0.0, self.size.1);
        }
        let (x, mut y) = self.corner;
        let characters = ((width - 23.0) / CHARACTER) as usize;
        for line in caption.iter().flat_map(|line| wrapped(&abridged(&line.text, 3 * characters), characters)) {
            y += LINE;
            _ = write!(self.body, r#"<text x="{}" y="{y}">{}</text>"#, x + width / 2.0, escaped(&line));
        }
        let (left, top) = whole((x + (width - own_width) / 2.0 - top_left.0, y + 6.0 - top_left.1));
        _ = writeln!(self.body, r#"<g transform="translate({left} {top})">{}</g>"#, shapes(drawing));
        self.corner.0 += width;
        self.size = (self.size.0.max(self.corner.0), self.size.1.max((y + 10.0 + bottom_right.1 - top_left.1).ceil()));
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
                r#"<text x="{}" y="{}">{}</text>"#,
                self.size.0 / 2.0,
                self.size.1 - 12.0,
                escaped(ending)
            );
        }
        document(self.size.0, self.size.1, self.body)
    }
}
