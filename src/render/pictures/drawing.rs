//! A figure with its nodes placed and its edges routed, which every format but DOT writes as it is.

use super::detours::{Edges, Router};
use super::figure::{EdgeRole, Figure, Port};
use super::geometry::{Curve, GAP, Place, Point, RADIUS, samples};
use super::layout::{MAX_UNTANGLED, half_width, hang, places_alone, width_of, within_margin};
use super::routing::{Obstacles, direct};

/// In a larger figure, an edge is not led round a node for the sake of fewer crossings.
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
        let places = places_alone(&figure);
        Self::new(figure, &Vec::from_iter(0..places.len()), &places)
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
