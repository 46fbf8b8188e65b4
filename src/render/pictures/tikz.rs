//! Drawings in TikZ. They need `tikz`, and no library of it.

use std::fmt::Write;

use super::drawing::Drawing;
use super::geometry::{Point, RADIUS};
use super::palette::{GREEN, PURPLE, Pen, edge_pen, is_round, node_style};
use super::svg::CUT_OFF;
use crate::print::page::Printed;
use crate::render::latex::{self, breakable_math, math, typeset};

/// Points to a pixel, at which a label has the size of the text around it.
const SCALE: f32 = 0.6;
/// The points that a wide slide has room for under its title, and that a line of the caption takes of them.
const ROOM: Point = (395.0, 200.0);
const LINE: f32 = 10.0;
/// The caption's type is smaller than that for which widths are worked out: so much of it fits the narrowest slide.
const NARROWEST: f32 = 350.0;

/// Between two pictures, so that they fill a line before they start another. They hang below their line, and without
/// the empty rule beamer would not count that depth when it breaks a frame.
pub const BETWEEN: &str = "\\hfil\\allowbreak\\vadjust{\\hrule height0pt}%\n";

/// `#rrggbb` as xcolor mixes it.
fn colour(hex: &str) -> String {
    let part = |at: usize| u8::from_str_radix(&hex[at..at + 2], 16).unwrap_or(0);
    format!("{{rgb,255:red,{};green,{};blue,{}}}", part(1), part(3), part(5))
}

fn pen(Pen { colour: hex, width, .. }: Pen, shrink: f32) -> String {
    format!("draw={}, line width=\\fit*{:.2}pt", colour(hex), width * SCALE * shrink)
}

/// A node for the caption, and about how many lines that has. TeX breaks a long one, as it knows the slide's width.
fn caption_node(caption: &[Printed]) -> (String, usize) {
    let mut lines = Vec::new();
    let mut height = 0;
    let mut width = "inner xsep=5pt";
    for text in caption.iter().filter(|text| !text.text.is_empty()).map(|text| text.abridged(160)) {
        let needed = latex::lines(&text, NARROWEST).len();
        height += needed;
        if needed > 1 {
            width = "text width=\\linewidth-\\parindent";
        }
        lines.push(format!("${}$", breakable_math(&text)));
    }
    let style = format!("font=\\scriptsize, anchor=south, align=flush center, {width}");
    (format!("  \\node[{style}] at (0,0) {{{}}};\n", lines.join("\\\\")), height)
}

/// A picture that would not fit a wide slide is scaled down here, and TeX scales it further by `\fit` for a narrow one.
pub fn tikz(drawing: &Drawing, caption: &[Printed]) -> String {
    let mut caption = caption.to_vec();
    if drawing.figure.is_cut {
        caption.push(CUT_OFF.into());
    }
    let (caption, lines) = caption_node(&caption);
    let [(left, top), (right, bottom)] = drawing.bounds();
    let room = ROOM.1 - LINE * lines as f32;
    let shrink = (ROOM.0 / SCALE / (right - left)).min(room / SCALE / (bottom - top)).min(1.0);
    let point = |(x, y): Point| format!("({:.1},{:.1})", (x - left.midpoint(right)) * shrink, (y - top) * shrink);

    let mut out = format!(
        "\\begin{{tikzpicture}}[x={SCALE}pt, y=-{SCALE}pt, >=stealth, font=\\small, baseline=(current bounding box.north),\n    inner sep=0pt, outer sep=0pt]\n{caption}"
    );
    _ = writeln!(
        out,
        "  \\pgfmathsetmacro\\fit{{min(1, (\\linewidth-\\parindent)/{:.0})}}",
        (right - left) * SCALE * shrink
    );
    out.push_str("  \\tikzset{scale=\\fit, transform shape}\n");
    _ = writeln!(out, "  \\path {} {};", point((left, top)), point((right, bottom)));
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
        let corner = if is_round(node) { RADIUS - 0.5 } else { 3.0 };
        let shape = |more: f32| {
            let [width, height] = [place.half_width, RADIUS].map(|half| 2.0 * (half + more) * SCALE);
            let corner = (corner + more) * SCALE * shrink;
            format!(
                "scale={shrink:.3}, rounded corners=\\fit*{corner:.2}pt, minimum width={width:.1}pt, minimum height={height:.1}pt"
            )
        };
        let at = point((place.x, place.y()));
        if node.is_overwritten {
            let ring = pen(Pen { class: "", colour: GREEN, width: 2.0 }, shrink);
            _ = writeln!(out, "  \\node[{ring}, densely dashed, {}] at {at} {{}};", shape(5.0));
        }
        let tag = match node.tag {
            Some(_) => format!("\\textcolor[HTML]{{{}}}{{${}$}}", PURPLE[1..].to_uppercase(), typeset(&node.prefix())),
            None => String::new(),
        };
        let (border, fill) = node_style(node);
        _ = writeln!(
            out,
            "  \\node[{}, fill={}, {}] at {at} {{{tag}${}$}};",
            pen(border, shrink),
            colour(fill),
            shape(0.0),
            math(&node.label)
        );
    }
    out + "\\end{tikzpicture}"
}
