//! From λ terms to combinator terms. It knows neither the heap nor the gears.
//!
//! Read [`rules`] first and [`translation`] second: those two are the textbook's algorithm.

pub mod basis;
pub mod bracket;
pub mod derivation;
pub mod guards;
pub mod open_terms;
mod results;
pub mod rules;
pub mod size;
pub mod translation;
