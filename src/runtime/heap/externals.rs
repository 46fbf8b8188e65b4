//! What nodes own outside the spaces: big numbers, memo tables and the texts of files. The collector drops each with its node.

use num_bigint::BigInt;

use super::memo::Table;
use super::value::Value;

pub enum External {
    Number(BigInt),
    Table(Box<Table>),
    Text(Box<str>),
    /// It has gone to the list of the next space.
    Moved,
}

impl External {
    pub fn bytes(&self) -> usize {
        let owned = match self {
            Self::Number(number) => number.bits() as usize / 8 + 16,
            Self::Table(table) => table.bytes(),
            Self::Text(text) => text.len(),
            Self::Moved => 0,
        };
        size_of::<Self>() + owned
    }
}

#[derive(Default)]
pub struct Externals {
    pub items: Vec<External>,
    pub bytes: usize,
}

impl Externals {
    /// The work that they add to a collection.
    pub fn traced(&self) -> usize {
        let work = |item: &External| if let External::Table(table) = item { 1 + table.result_count() / 4 } else { 1 };
        self.items.iter().map(work).sum()
    }

    /// Gives its index, as the field of its node.
    pub fn add(&mut self, external: External) -> Value {
        self.bytes += external.bytes();
        self.items.push(external);
        Value::count(self.items.len() - 1)
    }
}
