//! What a primitive tells the gear that has applied it.

use super::heap::value::Value;
use crate::combinator::primitive::Primitive;

/// The words that a primitive leaves free after a result of any size, for the gear to go on with.
pub const SPARE: usize = 256;

/// The most words that a primitive allocates without asking for [`Outcome::Room`], with the cell of a stream.
pub const MAX_WORDS: usize = 12;

pub enum Outcome {
    /// The result. A field or an operand that is passed on may be unevaluated.
    Value(Value),
    /// The primitive must be tried again once this has been evaluated.
    Needs(Value),
    /// Likewise, once so many words are free.
    Room(usize),
    /// The list `head : rest operand`, whose tail the gear is to leave unevaluated.
    Stream { head: Value, rest: Primitive, operand: Value },
}
