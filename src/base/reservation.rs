//! Memory that counts for as long as its holder lives: the tokens of a file, the stack of a printer, a text.
//!
//! ```text
//! let mut reservation = Reservation::new(&meter);
//! for word in words {
//!     tokens.push(token(word));
//!     reservation.resize(list_bytes(&tokens))?;
//! }
//! ```
//!
//! Dropping the reservation gives the bytes back, so an early return cannot leave them counted.

use std::sync::Arc;

use super::meter::{Meter, Stop};

/// A smaller change is not worth telling the meter of.
const GRAIN: u64 = 256;

pub struct Reservation {
    meter: Arc<Meter>,
    bytes: u64,
}

impl Reservation {
    pub fn new(meter: &Arc<Meter>) -> Self {
        Self { meter: meter.clone(), bytes: 0 }
    }

    /// Records what is held now, and fails if that has grown beyond the limit.
    #[inline]
    pub fn resize(&mut self, bytes: usize) -> Result<(), Stop> {
        if self.bytes.abs_diff(bytes as u64) < GRAIN {
            return Ok(());
        }
        let has_grown = bytes as u64 > self.bytes;
        self.record(bytes);
        if has_grown { self.meter.check_room(0) } else { Ok(()) }
    }

    /// The same for a holder that cannot fail. The next check of the meter does so in its place.
    pub fn record(&mut self, bytes: usize) {
        self.meter.change_reservation(self.bytes, bytes as u64);
        self.bytes = bytes as u64;
    }
}

impl Drop for Reservation {
    fn drop(&mut self) {
        self.record(0);
    }
}

/// The memory of a list. Its spare capacity has not been written to, and so takes none.
pub fn list_bytes<T>(list: &[T]) -> usize {
    size_of_val(list)
}

/// The memory of a hash table with so many entries of type `T`. All its slots count, as they are written to at random.
pub fn table_bytes<T>(entries: usize) -> usize {
    // It doubles when seven slots in eight are taken.
    let slots = (entries + entries / 7).next_power_of_two();
    let bytes = slots * (size_of::<T>() + 1);
    // While it does, both the old table and the new one are there.
    let is_about_to_double = entries > slots / 8 * 7 - slots / 256;
    if is_about_to_double { 3 * bytes } else { bytes }
}

/// The least that the allocator takes for a string or a list of its own.
pub const SMALLEST_BLOCK: usize = 32;
