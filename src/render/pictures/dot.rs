//! Figures for Graphviz, which lays them out itself.

use std::fmt::Write;

use super::figure::{Direction, Figure};
use super::svg::CUT_OFF;

/// Graphviz reads entities and backslashes inside its strings.
fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('\\', "\\\\").replace('"', "\\\"")
}

pub fn digraph(figure: &Figure, name: &str, caption: &[String]) -> String {
    let mut lines: Vec<_> = caption.iter().map(|line| escaped(line)).collect();
    if figure.is_cut {
        lines.push(CUT_OFF.into());
    }
    let mut out = format!(
        "digraph {name} {{\n  graph [ordering=out, labelloc=t, fontname=monospace, label=\"{}\"];\n",
        lines.join("\\n")
    );
    out.push_str(
        "  node [fontname=monospace, shape=box, width=0.3, height=0.3, margin=0.06];\n  edge [arrowsize=0.7];\n",
    );
    for (index, node) in figure.nodes.iter().enumerate() {
        let shape = if node.label == "@" && !node.edges.is_empty() { ", shape=circle, margin=0" } else { "" };
        let mark = if node.marked { ", penwidth=3, color=\"#a64b00\"" } else { "" };
        _ = writeln!(out, "  n{index} [label=\"{}\"{shape}{mark}];", escaped(&node.label));
    }
    for (index, node) in figure.nodes.iter().enumerate() {
        for &(side, end) in &node.edges {
            let is_spine = node.marked && side == Direction::Left && figure.nodes[end].marked;
            _ = writeln!(
                out,
                "  n{index}{} -> n{end}{};",
                [":sw", "", ":se"][side as usize],
                if is_spine { " [penwidth=3, color=\"#a64b00\"]" } else { "" }
            );
        }
    }
    out + "}"
}
