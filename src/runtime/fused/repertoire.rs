//! Everything that the fused gear knows how to do: its rules, their bytecode, and the entries into that.

use super::assembler::assemble;
use super::code::{Code, Shuffle};
use super::entries::Entries;
use super::lazy::allocation::plan_lazily;
use super::mentions::CodeMentions;
use super::plan::Plan;
use super::rules::Rules;
use super::strict::guesses::Sightings;
use super::strict::planner::plan_strictly;
use super::template::RuleId;
use crate::base::meter::Stop;
use crate::runtime::heap::store::Heap;

pub struct Repertoire {
    pub rules: Rules,
    pub entries: Entries,
    pub code: Code,
}

impl Repertoire {
    pub fn bytes(&self) -> usize {
        self.rules.bytes() + self.entries.bytes() + self.code.bytes()
    }

    pub fn mentions(&self) -> CodeMentions<'_> {
        CodeMentions::new(&self.rules, &self.entries, &self.code)
    }

    /// `seen` is what the rule's parameters have been, if it has been watched.
    pub fn plan(&mut self, heap: &mut Heap, rule: RuleId, seen: &[Sightings]) -> Result<Plan, Stop> {
        self.rules.fuse(rule, heap.meter())?;
        match self.rules.template(rule) {
            Some(_) if !self.code.is_strict => plan_lazily(&mut self.rules, heap, rule),
            _ => plan_strictly(&mut self.rules, heap, &self.entries, rule, self.code.is_strict, seen),
        }
    }

    /// Gives a rule the bytecode of a plan, in place of any that it had.
    pub fn install(&mut self, heap: &mut Heap, rule: RuleId, plan: &Plan) -> Result<(), Stop> {
        let start = assemble(plan, rule, &self.rules, &mut self.entries, &mut self.code, heap)?;
        let shuffle = Shuffle::of(&self.code.ops[start as usize], plan.arity);
        self.entries.set_code(heap, &self.rules, rule, start, shuffle);
        Ok(())
    }
}
