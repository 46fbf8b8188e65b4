//! The leaves that a language has built in: combinators, primitives, literals, and what makes and takes apart data.

use std::borrow::Cow;

use super::literal::{Float, quoted};
use super::primitive::Primitive;
use crate::base::symbols::Symbol;

/// A built-in combinator. What each one does is in the table of [`equations`](super::equations).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Combinator {
    S,
    K,
    I,
    B,
    C,
    Y,
    /// S′
    SPrime,
    /// B*
    BStar,
    /// C′
    CPrime,
    /// Sₙ, for n > 1
    BulkS(u32),
    /// Bₙ, for n > 1
    BulkB(u32),
    /// Cₙ, for n > 1
    BulkC(u32),
    W,
    /// ι, which is a basis on its own
    Iota,
}

impl Combinator {
    /// Those that every language with a prelude has, and that Turner's rules bring in.
    pub const BASIC: [Self; 5] = [Self::S, Self::K, Self::I, Self::B, Self::C];

    pub const fn arity(self) -> u32 {
        match self {
            Self::I | Self::Y | Self::Iota => 1,
            Self::K | Self::W => 2,
            Self::S | Self::B | Self::C => 3,
            Self::SPrime | Self::BStar | Self::CPrime => 4,
            Self::BulkS(n) | Self::BulkB(n) | Self::BulkC(n) => n + 2,
        }
    }

    /// The form of S, B or C, or of a bulk form of it, that passes on `n` arguments.
    pub fn bulk(self, n: u32) -> Self {
        match (self, n) {
            (Self::S | Self::BulkS(_), 1) => Self::S,
            (Self::B | Self::BulkB(_), 1) => Self::B,
            (Self::C | Self::BulkC(_), 1) => Self::C,
            (Self::S | Self::BulkS(_), _) => Self::BulkS(n),
            (Self::B | Self::BulkB(_), _) => Self::BulkB(n),
            (Self::C | Self::BulkC(_), _) => Self::BulkC(n),
            _ => self,
        }
    }

    /// The textbook's name, or Mini-Lambda's. Each is a name that a program can define.
    pub fn name(self, greek: bool) -> Cow<'static, str> {
        let pick = |latin, mini| Cow::Borrowed(if greek { mini } else { latin });
        match self {
            Self::S => pick("S", "ψ"),
            Self::K => pick("K", "κ"),
            Self::I => pick("I", "$"),
            Self::B => pick("B", "."),
            Self::C => pick("C", "`"),
            Self::Y => "Y".into(),
            Self::SPrime => "S′".into(),
            Self::BStar => "B*".into(),
            Self::CPrime => "C′".into(),
            Self::BulkS(n) => format!("S{n}").into(),
            Self::BulkB(n) => format!("B{n}").into(),
            Self::BulkC(n) => format!("C{n}").into(),
            Self::W => "W".into(),
            Self::Iota => "ι".into(),
        }
    }

    /// The combinator of this name, among those that an algorithm of abstraction brings in.
    pub fn named(name: &str, greek: bool) -> Option<Self> {
        if name.len() > 6 {
            return None;
        }
        let name = name.replace('\'', "′");
        let width = name.get(1..).and_then(|digits| digits.parse().ok()).unwrap_or(0).clamp(1, 30);
        let bulk = [Self::S, Self::B, Self::C].map(|letter| letter.bulk(width));
        let mut all = Self::BASIC.into_iter().chain([Self::SPrime, Self::BStar, Self::CPrime]).chain(bulk);
        all.find(|combinator| combinator.name(greek) == name)
    }

    /// The name that it shares with the other bulk forms of its letter, or else its own.
    pub fn family_name(self, greek: bool) -> Cow<'static, str> {
        match self {
            Self::BulkS(_) => "Sₙ".into(),
            Self::BulkB(_) => "Bₙ".into(),
            Self::BulkC(_) => "Cₙ".into(),
            _ => self.name(greek),
        }
    }
}

/// A constructor of a type that a program declares.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Constructor {
    /// Empty for a tuple.
    pub name: Symbol,
    /// Its place among the constructors of its type, from 0. Values are ordered by it.
    pub tag: u32,
    pub fields: u32,
}

/// The constructors that a `case` chooses among. Their numbers of fields let compiled code take a value apart in line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Alternatives {
    pub count: u32,
    /// Those numbers, which rise, in unary: 0 for one more field, 1 for the next constructor. Empty if they do not fit.
    fields: [u8; 8],
}

impl Alternatives {
    /// From the number of fields of each constructor, in the order of their tags. A list has `[0, 2]`.
    pub fn new(fields: impl IntoIterator<Item = u32>) -> Self {
        let fields: Vec<u32> = fields.into_iter().collect();
        let places = fields.iter().zip(0..).map(|(&fields, tag)| fields.saturating_add(tag));
        let fits = fields.is_sorted() && places.clone().all(|place| place < u64::BITS);
        let bits: u64 = if fits { places.map(|place| 1 << place).sum() } else { 0 };
        Self { count: fields.len() as u32, fields: bits.to_le_bytes() }
    }

    /// How many fields each constructor has, unless the type is a large one.
    pub fn fields(self) -> Option<Vec<u32>> {
        let bits = u64::from_le_bytes(self.fields);
        let places = (0..u64::BITS).filter(|place| bits >> place & 1 == 1);
        (bits != 0).then(|| places.zip(0..).map(|(place, tag)| place - tag).collect())
    }

    /// Whether there is a branch for such a value.
    pub fn has(self, tag: u32, fields: u32) -> bool {
        let bits = u64::from_le_bytes(self.fields);
        let from_its_place = bits.checked_shr(tag.saturating_add(fields)).unwrap_or(0);
        tag < self.count && (bits == 0 || (from_its_place & 1 == 1 && from_its_place.count_ones() == self.count - tag))
    }
}

/// A built-in function or value of some language.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Constant {
    Combinator(Combinator),
    Primitive(Primitive),
    Character(char),
    Float(Float),
    /// Takes the fields of a constructor, and makes one node of them.
    Pack(Constructor),
    /// `case_n (Cᵢ a₁ … aₖ) f₀ … fₙ₋₁ = fᵢ a₁ … aₖ`, where i is the tag.
    Case(Alternatives),
    /// A field, from 0, of what any constructor has made.
    Select(u32),
}

impl Constant {
    pub const fn arity(self) -> u32 {
        match self {
            Self::Combinator(combinator) => combinator.arity(),
            Self::Primitive(primitive) => primitive.arity(),
            Self::Character(_) | Self::Float(_) => 0,
            Self::Pack(constructor) => constructor.fields,
            Self::Case(alternatives) => alternatives.count.saturating_add(1),
            Self::Select(_) => 1,
        }
    }

    pub fn is_fixed_point(self) -> bool {
        matches!(self, Self::Combinator(Combinator::Y) | Self::Primitive(Primitive::Fix))
    }

    /// A constructor's own name is in the table of symbols, so here it has only its tag and its number of fields.
    pub fn name(self, greek: bool) -> Cow<'static, str> {
        match self {
            Self::Combinator(combinator) => combinator.name(greek),
            Self::Primitive(primitive) => primitive.name().into(),
            Self::Character(character) => quoted([character], '\'').into(),
            Self::Float(number) => number.to_string().into(),
            Self::Pack(Constructor { tag, fields, .. }) => format!("pack_{tag}_{fields}").into(),
            Self::Case(alternatives) => format!("case_{}", alternatives.count).into(),
            Self::Select(field) => format!("select_{field}").into(),
        }
    }
}

impl From<Combinator> for Constant {
    fn from(combinator: Combinator) -> Self {
        Self::Combinator(combinator)
    }
}

impl From<Primitive> for Constant {
    fn from(primitive: Primitive) -> Self {
        Self::Primitive(primitive)
    }
}
