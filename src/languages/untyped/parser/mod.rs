//! One statement of an untyped notation.

mod blocks;
mod forms;
mod heads;
mod operators;
pub mod state;
