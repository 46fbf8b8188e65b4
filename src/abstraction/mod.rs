//! From λ terms to combinator terms. It knows neither the heap nor the gears.

pub mod basis;
pub mod derivation;
pub mod open_terms;
pub mod rules;
pub mod translation;
