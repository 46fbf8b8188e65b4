//! Where the nodes go.
//!
//! A shared node hangs under an application whose function it is, so that spines run down to the left, or else under
//! the deepest node that points to it. That gives each node a path from the root, and its place depends on that path
//! alone: the paths of a run of pictures are merged into one tree of [`Slots`], which is laid out once. So what a
//! rewrite does not touch stays where it is.

use super::figure::{Figure, Side};
use super::routing::{Curve, Obstacles};
use unicode_width::UnicodeWidthStr;

pub const ROW: f32 = 54.0;
/// Half the height of a node.
pub const RADIUS: f32 = 12.0;
/// The least space between two nodes of a row. An edge fits through it.
pub const GAP: f32 = 18.0;
/// The width of a character of a label.
pub const CHARACTER: f32 = 9.1;
const MARGIN: f32 = 46.0;

#[derive(Clone, Copy)]
pub struct Place {
    pub x: f32,
    pub row: usize,
    pub half_width: f32,
}

impl Place {
    pub fn y(self) -> f32 {
        row_y(self.row)
    }
}

pub fn row_y(row: usize) -> f32 {
    MARGIN + row as f32 * ROW
}

pub struct Arrow {
    pub curves: Vec<Curve>,
    pub marked: bool,
}

/// A figure with a place for each node, in pixels from the top left.
pub struct Drawing<'a> {
    pub figure: &'a Figure,
    pub places: Vec<Place>,
    pub arrows: Vec<Arrow>,
    pub width: f32,
    pub height: f32,
}

fn half_width(label: &str) -> f32 {
    if label.width() <= 1 { RADIUS } else { label.width() as f32 * CHARACTER / 2.0 + 7.0 }
}

#[derive(Clone, Default)]
struct Slot {
    /// By side.
    children: [Option<usize>; 3],
    half_width: f32,
}

/// The paths of some figures, as one tree. A slot comes after its parent.
#[derive(Clone, Default)]
pub struct Slots {
    slots: Vec<Slot>,
    smallest_figure: Option<usize>,
}

/// For each node, the node that it hangs under and on which side; and the nodes with each before those under it.
fn hang(figure: &Figure) -> (Vec<Option<(usize, Side)>>, Vec<usize>) {
    let count = figure.nodes.len();
    let (mut order, mut seen, mut path) =
        (Vec::new(), vec![false; count], vec![(0, figure.nodes[0].edges.iter().rev())]);
    seen[0] = true;
    while let Some((node, edges)) = path.last_mut() {
        match edges.next() {
            Some(&(_, end)) if !std::mem::replace(&mut seen[end], true) => {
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
    let (mut parents, mut rows, mut is_placed) = (vec![None; count], vec![0; count], vec![false; count]);
    for &node in &order {
        is_placed[node] = true;
        for &(side, end) in &figure.nodes[node].edges {
            let is_function = matches!(parents[end], Some((_, Side::Left)));
            if !is_placed[end] && !is_function && (side == Side::Left || rows[end] <= rows[node]) {
                (parents[end], rows[end]) = (Some((node, side)), rows[node] + 1);
            }
        }
    }
    (parents, order)
}

impl Slots {
    /// Adds a figure's paths, and gives the slot of each of its nodes.
    pub fn add(&mut self, figure: &Figure) -> Vec<usize> {
        let ((parents, order), mut taken) = (hang(figure), vec![0; figure.nodes.len()]);
        self.slots.resize(self.slots.len().max(1), Slot::default());
        for node in order {
            if let Some((parent, side)) = parents[node] {
                let new = self.slots.len();
                taken[node] = *self.slots[taken[parent]].children[side as usize].get_or_insert(new);
                self.slots.extend((taken[node] == new).then(Slot::default));
            }
            let slot = &mut self.slots[taken[node]];
            slot.half_width = slot.half_width.max(half_width(&figure.nodes[node].label));
        }
        self.smallest_figure = Some(self.smallest_figure.unwrap_or(usize::MAX).min(figure.nodes.len()));
        taken
    }

    /// Whether the figures differ so much that one would be mostly empty slots.
    pub fn is_sparse(&self) -> bool {
        self.smallest_figure.is_some_and(|nodes| self.slots.len() > 2 * nodes + 20)
    }

    /// A place for each slot, by Reingold and Tilford's method: subtrees are pushed together until they nearly touch.
    pub fn arrange(&self) -> Vec<Place> {
        // For each subtree, its leftmost and rightmost extent in each row, relative to its root.
        let (mut contours, mut offsets) =
            (vec![Vec::<(f32, f32)>::new(); self.slots.len()], vec![0.0; self.slots.len()]);
        for (index, slot) in self.slots.iter().enumerate().rev() {
            // The three sides are in different figures if one of them is `Down`, so that one needs no room of its own.
            let [left, down, right] =
                slot.children.map(|child| child.map(|child| std::mem::take(&mut contours[child])).unwrap_or_default());
            let apart =
                left.iter().zip(&right).map(|(left, right)| left.1 - right.0 + GAP).fold(2.0 * RADIUS + GAP, f32::max);
            let mut contour = vec![(-slot.half_width, slot.half_width)];
            for (child, (rows, offset)) in
                slot.children.into_iter().zip([(left, -apart / 2.0), (down, 0.0), (right, apart / 2.0)])
            {
                child.into_iter().for_each(|child| offsets[child] = offset);
                contour.resize(contour.len().max(rows.len() + 1), (f32::INFINITY, f32::NEG_INFINITY));
                for (whole, own) in contour[1..].iter_mut().zip(rows) {
                    *whole = (whole.0.min(own.0 + offset), whole.1.max(own.1 + offset));
                }
            }
            contours[index] = contour;
        }
        let mut places: Vec<_> =
            self.slots.iter().map(|slot| Place { x: 0.0, row: 0, half_width: slot.half_width }).collect();
        for (index, slot) in self.slots.iter().enumerate() {
            for child in slot.children.into_iter().flatten() {
                (places[child].x, places[child].row) = (places[index].x + offsets[child], places[index].row + 1);
            }
        }
        within_margin(places)
    }
}

pub fn height_of(places: &[Place]) -> f32 {
    places.iter().map(|place| place.y()).fold(0.0, f32::max) + MARGIN - 6.0
}

fn within_margin(mut places: Vec<Place>) -> Vec<Place> {
    let left = places.iter().map(|place| place.x - place.half_width).fold(f32::INFINITY, f32::min);
    places.iter_mut().for_each(|place| place.x = (place.x - left + MARGIN).round());
    places
}

impl<'a> Drawing<'a> {
    /// Draws a figure whose edges have no sides, with each row centred.
    pub fn in_rows(figure: &'a Figure) -> Self {
        let ((parents, order), mut ends) = (hang(figure), Vec::<f32>::new());
        let mut places: Vec<_> =
            figure.nodes.iter().map(|node| Place { x: 0.0, row: 0, half_width: half_width(&node.label) }).collect();
        for node in order {
            let row = parents[node].map_or(0, |(parent, _)| places[parent].row + 1);
            ends.resize(ends.len().max(row + 1), 0.0);
            places[node] = Place { x: ends[row] + places[node].half_width, row, ..places[node] };
            ends[row] += 2.0 * (places[node].half_width + GAP);
        }
        places.iter_mut().for_each(|place| place.x -= ends[place.row] / 2.0);
        Self::new(figure, &(0..places.len()).collect::<Vec<_>>(), &within_margin(places))
    }

    /// Draws a figure whose nodes have taken these of the arranged slots.
    pub fn new(figure: &'a Figure, taken: &[usize], arranged: &[Place]) -> Self {
        let places = figure
            .nodes
            .iter()
            .zip(taken)
            .map(|(node, &slot)| Place { half_width: half_width(&node.label), ..arranged[slot] });
        let (places, mut arrows): (Vec<_>, _) = (places.collect(), Vec::new());
        let width = arranged.iter().map(|place| place.x + place.half_width).fold(0.0, f32::max) + MARGIN;
        let (height, obstacles) = (height_of(arranged), Obstacles::new(&places, width));
        for (node, &from) in figure.nodes.iter().zip(&places) {
            for &(side, end) in &node.edges {
                let marked = node.marked && side == Side::Left && figure.nodes[end].marked;
                arrows.push(Arrow { curves: obstacles.route(from, side, places[end]), marked });
            }
        }
        Self { figure, places, arrows, width: width.ceil(), height }
    }
}
