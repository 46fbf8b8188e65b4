//! Marks a student's working, line by line.
//!
//! ```text
//! tokens ─script→ terms with claims ─judge→ verdicts ─exam→ marks
//! ```

mod abstraction;
pub mod checking;
mod conversion;
mod credit;
mod definitions;
mod elsa;
pub mod exam;
pub mod grading;
mod graph_steps;
mod inner_abstractions;
mod judge;
pub mod model_answer;
pub mod question;
mod replay;
pub mod script;
pub mod sheet;
mod short_answers;
mod shorthand;
mod showing;
mod single_step;
pub mod verdict;
