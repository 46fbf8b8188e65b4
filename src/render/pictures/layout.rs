//! Where the nodes go.
//!
//! A shared node hangs under an application whose function it is, so that spines run down to the left, or else under
//! the deepest node that points to it. That gives each node a path from the root, and its place depends on that path
//! alone: the paths of a run of pictures are merged into one tree of [`Slots`], which is laid out once. So what a
//! rewrite does not touch stays where it is.

use unicode_width::UnicodeWidthStr;

use super::detours::{Edges, Router};
use super::figure::{EdgeRole, Figure, Port, Vertex};
use super::geometry::{CHARACTER, Curve, GAP, MARGIN, Place, Point, RADIUS, SCREEN, SCREEN_ROWS, samples};
use super::routing::{Obstacles, direct};

/// In a larger figure, an edge takes the first way that is clear, whatever it crosses.
const MAX_UNTANGLED: usize = 80;
/// In a larger one, it is not led round a node for the sake of fewer crossings.
const MAX_POLISHED: usize = 45;

pub struct Arrow {
    pub curves: Vec<Curve>,
    pub role: EdgeRole,
}

/// A figure with a place for each node, in pixels from the top left.
pub struct Drawing {
    pub figure: Figure,
    pub places: Vec<Place>,
    pub arrows: Vec<Arrow>,
    pub width: f32,
    pub height: f32,
}

fn half_width(node: &Vertex) -> f32 {
    let characters = node.prefix().width() + node.label.text.width();
    if characters <= 1 { RADIUS } else { characters as f32 * CHARACTER / 2.0 + 7.0 }
}

#[derive(Clone, Default)]
struct PathSlot {
    children: Vec<(Port, usize)>,
    half_width: f32,
}

/// The paths of some figures, as one tree. A slot comes after its parent.
#[derive(Clone, Default)]
pub struct Slots {
    slots: Vec<PathSlot>,
    smallest_figure: Option<usize>,
}

/// For each node, the node that it hangs under and at which port; and the nodes with each before those under it.
fn hang(figure: &Figure) -> (Vec<Option<(usize, Port)>>, Vec<usize>) {
    let count = figure.nodes.len();
    let mut order = Vec::new();
    let mut seen = vec![false; count];
    let mut path = vec![(0, figure.nodes[0].edges.iter().rev())];
    seen[0] = true;
    while let Some((node, edges)) = path.last_mut() {
        match edges.next() {
            Some(&end) if !seen[end] => {
                seen[end] = true;
                path.push((end, figure.nodes[end].edges.iter().rev()))
            }
            Some(_) => {}
            None => {
                order.push(*node);
                path.pop();
            }
        }
    }
    order.reverse();
    let mut parents = vec![None; count];
    let mut rows = vec![0; count];
    let mut is_placed = vec![false; count];
    for &node in &order {
        is_placed[node] = true;
        for (port, end) in figure.edges(node) {
            let is_function = matches!(parents[end], Some((_, Port::LEFT)));
            if !is_placed[end] && !is_function && (port == Port::LEFT || rows[end] <= rows[node]) {
                parents[end] = Some((node, port));
                rows[end] = rows[node] + 1;
            }
        }
    }
    (parents, order)
}

impl Slots {
    /// Adds a figure's paths, and gives the slot of each of its nodes.
    pub fn add(&mut self, figure: &Figure) -> Vec<usize> {
        let (parents, order) = hang(figure);
        let mut taken = vec![0; figure.nodes.len()];
        self.slots.resize(self.slots.len().max(1), PathSlot::default());
        for node in order {
            if let Some((parent, port)) = parents[node] {
                taken[node] = self.child(taken[parent], port);
            }
            let slot = &mut self.slots[taken[node]];
            slot.half_width = slot.half_width.max(half_width(&figure.nodes[node]));
        }
        self.smallest_figure = Some(self.smallest_figure.unwrap_or(usize::MAX).min(figure.nodes.len()));
        taken
    }

    fn child(&mut self, parent: usize, port: Port) -> usize {
        if let Some(&(_, child)) = self.slots[parent].children.iter().find(|(own, _)| *own == port) {
            return child;
        }
        let child = self.slots.len();
        self.slots.push(PathSlot::default());
        self.slots[parent].children.push((port, child));
        self.slots[parent].children.sort_by_key(|(port, _)| (port.count, port.index));
        child
    }

    /// Whether the figures differ so much that one would be mostly empty slots, or wider than a screen for their sake.
    pub fn is_sparse(&self) -> bool {
        let Some(nodes) = self.smallest_figure else { return false };
        self.slots.len() > 2 * nodes + 12 || nodes <= MAX_UNTANGLED && width_of(&self.arrange()) > SCREEN
    }

    /// A place for each slot, by Reingold and Tilford's method: subtrees are pushed together until they nearly touch.
    pub fn arrange(&self) -> Vec<Place> {
        let mut contours = vec![Contour::new(); self.slots.len()];
        let mut offsets = vec![0.0; self.slots.len()];
        for (index, slot) in self.slots.iter().enumerate().rev() {
            let mut contour = vec![(-slot.half_width, slot.half_width)];
            // Nodes with different numbers of edges are in different figures, so their subtrees may share their room.
            for siblings in slot.children.chunk_by(|a, b| a.0.count == b.0.count) {
                let mut subtrees = vec![Contour::new(); siblings[0].0.count];
                for &(port, child) in siblings {
                    subtrees[port.index] = std::mem::take(&mut contours[child]);
                }
                let by_port = side_by_side(&subtrees);
                for &(port, child) in siblings {
                    offsets[child] = by_port[port.index];
                    widen(&mut contour, 1, &subtrees[port.index], offsets[child]);
                }
            }
            contours[index] = contour;
        }
        let mut places: Vec<_> =
            self.slots.iter().map(|slot| Place { x: 0.0, row: 0, half_width: slot.half_width }).collect();
        for (index, slot) in self.slots.iter().enumerate() {
            for &(_, child) in &slot.children {
                places[child].x = places[index].x + offsets[child];
                places[child].row = places[index].row + 1;
            }
        }
        within_margin(places)
    }
}

/// A subtree's leftmost and rightmost extent in each row, relative to its root.
type Contour = Vec<(f32, f32)>;

/// Widens a contour, from this row on, by another that is moved sideways.
fn widen(contour: &mut Contour, first_row: usize, other: &Contour, offset: f32) {
    contour.resize(contour.len().max(first_row + other.len()), (f32::INFINITY, f32::NEG_INFINITY));
    for (whole, own) in contour[first_row..].iter_mut().zip(other) {
        *whole = (whole.0.min(own.0 + offset), whole.1.max(own.1 + offset));
    }
}

/// How far from their parent the subtrees at all its ports are. Some may be empty.
fn side_by_side(subtrees: &[Contour]) -> Vec<f32> {
    let mut placed = Contour::new();
    let mut offsets: Vec<f32> = Vec::new();
    for subtree in subtrees {
        let least = offsets.last().map_or(0.0, |before| before + 2.0 * RADIUS + GAP);
        let offset = placed.iter().zip(subtree).map(|(left, right)| left.1 - right.0 + GAP).fold(least, f32::max);
        widen(&mut placed, 0, subtree, offset);
        offsets.push(offset);
    }
    let middle = offsets[offsets.len() - 1] / 2.0;
    offsets.into_iter().map(|offset| offset - middle).collect()
}

/// Whether a figure can be presented with its labels at their full size.
pub fn fits_screen(figure: &Figure) -> bool {
    let mut slots = Slots::default();
    slots.add(figure);
    let places = slots.arrange();
    !figure.is_cut && width_of(&places) <= SCREEN && places.iter().all(|place| place.row < SCREEN_ROWS)
}

fn width_of(places: &[Place]) -> f32 {
    places.iter().map(|place| place.x + place.half_width).fold(0.0, f32::max) + MARGIN
}

/// Whether a node hangs, at any depth, under another.
fn is_under(parents: &[Option<(usize, Port)>], node: usize, other: usize) -> bool {
    std::iter::successors(Some(node), |&node| Some(parents[node]?.0)).any(|above| above == other)
}

/// The arrows of a figure whose nodes have these places.
fn arrows(figure: &Figure, places: &[Place], width: f32) -> Vec<Arrow> {
    let (parents, _) = hang(figure);
    let obstacles = Obstacles::new(places, width);
    let mut edges = Vec::new();
    for from in 0..figure.nodes.len() {
        edges.extend(figure.edges(from).into_iter().map(|(port, to)| (from, port, to)));
    }
    // Those of the tree come first, and the others have to get round them.
    let is_in_tree = |&(from, port, to): &(usize, Port, usize)| figure.is_of_terms || parents[to] == Some((from, port));
    edges.sort_by_key(|edge| !is_in_tree(edge));
    let mut drawn = Edges::default();
    let mut arrows = Vec::new();
    for edge @ (from, port, to) in edges {
        let is_small = figure.nodes.len() <= MAX_UNTANGLED && !figure.is_of_terms;
        let corners = if figure.nodes.len() <= MAX_POLISHED { places } else { &[] };
        let curves = if is_in_tree(&edge) || !is_small {
            direct(places[from], port, places[to]).map(|line| vec![line])
        } else if from != to {
            let router = Router { obstacles: &obstacles, drawn: &drawn };
            router.detour(places[from], port, places[to], figure.nodes[to].edges.is_empty(), corners)
        } else {
            None
        };
        let curves = curves.unwrap_or_else(|| obstacles.route(places[from], port, places[to]));
        drawn.add(&curves);
        let is_cycle = places[to].row <= places[from].row && is_under(&parents, from, to);
        arrows.push(Arrow { curves, role: if is_cycle { EdgeRole::Cycle } else { figure.role(from, port, to) } });
    }
    arrows
}

fn within_margin(mut places: Vec<Place>) -> Vec<Place> {
    let left = places.iter().map(|place| place.x - place.half_width).fold(f32::INFINITY, f32::min);
    for place in &mut places {
        place.x = (place.x - left + MARGIN).round();
    }
    places
}

impl Drawing {
    /// Draws a figure whose edges have no sides, with each row centred.
    pub fn in_rows(figure: Figure) -> Self {
        let (parents, order) = hang(&figure);
        let mut ends = Vec::<f32>::new();
        let mut places: Vec<_> =
            figure.nodes.iter().map(|node| Place { x: 0.0, row: 0, half_width: half_width(node) }).collect();
        for node in order {
            let row = parents[node].map_or(0, |(parent, _)| places[parent].row + 1);
            ends.resize(ends.len().max(row + 1), 0.0);
            places[node] = Place { x: ends[row] + places[node].half_width, row, ..places[node] };
            ends[row] += 2.0 * (places[node].half_width + GAP);
        }
        for place in &mut places {
            place.x -= ends[place.row] / 2.0;
        }
        Self::new(figure, &(0..places.len()).collect::<Vec<_>>(), &within_margin(places))
    }

    /// Draws a figure that shares its layout with no other.
    pub fn alone(figure: Figure) -> Self {
        let mut slots = Slots::default();
        let taken = slots.add(&figure);
        Self::new(figure, &taken, &slots.arrange())
    }

    /// Draws a figure whose nodes have taken these of the arranged slots.
    pub fn new(figure: Figure, taken: &[usize], arranged: &[Place]) -> Self {
        let mut places = Vec::new();
        for (node, &slot) in figure.nodes.iter().zip(taken) {
            places.push(Place { half_width: half_width(node), ..arranged[slot] });
        }
        let width = width_of(arranged);
        let height = arranged.iter().map(|place| place.y()).fold(0.0, f32::max) + 2.0 * RADIUS;
        let mut drawing = Self { arrows: arrows(&figure, &places, width), figure, places, width, height };
        let [_, (right, bottom)] = drawing.bounds();
        drawing.width = width.max(right).ceil();
        drawing.height = height.max(bottom).ceil();
        drawing
    }

    /// The top left and bottom right of what is drawn, with a little room around it.
    pub fn bounds(&self) -> [Point; 2] {
        let corners = self.places.iter().flat_map(|place| {
            [(place.x - place.half_width, place.y() - RADIUS), (place.x + place.half_width, place.y() + RADIUS)]
        });
        let on_edges = self.arrows.iter().flat_map(|arrow| &arrow.curves).filter(|curve| curve[0] != curve[1]);
        let notice = if self.figure.is_cut { vec![(0.0, 10.0), (300.0, 10.0)] } else { Vec::new() };
        let mut bounds = [(f32::MAX, f32::MAX), (0.0f32, 0.0f32)];
        for (x, y) in corners.chain(on_edges.flat_map(|&curve| samples(curve, 12))).chain(notice) {
            bounds[0] = (bounds[0].0.min(x - 10.0), bounds[0].1.min(y - 10.0));
            bounds[1] = (bounds[1].0.max(x + 10.0), bounds[1].1.max(y + 10.0));
        }
        bounds
    }
}
