//! Drawings in TikZ. They need `tikz`, and no library of it.

use std::fmt::Write;

use super::geometry::{Point, RADIUS};
use super::layout::Drawing;
use super::palette::{GREEN, Pen, edge_pen, node_style};
use super::svg::CUT_OFF;
use crate::print::page::Printed;
use crate::render::latex::{self, math, math_within};

/// Points to a pixel, at which a label has the size of the text around it.
const SCALE: f32 = 0.6;
/// The points that a slide has room for under its title, and that a line of the caption takes of them.
const ROOM: Point = (300.0, 225.0);
const LINE: f32 = 10.0;

/// `#rrggbb` as xcolor mixes it.
fn colour(hex: &str) -> String {
    let part = |at: usize| u8::from_str_radix(&hex[at..at + 2], 16).unwrap_or(0);
    format!("{{rgb,255:red,{};green,{};blue,{}}}", part(1), part(3), part(5))
}

fn pen(Pen { colour: hex, width, .. }: Pen, shrink: f32) -> String {
    format!("draw={}, line width={:.2}pt", colour(hex), width * SCALE * shrink)
}

/// A picture that would not fit a slide is scaled down.
pub fn tikz(drawing: &Drawing, caption: &[Printed]) -> String {
    let cut = drawing.figure.is_cut.then(|| CUT_OFF.into());
    let mut lines = Vec::new();
    for text in caption.iter().chain(&cut).map(|text| text.abridged(160)) {
        // The caption is in smaller type than its width is worked out for.
        lines.extend(latex::lines(&text, ROOM.0 * 1.15).into_iter().map(|line| math_within(&text, line)));
    }
    let [(left, top), (right, bottom)] = drawing.bounds();
    let room = ROOM.1 - LINE * lines.len() as f32;
    let shrink = (ROOM.0 / SCALE / (right - left)).min(room / SCALE / (bottom - top)).min(1.0);
    let point = |(x, y): Point| format!("({:.1},{:.1})", (x - left.midpoint(right)) * shrink, (y - top) * shrink);

    let mut out =
        format!("\\begin{{tikzpicture}}[x={SCALE}pt, y=-{SCALE}pt, >=stealth, font=\\small, inner sep=0pt]\n");
    for (index, line) in lines.iter().rev().enumerate() {
        let y = -LINE / SCALE * (index as f32 + 0.3);
        _ = writeln!(out, "  \\node[font=\\scriptsize] at (0,{y:.0}) {{${line}$}};");
    }
    for arrow in &drawing.arrows {
        _ = write!(out, "  \\draw[->, {}] {}", pen(edge_pen(arrow.role), 0.75 * shrink), point(arrow.curves[0][0]));
        for &[start, first, second, end] in &arrow.curves {
            _ = if start == first {
                write!(out, " -- {}", point(end))
            } else {
                write!(out, " .. controls {} and {} .. {}", point(first), point(second), point(end))
            };
        }
        out.push_str(";\n");
    }
    for (node, place) in drawing.figure.nodes.iter().zip(&drawing.places) {
        let corner = if node.edges.is_empty() { 3.0 } else { RADIUS - 0.5 };
        let shape = |more: f32| {
            let [width, height] = [place.half_width, RADIUS].map(|half| 2.0 * (half + more) * SCALE);
            let corner = (corner + more) * SCALE * shrink;
            format!(
                "scale={shrink:.3}, rounded corners={corner:.2}pt, minimum width={width:.1}pt, minimum height={height:.1}pt"
            )
        };
        let at = point((place.x, place.y()));
        if node.is_overwritten {
            let ring = pen(Pen { class: "", colour: GREEN, width: 2.0 }, shrink);
            _ = writeln!(out, "  \\node[{ring}, densely dashed, {}] at {at} {{}};", shape(5.0));
        }
        let (border, fill) = node_style(node);
        _ = writeln!(
            out,
            "  \\node[{}, fill={}, {}] at {at} {{${}$}};",
            pen(border, shrink),
            colour(fill),
            shape(0.0),
            math(&node.label)
        );
    }
    out + "\\end{tikzpicture}\n"
}
