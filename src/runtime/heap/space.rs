//! Raw memory: the `unsafe` code that reads and writes words without bounds checks.
//!
//! The invariant: an [`Address`] is that of a node which the heap allocated or the collector moved, of a field that
//! the node's header counts, or of a word of the stack within the room last reserved. Values never come from outside
//! `runtime`, and nothing there trusts a program: a value is tested to be a node, and its kind is tested, before a field
//! of it is read. With debug assertions on, as in the tests, every access is checked against the spaces in use.
#![allow(unsafe_code)]

use std::ops::Range;

use super::header::{Header, Kind};
use super::value::Value;

pub const WORD: usize = size_of::<u64>();

/// The words from which a space asks for huge pages.
#[cfg(target_os = "linux")]
const LARGE_SPACE: usize = 1 << 18;

/// Where a word is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[repr(transparent)]
pub struct Address(usize);

impl Address {
    /// For native code, which holds addresses as plain words.
    #[cfg_attr(not(feature = "native"), allow(dead_code))]
    pub fn word(self) -> u64 {
        self.0 as u64
    }

    #[cfg_attr(not(feature = "native"), allow(dead_code))]
    pub fn of_word(word: u64) -> Self {
        Self(word as usize)
    }

    #[inline(always)]
    pub fn plus(self, words: usize) -> Self {
        Self(self.0.wrapping_add(words.wrapping_mul(WORD)))
    }

    #[inline(always)]
    pub fn minus(self, words: usize) -> Self {
        Self(self.0.wrapping_sub(words * WORD))
    }

    /// The number of words from here up to `higher`.
    #[inline(always)]
    pub fn words_to(self, higher: Self) -> usize {
        (higher.0 - self.0) / WORD
    }

    /// The distance up to `higher`, as a word that the collector takes for a number.
    #[inline(always)]
    pub fn link_to(self, higher: Self) -> Value {
        Value((higher.0 - self.0) as u64)
    }

    #[inline(always)]
    pub fn follow_link(self, link: Value) -> Self {
        Self(self.0 + link.0 as usize)
    }

    /// The node whose header is here.
    #[inline(always)]
    pub fn node(self) -> Value {
        Value(self.0 as u64 + 1)
    }

    #[inline(always)]
    pub fn of_header(node: Value) -> Self {
        debug_assert!(node.is_node());
        Self(node.0 as usize - 1)
    }

    #[inline(always)]
    pub fn of_field(node: Value, index: usize) -> Self {
        Self::of_header(node).plus(1 + index)
    }
}

/// A block of words. Its pages cost nothing until they are written.
#[derive(Default)]
pub struct Space {
    /// Only its owner: the words are reached by address.
    _words: Option<Box<dyn Send>>,
    range: Range<Address>,
}

impl Space {
    /// Zeroed words, or nothing if the system has no memory for them.
    pub fn new(count: usize) -> Option<Self> {
        #[cfg(target_os = "linux")]
        if count >= LARGE_SPACE {
            let mut pages = memmap2::MmapMut::map_anon(count.checked_mul(WORD)?).ok()?;
            // It is only advice. Small pages cost a fault each, which can be a third of a run's time.
            _ = pages.advise(memmap2::Advice::HugePage);
            let start = Address(pages.as_mut_ptr().expose_provenance());
            return Some(Self { _words: Some(Box::new(pages)), range: start..start.plus(count) });
        }
        // `vec!` would abort on failure, and `try_reserve` followed by `resize` would touch every page.
        Vec::<u64>::new().try_reserve_exact(count).ok()?;
        let mut words = vec![0u64; count];
        let start = Address(words.as_mut_ptr().expose_provenance());
        Some(Self { _words: Some(Box::new(words)), range: start..start.plus(count) })
    }

    pub fn range(&self) -> Range<Address> {
        self.range.clone()
    }

    pub fn start(&self) -> Address {
        self.range.start
    }

    pub fn capacity(&self) -> usize {
        self.range.start.words_to(self.range.end)
    }
}

/// The right to read and write the spaces that are in use.
#[derive(Clone, Copy)]
pub struct Memory<'a> {
    in_use: &'a [Range<Address>],
}

impl<'a> Memory<'a> {
    #[inline(always)]
    pub(super) fn new(in_use: &'a [Range<Address>]) -> Self {
        Self { in_use }
    }

    #[inline(always)]
    fn pointer(self, address: Address) -> *mut u64 {
        debug_assert!(self.in_use.iter().any(|range| range.contains(&address)), "a word outside the heap");
        std::ptr::with_exposed_provenance_mut(address.0)
    }

    #[inline(always)]
    pub fn get(self, address: Address) -> Value {
        // SAFETY: by the module's invariant the word lies in a space, to which no reference is ever made.
        Value(unsafe { self.pointer(address).read() })
    }

    /// Like `get`, but never merged with its neighbours into a vector load or a call of `memmove`, which for the
    /// few words of a node cost more than they save.
    #[inline(always)]
    pub fn get_singly(self, address: Address) -> Value {
        // SAFETY: as for `get`.
        Value(unsafe { self.pointer(address).read_volatile() })
    }

    #[inline(always)]
    pub fn set(self, address: Address, value: Value) {
        // SAFETY: as for `get`.
        unsafe { self.pointer(address).write(value.0) }
    }

    /// Has the processor start to fetch what a value points to, if anything.
    #[inline(always)]
    pub fn prefetch(self, value: Value) {
        #[cfg(target_arch = "x86_64")]
        // SAFETY: a prefetch reads nothing, and may be of any address.
        unsafe {
            std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(std::ptr::without_provenance(
                value.0 as usize,
            ));
        }
        _ = value;
    }

    /// Copies a few words, the last first.
    #[inline(always)]
    pub fn copy(self, from: Address, to: Address, mut count: usize) {
        while count > 0 {
            count -= 1;
            self.set(to.plus(count), self.get_singly(from.plus(count)));
        }
    }

    #[inline(always)]
    pub fn header(self, node: Value) -> Header {
        Header(self.get(Address::of_header(node)).0)
    }

    #[inline(always)]
    pub fn set_header(self, node: Value, header: Header) {
        self.set(Address::of_header(node), Value(header.0));
    }

    #[inline(always)]
    pub fn kind(self, value: Value) -> Option<Kind> {
        if value.is_node() { Some(self.header(value).kind()) } else { None }
    }

    #[inline(always)]
    pub fn field(self, node: Value, index: usize) -> Value {
        debug_assert!(index < self.header(node).fields().max(1), "a field outside its node");
        self.get(Address::of_field(node, index))
    }

    #[inline(always)]
    pub fn set_field(self, node: Value, index: usize, value: Value) {
        debug_assert!(index < self.header(node).fields(), "a field outside its node");
        self.set(Address::of_field(node, index), value);
    }

    /// Makes a node into one with a single field, which every node has room for.
    #[inline(always)]
    pub fn overwrite(self, node: Value, header: Header, field: Value) {
        self.set_header(node, header);
        self.set_field(node, 0, field);
    }

    /// Writes a node at `free`, and moves `free` past it.
    #[inline(always)]
    pub fn allocate<const N: usize>(self, free: &mut Address, header: Header, fields: [Value; N]) -> Value {
        let node = free.node();
        self.set_header(node, header);
        for (index, &field) in fields.iter().enumerate() {
            self.set(Address::of_field(node, index), field);
        }
        *free = free.plus(1 + N);
        node
    }
}

/// An item of one of the fused gear's tables, by an index that the table itself gave out.
#[inline(always)]
pub fn item<T>(table: &[T], index: u32) -> &T {
    debug_assert!((index as usize) < table.len());
    // SAFETY: the tables only grow while code runs, and every piece of code ends in a jump, a call or a return.
    unsafe { table.get_unchecked(index as usize) }
}
