//! What a lecture shows: traces, substitution under each strategy, SECD and equality. These give data, which `render`
//! turns into documents. No program is run by substitution or by SECD.

pub mod abbreviations;
pub mod comparison;
mod delta;
pub mod equality;
pub mod graph_trace;
pub mod inspection;
pub mod narration;
pub mod redex;
mod rule_names;
pub mod search;
pub mod secd;
mod side_by_side;
pub mod stages_of_turner;
pub mod strategy;
pub mod term_trace;
pub mod weak_equality;
