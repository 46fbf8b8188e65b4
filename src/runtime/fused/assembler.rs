//! From a plan to code. Registers are handed out like a stack, so those in use are always the first few, all of
//! them hold values, and the collector needs to be told only how many there are.

use std::mem;

use rustc_hash::FxHashMap;

use super::code::{Code, Destination, Fallback, FallbackOperand, Op, SLACK, Seen, Small, Target};
use super::entries::Entries;
use super::liveness::find_live_registers;
use super::plan::{Block, Loop, NodeType, Plan, Step, Test, Var};
use super::registers::Register;
use super::rules::Rules;
use super::selection::{fits_in_instruction, instruction};
use super::template::{Known, RuleId};
use super::verifier::verify;
use crate::base::meter::Stop;
use crate::combinator::primitive::{Operation, Primitive};
use crate::runtime::heap::store::Heap;
use crate::runtime::heap::value::Value;

struct Assembler<'a> {
    plan: &'a Plan,
    rule: RuleId,
    rules: &'a Rules,
    entries: &'a mut Entries,
    code: &'a mut Code,
    heap: &'a mut Heap,
    /// The permanent node of each rule that is used as a value.
    functions: FxHashMap<RuleId, Value>,
    /// The uses of each result that are still to come.
    uses: Vec<u32>,
    places: Vec<Register>,
    /// What each register in use holds; nothing for a constant fetched for one instruction.
    registers: Vec<Option<Var>>,
    /// The registers below belong to an enclosing block.
    floor: usize,
    /// How far the registers may reach, by the last heap check, if nothing more is allocated.
    reserved: usize,
    /// The jumps that leave the loop being assembled.
    breaks: Vec<Target>,
    /// In the first block of an attempt, the jumps that give it up.
    failures: Option<Vec<Target>>,
    /// A branch whose result is only to be tested, and which that test will assemble.
    condition: Option<Var>,
}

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
        condition: None,
    };
    for parameter in (0..plan.arity as u32).rev() {
        assembler.claim(Some(Var(parameter)));
    }
    assembler.tail(&plan.body);
    find_live_registers(code);
    Ok(start)
}

impl Assembler<'_> {
    fn top(&self) -> u32 {
        self.registers.len() as u32
    }

    fn emit(&mut self, op: Op) -> Target {
        self.code.emit(op, None)
    }

    fn claim(&mut self, var: Option<Var>) -> Register {
        let register = Register::number(self.top());
        self.registers.push(var);
        if let Some(var) = var {
            self.places[var.0 as usize] = register;
        }
        register
    }

    /// Gives up the topmost registers, as far as nothing more needs them.
    fn release(&mut self) {
        while let Some(&content) = self.registers[self.floor..].last()
            && content.is_none_or(|var| self.uses[var.0 as usize] == 0)
        {
            self.registers.pop();
        }
    }

    /// The register for a result. It may be an operand's: an instruction reads before it writes.
    fn result(&mut self, var: Var) -> Register {
        self.release();
        self.claim(Some(var))
    }

    /// Sees to it that there are `words` free beyond the registers in use.
    fn need(&mut self, words: usize) {
        if self.registers.len() + words >= self.reserved {
            self.emit(Op::Reserve { top: self.top(), words: (words + 1).max(SLACK) as u32 });
            self.reserved = self.registers.len() + (words + 1).max(SLACK);
        }
    }

    /// The next instruction may or may not check the heap, as a call does.
    fn may_check(&mut self) {
        self.reserved = self.reserved.min(self.registers.len() + SLACK);
    }

    fn copy(&mut self, to: Register, var: Var) {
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

    fn operand(&mut self, var: Var) -> Register {
        if let Step::Known(_) = self.plan.step(var) {
            let register = self.claim(None);
            self.copy(register, var);
            return register;
        }
        self.uses[var.0 as usize] -= 1;
        self.places[var.0 as usize]
    }

    fn operands(&mut self, vars: &[Var]) -> Vec<Register> {
        vars.iter().map(|&var| self.operand(var)).collect()
    }

    fn small(&self, var: Var) -> Option<Small> {
        match *self.plan.step(var) {
            Step::Known(Known::Word(value)) if value.is_small() => {
                Small::try_from(value.bits() as i64).ok().filter(|&n| n > Small::MIN)
            }
            _ => None,
        }
    }

    fn steps(&mut self, steps: &[Var]) {
        self.first_steps(steps, steps.len());
    }

    /// The caller does the others.
    fn first_steps(&mut self, steps: &[Var], count: usize) {
        for (index, &var) in steps[..count].iter().enumerate() {
            if self.is_condition_of(var, &steps[index + 1..]) {
                self.condition = Some(var);
            } else if self.plan.is_live(var, &self.uses) {
                self.step(var);
                self.release();
            }
        }
    }

    /// The place of a block's last step, if that gives its result.
    fn ending(&self, block: &Block) -> Option<usize> {
        let last = block.steps.iter().rposition(|&var| self.plan.is_live(var, &self.uses));
        last.filter(|&last| block.steps[last] == block.result)
    }

    /// Assembles a block whose result is the rule's.
    fn tail(&mut self, block: &Block) {
        match (self.ending(block), self.plan.step(block.result)) {
            (Some(last), Step::Call(function, arguments)) => {
                self.steps(&block.steps[..last]);
                self.need(2 * arguments.len() + 1);
                let function = self.operand(*function);
                let arguments = self.operands(arguments);
                let op = match arguments[..] {
                    [a] => Op::Tail1(function, [a]),
                    [a, b] => Op::Tail2(function, [a, b]),
                    [a, b, c] => Op::Tail3(function, [a, b, c]),
                    [a, b, c, d] => Op::Tail4(function, [a, b, c, d]),
                    [a, b, c, d, e] => Op::Tail5(function, [a, b, c, d, e]),
                    [a, b, c, d, e, f] => Op::Tail6(function, [a, b, c, d, e, f]),
                    _ => Op::TailMany { top: self.top(), function, arguments: self.code.list(&arguments) },
                };
                self.emit(op);
            }
            (Some(last), Step::Branch(test, blocks)) => {
                self.first_steps(&block.steps, last);
                let jumps = self.jumps_unless(*test);
                self.nested(|assembler| assembler.tail(&blocks[0]));
                self.land(jumps);
                self.nested(|assembler| assembler.tail(&blocks[1]));
            }
            // Returning a value forces it.
            (Some(last), &Step::Force(value)) => self.return_value(&block.steps[..last], value),
            _ => self.return_value(&block.steps, block.result),
        }
    }

    fn return_value(&mut self, steps: &[Var], result: Var) {
        self.steps(steps);
        self.need(1);
        let result = self.operand(result);
        self.emit(Op::Return(result));
    }

    /// Assembles an inner block, which leaves the registers as they were. Gives the room that it leaves.
    fn nested(&mut self, inner: impl FnOnce(&mut Self)) -> usize {
        let outer_floor = self.floor;
        let outer_reserved = self.reserved;
        self.floor = self.registers.len();
        inner(self);
        self.registers.truncate(self.floor);
        self.floor = outer_floor;
        mem::replace(&mut self.reserved, outer_reserved)
    }

    fn step(&mut self, var: Var) {
        let op = match *self.plan.step(var) {
            Step::Input | Step::Known(_) | Step::Suspended(..) => unreachable!("these are in no block"),
            Step::Make(node_type, ref fields) => {
                let header = self.entries.header(self.heap, self.rules, node_type, fields.len());
                self.need(2 * header.fields() + 2);
                self.reserved -= header.fields() + 1;
                let mut fields = self.operands(fields);
                if fields.is_empty() {
                    fields.push(self.claim(None));
                    self.emit(Op::Set(fields[0], Value::ZERO));
                }
                let to = self.result(var);
                match fields[..] {
                    [a] => Op::Make1(to, header, [a]),
                    [a, b] => Op::Make2(to, header, [a, b]),
                    [a, b, c] => Op::Make3(to, header, [a, b, c]),
                    [a, b, c, d] => Op::Make4(to, header, [a, b, c, d]),
                    _ => Op::MakeMany(to, header, self.code.list(&fields)),
                }
            }
            Step::Knot(rule, function) => {
                self.need(5);
                self.reserved -= 3;
                let function = self.operand(function);
                let header = self.entries.header(self.heap, self.rules, NodeType::Thunk(rule), 2);
                Op::Knot(self.result(var), header, function)
            }
            Step::Select { test, zero, other } => {
                self.need(4);
                let [test, zero, other] = [test, zero, other].map(|var| self.operand(var));
                Op::Select { to: self.result(var), test, zero, other }
            }
            Step::Captured(closure, index) => {
                self.need(2);
                let closure = self.operand(closure);
                Op::Captured(self.result(var), closure, index as u32)
            }
            Step::Force(value) if self.failures.is_some() => {
                self.need(2);
                let from = self.operand(value);
                let peek = Op::Peek(self.result(var), from, 0);
                let jump = self.emit(peek);
                return self.failures.get_or_insert_default().push(jump);
            }
            Step::Force(value) => return self.call(var, value, &[]),
            Step::Call(function, ref arguments) => return self.call(var, function, arguments),
            Step::Primitive { primitive, ref operands, .. } => return self.primitive(var, primitive, operands),
            Step::Branch(test, ref blocks) => {
                let to_second = self.jumps_unless(test);
                return self.branch(var, to_second, blocks);
            }
            Step::Attempt(ref blocks) => {
                // It allocates nothing but by a fallback, wherever it is given up.
                self.may_check();
                self.failures = Some(Vec::new());
                return self.branch(var, Vec::new(), blocks);
            }
            Step::Loop(ref repeated) => return self.repeat(repeated),
            Step::Require(test) => {
                let jumps = self.jumps_unless(test);
                return self.breaks.extend(jumps);
            }
        };
        self.emit(op);
    }

    fn call(&mut self, var: Var, function: Var, arguments: &[Var]) {
        self.need(2 * arguments.len() + 3);
        let function = self.operand(function);
        let arguments = self.operands(arguments);
        // A long list of arguments is copied one by one, so it must go clear of the registers that it comes from.
        if arguments.len() <= 3 {
            self.release();
        }
        let top = self.top();
        let back = self.entries.add_return(self.rule, self.code.here() + 1, top);
        let op = match arguments[..] {
            [] => Op::Force(back, function),
            [a] => Op::Call1(back, function, [a]),
            [a, b] => Op::Call2(back, function, [a, b]),
            [a, b, c] => Op::Call3(back, function, [a, b, c]),
            _ => Op::CallMany(back, function, self.code.list(&arguments)),
        };
        self.emit(op);
        if !arguments.is_empty() {
            self.reserved = usize::MAX;
        }
        self.may_check();
        let to = self.result(var);
        if to != Register::number(top) {
            self.emit(Op::Move(to, Register::number(top)));
        }
    }

    /// The operands of a primitive, with a small constant left in the instruction if `fits` says that it can be.
    fn fallback(&mut self, primitive: Primitive, vars: &[Var], fits: impl Fn(usize, Small) -> bool) -> Fallback {
        self.need(5);
        self.may_check();
        let mut operands = [FallbackOperand::Small(0); 4];
        let mut has_small = false;
        for (at, &var) in vars.iter().enumerate() {
            operands[at] = match self.small(var) {
                Some(small) if !has_small && fits(at, small) => {
                    has_small = true;
                    FallbackOperand::Small(small)
                }
                _ => FallbackOperand::Register(self.operand(var)),
            };
        }
        let count = vars.len() as u8;
        Fallback {
            primitive,
            operands,
            count,
            top: self.top(),
            destination: Destination::JumpUnless(0),
            seen: Seen::default(),
            rule: self.rule,
            retry: None,
        }
    }

    fn unary_fallback(&mut self, primitive: Primitive, var: Var) -> (Fallback, Register) {
        let fallback = self.fallback(primitive, &[var], |_, _| false);
        let FallbackOperand::Register(register) = fallback.operands[0] else {
            unreachable!("no constant was said to fit")
        };
        (fallback, register)
    }

    fn primitive(&mut self, var: Var, primitive: Primitive, vars: &[Var]) {
        let mut fallback = self.fallback(primitive, vars, |at, small| fits_in_instruction(primitive, at, small));
        let to = self.result(var);
        fallback.destination =
            if self.failures.is_some() { Destination::StoreOr(to, 0) } else { Destination::Store(to) };
        let op = instruction(primitive, to, fallback.operands);
        let at = self.code.emit(op, Some(fallback));
        if let Some(failures) = &mut self.failures {
            failures.push(at);
        }
    }

    fn land(&mut self, jumps: Vec<Target>) {
        for jump in jumps {
            self.code.land(jump);
        }
    }

    /// Whether a step is a branch whose only use is as the test of the next step.
    fn is_condition_of(&self, var: Var, later: &[Var]) -> bool {
        if !matches!(self.plan.step(var), Step::Branch(..)) || self.uses[var.0 as usize] != 1 {
            return false;
        }
        let next = later.iter().find(|&&step| self.plan.is_live(step, &self.uses));
        next.is_some_and(|&next| matches!(*self.plan.step(next), Step::Branch(Test::IsTrue(test), _) if test == var))
    }

    /// The jumps that are taken unless a test holds. A condition such as `a & b` jumps without making a truth value.
    fn jumps_unless(&mut self, test: Test) -> Vec<Target> {
        let Some(condition) = self.condition.take() else { return vec![self.jump_unless(test)] };
        let Step::Branch(inner, blocks) = self.plan.step(condition) else { unreachable!("a condition is a branch") };
        self.jumps_unless_branch(*inner, blocks)
    }

    fn jumps_unless_branch(&mut self, test: Test, blocks: &[Block; 2]) -> Vec<Target> {
        let to_second = self.jumps_unless(test);
        let mut jumps = Vec::new();
        let first_reserved = self.nested(|assembler| jumps.extend(assembler.jumps_unless_block(&blocks[0])));
        let to_end = self.emit(Op::Jump(0));
        self.land(to_second);
        let second_reserved = self.nested(|assembler| jumps.extend(assembler.jumps_unless_block(&blocks[1])));
        self.code.land(to_end);
        self.reserved = first_reserved.min(second_reserved);
        self.release();
        jumps
    }

    fn jumps_unless_block(&mut self, block: &Block) -> Vec<Target> {
        match (self.ending(block), self.plan.step(block.result)) {
            (Some(last), Step::Branch(test, blocks)) => {
                self.first_steps(&block.steps, last);
                self.jumps_unless_branch(*test, blocks)
            }
            (Some(last), Step::Primitive { primitive, operands, .. })
                if let Some((Operation::Decide(_), _)) = primitive.operation() =>
            {
                self.steps(&block.steps[..last]);
                vec![self.jump_unless(Test::Compare(*primitive, operands[0], operands[1]))]
            }
            (_, result) => {
                self.steps(&block.steps);
                match result {
                    Step::Known(Known::Word(Value::TRUE)) => Vec::new(),
                    Step::Known(Known::Word(Value::FALSE)) => vec![self.emit(Op::Jump(0))],
                    _ => vec![self.jump_unless(Test::IsTrue(block.result))],
                }
            }
        }
    }

    /// A jump that is still to be given its target.
    fn jump_unless(&mut self, test: Test) -> Target {
        self.need(2);
        let (op, fallback) = match test {
            Test::Nonzero(var) => (Op::JumpIfZero(self.operand(var), 0), None),
            Test::Same(a, b) => (Op::JumpUnlessSame(self.operand(a), self.operand(b), 0), None),
            Test::IsClosure { value, rule, captured } => {
                let header = self.entries.header(self.heap, self.rules, NodeType::Closure(rule), captured);
                (Op::JumpUnlessHeader(self.operand(value), header, 0), None)
            }
            Test::Is(var, class) => (Op::JumpUnlessIs(self.operand(var), class, 0), None),
            Test::IsTrue(var) => {
                let (fallback, truth) = self.unary_fallback(Primitive::If, var);
                (Op::JumpUnlessTrue(truth, 0), Some(fallback))
            }
            Test::IsLeft(var) => {
                let (fallback, sum) = self.unary_fallback(Primitive::IsLeft, var);
                (Op::JumpUnlessLeft(sum, 0), Some(fallback))
            }
            Test::Compare(primitive, a, b) => {
                let fallback = self.fallback(primitive, &[a, b], |_, _| true);
                let Some((Operation::Compare(relation) | Operation::Decide(relation), _)) = primitive.operation()
                else {
                    unreachable!("only a comparison becomes a test");
                };
                let op = match fallback.operands {
                    [FallbackOperand::Register(a), FallbackOperand::Register(b), ..] => {
                        Op::JumpUnless(a, b, relation, 0)
                    }
                    [FallbackOperand::Register(a), FallbackOperand::Small(n), ..] => {
                        Op::JumpUnlessSmall(a, n, relation, 0)
                    }
                    [FallbackOperand::Small(n), FallbackOperand::Register(b), ..] => {
                        Op::JumpUnlessSmall(b, n, relation.mirrored(), 0)
                    }
                    _ => Op::Primitive,
                };
                (op, Some(fallback))
            }
        };
        self.release();
        self.code.emit(op, fallback)
    }

    fn branch(&mut self, var: Var, mut to_second: Vec<Target>, blocks: &[Block; 2]) {
        let to = Register::number(self.top());
        let arm = |assembler: &mut Self, block: &Block| {
            assembler.nested(|assembler| {
                assembler.steps(&block.steps);
                assembler.need(1);
                assembler.copy(to, block.result);
            })
        };
        let first_reserved = arm(self, &blocks[0]);
        let to_end = self.emit(Op::Jump(0));
        to_second.extend(self.failures.take().unwrap_or_default());
        self.land(to_second);
        let second_reserved = arm(self, &blocks[1]);
        self.code.land(to_end);
        self.reserved = first_reserved.min(second_reserved);
        self.claim(Some(var));
    }

    fn repeat(&mut self, repeated: &Loop) {
        let (fallback, count) = self.unary_fallback(Primitive::Count, repeated.count);
        let counter = self.claim(None);
        self.code
            .emit(Op::Count(counter, count), Some(Fallback { destination: Destination::Store(counter), ..fallback }));
        self.need(repeated.state.len());
        for (&state, &initial) in repeated.state.iter().zip(&repeated.initial) {
            let register = self.claim(Some(state));
            self.copy(register, initial);
        }
        // A loop that allocates checks the heap in each iteration. In any other, every check that is made inside
        // leaves at least as much as there was at the start.
        self.may_check();
        let allocates = self.allocates(&repeated.body);
        let skip = self.emit(Op::JumpIfZero(counter, 0));
        let start = self.code.here();
        let outer_breaks = mem::replace(&mut self.breaks, vec![skip]);
        self.nested(|assembler| {
            if allocates {
                assembler.reserved = 0;
            }
            assembler.steps(&repeated.body);
            assembler.need(repeated.next.len());
            let op = match assembler.operands(&repeated.next)[..] {
                [a] => Op::Repeat1(counter, [a], start),
                [a, b] => Op::Repeat2(counter, [a, b], start),
                [a, b, c] => Op::Repeat3(counter, [a, b, c], start),
                [a, b, c, d] => Op::Repeat4(counter, [a, b, c, d], start),
                _ => unreachable!("a state has at most four words"),
            };
            assembler.emit(op);
        });
        for jump in mem::replace(&mut self.breaks, outer_breaks) {
            self.code.land(jump);
        }
        if allocates {
            self.reserved = 0;
        }
    }

    fn allocates(&self, steps: &[Var]) -> bool {
        steps.iter().any(|&var| match self.plan.step(var) {
            Step::Make(..) | Step::Knot(..) => self.plan.is_live(var, &self.uses),
            step @ (Step::Branch(..) | Step::Attempt(_) | Step::Loop(_)) => {
                step.blocks().any(|(steps, _)| self.allocates(steps))
            }
            // These leave the slack free after whatever they allocate.
            Step::Force(_) | Step::Call(..) | Step::Primitive { .. } => false,
            Step::Input
            | Step::Known(_)
            | Step::Suspended(..)
            | Step::Captured(..)
            | Step::Select { .. }
            | Step::Require(_) => false,
        })
    }
}
