//! Where the nodes go.
//!
//! A shared node hangs under an application whose function it is, so that spines run down to the left, or else under
//! the deepest node that points to it. That gives each node a path from the root, and its place depends on that path
//! alone: the paths of a run of pictures are merged into one tree of [`Slots`], which is laid out once. So what a
//! rewrite does not touch stays where it is.

use unicode_width::UnicodeWidthStr;

use super::figure::{Figure, Port, Vertex};
use super::geometry::{CHARACTER, GAP, MARGIN, Place, RADIUS, SCREEN, SCREEN_ROWS};

/// In a larger figure, an edge takes the first way that is clear, whatever it crosses.
pub const MAX_UNTANGLED: usize = 80;
/// The pixels by which a figure may be wider than it need be, to keep its nodes where the others have them.
const STRETCH: f32 = 260.0;

pub fn half_width(node: &Vertex) -> f32 {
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
    /// The fewest nodes that any of the figures has, and the least width that any would have alone.
    smallest: Option<(usize, f32)>,
}

/// For each node, the node that it hangs under and at which port; and the nodes with each before those under it.
pub fn hang(figure: &Figure) -> (Vec<Option<(usize, Port)>>, Vec<usize>) {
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
        let (nodes, width) = self.smallest.unwrap_or((usize::MAX, f32::INFINITY));
        self.smallest = Some((nodes.min(figure.nodes.len()), width.min(width_of(&places_alone(figure)))));
        self.add_paths(figure)
    }

    fn add_paths(&mut self, figure: &Figure) -> Vec<usize> {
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

    /// Whether the figures differ so much that one would be mostly empty slots, or stretched far for their sake.
    pub fn is_sparse(&self) -> bool {
        let Some((nodes, width)) = self.smallest else { return false };
        let widest = SCREEN.min(width + STRETCH);
        self.slots.len() > 2 * nodes + 12 || nodes <= MAX_UNTANGLED && width_of(&self.arrange()) > widest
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

/// Those of a figure's nodes, if it shares its layout with no other.
pub fn places_alone(figure: &Figure) -> Vec<Place> {
    let mut slots = Slots::default();
    let taken = slots.add_paths(figure);
    let arranged = slots.arrange();
    taken.into_iter().map(|slot| arranged[slot]).collect()
}

/// Whether a figure can be presented with its labels at their full size.
pub fn fits_screen(figure: &Figure) -> bool {
    let places = places_alone(figure);
    !figure.is_cut && width_of(&places) <= SCREEN && places.iter().all(|place| place.row < SCREEN_ROWS)
}

pub fn width_of(places: &[Place]) -> f32 {
    places.iter().map(|place| place.x + place.half_width).fold(0.0, f32::max) + MARGIN
}

pub fn within_margin(mut places: Vec<Place>) -> Vec<Place> {
    let left = places.iter().map(|place| place.x - place.half_width).fold(f32::INFINITY, f32::min);
    for place in &mut places {
        place.x = (place.x - left + MARGIN).round();
    }
    places
}
