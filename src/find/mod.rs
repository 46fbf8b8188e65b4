//! The search for a smallest combinator term with a given behaviour.
//!
//! Terms are tried by size. A part of a smallest term is itself the smallest of all that are equal to it, so only one
//! term of each class of equal ones is used to build larger terms. A quick [`evaluator`] sifts the candidates, and the
//! reducer confirms each answer.

mod classes;
mod evaluator;
mod goal;
mod obstacles;
mod parallel;
pub mod request;
mod rule_table;
