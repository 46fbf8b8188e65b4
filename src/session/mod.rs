//! The one way from text to a value, and the definitions so far.
//!
//! ```text
//! text ─read→ Read ─check→ Checked ─lower→ Lowered ─load→ graph ─reduce→ value
//! ```
//!
//! Each stage is a type that only the stage before can make, and the engine loads only what has been lowered.

pub mod backtrace;
pub mod config;
pub mod dump;
pub mod engine;
pub mod inlining;
pub mod last_uses;
pub mod listing;
pub mod notes;
pub mod options;
#[cfg(test)]
mod plans;
mod recognition;
mod replay;
pub mod second_run;
pub mod settings;
pub mod stages;
pub mod state;
pub mod streaming;
pub mod text;
pub mod tracked_run;
pub mod values;
