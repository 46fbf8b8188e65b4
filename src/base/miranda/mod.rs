//! What can be wrong in Miranda, as data.

pub mod types;
