//! The tables behind `$$`.
//!
//! A key is any value without a function in it. Values share their parts, and one with 2¹⁰⁰ leaves may have a
//! hundred nodes, so a table numbers each distinct part once and compares keys by number.

use num_bigint::BigInt;
use rustc_hash::FxHashMap;

use super::value::Value;

/// A part of an argument, with keys for its own parts.
#[derive(PartialEq, Eq, Hash)]
pub enum KeyPart {
    Big(BigInt),
    Left(Value),
    Right(Value),
    Pair(Value, Value),
}

#[derive(Default)]
pub struct Table {
    parts: FxHashMap<KeyPart, Value>,
    results: FxHashMap<Value, Value>,
    number_bytes: usize,
}

/// A map that is about to grow counts as if it had, since for a moment it then has both its old and its new array.
fn map_bytes<K>(map: &FxHashMap<K, Value>) -> usize {
    let array = map.capacity() / 7 * 8 * (size_of::<(K, Value)>() + 1);
    if map.len() + map.len() / 64 >= map.capacity() { 3 * array } else { array }
}

impl Table {
    pub fn bytes(&self) -> usize {
        size_of::<Self>() + map_bytes(&self.parts) + map_bytes(&self.results) + self.number_bytes
    }

    pub fn result_count(&self) -> usize {
        self.results.len()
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

    /// A word that equal parts share and the collector ignores.
    pub fn key(&mut self, part: KeyPart) -> Value {
        let next = Value::key(self.parts.len());
        *self.parts.entry(part).or_insert_with_key(|part| {
            if let KeyPart::Big(number) = part {
                self.number_bytes += number.bits() as usize / 8;
            }
            next
        })
    }
}
