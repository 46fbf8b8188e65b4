//! Miranda.
//!
//! ```text
//! text ─parse→ syntax ─names, types→ checked syntax ─translate→ λ terms
//! ```

mod names;
mod operators;
mod parse;
mod print;
pub mod profile;
mod reader;
mod standard;
mod syntax;
mod translate;
mod typing;
mod variables;
