//! Passes from λ terms to λ terms, which come before abstraction.

mod constants;
pub mod cps;
mod knots;
pub mod lifting;
pub mod list;
pub mod origins;
pub mod recursion;
mod repeats;
mod scopes;
pub mod sharing;
