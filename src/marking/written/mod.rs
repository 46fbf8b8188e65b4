//! Takes a script apart as text, so that one term that cannot be read spoils no other.
//!
//! ```text
//! twice := λf x. f (f x)              a definition
//! Q1. twice g a                       a label, and a term that starts a working
//!   → (λx. g (g x)) a   (by β)        a sign, a term and a remark
//!   → g (g a) = g (g a)               steps may share a line
//! ```

mod asides;
pub mod chain;
pub mod labels;
pub mod passages;
pub mod signs;
pub mod style;
