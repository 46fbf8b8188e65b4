//! The heap that both gears share.

mod collector;
mod externals;
pub mod header;
pub mod memo;
pub mod room;
pub mod selectors;
mod sizing;
pub mod space;
pub mod store;
pub mod value;
