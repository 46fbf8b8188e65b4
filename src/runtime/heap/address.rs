//! Addresses, as plain numbers. Having one gives no right to read or write there.

use super::value::Value;

pub const WORD: usize = size_of::<u64>();

/// Where a word is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Address(usize);

impl Address {
    #[inline(always)]
    pub fn bits(self) -> u64 {
        self.0 as u64
    }

    #[inline(always)]
    pub fn from_bits(bits: u64) -> Self {
        Self(bits as usize)
    }

    #[inline(always)]
    pub fn plus(self, words: usize) -> Self {
        Self(self.0.wrapping_add(words.wrapping_mul(WORD)))
    }

    #[inline(always)]
    pub fn minus(self, words: usize) -> Self {
        Self(self.0.wrapping_sub(words * WORD))
    }

    /// The number of words from here up to `higher`.
    #[inline(always)]
    pub fn words_to(self, higher: Self) -> usize {
        (higher.0 - self.0) / WORD
    }

    /// The distance up to `higher`, as a word that the collector takes for a number.
    #[inline(always)]
    pub fn link_to(self, higher: Self) -> Value {
        Value::from_bits((higher.0 - self.0) as u64)
    }

    #[inline(always)]
    pub fn follow_link(self, link: Value) -> Self {
        Self(self.0 + link.bits() as usize)
    }

    /// The node whose header is here.
    #[inline(always)]
    pub fn node(self) -> Value {
        Value::from_bits(self.0 as u64 + 1)
    }

    #[inline(always)]
    pub fn of_header(node: Value) -> Self {
        debug_assert!(node.is_node());
        Self(node.bits() as usize - 1)
    }

    #[inline(always)]
    pub fn of_field(node: Value, index: usize) -> Self {
        Self::of_header(node).plus(1 + index)
    }
}
