//! Garbage collection: when to collect, which roots to trace, and the space to move to.

use std::mem;

use super::address::WORD;
use super::collector::{Collector, Visitor};
use super::memory::Memory;
use super::sizing::{capacity_for, is_too_full, largest_size, next_size};
use super::space::Space;
use super::store::{Collection, FIRST_PRUNING, Heap};
use super::value::{Slot, Value};
use crate::base::meter::{Account, Stop};

/// External bytes that may pile up before they alone cause a collection.
const EXTERNAL_ALLOWANCE: usize = 1 << 20;

/// Says which slots the code behind a live value may read.
pub trait SlotReferences {
    fn of_value(&mut self, memory: &Memory, value: Value, slots: &mut Vec<Slot>);
}

impl Heap {
    #[inline(always)]
    pub fn has_free(&self, words: usize) -> bool {
        let free_range = self.free_range();
        free_range.free.words_to(free_range.top) >= words && self.externals.bytes <= self.external_limit
    }

    /// Makes room for `words` of nodes and stack together. Nodes may move.
    #[inline(always)]
    pub fn reserve(&mut self, words: usize) -> Result<(), Stop> {
        if self.has_free(words) { Ok(()) } else { self.collect(words) }
    }

    /// Collects garbage, and grows the space until `words` more fit.
    #[cold]
    #[inline(never)]
    pub fn collect(&mut self, words: usize) -> Result<(), Stop> {
        if self.collection == Collection::Never {
            return self.grow_without_moving(words);
        }
        self.move_to_new_space(words, (), |collector, slots, _| {
            for slot in slots {
                *slot = collector.evacuate(*slot);
            }
            collector.scan();
        })
    }

    pub fn is_worth_pruning(&self) -> bool {
        self.live > self.next_pruning
    }

    /// A collection that also empties each slot which is not pinned and which no live code or name can read. A
    /// definition may be an endless list, and would otherwise keep all of it that has been used. `slots` are those
    /// that the frames on the stack can read.
    pub fn prune(&mut self, words: usize, slots: Vec<Slot>, references: &mut dyn SlotReferences) -> Result<(), Stop> {
        self.move_to_new_space(words, SlotFinder { references, slots }, |collector, slots, is_pinned| {
            let pinned = (0..slots.len()).filter(|&index| is_pinned[index]);
            collector.visitor.slots.extend(pinned.map(|index| Slot(index as u32)));
            let mut kept = vec![Value::UNDEFINED; slots.len()];
            collector.scan();
            while let Some(Slot(index)) = collector.visitor.slots.pop() {
                let value = mem::replace(&mut slots[index as usize], Value::UNDEFINED);
                if value != Value::UNDEFINED {
                    kept[index as usize] = collector.evacuate(value);
                    collector.scan();
                }
            }
            *slots = kept;
        })?;
        self.next_pruning = FIRST_PRUNING.max(3 * self.live);
        Ok(())
    }

    /// The roots are the stack, and the slots that `trace_slots` chooses.
    fn move_to_new_space<O: Visitor>(
        &mut self,
        words: usize,
        visitor: O,
        trace_slots: impl FnOnce(&mut Collector<O>, &mut Vec<Value>, &[bool]),
    ) -> Result<(), Stop> {
        let size = self.memory.size();
        let depth = self.depth();
        let roots = depth + self.slots.len() + self.externals.traced();

        // Its size is chosen only once it is known how much is live, so the new space must do for the worst.
        let at_most = capacity_for(next_size(size, size + roots + words, usize::MAX, self.largest_size(0)))
            .min(self.largest_size(0))
            .max(size);
        if self.spare.capacity() < at_most || self.spare.capacity() / 4 > at_most {
            self.spare = Space::default();
            self.spare = self.new_space(at_most)?;
        }
        let capacity = self.spare.capacity();
        self.memory.add_space(mem::take(&mut self.spare));
        let mut collector = Collector::new(&self.memory, mem::take(&mut self.externals), &self.selectors, visitor);
        for word in self.memory.stack() {
            word.set(collector.evacuate(word.get()));
        }
        trace_slots(&mut collector, &mut self.slots, &self.is_pinned);
        self.live = collector.words_copied();
        self.externals = collector.externals;

        self.spent += self.live + roots;
        let needed = self.live + depth + words;
        let largest = self.largest_size(self.externals.bytes).min(capacity);
        let fits = !is_too_full(needed, largest);
        let new_size = match self.collection {
            _ if !fits => size,
            Collection::Always => needed,
            _ => next_size(size, self.live + roots + words, self.spent, self.largest_size(0)).min(largest),
        };
        if new_size != size {
            self.spent = 0;
        }
        self.spare = self.memory.switch_to_newest(self.live, new_size);

        self.meter.collections.add(u64::from(size > 0));
        self.report_nodes();
        if !fits {
            return Err(self.meter.out_of_memory());
        }
        self.account(2 * new_size, self.live + roots)
    }

    fn grow_without_moving(&mut self, words: usize) -> Result<(), Stop> {
        let depth = self.depth();
        let earlier: usize = self.memory.spaces().map(Space::capacity).sum();
        let size = next_size(0, 0, 0, 0).max(earlier).max(2 * (depth + words));
        self.account(earlier + size, earlier)?;
        self.memory.add_space(self.new_space(size)?);
        let full = self.memory.switch_to_newest(0, size);
        self.memory.add_space(full);
        Ok(())
    }

    pub(super) fn new_space(&self, words: usize) -> Result<Space, Stop> {
        Space::new(words).ok_or(self.meter.out_of_memory())
    }

    fn budget(&self) -> usize {
        usize::try_from(self.meter.room(Account::Heap)).unwrap_or(usize::MAX)
    }

    fn largest_size(&self, external_bytes: usize) -> usize {
        largest_size(self.budget(), external_bytes)
    }

    /// Tells the meter of the words held and those just traced, and sets when externals next cause a collection.
    fn account(&mut self, held: usize, traced: usize) -> Result<(), Stop> {
        let allowance = (self.externals.bytes + traced * WORD).max(EXTERNAL_ALLOWANCE);
        self.external_limit = (self.externals.bytes + allowance).min(self.budget().saturating_sub(held * WORD));
        self.meter.hold(Account::Heap, (held * WORD + self.externals.bytes) as u64)?;
        self.meter.work(traced as u64)
    }
}

/// Gathers the slots that live values can read.
struct SlotFinder<'a> {
    references: &'a mut dyn SlotReferences,
    slots: Vec<Slot>,
}

impl Visitor for SlotFinder<'_> {
    fn visit(&mut self, memory: &Memory, value: Value) {
        self.references.of_value(memory, value, &mut self.slots);
    }
}
