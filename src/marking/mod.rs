//! Marks a student's working, line by line.
//!
//! ```text
//! tokens ─script→ terms with claims ─judge→ verdicts ─exam→ marks
//! ```

mod abstraction;
mod conversion;
pub mod exam;
pub mod grading;
mod graph_steps;
mod judge;
pub mod model_answer;
mod replay;
pub mod script;
pub mod sheet;
mod shorthand;
mod single_step;
pub mod verdict;
