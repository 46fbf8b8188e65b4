//! The assembler's registers. They are handed out like a stack, so those in use are always the first few, all of them
//! hold values, and the collector needs to be told only how many there are.

use std::mem;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::runtime::fused::code::{Code, Op, SLACK, Small, Target};
use crate::runtime::fused::entries::Entries;
use crate::runtime::fused::plan::{Plan, Step, Var};
use crate::runtime::fused::registers::Register;
use crate::runtime::fused::rules::Rules;
use crate::runtime::fused::template::{Known, RuleId};
use crate::runtime::heap::store::Heap;
use crate::runtime::heap::value::Value;

pub struct Assembler<'a> {
    pub plan: &'a Plan,
    pub rule: RuleId,
    pub rules: &'a Rules,
    pub entries: &'a mut Entries,
    pub code: &'a mut Code,
    pub heap: &'a mut Heap,
    /// The permanent node of each rule that is used as a value.
    pub functions: FxHashMap<RuleId, Value>,
    /// The uses of each result that are still to come.
    pub uses: Vec<u32>,
    pub places: Vec<Register>,
    /// What each register in use holds; nothing for a constant fetched for one instruction.
    pub registers: Vec<Option<Var>>,
    /// The registers below belong to an enclosing block.
    pub floor: usize,
    /// How far the registers may reach, by the last heap check, if nothing more is allocated.
    pub reserved: usize,
    /// The jumps that leave the loop being assembled.
    pub breaks: Vec<Target>,
    /// In the first block of an attempt, the jumps that give it up.
    pub failures: Option<Vec<Target>>,
    /// The branches whose results are only to be tested, and which those tests will assemble.
    pub conditions: FxHashSet<Var>,
}

impl Assembler<'_> {
    pub(super) fn top(&self) -> u32 {
        self.registers.len() as u32
    }

    pub(super) fn emit(&mut self, op: Op) -> Target {
        self.code.emit(op, None)
    }

    pub(super) fn claim(&mut self, var: Option<Var>) -> Register {
        let register = Register::number(self.top());
        self.registers.push(var);
        if let Some(var) = var {
            self.places[var.0 as usize] = register;
        }
        register
    }

    /// Gives up the topmost registers, as far as nothing more needs them.
    pub(super) fn release(&mut self) {
        while let Some(&content) = self.registers[self.floor..].last()
            && content.is_none_or(|var| self.uses[var.0 as usize] == 0)
        {
            self.registers.pop();
        }
    }

    /// The register for a result. It may be an operand's: an instruction reads before it writes.
    pub(super) fn result(&mut self, var: Var) -> Register {
        self.release();
        self.claim(Some(var))
    }

    /// Sees to it that there are `words` free beyond the registers in use.
    pub(super) fn need(&mut self, words: usize) {
        if self.registers.len() + words >= self.reserved {
            self.emit(Op::Reserve { top: self.top(), words: (words + 1).max(SLACK) as u32 });
            self.reserved = self.registers.len() + (words + 1).max(SLACK);
        }
    }

    /// The next instruction may or may not check the heap, as a call does.
    pub(super) fn may_check(&mut self) {
        self.reserved = self.reserved.min(self.registers.len() + SLACK);
    }

    pub(super) fn copy(&mut self, to: Register, var: Var) {
        let op = match *self.plan.step(var) {
            Step::Known(Known::Word(word)) => Op::Set(to, word),
            Step::Known(Known::Rule(rule)) => Op::Set(to, self.functions[&rule]),
            Step::Known(Known::Slot(slot)) => Op::Load(to, slot),
            _ => match self.operand(var) {
                from if from == to => return,
                from => Op::Move(to, from),
            },
        };
        self.emit(op);
    }

    pub(super) fn operand(&mut self, var: Var) -> Register {
        if let Step::Known(_) = self.plan.step(var) {
            let register = self.claim(None);
            self.copy(register, var);
            return register;
        }
        self.uses[var.0 as usize] -= 1;
        self.places[var.0 as usize]
    }

    pub(super) fn operands(&mut self, vars: &[Var]) -> Vec<Register> {
        vars.iter().map(|&var| self.operand(var)).collect()
    }

    pub(super) fn small(&self, var: Var) -> Option<Small> {
        match *self.plan.step(var) {
            Step::Known(Known::Word(value)) if value.is_small() => {
                Small::try_from(value.bits() as i64).ok().filter(|&n| n > Small::MIN)
            }
            _ => None,
        }
    }

    /// Assembles an inner block, which leaves the registers as they were. Gives the room that it leaves.
    pub(super) fn nested(&mut self, inner: impl FnOnce(&mut Self)) -> usize {
        let outer_floor = self.floor;
        let outer_reserved = self.reserved;
        self.floor = self.registers.len();
        inner(self);
        self.registers.truncate(self.floor);
        self.floor = outer_floor;
        mem::replace(&mut self.reserved, outer_reserved)
    }
}
