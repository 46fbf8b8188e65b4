//! What is to be drawn: a rooted graph with ordered edges, small enough to look at.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use crate::print::named_tree::NamedTree;
use crate::print::page::Printed;
use crate::print::tree::{Tree, View};

/// A graph with more nodes is cut off, furthest from the root first.
pub const MAX_NODES: usize = 250;
pub const LONGEST_LABEL: usize = 16;
const LONGEST_TERM: usize = 160;

/// Where an edge leaves its node: it is one of `count`, which are in order from the left.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Port {
    pub index: usize,
    pub count: usize,
}

impl Port {
    /// To an application's function.
    pub const LEFT: Self = Self { index: 0, count: 2 };
    pub const DOWN: Self = Self { index: 0, count: 1 };

    /// From -1 for the leftmost to 1 for the rightmost.
    pub fn lean(self) -> f32 {
        if self.count == 1 { 0.0 } else { 2.0 * self.index as f32 / (self.count - 1) as f32 - 1.0 }
    }

    /// The side to which an edge sets out if it cannot go straight, so that the function can be told from the argument.
    pub fn outwards(self) -> f32 {
        if self.lean() < 0.0 { -1.0 } else { 1.0 }
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Shape {
    /// A leaf, a λ, a constructor or a whole term.
    #[default]
    Word,
    Application,
    /// It stands for a part of the graph that is not drawn.
    Box,
}

#[derive(Default)]
pub struct Vertex {
    /// The same in each picture that the node is in.
    pub id: u64,
    pub label: Printed,
    /// What the caption calls it if it is shared, such as `#1`.
    pub tag: Option<String>,
    pub shape: Shape,
    /// The id of the box that it is, or that it was before that was opened.
    pub box_id: Option<u64>,
    /// The indices of the nodes that it points to.
    pub edges: Vec<usize>,
    /// Whether it is on the spine of the redex.
    pub highlighted: bool,
    /// Whether it is on the way from the root to the redex.
    pub is_on_spine: bool,
    pub is_overwritten: bool,
}

impl Vertex {
    pub fn new(id: u64, shape: Shape, label: impl Into<Printed>) -> Self {
        Self { id, shape, label: label.into(), ..Self::default() }
    }

    /// What stands before its label.
    pub fn prefix(&self) -> String {
        self.tag.as_ref().map(|tag| format!("{tag}=")).unwrap_or_default()
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum EdgeRole {
    Plain,
    /// It is on the way from the root to the redex.
    Spine,
    /// It leads from the root of the redex towards its head.
    Redex,
    /// It leads back up.
    Cycle,
}

/// The first node is the root.
#[derive(Default)]
pub struct Figure {
    pub nodes: Vec<Vertex>,
    pub is_cut: bool,
    /// The edges from the root to the redex, by the indices of their ends.
    pub spine: Vec<[usize; 2]>,
    /// Whether each node is a whole term, and each edge a step.
    pub is_of_terms: bool,
}

impl Figure {
    /// The graph that `root` reaches, and the index that each node has in it. `look` gives a node and its edges.
    pub fn explore<N: Copy + Eq + Hash>(root: N, look: impl Fn(N) -> (Vertex, Vec<N>)) -> (Self, FxHashMap<N, usize>) {
        let mut figure = Self::default();
        let mut found = vec![root];
        let mut places = FxHashMap::from_iter([(root, 0)]);
        while let Some(&node) = found.get(figure.nodes.len()) {
            let (mut vertex, mut ends) = look(node);
            if found.len() + ends.iter().filter(|end| !places.contains_key(end)).count() > MAX_NODES {
                vertex = Vertex::new(vertex.id, Shape::Word, "…");
                ends = Vec::new();
                figure.is_cut = true;
            }
            for end in ends {
                let place = places.entry(end).or_insert_with(|| {
                    found.push(end);
                    found.len() - 1
                });
                vertex.edges.push(*place);
            }
            figure.nodes.push(vertex);
        }
        (figure, places)
    }

    /// The graph of the reductions of term 0. `look` gives a term's text, and the terms that it reduces to.
    pub fn of_terms(look: impl Fn(usize) -> (Printed, Vec<usize>)) -> Self {
        let (figure, _) = Self::explore(0, |at| {
            let (text, reducts) = look(at);
            (Vertex::new(at as u64, Shape::Word, text.abridged(LONGEST_TERM)), reducts)
        });
        Self { is_of_terms: true, ..figure }
    }

    /// A term's syntax tree. A node's id stands for its path from the root.
    pub fn of_tree(tree: &NamedTree) -> Self {
        let word = |text: String| Vertex::new(0, Shape::Word, Printed::from(text).abridged(LONGEST_LABEL));
        let (mut figure, places) = Self::explore(tree.root(), |item| match tree.view(item) {
            View::Apply(function, argument) => (Vertex::new(0, Shape::Application, "@"), vec![function, argument]),
            View::Lambda(body) | View::Bracket(body, _) => (word(format!("λ{}", tree.word(item))), vec![body]),
            View::Word | View::Label(_) => (word(tree.word(item).into()), Vec::new()),
        });
        if let Some(&redex) = tree.highlighted.and_then(|redex| places.get(&redex)) {
            figure.highlight(redex);
        }
        for index in 0..figure.nodes.len() {
            for (port, end) in figure.edges(index) {
                figure.nodes[end].id = (figure.nodes[index].id * 3 + (port.lean() + 2.0) as u64) % ((1 << 47) - 115);
            }
        }
        figure
    }

    /// Marks the spine of the redex whose root is this node.
    pub fn highlight(&mut self, mut index: usize) {
        while !self.nodes[index].highlighted {
            self.nodes[index].highlighted = true;
            if self.nodes[index].shape == Shape::Application {
                index = self.nodes[index].edges[0];
            }
        }
    }

    /// Those that leave a node, each with the node that it leads to.
    pub fn edges(&self, from: usize) -> Vec<(Port, usize)> {
        let ends = &self.nodes[from].edges;
        let port = |index| if self.is_of_terms { Port::DOWN } else { Port { index, count: ends.len() } };
        ends.iter().enumerate().map(|(index, &end)| (port(index), end)).collect()
    }

    /// What an edge is drawn as, unless it is a cycle.
    pub fn role(&self, from: usize, port: Port, to: usize) -> EdgeRole {
        if self.nodes[from].highlighted && port == Port::LEFT && self.nodes[to].highlighted {
            EdgeRole::Redex
        } else if self.spine.contains(&[from, to]) {
            EdgeRole::Spine
        } else {
            EdgeRole::Plain
        }
    }
}
