//! Speculative inlining. A value profile says which functions a hot rule is really given. Its plan can then test for
//! each, and have that one inlined:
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

/// A place that has held more kinds of closure is megamorphic, and gets no test.
const MAX_CANDIDATES: usize = 2;
const MAX_FIELDS: usize = 8;
/// Closures are looked into as far as their fields' fields.
const DEPTH: usize = 2;

/// A closure of one rule with a certain number of arguments.
pub struct Candidate {
    pub rule: RuleId,
    pub fields: Vec<ValueProfile>,
}

/// What has been seen in one parameter or field.
#[derive(Default)]
pub struct ValueProfile {
    candidates: Vec<Candidate>,
    is_megamorphic: bool,
}

impl ValueProfile {
    pub fn candidates(&self) -> &[Candidate] {
        if self.is_megamorphic { &[] } else { &self.candidates }
    }

    pub fn add(&mut self, heap: &Heap, entries: &Entries, value: Value) {
        self.add_to_depth(heap, entries, value, DEPTH);
    }

    fn add_to_depth(&mut self, heap: &Heap, entries: &Entries, value: Value, depth: usize) {
        if depth == 0 || self.is_megamorphic || heap.kind(value) != Some(Kind::CLOSURE) {
            return;
        }
        let header = heap.header(value);
        if header.entry() == UNFUSED || header.fields() > MAX_FIELDS {
            return;
        }
        let rule = entries.get(header.entry()).rule;
        let seen = self
            .candidates
            .iter()
            .position(|candidate| candidate.rule == rule && candidate.fields.len() == header.fields());
        let index = seen.unwrap_or(self.candidates.len());
        if index == MAX_CANDIDATES {
            self.is_megamorphic = true;
            return;
        }
        if seen.is_none() {
            self.candidates.push(Candidate { rule, fields: (0..header.fields()).map(|_| Self::default()).collect() });
        }
        for (field, profile) in self.candidates[index].fields.iter_mut().enumerate() {
            profile.add_to_depth(heap, entries, heap.field(value, field), depth - 1);
        }
    }
}
