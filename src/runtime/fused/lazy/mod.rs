//! Plans a rule for lazy evaluation.
//!
//! The template is reduced at its head, as a graph, as far as a budget goes. What is left is a call. Its arguments
//! become closures where they are values and thunks where they are not, and a thunk gets a rule of its own, so that
//! nothing inside it is allocated until it is needed:
//!
//! ```text
//! r x xs k  →  k x (f (g xs))        t ← thunk r′ xs;  call k x t        r′ xs  →  f (g xs)
//! ```
//!
//! A node with two users stays one node, allocated once, so no work is done twice.

pub mod allocation;
mod graph;
