//! How the parts of a picture are told apart. Each differs in weight or shape as well as in colour.

use super::figure::{EdgeRole, Shape, Vertex};

pub const INK: &str = "#1b1f24";
pub const PAPER: &str = "#ffffff";
const GREY: &str = "#57606a";
const ORANGE: &str = "#a64b00";
pub const GREEN: &str = "#1a7f37";

/// For the tag of a shared node.
pub const PURPLE: &str = "#6f3bcc";

pub struct Pen {
    /// For a page that has other colours, as in a dark scheme.
    pub class: &'static str,
    pub colour: &'static str,
    pub width: f32,
}

pub fn edge_pen(role: EdgeRole) -> Pen {
    match role {
        EdgeRole::Plain => Pen { class: "plain", colour: GREY, width: 1.3 },
        EdgeRole::Spine => Pen { class: "spine", colour: INK, width: 2.8 },
        EdgeRole::Redex => Pen { class: "redex", colour: ORANGE, width: 3.2 },
        EdgeRole::Cycle => Pen { class: "cycle", colour: "#0550ae", width: 2.4 },
    }
}

/// The pen of a node's border, and its fill. One that has just been overwritten also has a green ring.
pub fn node_style(node: &Vertex) -> (Pen, &'static str) {
    match (node.highlighted, node.is_on_spine) {
        (true, _) => (edge_pen(EdgeRole::Redex), "#ffe9c7"),
        _ if node.shape == Shape::Box => (Pen { class: "box", ..edge_pen(EdgeRole::Plain) }, "#e6eaef"),
        (false, true) => (Pen { width: 2.2, ..edge_pen(EdgeRole::Spine) }, PAPER),
        (false, false) => (edge_pen(EdgeRole::Plain), PAPER),
    }
}

/// Whether a node's corners are round, as those of a leaf and a box are not.
pub fn is_round(node: &Vertex) -> bool {
    !node.edges.is_empty() && node.shape != Shape::Box
}
