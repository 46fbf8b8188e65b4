//! Every integration test, in one binary so that it is linked once.

mod architecture;
mod binary;
mod cases;
mod command;
mod comments;
mod course;
mod data;
mod docs;
mod dumps;
mod exercise;
mod faults;
mod find;
mod fuzz;
mod harness;
mod hints;
mod judge;
mod lazyk;
mod lifting;
mod limits;
mod local_types;
mod marking;
#[cfg(target_os = "linux")]
mod memory;
mod mini;
mod mini_properties;
mod miranda_properties;
mod miranda_text;
mod native;
mod notations;
#[cfg(unix)]
mod output_file;
mod pictures;
mod pure_terms;
mod repl;
mod rewriting;
mod sheets;
mod ski;
mod space;
mod stress;
mod teaching;
mod untyped;
mod untyped_properties;
