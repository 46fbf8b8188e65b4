//! The one table that native code can see. A register of the processor points at it throughout.
//!
//! ```text
//! | the state, between runs | slots | shared routines | the code of entry 0 | of entry 1 | …
//! ```

use crate::runtime::heap::header::EntryId;

/// The words before the entries.
#[derive(Clone, Copy)]
pub enum TableWord {
    Function,
    Top,
    Base,
    Free,
    Counters,
    /// The address of the heap's slots.
    Slots,
    /// In a debug build, the address of the [`Bounds`](super::bounds::Bounds).
    Bounds,
    /// The two parts of the context's chain.
    ChainHead,
    ChainLeft,
    Enter,
    MakePartial,
    ExitExhausted,
    ExitFinished,
    ExitInRule,
}

pub const STATE: [TableWord; 5] =
    [TableWord::Function, TableWord::Top, TableWord::Base, TableWord::Free, TableWord::Counters];

pub const FIRST_ENTRY: usize = TableWord::ExitInRule as usize + 1;

pub fn index_of(entry: EntryId) -> usize {
    FIRST_ENTRY + entry.0 as usize
}

/// Why native code has returned.
#[derive(Clone, Copy)]
pub enum ExitReason {
    /// The next entry has no native code.
    Cold,
    /// There is not the room or the fuel to enter a value.
    Exhausted,
    /// The run has its result.
    Finished,
    /// In the middle of a rule. The function's word holds a [`SideExit`], and the top's holds the frame.
    InRule,
    /// A debug build's bounds check has failed. The state is lost.
    OutOfBounds,
}

impl ExitReason {
    pub const ALL: [Self; 5] = [Self::Cold, Self::Exhausted, Self::Finished, Self::InRule, Self::OutOfBounds];
}

/// What an instruction cannot go on without.
#[derive(Clone, Copy)]
pub enum SideExit {
    Primitive,
    Collect,
    Fuel,
    /// The fragment ends here.
    Split,
}

impl SideExit {
    pub fn at(self, at: u32) -> u64 {
        u64::from(at) << 2 | self as u64
    }

    pub fn read(word: u64) -> (Self, u32) {
        ([Self::Primitive, Self::Collect, Self::Fuel, Self::Split][word as usize & 3], (word >> 2) as u32)
    }
}

/// The counters are one word: the fuel in its lowest bits, and above that a count of nodes.
pub const FUEL_BITS: u32 = 20;
pub const FUEL_MASK: u64 = (1 << FUEL_BITS) - 1;

/// Native code keeps `free` this many words too high. A heap check is then one comparison: that leaves the
/// bytecode's slack, even after a node of a few fields has been unpacked.
pub const HEADROOM: usize = crate::runtime::fused::code::SLACK + FEW_FIELDS;
pub const FEW_FIELDS: usize = 32;
