//! The reducer. It takes combinator terms and nothing else: never a λ term, never a name's spelling.
//!
//! A [`Machine`] is a heap and one of two gears, [`plain`] or [`fused`], evaluating strictly or lazily. Its callers
//! load definitions, push a term, and have it evaluated or read back.

mod arithmetic;
mod collector;
mod delta;
mod fused;
mod heap;
mod memo;
mod plain;
mod primitives;
mod read_back;
mod space;
mod stream;
mod value;
mod watch;

pub use arithmetic::{Computed, on_numbers};
pub use read_back::{Datum, Normal};
pub use stream::{Encodings, Malformed, Port};
pub use watch::{Move, Sight, Snapshot};

use crate::combinator::{Comb, Constant, Global, Shape};
use crate::meter::{Meter, Stop};
use fused::Fused;
use heap::Heap;
use plain::Plain;
use rustc_hash::FxHashMap;
use std::sync::Arc;
use stream::Stream;
use value::{Atom, Code, Header, Kind, Slot, Value};

/// Why an evaluation ended without a value. The machine is of no further use afterwards.
#[derive(Debug)]
pub enum Halt {
    Stop(Stop),
    NeedsItself,
    DivisionByZero,
    /// A stream's output, after so many items, and whether those are bytes.
    Malformed(Malformed, u64, bool),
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
    fn stuck(heap: &Heap, function: Value, operands: &[Value]) -> Self {
        let head = match function.as_atom() {
            Some(Atom::Primitive(primitive)) => vec![Datum::Primitive(primitive)],
            _ => read_back::sketch(heap, function),
        };
        Self::Stuck(
            [head].into_iter().chain(operands.iter().map(|&operand| read_back::sketch(heap, operand))).collect(),
        )
    }
}

#[derive(Clone, Copy)]
pub struct Mode {
    pub strict: bool,
    pub fuse: bool,
    pub collection: Collection,
}

/// When garbage is collected.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Collection {
    WhenFull,
    /// At every allocation, to show up a value that the collector is not told of.
    Always,
    /// For a machine that is to be watched.
    Never,
}

pub struct Machine {
    heap: Heap,
    strict: bool,
    /// The fused gear's rules and code, unless this is the plain gear.
    fused: Option<Box<Fused>>,
    globals: FxHashMap<Global, Slot>,
    /// Steps drawn from the meter and not yet taken.
    fuel: u64,
    /// The plain gear's steps, by the code of the atom whose rule it was.
    tally: Box<[u64; 256]>,
}

/// What a definition's slot holds until the definition is loaded.
const UNDEFINED: Value = Value(u64::MAX);

impl Machine {
    pub fn new(meter: Arc<Meter>, mode: Mode) -> Self {
        Self {
            heap: Heap::new(meter, mode.collection),
            strict: mode.strict,
            fused: mode.fuse.then(|| Box::new(Fused::new(mode.strict))),
            globals: FxHashMap::default(),
            fuel: 0,
            tally: Box::new([0; 256]),
        }
    }

    pub fn meter(&self) -> &Arc<Meter> {
        &self.heap.meter
    }

    /// Whether a definition is loaded, or a loaded term names it.
    pub fn knows(&self, global: Global) -> bool {
        self.globals.contains_key(&global)
    }

    fn slot(&mut self, global: Global) -> Slot {
        *self.globals.entry(global).or_insert_with(|| self.heap.new_slot(UNDEFINED))
    }

    /// Loads a definition, to be evaluated at its first use, once.
    pub fn define(&mut self, global: Global, term: Comb) -> Result<(), Stop> {
        let slot = self.slot(global);
        let mut value = self.load(term)?;
        if self.heap.follow(value) == UNDEFINED {
            // A ring of names that only name each other must have a node in it, to be caught needing itself.
            value = self.heap.apply(Value::constant(Constant::Combinator(crate::combinator::Combinator::I)), value);
        }
        self.heap.slots[slot.0 as usize] = value;
        Ok(())
    }

    /// Puts a term on the stack. Every definition that it names must be loaded before it is evaluated.
    pub fn push(&mut self, term: Comb) -> Result<(), Stop> {
        let value = self.load(term)?;
        self.heap.push(value);
        Ok(())
    }

    /// Takes the value on top of the stack away.
    pub fn discard(&mut self) {
        self.heap.pop();
    }

    /// The term as an unevaluated value, with room left for one more application.
    fn load(&mut self, term: Comb) -> Result<Value, Stop> {
        let nodes = term.fold(|shape, parts| {
            Ok::<usize, Stop>(match shape {
                Shape::Apply(..) => 1 + parts.one() + parts.one(),
                Shape::Guard(guard, _) if guard.arguments() as usize >= Header::MOST_FIELDS - 1 => {
                    return Err(self.heap.meter.out_of_memory());
                }
                Shape::Guard(..) => 1 + parts.one(),
                Shape::Number(_) => 1,
                Shape::Global(global) => {
                    self.slot(global);
                    1
                }
                _ => 0,
            })
        })?;
        match &mut self.fused {
            Some(fused) => fused.load(&mut self.heap, &self.globals, term),
            None => {
                self.heap.reserve(3 * nodes + 4)?;
                term.fold(|shape, parts| {
                    Ok(match shape {
                        Shape::Apply(..) => {
                            let (function, argument) = parts.two();
                            self.load_application(function, argument)
                        }
                        Shape::Guard(guard, _) => self.load_application(Value::atom(Atom::Guard(guard)), parts.one()),
                        Shape::Constant(constant) => Value::constant(constant),
                        Shape::Number(number) => self.heap.number(number.clone()),
                        Shape::Global(global) => self.load_name(self.globals[&global]),
                        Shape::Free(symbol) => Value::atom(Atom::Free(symbol)),
                        Shape::Variable(_) | Shape::Introduced(_) => {
                            unreachable!("a fold of a finished term meets neither")
                        }
                    })
                })
            }
        }
    }

    /// Marks what is a value already, so that a strict guard need not copy it at each call.
    fn load_application(&mut self, function: Value, argument: Value) -> Value {
        let heap = &mut self.heap;
        let is_ready =
            heap.is_evaluated(function) && (!self.strict || function.is_guard() || heap.is_evaluated(argument));
        if is_ready && heap.waiting(function).missing() > 1 {
            heap.partial(function, argument)
        } else {
            heap.apply(function, argument)
        }
    }

    fn load_name(&mut self, slot: Slot) -> Value {
        let value = self.heap.follow(self.heap.slot(slot));
        if value != UNDEFINED && self.heap.is_evaluated(value) && self.heap.collection != Collection::Never {
            value
        } else {
            self.heap.make(Kind::NAME, [Value::count(slot.0 as usize)])
        }
    }

    /// Replaces the value on top of the stack by its weak head normal form.
    pub fn evaluate(&mut self) -> Result<(), Halt> {
        let top = self.heap.pop();
        let value = self.heap.follow(top);
        self.heap.push(value);
        if self.heap.is_evaluated(value) { Ok(()) } else { self.apply(0, None) }
    }

    /// Applies the value on top of the stack to the `arguments` under it, and leaves the weak head normal form.
    fn apply(&mut self, arguments: usize, stream: Option<&mut Stream>) -> Result<(), Halt> {
        match &mut self.fused {
            Some(fused) => fused.run(&mut self.heap, arguments, &mut self.fuel, stream),
            None => {
                self.heap.reserve(3 * arguments)?;
                let function = self.heap.pop();
                let term = (0..arguments).fold(function, |function, _| {
                    let argument = self.heap.pop();
                    self.heap.apply(function, argument)
                });
                self.heap.push(term);
                Plain { heap: &mut self.heap, strict: self.strict }.finish(&mut self.fuel, &mut self.tally, stream)
            }
        }
    }

    /// Brings the meter up to date.
    pub fn settle(&mut self) {
        self.heap.meter.return_steps(std::mem::take(&mut self.fuel));
        self.heap.report_nodes();
    }

    /// The plain gear's steps by rule since this was last asked. All bulk combinators of a letter count as one.
    pub fn take_tally(&mut self) -> Vec<(Constant, u64)> {
        let counted = (0..=255).zip(self.tally.iter_mut()).filter(|(_, steps)| **steps > 0);
        counted.filter_map(|(code, steps)| Some((Code(code).rule().as_constant()?, std::mem::take(steps)))).collect()
    }
}
