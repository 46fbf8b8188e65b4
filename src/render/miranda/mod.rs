//! The words for what can be wrong in Miranda.

mod names;
mod syntax;
mod types;
