//! A part of a graph in a few characters. What is nested too deeply to fit is left out, and what is shared is its label:
//!
//! ```text
//! S (B #1 …) (C (-) 1)
//! 3 * (2 * •)
//! ```

use std::borrow::Cow;

use super::graphs::{Labels, cell_word};
use super::page::{Page, Printed};
use super::tree::{Tree, View, print_tree};
use crate::base::meter::Stop;
use crate::combinator::snapshot::{CellKind, Snapshot};
use crate::languages::notation::Spelling;
use crate::term::program::Program;

/// A graph, with all that it takes to put its parts into words.
#[derive(Clone, Copy)]
pub struct LabelledGraph<'a> {
    pub program: &'a Program,
    pub snapshot: &'a Snapshot,
    pub labels: &'a Labels,
    pub spelling: Spelling,
}

#[derive(Clone, Copy)]
enum Node {
    /// By its index in the way.
    OnWay(usize),
    /// A cell, and in how many arguments it is nested.
    Beside(usize, usize),
}

struct Excerpt<'a> {
    graph: LabelledGraph<'a>,
    /// Cells that are always written out, each a part of the one before.
    way: &'a [usize],
    /// Whether the last of those is only marked.
    has_hole: bool,
    deepest: usize,
}

impl LabelledGraph<'_> {
    /// The term at a cell, in at most so many characters.
    pub fn excerpt(self, cell: usize, characters: usize) -> Result<Printed, Stop> {
        Excerpt { graph: self, way: &[cell], has_hole: false, deepest: 0 }.within(characters)
    }

    /// The term at the start of a way, with a hole at its end. If that is too long, only the inner part is given.
    pub fn context(self, way: &[usize], characters: usize) -> Result<Printed, Stop> {
        let around = |start: usize| Excerpt { graph: self, way: &way[start..], has_hole: true, deepest: 0 };
        let mut start = way.len() - 1;
        while start > 0 && around(start - 1).print()?.text.chars().count() <= characters {
            start -= 1;
        }
        let text = around(start).within(characters)?;
        Ok(if start == 0 { text } else { Printed::from("… ").then(text) })
    }
}

impl Excerpt<'_> {
    fn print(&self) -> Result<Printed, Stop> {
        let LabelledGraph { program, spelling, .. } = self.graph;
        print_tree(self, Node::OnWay(0), spelling.syntax, Page::keeping_tokens(&program.terms.meter))
    }

    /// As deep as fits.
    fn within(mut self, characters: usize) -> Result<Printed, Stop> {
        let mut best = self.print()?;
        for deepest in 1..characters {
            self.deepest = deepest;
            let deeper = self.print()?;
            if deeper.text == best.text || deeper.text.chars().count() > characters {
                break;
            }
            best = deeper;
        }
        Ok(best.abridged(characters))
    }

    fn is_hole(&self, index: usize) -> bool {
        self.has_hole && index + 1 == self.way.len()
    }
}

impl Tree for Excerpt<'_> {
    type Node = Node;

    fn view(&self, node: Node) -> View<Node> {
        let (cell, depth) = match node {
            Node::OnWay(index) if self.is_hole(index) => return View::Word,
            Node::OnWay(index) => (self.way[index], 0),
            Node::Beside(cell, depth) if depth > self.deepest || self.graph.labels.contains_key(&cell) => {
                return View::Word;
            }
            Node::Beside(cell, depth) => (cell, depth),
        };
        let CellKind::Apply(function, argument) = self.graph.snapshot.cells[cell].kind else { return View::Word };
        let beside = [Node::Beside(function, depth), Node::Beside(argument, depth + 1)];
        match node {
            Node::OnWay(index) if self.way.get(index + 1) == Some(&function) => {
                View::Apply(Node::OnWay(index + 1), beside[1])
            }
            Node::OnWay(index) if self.way.get(index + 1) == Some(&argument) => {
                View::Apply(beside[0], Node::OnWay(index + 1))
            }
            Node::OnWay(_) | Node::Beside(..) => View::Apply(beside[0], beside[1]),
        }
    }

    fn word(&self, node: Node) -> Cow<'_, str> {
        let LabelledGraph { program, snapshot, labels, spelling } = self.graph;
        let cell = match node {
            Node::OnWay(index) if self.is_hole(index) => return "•".into(),
            Node::OnWay(index) => self.way[index],
            Node::Beside(cell, _) => cell,
        };
        match &snapshot.cells[cell].kind {
            CellKind::Apply(..) => labels.get(&cell).map_or("…", String::as_str).into(),
            leaf => cell_word(program, leaf, spelling),
        }
    }
}
