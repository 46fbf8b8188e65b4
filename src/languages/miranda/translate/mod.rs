//! From checked syntax to λ terms, by the translations of Peyton Jones's chapters 3 to 7.
//!
//! Each has a file with its scheme at the top, and replaces nodes of the tree where they stand. No variable can be
//! captured, as a use means the very occurrence that binds it, whatever that is called.

mod columns;
mod comprehensions;
mod conformal;
pub mod constructors;
mod guards;
pub mod lambda_terms;
mod locals;
mod notation;
mod patterns;
pub mod stages;
pub mod tree;
