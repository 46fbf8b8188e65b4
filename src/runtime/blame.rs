//! What the fused gear can say of a fault without having kept track of anything: where its code came from.

use crate::combinator::terms::Global;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Blame {
    /// One of the program's own definitions. Built-in code takes that of the code that it is inlined in.
    pub definition: Option<Global>,
    /// The site of a `Tick` around a primitive.
    pub primitive: Option<u32>,
}

impl Blame {
    pub fn of(definition: Option<Global>) -> Self {
        Self { definition, primitive: None }
    }

    pub fn inlined_in(self, outer: Self) -> Self {
        Self { definition: self.definition.or(outer.definition), ..self }
    }
}
