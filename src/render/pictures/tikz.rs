//! Drawings in TikZ. They need `tikz`, and no library of it.

use std::fmt::Write;

use super::geometry::RADIUS;
use super::layout::{Drawing, height_of};
use super::svg::CUT_OFF;
use crate::render::latex::math;

pub fn tikz(drawing: &Drawing, caption: &[String]) -> String {
    /// Points to a pixel.
    const SCALE: f32 = 0.65;
    let point = |(x, y): (f32, f32)| format!("({x:.0},{y:.0})");
    let mut out =
        format!("\\begin{{tikzpicture}}[x={SCALE}pt, y=-{SCALE}pt, >=stealth, font=\\small, inner sep=0pt]\n");
    _ = writeln!(out, "  \\path (0,0) rectangle {};", point((drawing.width, height_of(&drawing.places))));
    let mut lines: Vec<_> = caption.iter().map(String::as_str).collect();
    if drawing.figure.is_cut {
        lines.push(CUT_OFF);
    }
    for (index, line) in lines.iter().rev().enumerate() {
        _ = writeln!(out, "  \\node at {} {{${}$}};", point((drawing.width / 2.0, -20.0 * index as f32)), math(line));
    }
    for arrow in &drawing.arrows {
        _ = write!(out, "  \\draw[->{}] {}", if arrow.marked { ", very thick" } else { "" }, point(arrow.curves[0][0]));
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
        let corner = if node.edges.is_empty() { 2.0 } else { RADIUS * SCALE - 0.3 };
        let mark = if node.marked { ", very thick" } else { "" };
        let size = format!(
            "minimum width={:.1}pt, minimum height={:.1}pt",
            2.0 * place.half_width * SCALE,
            2.0 * RADIUS * SCALE
        );
        _ = writeln!(
            out,
            "  \\node[draw, rounded corners={corner:.1}pt, {size}{mark}] at {} {{${}$}};",
            point((place.x, place.y())),
            math(&node.label)
        );
    }
    out + "\\end{tikzpicture}\n"
}
