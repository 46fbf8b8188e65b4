//! The machines of a lecture course that are not the graph reducer: substitution under each strategy, SECD, and
//! continuations. But for the CPS translation, they exist to be shown, and no program is run by them.

pub mod abbreviations;
pub mod cps;
mod delta;
pub mod redex;
pub mod rule_names;
pub mod search;
pub mod secd;
pub mod strategy;
pub mod substitution;
pub mod working;
