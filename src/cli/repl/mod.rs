//! The REPL.

mod completion;
pub mod conversation;
mod entries;
mod settings;
mod workspace;
