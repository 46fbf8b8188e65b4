//! A part of a graph in a few characters. An argument that does not fit is left out, and what is shared is its label:
//!
//! ```text
//! S (B #1 …) (C (-) 1)
//! 3 * (2 * •)
//! ```

use std::borrow::Cow;
use std::collections::VecDeque;

use super::graphs::{Labels, cell_word, string_at};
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
    /// A cell that is the function of another, or its argument.
    Function(usize),
    Argument(usize),
}

struct Excerpt<'a> {
    graph: LabelledGraph<'a>,
    /// Cells that are always written out, each a part of the one before.
    way: &'a [usize],
    /// Whether the last of those is only marked.
    has_hole: bool,
    /// The arguments that are written out.
    shown: Vec<usize>,
}

impl LabelledGraph<'_> {
    /// The term at a cell, in at most so many characters.
    pub fn excerpt(self, cell: usize, characters: usize) -> Result<Printed, Stop> {
        Excerpt { graph: self, way: &[cell], has_hole: false, shown: Vec::new() }.within(characters)
    }

    /// The term at the start of a way, with a hole at its end. If that is too long, only the inner part is given.
    pub fn context(self, way: &[usize], characters: usize) -> Result<Printed, Stop> {
        let around = |start: usize| Excerpt { graph: self, way: &way[start..], has_hole: true, shown: Vec::new() };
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

    /// With as many arguments as fit: the outer ones first, and of those the last, which is most often the data.
    fn within(mut self, characters: usize) -> Result<Printed, Stop> {
        let mut best = self.print()?;
        let mut todo = VecDeque::from([Node::OnWay(0)]);
        while best.text.chars().count() <= characters
            && let Some(node) = todo.pop_front()
        {
            if let Node::Argument(cell) = node {
                self.shown.push(cell);
                let longer = self.print()?;
                if longer.text.chars().count() > characters {
                    self.shown.pop();
                    continue;
                }
                best = longer;
            }
            if let View::Apply(function, argument) = self.view(node) {
                todo.push_front(function);
                todo.push_back(argument);
            }
        }
        Ok(best.abridged(characters))
    }

    /// Nothing for the hole.
    fn cell(&self, node: Node) -> Option<usize> {
        match node {
            Node::OnWay(index) if self.has_hole && index + 1 == self.way.len() => None,
            Node::OnWay(index) => Some(self.way[index]),
            Node::Function(cell) | Node::Argument(cell) => Some(cell),
        }
    }

    /// The literal of an argument that is a string, and is written out.
    fn string(&self, node: Node) -> Option<String> {
        let LabelledGraph { program, snapshot, spelling, .. } = self.graph;
        let Node::Argument(cell) = node else { return None };
        if self.shown.contains(&cell) { string_at(program, snapshot, cell, spelling) } else { None }
    }
}

impl Tree for Excerpt<'_> {
    type Node = Node;

    fn view(&self, node: Node) -> View<Node> {
        let Some(cell) = self.cell(node) else { return View::Word };
        let CellKind::Apply(function, argument) = self.graph.snapshot.cells[cell].kind else { return View::Word };
        let parts = [Node::Function(function), Node::Argument(argument)];
        match node {
            Node::OnWay(index) if self.way.get(index + 1) == Some(&function) => {
                View::Apply(Node::OnWay(index + 1), parts[1])
            }
            Node::OnWay(index) if self.way.get(index + 1) == Some(&argument) => {
                View::Apply(parts[0], Node::OnWay(index + 1))
            }
            Node::OnWay(_) => View::Apply(parts[0], parts[1]),
            _ if self.graph.labels.contains_key(&cell) => View::Word,
            Node::Argument(_) if !self.shown.contains(&cell) || self.string(node).is_some() => View::Word,
            Node::Function(_) | Node::Argument(_) => View::Apply(parts[0], parts[1]),
        }
    }

    fn word(&self, node: Node) -> Cow<'_, str> {
        let LabelledGraph { program, snapshot, labels, spelling } = self.graph;
        let Some(cell) = self.cell(node) else { return "•".into() };
        match &snapshot.cells[cell].kind {
            CellKind::Apply(..) if let Some(label) = labels.get(&cell) => label.into(),
            CellKind::Apply(..) => self.string(node).map_or("…".into(), Cow::from),
            leaf => cell_word(program, leaf, spelling),
        }
    }
}
