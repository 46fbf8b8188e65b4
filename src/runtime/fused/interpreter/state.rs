//! What the inner loop keeps in machine registers.

use std::hint::cold_path;

use crate::runtime::fused::code::{Code, Target};
use crate::runtime::fused::entries::Entry;
use crate::runtime::fused::request::Request;
use crate::runtime::heap::address::Address;
use crate::runtime::heap::header::EntryId;
use crate::runtime::heap::raw::RawMemory;
use crate::runtime::heap::value::Value;

/// Only `LAZY` code looks for shuffles: strict programs have too few to pay for the test.
pub struct Interpreter<'a, const LAZY: bool> {
    pub memory: RawMemory<'a>,
    pub code: &'a Code,
    pub entries: &'a [Entry],
    pub slots: &'a [Value],
    pub free: Address,
    pub top: Address,
    pub frame: Address,
    pub base: Address,
    /// The next instruction.
    pub at: Target,
    /// The value being entered.
    pub function: Value,
    pub fuel: u64,
    pub nodes: u64,
}

/// An item of a table, without a bounds check.
///
/// # Safety
///
/// The table has that item.
#[inline(always)]
pub unsafe fn item<T>(table: &[T], index: u32) -> &T {
    debug_assert!((index as usize) < table.len());
    table.get_unchecked(index as usize)
}

/// Leaves the inner loop, which is rare.
#[inline(always)]
pub fn exit_with<T>(request: Request) -> Result<T, Request> {
    cold_path();
    Err(request)
}

/// Counts a use of an entry, unless it is to have native code.
#[inline(always)]
pub fn count_use(id: EntryId, entry: &Entry) -> Result<(), Request> {
    let Some(left) = entry.countdown.get().checked_sub(1) else { return exit_with(Request::Hot(id)) };
    entry.countdown.set(left);
    Ok(())
}

impl<const LAZY: bool> Interpreter<'_, LAZY> {
    #[inline(always)]
    pub fn check_heap(&self, words: usize) -> Result<(), Request> {
        if self.free.plus(words) > self.top { exit_with(Request::Collect(words)) } else { Ok(()) }
    }

    #[inline(always)]
    pub fn take_step(&mut self) -> Result<(), Request> {
        if self.fuel == 0 {
            return exit_with(Request::Fuel);
        }
        self.fuel -= 1;
        Ok(())
    }
}
