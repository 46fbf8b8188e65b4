//! A graph as a figure.
//!
//! An application, or a value that a step has computed, is one node however many use it. A constant or a name is drawn
//! afresh at each use. A constructor with all its fields is one node, with an edge to each.

use std::cell::RefCell;

use rustc_hash::{FxHashMap, FxHashSet};

use super::figure::{Figure, LONGEST_LABEL, MAX_NODES, Shape, Vertex};
use super::ways::{spine_of, way_to_redex};
use crate::base::meter::Stop;
use crate::combinator::constant::Constant;
use crate::combinator::primitive::Primitive;
use crate::combinator::snapshot::CellKind;
use crate::print::excerpts::LabelledGraph;
use crate::print::graphs::{cell_word, string_at};
use crate::print::page::Printed;

/// The characters in a box, and in that of the context.
const BOX: usize = 24;
const CONTEXT: usize = 56;
/// No cell's id is as great. The further uses of a leaf add multiples of it to their ids.
const BEYOND_CELLS: u64 = 1 << 40;
pub const CONTEXT_ID: u64 = BEYOND_CELLS - 1;

/// Which parts of a graph are drawn. Any other that these point to is a box.
#[derive(Clone, Default)]
pub struct Detail {
    pub is_whole: bool,
    pub open: FxHashSet<usize>,
    /// So many cells of the way to the redex, and all that is beside them, are one box above the rest.
    pub context: usize,
}

/// What a node of the figure stands for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Part {
    /// So many cells of the way to the redex.
    Context(usize),
    Cell(usize),
    /// A leaf at the end of one edge, which is given by the cell that it leaves and its index there.
    Use {
        leaf: usize,
        user: usize,
        edge: usize,
    },
}

pub struct GraphView<'a> {
    pub graph: LabelledGraph<'a>,
    /// From the root to the redex.
    pub way: Vec<usize>,
    /// Many figures are tried for one picture, and most have the same boxes.
    box_labels: RefCell<FxHashMap<Part, Printed>>,
}

impl<'a> GraphView<'a> {
    pub fn new(graph: LabelledGraph<'a>) -> Self {
        Self { graph, way: way_to_redex(graph.snapshot), box_labels: RefCell::default() }
    }

    fn kind(&self, cell: usize) -> &CellKind {
        &self.graph.snapshot.cells[cell].kind
    }

    fn string(&self, cell: usize) -> Option<String> {
        string_at(self.graph.program, self.graph.snapshot, cell, self.graph.spelling)
    }

    /// The constructor at the head of an application, if it has just its fields and only the whole is shared.
    pub fn constructor(&self, cell: usize) -> Option<usize> {
        let spine = spine_of(self.graph.snapshot, cell, MAX_NODES);
        let (&head, applications) = spine.split_last()?;
        let CellKind::Constant(constant) = *self.kind(head) else { return None };
        let makes_data = match constant {
            // It takes a step, to become a comma.
            Constant::Primitive(Primitive::Pair) => false,
            Constant::Primitive(primitive) => primitive.is_constructor(),
            _ => matches!(constant, Constant::Pack(_)),
        };
        let is_whole = applications.len() == constant.arity() as usize && self.graph.snapshot.redex != Some(cell);
        let is_unshared = applications.iter().skip(1).all(|inner| !self.graph.labels.contains_key(inner));
        (makes_data && is_whole && is_unshared && !applications.is_empty()).then_some(head)
    }

    /// The cells that the node of a cell points to, if it is open.
    pub fn parts(&self, cell: usize) -> Vec<usize> {
        let CellKind::Apply(function, argument) = *self.kind(cell) else { return Vec::new() };
        if self.constructor(cell).is_none() {
            return vec![function, argument];
        }
        let mut fields = Vec::new();
        let mut inner = cell;
        while let CellKind::Apply(function, field) = *self.kind(inner) {
            fields.push(field);
            inner = function;
        }
        fields.reverse();
        fields
    }

    /// The indices of the cells on the way to the redex that are nodes, and not within a constructor's.
    pub fn nodes_on_way(&self) -> Vec<usize> {
        let mut indices: Vec<usize> = Vec::new();
        for (index, cell) in self.way.iter().enumerate() {
            if indices.last().is_none_or(|&last| self.parts(self.way[last]).contains(cell)) {
                indices.push(index);
            }
        }
        indices
    }

    /// What is at the end of an edge.
    fn end_of(&self, user: usize, edge: usize, cell: usize) -> Part {
        let is_one_node = matches!(self.kind(cell), CellKind::Apply(..)) || self.graph.snapshot.cells[cell].is_computed;
        if is_one_node { Part::Cell(cell) } else { Part::Use { leaf: cell, user, edge } }
    }

    fn ends(&self, cell: usize) -> Vec<Part> {
        self.parts(cell).into_iter().enumerate().map(|(edge, part)| self.end_of(cell, edge, part)).collect()
    }

    /// A node and its edges. A box has no words yet.
    fn look(&self, part: Part, detail: &Detail) -> (Vertex, Vec<Part>) {
        let LabelledGraph { program, snapshot, labels, spelling } = self.graph;
        let cell = match part {
            Part::Cell(cell) | Part::Use { leaf: cell, .. } => cell,
            Part::Context(cells) => {
                return (Vertex::new(CONTEXT_ID, Shape::Box, ""), vec![Part::Cell(self.way[cells])]);
            }
        };
        let word = |cell: usize| Printed::from(cell_word(program, self.kind(cell), spelling)).abridged(LONGEST_LABEL);
        let (shape, label, ends) = match self.kind(cell) {
            CellKind::Apply(..) if let Some(string) = self.string(cell) => {
                (Shape::Word, Printed::from(string).abridged(LONGEST_LABEL), Vec::new())
            }
            CellKind::Apply(..) if !detail.is_whole && !detail.open.contains(&cell) => {
                (Shape::Box, "".into(), Vec::new())
            }
            CellKind::Apply(..) if let Some(head) = self.constructor(cell) => {
                (Shape::Word, word(head), self.ends(cell))
            }
            CellKind::Apply(..) => (Shape::Application, word(cell), self.ends(cell)),
            _ => (Shape::Word, word(cell), Vec::new()),
        };
        (Vertex { tag: labels.get(&cell).cloned(), ..Vertex::new(snapshot.cells[cell].id, shape, label) }, ends)
    }

    fn box_label(&self, part: Part) -> Result<Printed, Stop> {
        if let Some(label) = self.box_labels.borrow().get(&part) {
            return Ok(label.clone());
        }
        let label = match part {
            Part::Cell(cell) | Part::Use { leaf: cell, .. } => self.graph.excerpt(cell, BOX)?,
            Part::Context(cells) => self.graph.context(&self.way[..=cells], CONTEXT)?,
        };
        self.box_labels.borrow_mut().insert(part, label.clone());
        Ok(label)
    }

    /// The figure, and the cells that are boxes in it, nearest to the root first.
    pub fn figure(&self, detail: &Detail) -> Result<(Figure, Vec<usize>), Stop> {
        let root = if detail.context == 0 { Part::Cell(0) } else { Part::Context(detail.context) };
        let (mut figure, places) = Figure::explore(root, |part| self.look(part, detail));
        let mut parts: Vec<Part> = places.keys().copied().collect();
        parts.sort_by_key(|part| places[part]);

        let mut boxes = Vec::new();
        let mut uses = FxHashMap::<u64, u64>::default();
        for (&part, node) in parts.iter().zip(&mut figure.nodes) {
            if let Part::Use { .. } = part {
                let earlier = uses.entry(node.id).or_default();
                node.id += *earlier * BEYOND_CELLS;
                *earlier += 1;
            } else if node.shape == Shape::Box {
                node.label = self.box_label(part)?;
                node.box_id = Some(node.id);
                if let Part::Cell(cell) = part {
                    boxes.push(cell);
                }
            }
        }
        if let Some(&place) = self.graph.snapshot.overwritten.and_then(|cell| places.get(&Part::Cell(cell))) {
            figure.nodes[place].is_overwritten = true;
        }
        self.mark_way(&mut figure, &parts, detail.context);
        Ok((figure, boxes))
    }

    /// Marks the way to the redex, as far as it is drawn, and the redex. `parts` says what each node is.
    fn mark_way(&self, figure: &mut Figure, parts: &[Part], context: usize) {
        let Some(redex) = self.graph.snapshot.redex else { return };
        let is = |place: usize, wanted: usize| matches!(parts[place], Part::Cell(cell) | Part::Use { leaf: cell, .. } if cell == wanted);
        let mut place = 0;
        figure.nodes[0].is_on_spine = true;
        for &cell in &self.way[context.max(1)..] {
            // A cell within a constructor has no node.
            if let Some(&next) = figure.nodes[place].edges.iter().find(|&&end| is(end, cell)) {
                figure.nodes[next].is_on_spine = true;
                figure.spine.push([place, next]);
                place = next;
            }
        }
        if is(place, redex) {
            figure.highlight(place);
        }
    }
}
