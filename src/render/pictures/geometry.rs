//! The measures of a drawing, in pixels.

pub const ROW: f32 = 54.0;
/// Half the height of a node.
pub const RADIUS: f32 = 12.0;
/// The least space between two nodes of a row. An edge fits through it.
pub const GAP: f32 = 18.0;
/// The width of a character of a label.
pub const CHARACTER: f32 = 9.1;
pub const MARGIN: f32 = 46.0;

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
