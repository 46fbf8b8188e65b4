//! Combinator terms, and the equation of each combinator. It knows no λ.

pub mod constant;
pub mod equations;
pub mod literal;
pub mod primitive;
pub mod sites;
pub mod snapshot;
pub mod terms;
