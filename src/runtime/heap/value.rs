//! What a word of the heap means.
//!
//! ```text
//! …nnnnnnn0   a small number, in 63 bits
//! …ffffff11   a float whose size is between 10⁻³⁸ and 10³⁸, or 0
//! …aaaaa001   a node, by its address
//! …ccccc101   by its lowest byte: an atom such as a combinator, a character, a constructor without fields,
//!             a variable, or a key of a memo table
//! ```

use crate::base::symbols::Symbol;
use crate::combinator::constant::{Combinator, Constant, Constructor};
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
    /// A constructor with fields, a `case` or a selector, by its number in the heap's table of those.
    OnData {
        number: u32,
        arity: u32,
    },
    Character(u32),
    /// A constructor without fields that the program declares.
    Nullary {
        name: Symbol,
        tag: u32,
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
            Self::Character(code) => Some(Constant::Character(as_char(code))),
            Self::Nullary { name, tag } => Some(Constant::Pack(Constructor { name, tag, fields: 0 })),
            _ => None,
        }
    }
}

/// A code that is half of a surrogate pair is no `char`.
pub fn as_char(code: u32) -> char {
    char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER)
}

/// The lowest byte of each kind of value. A variable has its number in the upper half. An atom has an opcode in its
/// second byte, and then 24 bits each for the number of a defined rule or a site, and for its arity.
const NODE: u8 = 0b00_0001;
const ATOM: u8 = 0b00_0101;
/// Its code is in the bits above.
pub const CHARACTER: u8 = 0b00_1101;
/// Its tag is in the next three bytes, and its name in the upper half.
pub const NULLARY: u8 = 0b01_0101;
const KEY: u8 = 0b01_1101;
pub const FREE: u8 = 0b10_0101;
pub const BOUND: u8 = 0b10_1101;
const NOTHING: u8 = 0b11_0101;

/// The built-in constructors without fields, which have the first names. `true` has the tag 1.
const NULLARY_PRIMITIVES: [Primitive; 3] = [Primitive::False, Primitive::Nil, Primitive::Unit];

/// The four highest bits of an ordinary float's exponent are 0000, 0111 or 1000. Adding this makes the middle two of them
/// 11, and a rotation brings those to the end. This is the self-tagging of Melançon, Feeley and Serrano.
pub const FLOAT_BIAS: u64 = 7 << 59;
pub const FLOAT_ROTATION: u32 = 4;
/// 1111 would do as well, but is left out so that no sum or product of two words is infinite.
pub const FLOAT_BOUND: f64 = 1e200;

/// The opcodes after those of the combinators.
const WAIT: u8 = 14;
const DELAY: u8 = 15;
const TICK: u8 = 16;
const DEFINED: u8 = 17;
const PACK: u8 = 18;
const CASE: u8 = 19;
const SELECT: u8 = 20;
const FIRST_PRIMITIVE: u8 = 21;

impl Value {
    pub const ZERO: Self = Self(0);
    pub const ONE: Self = Self::count(1);
    pub const LARGEST: Self = Self(i64::MAX as u64 - 1);
    pub const FALSE: Self = Self::primitive(Primitive::False);
    pub const TRUE: Self = Self::primitive(Primitive::True);
    pub const UNIT: Self = Self::primitive(Primitive::Unit);
    pub const NIL: Self = Self::primitive(Primitive::Nil);
    /// What a slot holds while it has no definition.
    pub const UNDEFINED: Self = Self(NOTHING as u64);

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
        matches!(self.0 as u8, FREE | BOUND)
    }

    /// Nothing for a very large or very small float, which needs a node, or for one that is not finite.
    #[inline(always)]
    pub fn float(number: f64) -> Option<Self> {
        let word = Self(number.to_bits().wrapping_add(FLOAT_BIAS).rotate_left(FLOAT_ROTATION));
        (word.0 & 0b11 == 0b11 && number.abs() < FLOAT_BOUND).then_some(word)
    }

    #[inline(always)]
    pub fn as_float(self) -> Option<f64> {
        (self.0 & 0b11 == 0b11).then(|| f64::from_bits(self.0.rotate_right(FLOAT_ROTATION).wrapping_sub(FLOAT_BIAS)))
    }

    #[inline(always)]
    pub const fn character(code: u32) -> Self {
        Self((code as u64) << 8 | CHARACTER as u64)
    }

    #[inline(always)]
    pub fn as_character(self) -> Option<u32> {
        (self.0 as u8 == CHARACTER).then_some((self.0 >> 8) as u32)
    }

    /// Its lower half depends only on the tag.
    pub const fn nullary(name: u32, tag: u32) -> Self {
        Self((name as u64) << 32 | (tag as u64) << 8 | NULLARY as u64)
    }

    /// The tag of a constructor without fields.
    #[inline(always)]
    pub fn as_nullary(self) -> Option<u32> {
        (self.0 as u8 == NULLARY).then_some(self.0 as u32 >> 8)
    }

    pub fn key(number: usize) -> Self {
        Self((number as u64) << 8 | u64::from(KEY))
    }

    const fn coded(opcode: u8, number: u32, arity: u32) -> Self {
        Self((arity as u64) << 40 | (number as u64) << 16 | (opcode as u64) << 8 | ATOM as u64)
    }

    #[inline(always)]
    pub const fn primitive(primitive: Primitive) -> Self {
        match primitive {
            Primitive::False => Self::nullary(0, 0),
            Primitive::True => Self::nullary(0, 1),
            Primitive::Nil => Self::nullary(1, 0),
            Primitive::Unit => Self::nullary(2, 0),
            _ => Self::coded(FIRST_PRIMITIVE + primitive as u8, 0, primitive.arity()),
        }
    }

    /// A constant as a word, unless it needs the heap.
    pub fn constant(constant: Constant) -> Option<Self> {
        match constant {
            Constant::Combinator(combinator) => Some(Self::atom(Atom::Combinator(combinator))),
            Constant::Primitive(primitive) => Some(Self::primitive(primitive)),
            Constant::Character(character) => Some(Self::character(character.into())),
            Constant::Float(number) => Self::float(number.get()),
            Constant::Pack(Constructor { name, tag, fields: 0 }) => Some(Self::atom(Atom::Nullary { name, tag })),
            Constant::Pack(_) | Constant::Case(_) | Constant::Select(_) => None,
        }
    }

    /// The atom of a constant that has this number in the heap's table.
    pub(super) fn on_data(constant: Constant, number: u32) -> Self {
        let opcode = match constant {
            Constant::Case(_) => CASE,
            Constant::Select(_) => SELECT,
            _ => PACK,
        };
        Self::coded(opcode, number, constant.arity())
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
            Atom::OnData { number, arity } => Self::coded(PACK, number, arity),
            Atom::Character(code) => Self::character(code),
            Atom::Nullary { name, tag } => Self::nullary(name.0 + NULLARY_PRIMITIVES.len() as u32, tag),
            Atom::Free(symbol) => Self(u64::from(symbol.0) << 32 | u64::from(FREE)),
            Atom::Bound(depth) => Self(u64::from(depth) << 32 | u64::from(BOUND)),
        }
    }

    #[inline(always)]
    pub fn as_atom(self) -> Option<Atom> {
        use Combinator::*;
        match self.0 as u8 {
            ATOM => {}
            CHARACTER => return self.as_character().map(Atom::Character),
            NULLARY => return Some(self.nullary_atom()),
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
            PACK | CASE | SELECT => Atom::OnData { number, arity },
            opcode => Atom::Primitive(Primitive::ALL[usize::from(opcode - FIRST_PRIMITIVE)]),
        })
    }

    fn nullary_atom(self) -> Atom {
        let name = (self.0 >> 32) as u32;
        match name.checked_sub(NULLARY_PRIMITIVES.len() as u32) {
            Some(symbol) => Atom::Nullary { name: Symbol(symbol), tag: self.0 as u32 >> 8 },
            None if self == Self::TRUE => Atom::Primitive(Primitive::True),
            None => Atom::Primitive(NULLARY_PRIMITIVES[name as usize]),
        }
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

    /// Whether it is a `case` or a selector, which needs the value of its first argument.
    #[inline(always)]
    pub fn takes_data_apart(self) -> bool {
        self.0 as u8 == ATOM && matches!(self.opcode(), CASE | SELECT)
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
        Shape::Constant(Constant::Pack(Constructor { tag, .. })) if tag >= Value::MAX_ARITY => true,
        Shape::Constant(constant) => constant.arity() >= Value::MAX_ARITY,
        _ => false,
    }
}
