//! The registers of the bytecode, and sets of them.

use crate::runtime::heap::address::Address;

/// A word of the frame, by its offset, which is negative.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Register(i32);

impl Register {
    #[inline(always)]
    pub fn number(number: u32) -> Self {
        Self(-1 - number as i32)
    }

    #[inline(always)]
    pub fn index(self) -> usize {
        (-1 - self.0) as usize
    }

    #[inline(always)]
    pub fn address(self, frame: Address) -> Address {
        frame.plus(self.0 as usize)
    }
}

/// A set of registers. Only the first 128 are told apart: any other counts as being in every set.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct RegisterSet(u128);

impl RegisterSet {
    pub const SIZE: usize = u128::BITS as usize;

    pub fn contains(self, register: Register) -> bool {
        register.index() >= Self::SIZE || self.0 >> register.index() & 1 == 1
    }

    pub fn insert(&mut self, register: Register) {
        if register.index() < Self::SIZE {
            self.0 |= 1 << register.index();
        }
    }

    pub fn remove(&mut self, register: Register) {
        if register.index() < Self::SIZE {
            self.0 &= !(1 << register.index());
        }
    }

    pub fn extend(&mut self, other: Self) {
        self.0 |= other.0;
    }

    /// Those of the first `count` registers that are not in the set.
    pub fn missing(self, count: usize) -> impl Iterator<Item = Register> {
        (0..count.min(Self::SIZE) as u32).map(Register::number).filter(move |&register| !self.contains(register))
    }
}
