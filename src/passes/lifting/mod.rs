//! Lambda lifting: the other way to remove λs. Each run of λs becomes a new rule, a supercombinator, whose first
//! parameters are the variables that are free in it.
//!
//! ```text
//! λx. (λy. plus y (mult x x)) 1        lifted:        R1 x y = plus y (mult x x)      R2 x = R1 x 1
//!                                      fully lazy:    R1 a y = plus y a               R2 x = R1 (mult x x) 1
//! ```
//!
//! The second takes out whole expressions that do not depend on y, so that all calls of one `R1 a` share their work.

mod free_expressions;
pub mod lifter;
