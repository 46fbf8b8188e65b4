//! Combinator terms: what bracket abstraction makes and the reducer loads.
//!
//! ```text
//! P ::= S | K | I | B | C | …  | primitive | number | name | x | P P | Wait_n P
//! ```
//!
//! Variables occur only while an abstraction is under way; a finished term has none.

use std::cell::Cell;

use bumpalo::Bump;
use num_bigint::BigInt;

use super::constant::{Combinator, Constant};
use crate::base::meter::{Account, Meter, Stop};
use crate::base::parts::ResultStack;
use crate::base::symbols::Symbol;

/// Keeps a term from being evaluated before its time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Guard {
    /// `Wait_n P x₁ … xₙ → P x₁ … xₙ`: a value until all n arguments have come.
    Wait(u32),
    /// `Delay_n P x₁ … xₙ` is a value even then: `P x₁ … xₙ`, suspended until a primitive asks for it.
    Delay(u32),
    /// `Wait_n` with the number of a [`Site`](super::sites::Site), for a run that keeps track of where it is.
    Tick { site: u32, arguments: u32 },
}

impl Guard {
    pub fn arguments(self) -> u32 {
        let (Self::Wait(n) | Self::Delay(n) | Self::Tick { arguments: n, .. }) = self;
        n
    }

    pub fn with_another_argument(self) -> Self {
        match self {
            Self::Wait(n) => Self::Wait(n + 1),
            Self::Delay(n) => Self::Delay(n + 1),
            Self::Tick { site, arguments } => Self::Tick { site, arguments: arguments + 1 },
        }
    }
}

/// A definition, by its number in the program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Global(pub u32);

/// A variable, by the number of λs around its own, plus one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Level(pub u32);

pub type Expr<'a> = &'a ExprNode<'a>;

#[derive(Clone, Copy)]
pub enum Shape<'a> {
    Variable(Level),
    Constant(Constant),
    /// A combinator that abstraction has brought in. A fold sees it as any other constant.
    Introduced(Combinator),
    Number(&'a BigInt),
    Global(Global),
    Free(Symbol),
    Apply(Expr<'a>, Expr<'a>),
    Guard(Guard, Expr<'a>),
}

pub struct ExprNode<'a> {
    pub shape: Shape<'a>,
    /// The innermost variable that occurs, or 0.
    innermost: u32,
    /// The same, but for those in the M of some `S K M`, which ignores it.
    innermost_needed: u32,
    /// The number of leaves, which saturates.
    pub leaves: u32,
    /// Whether it has no variable, bound or free, but in the M of some `S K M`, which ignores it.
    pub is_closed: bool,
}

impl<'a> ExprNode<'a> {
    /// Whether `x` occurs. Abstraction goes from the inside out, so `x` is the innermost variable in scope.
    pub fn has(&self, x: Level) -> bool {
        self.innermost == x.0
    }

    /// Whether `x` occurs elsewhere than in the M of an `S K M`.
    pub fn needs(&self, x: Level) -> bool {
        self.innermost_needed == x.0
    }

    pub fn is(&self, x: Level) -> bool {
        matches!(self.shape, Shape::Variable(level) if level == x)
    }

    pub fn is_combinator(&self, combinator: Combinator) -> bool {
        matches!(self.plain_shape(), Shape::Constant(Constant::Combinator(own)) if own == combinator)
    }

    /// Whether it is `S K`.
    pub fn is_s_k(&self) -> bool {
        matches!(self.shape, Shape::Apply(s, k) if s.is_combinator(Combinator::S) && k.is_combinator(Combinator::K))
    }

    /// Whether two terms are the same, leaf for leaf.
    pub fn equals(&'a self, other: Expr<'a>) -> bool {
        let mut todo = vec![(self, other)];
        while let Some((a, b)) = todo.pop() {
            match (a.plain_shape(), b.plain_shape()) {
                _ if a.leaves != b.leaves => return false,
                (Shape::Apply(f, x), Shape::Apply(g, y)) => todo.extend([(x, y), (f, g)]),
                (Shape::Guard(first, p), Shape::Guard(second, q)) if first == second => todo.push((p, q)),
                (Shape::Variable(x), Shape::Variable(y)) if x == y => {}
                (Shape::Constant(x), Shape::Constant(y)) if x == y => {}
                (Shape::Number(x), Shape::Number(y)) if x == y => {}
                (Shape::Global(x), Shape::Global(y)) if x == y => {}
                (Shape::Free(x), Shape::Free(y)) if x == y => {}
                _ => return false,
            }
        }
        true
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
    pub fn fold<T, E>(
        &'a self,
        mut combine: impl FnMut(Shape<'a>, &mut ResultStack<T>) -> Result<T, E>,
    ) -> Result<T, E> {
        let mut parts = ResultStack::default();
        for shape in self.postfix() {
            let result = combine(shape, &mut parts)?;
            parts.push(result);
        }
        Ok(parts.one())
    }
}

/// Holds combinator terms, whose memory counts until it is dropped.
pub struct ExprArena<'m> {
    /// It asks for each block at twice the size of the last, and makes do with less if the system refuses.
    blocks: Bump,
    nodes: Cell<u64>,
    meter: &'m Meter,
}

impl Drop for ExprArena<'_> {
    fn drop(&mut self) {
        self.meter.release(Account::Combinators);
    }
}

impl<'m> ExprArena<'m> {
    pub fn new(meter: &'m Meter) -> Self {
        Self { blocks: Bump::new(), nodes: Cell::new(0), meter }
    }

    pub fn builder(&self) -> Builder<'_> {
        Builder { arena: self, meter: self.meter }
    }
}

/// Makes combinator terms in an arena, within the memory limit.
#[derive(Clone, Copy)]
pub struct Builder<'a> {
    arena: &'a ExprArena<'a>,
    pub meter: &'a Meter,
}

impl<'a> Builder<'a> {
    pub fn make(self, shape: Shape<'a>) -> Expr<'a> {
        let leaf = ExprNode { shape, innermost: 0, innermost_needed: 0, leaves: 1, is_closed: true };
        self.arena.nodes.set(self.arena.nodes.get() + 1);
        self.arena.blocks.alloc(match shape {
            Shape::Constant(_) | Shape::Introduced(_) | Shape::Number(_) | Shape::Global(_) => leaf,
            Shape::Free(_) => ExprNode { is_closed: false, ..leaf },
            Shape::Variable(level) => {
                ExprNode { innermost: level.0, innermost_needed: level.0, is_closed: false, ..leaf }
            }
            Shape::Guard(_, held) => ExprNode { shape, ..*held },
            Shape::Apply(f, a) => ExprNode {
                shape,
                innermost: f.innermost.max(a.innermost),
                innermost_needed: if f.is_s_k() { 0 } else { f.innermost_needed.max(a.innermost_needed) },
                leaves: f.leaves.saturating_add(a.leaves),
                is_closed: f.is_closed && (a.is_closed || f.is_s_k()),
            },
        })
    }

    pub fn combinator(self, combinator: Combinator) -> Expr<'a> {
        self.make(Shape::Introduced(combinator))
    }

    pub fn apply(self, function: Expr<'a>, arguments: impl IntoIterator<Item = Expr<'a>>) -> Expr<'a> {
        arguments.into_iter().fold(function, |f, a| self.make(Shape::Apply(f, a)))
    }

    /// A term that does not need `x`, with I in place of each `S K M` that has it.
    pub fn without_ignored(self, x: Level, term: Expr<'a>) -> Expr<'a> {
        let mut parts = ResultStack::default();
        let mut todo = vec![(term, false)];
        while let Some((node, has_parts_done)) = todo.pop() {
            let made = match (node.shape, has_parts_done) {
                _ if !node.has(x) => node,
                (Shape::Apply(function, _), _) if function.is_s_k() => self.combinator(Combinator::I),
                (Shape::Apply(function, argument), false) => {
                    todo.extend([(node, true), (argument, false), (function, false)]);
                    continue;
                }
                (Shape::Guard(_, held), false) => {
                    todo.extend([(node, true), (held, false)]);
                    continue;
                }
                (Shape::Guard(guard, _), true) => self.make(Shape::Guard(guard, parts.one())),
                (Shape::Apply(..), true) => {
                    let (function, argument) = parts.two();
                    self.apply(function, [argument])
                }
                _ => unreachable!("the term does not need x"),
            };
            parts.push(made);
        }
        parts.one()
    }

    /// Checks that the terms made so far, and `more` nodes, fit in memory.
    pub fn check(self, more: u64) -> Result<(), Stop> {
        let nodes = more.saturating_add(self.arena.nodes.get());
        self.meter.hold(Account::Combinators, nodes.saturating_mul(size_of::<ExprNode>() as u64))?;
        self.meter.work(1)
    }
}
