//! Cheney's copying collector: the one piece of code that traces the heap. It drops indirections as it goes.

use std::mem;
use std::ops::Range;

use super::externals::{External, Externals};
use super::header::{Header, Kind};
use super::selectors::Selectors;
use super::space::{Address, Memory};
use super::value::Value;

/// Is shown each value that is found to be live, at least once.
pub trait Observer {
    fn notice(&mut self, memory: Memory, value: Value);
}

/// For an ordinary collection, which no one looks at.
impl Observer for () {
    #[inline(always)]
    fn notice(&mut self, _: Memory, _: Value) {}
}

/// One collection.
pub struct Collector<'a, O> {
    memory: Memory<'a>,
    from: Range<Address>,
    /// Nothing if there are none to look for.
    selectors: Option<&'a Selectors>,
    /// The nodes before `scanned` have had their fields moved too.
    scanned: Address,
    pub free: Address,
    old_externals: Externals,
    pub externals: Externals,
    pub observer: O,
}

impl<'a, O: Observer> Collector<'a, O> {
    pub fn new(
        memory: Memory<'a>,
        from: Range<Address>,
        to: Address,
        externals: Externals,
        selectors: &'a Selectors,
        observer: O,
    ) -> Self {
        Self {
            memory,
            from,
            selectors: if selectors.is_empty() { None } else { Some(selectors) },
            scanned: to,
            free: to,
            old_externals: externals,
            externals: Externals::default(),
            observer,
        }
    }

    /// Where `start` is in the new space. Its fields are moved when the scan reaches it.
    #[inline(always)]
    pub fn evacuate(&mut self, start: Value) -> Value {
        let mut value = start;
        let moved = loop {
            if !value.is_node() || !self.from.contains(&Address::of_header(value)) {
                break value;
            }
            let header = self.memory.header(value);
            match header.kind() {
                Kind::MOVED => break self.memory.field(value, 0),
                Kind::INDIRECTION => value = self.memory.field(value, 0),
                _ if let Some(selectors) = self.selectors
                    && let Some(part) = selectors.select(self.memory, value, header) =>
                {
                    self.memory.overwrite(value, Header::INDIRECTION, part);
                    value = part;
                }
                _ => break self.copy(value, header),
            }
        };
        // A long chain of indirections is walked once, however many nodes point into it.
        let mut link = start;
        while link != value {
            let next = self.memory.field(link, 0);
            self.leave(link, moved);
            link = next;
        }
        self.observer.notice(self.memory, moved);
        moved
    }

    #[inline(always)]
    fn copy(&mut self, node: Value, header: Header) -> Value {
        let copy = self.free.node();
        self.memory.set_header(copy, header);
        for index in 0..header.fields() {
            let field = self.memory.get_singly(Address::of_field(node, index));
            // It will be moved when the scan gets here.
            self.memory.prefetch(field);
            self.memory.set(Address::of_field(copy, index), field);
        }
        self.free = self.free.plus(1 + header.fields());
        self.leave(node, copy);
        copy
    }

    #[inline(always)]
    fn leave(&mut self, node: Value, new_place: Value) {
        self.memory.overwrite(node, Header::new(Kind::MOVED, 1), new_place);
    }

    /// Moves all that the nodes moved so far can reach.
    pub fn scan(&mut self) {
        while self.scanned < self.free {
            let node = self.scanned.node();
            let header = self.memory.header(node);
            self.scanned = self.scanned.plus(1 + header.fields());
            for index in 0..header.fields() {
                let moved = self.evacuate(self.memory.field(node, index));
                self.memory.set_field(node, index, moved);
            }
            if let Kind::BIG | Kind::TABLE = header.kind() {
                self.keep_external(node);
            }
        }
    }

    #[inline(never)]
    fn keep_external(&mut self, node: Value) {
        let index = self.memory.field(node, 0).as_count();
        let mut external = mem::replace(&mut self.old_externals.items[index], External::Moved);
        if let External::Table(table) = &mut external {
            for result in table.results() {
                *result = self.evacuate(*result);
            }
        }
        self.memory.set_field(node, 0, self.externals.add(external));
    }
}
