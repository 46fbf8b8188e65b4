//! Mini-Lambda: typed and strict.

mod built_ins;
pub mod profile;
mod reader;
