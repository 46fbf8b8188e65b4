//! An array of words, and the only `unsafe` code in the crate: reading and writing it without bounds checks.
//!
//! The invariant: an address is that of a node which the heap allocated or the collector moved, of a field within
//! that node's header, or of a stack slot within the room that the reducer last reserved. Values never come from
//! outside `graph`, and a node's kind is checked before its fields are read. With debug assertions on, as in the
//! tests, every access is checked. `docs/performance.md` has the measured gain.
#![allow(unsafe_code)]

use super::value::{Header, Value};

#[derive(Default)]
pub struct Space(Box<[u64]>);

impl Space {
    /// Zeroed words, or nothing if the system has no memory for them. Pages cost nothing until they are written.
    pub fn new(words: usize) -> Option<Self> {
        // `vec!` would abort on failure, and `try_reserve` followed by `resize` would touch every page.
        Vec::<u64>::new().try_reserve_exact(words).ok()?;
        Some(Self(vec![0; words].into_boxed_slice()))
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn all(&mut self) -> &mut [u64] {
        &mut self.0
    }

    #[inline(always)]
    pub fn words(&mut self) -> Words<'_> {
        Words(&mut self.0)
    }

    #[inline(always)]
    pub fn get(&self, address: usize) -> Value {
        read(&self.0, address * 8)
    }

    #[inline(always)]
    pub fn header(&self, node: Value) -> Header {
        Header(read(&self.0, offset(node, 0)).0)
    }

    #[inline(always)]
    pub fn field(&self, node: Value, index: usize) -> Value {
        read(&self.0, offset(node, index + 1))
    }
}

/// The byte at which a node's word lies. A node's value is its first byte plus one, so no shift is needed.
#[inline(always)]
fn offset(node: Value, word: usize) -> usize {
    debug_assert!(node.is_node());
    node.0 as usize - 1 + word * 8
}

#[inline(always)]
fn read(words: &[u64], byte: usize) -> Value {
    debug_assert!(byte / 8 < words.len());
    // SAFETY: by the module's invariant, `byte` is the offset of one of `words`.
    Value(unsafe { words.as_ptr().byte_add(byte).read() })
}

#[inline(always)]
fn write(words: &mut [u64], byte: usize, word: u64) {
    debug_assert!(byte / 8 < words.len());
    // SAFETY: as for `read`.
    unsafe { words.as_mut_ptr().byte_add(byte).write(word) }
}

/// A space borrowed for a loop, which can then keep its address in a register.
pub struct Words<'a>(&'a mut [u64]);

impl Words<'_> {
    #[inline(always)]
    pub fn get(&self, address: usize) -> Value {
        read(self.0, address * 8)
    }

    /// Like `get`, but never merged with its neighbours into a vector load or a call of `memmove`, which for the
    /// few words of a node cost more than they save.
    #[inline(always)]
    pub fn get_singly(&self, address: usize) -> Value {
        debug_assert!(address < self.0.len());
        // SAFETY: as for `read`.
        Value(unsafe { self.0.as_ptr().add(address).read_volatile() })
    }

    #[inline(always)]
    pub fn set(&mut self, address: usize, value: Value) {
        write(self.0, address * 8, value.0);
    }

    #[inline(always)]
    pub fn header(&self, node: Value) -> Header {
        Header(read(self.0, offset(node, 0)).0)
    }

    #[inline(always)]
    pub fn set_header(&mut self, node: Value, header: Header) {
        write(self.0, offset(node, 0), header.0);
    }

    #[inline(always)]
    pub fn field(&self, node: Value, index: usize) -> Value {
        read(self.0, offset(node, index + 1))
    }

    #[inline(always)]
    pub fn set_field(&mut self, node: Value, index: usize, value: Value) {
        write(self.0, offset(node, index + 1), value.0);
    }

    /// Writes a node at `free`, and moves `free` past it.
    #[inline(always)]
    pub fn allocate<const N: usize>(&mut self, free: &mut usize, header: Header, fields: [Value; N]) -> Value {
        let node = Value::node(*free);
        self.set(*free, Value(header.0));
        for (index, &field) in fields.iter().enumerate() {
            self.set(*free + 1 + index, field);
        }
        *free += N + 1;
        node
    }
}

/// An entry of one of the fused gear's tables, by an index that the table itself gave out.
#[inline(always)]
pub fn entry<T>(table: &[T], index: usize) -> &T {
    debug_assert!(index < table.len());
    // SAFETY: the tables only grow, and every piece of code ends in a jump, a call or a return.
    unsafe { table.get_unchecked(index) }
}
