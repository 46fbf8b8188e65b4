//! Translates all the instructions that can run from one place until a call or a return.
//!
//! Jumps go forwards, but for the one at the end of a loop. So the lowest place that is still to be translated has
//! all its ways in, and they can be joined. A piece that starts inside a loop has the rest of that iteration first, and
//! then the whole loop.

use std::collections::BTreeMap;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, InstBuilder};
use rustc_hash::FxHashMap;

use super::calling::{call, force, pause, return_strictly, tail_call};
use super::computing::Computer;
use super::emitter::{Bits, Emitter, Sum};
use super::frame::{Fact, Held, NativeFrame, Whereabouts};
use super::joins::{Arrivals, Meeting, join, loop_end};
use super::table::{HEADROOM, Pause, TableWord};
use crate::runtime::fused::code::{Code, Instruction, Site, Target, Then};
use crate::runtime::fused::liveness::loop_registers;
use crate::runtime::fused::registers::{Register, RegisterSet};
use crate::runtime::heap::header::Header;
use crate::runtime::heap::memory::Memory;
use crate::runtime::heap::value::Value;

/// A piece pauses at every place that it has not reached by this size. Those that turn out hot get pieces of their own.
const MOST_INSTRUCTIONS: usize = 3000;

struct Region<'a, 'f> {
    out: &'a mut Emitter<'f>,
    code: &'a Code,
    memory: &'a Memory,
    waiting: BTreeMap<Target, Arrivals>,
    open_loops: FxHashMap<Target, Meeting>,
}

/// Says whether the piece can be compiled.
pub fn translate(out: &mut Emitter, code: &Code, memory: &Memory, start: Target, frame: NativeFrame) -> bool {
    let waiting = BTreeMap::from([(start, vec![(out.current(), frame)])]);
    let mut region = Region { out, code, memory, waiting, open_loops: FxHashMap::default() };
    while let Some((at, arrivals)) = region.waiting.pop_first() {
        let mut frame = join(region.out, arrivals, code.live(at));
        if region.out.instruction_count() > MOST_INSTRUCTIONS {
            // Beyond these it is not known which registers are in use.
            if frame.registers().count() > RegisterSet::SIZE || at == start {
                return false;
            }
            let paused = pause(region.out, &frame, RegisterSet::SIZE, code.live(at), Pause::Nothing.at(at));
            region.out.jump(paused, &[]);
            continue;
        }
        if let Some(end) = loop_end(code, at) {
            region.open_loops.insert(at, Meeting::open_loop(region.out, code, at..=end, &mut frame));
        }
        region.instruction(at, frame);
    }
    true
}

impl Region<'_, '_> {
    fn go_on(&mut self, at: Target, frame: NativeFrame) {
        self.arrive(at, self.out.current(), frame);
    }

    fn arrive(&mut self, at: Target, block: Block, frame: NativeFrame) {
        self.waiting.entry(at).or_default().push((block, frame));
    }

    fn jump_unless(&mut self, condition: Bits, target: Target, frame: &NativeFrame) {
        let otherwise = self.out.fork(condition);
        self.arrive(target, otherwise, frame.clone());
    }

    fn instruction(&mut self, at: Target, mut frame: NativeFrame) {
        let code = self.code;
        match code.instruction(at) {
            Instruction::Finish => unreachable!("a routine ends the run"),
            Instruction::Primitive(site) => return self.primitive(at, site, frame),
            Instruction::Reserve { top, words } => {
                let paused = pause(self.out, &frame, top as usize, code.live(at), Pause::Room.at(at));
                let needed = frame.baton.free.plus(words as usize).minus(HEADROOM);
                let is_full = self.out.compare(IntCC::UnsignedGreaterThan, needed, frame.baton.top.minus(top as usize));
                self.out.refuse(is_full, paused);
            }
            Instruction::Move { to, from } => {
                let held = frame.detach(self.out, from);
                frame.set(to, held);
            }
            Instruction::Set { to, value } => frame.set(to, Held::constant(value)),
            Instruction::Load { to, slot } => {
                let slots = Sum::from(self.out.load_table(TableWord::Slots as usize));
                frame.set(to, Held::new(Whereabouts::Memory(slots.plus(slot.0 as usize)), Fact::Nothing));
            }
            Instruction::Held { to, closure, index } => {
                let closure = frame.keep(self.out, closure).fetch(self.out);
                frame.set(to, Held::new(Whereabouts::Memory(Sum::field_of(closure, index as usize)), Fact::Nothing));
            }
            Instruction::Select { to, test, zero, other } => {
                let [test, zero, other] = [test, zero, other].map(|register| frame.keep(self.out, register));
                let [if_zero, otherwise] = [zero, other].map(|held| held.fetch(self.out));
                let is_nonzero = test.is_nonzero(self.out);
                let chosen = self.out.ins().select(is_nonzero, otherwise, if_zero);
                frame.set(to, Held::computed(chosen, zero.fact.or(other.fact)));
            }
            Instruction::Knot { to, header, function } => {
                let itself = Whereabouts::Computed(frame.baton.free.minus(HEADROOM).shifted(1));
                let fields = [frame.get(function), Held::new(itself, Fact::Nothing)];
                self.make(&mut frame, to, header, &fields);
            }
            Instruction::Make { to, header, fields } => {
                let fields: Vec<Held> = fields.iter().map(|&field| frame.get(field)).collect();
                self.make(&mut frame, to, header, &fields);
            }

            Instruction::Jump(target) => return self.go_on(target, frame),
            Instruction::JumpIfZero { test, target } => {
                let is_nonzero = frame.keep(self.out, test).is_nonzero(self.out);
                self.jump_unless(is_nonzero, target, &frame);
            }
            Instruction::JumpUnlessSame { a, b, target } => {
                let [a, b] = [a, b].map(|register| frame.keep(self.out, register).fetch(self.out));
                let is_same = self.out.ins().icmp(IntCC::Equal, a, b);
                self.jump_unless(is_same, target, &frame);
            }
            Instruction::JumpUnlessHeader { value, header, target } => {
                let value = frame.keep(self.out, value).fetch(self.out);
                let is_node = self.out.is_node(value);
                let otherwise = self.out.fork(is_node);
                let own = self.out.entry_in(Sum::header_of(value));
                let is_same = self.out.equals(own, header.entry().0.into());
                self.out.require(is_same, otherwise);
                self.arrive(target, otherwise, frame.clone());
            }
            Instruction::Repeat { counter, next, start } => return self.repeat(at, counter, next, start, frame),

            Instruction::Force { back, value } => {
                let held = force(self.out, self.memory, &mut frame, (back, code.live(at + 1)), value);
                frame.set(back.result(), held);
            }
            Instruction::Return(result) if code.is_strict || frame.get(result).fact.is_small() => {
                return return_strictly(self.out, self.memory, frame, result);
            }
            Instruction::Return(result) => return tail_call(self.out, self.memory, frame, result, &[]),
            Instruction::TailCall { function, arguments } => {
                return tail_call(self.out, self.memory, frame, function, arguments);
            }
            Instruction::Call { back, function, arguments } => {
                return call(self.out, self.memory, frame, (back, code.live(at + 1)), function, arguments);
            }
        }
        self.go_on(at + 1, frame);
    }

    fn make(&mut self, frame: &mut NativeFrame, to: Register, header: Header, fields: &[Held]) {
        let place = frame.baton.allocate(fields.len());
        self.out.store_constant(place, header.0);
        for (index, field) in fields.iter().enumerate() {
            let bits = field.fetch(self.out);
            self.out.store(place.plus(1 + index), bits);
        }
        frame.set(to, Held::new(Whereabouts::Computed(place.shifted(1)), Fact::Fresh(header)));
    }

    fn primitive(&mut self, at: Target, site: &Site, mut frame: NativeFrame) {
        let live = self.code.live(at);
        let pause_word = Pause::Primitive.at(at);
        let computer = Computer { out: self.out, frame: &mut frame, site, live, pause_word, paused: None };
        let Some(result) = computer.compute() else { return };
        match (site.then, result.whereabouts) {
            (Then::Store(to), _) => frame.set(to, result),
            (Then::JumpUnless(target), Whereabouts::Choice(holds, ..)) => self.jump_unless(holds, target, &frame),
            (Then::JumpUnless(_), _) => unreachable!("a test is a choice"),
        }
        self.go_on(at + 1, frame);
    }

    /// The end of a loop.
    fn repeat(&mut self, at: Target, counter: Register, next: &[Register], start: Target, mut frame: NativeFrame) {
        let state: Vec<Register> = loop_registers(counter, next.len()).skip(1).collect();
        let old: Vec<Held> = state.iter().map(|&register| frame.keep(self.out, register)).collect();
        let new: Vec<Held> = next.iter().map(|&register| frame.detach(self.out, register)).collect();
        let count = frame.get(counter).fetch(self.out);
        let left = self.out.ins().iadd_imm_s(count, -(Value::ONE.bits() as i64));
        frame.set(counter, Held::computed(left, Fact::Natural));
        let mut words = Vec::new();
        for (&register, held) in state.iter().zip(&new) {
            let bits = held.fetch(self.out);
            frame.set(register, Held::computed(bits, held.fact));
            words.push(bits);
        }

        let [again, done] = [self.out.block(), self.out.block()];
        self.out.require(left, done);
        for (old, new) in old.into_iter().zip(words) {
            let old = old.fetch(self.out);
            let has_changed = self.out.ins().icmp(IntCC::NotEqual, old, new);
            self.out.refuse(has_changed, again);
        }
        self.out.jump(done, &[]);
        self.arrive(at + 1, done, frame.clone());

        self.out.go_to(again);
        let in_use = counter.index() + 1 + next.len();
        frame.baton.tally = self.out.total(frame.baton.tally).into();
        let no_fuel = pause(self.out, &frame, in_use, self.code.live(start), Pause::Fuel.at(start));
        self.out.take_step(&mut frame.baton, no_fuel);
        match self.open_loops.remove(&start) {
            Some(head) => head.arrive(self.out, &frame),
            None => self.go_on(start, frame),
        }
    }
}
