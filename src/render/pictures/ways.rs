//! Ways through a graph, as lists of cells of which each is a part of the one before.

use std::collections::VecDeque;
use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use crate::combinator::snapshot::{CellKind, Snapshot};

/// So many of the applications that wait for the redex are followed. No picture has room for more.
const FOLLOWED: usize = 32;

/// From the root, through the applications that wait for the redex. It is empty if there is no redex.
pub fn way_to_redex(snapshot: &Snapshot) -> Vec<usize> {
    let Some(redex) = snapshot.redex else { return Vec::new() };
    let innermost = &snapshot.waiting[snapshot.waiting.len().saturating_sub(FOLLOWED)..];
    let mut way = vec![0];
    for &goal in innermost.iter().chain([&redex]) {
        match shortest_way(snapshot, way[way.len() - 1], goal) {
            Some(further) => way.extend(&further[1..]),
            None => way = way_from_root(snapshot, goal),
        }
    }
    way
}

pub fn way_from_root(snapshot: &Snapshot, goal: usize) -> Vec<usize> {
    shortest_way(snapshot, 0, goal).expect("a snapshot has only what its root reaches")
}

fn shortest_way(snapshot: &Snapshot, start: usize, goal: usize) -> Option<Vec<usize>> {
    let mut came_from = FxHashMap::from_iter([(start, None)]);
    let mut todo = VecDeque::from([start]);
    while !came_from.contains_key(&goal) {
        let cell = todo.pop_front()?;
        if let CellKind::Apply(function, argument) = snapshot.cells[cell].kind {
            for next in [function, argument] {
                if let Entry::Vacant(unseen) = came_from.entry(next) {
                    unseen.insert(Some(cell));
                    todo.push_back(next);
                }
            }
        }
    }
    let mut way: Vec<usize> = std::iter::successors(Some(goal), |cell| came_from[cell]).collect();
    way.reverse();
    Some(way)
}

/// A cell, its function, that one's function and so on: at most so many.
pub fn spine_of(snapshot: &Snapshot, cell: usize, most: usize) -> Vec<usize> {
    let function = |&cell: &usize| match snapshot.cells[cell].kind {
        CellKind::Apply(function, _) => Some(function),
        _ => None,
    };
    std::iter::successors(Some(cell), function).take(most).collect()
}
