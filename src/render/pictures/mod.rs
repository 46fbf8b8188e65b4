//! Pictures of graphs and trees. Every format comes from one layout.

mod detours;
pub mod dot;
pub mod drawing;
pub mod figure;
pub mod folding;
pub mod geometry;
mod graph;
pub mod layout;
mod palette;
mod routing;
pub mod svg;
pub mod tikz;
mod ways;
