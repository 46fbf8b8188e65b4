//! Miranda.
//!
//! ```text
//! text ─parse→ syntax ─names, types→ checked syntax ─translate→ λ terms
//! ```

pub mod operators;

pub mod profile;

pub mod standard;

pub mod syntax;

pub mod typing;
