//! A block of words from the system.
//!
//! The invariant, which only this file can break: a [`Space`] owns `capacity + PADDING` aligned and initialised words
//! from its start on, unless its capacity is 0. They are only ever reached as `Cell`s or by raw pointers, and a space is
//! not `Sync`.
#![allow(unsafe_code)]

use std::cell::Cell;
use std::ops::Range;
use std::{ptr, slice};

use super::address::{Address, WORD};
use super::value::Value;

/// Words after the last, so that one test of a header's address also covers the two words after it.
pub(super) const PADDING: usize = 2;

/// The words of a huge page. A space of this size asks for them.
#[cfg(target_os = "linux")]
const HUGE_PAGE: usize = 1 << 18;

pub type Word = Cell<Value>;

/// Its pages cost nothing until they are written.
pub struct Space {
    _owner: Option<Box<dyn Send>>,
    /// The start, as a node. The commonest check then need not take the tag off.
    first_node: Value,
    capacity: usize,
}

impl Default for Space {
    fn default() -> Self {
        Self::at(ptr::dangling_mut::<u64>(), 0, None)
    }
}

impl Space {
    /// Zeroed words, or nothing if the system has no memory for them.
    pub fn new(capacity: usize) -> Option<Self> {
        let count = capacity.checked_add(PADDING)?;
        #[cfg(target_os = "linux")]
        if capacity >= HUGE_PAGE {
            let bytes = count.checked_next_multiple_of(HUGE_PAGE)?.checked_mul(WORD)?;
            let mut pages = memmap2::MmapMut::map_anon(bytes).ok()?;
            // It is only advice. Small pages cost a fault each, which can be a third of a run's time.
            _ = pages.advise(memmap2::Advice::HugePage);
            return Some(Self::at(pages.as_mut_ptr().cast(), capacity, Some(Box::new(pages))));
        }
        // `vec!` would abort on failure, and `try_reserve` followed by `resize` would touch every page.
        Vec::<u64>::new().try_reserve_exact(count).ok()?;
        let mut words = vec![0u64; count];
        Some(Self::at(words.as_mut_ptr(), capacity, Some(Box::new(words))))
    }

    fn at(start: *mut u64, capacity: usize, owner: Option<Box<dyn Send>>) -> Self {
        Self { _owner: owner, first_node: Address::from_bits(start.expose_provenance() as u64).node(), capacity }
    }

    #[inline(always)]
    pub fn start(&self) -> Address {
        Address::of_header(self.first_node)
    }

    pub fn capacity(&self) -> usize {
        self.capacity
    }

    pub fn range(&self) -> Range<Address> {
        self.start()..self.start().plus(self.capacity)
    }

    #[inline(always)]
    pub fn words(&self) -> &[Word] {
        // SAFETY: by the invariant. A `Word` is laid out as a `u64`, and any bits are a `Value`.
        unsafe { slice::from_raw_parts(pointer(self.start()), self.capacity) }
    }

    #[inline(always)]
    pub fn word(&self, address: Address) -> Option<&Word> {
        if word_index(self.start().bits(), address.bits()) >= self.capacity as u64 {
            return None;
        }
        // SAFETY: it is one of the space's words.
        Some(unsafe { &*pointer(address) })
    }

    /// Whether a value is a node whose header is one of the space's words.
    #[inline(always)]
    pub fn has_node(&self, value: Value) -> bool {
        word_index(self.first_node.bits(), value.bits()) < self.capacity as u64
    }
}

#[inline(always)]
pub(super) fn pointer(address: Address) -> *const Word {
    ptr::with_exposed_provenance(address.bits() as usize)
}

/// How many words an address is after `start`. The rotation makes that huge if it is not a whole number, so one
/// comparison tests the alignment and both bounds.
#[inline(always)]
pub(super) fn word_index(start: u64, address: u64) -> u64 {
    address.wrapping_sub(start).rotate_right(WORD.ilog2())
}

/// Has the processor start to fetch what a value points to, if anything.
#[inline(always)]
pub(super) fn prefetch(value: Value) {
    #[cfg(all(target_arch = "x86_64", not(miri)))]
    {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        // SAFETY: a prefetch reads nothing, and may be of any address.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(ptr::without_provenance(value.bits() as usize)) };
    }
    _ = value;
}
