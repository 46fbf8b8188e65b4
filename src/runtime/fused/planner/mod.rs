//! Plans a rule by evaluating its template on unknown arguments.
//!
//! What is known is done now: a small rule that has all its arguments is inlined, and a pair that is taken apart
//! where it was made is never allocated. The rest becomes steps. Inlining has a budget and a depth, so planning
//! ends, and its recursion is bounded whatever the program.
//!
//! Strict and lazy evaluation differ in the order in which they go through a template: `strict` from the leaves up,
//! `lazy` from the head of the spine. They share the steps, the branches and the plans of the primitives.

mod affine;
mod allocation;
mod analysis;
mod builder;
mod comparisons;
pub mod context;
mod data;
mod eagerness;
mod inlining;
mod lazy;
pub mod long_loop;
mod loop_state;
mod loops;
mod notes;
mod pipelines;
mod primitives;
mod specialising;
pub mod speculation;
mod strict;
mod suspended;
