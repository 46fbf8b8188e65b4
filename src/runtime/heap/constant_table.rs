//! The constants that the heap has given numbers to.

use rustc_hash::FxHashMap;

use crate::combinator::constant::{Constant, Constructor};

#[derive(Default)]
pub struct Constants {
    /// By the number in their atom.
    pub on_data: Vec<Constant>,
    pub numbers: FxHashMap<Constant, u32>,
    /// By the detail in the header of their nodes.
    pub constructors: Vec<Option<Constructor>>,
}
