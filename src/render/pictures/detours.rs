//! The way of an edge to a shared node: of many curves, the shortest that meets no node and crosses fewest edges. It
//! may come to the node from above, from the side or, if that is a leaf, from below. Where one curve cannot get there
//! without a crossing, two are tried that meet beside some node.

use super::figure::Port;
use super::geometry::{Curve, Place, Point, RADIUS, cross, distance, samples};
use super::routing::{Obstacles, exit};

/// A crossing is as bad as so many pixels of length, and so is ending where another edge does.
const CROSSING: f32 = 350.0;
const CROWDING: f32 = 60.0;
const STEPS: usize = 20;
/// How near to a node two curves may meet.
const CLEARANCES: [f32; 2] = [11.0, 30.0];

/// The edges that have been drawn, each as points with straight lines between them.
#[derive(Default)]
pub struct Edges(Vec<Vec<Point>>);

/// Whether the boxes around two sets of points overlap.
fn are_near(first: &[Point], second: &[Point]) -> bool {
    let is_before = |a: &[Point], b: &[Point], axis: fn(&Point) -> f32| {
        a.iter().map(axis).fold(f32::MIN, f32::max) < b.iter().map(axis).fold(f32::MAX, f32::min)
    };
    let axes: [fn(&Point) -> f32; 2] = [|point| point.1, |point| point.0];
    !axes.into_iter().any(|axis| is_before(first, second, axis) || is_before(second, first, axis))
}

impl Edges {
    pub fn add(&mut self, curves: &[Curve]) {
        for &curve in curves {
            self.0.push(samples(curve, if curve[0] == curve[1] { 1 } else { STEPS }).collect());
        }
    }

    fn crossings(&self, curve: Curve) -> usize {
        let points: Vec<Point> = samples(curve, STEPS).collect();
        let mut count = 0;
        for edge in self.0.iter().filter(|edge| are_near(edge, &curve)) {
            for line in edge.windows(2) {
                count += points.windows(2).filter(|own| cross([line[0], line[1]], [own[0], own[1]])).count();
            }
        }
        count
    }

    fn ends_near(&self, point: Point) -> bool {
        self.0.iter().any(|edge| distance(edge[edge.len() - 1], point) < 6.0)
    }
}

/// A point at which a curve may end, and the direction in which the rest of the curve lies.
#[derive(Clone, Copy)]
struct Door {
    at: Point,
    towards: Point,
}

impl Door {
    fn handle(self, length: f32) -> Point {
        (self.at.0 + self.towards.0 * length, self.at.1 + self.towards.1 * length)
    }

    fn reversed(self) -> Self {
        Self { at: self.at, towards: (-self.towards.0, -self.towards.1) }
    }
}

fn entrances(node: Place, is_leaf: bool) -> Vec<Door> {
    let corner = node.half_width - 4.0;
    let mut doors = vec![Door { at: (node.x, node.y() - RADIUS), towards: (0.0, -1.0) }];
    for side in [-1.0, 1.0] {
        doors.push(Door { at: (node.x + side * node.half_width, node.y()), towards: (side, -0.2) });
        doors.push(Door { at: (node.x + side * corner, node.y() - RADIUS + 2.0), towards: (side * 0.7, -0.7) });
        if is_leaf {
            doors.push(Door { at: (node.x + side * 4.0, node.y() + RADIUS), towards: (side * 0.5, 0.9) });
        }
    }
    doors
}

/// The ways past a node: up or down on either side of it, and along under it.
fn passages(node: Place) -> Vec<Door> {
    let mut doors = Vec::new();
    for clearance in CLEARANCES {
        for way in [-1.0, 1.0] {
            for side in [-1.0, 1.0] {
                doors.push(Door { at: (node.x + side * (node.half_width + clearance), node.y()), towards: (0.0, way) });
            }
            doors.push(Door { at: (node.x, node.y() + RADIUS + clearance), towards: (way, 0.0) });
        }
    }
    doors
}

/// What an edge has to get round.
pub struct Router<'a> {
    pub obstacles: &'a Obstacles,
    pub drawn: &'a Edges,
}

impl Router<'_> {
    /// The best curve between some doors, with handles of these lengths, and its cost: if that is under `limit`.
    fn curve(&self, starts: &[Door], ends: &[Door], handles: &[f32], limit: f32) -> Option<(f32, Curve)> {
        let mut candidates = Vec::new();
        for end in ends {
            let crowding = if self.drawn.ends_near(end.at) { CROWDING } else { 0.0 };
            for start in starts {
                for &swing in handles {
                    for &reach in handles {
                        let curve = [start.at, start.handle(swing), end.handle(reach), end.at];
                        let points: Vec<Point> = samples(curve, 8).collect();
                        let length: f32 = points.windows(2).map(|two| distance(two[0], two[1])).sum();
                        candidates.push((length + crowding, curve));
                    }
                }
            }
        }
        candidates.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut best = None;
        let mut least = limit;
        for (length, curve) in candidates {
            if length < least && self.obstacles.is_clear(curve) {
                let cost = length + CROSSING * self.drawn.crossings(curve) as f32;
                if cost < least {
                    best = Some((cost, curve));
                    least = cost;
                }
            }
        }
        best
    }

    /// It may go round the nodes at these `corners`.
    pub fn detour(&self, from: Place, port: Port, to: Place, is_leaf: bool, corners: &[Place]) -> Option<Vec<Curve>> {
        let start = exit(from, port);
        let exits =
            [(0.7, 0.7), (0.25, 1.0), (1.0, 0.3)].map(|(x, y)| Door { at: start, towards: (port.outwards() * x, y) });
        let entrances = entrances(to, is_leaf);
        let single = self.curve(&exits, &entrances, &[23.0, 48.0, 90.0, 160.0, 240.0], f32::INFINITY);
        if let Some((_, curve)) = single
            && self.drawn.crossings(curve) == 0
        {
            return Some(vec![curve]);
        }

        let mut least = single.map_or(f32::INFINITY, |(cost, _)| cost - CROWDING);
        let mut best = single.map(|(_, curve)| vec![curve]);
        let end = (to.x, to.y());
        let mut passages: Vec<Door> = corners.iter().copied().flat_map(passages).collect();
        passages.retain(|door| !self.drawn.ends_near(door.at));
        passages.sort_by_key(|door| (distance(start, door.at) + distance(door.at, end)) as u32);
        for door in passages {
            let handles = |other: Point| [24.0, 0.5 * distance(other, door.at).max(100.0)];
            let rest = distance(door.at, end) - to.half_width;
            if distance(start, door.at) + rest < least
                && let Some((cost, first)) = self.curve(&exits, &[door], &handles(start), least - rest)
                && let Some((more, second)) = self.curve(&[door.reversed()], &entrances, &handles(end), least - cost)
            {
                best = Some(vec![first, second]);
                least = cost + more;
            }
        }
        best
    }
}
