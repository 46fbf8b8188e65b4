//! Plans a rule by evaluating its template strictly on unknown arguments.
//!
//! What is known is done now: a small rule that has all its arguments is inlined, and a pair that is taken apart
//! where it was made is never allocated. The rest becomes steps. Inlining has a budget and a depth, so planning
//! ends, and its recursion is bounded whatever the program.
//!
//! Under lazy evaluation this plans the primitives alone, which then force the operands that they need.

mod affine;
mod builder;
pub mod long_loop;
pub mod planner;
pub mod speculation;
mod state;
