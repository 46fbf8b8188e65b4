//! The heap without bounds checks, for the bytecode interpreter.
//!
//! # Safety
//!
//! All these functions have one contract: each word that the call reads or writes is a word of one of the spaces in
//! use. A debug build checks that.
#![allow(unsafe_code, unsafe_op_in_unsafe_fn)]

use super::address::Address;
use super::header::{Header, Kind};
use super::memory::Memory;
use super::space::pointer;
use super::value::Value;

/// It borrows the memory, so no space is freed while it is in use.
#[derive(Clone, Copy)]
pub struct RawMemory<'a>(&'a Memory);

impl<'a> RawMemory<'a> {
    #[inline(always)]
    pub fn new(memory: &'a Memory) -> Self {
        Self(memory)
    }

    #[inline(always)]
    fn pointer(self, address: Address) -> *mut Value {
        if cfg!(debug_assertions) {
            self.0.get(address);
        }
        pointer(address).cast_mut().cast()
    }

    #[inline(always)]
    pub unsafe fn get(self, address: Address) -> Value {
        self.pointer(address).read()
    }

    /// Like `get`, but never merged with its neighbours into a vector load or a call of `memmove`, which for the
    /// few words of a node cost more than they save.
    #[inline(always)]
    pub unsafe fn get_scalar(self, address: Address) -> Value {
        self.pointer(address).read_volatile()
    }

    #[inline(always)]
    pub unsafe fn set(self, address: Address, value: Value) {
        self.pointer(address).write(value);
    }

    /// Copies a few words, the last first.
    #[inline(always)]
    pub unsafe fn copy(self, from: Address, to: Address, mut count: usize) {
        while count > 0 {
            count -= 1;
            self.set(to.plus(count), self.get_scalar(from.plus(count)));
        }
    }

    #[inline(always)]
    pub unsafe fn header(self, node: Value) -> Header {
        Header(self.get(Address::of_header(node)).bits())
    }

    #[inline(always)]
    pub unsafe fn set_header(self, node: Value, header: Header) {
        self.set(Address::of_header(node), Value::from_bits(header.0));
    }

    #[inline(always)]
    pub unsafe fn kind(self, value: Value) -> Option<Kind> {
        if value.is_node() { Some(self.header(value).kind()) } else { None }
    }

    #[inline(always)]
    pub unsafe fn field(self, node: Value, index: usize) -> Value {
        debug_assert!(index < self.header(node).fields(), "a field outside its node");
        self.get(Address::of_field(node, index))
    }

    /// Makes a node into one with a single field, which every node has.
    #[inline(always)]
    pub unsafe fn overwrite(self, node: Value, header: Header, field: Value) {
        self.set_header(node, header);
        self.set(Address::of_field(node, 0), field);
    }

    /// Writes a node at `free`, and moves `free` past it.
    #[inline(always)]
    pub unsafe fn allocate<const N: usize>(self, free: &mut Address, header: Header, fields: [Value; N]) -> Value {
        let node = free.node();
        self.set_header(node, header);
        for (index, &field) in fields.iter().enumerate() {
            self.set(Address::of_field(node, index), field);
        }
        *free = free.plus(1 + N);
        node
    }
}
