//! Runs instructions, until one calls or returns.

use std::hint::{cold_path, select_unpredictable};

use super::state::{Interpreter, count_use, exit_with, item};
use crate::combinator::primitive::Operation;
use crate::runtime::arithmetic::on_small_numbers;
use crate::runtime::fused::code::{List, Op, Return, SLACK, Target, small_value};
use crate::runtime::fused::entries::SELECTIONS;
use crate::runtime::fused::plan::Class;
use crate::runtime::fused::registers::Register;
use crate::runtime::fused::request::Request;
use crate::runtime::heap::address::Address;
use crate::runtime::heap::header::{Header, Kind};
use crate::runtime::heap::value::Value;

impl<const LAZY: bool> Interpreter<'_, LAZY> {
    /// Runs instructions until there is a value to enter.
    #[inline(always)]
    pub(super) unsafe fn run_code(&mut self) -> Result<(), Request> {
        use Operation::*;
        loop {
            let op = item(&self.code.ops, self.at);
            self.at += 1;
            match *op {
                Op::Finish => return Err(Request::Finish(self.get(Register::number(0)))),
                Op::Reserve { top, words } => {
                    self.top = self.frame.minus(top as usize);
                    self.check_heap(words as usize)?;
                }

                Op::Move(to, from) => self.set(to, self.get(from)),
                Op::Set(to, value) => self.set(to, value),
                Op::Load(to, slot) => self.set(to, *item(self.slots, slot.0)),
                Op::Select { to, test, zero, other } => {
                    self.set(to, select_unpredictable(self.get(test) == Value::ZERO, self.get(zero), self.get(other)));
                }

                Op::Make1(to, header, fields) => self.make(to, header, fields),
                Op::Make2(to, header, fields) => self.make(to, header, fields),
                Op::Make3(to, header, fields) => self.make(to, header, fields),
                Op::Make4(to, header, fields) => self.make(to, header, fields),
                Op::MakeMany(to, header, fields) => {
                    let node = self.memory.allocate(&mut self.free, header, []);
                    self.spread(fields, self.free);
                    self.free = self.free.plus(fields.len as usize);
                    self.nodes += 1;
                    self.set(to, node);
                }
                Op::Knot(to, header, function) => {
                    let fields = [self.get(function), self.free.node()];
                    let knot = self.memory.allocate(&mut self.free, header, fields);
                    self.nodes += 1;
                    self.set(to, knot);
                }
                Op::Field(to, from, kind, index) => {
                    let node = self.get(from);
                    self.require(self.memory.kind(node) == Some(kind))?;
                    self.set(to, self.memory.field(node, usize::from(index)));
                }
                Op::FieldOf(to, from, index) => {
                    let node = self.get(from);
                    self.require(self.is(node, Class::Record) && (index as usize) < self.memory.header(node).fields())?;
                    self.set(to, self.memory.field(node, index as usize));
                }
                Op::Captured(to, closure, index) => self.set(to, self.memory.field(self.get(closure), index as usize)),
                Op::Inside(to, sum) => {
                    self.side(sum)?;
                    self.set(to, self.memory.field(self.get(sum), 0));
                }

                Op::Add(to, a, b) => self.operate(Add, to, a, self.get(b))?,
                Op::AddSmall(to, a, n) => self.operate(Add, to, a, small_value(n))?,
                Op::Subtract(to, a, b) => self.operate(Subtract, to, a, self.get(b))?,
                Op::Monus(to, a, b) => self.operate(Monus, to, a, self.get(b))?,
                Op::MonusSmall(to, a, n) => self.operate(Monus, to, a, small_value(n))?,
                Op::Multiply(to, a, b) => self.operate(Multiply, to, a, self.get(b))?,
                Op::MultiplySmall(to, a, n) => self.operate(Multiply, to, a, small_value(n))?,
                Op::Divide(to, a, b) => self.operate(Divide, to, a, self.get(b))?,
                Op::Modulo(to, a, b) => self.operate(Modulo, to, a, self.get(b))?,
                Op::Quotient(to, a, b) => self.operate(Quotient, to, a, self.get(b))?,
                Op::QuotientBy(to, a, by) => self.set(to, Value::from_bits(by.divide(self.natural(a)?) << 1)),
                Op::Remainder(to, a, b) => self.operate(Remainder, to, a, self.get(b))?,
                Op::RemainderBy(to, a, by) => {
                    let x = self.natural(a)?;
                    self.set(to, Value::from_bits(x - by.divide(x) * u64::from(by.divisor)));
                }
                Op::Power(to, a, b) => self.operate(Power, to, a, self.get(b))?,
                Op::PowerOfTwo(to, a) => {
                    let exponent = self.natural(a)? >> 1;
                    self.require(exponent < 62)?;
                    self.set(to, Value::from_bits(2 << exponent));
                }
                Op::Min(to, a, b) => self.operate(Min, to, a, self.get(b))?,
                Op::Max(to, a, b) => self.operate(Max, to, a, self.get(b))?,
                Op::Compare(to, a, b, relation, ref answers) => {
                    let holds = relation.holds(self.small(a)?, self.small(b)?);
                    self.set(to, Value::from_bits(answers[usize::from(holds)].into()));
                }
                Op::CompareSmall(to, a, n, relation, ref answers) => {
                    let holds = relation.holds(self.small(a)?, n.into());
                    self.set(to, Value::from_bits(answers[usize::from(holds)].into()));
                }
                Op::Primitive => return Err(Request::Primitive(self.at - 1)),

                Op::Jump(target) => self.at = target,
                Op::JumpIfZero(test, target) => self.jump_unless(self.get(test) != Value::ZERO, target),
                Op::JumpUnless(a, b, relation, target) => {
                    self.jump_unless(relation.holds(self.small(a)?, self.small(b)?), target);
                }
                Op::JumpUnlessSmall(a, n, relation, target) => {
                    self.jump_unless(relation.holds(self.small(a)?, n.into()), target);
                }
                Op::JumpUnlessSame(a, b, target) => self.jump_unless(self.get(a) == self.get(b), target),
                Op::JumpUnlessLeft(sum, target) => self.jump_unless(self.side(sum)? == Kind::LEFT, target),
                Op::JumpUnlessHeader(value, header, target) => {
                    let value = self.get(value);
                    self.jump_unless(value.is_node() && self.memory.header(value) == header, target);
                }
                Op::JumpUnlessTrue(test, target) => {
                    self.jump_unless(self.or_fall_back(self.get(test).as_truth())?, target)
                }
                Op::JumpUnlessIs(value, class, target) => self.jump_unless(self.is(self.get(value), class), target),
                Op::Peek(to, from, target) => match self.peek(self.get(from)) {
                    Some(value) => self.set(to, value),
                    None => self.at = target,
                },

                Op::Count(to, from) => self.set(to, Value::from_bits(self.natural(from)?)),
                Op::Repeat1(counter, next, start) => self.repeat(counter, next, start)?,
                Op::Repeat2(counter, next, start) => self.repeat(counter, next, start)?,
                Op::Repeat3(counter, next, start) => self.repeat(counter, next, start)?,
                Op::Repeat4(counter, next, start) => self.repeat(counter, next, start)?,

                Op::Force(back, from) => match self.evaluated(self.get(from)).ok() {
                    Some(value) => self.set(back.result(), value),
                    None => return self.call(back, from, []),
                },
                Op::Call1(back, function, arguments) => return self.call(back, function, arguments),
                Op::Call2(back, function, arguments) => return self.call(back, function, arguments),
                Op::Call3(back, function, arguments) => return self.call(back, function, arguments),
                Op::CallMany(back, function, arguments) => {
                    self.call(back, function, [])?;
                    self.top = self.base.minus(arguments.len as usize);
                    self.spread(arguments, self.top);
                    return Ok(());
                }

                Op::Return(result) => {
                    self.function = self.get(result);
                    self.top = self.frame;
                    // A number for a waiting caller is common enough for a short cut.
                    let back = Return(self.memory.get(self.base));
                    let is_for_caller = self.top == self.base && back.0.is_small();
                    if !(self.function.is_small() && is_for_caller && self.free.plus(SLACK) <= self.top) {
                        return Ok(());
                    }
                    let entry = item(self.entries, back.entry().0);
                    if count_use(back.entry(), entry).is_err() {
                        return Ok(());
                    }
                    self.return_to(back, entry);
                }
                Op::Tail1(function, arguments) => return self.tail_call(function, arguments),
                Op::Tail2(function, arguments) => return self.tail_call(function, arguments),
                Op::Tail3(function, arguments) => return self.tail_call(function, arguments),
                Op::Tail4(function, arguments) => return self.tail_call(function, arguments),
                Op::Tail5(function, arguments) => return self.tail_call(function, arguments),
                Op::Tail6(function, arguments) => return self.tail_call(function, arguments),
                Op::TailMany { top, function, arguments } => {
                    let count = arguments.len as usize;
                    let scratch = self.frame.minus(top as usize + count);
                    self.function = self.get(function);
                    self.spread(arguments, scratch);
                    self.top = self.frame.minus(count);
                    self.memory.copy(scratch, self.top, count);
                    return Ok(());
                }
            }
        }
    }

    #[inline(always)]
    unsafe fn get(&self, register: Register) -> Value {
        self.memory.get(register.address(self.frame))
    }

    #[inline(always)]
    unsafe fn set(&self, register: Register, value: Value) {
        self.memory.set(register.address(self.frame), value);
    }

    #[inline(always)]
    unsafe fn get_all<const N: usize>(&self, registers: [Register; N]) -> [Value; N] {
        let mut values = [Value::ZERO; N];
        for index in 0..N {
            values[index] = self.get(registers[index]);
        }
        values
    }

    /// What a value stands for if that has been evaluated, and otherwise the thunk.
    #[inline(always)]
    unsafe fn evaluated(&self, mut value: Value) -> Result<Value, Value> {
        loop {
            match self.memory.kind(value) {
                Some(Kind::INDIRECTION) => value = self.memory.field(value, 0),
                kind => return if kind.is_none_or(Kind::is_value) { Ok(value) } else { Err(value) },
            }
        }
    }

    #[inline(always)]
    unsafe fn peek(&self, value: Value) -> Option<Value> {
        let thunk = match self.evaluated(value) {
            Ok(value) => return Some(value),
            Err(thunk) => thunk,
        };
        let entry = self.memory.header(thunk).entry().0;
        let index = SELECTIONS.contains(&entry).then(|| (entry - SELECTIONS.start) as usize)?;
        let whole = self.evaluated(self.memory.field(thunk, 0)).ok()?;
        let has_field = self.is(whole, Class::Record) && index < self.memory.header(whole).fields();
        self.evaluated(has_field.then(|| self.memory.field(whole, index))?).ok()
    }

    #[inline(always)]
    unsafe fn is(&self, value: Value, class: Class) -> bool {
        match class {
            Class::Small => value.is_small(),
            Class::Record => self.memory.kind(value).is_some_and(Kind::is_record),
            Class::Constructor { tag, fields: 0 } => value.bits() as u32 == Class::half_word(tag, 0),
            Class::Constructor { tag, fields } => {
                value.is_node() && self.memory.header(value).0 as u32 == Class::half_word(tag, fields)
            }
        }
    }

    /// Copies a list of registers to the words from `to` on.
    #[inline(always)]
    unsafe fn spread(&self, list: List, to: Address) {
        for index in 0..list.len {
            let register = item(&self.code.lists, list.start + index);
            self.memory.set(to.plus(index as usize), self.memory.get_scalar(register.address(self.frame)));
        }
    }

    /// Leaves the instruction to its primitive unless it has a result.
    #[inline(always)]
    fn or_fall_back<T>(&self, result: Option<T>) -> Result<T, Request> {
        match result {
            Some(result) => Ok(result),
            None => exit_with(Request::Primitive(self.at - 1)),
        }
    }

    #[inline(always)]
    fn require(&self, holds: bool) -> Result<(), Request> {
        self.or_fall_back(holds.then_some(()))
    }

    /// A small number, still doubled.
    #[inline(always)]
    unsafe fn small(&self, register: Register) -> Result<i64, Request> {
        let value = self.get(register);
        self.require(value.is_small())?;
        Ok(value.bits() as i64)
    }

    /// The same, if it is not negative.
    #[inline(always)]
    unsafe fn natural(&self, register: Register) -> Result<u64, Request> {
        let value = self.get(register);
        self.require(value.bits() & (1 << 63 | 1) == 0)?;
        Ok(value.bits())
    }

    #[inline(always)]
    unsafe fn side(&self, sum: Register) -> Result<Kind, Request> {
        self.or_fall_back(self.memory.kind(self.get(sum)).filter(|&kind| kind == Kind::LEFT || kind == Kind::RIGHT))
    }

    #[inline(always)]
    unsafe fn operate(&self, operation: Operation, to: Register, a: Register, b: Value) -> Result<(), Request> {
        self.set(to, self.or_fall_back(on_small_numbers(operation, self.get(a), b))?);
        Ok(())
    }

    #[inline(always)]
    unsafe fn make<const N: usize>(&mut self, to: Register, header: Header, fields: [Register; N]) {
        let fields = self.get_all(fields);
        let node = self.memory.allocate(&mut self.free, header, fields);
        self.nodes += 1;
        self.set(to, node);
    }

    /// A real branch: as a conditional move it would hide the outcome from the processor's predictor.
    #[inline(always)]
    fn jump_unless(&mut self, holds: bool, target: Target) {
        if !holds {
            cold_path();
            self.at = target;
        }
    }

    #[inline(always)]
    unsafe fn repeat<const N: usize>(
        &mut self,
        counter: Register,
        next: [Register; N],
        start: Target,
    ) -> Result<(), Request> {
        let counter = counter.address(self.frame);
        let next = self.get_all(next);
        let left = self.memory.get(counter).bits() - Value::ONE.bits();
        self.memory.set(counter, Value::from_bits(left));
        let mut changes = 0;
        for (index, &word) in next.iter().enumerate() {
            let state = counter.minus(1 + index);
            changes |= self.memory.get_scalar(state).bits() ^ word.bits();
            self.memory.set(state, word);
        }
        if left != 0 && changes != 0 {
            self.at = start;
            self.take_step()?;
        }
        Ok(())
    }

    #[inline(always)]
    unsafe fn call<const N: usize>(
        &mut self,
        back: Return,
        function: Register,
        arguments: [Register; N],
    ) -> Result<(), Request> {
        self.function = self.get(function);
        let arguments = self.get_all(arguments);
        self.push_frame(self.frame.minus(back.registers()), back.0);
        self.push_arguments(self.base, arguments);
        Ok(())
    }

    #[inline(always)]
    unsafe fn tail_call<const N: usize>(
        &mut self,
        function: Register,
        arguments: [Register; N],
    ) -> Result<(), Request> {
        self.function = self.get(function);
        self.push_arguments(self.frame, self.get_all(arguments));
        Ok(())
    }

    #[inline(always)]
    unsafe fn push_arguments<const N: usize>(&mut self, below: Address, arguments: [Value; N]) {
        self.top = below.minus(N);
        for (index, &argument) in arguments.iter().enumerate() {
            self.memory.set(self.top.plus(index), argument);
        }
    }
}
