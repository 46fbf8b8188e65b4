//! A node is a header and then its fields, each a value.
//!
//! ```text
//! | detail: 32 bits | fields: 24 bits | kind: 8 bits |
//! ```

/// What a node is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Kind(pub u8);

impl Kind {
    // Nodes that are not values yet, or stand for another.

    /// Plain gear: a function and its argument, unevaluated.
    pub const APPLY: Self = Self(0);
    /// Plain gear: an application on the spine that is being evaluated.
    pub const BUSY: Self = Self(1);
    /// Fused gear: a rule with all its arguments, unevaluated.
    pub const THUNK: Self = Self(2);
    /// Fused gear: a thunk that is being evaluated. It has let go of its arguments.
    pub const BLACKHOLE: Self = Self(3);
    /// A node that has been reduced to its one field.
    pub const INDIRECTION: Self = Self(4);
    /// Plain gear: stands for its one field, which strict evaluation must leave alone until it is needed.
    pub const SUSPENSION: Self = Self(5);
    /// Plain gear: a definition that has not yet been looked up; the field is its slot.
    pub const NAME: Self = Self(6);

    // Values.

    /// Plain gear: an application that lacks arguments; the detail is how many.
    pub const PARTIAL: Self = Self(7);
    /// Fused gear: a rule with some of its arguments. With none it is a permanent node, outside the spaces.
    pub const CLOSURE: Self = Self(8);
    /// An application whose head is a variable.
    pub const NEUTRAL: Self = Self(9);
    /// A number beyond 63 bits; the field is its index among the heap's externals.
    pub const BIG: Self = Self(10);
    /// A memo table, likewise.
    pub const TABLE: Self = Self(11);
    /// The text of a file, likewise.
    pub const TEXT: Self = Self(12);
    /// A float that is no word. Each field is half of its bits, as a number.
    pub const FLOAT: Self = Self(13);
    pub const LEFT: Self = Self(14);
    pub const RIGHT: Self = Self(15);
    pub const SUCC: Self = Self(16);

    /// During a collection: the node has moved to its first field.
    pub const MOVED: Self = Self(17);

    // Records: what `case` takes apart. The detail says which constructor made one, unless that is built in.

    /// The first constructor of any type, if it has two fields.
    pub const PAIR: Self = Self(18);
    /// The second, likewise.
    pub const CONS: Self = Self(19);
    const OTHER_RECORDS: u8 = 20;

    /// The kind of node that a constructor makes. All late tags share one.
    pub const fn of_record(tag: u32, fields: u32) -> Self {
        match (tag, fields) {
            (0, 2) => Self::PAIR,
            (1, 2) => Self::CONS,
            (..64, _) => Self(Self::OTHER_RECORDS + tag as u8),
            _ => Self(u8::MAX),
        }
    }

    #[inline(always)]
    pub fn is_record(self) -> bool {
        self.0 >= Self::PAIR.0
    }

    #[inline(always)]
    pub fn is_external(self) -> bool {
        matches!(self, Self::BIG | Self::TABLE | Self::TEXT)
    }

    #[inline(always)]
    pub fn is_value(self) -> bool {
        self.0 >= Self::PARTIAL.0
    }
}

/// An entry point of the fused gear's code: what to do when a node is applied or evaluated, or a call returns.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct EntryId(pub u32);

impl EntryId {
    /// Of every node that has no code of its own.
    pub const NONE: Self = Self(0);
    pub const INDIRECTION: Self = Self(1);
    pub const BLACKHOLE: Self = Self(2);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Header(pub u64);

impl Header {
    pub const APPLY: Self = Self::new(Kind::APPLY, 2);
    pub const BUSY: Self = Self::new(Kind::BUSY, 2);
    pub const NEUTRAL: Self = Self::new(Kind::NEUTRAL, 2);
    pub const BLACKHOLE: Self = Self::new(Kind::BLACKHOLE, 1).with_entry(EntryId::BLACKHOLE);
    pub const INDIRECTION: Self = Self::new(Kind::INDIRECTION, 1).with_entry(EntryId::INDIRECTION);
    pub const MOVED: Self = Self::new(Kind::MOVED, 1);

    pub const MAX_FIELDS: usize = (1 << 24) - 1;

    #[inline(always)]
    pub const fn new(kind: Kind, fields: usize) -> Self {
        Self((fields as u64) << 8 | kind.0 as u64).with_entry(EntryId::NONE)
    }

    #[inline(always)]
    pub const fn with_entry(self, entry: EntryId) -> Self {
        Self((entry.0 as u64) << 32 | self.0 as u32 as u64)
    }

    /// Of an application of the plain gear that lacks so many arguments.
    #[inline(always)]
    pub fn partial(missing: u32) -> Self {
        Self(u64::from(missing) << 32 | Self::new(Kind::PARTIAL, 2).0)
    }

    /// Of the same closure with `given` more arguments. A rule has an entry for each number of them, in order.
    #[inline(always)]
    pub fn given(self, given: usize) -> Self {
        Self(self.0 + given as u64 * (1 << 32 | 1 << 8))
    }

    #[inline(always)]
    pub fn kind(self) -> Kind {
        Kind(self.0 as u8)
    }

    #[inline(always)]
    pub fn fields(self) -> usize {
        (self.0 as u32 >> 8) as usize
    }

    #[inline(always)]
    pub fn entry(self) -> EntryId {
        EntryId((self.0 >> 32) as u32)
    }

    #[inline(always)]
    pub fn missing(self) -> u32 {
        (self.0 >> 32) as u32
    }
}
