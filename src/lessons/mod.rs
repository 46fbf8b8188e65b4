//! What a lecture shows: traces, substitution under each strategy, SECD and equality. These give data, which `render`
//! turns into documents. No program is run by substitution or by SECD.

pub mod abbreviations;
pub mod calls;
pub mod comparison;
mod delta;
pub mod derivation;
pub mod equality;
pub mod graph_trace;
pub mod inspection;
mod lockstep;
pub mod redex;
mod rule_names;
pub mod search;
pub mod secd;
pub mod stages_of_turner;
pub mod step;
pub mod strategy;
pub mod term_trace;
pub mod trace;
pub mod weak_equality;
