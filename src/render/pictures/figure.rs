//! What is to be drawn: a rooted graph with ordered edges, small enough to look at.

use std::collections::VecDeque;
use std::collections::hash_map::Entry;
use std::hash::Hash;

use rustc_hash::FxHashMap;

use crate::combinator::snapshot::{Cell, CellKind, Snapshot};
use crate::languages::notation::Spelling;
use crate::print::graphs::{cell_word, string_at};
use crate::print::named_tree::NamedTree;
use crate::print::page::Printed;
use crate::print::tree::{Tree, View};
use crate::term::program::Program;

/// A graph with more nodes is cut off, furthest from the root first.
pub const MAX_NODES: usize = 250;
const LONGEST_LABEL: usize = 16;
const LONGEST_TERM: usize = 160;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Direction {
    /// To the function.
    Left,
    /// To a λ's body, or to a term that another reduces to.
    Down,
    /// To the argument.
    Right,
}

pub struct Vertex {
    /// The same in each picture that the node is in.
    pub id: u64,
    pub label: Printed,
    /// Each with the index of the node that it leads to.
    pub edges: Vec<(Direction, usize)>,
    /// Whether it is on the spine of the redex.
    pub highlighted: bool,
    /// Whether it is on the way from the root to the redex.
    pub is_on_spine: bool,
    pub is_overwritten: bool,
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
    /// The graph of the reductions of term 0. `look` gives a term's text and steps.
    pub fn of_terms(look: impl Fn(usize) -> (Printed, Vec<(Direction, usize)>)) -> Self {
        let figure = Self::explore(LONGEST_TERM, 0, None, |at| {
            let (text, steps) = look(at);
            (at as u64, text, steps)
        });
        Self { is_of_terms: true, ..figure }
    }

    /// The graph that `root` reaches. `look` gives a node's id, label and edges. A label is cut off at `longest`.
    fn explore<N: Copy + Eq + Hash>(
        longest: usize,
        root: N,
        redex: Option<N>,
        look: impl Fn(N) -> (u64, Printed, Vec<(Direction, N)>),
    ) -> Self {
        let mut figure = Self::default();
        let mut found = vec![root];
        let mut places = FxHashMap::from_iter([(root, 0)]);
        while let Some(&node) = found.get(figure.nodes.len()) {
            let (id, mut label, mut edges) = look(node);
            if found.len() + edges.iter().filter(|(_, end)| !places.contains_key(end)).count() > MAX_NODES {
                label = "…".into();
                edges = Vec::new();
                figure.is_cut = true;
            }
            let edges = edges.into_iter().map(|(side, end)| {
                let place = places.entry(end).or_insert_with(|| {
                    found.push(end);
                    found.len() - 1
                });
                (side, *place)
            });
            figure.nodes.push(Vertex {
                id,
                label: label.abridged(longest),
                edges: edges.collect(),
                highlighted: false,
                is_on_spine: false,
                is_overwritten: false,
            });
        }
        let mut spine = redex.and_then(|redex| places.get(&redex).copied());
        while let Some(index) = spine
            && !figure.nodes[index].highlighted
        {
            let node = &mut figure.nodes[index];
            node.highlighted = true;
            spine = node.edges.iter().find(|(side, _)| *side == Direction::Left).map(|&(_, function)| function);
        }
        figure
    }

    pub fn of_graph(program: &Program, snapshot: &Snapshot, spelling: Spelling) -> Self {
        let mut figure = Self::explore(LONGEST_LABEL, 0, snapshot.redex, |index| {
            let Cell { id, kind, .. } = &snapshot.cells[index];
            if let Some(string) = string_at(program, snapshot, index, spelling) {
                return (*id, string.into(), Vec::new());
            }
            let edges = match *kind {
                CellKind::Apply(function, argument) => vec![(Direction::Left, function), (Direction::Right, argument)],
                _ => Vec::new(),
            };
            (*id, cell_word(program, kind, spelling).into(), edges)
        });
        let place_of = |cell: usize| figure.nodes.iter().position(|node| node.id == snapshot.cells[cell].id);
        let way: Vec<usize> = way_to_redex(snapshot).into_iter().map_while(place_of).collect();
        if let Some(place) = snapshot.overwritten.and_then(place_of) {
            figure.nodes[place].is_overwritten = true;
        }
        way.iter().for_each(|&place| figure.nodes[place].is_on_spine = true);
        figure.spine = way.windows(2).map(|two| [two[0], two[1]]).collect();
        figure
    }

    /// What an edge is drawn as, unless it is a cycle.
    pub fn role(&self, from: usize, side: Direction, to: usize) -> EdgeRole {
        if self.nodes[from].highlighted && side == Direction::Left && self.nodes[to].highlighted {
            EdgeRole::Redex
        } else if self.spine.contains(&[from, to]) {
            EdgeRole::Spine
        } else {
            EdgeRole::Plain
        }
    }

    /// A term's syntax tree. A node's id stands for its path from the root.
    pub fn of_tree(tree: &NamedTree) -> Self {
        let mut figure = Self::explore(LONGEST_LABEL, tree.root(), tree.highlighted, |item| match tree.view(item) {
            View::Apply(function, argument) => {
                (0, "@".into(), vec![(Direction::Left, function), (Direction::Right, argument)])
            }
            View::Lambda(body) | View::Bracket(body, _) => {
                (0, format!("λ{}", tree.word(item)).into(), vec![(Direction::Down, body)])
            }
            _ => (0, tree.word(item).into(), Vec::new()),
        });
        for index in 0..figure.nodes.len() {
            for (side, end) in figure.nodes[index].edges.clone() {
                figure.nodes[end].id = (figure.nodes[index].id * 3 + 1 + side as u64) % ((1 << 47) - 115);
            }
        }
        figure
    }
}

/// The cells from the root to the redex, through the applications that wait for it.
fn way_to_redex(snapshot: &Snapshot) -> Vec<usize> {
    let Some(redex) = snapshot.redex else { return Vec::new() };
    let mut way = vec![0];
    for &goal in snapshot.waiting.iter().chain([&redex]).take(MAX_NODES) {
        way.extend(shortest_way(snapshot, way[way.len() - 1], goal));
    }
    way
}

/// The cells after `start` up to `goal`, if that is near.
fn shortest_way(snapshot: &Snapshot, start: usize, goal: usize) -> Vec<usize> {
    let mut came_from = FxHashMap::from_iter([(start, start)]);
    let mut todo = VecDeque::from([start]);
    while !came_from.contains_key(&goal) {
        let Some(cell) = todo.pop_front() else { return Vec::new() };
        if let CellKind::Apply(function, argument) = snapshot.cells[cell].kind
            && came_from.len() < 4 * MAX_NODES
        {
            for next in [function, argument] {
                if let Entry::Vacant(unseen) = came_from.entry(next) {
                    unseen.insert(cell);
                    todo.push_back(next);
                }
            }
        }
    }
    let backwards = std::iter::successors(Some(goal), |cell| Some(came_from[cell]));
    let mut way: Vec<usize> = backwards.take_while(|&cell| cell != start).collect();
    way.reverse();
    way
}
