//! What the bytecode and native code ask of the gear.

use super::code::Target;
use crate::runtime::heap::header::EntryId;
use crate::runtime::heap::value::Value;

/// What an inner loop needs before it can go on.
#[derive(Clone, Copy)]
pub enum Request {
    /// Nothing: this is the result.
    Finish(Value),
    /// Nothing either: a fragment of native code has ended in the middle of a rule.
    #[cfg_attr(not(feature = "native"), allow(dead_code))]
    Continue,
    Fuel,
    /// So many free words.
    Collect(usize),
    /// The rule of this closure or thunk has none yet.
    Code(Value),
    /// The entry that is next has been used often enough to deserve better code.
    Hot(EntryId),
    /// The instruction at this place leaves its work to its fallback.
    Primitive(Target),
    /// A value has been entered during its own evaluation.
    BlackHole,
    NotAFunction(Value),
}
