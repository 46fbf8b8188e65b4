//! What a word of the heap means.
//!
//! ```text
//! …nnnnnnn0   a small number, in 63 bits
//! …aaaaa001   a node, by its address
//! …ccccc101   an atom: a combinator, a primitive or a guard
//! …vvvvv111   a variable
//! …kkkkk011   a key of a memo table
//! ```

use crate::base::symbols::Symbol;
use crate::combinator::constant::{Combinator, Constant};
use crate::combinator::primitive::Primitive;
use crate::combinator::terms::{Guard, Shape};

/// Only a word: it is no proof that the node it names exists. The heap checks that at each access.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Value(u64);

/// A place in the table of values that outlive an evaluation: definitions, and the constants of fused code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Slot(pub u32);

/// A value that is neither a number nor a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Atom {
    Combinator(Combinator),
    Primitive(Primitive),
    Guard(Guard),
    /// A rule that the program defines, by its number among those.
    Defined {
        number: u32,
        arity: u32,
    },
    Free(Symbol),
    /// The variable of the λ that read-back has opened at this depth.
    Bound(u32),
}

impl Atom {
    pub fn as_constant(self) -> Option<Constant> {
        match self {
            Self::Combinator(combinator) => Some(combinator.into()),
            Self::Primitive(primitive) => Some(primitive.into()),
            _ => None,
        }
    }
}

/// The lowest byte of each kind of value. A variable has its number in the upper half. An atom has an opcode in its
/// second byte, and then 24 bits each for the number of a defined rule or a site, and for its arity.
const NODE: u8 = 0b0001;
const KEY: u8 = 0b0011;
const ATOM: u8 = 0b0101;
const FREE: u8 = 0b0111;
const BOUND: u8 = 0b1111;

/// The opcodes after those of the combinators.
const WAIT: u8 = 14;
const DELAY: u8 = 15;
const TICK: u8 = 16;
const DEFINED: u8 = 17;
const FIRST_PRIMITIVE: u8 = 18;

impl Value {
    pub const ZERO: Self = Self(0);
    pub const ONE: Self = Self::count(1);
    pub const LARGEST: Self = Self(i64::MAX as u64 - 1);
    pub const FALSE: Self = Self::primitive(Primitive::False);
    pub const TRUE: Self = Self::primitive(Primitive::True);
    pub const UNIT: Self = Self::primitive(Primitive::Unit);
    /// What a slot holds while it has no definition.
    pub const UNDEFINED: Self = Self(u64::MAX);

    /// The largest arity, and the most rules that a program can define.
    pub const MAX_ARITY: u32 = (1 << 24) - 2;

    #[inline(always)]
    pub const fn from_bits(bits: u64) -> Self {
        Self(bits)
    }

    #[inline(always)]
    pub const fn bits(self) -> u64 {
        self.0
    }

    #[inline(always)]
    pub fn small(number: i64) -> Option<Self> {
        number.checked_mul(2).map(|doubled| Self(doubled as u64))
    }

    /// A count or an index as a number, which the collector leaves alone.
    #[inline(always)]
    pub const fn count(count: usize) -> Self {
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
    pub fn as_truth(self) -> Option<bool> {
        match self {
            Self::TRUE => Some(true),
            Self::FALSE => Some(false),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn is_node(self) -> bool {
        self.0.wrapping_sub(NODE.into()) & 0b111 == 0
    }

    #[inline(always)]
    pub fn is_variable(self) -> bool {
        self.0 & 0b111 == 0b111
    }

    pub fn key(number: usize) -> Self {
        Self((number as u64) << 8 | u64::from(KEY))
    }

    const fn coded(opcode: u8, number: u32, arity: u32) -> Self {
        Self((arity as u64) << 40 | (number as u64) << 16 | (opcode as u64) << 8 | ATOM as u64)
    }

    #[inline(always)]
    pub const fn primitive(primitive: Primitive) -> Self {
        Self::coded(FIRST_PRIMITIVE + primitive as u8, 0, primitive.arity())
    }

    pub fn constant(constant: Constant) -> Self {
        match constant {
            Constant::Combinator(combinator) => Self::atom(Atom::Combinator(combinator)),
            Constant::Primitive(primitive) => Self::primitive(primitive),
            _ => Self::UNIT,
        }
    }

    pub fn atom(atom: Atom) -> Self {
        match atom {
            Atom::Combinator(combinator) => Self::coded(opcode_of(combinator), 0, combinator.arity()),
            Atom::Primitive(primitive) => Self::primitive(primitive),
            // What a guard holds is its first argument.
            Atom::Guard(Guard::Wait(n)) => Self::coded(WAIT, 0, n + 1),
            Atom::Guard(Guard::Delay(n)) => Self::coded(DELAY, 0, n + 1),
            Atom::Guard(Guard::Tick { site, arguments }) => Self::coded(TICK, site, arguments + 1),
            Atom::Defined { number, arity } => Self::coded(DEFINED, number, arity),
            Atom::Free(symbol) => Self(u64::from(symbol.0) << 32 | u64::from(FREE)),
            Atom::Bound(depth) => Self(u64::from(depth) << 32 | u64::from(BOUND)),
        }
    }

    #[inline(always)]
    pub fn as_atom(self) -> Option<Atom> {
        use Combinator::*;
        match self.0 as u8 {
            ATOM => {}
            FREE => return Some(Atom::Free(Symbol((self.0 >> 32) as u32))),
            BOUND => return Some(Atom::Bound((self.0 >> 32) as u32)),
            _ => return None,
        }
        let arity = self.arity();
        let number = (self.0 >> 16) as u32 & 0xFF_FFFF;
        Some(match self.opcode() {
            0 => Atom::Combinator(S),
            1 => Atom::Combinator(K),
            2 => Atom::Combinator(I),
            3 => Atom::Combinator(B),
            4 => Atom::Combinator(C),
            5 => Atom::Combinator(Y),
            6 => Atom::Combinator(SPrime),
            7 => Atom::Combinator(BStar),
            8 => Atom::Combinator(CPrime),
            9 => Atom::Combinator(BulkS(arity - 2)),
            10 => Atom::Combinator(BulkB(arity - 2)),
            11 => Atom::Combinator(BulkC(arity - 2)),
            12 => Atom::Combinator(W),
            13 => Atom::Combinator(Iota),
            WAIT => Atom::Guard(Guard::Wait(arity - 1)),
            DELAY => Atom::Guard(Guard::Delay(arity - 1)),
            TICK => Atom::Guard(Guard::Tick { site: number, arguments: arity - 1 }),
            DEFINED => Atom::Defined { number, arity },
            opcode => Atom::Primitive(Primitive::ALL[usize::from(opcode - FIRST_PRIMITIVE)]),
        })
    }

    /// S, K, I, B or C, which are most of all steps.
    #[inline(always)]
    pub fn as_basic_combinator(self) -> Option<Combinator> {
        match (self.0 as u8, self.opcode()) {
            (ATOM, 0) => Some(Combinator::S),
            (ATOM, 1) => Some(Combinator::K),
            (ATOM, 2) => Some(Combinator::I),
            (ATOM, 3) => Some(Combinator::B),
            (ATOM, 4) => Some(Combinator::C),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn as_primitive(self) -> Option<Primitive> {
        if self.0 as u8 != ATOM {
            return None;
        }
        let index = self.opcode().checked_sub(FIRST_PRIMITIVE)?;
        Some(Primitive::ALL[usize::from(index)])
    }

    /// Which atom this is. The bulk combinators of a letter share an opcode, and so do all defined rules.
    #[inline(always)]
    pub fn opcode(self) -> u8 {
        (self.0 >> 8) as u8
    }

    #[inline(always)]
    pub fn is_guard(self) -> bool {
        self.0 as u8 == ATOM && matches!(self.opcode(), WAIT | DELAY | TICK)
    }

    /// The arity of a combinator, primitive or guard; 0 for anything else.
    #[inline(always)]
    pub fn arity(self) -> u32 {
        if self.0 as u8 == ATOM { (self.0 >> 40) as u32 } else { 0 }
    }
}

fn opcode_of(combinator: Combinator) -> u8 {
    use Combinator::*;
    match combinator {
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
        W => 12,
        Iota => 13,
    }
}

/// Whether the arity of a leaf or guard is more than a word or a header has room for.
pub fn has_too_many_arguments(shape: Shape) -> bool {
    match shape {
        Shape::Guard(guard, _) => guard.arguments() >= Value::MAX_ARITY,
        Shape::Constant(constant) => constant.arity() >= Value::MAX_ARITY,
        _ => false,
    }
}
