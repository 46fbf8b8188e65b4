//! The words for what can be wrong in Miranda.

mod names;
mod run;
mod syntax;
mod types;
