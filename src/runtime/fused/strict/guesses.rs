//! Which functions a hot rule is really given. Its plan can then test for each, and have that one inlined:
//!
//! ```text
//! twice f x  →  f (f x)        if f is step: y = 31 x + 7, else: y = call f x;  and so on
//! ```
//!
//! A wrong guess costs only the test.

use crate::runtime::fused::entries::{Entries, UNFUSED};
use crate::runtime::fused::template::RuleId;
use crate::runtime::heap::header::Kind;
use crate::runtime::heap::store::Heap;
use crate::runtime::heap::value::Value;

/// A place that has held more kinds of closure is not guessed at.
const MOST_KINDS: usize = 2;
const WIDEST: usize = 8;
/// Closures are looked into as far as their fields' fields.
const DEPTH: usize = 2;

/// A closure of one rule with a certain number of arguments.
pub struct Guess {
    pub rule: RuleId,
    pub fields: Vec<Sightings>,
}

/// What has been seen in one parameter or field.
#[derive(Default)]
pub struct Sightings {
    kinds: Vec<Guess>,
    is_varied: bool,
}

impl Sightings {
    pub fn guesses(&self) -> &[Guess] {
        if self.is_varied { &[] } else { &self.kinds }
    }

    pub fn add(&mut self, heap: &Heap, entries: &Entries, value: Value) {
        self.add_to_depth(heap, entries, value, DEPTH);
    }

    fn add_to_depth(&mut self, heap: &Heap, entries: &Entries, value: Value, depth: usize) {
        if depth == 0 || self.is_varied || heap.kind(value) != Some(Kind::CLOSURE) {
            return;
        }
        let header = heap.header(value);
        if header.entry() == UNFUSED || header.fields() > WIDEST {
            return;
        }
        let rule = entries.get(header.entry()).rule;
        let seen = self.kinds.iter().position(|kind| kind.rule == rule && kind.fields.len() == header.fields());
        let index = seen.unwrap_or(self.kinds.len());
        if index == MOST_KINDS {
            self.is_varied = true;
            return;
        }
        if seen.is_none() {
            self.kinds.push(Guess { rule, fields: (0..header.fields()).map(|_| Self::default()).collect() });
        }
        for (field, sightings) in self.kinds[index].fields.iter_mut().enumerate() {
            sightings.add_to_depth(heap, entries, heap.field(value, field), depth - 1);
        }
    }
}
