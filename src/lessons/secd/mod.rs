//! Landin's SECD machine.

mod machine;
mod show;
pub mod trace;
