//! Figures for Graphviz, which lays them out itself.

use std::fmt::Write;

use super::figure::{EdgeRole, Figure, Shape};
use super::palette::{Pen, edge_pen, node_style};
use super::svg::CUT_OFF;
use crate::print::page::Printed;

/// Graphviz reads entities and backslashes inside its strings.
fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('\\', "\\\\").replace('"', "\\\"")
}

pub fn digraph(figure: &Figure, name: &str, caption: &[Printed]) -> String {
    let mut lines: Vec<_> = caption.iter().map(|line| escaped(&line.text)).collect();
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
        let shape = if node.shape == Shape::Application { ", shape=circle, margin=0" } else { "" };
        let (Pen { colour, width, .. }, fill) = node_style(node);
        let mut mark = String::new();
        if node.highlighted || node.is_on_spine || node.shape == Shape::Box {
            mark = format!(", penwidth={width}, color=\"{colour}\", style=filled, fillcolor=\"{fill}\"");
        }
        if node.is_overwritten {
            mark += ", peripheries=2";
        }
        if let Some(tag) = &node.tag {
            mark += &format!(", xlabel=\"{tag}\"");
        }
        _ = writeln!(out, "  n{index} [label=\"{}\"{shape}{mark}];", escaped(&node.label.text));
    }
    for index in 0..figure.nodes.len() {
        for (port, end) in figure.edges(index) {
            let role = figure.role(index, port, end);
            let Pen { colour, width, .. } = edge_pen(role);
            let pen = if role == EdgeRole::Plain {
                String::new()
            } else {
                format!(" [penwidth={width}, color=\"{colour}\"]")
            };
            _ = writeln!(out, "  n{index}{} -> n{end}{pen};", [":sw", "", ":se"][(port.lean().trunc() + 1.0) as usize]);
        }
    }
    out + "}"
}
