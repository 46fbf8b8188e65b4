//! Which slot holds each definition that has been loaded, or that a loaded term names.

use rustc_hash::FxHashMap;

use super::heap::store::Heap;
use super::heap::value::{Slot, Value};
use crate::combinator::terms::Global;

#[derive(Default)]
pub struct Definitions(FxHashMap<Global, Slot>);

impl Definitions {
    /// A new slot is pinned.
    pub fn slot(&mut self, heap: &mut Heap, global: Global) -> Slot {
        *self.0.entry(global).or_insert_with(|| {
            let slot = heap.new_slot(Value::UNDEFINED);
            heap.set_pinned(slot, true);
            slot
        })
    }

    pub fn get(&self, global: Global) -> Option<Slot> {
        self.0.get(&global).copied()
    }

    pub fn all(&self) -> impl Iterator<Item = (Global, Slot)> {
        self.0.iter().map(|(&global, &slot)| (global, slot))
    }

    pub fn remove(&mut self, global: Global) -> Option<Slot> {
        self.0.remove(&global)
    }
}
