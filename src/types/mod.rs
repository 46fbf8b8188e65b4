//! Type inference. It knows no values.

pub mod export;
pub mod graph;
mod infer;
pub mod notation;
