//! Work on every core, with results that do not depend on how it was shared out.

use std::sync::{Mutex, PoisonError};
use std::thread;

/// The items that a thread takes at one time.
const CHUNK: usize = 512;

/// Fills in a result for each item. Each thread has a worker of its own from `new_worker`.
pub fn par_map<I: Sync, R: Send, W: FnMut(&I) -> R>(items: &[I], results: &mut [R], new_worker: impl Fn() -> W + Sync) {
    let cores = thread::available_parallelism().map_or(1, usize::from);
    let chunks = Mutex::new(items.chunks(CHUNK).zip(results.chunks_mut(CHUNK)));
    let take_chunk = || chunks.lock().unwrap_or_else(PoisonError::into_inner).next();
    let work = || {
        let mut worker = new_worker();
        while let Some((items, results)) = take_chunk() {
            for (item, result) in items.iter().zip(results) {
                *result = worker(item);
            }
        }
    };
    thread::scope(|scope| {
        for _ in 1..cores.min(items.len() / CHUNK) {
            // If the system gives no thread, this one does more.
            _ = thread::Builder::new().spawn_scoped(scope, work);
        }
        work();
    });
}
