//! One statement of an untyped notation.

mod blocks;
mod forms;
mod heads;
mod lets;
mod operators;
pub mod state;
mod substitutions;
