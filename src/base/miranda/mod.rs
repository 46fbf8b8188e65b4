//! What can be wrong in Miranda, as data.

pub mod names;
pub mod run;
pub mod syntax;
pub mod types;
