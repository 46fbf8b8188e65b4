//! Combinator terms: what bracket abstraction makes and the reducer loads.
//!
//! ```text
//! P ::= S | K | I | B | C | …  | primitive | number | name | x | P P | Wait_n P
//! ```
//!
//! Variables occur only while an abstraction is under way; a finished term has none.

mod primitive;

pub use primitive::{Operation, Primitive, Relation};

use crate::meter::{Account, Meter, Stop};
use num_bigint::BigInt;
use std::borrow::Cow;
use typed_arena::Arena;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Combinator {
    /// `S f g x → f x (g x)`
    S,
    /// `K x y → x`
    K,
    /// `I x → x`
    I,
    /// `B f g x → f (g x)`
    B,
    /// `C f g x → f x g`
    C,
    /// `Y f → f (Y f)`, tied as a cycle
    Y,
    /// `S′ c f g x → c (f x) (g x)`
    SPrime,
    /// `B* c f g x → c (f (g x))`
    BStar,
    /// `C′ c f g x → c (f x) g`
    CPrime,
    /// `Sₙ f g x₁ … xₙ → f x₁ … xₙ (g x₁ … xₙ)`, for n > 1
    BulkS(u32),
    /// `Bₙ f g x₁ … xₙ → f (g x₁ … xₙ)`, for n > 1
    BulkB(u32),
    /// `Cₙ f g x₁ … xₙ → f x₁ … xₙ g`, for n > 1
    BulkC(u32),
}

impl Combinator {
    pub fn arity(self) -> u32 {
        match self {
            Self::I | Self::Y => 1,
            Self::K => 2,
            Self::S | Self::B | Self::C => 3,
            Self::SPrime | Self::BStar | Self::CPrime => 4,
            Self::BulkS(n) | Self::BulkB(n) | Self::BulkC(n) => n + 2,
        }
    }

    /// The parameters and the right-hand side of its equation.
    pub fn equation(self) -> (String, String) {
        let xs = (1..self.arity().max(2) - 1).map(|index| format!("x{index}")).collect::<Vec<_>>().join(" ");
        let (parameters, body) = match self {
            Self::S => ("f g x", "f x (g x)"),
            Self::K => ("x y", "x"),
            Self::I => ("x", "x"),
            Self::B => ("f g x", "f (g x)"),
            Self::C => ("f g x", "f x g"),
            Self::Y => ("f", "f (Y f)"),
            Self::SPrime => ("c f g x", "c (f x) (g x)"),
            Self::BStar => ("c f g x", "c (f (g x))"),
            Self::CPrime => ("c f g x", "c (f x) g"),
            Self::BulkS(_) => ("f g …", "f … (g …)"),
            Self::BulkB(_) => ("f g …", "f (g …)"),
            Self::BulkC(_) => ("f g …", "f … g"),
        };
        (parameters.replace('…', &xs), body.replace('…', &xs))
    }

    /// Its equation as a rule.
    pub fn rule(self, greek: bool) -> String {
        let (parameters, body) = self.equation();
        format!("{} {parameters} → {body}", self.name(greek))
    }

    /// The form of S, B or C, or of a bulk form of it, that passes on `n` arguments.
    pub fn bulk(self, n: u32) -> Self {
        match (self, n) {
            (Self::S | Self::BulkS(_), 1) => Self::S,
            (Self::B | Self::BulkB(_), 1) => Self::B,
            (Self::C | Self::BulkC(_), 1) => Self::C,
            (Self::S | Self::BulkS(_), _) => Self::BulkS(n),
            (Self::B | Self::BulkB(_), _) => Self::BulkB(n),
            (Self::C | Self::BulkC(_), _) => Self::BulkC(n),
            _ => self,
        }
    }

    /// The textbook's name, or Mini-Lambda's. Each is a name that a program can define.
    pub fn name(self, greek: bool) -> Cow<'static, str> {
        let pick = |latin, mini| Cow::Borrowed(if greek { mini } else { latin });
        match self {
            Self::S => pick("S", "ψ"),
            Self::K => pick("K", "κ"),
            Self::I => pick("I", "$"),
            Self::B => pick("B", "."),
            Self::C => pick("C", "`"),
            Self::Y => "Y".into(),
            Self::SPrime => "S′".into(),
            Self::BStar => "B*".into(),
            Self::CPrime => "C′".into(),
            Self::BulkS(n) => format!("S{n}").into(),
            Self::BulkB(n) => format!("B{n}").into(),
            Self::BulkC(n) => format!("C{n}").into(),
        }
    }
}

/// A built-in function or value of some language.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Constant {
    Combinator(Combinator),
    Primitive(Primitive),
}

impl Constant {
    pub fn arity(self) -> u32 {
        match self {
            Self::Combinator(combinator) => combinator.arity(),
            Self::Primitive(primitive) => primitive.arity(),
        }
    }

    pub fn name(self, greek: bool) -> Cow<'static, str> {
        match self {
            Self::Combinator(combinator) => combinator.name(greek),
            Self::Primitive(primitive) => primitive.name().into(),
        }
    }
}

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

/// A name, by its number in the program's table of names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Symbol(pub u32);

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

    /// Folds the term from its leaves up. `combine` gets each node with the results for its parts, in order.
    pub fn fold<T, E>(&'a self, mut combine: impl FnMut(Shape<'a>, &mut Parts<T>) -> Result<T, E>) -> Result<T, E> {
        let (mut todo, mut parts) = (vec![(self, false)], Parts(Vec::new()));
        while let Some((node, ready)) = todo.pop() {
            match node.plain_shape() {
                Shape::Apply(f, a) if !ready => todo.extend([(node, true), (a, false), (f, false)]),
                Shape::Guard(_, held) if !ready => todo.extend([(node, true), (held, false)]),
                shape => {
                    let result = combine(shape, &mut parts)?;
                    parts.0.push(result);
                }
            }
        }
        Ok(parts.one())
    }
}

/// The results that a fold has made for the parts of a node.
pub struct Parts<T>(pub Vec<T>);

impl<T> Parts<T> {
    pub fn one(&mut self) -> T {
        self.0.pop().expect("a fold leaves a result for each part")
    }

    pub fn two(&mut self) -> (T, T) {
        let second = self.one();
        (self.one(), second)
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
