//! A lecture course: traces, substitution under each strategy, SECD, equality and marking. These give data, which
//! `render` turns into documents. Substitution and SECD exist to be shown, and no program is run by them.

pub mod abbreviations;
pub mod comparison;
mod delta;
pub mod equality;
pub mod find;
pub mod graph_trace;
pub mod inspection;
pub mod marking;
pub mod narration;
pub mod redex;
mod rule_names;
mod search;
pub mod secd;
mod side_by_side;
pub mod stages_of_turner;
pub mod strategy;
pub mod term_trace;
mod weak_equality;
