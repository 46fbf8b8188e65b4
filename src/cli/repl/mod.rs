//! The REPL.

mod completion;
pub mod conversation;
mod entries;
mod workspace;
