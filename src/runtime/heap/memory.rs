//! The spaces in use, with a bounds check on every access. Nodes grow from the bottom of the current space, and the
//! stack from its top.
//!
//! ```text
//! | nodes …            |              | … stack |
//! start              free            top       end
//! ```
//!
//! Nothing here trusts a [`Value`] or an [`Address`]. One that is forged, or was kept across a collection, gives a
//! panic or another word of the heap, but never a word outside it.
//!
//! The invariant, which only this file can break: `start ≤ free ≤ top ≤ end`, all are aligned, and `end` is no further
//! than the end of the current space. A [`Node`] is made only after its check.
#![allow(unsafe_code)]

use std::marker::PhantomData;
use std::{mem, slice};

use super::address::{Address, WORD};
use super::header::{Header, Kind};
use super::space::{PADDING, Space, Word, pointer};
use super::value::Value;

/// The two ends of the free words.
#[derive(Clone, Copy)]
pub struct FreeRange {
    pub free: Address,
    pub top: Address,
}

pub struct Memory {
    current: Space,
    free: Address,
    top: Address,
    end: Address,
    /// Those whose nodes never move; and last, during a collection, the one that is being filled.
    others: Vec<Space>,
}

/// A node that has passed the bounds check, which covers its header and first two fields. It borrows the heap, so it
/// cannot be kept across a collection.
#[derive(Clone, Copy)]
pub struct Node<'a> {
    value: Value,
    memory: PhantomData<&'a Memory>,
}

impl<'a> Node<'a> {
    const FIELDS: usize = PADDING;

    #[inline(always)]
    fn words(self) -> &'a [Word; 1 + PADDING] {
        // SAFETY: the header is a word of a borrowed space, and the two after it are at worst the padding.
        unsafe { &*pointer(Address::of_header(self.value)).cast() }
    }

    #[inline(always)]
    pub fn header(self) -> Header {
        Header(self.words()[0].get().bits())
    }

    #[inline(always)]
    pub fn kind(self) -> Kind {
        self.header().kind()
    }

    #[inline(always)]
    pub fn set_header(self, header: Header) {
        self.words()[0].set(Value::from_bits(header.0));
    }

    #[inline(always)]
    pub fn field(self, index: usize) -> Value {
        debug_assert!(index < self.header().fields().max(1), "a field outside its node");
        self.words()[1 + index].get()
    }

    #[inline(always)]
    pub fn set_field(self, index: usize, value: Value) {
        debug_assert!(index < self.header().fields(), "a field outside its node");
        self.words()[1 + index].set(value);
    }

    /// Makes it into a node with a single field, which every node has.
    #[inline(always)]
    pub fn overwrite(self, header: Header, field: Value) {
        self.set_header(header);
        self.set_field(0, field);
    }
}

#[cold]
#[inline(never)]
fn outside_heap() -> ! {
    panic!("a word outside the heap")
}

impl Memory {
    pub(super) fn new() -> Self {
        let current = Space::default();
        let start = current.start();
        Self { current, free: start, top: start, end: start, others: Vec::new() }
    }

    // Spaces

    pub(super) fn current(&self) -> &Space {
        &self.current
    }

    pub(super) fn newest(&self) -> &Space {
        self.others.last().expect("a space has been added")
    }

    pub fn spaces(&self) -> impl Iterator<Item = &Space> {
        self.others.iter().chain([&self.current])
    }

    pub(super) fn add_space(&mut self, space: Space) {
        self.others.push(space);
    }

    /// The words of the current space that nodes and stack may use.
    pub(super) fn size(&self) -> usize {
        self.current.start().words_to(self.end)
    }

    /// Moves the stack to the newest space, which has `used` words of nodes, and goes on in the first `size` words of
    /// that. Gives back the space that was current.
    pub(super) fn switch_to_newest(&mut self, used: usize, size: usize) -> Space {
        let depth = self.depth();
        let unused = &self.newest().words()[used..size];
        let free_words = unused.len().checked_sub(depth).expect("the stack fits");
        for (to, from) in unused[free_words..].iter().zip(self.stack()) {
            to.set(from.get());
        }
        let newest = self.others.pop().expect("a space has been added");
        self.free = newest.start().plus(used);
        self.top = self.free.plus(free_words);
        self.end = self.top.plus(depth);
        mem::replace(&mut self.current, newest)
    }

    #[inline(always)]
    pub fn free_range(&self) -> FreeRange {
        FreeRange { free: self.free, top: self.top }
    }

    #[inline(always)]
    pub(super) fn set_free_range(&mut self, FreeRange { free, top }: FreeRange) {
        let is_aligned = (free.bits() | top.bits()).is_multiple_of(WORD as u64);
        assert!(is_aligned && self.free <= free && free <= top && top <= self.end, "free words outside the heap");
        self.free = free;
        self.top = top;
    }

    // Words

    #[inline(always)]
    fn word(&self, address: Address) -> &Word {
        match self.current.word(address) {
            Some(word) => word,
            None => self.other_word(address).unwrap_or_else(|| outside_heap()),
        }
    }

    #[cold]
    #[inline(never)]
    fn other_word(&self, address: Address) -> Option<&Word> {
        self.others.iter().rev().find_map(|space| space.word(address))
    }

    #[inline(always)]
    pub fn get(&self, address: Address) -> Value {
        self.word(address).get()
    }

    #[inline(always)]
    pub fn set(&self, address: Address, value: Value) {
        self.word(address).set(value);
    }

    // Nodes

    /// Nothing for a number, an atom or a variable.
    #[inline(always)]
    pub fn as_node(&self, value: Value) -> Option<Node<'_>> {
        if !self.current.has_node(value) {
            if !value.is_node() {
                return None;
            }
            if !self.others_have_node(value) {
                outside_heap();
            }
        }
        Some(Node { value, memory: PhantomData })
    }

    #[inline(always)]
    pub fn node(&self, value: Value) -> Node<'_> {
        if !self.current.has_node(value) && !self.others_have_node(value) {
            outside_heap();
        }
        Node { value, memory: PhantomData }
    }

    /// It does not panic itself, so the optimiser can see that it changes nothing.
    #[cold]
    #[inline(never)]
    fn others_have_node(&self, value: Value) -> bool {
        self.others.iter().rev().any(|space| space.has_node(value))
    }

    #[inline(always)]
    pub fn header(&self, node: Value) -> Header {
        self.node(node).header()
    }

    #[inline(always)]
    pub fn kind(&self, value: Value) -> Option<Kind> {
        self.as_node(value).map(Node::kind)
    }

    #[inline(always)]
    pub fn field(&self, node: Value, index: usize) -> Value {
        if index < Node::FIELDS { self.node(node).field(index) } else { self.later_field(node, index).get() }
    }

    #[inline(always)]
    pub fn set_field(&self, node: Value, index: usize, value: Value) {
        if index < Node::FIELDS {
            self.node(node).set_field(index, value);
        } else {
            self.later_field(node, index).set(value);
        }
    }

    #[inline(always)]
    fn later_field(&self, node: Value, index: usize) -> &Word {
        debug_assert!(index < self.header(node).fields(), "a field outside its node");
        self.word(Address::of_field(node, index))
    }

    #[inline(always)]
    pub(super) fn allocate(&mut self, header: Header, fields: &[Value]) -> Value {
        let start = self.free;
        assert!(fields.len() < start.words_to(self.top), "more words are allocated than were reserved");
        self.free = start.plus(1 + fields.len());
        // SAFETY: these words were between `free` and `top`.
        let words = unsafe { slice::from_raw_parts(pointer(start), 1 + fields.len()) };
        words[0].set(Value::from_bits(header.0));
        for (word, &field) in words[1..].iter().zip(fields) {
            word.set(field);
        }
        start.node()
    }

    // The stack

    /// The top first.
    #[inline(always)]
    pub fn stack(&self) -> &[Word] {
        // SAFETY: these are the words between `top` and `end`.
        unsafe { slice::from_raw_parts(pointer(self.top), self.depth()) }
    }

    #[inline(always)]
    pub(super) fn depth(&self) -> usize {
        self.top.words_to(self.end)
    }

    #[inline(always)]
    pub(super) fn is_full(&self) -> bool {
        self.free == self.top
    }

    #[inline(always)]
    pub(super) fn push(&mut self, value: Value) {
        assert!(!self.is_full(), "more words are pushed than were reserved");
        self.top = self.top.minus(1);
        // SAFETY: this word was between `free` and `top`.
        unsafe { &*pointer(self.top) }.set(value);
    }

    #[inline(always)]
    pub(super) fn peek(&self) -> Value {
        assert!(self.top != self.end, "the stack is empty");
        // SAFETY: this word is between `top` and `end`.
        unsafe { &*pointer(self.top) }.get()
    }

    #[inline(always)]
    pub(super) fn peek_above(&self, depth: usize) -> Option<Value> {
        // SAFETY: the stack is not empty, so this word is between `top` and `end`.
        (self.depth() > depth).then(|| unsafe { &*pointer(self.top) }.get())
    }

    #[inline(always)]
    pub(super) fn pop(&mut self) -> Value {
        let value = self.peek();
        self.top = self.top.plus(1);
        value
    }

    #[inline(always)]
    pub(super) fn cut_stack(&mut self, depth: usize) {
        assert!(depth <= self.depth(), "the stack is not so deep");
        self.top = self.end.minus(depth);
    }
}
