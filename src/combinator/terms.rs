//! Combinator terms: what bracket abstraction makes and the reducer loads.
//!
//! ```text
//! P ::= S | K | I | B | C | …  | primitive | number | name | x | P P | Wait_n P
//! ```
//!
//! Variables occur only while an abstraction is under way; a finished term has none.

use num_bigint::BigInt;
use typed_arena::Arena;

use super::constant::{Combinator, Constant};
use crate::base::meter::{Account, Meter, Stop};
use crate::base::parts::Parts;
use crate::base::symbols::Symbol;

/// Keeps a term from being evaluated before its time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Guard {
    /// `Wait_n P x₁ … xₙ → P x₁ … xₙ`: a value until all n arguments have come.
    Wait(u32),
    /// `Delay_n P x₁ … xₙ` is a value even then: `P x₁ … xₙ`, suspended until a primitive asks for it.
    Delay(u32),
}

impl Guard {
    pub fn arguments(self) -> u32 {
        let (Self::Wait(n) | Self::Delay(n)) = self;
        n
    }

    /// The same guard, for `more` arguments more.
    pub fn widened(self, more: u32) -> Self {
        match self {
            Self::Wait(n) => Self::Wait(n + more),
            Self::Delay(n) => Self::Delay(n + more),
        }
    }
}

/// A definition, by its number in the program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Global(pub u32);

/// A variable, by the number of λs around its own, plus one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Level(pub u32);

pub type Comb<'a> = &'a CombNode<'a>;

#[derive(Clone, Copy)]
pub enum Shape<'a> {
    Variable(Level),
    Constant(Constant),
    /// A combinator that abstraction has brought in. A fold sees it as any other constant.
    Introduced(Combinator),
    Number(&'a BigInt),
    Global(Global),
    Free(Symbol),
    Apply(Comb<'a>, Comb<'a>),
    Guard(Guard, Comb<'a>),
}

pub struct CombNode<'a> {
    pub shape: Shape<'a>,
    /// The innermost variable that occurs, or 0.
    innermost: u32,
    /// The number of leaves, which saturates.
    pub leaves: u32,
}

impl<'a> CombNode<'a> {
    /// Whether `x` occurs. Abstraction goes from the inside out, so `x` is the innermost variable in scope.
    pub fn has(&self, x: Level) -> bool {
        self.innermost == x.0
    }

    pub fn is(&self, x: Level) -> bool {
        matches!(self.shape, Shape::Variable(level) if level == x)
    }

    /// The shape, with no difference made between combinators by where they come from.
    pub fn plain_shape(&self) -> Shape<'a> {
        if let Shape::Introduced(combinator) = self.shape {
            Shape::Constant(Constant::Combinator(combinator))
        } else {
            self.shape
        }
    }

    /// The [`plain_shape`](Self::plain_shape) of each node, from the left, each after its parts.
    pub fn postfix(&'a self) -> impl Iterator<Item = Shape<'a>> {
        let mut todo = vec![(self, false)];
        std::iter::from_fn(move || {
            loop {
                let (node, has_parts_done) = todo.pop()?;
                match node.plain_shape() {
                    Shape::Apply(function, argument) if !has_parts_done => {
                        todo.extend([(node, true), (argument, false), (function, false)]);
                    }
                    Shape::Guard(_, held) if !has_parts_done => todo.extend([(node, true), (held, false)]),
                    shape => return Some(shape),
                }
            }
        })
    }

    /// Folds the term from its leaves up. `combine` gets each node with the results for its parts, in order.
    pub fn fold<T, E>(&'a self, mut combine: impl FnMut(Shape<'a>, &mut Parts<T>) -> Result<T, E>) -> Result<T, E> {
        let mut parts = Parts::default();
        for shape in self.postfix() {
            let result = combine(shape, &mut parts)?;
            parts.push(result);
        }
        Ok(parts.one())
    }
}

/// Makes combinator terms in an arena, within the memory limit.
#[derive(Clone, Copy)]
pub struct Builder<'a> {
    arena: &'a Arena<CombNode<'a>>,
    pub meter: &'a Meter,
}

impl<'a> Builder<'a> {
    pub fn new(arena: &'a Arena<CombNode<'a>>, meter: &'a Meter) -> Self {
        Self { arena, meter }
    }

    pub fn make(self, shape: Shape<'a>) -> Comb<'a> {
        let (innermost, leaves) = match shape {
            Shape::Variable(level) => (level.0, 1),
            Shape::Apply(f, a) => (f.innermost.max(a.innermost), f.leaves.saturating_add(a.leaves)),
            Shape::Guard(_, held) => (held.innermost, held.leaves),
            _ => (0, 1),
        };
        self.arena.alloc(CombNode { shape, innermost, leaves })
    }

    pub fn combinator(self, combinator: Combinator) -> Comb<'a> {
        self.make(Shape::Introduced(combinator))
    }

    pub fn apply(self, function: Comb<'a>, arguments: impl IntoIterator<Item = Comb<'a>>) -> Comb<'a> {
        arguments.into_iter().fold(function, |f, a| self.make(Shape::Apply(f, a)))
    }

    /// Checks that the terms made so far, and `more` nodes, fit in memory.
    pub fn check(self, more: u64) -> Result<(), Stop> {
        let nodes = more.saturating_add(self.arena.len() as u64);
        self.meter.hold(Account::Combinators, nodes.saturating_mul(size_of::<CombNode>() as u64))?;
        self.meter.work(1)
    }
}
