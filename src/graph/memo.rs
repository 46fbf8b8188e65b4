//! The tables behind `$$`.
//!
//! A key is any value without a function in it. Values share their parts, and one with 2¹⁰⁰ leaves may have a
//! hundred nodes, so a table numbers each distinct part once and compares keys by number.

use super::heap::Heap;
use super::value::{Kind, RuleId, Value};
use num_bigint::BigInt;
use rustc_hash::FxHashMap;

#[derive(PartialEq, Eq, Hash)]
enum Part {
    Big(BigInt),
    Left(Value),
    Right(Value),
    Pair(Value, Value),
}

/// What a table makes of an argument.
pub enum Key {
    /// A word that equal arguments share and the collector ignores.
    Is(Value),
    /// The argument holds a function.
    None,
    /// This part of the argument must be evaluated first.
    Needs(Value),
}

#[derive(Default)]
pub struct Table {
    parts: FxHashMap<Part, Value>,
    results: FxHashMap<Value, Value>,
    number_bytes: usize,
}

impl Table {
    pub fn bytes(&self) -> usize {
        let entries = self.parts.capacity() * size_of::<(Part, Value)>() + self.results.capacity() * 16;
        size_of::<Self>() + entries + self.number_bytes
    }

    pub fn results(&mut self) -> impl Iterator<Item = &mut Value> {
        self.results.values_mut()
    }

    pub fn get(&self, key: Value) -> Option<Value> {
        self.results.get(&key).copied()
    }

    pub fn insert(&mut self, key: Value, result: Value) {
        self.results.insert(key, result);
    }

    pub fn key(&mut self, heap: &Heap, argument: Value) -> Key {
        if argument.is_small() {
            return Key::Is(argument);
        }
        let mut keys = FxHashMap::default();
        let mut todo = vec![argument];
        while let Some(&value) = todo.last() {
            let mut part = |index| {
                let field = heap.follow(heap.field(value, index));
                let key = if field.is_small() { Some(field) } else { keys.get(&field).copied() };
                todo.extend(key.is_none().then_some(field));
                key
            };
            let part = match heap.kind(value) {
                Some(Kind::LEFT) => part(0).map(Part::Left),
                Some(Kind::RIGHT) => part(0).map(Part::Right),
                Some(Kind::PAIR) => part(0).zip(part(1)).map(|(first, second)| Part::Pair(first, second)),
                _ if !heap.is_evaluated(value) => return Key::Needs(value),
                _ => match heap.as_number(value) {
                    Some(number) => Some(Part::Big(number.into_owned())),
                    None => return Key::None,
                },
            };
            if let Some(part) = part {
                keys.insert(value, self.number(part));
                todo.pop();
            }
        }
        Key::Is(keys[&argument])
    }

    /// A part's number, dressed as a rule so that it differs from every small number.
    fn number(&mut self, part: Part) -> Value {
        let next = Value::rule(RuleId(self.parts.len() as u32));
        *self.parts.entry(part).or_insert_with_key(|part| {
            if let Part::Big(number) = part {
                self.number_bytes += number.bits() as usize / 8;
            }
            next
        })
    }
}
