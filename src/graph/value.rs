//! What a word of the heap means.
//!
//! ```text
//! value    …nnnnnnn0   a small number, in 63 bits
//!          …aaaaa001   a node, by its address
//!          …rrrrr011   a fused rule
//!          …ccccc101   an atom: a combinator, a primitive or a guard
//!          …vvvvv111   a variable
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
    Free(Symbol),
    /// The variable of the λ that read-back has opened at this depth.
    Bound(u32),
}

impl Atom {
    pub fn as_constant(self) -> Option<Constant> {
        match self {
            Self::Combinator(combinator) => Some(Constant::Combinator(combinator)),
            Self::Primitive(primitive) => Some(Constant::Primitive(primitive)),
            _ => None,
        }
    }
}

/// An atom has its code in the second byte, and its arity in the upper half.
mod code {
    pub const PRIMITIVES: u8 = 32;
    pub const WAIT: u8 = 12;
    pub const DELAY: u8 = 13;
}

/// The lowest byte of a variable, whose number is in the upper half.
const FREE: u8 = 0b0111;
const BOUND: u8 = 0b1111;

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
            Atom::Free(symbol) => Self(u64::from(symbol.0) << 32 | u64::from(FREE)),
            Atom::Bound(depth) => Self(u64::from(depth) << 32 | u64::from(BOUND)),
        }
    }

    #[inline(always)]
    pub fn as_atom(self) -> Option<Atom> {
        use Combinator::*;
        let number = (self.0 >> 32) as u32;
        match self.0 as u8 {
            0b101 => {}
            FREE => return Some(Atom::Free(Symbol(number))),
            BOUND => return Some(Atom::Bound(number)),
            _ => return None,
        }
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
            code => Atom::Primitive(Primitive::ALL[usize::from(code - code::PRIMITIVES)]),
        })
    }

    #[inline(always)]
    fn code(self) -> u8 {
        (self.0 >> 8) as u8
    }

    #[inline(always)]
    fn has_code(self, code: u8) -> bool {
        self.0 as u16 == Self::coded(code, 0).0 as u16
    }

    #[inline(always)]
    pub fn is_guard(self) -> bool {
        self.has_code(code::WAIT) || self.has_code(code::DELAY)
    }

    #[inline(always)]
    pub fn is_variable(self) -> bool {
        self.0 & 0b111 == 0b111
    }

    /// The arity of a combinator, primitive or guard; 0 for anything else.
    #[inline(always)]
    pub fn arity(self) -> u32 {
        if self.0 as u8 == 0b101 { (self.0 >> 32) as u32 } else { 0 }
    }
}

/// Which atom stands at the head of a redex, without its count.
#[derive(Clone, Copy)]
pub struct Code(pub u8);

impl Code {
    /// The atom; a bulk combinator comes with a count of 0.
    #[inline(always)]
    pub fn rule(self) -> Atom {
        Value::coded(self.0, 2).as_atom().expect("it is coded as an atom")
    }

    /// The operands that the atom needs evaluated, as bits from the last up.
    #[inline(always)]
    pub fn needs(self) -> u8 {
        const NEEDS: [u8; 256] = {
            let mut all = [0; 256];
            let (_, primitives) = all.split_at_mut(code::PRIMITIVES as usize);
            primitives.split_at_mut(Primitive::NEEDS.len()).0.copy_from_slice(Primitive::NEEDS);
            all
        };
        NEEDS[usize::from(self.0)]
    }

    /// Whether the atom's rule is shown and counted. Guards are not, nor is the check between iterations.
    #[inline(always)]
    pub fn is_step(self) -> bool {
        let [goal, since] = [Primitive::Goal, Primitive::Since].map(|primitive| code::PRIMITIVES + primitive as u8);
        self.0 != code::WAIT && self.0 != code::DELAY && self.0 != goal && self.0 != since
    }
}

/// A function of the plain gear: how many arguments it lacks, and the code of the atom at its head.
#[derive(Clone, Copy)]
pub struct Waiting(u32);

impl Waiting {
    #[inline(always)]
    pub fn of_atom(atom: Value) -> Self {
        Self(atom.arity() << 8 | u32::from(atom.code()))
    }

    /// 0 for what is no function.
    #[inline(always)]
    pub fn missing(self) -> u32 {
        self.0 >> 8
    }

    #[inline(always)]
    pub fn head(self) -> Code {
        Code(self.0 as u8)
    }

    /// The header of the function applied to one argument, if it then still lacks some.
    #[inline(always)]
    pub fn given_one(self) -> Header {
        Header::new(Kind::PARTIAL, 2, self.0 - (1 << 8))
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

    /// Plain gear: a definition that has not yet been looked up; the field is its slot.
    pub const NAME: Self = Self(6);

    // Values.

    /// Plain gear: an application that lacks arguments; the header says what is [`Waiting`].
    pub const PARTIAL: Self = Self(7);
    /// Fused gear: a rule with some of its arguments.
    pub const CLOSURE: Self = Self(8);
    /// An application whose head is a variable.
    pub const NEUTRAL: Self = Self(9);
    pub const PAIR: Self = Self(10);
    pub const LEFT: Self = Self(11);
    pub const RIGHT: Self = Self(12);
    pub const CONS: Self = Self(13);
    pub const SUCC: Self = Self(14);
    /// A number beyond 63 bits; the field is its index among the heap's externals.
    pub const BIG: Self = Self(15);
    /// A memo table, likewise.
    pub const TABLE: Self = Self(16);

    /// During a collection: the node has moved to its first field.
    pub const MOVED: Self = Self(17);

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

    #[inline(always)]
    pub fn waiting(self) -> Waiting {
        Waiting((self.0 >> 32) as u32)
    }

    /// The rule of a closure or thunk.
    #[inline(always)]
    pub fn rule(self) -> RuleId {
        RuleId((self.0 >> 32) as u32)
    }
}
