//! Cheney's copying collector. It drops indirections, and frees the big numbers and memo tables of dead nodes.

use super::Collection;
use super::heap::{External, Heap};
use super::space::{Space, Words};
use super::value::{Header, Kind, Value};
use crate::meter::{Account, Stop};
use std::mem;

/// The first space, in words: small, so that a short program starts at once.
const FIRST_SPACE: usize = 4 << 10;
/// A space soon grows to this, which with the spare one still fits a second-level cache.
const CACHED_SPACE: usize = 32 << 10;
/// Up to this size a space is kept many times as large as what is live; beyond it, a few times.
const ROOMY_SPACE: usize = 1 << 20;
/// External bytes that may pile up before they alone cause a collection.
const EXTERNAL_ALLOWANCE: usize = 1 << 20;

/// One collection: the space that nodes leave and the one they move to.
struct Move<'a> {
    from: Words<'a>,
    to: Words<'a>,
    free: usize,
}

impl Move<'_> {
    /// Where `value` is in the new space. Its fields are moved when the scan reaches it.
    #[inline(always)]
    fn evacuate(&mut self, start: Value) -> Value {
        let mut value = start;
        let moved = loop {
            if !value.is_node() {
                break value;
            }
            let header = self.from.header(value);
            match header.kind() {
                Kind::MOVED => break self.from.field(value, 0),
                Kind::INDIRECTION => value = self.from.field(value, 0),
                _ => {
                    let copy = Value::node(self.free);
                    self.to.set_header(copy, header);
                    for index in 0..header.fields() {
                        self.to.set_field(copy, index, self.from.get_singly(value.address() + 1 + index));
                    }
                    self.free += 1 + header.fields();
                    self.leave(value, copy);
                    break copy;
                }
            }
        };
        // A long chain of indirections is walked once, however many nodes point into it.
        let mut link = start;
        while link != value {
            let next = self.from.field(link, 0);
            self.leave(link, moved);
            link = next;
        }
        moved
    }

    #[inline(always)]
    fn leave(&mut self, node: Value, new_place: Value) {
        self.from.set_header(node, Header::new(Kind::MOVED, 1, 0));
        self.from.set_field(node, 0, new_place);
    }
}

impl Heap {
    /// Collects garbage, and grows the space until `words` more fit.
    #[cold]
    #[inline(never)]
    pub fn collect(&mut self, words: usize) -> Result<(), Stop> {
        if self.space.len() > 0 && self.collection != Collection::Never {
            self.copy_live_nodes()?;
            self.meter.collections.add(1);
        }
        self.report_nodes();
        self.resize(words)?;
        self.meter.work(self.free as u64)
    }

    pub fn report_nodes(&mut self) {
        self.meter.nodes.add(mem::take(&mut self.nodes));
    }

    fn copy_live_nodes(&mut self) -> Result<(), Stop> {
        let len = self.space.len();
        if self.spare.len() != len {
            self.spare = Space::new(len).ok_or(self.meter.out_of_memory())?;
        }
        let mut old_externals = mem::take(&mut self.externals);
        self.external_bytes = 0;
        let mut nodes = Move { from: self.space.words(), to: self.spare.words(), free: 0 };

        // The roots: the stack and the slots.
        for address in self.top..len {
            let value = nodes.evacuate(nodes.from.get(address));
            nodes.to.set(address, value);
        }
        for slot in &mut self.slots {
            *slot = nodes.evacuate(*slot);
        }

        let mut scanned = 0;
        while scanned < nodes.free {
            let node = Value::node(scanned);
            let header = nodes.to.header(node);
            scanned += 1 + header.fields();
            for index in 0..header.fields() {
                let value = nodes.evacuate(nodes.to.field(node, index));
                nodes.to.set_field(node, index, value);
            }
            if let Kind::BIG | Kind::TABLE = header.kind() {
                let mut external =
                    mem::replace(&mut old_externals[nodes.to.field(node, 0).as_count()], External::Moved);
                if let External::Table(table) = &mut external {
                    table.results().for_each(|result| *result = nodes.evacuate(*result));
                }
                nodes.to.set_field(node, 0, Value::count(self.externals.len()));
                self.external_bytes += external.bytes();
                self.externals.push(external);
            }
        }
        (self.free, self.live) = (nodes.free, nodes.free);
        mem::swap(&mut self.space, &mut self.spare);
        Ok(())
    }

    /// Keeps the space large enough that collecting costs a fraction of allocating, within the memory limit.
    fn resize(&mut self, words: usize) -> Result<(), Stop> {
        let (len, depth) = (self.space.len(), self.depth());
        let needed = self.free + depth + words;
        let traced = needed + self.slots.len() + self.externals.len();
        let room = usize::try_from(self.meter.room(Account::Heap)).unwrap_or(usize::MAX);
        // A sixteenth of the memory stays free for new externals, or each one would cause a collection.
        let largest = (room - room / 16).saturating_sub(self.external_bytes) / 16;
        // A space that is nearly full would spend all its time being collected.
        if needed + needed / 8 > largest {
            return Err(self.meter.out_of_memory());
        }
        let wanted = (traced * 8).min(ROOMY_SPACE).max(traced * 2).max((len * 2).clamp(FIRST_SPACE, CACHED_SPACE));
        let new_len = match len {
            _ if self.collection == Collection::Always => needed,
            _ if len < wanted || len > largest || len / 8 > wanted => (wanted + wanted / 2).min(largest),
            _ => len,
        };
        if new_len != len {
            self.spare = Space::default();
            let mut space = Space::new(new_len).ok_or(self.meter.out_of_memory())?;
            space.all()[..self.free].copy_from_slice(&self.space.all()[..self.free]);
            space.all()[new_len - depth..].copy_from_slice(&self.space.all()[self.top..]);
            (self.space, self.top) = (space, new_len - depth);
        }
        let allowance = (self.external_bytes + traced * 8).max(EXTERNAL_ALLOWANCE);
        self.external_limit = (self.external_bytes + allowance).min(room - new_len * 16);
        self.pressure = 0;
        self.meter.hold(Account::Heap, (new_len * 16 + self.external_bytes) as u64)
    }
}
