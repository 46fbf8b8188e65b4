//! Why an evaluation ends without a value.

use super::datum::{Datum, preview};
use super::heap::store::Heap;
use super::heap::value::{Atom, Value};
use crate::base::meter::Stop;
use crate::base::miranda::run::RunFault;
use crate::base::problem::Malformed;

/// After a halt the reducer must be reset.
#[derive(Debug)]
pub enum Halt {
    /// A limit, or an interruption.
    Stop(Stop),
    NeedsItself,
    DivisionByZero,
    Fault(RunFault),
    /// No equation of this function fits these arguments.
    NoMatch(String, Vec<Vec<Datum>>),
    Malformed(Malformed),
    /// A function and operands that no rule fits, each previewed as the start of its read-back.
    Stuck(Vec<Vec<Datum>>),
}

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Self {
        Self::Stop(stop)
    }
}

impl From<RunFault> for Halt {
    fn from(fault: RunFault) -> Self {
        Self::Fault(fault)
    }
}

impl Halt {
    #[cold]
    pub(super) fn stuck(heap: &Heap, function: Value, operands: &[Value]) -> Self {
        let mut parts = vec![match function.as_atom() {
            Some(Atom::Primitive(primitive)) => vec![Datum::Primitive(primitive)],
            _ => preview(heap, function),
        }];
        parts.extend(operands.iter().map(|&operand| preview(heap, operand)));
        Self::Stuck(parts)
    }
}
