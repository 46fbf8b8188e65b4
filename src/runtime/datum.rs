//! What a value is read back as: its nodes in prefix order.

use num_bigint::BigInt;

use super::heap::header::Kind;
use super::heap::store::Heap;
use super::heap::value::{Atom, Value, as_char};
use crate::base::symbols::Symbol;
use crate::combinator::constant::{Constant, Constructor};
use crate::combinator::literal::Float;
use crate::combinator::primitive::Primitive;
use crate::combinator::terms::Guard;

/// A node of a value of a language with data.
#[derive(Clone, Debug, PartialEq)]
pub enum Datum {
    Number(BigInt),
    /// A constant. In a stuck term it may also be the primitive that is stuck.
    Primitive(Primitive),
    /// A constructor, followed by its fields. A pair is [`Primitive::Pair`] in every language.
    Constructor(Primitive),
    Character(char),
    Float(Float),
    /// A constructor that the program declares, followed by its fields.
    Packed(Constructor),
    Function,
    /// In a preview, a function by its name.
    Word(String),
    /// A part that a preview leaves out, or that has a free variable at its head.
    Unknown,
}

/// A node of a normal form. A variable is followed by as many arguments as it says.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Normal {
    Lambda,
    /// A bound variable, by the number of λs around its own.
    Bound(u32, u32),
    Free(Symbol, u32),
}

impl Normal {
    /// How many arguments a variable has; nothing for a λ.
    pub fn arguments(self) -> Option<u32> {
        match self {
            Self::Lambda => None,
            Self::Bound(_, arguments) | Self::Free(_, arguments) => Some(arguments),
        }
    }
}

/// The kind of node that a constructor makes.
pub(super) fn kind_of_constructor(primitive: Primitive) -> Option<Kind> {
    Some(match primitive {
        Primitive::Couple | Primitive::Pair | Primitive::Tuple => Kind::PAIR,
        Primitive::Left => Kind::LEFT,
        Primitive::Right => Kind::RIGHT,
        Primitive::Cons => Kind::CONS,
        Primitive::Succ => Kind::SUCC,
        _ => return None,
    })
}

/// The constructor of a kind of node. For a pair it is [`Primitive::Pair`], in every language.
pub(super) fn constructor_of(kind: Kind) -> Option<Primitive> {
    let constructors = [Primitive::Pair, Primitive::Left, Primitive::Right, Primitive::Cons, Primitive::Succ];
    constructors.into_iter().find(|&constructor| kind_of_constructor(constructor) == Some(kind))
}

impl Datum {
    /// The root of a value.
    pub(super) fn of(heap: &Heap, value: Value) -> Self {
        if let Some(constructor) = heap.declared_constructor(value) {
            Self::Packed(constructor)
        } else if let Some(number) = heap.as_float(value) {
            Self::Float(Float::new(number))
        } else if let Some(code) = value.as_character() {
            Self::Character(as_char(code))
        } else if let Some(constructor) = heap.kind(value).and_then(constructor_of) {
            Self::Constructor(constructor)
        } else if heap.is_function(value) {
            Self::Function
        } else if let Some(number) = heap.as_number(value) {
            Self::Number(number.into_owned())
        } else if let Some(Atom::Primitive(constant)) = value.as_atom() {
            Self::Primitive(constant)
        } else {
            Self::Unknown
        }
    }

    pub fn fields(&self) -> usize {
        match self {
            Self::Constructor(constructor) => constructor.arity() as usize,
            Self::Packed(constructor) => constructor.fields as usize,
            _ => 0,
        }
    }
}

/// The first few nodes of a value, without evaluating anything: for a message.
pub(super) fn preview(heap: &Heap, value: Value) -> Vec<Datum> {
    sketch(heap, value, 12, |_| None)
}

/// The same with room for a short string or list.
pub(super) fn longer_preview(heap: &Heap, value: Value) -> Vec<Datum> {
    sketch(heap, value, 41, |_| None)
}

/// The same, with a word for each function that `name` has one for.
pub(super) fn preview_with_names(heap: &Heap, value: Value, name: impl Fn(Value) -> Option<String>) -> Vec<Datum> {
    sketch(heap, value, 12, name)
}

/// In so many first nodes of a preview, a character and its cell do not count.
const STRING_NODES: usize = 60;

fn sketch(heap: &Heap, value: Value, mut nodes: usize, name: impl Fn(Value) -> Option<String>) -> Vec<Datum> {
    let mut preview = Vec::new();
    let mut todo = vec![value];
    while let Some(value) = todo.pop() {
        let value = heap.follow(value);
        let (datum, fields) = constructor_call(heap, value, nodes).unwrap_or_else(|| {
            let datum = Datum::of(heap, value);
            let fields = (0..datum.fields().min(nodes)).rev().map(|index| heap.field(value, index)).collect();
            (datum, fields)
        });
        if matches!(datum, Datum::Character(_)) && preview.len() < STRING_NODES {
            nodes += 2;
        }
        let datum = match datum {
            Datum::Number(number) if number.bits() > 256 => Datum::Unknown,
            _ if preview.len() >= nodes => Datum::Unknown,
            Datum::Packed(constructor) if constructor.fields as usize > nodes => Datum::Unknown,
            Datum::Function => name(value).map_or(Datum::Function, Datum::Word),
            datum => datum,
        };
        todo.extend(fields.into_iter().take(datum.fields()));
        preview.push(datum);
    }
    preview
}

/// A constructor that has been given all its fields, but is not yet one node, with those fields from the last.
fn constructor_call(heap: &Heap, mut value: Value, most: usize) -> Option<(Datum, Vec<Value>)> {
    let mut fields = Vec::new();
    // The graph may be a cycle.
    for _ in 0..most {
        let parts = heap.fields_if(Kind::APPLY, value).or(heap.fields_if(Kind::PARTIAL, value));
        let Some([function, argument]) = parts else { break };
        let is_tick = matches!(function.as_atom(), Some(Atom::Guard(Guard::Tick { .. }))) && function.arity() == 1;
        if is_tick {
            value = heap.follow(argument);
        } else {
            fields.push(argument);
            value = heap.follow(function);
        }
    }
    let datum = match heap.as_constant(value)? {
        Constant::Pack(constructor) => Datum::Packed(constructor),
        Constant::Primitive(Primitive::Cons) => Datum::Constructor(Primitive::Cons),
        Constant::Primitive(Primitive::Pair | Primitive::Tuple) => Datum::Constructor(Primitive::Pair),
        _ => return None,
    };
    (!fields.is_empty() && fields.len() == datum.fields()).then_some((datum, fields))
}
