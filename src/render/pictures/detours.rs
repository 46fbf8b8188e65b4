//! The way of an edge to a shared node: of many curves, the shortest that meets no node and crosses fewest edges. It
//! may come to the node from above, from the side or, if that is a leaf, from below.

use super::figure::Direction;
use super::geometry::{Curve, Place, Point, RADIUS, cross, distance, samples};
use super::routing::{Obstacles, exit};

/// A crossing is as bad as so many pixels of length.
const CROSSING: f32 = 500.0;
const STEPS: usize = 20;

/// The edges that have been drawn, as short straight lines.
#[derive(Default)]
pub struct Edges(Vec<[Point; 2]>);

impl Edges {
    pub fn add(&mut self, curves: &[Curve]) {
        for &curve in curves {
            let points: Vec<Point> = samples(curve, if curve[0] == curve[1] { 1 } else { STEPS }).collect();
            self.0.extend(points.windows(2).map(|two| [two[0], two[1]]));
        }
    }

    fn crossings(&self, curve: Curve) -> usize {
        let points: Vec<Point> = samples(curve, STEPS).collect();
        points.windows(2).map(|two| self.0.iter().filter(|&&line| cross(line, [two[0], two[1]])).count()).sum()
    }

    fn ends_near(&self, point: Point) -> bool {
        self.0.iter().any(|line| distance(line[1], point) < 6.0)
    }
}

/// The points at which an edge may meet a node, each with the direction that it comes from.
fn doors(node: Place, is_leaf: bool) -> Vec<(Point, Point)> {
    let corner = node.half_width - 4.0;
    let mut doors = vec![((node.x, node.y() - RADIUS), (0.0, -1.0))];
    for side in [-1.0, 1.0] {
        doors.push(((node.x + side * node.half_width, node.y()), (side, -0.2)));
        doors.push(((node.x + side * corner, node.y() - RADIUS + 2.0), (side * 0.7, -0.7)));
        if is_leaf {
            doors.push(((node.x + side * 4.0, node.y() + RADIUS), (side * 0.5, 0.9)));
        }
    }
    doors
}

pub fn detour(
    obstacles: &Obstacles,
    drawn: &Edges,
    from: Place,
    side: Direction,
    to: Place,
    is_leaf: bool,
) -> Option<Curve> {
    let start = exit(from, side);
    // An edge sets out to its own side, so that the function can be told from the argument.
    let outwards = if side == Direction::Left { -1.0 } else { 1.0 };
    let mut candidates = Vec::new();
    for (end, approach) in doors(to, is_leaf) {
        let is_crowded = drawn.ends_near(end);
        for heading in [(0.7, 0.7), (0.25, 1.0), (1.0, 0.3)] {
            for swing in [24.0, 50.0, 90.0, 150.0, 240.0] {
                for reach in [22.0, 45.0, 90.0, 170.0] {
                    let first = (start.0 + outwards * heading.0 * swing, start.1 + heading.1 * swing);
                    let curve = [start, first, (end.0 + approach.0 * reach, end.1 + approach.1 * reach), end];
                    let points: Vec<Point> = samples(curve, 8).collect();
                    let length: f32 = points.windows(2).map(|two| distance(two[0], two[1])).sum();
                    candidates.push((length + if is_crowded { 60.0 } else { 0.0 }, curve));
                }
            }
        }
    }
    candidates.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut best: Option<(f32, Curve)> = None;
    for (length, curve) in candidates {
        if best.is_some_and(|(cost, _)| cost <= length) {
            break;
        }
        if obstacles.is_clear(curve) {
            let cost = length + CROSSING * drawn.crossings(curve) as f32;
            best = best.filter(|(least, _)| *least <= cost).or(Some((cost, curve)));
        }
    }
    best.map(|(_, curve)| curve)
}
