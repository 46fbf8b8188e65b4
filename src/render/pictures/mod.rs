//! Pictures of graphs and trees. Every format comes from one layout.

pub mod dot;
pub mod figure;
pub mod geometry;
pub mod layout;
mod routing;
pub mod svg;
pub mod tikz;
