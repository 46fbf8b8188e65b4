//! A heap and a gear. Its callers load definitions, push a term, and have it evaluated or read back.
//!
//! This module is the boundary of the fused gear's `unsafe` code: no calls of its public methods, in any order and on
//! any terms, cause undefined behaviour. The heap and the gear are private to it, and it keeps the heap *well formed*
//! as [`FusedGear::apply`] asks. For that its own code follows two rules:
//!
//! - It stores only immediate values, and nodes that it has read or been given since the last call that may collect.
//! - It leaves closures and thunks to the gear, and builds no other node than an application.

pub mod lockstep;
mod numeral_stream;
mod read_back;
pub mod stream;
mod text;
pub mod weak_form;

use std::sync::Arc;

use crate::base::meter::{Meter, Stop};
use crate::base::reservation::Reservation;
use crate::combinator::constant::Combinator;
use crate::combinator::equations::{Equation, Head};
use crate::combinator::terms::{Expr, Global, Shape};
use crate::runtime::blame::Blame;
use crate::runtime::context::RunContext;
use crate::runtime::definitions::Definitions;
use crate::runtime::fused::gear::FusedGear;
use crate::runtime::halt::Halt;
use crate::runtime::heap::header::Kind;
use crate::runtime::heap::store::Heap;
use crate::runtime::heap::value::{Atom, Value};
use crate::runtime::plain::gear::{PlainGear, abandon_spine};
use crate::runtime::plain::watch::Watch;
use crate::runtime::tracking::tracker::Tracker;

pub use crate::runtime::fused::tiering::Compilation;
pub use crate::runtime::heap::store::Collection;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mode {
    pub is_strict: bool,
    pub is_fused: bool,
    /// Whether the fused gear finds rules in a lazy graph that has no guards. It then has no weak normal form to read.
    pub finds_rules: bool,
    /// Whether the graph has ticks, which the plain gear is to follow.
    pub is_tracked: bool,
    pub compilation: Compilation,
    pub collection: Collection,
}

enum Gear {
    Plain(PlainGear),
    Fused(Box<FusedGear>),
}

pub struct Reducer {
    heap: Heap,
    gear: Gear,
    definitions: Definitions,
    pub tracker: Option<Box<Tracker>>,
    mode: Mode,
    /// Whether the fused gear has halted or panicked, and so has left frames on the stack.
    is_poisoned: bool,
}

impl Reducer {
    pub fn new(meter: Arc<Meter>, mode: Mode) -> Self {
        let gear = if mode.is_fused {
            Gear::Fused(Box::new(FusedGear::new(mode.is_strict, mode.compilation)))
        } else {
            Gear::Plain(PlainGear::new(mode.is_strict))
        };
        let tracker = mode.is_tracked.then(|| Box::new(Tracker::new(Reservation::new(&meter))));
        let heap = Heap::new(meter, mode.collection);
        Self { heap, gear, definitions: Definitions::default(), tracker, mode, is_poisoned: false }
    }

    pub fn meter(&self) -> &Arc<Meter> {
        self.heap.meter()
    }

    /// Whether a definition is loaded. One that was released may have been dropped.
    pub fn is_loaded(&self, global: Global) -> bool {
        self.definitions.get(global).is_some_and(|slot| self.heap.slot(slot) != Value::UNDEFINED)
    }

    /// Says whether a definition is to be kept even when nothing in the heap can use it. At first it is.
    pub fn set_pinned(&mut self, global: Global, is_kept: bool) {
        if let Some(slot) = self.definitions.get(global) {
            self.heap.set_pinned(slot, is_kept);
        }
    }

    /// Says which definition the faults of the terms that are loaded from now on are to be put down to.
    pub fn set_blamed(&mut self, definition: Option<Global>) {
        if let Gear::Fused(fused) = &mut self.gear {
            fused.blamed = definition;
        }
    }

    /// After a fault of the fused gear: the code that has failed, and then that which waits for it.
    pub fn blames(&self) -> &[Blame] {
        match &self.gear {
            Gear::Fused(fused) => &fused.blames,
            Gear::Plain(_) => &[],
        }
    }

    /// Frees a definition's number for another.
    pub fn forget(&mut self, global: Global) {
        self.set_pinned(global, false);
        self.definitions.remove(global);
    }

    /// Loads a definition, to be evaluated at its first use, once.
    pub fn define(&mut self, global: Global, term: Expr) -> Result<(), Stop> {
        let slot = self.definitions.slot(&mut self.heap, global);
        let mut value = self.load(term)?;
        if self.heap.follow(value) == Value::UNDEFINED {
            // A ring of names that only name each other must have a node in it, to be caught needing itself.
            value = self.heap.apply(Value::atom(Atom::Combinator(Combinator::I)), value);
        }
        self.heap.set_slot(slot, value);
        self.heap.set_pinned(slot, true);
        Ok(())
    }

    /// Adds a rule to the table of equations, under the name of a definition. It takes at least one argument.
    pub fn define_rule(&mut self, global: Global, equation: Equation) -> Result<(), Stop> {
        if !(1..Value::MAX_ARITY).contains(&equation.arity) || self.heap.slots().len() as u32 >= Value::MAX_ARITY {
            return Err(self.meter().out_of_memory());
        }
        let slot = self.definitions.slot(&mut self.heap, global);
        let value = match &mut self.gear {
            Gear::Plain(plain) => plain.add_rule(&mut self.heap, &mut self.definitions, global, equation),
            Gear::Fused(fused) => fused.add_rule(&mut self.heap, &mut self.definitions, global, &equation)?,
        };
        self.heap.set_slot(slot, value);
        self.heap.set_pinned(slot, true);
        Ok(())
    }

    /// Puts a term on the stack. Every definition that it names must be loaded before it is evaluated.
    pub fn push(&mut self, term: Expr) -> Result<(), Stop> {
        let value = self.load(term)?;
        self.heap.push(value);
        Ok(())
    }

    /// The term as an unevaluated value, with room left for one more application.
    fn load(&mut self, term: Expr) -> Result<Value, Stop> {
        match &mut self.gear {
            Gear::Plain(plain) => plain.load(&mut self.heap, &mut self.definitions, term),
            Gear::Fused(fused)
                if self.mode.finds_rules && !term.postfix().any(|shape| matches!(shape, Shape::Guard(..))) =>
            {
                fused.load_unguarded(&mut self.heap, &mut self.definitions, term)
            }
            Gear::Fused(fused) => fused.load(&mut self.heap, &mut self.definitions, term),
        }
    }

    /// Takes the term on top of the stack, and evaluates it for the sake of the definitions in it.
    pub fn evaluate_and_discard(&mut self) -> Result<(), Halt> {
        self.evaluate(&mut RunContext::new(self.meter()))?;
        self.heap.pop();
        Ok(())
    }

    /// Replaces the value on top of the stack by its weak head normal form.
    #[inline(always)]
    fn evaluate(&mut self, context: &mut RunContext) -> Result<(), Halt> {
        loop {
            let top = self.heap.peek();
            match self.heap.kind(top) {
                Some(Kind::INDIRECTION | Kind::SUSPENSION | Kind::NAME) => self.heap.replace_top(self.heap.follow(top)),
                Some(kind) if !kind.is_value() => return self.apply(0, context),
                _ => return Ok(()),
            }
        }
    }

    /// Applies the value on top of the stack to the `count` arguments under it, and leaves the weak head normal form.
    fn apply(&mut self, count: usize, context: &mut RunContext) -> Result<(), Halt> {
        match &mut self.gear {
            Gear::Fused(fused) => {
                assert!(!self.is_poisoned, "a reducer must be reset after a halt");
                self.is_poisoned = true;
                // SAFETY: the heap and the gear were made together, and every earlier call has ended with a value.
                // Between calls this module keeps the heap well formed.
                #[allow(unsafe_code)]
                unsafe {
                    fused.apply(&mut self.heap, count, context)?;
                }
                self.is_poisoned = false;
                Ok(())
            }
            Gear::Plain(plain) => {
                self.heap.reserve(3 * count)?;
                let mut term = self.heap.pop();
                for _ in 0..count {
                    let argument = self.heap.pop();
                    term = self.heap.apply(term, argument);
                }
                self.heap.push(term);
                match &mut self.tracker {
                    Some(tracker) => tracker.evaluate(plain, &mut self.heap, &mut self.definitions, context),
                    None => plain.evaluate(&mut self.heap, &mut self.definitions, context),
                }
            }
        }
    }

    /// Hands a byte of a stream to its port.
    #[inline(always)]
    fn write_byte(&mut self, byte: u8, context: &mut RunContext) -> Result<(), Stop> {
        context.port.as_mut().expect("a filter has a port").write(byte)?;
        // A cycle is written without any rewriting, but the limit on steps must end that too.
        context.take_step()?;
        if self.heap.is_worth_pruning() { self.prune() } else { Ok(()) }
    }

    /// Drops the definitions that are not kept and that nothing can use. No evaluation may be under way.
    fn prune(&mut self) -> Result<(), Stop> {
        match &mut self.gear {
            Gear::Plain(plain) => self.heap.prune(0, Vec::new(), plain),
            Gear::Fused(fused) => self.heap.prune(0, Vec::new(), &mut fused.reachability()),
        }
    }

    /// The fused gear's plan for the function on top of the stack.
    #[cfg(test)]
    pub fn plan(&mut self) -> String {
        self.evaluate(&mut RunContext::new(self.meter())).unwrap();
        let function = self.heap.pop();
        let Gear::Fused(fused) = &mut self.gear else { panic!("the plain gear has no plans") };
        fused.plan_of(&mut self.heap, function)
    }

    /// Starts to watch the term on top of the stack. Only the plain gear can be, on a heap that is never collected.
    pub fn watch(&mut self) -> Option<Watch<'_>> {
        match (&mut self.gear, self.mode.collection) {
            (Gear::Plain(plain), Collection::Never) => Some(Watch::new(&mut self.heap, plain, &mut self.definitions)),
            _ => None,
        }
    }

    /// Makes the reducer usable again after a halt. The plain gear keeps all its work. The fused gear's thunks let go
    /// of their arguments when they start, and cannot be started again, so it forgets its definitions.
    pub fn reset(&mut self) {
        match self.gear {
            Gear::Plain(_) => abandon_spine(&mut self.heap),
            Gear::Fused(_) => *self = Self::new(self.meter().clone(), self.mode),
        }
    }

    /// Brings the meter up to date, and gives the plain gear's steps by rule since this was last asked.
    pub fn flush_counts(&mut self) -> Vec<(Head, u64)> {
        self.heap.report_nodes();
        match &mut self.gear {
            Gear::Plain(plain) => plain.take_step_counts(&self.heap),
            Gear::Fused(_) => Vec::new(),
        }
    }
}
