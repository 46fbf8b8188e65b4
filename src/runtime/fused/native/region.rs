//! Translates all the instructions that can run from one place until a call or a return.
//!
//! Jumps go forwards, but for the one at the end of a loop. So the lowest place that is still to be translated has
//! all its predecessors, and they can be joined. A fragment that starts inside a loop has the rest of that iteration
//! first, and then the whole loop.

use std::collections::BTreeMap;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, InstBuilder};
use rustc_hash::FxHashMap;

use super::calls::{call, return_data, side_exit, tail_call};
use super::emitter::{Bits, Emitter, Offset};
use super::frame::{Fact, Frame, Location, Operand};
use super::joins::{JoinPoint, Predecessors, join, loop_end};
use super::peeking::{or_selected, peek};
use super::primitives::Lowering;
use super::table::{HEADROOM, SideExit, TableWord};
use crate::runtime::fused::code::{Code, Destination, Fallback, Return, Target};
use crate::runtime::fused::instruction::Instruction;
use crate::runtime::fused::liveness::loop_registers;
use crate::runtime::fused::plan::Class;
use crate::runtime::fused::registers::{Register, RegisterSet};
use crate::runtime::heap::header::Header;
use crate::runtime::heap::memory::Memory;
use crate::runtime::heap::value::Value;

/// A fragment has a side exit at every place that it has not reached by this size. Those that turn out hot get
/// fragments of their own.
const MAX_INSTRUCTIONS: usize = 3000;

struct Region<'a, 'f> {
    out: &'a mut Emitter<'f>,
    code: &'a Code,
    memory: &'a Memory,
    waiting: BTreeMap<Target, Predecessors>,
    open_loops: FxHashMap<Target, JoinPoint>,
    /// The tail calls that go back to the start of the fragment, and the place that they go to.
    self_calls: &'a [Target],
    start: Option<JoinPoint>,
}

/// Says whether the fragment can be compiled. It has `self_calls` only if it starts at the start of their rule.
pub fn translate(
    out: &mut Emitter,
    code: &Code,
    memory: &Memory,
    start: Target,
    self_calls: &[Target],
    mut frame: Frame,
) -> bool {
    let head = (!self_calls.is_empty())
        .then(|| JoinPoint::open_rule(out, code.live(start), arguments_of(code, self_calls[0]).len(), &mut frame));
    let waiting = BTreeMap::from([(start, vec![(out.current(), frame)])]);
    let mut region = Region { out, code, memory, waiting, open_loops: FxHashMap::default(), self_calls, start: head };
    while let Some((at, predecessors)) = region.waiting.pop_first() {
        let mut frame = join(region.out, predecessors, code.live(at));
        if region.out.instruction_count() > MAX_INSTRUCTIONS {
            // Beyond these it is not known which registers are in use.
            if frame.registers().count() > RegisterSet::SIZE || at == start {
                return false;
            }
            let slow_path = side_exit(region.out, &frame, RegisterSet::SIZE, code.live(at), SideExit::Split.at(at));
            region.out.jump(slow_path, &[]);
            continue;
        }
        if let Some(end) = loop_end(code, at) {
            region.open_loops.insert(at, JoinPoint::open_loop(region.out, code, at..=end, &mut frame));
        }
        region.instruction(at, frame);
    }
    true
}

fn arguments_of(code: &Code, call: Target) -> &[Register] {
    let Instruction::TailCall { arguments, .. } = code.instruction(call) else { unreachable!("it is a tail call") };
    arguments
}

impl Region<'_, '_> {
    fn fall_through(&mut self, at: Target, frame: Frame) {
        self.add_edge(at, self.out.current(), frame);
    }

    fn add_edge(&mut self, at: Target, block: Block, frame: Frame) {
        self.waiting.entry(at).or_default().push((block, frame));
    }

    fn jump_unless(&mut self, condition: Bits, target: Target, frame: &Frame) {
        let otherwise = self.out.fork(condition);
        self.add_edge(target, otherwise, frame.clone());
    }

    fn instruction(&mut self, at: Target, mut frame: Frame) {
        let code = self.code;
        match code.instruction(at) {
            Instruction::Finish => unreachable!("a routine ends the run"),
            Instruction::Primitive(fallback) => return self.primitive(at, fallback, frame),
            Instruction::Reserve { top, words } => {
                let slow_path = side_exit(self.out, &frame, top as usize, code.live(at), SideExit::Collect.at(at));
                let needed = frame.vm.free.plus(words as usize).minus(HEADROOM);
                let is_full = self.out.compare(IntCC::UnsignedGreaterThan, needed, frame.vm.top.minus(top as usize));
                self.out.branch_if(is_full, slow_path);
            }
            Instruction::Move { to, from } => {
                let operand = frame.detach(self.out, from);
                frame.set(to, operand);
            }
            Instruction::Set { to, value } => frame.set(to, Operand::constant(value)),
            Instruction::Load { to, slot } => {
                let slots = Offset::from(self.out.load_table(TableWord::Slots as usize));
                frame.set(to, Operand::new(Location::Memory(slots.plus(slot.0 as usize)), Fact::Nothing));
            }
            Instruction::Captured { to, closure, index } => {
                let closure = frame.load(self.out, closure).fetch(self.out);
                frame.set(to, Operand::new(Location::Memory(Offset::field_of(closure, index as usize)), Fact::Nothing));
            }
            Instruction::Select { to, test, zero, other } => {
                let [test, zero, other] = [test, zero, other].map(|register| frame.load(self.out, register));
                let [if_zero, otherwise] = [zero, other].map(|operand| operand.fetch(self.out));
                let is_nonzero = test.is_nonzero(self.out);
                let chosen = self.out.ins().select(is_nonzero, otherwise, if_zero);
                frame.set(to, Operand::computed(chosen, zero.fact.or(other.fact)));
            }
            Instruction::Knot { to, header, function } => {
                let itself = Location::Computed(frame.vm.free.minus(HEADROOM).shifted(1));
                let fields = [frame.get(function), Operand::new(itself, Fact::Nothing)];
                self.make(&mut frame, to, header, &fields);
            }
            Instruction::Make { to, header, fields } => {
                let fields: Vec<Operand> = fields.iter().map(|&field| frame.get(field)).collect();
                self.make(&mut frame, to, header, &fields);
            }

            Instruction::Jump(target) => return self.fall_through(target, frame),
            Instruction::JumpIfZero { test, target } => {
                let is_nonzero = frame.load(self.out, test).is_nonzero(self.out);
                self.jump_unless(is_nonzero, target, &frame);
            }
            Instruction::JumpUnlessSame { a, b, target } => {
                let [a, b] = [a, b].map(|register| frame.load(self.out, register).fetch(self.out));
                let is_same = self.out.ins().icmp(IntCC::Equal, a, b);
                self.jump_unless(is_same, target, &frame);
            }
            Instruction::JumpUnlessHeader { value, header, target } => {
                let value = frame.load(self.out, value).fetch(self.out);
                let is_node = self.out.is_node(value);
                let otherwise = self.out.fork(is_node);
                let own = self.out.entry_in(Offset::header_of(value));
                let is_same = self.out.equals(own, header.entry().0.into());
                self.out.branch_unless(is_same, otherwise);
                self.add_edge(target, otherwise, frame.clone());
            }
            Instruction::JumpUnlessIs { value, class, target } => {
                let operand = frame.load(self.out, value);
                if operand.fact.is_number() && (class != Class::Small || !operand.fact.is_small()) {
                    return self.fall_through(target, frame);
                }
                if !operand.fact.is_small() {
                    let otherwise = self.out.block();
                    let bits = operand.fetch(self.out);
                    self.out.branch_unless_is(bits, class, otherwise);
                    self.add_edge(target, otherwise, frame.clone());
                    frame.learn(value, Fact::of_class(class));
                }
            }
            Instruction::Peek { to, from, target } => {
                let (mut operand, otherwise) = peek(self.out, &mut frame, from, None);
                if let Some(mut block) = otherwise.unevaluated {
                    if code.has_selections {
                        (operand, block) = or_selected(self.out, operand, block);
                    }
                    self.add_edge(target, block, frame.clone());
                }
                frame.set(to, operand);
            }
            Instruction::Repeat { counter, next, start } => return self.repeat(at, counter, next, start, frame),

            Instruction::Force { back, value } => return self.force(at, back, value, frame),
            Instruction::Return(result) if code.returns_data => {
                return return_data(self.out, self.memory, frame, result);
            }
            Instruction::Return(result) => return tail_call(self.out, self.memory, frame, result, &[]),
            Instruction::TailCall { function, arguments } if self.self_calls.contains(&at) => {
                return self.call_itself(function, arguments, frame);
            }
            Instruction::TailCall { function, arguments } => {
                return tail_call(self.out, self.memory, frame, function, arguments);
            }
            Instruction::Call { back, function, arguments } => {
                return call(self.out, self.memory, frame, (back, code.live(at + 1)), function, arguments);
            }
        }
        self.fall_through(at + 1, frame);
    }

    /// A `case` forces its subject and tests it, and one look at the header mostly does for both.
    fn force(&mut self, at: Target, back: Return, value: Register, mut frame: Frame) {
        let test = match self.code.instruction(at + 1) {
            Instruction::JumpUnlessIs { value, class: class @ Class::Constructor { fields: 1.., .. }, target }
                if value == back.result() =>
            {
                Some((class, target))
            }
            _ => None,
        };
        let (operand, otherwise) = peek(self.out, &mut frame, value, test.map(|(class, _)| class));
        if let Some(block) = otherwise.unevaluated {
            let back = (back, self.code.live(at + 1));
            self.out.in_block(block, |out| call(out, self.memory, frame.clone(), back, value, &[]));
        }
        frame.set(back.result(), operand);
        let Some(((class, target), block)) = test.zip(otherwise.of_other_class) else {
            return self.fall_through(at + 1, frame);
        };
        self.add_edge(target, block, frame.clone());
        frame.learn(back.result(), Fact::of_class(class));
        self.fall_through(at + 2, frame);
    }

    /// A loop, for as long as there is room and fuel.
    fn call_itself(&mut self, function: Register, arguments: &[Register], mut frame: Frame) {
        frame.vm.counters = self.out.materialise(frame.vm.counters).into();
        let exhausted = self.out.cold_block();
        self.out.in_block(exhausted, |out| tail_call(out, self.memory, frame.clone(), function, arguments));
        let is_full = self.out.compare(IntCC::UnsignedGreaterThan, frame.vm.free, frame.vm.top.minus(arguments.len()));
        self.out.branch_if(is_full, exhausted);
        self.out.take_step(&mut frame.vm, exhausted);
        let mut next = Frame::new(frame.vm);
        for (&argument, number) in arguments.iter().rev().zip(0..) {
            next.set(Register::number(number), frame.get(argument));
        }
        self.start.as_ref().expect("the fragment is a loop").jump_from(self.out, &next);
    }

    fn make(&mut self, frame: &mut Frame, to: Register, header: Header, fields: &[Operand]) {
        let place = frame.vm.allocate(fields.len());
        self.out.store_constant(place, header.0);
        for (index, field) in fields.iter().enumerate() {
            let bits = field.fetch(self.out);
            self.out.store(place.plus(1 + index), bits);
        }
        frame.set(to, Operand::new(Location::Computed(place.shifted(1)), Fact::Fresh(header)));
    }

    fn primitive(&mut self, at: Target, fallback: &Fallback, mut frame: Frame) {
        let live = self.code.live(at);
        let exit_word = SideExit::Primitive.at(at);
        let lowering = Lowering { out: self.out, frame: &mut frame, fallback, live, exit_word, slow_path: None };
        let Some(result) = lowering.compute() else { return };
        match (fallback.destination, result.location) {
            (Destination::Store(to) | Destination::StoreOr(to, _), _) => frame.set(to, result),
            (Destination::JumpUnless(target), Location::Choice(holds, ..)) => self.jump_unless(holds, target, &frame),
            (Destination::JumpUnless(_), _) => unreachable!("a test is a choice"),
        }
        self.fall_through(at + 1, frame);
    }

    /// The end of a loop.
    fn repeat(&mut self, at: Target, counter: Register, next: &[Register], start: Target, mut frame: Frame) {
        let state: Vec<Register> = loop_registers(counter, next.len()).skip(1).collect();
        let old: Vec<Operand> = state.iter().map(|&register| frame.load(self.out, register)).collect();
        let new: Vec<Operand> = next.iter().map(|&register| frame.detach(self.out, register)).collect();
        let count = frame.get(counter).fetch(self.out);
        let left = self.out.ins().iadd_imm_s(count, -(Value::ONE.bits() as i64));
        frame.set(counter, Operand::computed(left, Fact::Natural));
        let mut words = Vec::new();
        for (&register, operand) in state.iter().zip(&new) {
            let bits = operand.fetch(self.out);
            frame.set(register, Operand::computed(bits, operand.fact));
            words.push(bits);
        }

        let [again, done] = [self.out.block(), self.out.block()];
        self.out.branch_unless(left, done);
        for (old, new) in old.into_iter().zip(words) {
            let old = old.fetch(self.out);
            let has_changed = self.out.ins().icmp(IntCC::NotEqual, old, new);
            self.out.branch_if(has_changed, again);
        }
        self.out.jump(done, &[]);
        self.add_edge(at + 1, done, frame.clone());

        self.out.switch_to(again);
        let in_use = counter.index() + 1 + next.len();
        frame.vm.counters = self.out.materialise(frame.vm.counters).into();
        let no_fuel = side_exit(self.out, &frame, in_use, self.code.live(start), SideExit::Fuel.at(start));
        self.out.take_step(&mut frame.vm, no_fuel);
        match self.open_loops.remove(&start) {
            Some(head) => head.jump_from(self.out, &frame),
            None => self.fall_through(start, frame),
        }
    }
}
