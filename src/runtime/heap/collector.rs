//! Cheney's copying collector: the one piece of code that traces the heap. It drops indirections as it goes.

use std::mem;

use super::address::Address;
use super::externals::{External, Externals};
use super::header::{Header, Kind};
use super::memory::Memory;
use super::selectors::Selectors;
use super::space::{Word, prefetch, word_index};
use super::value::Value;

/// Is shown each value that is found to be live, at least once.
pub trait Visitor {
    fn visit(&mut self, memory: &Memory, value: Value);
}

/// For an ordinary collection, which no one looks at.
impl Visitor for () {
    #[inline(always)]
    fn visit(&mut self, _: &Memory, _: Value) {}
}

/// One collection, from the current space to the newest.
pub struct Collector<'a, O> {
    memory: &'a Memory,
    from_space: &'a [Word],
    /// The to-space, from the first node whose fields have not been moved yet.
    unscanned: &'a [Word],
    /// The to-space, after the last node.
    free: &'a [Word],
    /// Nothing if there are none to look for.
    selectors: Option<&'a Selectors>,
    old_externals: Externals,
    pub externals: Externals,
    pub visitor: O,
}

#[inline(always)]
fn address_of(words: &[Word]) -> Address {
    Address::from_bits(words.as_ptr().addr() as u64)
}

#[inline(always)]
fn header_of(node: &[Word]) -> Header {
    Header(node[0].get().bits())
}

#[inline(always)]
fn overwrite(node: &[Word], header: Header, field: Value) {
    node[1].set(field);
    node[0].set(Value::from_bits(header.0));
}

#[inline(always)]
fn copy_field(node: &[Word], copy: &[Word], index: usize) {
    let field = node[index].get();
    // It will be moved when the scan gets here.
    prefetch(field);
    copy[index].set(field);
}

impl<'a, O: Visitor> Collector<'a, O> {
    pub fn new(memory: &'a Memory, externals: Externals, selectors: &'a Selectors, visitor: O) -> Self {
        let to_space = memory.newest().words();
        Self {
            memory,
            from_space: memory.current().words(),
            unscanned: to_space,
            free: to_space,
            selectors: if selectors.is_empty() { None } else { Some(selectors) },
            old_externals: externals,
            externals: Externals::default(),
            visitor,
        }
    }

    pub fn words_copied(&self) -> usize {
        self.memory.newest().capacity() - self.free.len()
    }

    /// The from-space from this node on. Nothing for any other value, which stays as it is.
    #[inline(always)]
    fn old_node(&self, value: Value) -> Option<&'a [Word]> {
        let index = word_index(address_of(self.from_space).node().bits(), value.bits());
        if index < self.from_space.len() as u64 { Some(&self.from_space[index as usize..]) } else { None }
    }

    /// Where a value is in the to-space. Its fields are moved when the scan reaches it.
    #[inline(always)]
    pub fn evacuate(&mut self, value: Value) -> Value {
        let moved = match self.old_node(value) {
            None => value,
            Some(node) => match header_of(node).kind() {
                Kind::MOVED => node[1].get(),
                _ if let Some(target) = self.stands_for(node) => self.evacuate_chain(value, target),
                _ => self.copy(node),
            },
        };
        self.visitor.visit(self.memory, moved);
        moved
    }

    /// What an indirection leads to. A selection that can be made now becomes one.
    #[inline(always)]
    fn stands_for(&self, node: &[Word]) -> Option<Value> {
        let header = header_of(node);
        if header.kind() == Kind::INDIRECTION {
            return Some(node[1].get());
        }
        let selectors = self.selectors?;
        if !Selectors::may_select(header) {
            return None;
        }
        let part = selectors.select(self.memory, address_of(node).node(), header)?;
        overwrite(node, Header::INDIRECTION, part);
        Some(part)
    }

    /// Evacuates what is at the end of a chain of indirections, whose first two links are given.
    #[inline(always)]
    fn evacuate_chain(&mut self, first: Value, second: Value) -> Value {
        let mut last = second;
        let moved = loop {
            let Some(node) = self.old_node(last) else { break last };
            match header_of(node).kind() {
                Kind::MOVED => break node[1].get(),
                _ if let Some(target) = self.stands_for(node) => last = target,
                _ => break self.copy(node),
            }
        };
        // A long chain is walked once, however many nodes point into it.
        let mut link = first;
        while link != last {
            let node = self.old_node(link).expect("a link is in the from-space");
            link = node[1].get();
            overwrite(node, Header::MOVED, moved);
        }
        moved
    }

    #[inline(always)]
    fn copy(&mut self, node: &[Word]) -> Value {
        let size = 1 + header_of(node).fields();
        let node = &node[..size];
        let (copy, free) = self.free.split_at(size);
        self.free = free;
        copy[0].set(node[0].get());
        // Most nodes are too small to pay for a loop.
        match size {
            2 => copy_field(node, copy, 1),
            3 => {
                copy_field(node, copy, 1);
                copy_field(node, copy, 2);
            }
            _ => (1..size).for_each(|index| copy_field(node, copy, index)),
        }
        let moved = address_of(copy).node();
        overwrite(node, Header::MOVED, moved);
        moved
    }

    /// Moves all that the nodes moved so far can reach.
    pub fn scan(&mut self) {
        while let Some(index) = self.scan_to_external() {
            self.keep_external(index);
        }
    }

    /// Scans to the end, or past a node that owns an external, and then gives that node's field.
    #[inline(never)]
    fn scan_to_external(&mut self) -> Option<&'a Word> {
        let mut unscanned = self.unscanned;
        while unscanned.len() > self.free.len() {
            let header = header_of(unscanned);
            let (node, rest) = unscanned.split_at(1 + header.fields());
            unscanned = rest;
            for field in &node[1..] {
                field.set(self.evacuate(field.get()));
            }
            if header.kind().is_external() {
                self.unscanned = unscanned;
                return Some(&node[1]);
            }
        }
        self.unscanned = unscanned;
        None
    }

    #[inline(never)]
    fn keep_external(&mut self, index: &Word) {
        let mut external = mem::replace(&mut self.old_externals.items[index.get().as_count()], External::Moved);
        if let External::Table(table) = &mut external {
            for result in table.results() {
                *result = self.evacuate(*result);
            }
        }
        index.set(self.externals.add(external));
    }
}
