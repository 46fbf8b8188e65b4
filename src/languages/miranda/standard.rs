//! The names of the standard environment, those that it does not export among them.

use rustc_hash::FxHashMap;

use crate::combinator::terms::Global;

/// By the names that its text has for them.
#[derive(Default)]
pub struct Standard(pub FxHashMap<String, Global>);

impl Standard {
    pub fn global(&self, name: &str) -> Global {
        self.0[name]
    }
}
