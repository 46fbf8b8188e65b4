//! The way of an edge: straight if it can be, else one curve that is clear of the nodes, else through their gaps.

use super::figure::{EdgeRole, Port};
use super::geometry::{Curve, GAP, Place, Point, RADIUS, ROW, distance, row_y, samples};

const HEAD: f32 = 8.0;

fn straight(from: Point, to: Point) -> Curve {
    [from, from, to, to]
}

/// From one row to the next, upright at both ends.
fn bend(from: Point, to: Point) -> Curve {
    let middle = from.1.midpoint(to.1);
    [from, (from.0, middle), (to.0, middle), to]
}

/// The same way, with each upright stretch as one line.
fn joined(mut curves: Vec<Curve>) -> Vec<Curve> {
    curves.dedup_by(|next, line| {
        let is_upright = line.iter().chain(&*next).all(|point| point.0 == line[0].0);
        if is_upright {
            *line = straight(line[0], next[3]);
        }
        is_upright
    });
    curves
}

/// The nodes of a drawing, by row.
pub struct Obstacles {
    rows: Vec<Vec<Place>>,
    width: f32,
}

/// Where an edge that comes from above `x` meets a node.
fn entrance(node: Place, x: f32) -> Point {
    (node.x + ((x - node.x) / 4.0).clamp(-6.0, 6.0), node.y() - RADIUS)
}

/// Where an edge leaves a node.
pub fn exit(node: Place, port: Port) -> Point {
    (node.x + port.lean() * 7.0, node.y() + RADIUS - 2.0 * port.lean().abs())
}

/// The straight way to a node in the next row, if that lies on the edge's own side.
pub fn direct(from: Place, port: Port, to: Place) -> Option<Curve> {
    let is_inner = port.lean().abs() < 1.0;
    let is_direct = to.row == from.row + 1 && ((to.x - from.x) * port.lean() > 0.0 || is_inner);
    is_direct.then(|| straight(exit(from, port), entrance(to, from.x)))
}

impl Obstacles {
    pub fn new(places: &[Place], width: f32) -> Self {
        let mut rows = vec![Vec::new(); places.iter().map(|place| place.row + 1).max().unwrap_or(0)];
        for &place in places {
            rows[place.row].push(place);
        }
        Self { rows, width }
    }

    fn blocking(&self, row: usize, x: f32) -> Option<&Place> {
        self.rows.get(row)?.iter().find(|place| (place.x - x).abs() < place.half_width + GAP / 2.0 - 3.0)
    }

    /// Whether a curve keeps away from every node but at its ends, and from the top and the left of the picture.
    pub fn is_clear(&self, curve: Curve) -> bool {
        let [start, first, second, end] = curve;
        let length = distance(start, first) + distance(first, second) + distance(second, end);
        samples(curve, (length / 5.0).clamp(8.0, 300.0) as usize).all(|(x, y)| {
            let row = ((y - row_y(0)) / ROW).round().max(0.0) as usize;
            let is_at_an_end = distance(start, (x, y)) < 9.0 || distance(end, (x, y)) < 9.0;
            let is_inside = x > 4.0 && x < self.width + 60.0 && y > 4.0 && y < row_y(self.rows.len()) + 6.0;
            is_inside && (is_at_an_end || (y - row_y(row)).abs() > RADIUS + 4.0 || self.blocking(row, x).is_none())
        })
    }

    pub fn route(&self, from: Place, port: Port, to: Place) -> Vec<Curve> {
        let start = exit(from, port);
        let outwards = port.outwards();
        if (to.row, to.x) == (from.row, from.x) {
            // Out below, all the way round the side, and in from above.
            let at = |x: f32, y: f32| (from.x + outwards * (x + from.half_width - RADIUS), from.y() + y);
            if from.row > 0 {
                // The edge from its parent comes in from above, so this one comes in from the side.
                return vec![[start, at(22.0, 38.0), at(48.0, 4.0), at(RADIUS + 1.0, 0.0)]];
            }
            let far = if outwards < 0.0 { (from.x - from.half_width + RADIUS - 4.0).min(46.0) } else { 46.0 };
            return vec![
                [start, at(20.0, 30.0), at(far, 22.0), at(far, 0.0)],
                [at(far, 0.0), at(far, -24.0), at(22.0, -32.0), at(7.0, -9.0)],
            ];
        }
        // Ever wider curves are tried. Each swings out at its start, and by a share of that at its end.
        for swing in [26.0, 60.0, 100.0, 160.0] {
            for share in [0.0, 1.0, -0.6, 1.8] {
                let (lean, rise) = if to.row > from.row {
                    ((from.x - to.x) / 3.0, 26.0 + swing / 4.0)
                } else {
                    ((from.x - to.x) / 6.0, 34.0 + swing / 4.0)
                };
                let approach = to.x + lean + outwards * (swing * share);
                let end = entrance(to, approach);
                let descent = rise.min(if to.row == from.row + 1 { 18.0 } else { 80.0 });
                let curve = [start, (start.0 + outwards * swing, start.1 + rise), (approach, end.1 - descent), end];
                if self.is_clear(curve) {
                    return vec![curve];
                }
            }
        }
        joined(self.through_gaps(start, from, outwards, to))
    }

    /// A way that moves sideways only between two rows, and passes a row only where there is no node.
    fn through_gaps(&self, start: Point, from: Place, outwards: f32, to: Place) -> Vec<Curve> {
        let passage = |row, wish: f32| match self.blocking(row, wish) {
            Some(place) => place.x + (place.half_width + GAP / 2.0).copysign(wish - place.x),
            None => wish,
        };
        let mut curves = Vec::new();
        let mut at = start;
        if to.row > from.row {
            for row in from.row + 1..to.row {
                let x = passage(row, if row == from.row + 1 { at.0 + outwards * 20.0 } else { at.0 });
                curves.extend([
                    bend(at, (x, row_y(row) - RADIUS)),
                    straight((x, row_y(row) - RADIUS), (x, row_y(row) + RADIUS)),
                ]);
                at = (x, row_y(row) + RADIUS);
            }
            curves.push(bend(at, entrance(to, at.0)));
            curves[0][1] = (start.0 + outwards * 20.0, start.1 + 18.0);
            return curves;
        }
        // Down out of the node, up beside it, and over the top into the other.
        for row in (to.row..=from.row).rev() {
            let x = passage(row, if row == from.row { from.x + outwards * (from.half_width + 22.0) } else { at.0 });
            let below = (x, row_y(row) + RADIUS);
            curves.push(if row == from.row {
                [start, (start.0 + outwards * 8.0, start.1 + 22.0), (x, below.1 + 22.0), below]
            } else {
                bend(at, below)
            });
            at = (x, row_y(row) - RADIUS);
            curves.push(straight(below, at));
        }
        let end = entrance(to, at.0);
        curves.push([at, (at.0, at.1 - 26.0), (end.0, end.1 - 30.0), end]);
        curves
    }
}

/// The corners of the arrowhead at the end of a way.
pub fn arrowhead(curves: &[Curve], role: EdgeRole) -> [Point; 3] {
    let size = if role == EdgeRole::Plain { HEAD } else { 1.35 * HEAD };
    let [_, before, last, tip] = curves[curves.len() - 1];
    let from = if last == tip { before } else { last };
    let length = (tip.0 - from.0).hypot(tip.1 - from.1).max(0.1);
    let x = (tip.0 - from.0) / length * size;
    let y = (tip.1 - from.1) / length * size;
    [tip, (tip.0 - x - y * 0.42, tip.1 - y + x * 0.42), (tip.0 - x + y * 0.42, tip.1 - y - x * 0.42)]
}
