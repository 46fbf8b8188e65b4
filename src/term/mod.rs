//! λ terms: what every language is read into.
//!
//! ```text
//! M ::= index | free name | definition | constant | number | λx. M | M M
//! ```
//!
//! A bound variable is a de Bruijn index, and a λ keeps its name only for printing. Terms lie in one table and, once
//! bound, are never changed, so they can share parts. A term may be nested millions deep: every pass is a [`Walk`](walk::Walk), or
//! one of the two folds built on it.

pub mod binder;
pub mod combinators;
pub mod notes;
pub mod numerals;
pub mod program;
pub mod substitution;
pub mod table;
pub mod ticks;
pub mod unfolding;
pub mod walk;
pub mod written_substitutions;
