//! The plain gear: one rewrite at a time, each overwriting the root of its redex, so that work on a shared node is
//! done once. It is the definition of what a combinator graph means.
//!
//! Read `gear.rs` for the loop, `unwind.rs` for how the next redex is found, and `combinators.rs` for the rules.

mod combinators;
mod data;
mod delta;
pub mod gear;
mod guards;
mod load;
pub(super) mod spine;
pub(super) mod unwind;
pub mod watch;
