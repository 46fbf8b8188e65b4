//! The constants that do not fit in a word: rare floats, and those that make data or take it apart.

use super::constant_table::Constants;
use super::header::{EntryId, Header, Kind};
use super::store::Heap;
use super::value::{Atom, Value};
use crate::combinator::constant::{Constant, Constructor};

impl Heap {
    /// Takes three words.
    pub fn constant(&mut self, constant: Constant) -> Value {
        match (Value::constant(constant), constant) {
            (Some(word), _) => word,
            (None, Constant::Float(number)) => self.float(number.get()),
            (None, _) => {
                let Constants { on_data, numbers, .. } = &mut self.constants;
                let number = numbers.entry(constant).or_insert_with(|| {
                    on_data.push(constant);
                    on_data.len() as u32 - 1
                });
                Value::on_data(constant, *number)
            }
        }
    }

    /// The constant that an atom is.
    pub fn as_constant(&self, value: Value) -> Option<Constant> {
        match value.as_atom()? {
            Atom::OnData { number, .. } => self.constants.on_data.get(number as usize).copied(),
            atom => atom.as_constant(),
        }
    }

    /// A finite float as a value. Takes three words.
    pub fn float(&mut self, number: f64) -> Value {
        let halves = [number.to_bits() >> 32, number.to_bits() & 0xFFFF_FFFF].map(|half| Value::from_bits(half << 1));
        Value::float(number).unwrap_or_else(|| self.make(Kind::FLOAT, halves))
    }

    pub fn as_float(&self, value: Value) -> Option<f64> {
        match self.fields_if(Kind::FLOAT, value) {
            Some([high, low]) => Some(f64::from_bits(high.bits() << 31 | low.bits() >> 1)),
            None => value.as_float(),
        }
    }

    /// The header of a constructor's nodes. Its detail is a number that the gear has set aside for it.
    pub fn record_header(&mut self, constructor: Constructor, detail: EntryId) -> Header {
        let constructors = &mut self.constants.constructors;
        constructors.resize(constructors.len().max(detail.0 as usize + 1), None);
        constructors[detail.0 as usize] = Some(constructor);
        Header::new(Kind::of_record(constructor.tag, constructor.fields), constructor.fields as usize)
            .with_entry(detail)
    }

    /// The constructor of a value, if that is not built in.
    pub fn declared_constructor(&self, value: Value) -> Option<Constructor> {
        match (self.as_node(value), value.as_atom()) {
            (Some(node), _) if node.kind().is_record() => {
                *self.constants.constructors.get(node.header().entry().0 as usize)?
            }
            (_, Some(Atom::Nullary { name, tag })) => Some(Constructor { name, tag, fields: 0 }),
            _ => None,
        }
    }

    /// The tag and the number of fields of whatever `case` can take apart.
    pub fn tag_and_fields(&self, value: Value) -> Option<(u32, u32)> {
        match (value.as_nullary(), self.kind(value)) {
            (Some(tag), _) => Some((tag, 0)),
            (_, Some(Kind::PAIR)) => Some((0, 2)),
            (_, Some(Kind::CONS)) => Some((1, 2)),
            _ => self.declared_constructor(value).map(|Constructor { tag, fields, .. }| (tag, fields)),
        }
    }
}
