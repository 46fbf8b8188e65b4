//! The words for what can be wrong in Miranda.

mod types;
