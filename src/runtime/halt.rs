//! Why an evaluation ends without a value.

use super::datum::{Datum, sketch};
use super::heap::store::Heap;
use super::heap::value::{Atom, Value};
use crate::base::meter::Stop;
use crate::base::problem::Malformed;

/// After a halt the reducer must be reset.
#[derive(Debug)]
pub enum Halt {
    /// A limit, or an interruption.
    Stop(Stop),
    NeedsItself,
    DivisionByZero,
    Malformed(Malformed),
    /// A function and operands that no rule fits, each sketched as the start of its read-back.
    Stuck(Vec<Vec<Datum>>),
}

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Self {
        Self::Stop(stop)
    }
}

impl Halt {
    #[cold]
    pub(super) fn stuck(heap: &Heap, function: Value, operands: &[Value]) -> Self {
        let mut parts = vec![match function.as_atom() {
            Some(Atom::Primitive(primitive)) => vec![Datum::Primitive(primitive)],
            _ => sketch(heap, function),
        }];
        parts.extend(operands.iter().map(|&operand| sketch(heap, operand)));
        Self::Stuck(parts)
    }
}
