//! From a plan to code.

mod branches;
mod state;
mod steps;

use rustc_hash::{FxHashMap, FxHashSet};

use self::state::Assembler;
use super::code::{Code, SLACK, Target};
use super::entries::Entries;
use super::liveness::find_live_registers;
use super::plan::{Plan, Step, Var};
use super::registers::Register;
use super::rules::Rules;
use super::template::{Known, RuleId};
use super::verifier::verify;
use crate::base::meter::Stop;
use crate::runtime::heap::store::Heap;

/// Adds the code of a rule's plan, and says where it starts.
pub fn assemble(
    plan: &Plan,
    rule: RuleId,
    rules: &Rules,
    entries: &mut Entries,
    code: &mut Code,
    heap: &mut Heap,
) -> Result<Target, Stop> {
    debug_assert_eq!(verify(plan, rules), Ok(()), "in the plan\n{plan}");
    let start = code.here();
    let uses = plan.uses();
    let mut functions = FxHashMap::default();
    for (step, &uses) in plan.steps.iter().zip(&uses) {
        if let &Step::Known(Known::Rule(function)) = step
            && uses > 0
        {
            functions.insert(function, entries.static_closure(heap, function)?);
        }
    }
    let mut assembler = Assembler {
        plan,
        rule,
        rules,
        entries,
        code,
        heap,
        functions,
        places: vec![Register::number(0); uses.len()],
        uses,
        registers: Vec::new(),
        floor: 0,
        reserved: plan.arity + SLACK,
        breaks: Vec::new(),
        failures: None,
        conditions: FxHashSet::default(),
    };
    for parameter in (0..plan.arity as u32).rev() {
        assembler.claim(Some(Var(parameter)));
    }
    assembler.tail(&plan.body);
    find_live_registers(code);
    Ok(start)
}
