//! The heap that both gears share.
//!
//! It is memory-safe by itself: no sequence of safe calls, with any values, reads or writes outside it. `space.rs` and
//! `memory.rs` see to that, and the collector is safe code on top of them. `raw.rs` is the way round the checks.

pub mod address;
mod collector;
mod constant_table;
mod constants;
mod externals;
pub mod gc;
pub mod header;
pub mod memo;
pub mod memory;
pub mod raw;
pub mod selectors;
mod sizing;
pub mod space;
pub mod store;
#[cfg(test)]
mod tests;
pub mod value;
