//! How large the space should be: enough that collecting costs a fraction of allocating, within the memory limit.
//! All sizes are in words.

use super::address::WORD;

/// The first space is small, so that a short program starts at once.
const FIRST: usize = 4 << 10;
/// A space soon grows to this, which with the spare one still fits a second-level cache.
const CACHED: usize = 32 << 10;
/// Up to this size a space is kept many times as large as what is live; beyond it, a few times.
const SPARSE: usize = 1 << 21;

/// The size for a space that now has `current` words, if each collection must trace so many, if the memory limit allows
/// `largest`, and if the collections since it last grew have traced `spent` in all.
pub fn next_size(current: usize, traced: usize, spent: usize, largest: usize) -> usize {
    // Room that is only for speed must leave most of the memory to the rest of the job.
    let sparse = traced.saturating_mul(16).min(SPARSE).min(largest / 6);
    let needed = (traced * 2).max((current * 2).clamp(FIRST, CACHED));
    // A new page takes the system about as long as copying it would, so the space grows once that has been spent.
    let wanted = if spent >= current { needed.max(sparse.min(2 * current)) } else { needed };
    if current < wanted || current / 8 > needed.max(sparse) { wanted + wanted / 2 } else { current }
}

/// What to ask the system for. A space that grows within its capacity keeps its pages, and those that it has not
/// reached cost nothing, except in WebAssembly.
pub fn capacity_for(size: usize) -> usize {
    let is_growing = size > 8 * CACHED && !cfg!(target_family = "wasm");
    size.next_power_of_two().max(if is_growing { 4 * SPARSE } else { 0 })
}

/// The largest space that fits in `budget` bytes with its spare, beside what nodes own outside it.
pub fn largest_size(budget: usize, external_bytes: usize) -> usize {
    // A sixteenth of the memory stays free for new externals, or each one would cause a collection.
    (budget - budget / 16).saturating_sub(external_bytes) / (2 * WORD)
}

/// Whether a space would be so full that the run would spend all its time collecting it.
pub fn is_too_full(needed: usize, size: usize) -> bool {
    needed + needed / 8 > size
}
