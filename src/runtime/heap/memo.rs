//! The tables behind `$$`.
//!
//! A key is any value without a function in it. Values share their parts, and one with 2¹⁰⁰ leaves may have a
//! hundred nodes, so a table numbers each distinct part once and compares keys by number.

use num_bigint::BigInt;
use rustc_hash::FxHashMap;

use super::value::Value;
use crate::base::reservation::table_bytes;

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

impl Table {
    pub fn bytes(&self) -> usize {
        size_of::<Self>()
            + table_bytes::<(KeyPart, Value)>(self.parts.len())
            + table_bytes::<(Value, Value)>(self.results.len())
            + self.number_bytes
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
