//! Everything that the fused gear knows how to do: its rules, their bytecode, and the entries into that.

use std::iter;

use rustc_hash::FxHashSet;

use super::assembler::assemble;
use super::code::{Code, Shuffle};
use super::entries::Entries;
use super::frames::{Position, Resume};
use super::plan::Plan;
use super::planner::context::Planner;
use super::planner::speculation::ValueProfile;
use super::reachability::Reachability;
use super::rules::Rules;
use super::template::RuleId;
use crate::base::meter::Stop;
use crate::runtime::blame::Blame;
use crate::runtime::heap::store::Heap;

pub struct CodeCache {
    pub rules: Rules,
    pub entries: Entries,
    pub code: Code,
}

impl CodeCache {
    pub fn bytes(&self) -> usize {
        self.rules.bytes() + self.entries.bytes() + self.code.bytes()
    }

    pub fn reachability(&self) -> Reachability<'_> {
        Reachability::new(&self.rules, &self.entries, &self.code)
    }

    /// Of the instruction at a position, and then of each other definition that has a frame on the stack.
    #[cold]
    pub fn blames(&self, heap: &Heap, position: &Position) -> Vec<Blame> {
        let own = if let Resume::At(at) = position.resume { self.code.blame(at) } else { Blame::default() };
        let mut seen = FxHashSet::from_iter([None, own.definition]);
        let calls = position.returns(heap.memory()).map(|(back, _)| self.entries.get(back.entry()).start - 1);
        let waiting = calls.map(|call| self.code.blame(call)).filter(|blame| seen.insert(blame.definition));
        iter::once(own).chain(waiting).collect()
    }

    /// `seen` is what the rule's parameters have been, if it has been profiled.
    pub fn plan(&mut self, heap: &mut Heap, rule: RuleId, seen: &[ValueProfile]) -> Result<Plan, Stop> {
        self.rules.fuse(rule, heap.meter())?;
        Planner::new(&mut self.rules, heap, &self.entries, rule, self.code.is_strict).plan(seen)
    }

    /// Gives a rule the bytecode of a plan, in place of any that it had.
    pub fn install(&mut self, heap: &mut Heap, rule: RuleId, plan: &Plan) -> Result<(), Stop> {
        self.code.returns_data |= self.rules.has_data;
        let start = assemble(plan, rule, &self.rules, &mut self.entries, &mut self.code, heap)?;
        self.code.has_selections = self.entries.has_selections();
        let shuffle = Shuffle::of(&self.code.ops[start as usize], plan.arity);
        self.entries.set_code(heap, &self.rules, rule, start, shuffle);
        Ok(())
    }
}
