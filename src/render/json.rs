//! The objects of the lessons' JSON, with their fields in the order in which they are written.

use serde::{Serialize, Serializer};

use super::frame::Facts;
use super::pictures::drawing::Drawing;
use super::pictures::figure::Shape;
use super::pictures::svg::picture;

pub fn line(object: &impl Serialize) -> String {
    serde_json::to_string(object).expect("its keys are strings")
}

#[derive(Serialize)]
pub struct Step<'a> {
    pub step: usize,
    pub rule: Option<&'a str>,
    pub term: &'a str,
    /// In characters of the term.
    pub redex: Option<[usize; 2]>,
    pub next: Option<&'a str>,
    #[serde(flatten)]
    pub picture: Option<Picture<'a>>,
    #[serde(flatten)]
    pub facts: Option<&'a Facts>,
}

#[derive(Serialize)]
pub struct Picture<'a> {
    nodes: Vec<Node<'a>>,
    cut: bool,
    svg: String,
}

#[derive(Serialize)]
struct Node<'a> {
    id: u64,
    label: &'a str,
    x: i32,
    y: i32,
    edges: Vec<u64>,
    redex: bool,
    spine: bool,
    overwritten: bool,
    folded: bool,
    tag: Option<&'a str>,
}

impl<'a> Picture<'a> {
    pub fn of(drawing: &'a Drawing) -> Self {
        let all = &drawing.figure.nodes;
        let nodes = all.iter().zip(&drawing.places).map(|(node, place)| Node {
            id: node.id,
            label: &node.label.text,
            x: place.x as i32,
            y: place.y() as i32,
            edges: node.edges.iter().map(|&end| all[end].id).collect(),
            redex: node.highlighted,
            spine: node.is_on_spine,
            overwritten: node.is_overwritten,
            folded: node.shape == Shape::Box,
            tag: node.tag.as_deref(),
        });
        Self { nodes: nodes.collect(), cut: drawing.figure.is_cut, svg: picture(drawing) }
    }
}

#[derive(Serialize)]
pub struct Call<'a> {
    pub depth: usize,
    pub function: &'a str,
    pub arguments: &'a [String],
    pub result: Option<&'a str>,
}

/// A term in the graph of every reduction.
#[derive(Serialize)]
pub struct Reduct {
    pub id: usize,
    pub term: String,
    pub steps: Vec<Edge>,
    pub complete: bool,
}

#[derive(Serialize)]
pub struct Edge {
    pub rule: String,
    pub to: usize,
}

/// The headings of a table, and the cells of one row.
pub struct Row<'a>(pub &'a [&'a str], pub &'a [String]);

impl Serialize for Row<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().zip(self.1))
    }
}
