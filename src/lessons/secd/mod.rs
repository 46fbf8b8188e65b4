//! Landin's SECD machine.

pub mod machine;
mod show;
