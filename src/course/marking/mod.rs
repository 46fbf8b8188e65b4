//! Marks a student's working, line by line.

mod judge;
pub mod script;
pub mod verdict;
mod working;
