//! What a word of the heap means.
//!
//! ```text
//! value    …nnnnnnn0   a small number, in 63 bits
//!          …aaaaa001   a node, by its address
//!          …rrrrr011   a fused rule
//!          …ccccc101   an atom: a combinator, a primitive, a guard, a name or a variable
//! node     header, then its fields, each a value
//! ```

use crate::combinator::{Combinator, Constant, Guard, Primitive, Symbol};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Value(pub u64);

/// An entry in the fused gear's table of rules.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct RuleId(pub u32);

/// A place in the table of values that outlive an evaluation: definitions, and the constants of fused code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Slot(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Atom {
    Combinator(Combinator),
    Primitive(Primitive),
    Guard(Guard),
    /// A definition that the plain gear has not yet looked up.
    Name(Slot),
    Free(Symbol),
    /// The variable of the λ that read-back has opened at this depth.
    Bound(u32),
}

/// An atom has its code in the second byte and a number in the upper half, which for a function is its arity.
mod code {
    pub const PRIMITIVES: u8 = 32;
    pub const WAIT: u8 = 12;
    pub const DELAY: u8 = 13;
    pub const NAME: u8 = 14;
    pub const FREE: u8 = 15;
    pub const BOUND: u8 = 16;
}

impl Value {
    pub const ZERO: Self = Self(0);
    pub const LARGEST: Self = Self(i64::MAX as u64 - 1);
    pub const FALSE: Self = Self::coded(code::PRIMITIVES + Primitive::False as u8, 0);
    pub const TRUE: Self = Self::coded(code::PRIMITIVES + Primitive::True as u8, 0);

    const fn coded(code: u8, number: u32) -> Self {
        Self((number as u64) << 32 | (code as u64) << 8 | 0b101)
    }

    #[inline(always)]
    pub fn small(number: i64) -> Option<Self> {
        number.checked_mul(2).map(|doubled| Self(doubled as u64))
    }

    /// A count or an index as a number, which the collector leaves alone.
    #[inline(always)]
    pub fn count(count: usize) -> Self {
        Self((count as u64) << 1)
    }

    #[inline(always)]
    pub fn as_count(self) -> usize {
        (self.0 >> 1) as usize
    }

    #[inline(always)]
    pub fn is_small(self) -> bool {
        self.0 & 1 == 0
    }

    #[inline(always)]
    pub fn as_small(self) -> Option<i64> {
        self.is_small().then_some(self.0 as i64 >> 1)
    }

    pub fn truth(holds: bool) -> Self {
        if holds { Self::TRUE } else { Self::FALSE }
    }

    #[inline(always)]
    pub fn node(address: usize) -> Self {
        Self((address as u64) << 3 | 0b001)
    }

    #[inline(always)]
    pub fn is_node(self) -> bool {
        self.0.wrapping_sub(1) & 0b111 == 0
    }

    #[inline(always)]
    pub fn address(self) -> usize {
        (self.0 >> 3) as usize
    }

    #[inline(always)]
    pub fn rule(rule: RuleId) -> Self {
        Self(u64::from(rule.0) << 32 | 0b011)
    }

    #[inline(always)]
    pub fn as_rule(self) -> Option<RuleId> {
        (self.0 as u8 == 0b011).then_some(RuleId((self.0 >> 32) as u32))
    }

    #[inline(always)]
    pub fn primitive(primitive: Primitive) -> Self {
        Self::coded(code::PRIMITIVES + primitive as u8, primitive.arity())
    }

    pub fn constant(constant: Constant) -> Self {
        match constant {
            Constant::Combinator(combinator) => Self::atom(Atom::Combinator(combinator)),
            Constant::Primitive(primitive) => Self::primitive(primitive),
        }
    }

    pub fn atom(atom: Atom) -> Self {
        use Combinator::*;
        match atom {
            Atom::Combinator(combinator) => {
                let code = match combinator {
                    S => 0,
                    K => 1,
                    I => 2,
                    B => 3,
                    C => 4,
                    Y => 5,
                    SPrime => 6,
                    BStar => 7,
                    CPrime => 8,
                    BulkS(_) => 9,
                    BulkB(_) => 10,
                    BulkC(_) => 11,
                };
                Self::coded(code, combinator.arity())
            }
            Atom::Primitive(primitive) => Self::primitive(primitive),
            Atom::Guard(Guard::Wait(n)) => Self::coded(code::WAIT, n + 1),
            Atom::Guard(Guard::Delay(n)) => Self::coded(code::DELAY, n + 1),
            Atom::Name(slot) => Self::coded(code::NAME, slot.0),
            Atom::Free(symbol) => Self::coded(code::FREE, symbol.0),
            Atom::Bound(depth) => Self::coded(code::BOUND, depth),
        }
    }

    #[inline(always)]
    pub fn as_atom(self) -> Option<Atom> {
        use Combinator::*;
        if self.0 as u8 != 0b101 {
            return None;
        }
        let number = (self.0 >> 32) as u32;
        Some(match self.code() {
            0 => Atom::Combinator(S),
            1 => Atom::Combinator(K),
            2 => Atom::Combinator(I),
            3 => Atom::Combinator(B),
            4 => Atom::Combinator(C),
            5 => Atom::Combinator(Y),
            6 => Atom::Combinator(SPrime),
            7 => Atom::Combinator(BStar),
            8 => Atom::Combinator(CPrime),
            9 => Atom::Combinator(BulkS(number - 2)),
            10 => Atom::Combinator(BulkB(number - 2)),
            11 => Atom::Combinator(BulkC(number - 2)),
            code::WAIT => Atom::Guard(Guard::Wait(number - 1)),
            code::DELAY => Atom::Guard(Guard::Delay(number - 1)),
            code::NAME => Atom::Name(Slot(number)),
            code::FREE => Atom::Free(Symbol(number)),
            code::BOUND => Atom::Bound(number),
            code => Atom::Primitive(Primitive::ALL[usize::from(code - code::PRIMITIVES)]),
        })
    }

    /// Which atom this is, as a number below 256.
    #[inline(always)]
    pub fn code(self) -> u8 {
        (self.0 >> 8) as u8
    }

    /// The combinator or primitive with this code; a bulk combinator comes with a count of 0.
    pub fn constant_with_code(code: u8) -> Option<Constant> {
        match Self::coded(code, 2).as_atom()? {
            Atom::Combinator(combinator) => Some(Constant::Combinator(combinator)),
            Atom::Primitive(primitive) => Some(Constant::Primitive(primitive)),
            _ => None,
        }
    }

    #[inline(always)]
    fn has_code(self, code: u8) -> bool {
        self.0 as u16 == Self::coded(code, 0).0 as u16
    }

    #[inline(always)]
    pub fn as_name(self) -> Option<Slot> {
        self.has_code(code::NAME).then_some(Slot((self.0 >> 32) as u32))
    }

    #[inline(always)]
    pub fn is_guard(self) -> bool {
        self.has_code(code::WAIT) || self.has_code(code::DELAY)
    }

    #[inline(always)]
    pub fn is_variable(self) -> bool {
        self.has_code(code::FREE) || self.has_code(code::BOUND)
    }

    /// The arity of a combinator, primitive or guard; 0 for anything else.
    #[inline(always)]
    pub fn arity(self) -> u32 {
        let function = self.0 as u8 == 0b101 && !(code::NAME..=code::BOUND).contains(&self.code());
        if function { (self.0 >> 32) as u32 } else { 0 }
    }
}

/// What a node is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Kind(u8);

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

    // Values.

    /// Plain gear: an application that lacks arguments; the header says how many.
    pub const PARTIAL: Self = Self(6);
    /// Fused gear: a rule with some of its arguments.
    pub const CLOSURE: Self = Self(7);
    /// An application whose head is a variable.
    pub const NEUTRAL: Self = Self(8);
    pub const PAIR: Self = Self(9);
    pub const LEFT: Self = Self(10);
    pub const RIGHT: Self = Self(11);
    pub const CONS: Self = Self(12);
    pub const SUCC: Self = Self(13);
    /// A number beyond 63 bits; the field is its index among the heap's externals.
    pub const BIG: Self = Self(14);
    /// A memo table, likewise.
    pub const TABLE: Self = Self(15);

    /// During a collection: the node has moved to its first field.
    pub const MOVED: Self = Self(16);

    #[inline(always)]
    pub fn is_value(self) -> bool {
        self.0 >= Self::PARTIAL.0
    }
}

/// The first word of a node: its kind, its number of fields (at least one) and a rule or a count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Header(pub u64);

impl Header {
    /// The most fields that a node can have.
    pub const MOST_FIELDS: usize = (1 << 24) - 1;

    #[inline(always)]
    pub const fn new(kind: Kind, fields: usize, detail: u32) -> Self {
        Self((detail as u64) << 32 | (fields as u64) << 8 | kind.0 as u64)
    }

    #[inline(always)]
    pub fn kind(self) -> Kind {
        Kind(self.0 as u8)
    }

    #[inline(always)]
    pub fn fields(self) -> usize {
        (self.0 as u32 >> 8) as usize
    }

    /// How many arguments a partial application lacks.
    #[inline(always)]
    pub fn missing(self) -> u32 {
        (self.0 >> 32) as u32
    }

    /// The rule of a closure or thunk.
    #[inline(always)]
    pub fn rule(self) -> RuleId {
        RuleId((self.0 >> 32) as u32)
    }
}
