//! Type inference. It knows no values.

pub mod attempts;
mod constraints;
pub mod declared;
pub mod export;
pub mod graph;
mod infer;
pub mod local;
pub mod notation;
pub mod shapes;
pub mod typing;
