//! The loop of the plain gear: unwind to a redex, rewrite it, and again.

use std::mem;

use super::combinators::{rewrite_by_equation, rewrite_combinator};
use super::data::rewrite_on_data;
use super::delta::{read_input, rewrite_primitive};
use super::guards::open_guard;
use super::load::GraphBuilder;
use super::spine::Spine;
use super::unwind::{Found, REWRITE_WORDS, unwind};
use crate::base::meter::Stop;
use crate::combinator::equations::{Equation, Head, RhsNode};
use crate::combinator::primitive::Primitive;
use crate::combinator::terms::{Expr, Global, Shape};
use crate::runtime::context::RunContext;
use crate::runtime::definitions::Definitions;
use crate::runtime::halt::Halt;
use crate::runtime::heap::gc::SlotReferences;
use crate::runtime::heap::header::{Header, Kind};
use crate::runtime::heap::memory::Memory;
use crate::runtime::heap::store::Heap;
use crate::runtime::heap::value::{Atom, Slot, Value, has_too_many_arguments};
use crate::runtime::primitives::selection;

pub struct PlainGear {
    is_strict: bool,
    /// The rules that the program defines.
    rules: Vec<DefinedRule>,
    /// By opcode: an atom that has it, and how many steps such atoms have taken.
    step_counts: Box<[(Value, u64); 256]>,
    /// The rewrites since the last that was a step.
    idle: u32,
}

struct DefinedRule {
    name: Global,
    equation: Equation,
    /// The definitions that its right-hand side names.
    slots: Vec<Slot>,
    steps: u64,
}

impl PlainGear {
    pub fn new(is_strict: bool) -> Self {
        Self { is_strict, rules: Vec::new(), step_counts: Box::new([(Value::ZERO, 0); 256]), idle: 0 }
    }

    /// An empty spine for the term on top of the stack.
    pub(in crate::runtime) fn spine<'a>(&self, heap: &'a mut Heap) -> Spine<'a> {
        Spine { floor: heap.depth(), heap, is_strict: self.is_strict, last_popped: Value::ZERO }
    }

    /// Replaces the term on top of the stack by its weak head normal form.
    #[inline(never)]
    pub(in crate::runtime) fn evaluate(
        &mut self,
        heap: &mut Heap,
        definitions: &mut Definitions,
        context: &mut RunContext,
    ) -> Result<(), Halt> {
        let mut spine = self.spine(heap);
        loop {
            match unwind(&mut spine)? {
                Found::Value => return Ok(()),
                Found::Name(name) => unfold(spine.heap, name),
                Found::Redex(head) => {
                    if is_step(head) {
                        self.count_step(spine.heap, context, head)?;
                    } else {
                        self.count_idle(context)?;
                    }
                    self.rewrite(&mut spine, definitions, context, head)?;
                }
            }
        }
    }

    #[inline(always)]
    pub(in crate::runtime) fn rewrite(
        &mut self,
        spine: &mut Spine,
        definitions: &mut Definitions,
        context: &mut RunContext,
        head: Value,
    ) -> Result<(), Halt> {
        if let Some(combinator) = head.as_basic_combinator() {
            return rewrite_combinator(spine, definitions, combinator);
        }
        match head.as_primitive() {
            Some(Primitive::Input) => read_input(spine, context),
            Some(primitive) => rewrite_primitive(spine, definitions, context, primitive),
            None => self.rewrite_other(spine, definitions, head),
        }
    }

    /// Apart, so that the loop stays small.
    #[inline(never)]
    fn rewrite_other(&mut self, spine: &mut Spine, definitions: &mut Definitions, head: Value) -> Result<(), Halt> {
        match head.as_atom() {
            Some(Atom::Combinator(combinator)) => rewrite_combinator(spine, definitions, combinator),
            Some(Atom::Guard(guard)) => open_guard(spine, guard),
            Some(Atom::Defined { number, .. }) => {
                let rule = &mut self.rules[number as usize];
                rule.steps += 1;
                rewrite_by_equation(spine, definitions, &rule.equation)
            }
            Some(Atom::OnData { .. }) => rewrite_on_data(spine, head),
            Some(Atom::Primitive(_) | Atom::Character(_) | Atom::Nullary { .. } | Atom::Free(_) | Atom::Bound(_))
            | None => {
                unreachable!("no other rule is left")
            }
        }
    }

    #[inline(always)]
    pub(in crate::runtime) fn count_step(
        &mut self,
        heap: &mut Heap,
        context: &mut RunContext,
        head: Value,
    ) -> Result<(), Stop> {
        if context.fuel == 0 && heap.is_worth_pruning() {
            heap.prune(REWRITE_WORDS, Vec::new(), self)?;
        }
        context.take_step()?;
        self.idle = 0;
        let (atom, steps) = &mut self.step_counts[usize::from(head.opcode())];
        *atom = head;
        *steps += 1;
        Ok(())
    }

    /// η makes `f n = f n` a loop of nothing but guards, which the limit on steps must end too.
    #[inline(always)]
    pub(in crate::runtime) fn count_idle(&mut self, context: &mut RunContext) -> Result<(), Stop> {
        const MAX_IDLE: u32 = 100_000;
        if self.idle == MAX_IDLE {
            return context.take_step();
        }
        self.idle += 1;
        Ok(())
    }

    pub fn load(&self, heap: &mut Heap, definitions: &mut Definitions, term: Expr) -> Result<Value, Stop> {
        for shape in term.postfix() {
            if has_too_many_arguments(shape) {
                return Err(heap.meter().out_of_memory());
            }
            // Under strict evaluation no selection waits.
            if let Shape::Constant(constant) = shape
                && let Some(selection) = selection(constant)
                && !self.is_strict
            {
                let atom = heap.constant(constant);
                heap.selectors().add_atom(atom, selection);
            }
        }
        GraphBuilder { heap, definitions }.load(term, self.is_strict)
    }

    /// Adds an equation to the table, and gives the atom that stands for it.
    pub fn add_rule(
        &mut self,
        heap: &mut Heap,
        definitions: &mut Definitions,
        name: Global,
        equation: Equation,
    ) -> Value {
        let atom = Atom::Defined { number: self.rules.len() as u32, arity: equation.arity };
        let mut slots = Vec::new();
        for part in &equation.right_side {
            if let &RhsNode::Global(global) = part {
                slots.push(definitions.slot(heap, global));
            }
        }
        self.rules.push(DefinedRule { name, equation, slots, steps: 0 });
        Value::atom(atom)
    }

    pub fn head(&self, heap: &Heap, atom: Value) -> Option<Head> {
        match atom.as_atom()? {
            Atom::Defined { number, .. } => Some(Head::Defined(self.rules[number as usize].name)),
            _ => heap.as_constant(atom).map(Head::BuiltIn),
        }
    }

    /// The steps by rule since this was last asked. One bulk combinator stands for all of its letter.
    pub fn take_step_counts(&mut self, heap: &Heap) -> Vec<(Head, u64)> {
        let mut step_counts = Vec::new();
        for (atom, steps) in self.step_counts.iter_mut() {
            let steps = mem::take(steps);
            if steps > 0
                && let Some(constant) = heap.as_constant(*atom)
            {
                step_counts.push((Head::BuiltIn(constant), steps));
            }
        }
        for rule in self.rules.iter_mut().filter(|rule| rule.steps > 0) {
            step_counts.push((Head::Defined(rule.name), mem::take(&mut rule.steps)));
        }
        step_counts
    }
}

/// A name becomes an indirection to its definition.
pub(in crate::runtime) fn unfold(heap: &mut Heap, name: Value) {
    let definition = heap.slot(heap.named(name));
    heap.node(name).overwrite(Header::INDIRECTION, definition);
}

/// Whether an atom's rule is shown and counted. Guards are not, nor is the check between iterations, nor read-back.
#[inline(always)]
pub(in crate::runtime) fn is_step(head: Value) -> bool {
    if head.as_basic_combinator().is_some() {
        return true;
    }
    !head.is_guard()
        && head != Value::primitive(Primitive::IterateRest)
        && head != Value::primitive(Primitive::CountSucc)
}

/// Empties the spine after a halt. Every rewrite so far was right, so the graph is as good as before.
pub fn abandon_spine(heap: &mut Heap) {
    while heap.depth() > 0 {
        let value = heap.pop();
        if heap.kind(value) == Some(Kind::BUSY) {
            heap.set_header(value, Header::APPLY);
        }
    }
}

impl SlotReferences for PlainGear {
    fn of_value(&mut self, memory: &Memory, value: Value, slots: &mut Vec<Slot>) {
        if memory.kind(value) == Some(Kind::NAME) {
            slots.push(Slot(memory.field(value, 0).as_count() as u32));
        } else if let Some(Atom::Defined { number, .. }) = value.as_atom() {
            slots.extend(&self.rules[number as usize].slots);
        }
    }
}
