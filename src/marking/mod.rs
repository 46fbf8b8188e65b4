//! Marks a student's working, line by line.
//!
//! ```text
//! tokens ─script→ terms with claims ─judge→ verdicts ─exam→ marks
//! ```

pub mod checking;
mod credit;
mod definitions;
mod doubts;
mod elsa;
pub mod exam;
pub mod grading;
mod inner_abstractions;
mod judge;
pub mod model_answer;
pub mod question;
mod reasons;
mod replay;
pub mod script;
pub mod sheet;
mod short_answers;
mod shorthand;
mod showing;
pub mod verdict;
