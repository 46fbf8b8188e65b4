//! In a debug build native code asks here before each load and store, as the bytecode asks the heap.

use std::ops::Range;

use crate::runtime::heap::address::{Address, WORD};
use crate::runtime::heap::store::Heap;

/// The words that one run of native code may touch.
pub struct Bounds(Vec<Range<Address>>);

impl Bounds {
    /// The spaces in use, the slots, and the table of entries.
    pub fn new(heap: &Heap, entries: &[u64]) -> Self {
        let mut ranges = vec![range_of(heap.slots()), range_of(entries)];
        ranges.extend(heap.memory().spaces().map(|space| space.range()));
        Self(ranges)
    }
}

fn range_of<T>(words: &[T]) -> Range<Address> {
    let start = Address::from_bits(words.as_ptr().addr() as u64);
    start..start.plus(size_of_val(words) / WORD)
}

/// 1 if the address is that of a word within the bounds, and otherwise 0.
pub extern "C" fn is_in_bounds(bounds: &Bounds, address: u64) -> u64 {
    let is_aligned = address.is_multiple_of(WORD as u64);
    let is_inside = bounds.0.iter().rev().any(|range| range.contains(&Address::from_bits(address)));
    u64::from(is_aligned && is_inside)
}
