//! The REPL.

mod completion;
mod entries;
pub mod prompt;
mod workspace;
