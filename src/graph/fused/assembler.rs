//! From a plan to code. Registers are handed out like a stack, so those in use are always the first few, all of
//! them hold values, and the collector needs to be told only how many there are.

use super::code::{Code, Op, Operand, Reciprocal, Register, SLACK, Site, Small, Target, Then};
use super::plan::{Block, Loop, Plan, Step, Test, Var};
use crate::combinator::{Operation, Primitive};
use crate::graph::heap::Heap;
use crate::graph::primitives;
use crate::graph::value::{Header, Kind, Value};

struct Assembler<'a> {
    plan: &'a Plan,
    code: &'a mut Code,
    heap: &'a mut Heap,
    /// The uses of each result that are still to come.
    uses: Vec<u32>,
    places: Vec<Register>,
    /// What each register in use holds; nothing for a constant fetched for one instruction.
    registers: Vec<Option<Var>>,
    /// The registers below belong to an enclosing block.
    floor: usize,
    /// How far the registers may reach, by the last check for room, if nothing more is allocated.
    room: usize,
    /// The jumps that leave the loop being assembled.
    breaks: Vec<Target>,
}

/// Adds a plan's code, and says where it starts.
pub fn assemble(plan: &Plan, code: &mut Code, heap: &mut Heap) -> Target {
    let (start, uses) = (code.here(), plan.uses());
    let places = vec![Register::number(0); uses.len()];
    let mut assembler = Assembler {
        plan,
        code,
        heap,
        uses,
        places,
        registers: Vec::new(),
        floor: 0,
        room: plan.arity + SLACK,
        breaks: Vec::new(),
    };
    (0..plan.arity as u32).rev().for_each(|parameter| _ = assembler.claim(Some(Var(parameter))));
    assembler.tail(&plan.body);
    start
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
        var.inspect(|var| self.places[var.0 as usize] = register);
        register
    }

    /// Gives up the topmost registers, as far as nothing more needs them.
    fn release(&mut self) {
        while self.registers.len() > self.floor
            && self.registers.pop_if(|var| var.is_none_or(|var| self.uses[var.0 as usize] == 0)).is_some()
        {}
    }

    /// The register for a result. It may be an operand's: an instruction reads before it writes.
    fn result(&mut self, var: Var) -> Register {
        self.release();
        self.claim(Some(var))
    }

    /// Sees to it that there are `words` free beyond the registers in use.
    fn need(&mut self, words: usize) {
        if self.registers.len() + words >= self.room {
            self.emit(Op::Reserve { top: self.top(), words: (words + 1).max(SLACK) as u32 });
            self.room = self.registers.len() + (words + 1).max(SLACK);
        }
    }

    /// The next instruction may or may not check for room, as a call does.
    fn may_check(&mut self) {
        self.room = self.room.min(self.registers.len() + SLACK);
    }

    fn copy(&mut self, to: Register, var: Var) {
        let op = match *self.plan.step(var) {
            Step::Constant(value) if value.is_node() => Op::Load(to, self.heap.new_slot(value)),
            Step::Constant(value) => Op::Set(to, value),
            Step::Slot(slot) => Op::Load(to, slot),
            _ => match self.operand(var) {
                from if from == to => return,
                from => Op::Move(to, from),
            },
        };
        self.emit(op);
    }

    fn operand(&mut self, var: Var) -> Register {
        if let Step::Constant(_) | Step::Slot(_) = self.plan.step(var) {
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
            Step::Constant(value) if value.is_small() => {
                Small::try_from(value.0 as i64).ok().filter(|&n| n > Small::MIN)
            }
            _ => None,
        }
    }

    fn steps(&mut self, steps: &[Var]) {
        for &var in steps {
            if self.plan.is_live(var, &self.uses) {
                self.step(var);
                self.release();
            }
        }
    }

    /// Assembles a block whose result is the rule's.
    fn tail(&mut self, block: &Block) {
        let last = block.steps.iter().rposition(|&var| self.plan.is_live(var, &self.uses));
        let ends_with_result = last.filter(|&last| block.steps[last] == block.result);
        match (ends_with_result, self.plan.step(block.result)) {
            (Some(last), Step::Call(function, arguments)) => {
                self.steps(&block.steps[..last]);
                self.need(2 * arguments.len() + 1);
                let (function, arguments) = (self.operand(*function), self.operands(arguments));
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
                self.steps(&block.steps[..last]);
                let jump = self.jump_unless(*test);
                self.nested(|assembler| assembler.tail(&blocks[0]));
                self.code.land(jump);
                self.nested(|assembler| assembler.tail(&blocks[1]));
            }
            // Returning a value forces it.
            (Some(last), &Step::Force(value)) => self.give_back(&block.steps[..last], value),
            _ => self.give_back(&block.steps, block.result),
        }
    }

    fn give_back(&mut self, steps: &[Var], result: Var) {
        self.steps(steps);
        self.need(1);
        let result = self.operand(result);
        self.emit(Op::Return(result));
    }

    /// Assembles an inner block, which leaves the registers as they were. Gives the room that it leaves.
    fn nested(&mut self, inner: impl FnOnce(&mut Self)) -> usize {
        let (floor, room) = (std::mem::replace(&mut self.floor, self.registers.len()), self.room);
        inner(self);
        self.registers.truncate(std::mem::replace(&mut self.floor, floor));
        std::mem::replace(&mut self.room, room)
    }

    fn step(&mut self, var: Var) {
        let op = match *self.plan.step(var) {
            Step::Input | Step::Constant(_) | Step::Slot(_) => unreachable!("these are in no block"),
            Step::Make(kind, rule, ref fields) => {
                let header = Header::new(kind, fields.len().max(1), rule.0);
                self.need(2 * header.fields() + 2);
                self.room -= header.fields() + 1;
                let mut fields = self.operands(fields);
                if fields.is_empty() {
                    // Every node has a field, for the day when it is overwritten or moved.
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
                self.room -= 3;
                let function = self.operand(function);
                Op::Knot(self.result(var), Header::new(Kind::THUNK, 2, rule.0), function)
            }
            Step::Inside(sum) => {
                self.need(2);
                let sum = self.operand(sum);
                Op::Inside(self.result(var), sum)
            }
            Step::Select { test, zero, other } => {
                self.need(4);
                let [test, zero, other] = [test, zero, other].map(|var| self.operand(var));
                Op::Select { to: self.result(var), test, zero, other }
            }
            Step::Force(value) => return self.call(var, value, &[]),
            Step::Call(function, ref arguments) => return self.call(var, function, arguments),
            Step::Primitive { primitive, ref operands, .. } => return self.primitive(var, Some(primitive), operands),
            Step::LookUp(table, key) => return self.primitive(var, None, &[table, key]),
            Step::Branch(test, ref blocks) => return self.branch(var, test, blocks),
            Step::Loop(ref repeated) => return self.repeat(repeated),
            Step::Require(test) => {
                let jump = self.jump_unless(test);
                return self.breaks.push(jump);
            }
        };
        self.emit(op);
    }

    fn call(&mut self, var: Var, function: Var, arguments: &[Var]) {
        self.need(2 * arguments.len() + 3);
        let (function, arguments) = (self.operand(function), self.operands(arguments));
        // A long list of arguments is copied one by one, so it must go clear of the registers that it comes from.
        if arguments.len() <= 3 {
            self.release();
        }
        let top = self.top();
        let op = match arguments[..] {
            [] => Op::Force { top, value: function },
            [a] => Op::Call1 { top, function, arguments: [a] },
            [a, b] => Op::Call2 { top, function, arguments: [a, b] },
            [a, b, c] => Op::Call3 { top, function, arguments: [a, b, c] },
            _ => Op::CallMany { top, function, arguments: self.code.list(&arguments) },
        };
        self.emit(op);
        if !arguments.is_empty() {
            self.room = usize::MAX;
        }
        self.may_check();
        let to = self.result(var);
        if to != Register::number(top) {
            self.emit(Op::Move(to, Register::number(top)));
        }
    }

    /// The operands of a primitive, with a small constant left in the instruction if `fits` says that it can be.
    fn site(&mut self, primitive: Option<Primitive>, vars: &[Var], fits: impl Fn(usize, Small) -> bool) -> Site {
        self.need(4);
        self.may_check();
        let (mut operands, mut has_small) = ([Operand::Small(0); 3], false);
        for (at, &var) in vars.iter().enumerate() {
            let small = self.small(var).filter(|&small| !has_small && fits(at, small));
            has_small |= small.is_some();
            operands[at] = small.map_or_else(|| Operand::Register(self.operand(var)), Operand::Small);
        }
        Site { primitive, operands, count: vars.len() as u8, top: self.top(), then: Then::JumpUnless(0) }
    }

    fn primitive(&mut self, var: Var, primitive: Option<Primitive>, vars: &[Var]) {
        use Operand::{Register as R, Small as N};
        use Operation::*;
        let operation = primitive.and_then(Primitive::operation).map(|(operation, _)| operation);
        let mut site = self.site(primitive, vars, |at, small| match operation {
            Some(Add | Multiply | Compare(_) | Decide(_)) => true,
            Some(Subtract | Monus) => at == 1,
            Some(Quotient | Remainder) => at == 1 && small > 0,
            Some(Power) => at == 0 && small == 4,
            _ => false,
        });
        let to = self.result(var);
        site.then = Then::Store(to);
        let answers =
            if let Some(Decide(_)) = operation { [Value::FALSE, Value::TRUE] } else { [0, 1].map(Value::count) };
        let answers = answers.map(|answer| answer.0 as u16);
        let op = match (operation, site.operands[0], site.operands[1]) {
            (Some(Add), R(a), R(b)) => Op::Add(to, a, b),
            (Some(Add), R(a), N(n)) | (Some(Add), N(n), R(a)) => Op::AddSmall(to, a, n),
            (Some(Subtract), R(a), R(b)) => Op::Subtract(to, a, b),
            (Some(Subtract), R(a), N(n)) => Op::AddSmall(to, a, -n),
            (Some(Monus), R(a), R(b)) => Op::Monus(to, a, b),
            (Some(Monus), R(a), N(n)) => Op::MonusSmall(to, a, n),
            (Some(Multiply), R(a), R(b)) => Op::Multiply(to, a, b),
            (Some(Multiply), R(a), N(n)) | (Some(Multiply), N(n), R(a)) => Op::MultiplySmall(to, a, n),
            (Some(Divide), R(a), R(b)) => Op::Divide(to, a, b),
            (Some(Quotient), R(a), R(b)) => Op::Quotient(to, a, b),
            (Some(Quotient), R(a), N(n)) => Op::QuotientBy(to, a, Reciprocal::of(n as u32)),
            (Some(Remainder), R(a), R(b)) => Op::Remainder(to, a, b),
            (Some(Remainder), R(a), N(n)) => Op::RemainderBy(to, a, Reciprocal::of(n as u32)),
            (Some(Power), R(a), R(b)) => Op::Power(to, a, b),
            (Some(Power), N(_), R(b)) => Op::PowerOfTwo(to, b),
            (Some(Min), R(a), R(b)) => Op::Min(to, a, b),
            (Some(Max), R(a), R(b)) => Op::Max(to, a, b),
            (Some(Compare(relation) | Decide(relation)), a, b) => match (a, b) {
                (R(a), R(b)) => Op::Compare(to, a, b, relation, answers),
                (R(a), N(n)) => Op::CompareSmall(to, a, n, relation, answers),
                (N(n), R(b)) => Op::CompareSmall(to, b, n, relation.mirrored(), answers),
                (N(_), N(_)) => Op::Primitive,
            },
            (_, R(a), _) if primitive == Some(Primitive::If) => Op::Truth(to, a),
            (_, R(a), _) => match primitive.and_then(primitives::selector) {
                Some((kind, field)) => Op::Field(to, a, kind, field as u8),
                None => Op::Primitive,
            },
            _ => Op::Primitive,
        };
        self.code.emit(op, Some(site));
    }

    /// A jump that is still to be given its target.
    fn jump_unless(&mut self, test: Test) -> Target {
        self.need(1);
        let (op, site) = match test {
            Test::Nonzero(var) => (Op::JumpIfZero(self.operand(var), 0), None),
            Test::Is(var, value) => (Op::JumpUnlessIs(self.operand(var), value, 0), None),
            Test::IsLeft(var) => (Op::JumpUnlessLeft(self.operand(var), 0), None),
            Test::Compare(primitive, a, b) => {
                let site = self.site(Some(primitive), &[a, b], |_, _| true);
                let Some((Operation::Compare(relation) | Operation::Decide(relation), _)) = primitive.operation()
                else {
                    unreachable!("only a comparison becomes a test");
                };
                let op = match site.operands {
                    [Operand::Register(a), Operand::Register(b), _] => Op::JumpUnless(a, b, relation, 0),
                    [Operand::Register(a), Operand::Small(n), _] => Op::JumpUnlessSmall(a, n, relation, 0),
                    [Operand::Small(n), Operand::Register(b), _] => Op::JumpUnlessSmall(b, n, relation.mirrored(), 0),
                    _ => Op::Primitive,
                };
                (op, Some(site))
            }
        };
        self.release();
        self.code.emit(op, site)
    }

    fn branch(&mut self, var: Var, test: Test, blocks: &[Block; 2]) {
        let mut jump = self.jump_unless(test);
        let (to, mut room) = (Register::number(self.top()), usize::MAX);
        for (block, is_first) in blocks.iter().zip([true, false]) {
            room = room.min(self.nested(|assembler| {
                assembler.steps(&block.steps);
                assembler.need(1);
                assembler.copy(to, block.result);
            }));
            let over = if is_first { self.emit(Op::Jump(0)) } else { jump };
            self.code.land(std::mem::replace(&mut jump, over));
        }
        self.room = room;
        self.claim(Some(var));
    }

    fn repeat(&mut self, repeated: &Loop) {
        self.need(2 + repeated.state.len());
        let count = self.operand(repeated.count);
        let counter = self.claim(None);
        self.emit(Op::Count(counter, count));
        for (&state, &initial) in repeated.state.iter().zip(&repeated.initial) {
            let register = self.claim(Some(state));
            self.copy(register, initial);
        }
        // A loop that allocates checks for room in each iteration. In any other, every check that is made inside
        // leaves at least as much as there was at the start.
        self.may_check();
        let allocates = self.allocates(&repeated.body);
        let skip = self.emit(Op::JumpIfZero(counter, 0));
        let (start, outer_breaks) = (self.code.here(), std::mem::replace(&mut self.breaks, vec![skip]));
        self.nested(|assembler| {
            assembler.room = if allocates { 0 } else { assembler.room };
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
        std::mem::replace(&mut self.breaks, outer_breaks).into_iter().for_each(|jump| self.code.land(jump));
        self.room = if allocates { 0 } else { self.room };
    }

    fn allocates(&self, steps: &[Var]) -> bool {
        steps.iter().any(|&var| match self.plan.step(var) {
            Step::Make(..) | Step::Knot(..) => self.plan.is_live(var, &self.uses),
            Step::Branch(_, blocks) => blocks.iter().any(|block| self.allocates(&block.steps)),
            Step::Loop(repeated) => self.allocates(&repeated.body),
            _ => false,
        })
    }
}
