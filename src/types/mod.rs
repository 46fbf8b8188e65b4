//! Type inference. It knows no values.

mod constraints;
pub mod export;
pub mod graph;
mod infer;
mod local;
pub mod notation;
pub mod typing;
