//! Every integration test, in one binary so that it is linked once.

mod binary;
mod command;
mod course;
mod docs;
mod exercise;
mod fuzz;
mod harness;
mod limits;
mod mini;
mod mini_properties;
mod pure_terms;
mod repl;
mod stress;
mod teaching;
mod untyped;
mod untyped_properties;
