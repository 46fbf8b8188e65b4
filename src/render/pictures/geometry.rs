//! The measures of a drawing, in pixels.

pub const ROW: f32 = 42.0;
/// Half the height of a node.
pub const RADIUS: f32 = 11.0;
/// The least space between two nodes of a row. An edge fits through it.
pub const GAP: f32 = 18.0;
/// The size of a label's letters, and the width of one.
pub const FONT: f32 = 16.0;
pub const CHARACTER: f32 = 9.7;
/// It leaves room for an edge that loops round the root.
pub const MARGIN: f32 = 34.0;
/// The width and the rows that a screen of 1280 × 720 has for the nodes, beside a key and under a caption.
pub const SCREEN: f32 = 800.0;
pub const SCREEN_ROWS: usize = 11;

pub type Point = (f32, f32);

/// A cubic Bézier curve: its start, two control points and its end.
pub type Curve = [Point; 4];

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

/// The points of a curve at so many equal steps, with both its ends.
pub fn samples([a, b, c, d]: Curve, steps: usize) -> impl Iterator<Item = Point> {
    (0..=steps).map(move |step| {
        let t = step as f32 / steps as f32;
        let u = 1.0 - t;
        let mix = |a: f32, b: f32, c: f32, d: f32| u * u * u * a + 3.0 * u * t * (u * b + t * c) + t * t * t * d;
        (mix(a.0, b.0, c.0, d.0), mix(a.1, b.1, c.1, d.1))
    })
}

pub fn distance(a: Point, b: Point) -> f32 {
    (a.0 - b.0).hypot(a.1 - b.1)
}

/// Whether two straight lines cross between their ends.
pub fn cross([a, b]: [Point; 2], [c, d]: [Point; 2]) -> bool {
    let side = |from: Point, to: Point, point: Point| {
        (to.0 - from.0) * (point.1 - from.1) > (to.1 - from.1) * (point.0 - from.0)
    };
    side(a, b, c) != side(a, b, d) && side(c, d, a) != side(c, d, b)
}
