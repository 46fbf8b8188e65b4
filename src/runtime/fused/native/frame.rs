//! Where each register of the bytecode is, at one point of a fragment, and what is known about it. A register stays
//! where it was until it is needed, and goes to the stack only when the fragment calls or exits.

use cranelift_codegen::ir::{self, InstBuilder};

use super::emitter::{Bits, Emitter, Offset, VmRegisters};
use crate::runtime::fused::plan::Class;
use crate::runtime::fused::registers::{Register, RegisterSet};
use crate::runtime::heap::header::{Header, Kind};
use crate::runtime::heap::value::Value;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Location {
    /// Not fetched yet: its own word of the stack, or a field of the node that was entered.
    Memory(Offset),
    Constant(Value),
    Computed(Offset),
    /// The first value if the condition holds, else the second.
    Choice(Bits, Value, Value),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fact {
    Nothing,
    Small,
    /// Small, and not negative.
    Natural,
    /// A float in a word, which is this one.
    Float(ir::Value),
    /// An evaluated node of this kind.
    Evaluated(Kind),
    /// A node that this fragment has made.
    Fresh(Header),
}

impl Fact {
    pub fn of_class(class: Class) -> Self {
        match class {
            Class::Small => Self::Small,
            Class::Constructor { tag, fields: fields @ 1.. } => {
                Self::Evaluated(Kind::of_record(tag.into(), fields.into()))
            }
            Class::Constructor { .. } | Class::Record => Self::Nothing,
        }
    }

    pub fn is_small(self) -> bool {
        matches!(self, Self::Small | Self::Natural)
    }

    pub fn is_number(self) -> bool {
        self.is_small() || matches!(self, Self::Float(_))
    }

    pub fn kind(self) -> Option<Kind> {
        match self {
            Self::Evaluated(kind) => Some(kind),
            Self::Fresh(header) => Some(header.kind()),
            _ => None,
        }
    }

    /// What holds if either does.
    pub fn or(self, other: Self) -> Self {
        if self == other {
            self
        } else if self.is_small() && other.is_small() {
            Self::Small
        } else {
            Self::Nothing
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Operand {
    pub location: Location,
    pub fact: Fact,
    /// Whether the register's word of the stack has it.
    pub is_spilled: bool,
}

impl Operand {
    pub fn new(location: Location, fact: Fact) -> Self {
        Self { location, fact, is_spilled: false }
    }

    pub fn computed(bits: Bits, fact: Fact) -> Self {
        Self::new(Location::Computed(bits.into()), fact)
    }

    pub fn constant(value: Value) -> Self {
        let fact = match value.as_small() {
            Some(0..) => Fact::Natural,
            Some(_) => Fact::Small,
            None => Fact::Nothing,
        };
        Self::new(Location::Constant(value), fact)
    }

    pub fn choice(condition: Bits, yes: Value, no: Value) -> Self {
        Self::new(Location::Choice(condition, yes, no), Self::constant(yes).fact.or(Self::constant(no).fact))
    }

    pub fn as_constant(self) -> Option<Value> {
        if let Location::Constant(value) = self.location { Some(value) } else { None }
    }

    /// Whether it is known to be a value that is no function.
    pub fn is_data(self) -> bool {
        let is_word =
            matches!(self.location, Location::Choice(..)) || self.as_constant().is_some_and(|word| !word.is_node());
        is_word || self.fact.is_number() || self.fact.kind().is_some_and(Kind::is_record)
    }

    pub fn fetch(self, out: &mut Emitter) -> Bits {
        match self.location {
            Location::Memory(address) => out.load(address),
            Location::Constant(value) => out.constant(value.bits()),
            Location::Computed(sum) => out.materialise(sum),
            Location::Choice(condition, yes, no) => {
                let [yes, no] = [yes, no].map(|value| out.constant(value.bits()));
                out.ins().select(condition, yes, no)
            }
        }
    }

    /// A condition that holds unless this is the number 0.
    pub fn is_nonzero(self, out: &mut Emitter) -> Bits {
        match self.location {
            Location::Choice(condition, yes, Value::ZERO) if yes != Value::ZERO => condition,
            _ => self.fetch(out),
        }
    }
}

#[derive(Clone)]
pub struct Frame {
    /// Its top is the start of the frame.
    pub vm: VmRegisters,
    /// Any beyond these is on the stack.
    registers: Vec<Operand>,
}

impl Frame {
    pub fn new(vm: VmRegisters) -> Self {
        Self { vm, registers: Vec::new() }
    }

    /// Those that anything is known about.
    pub fn registers(&self) -> impl Iterator<Item = Register> + use<> {
        (0..self.registers.len() as u32).map(Register::number)
    }

    pub fn address(&self, register: Register) -> Offset {
        self.vm.top.minus(1 + register.index())
    }

    pub fn on_stack(&self, register: Register, fact: Fact) -> Operand {
        Operand { location: Location::Memory(self.address(register)), fact, is_spilled: true }
    }

    pub fn get(&self, register: Register) -> Operand {
        self.registers.get(register.index()).copied().unwrap_or(self.on_stack(register, Fact::Nothing))
    }

    pub fn set(&mut self, register: Register, operand: Operand) {
        for index in self.registers.len()..=register.index() {
            self.registers.push(self.on_stack(Register::number(index as u32), Fact::Nothing));
        }
        self.registers[register.index()] = operand;
    }

    pub fn learn(&mut self, register: Register, fact: Fact) {
        self.set(register, Operand { fact, ..self.get(register) });
    }

    /// A register that is to be worked on, so that it is worth keeping out of memory.
    pub fn load(&mut self, out: &mut Emitter, register: Register) -> Operand {
        let mut operand = self.get(register);
        if let Location::Memory(address) = operand.location {
            operand.location = Location::Computed(out.load(address).into());
            self.set(register, operand);
        }
        operand
    }

    /// What a register holds, in a form that does not change when the stack is written.
    pub fn detach(&mut self, out: &mut Emitter, register: Register) -> Operand {
        let is_on_stack = self.get(register).location == Location::Memory(self.address(register));
        let operand = if is_on_stack { self.load(out, register) } else { self.get(register) };
        Operand { is_spilled: false, ..operand }
    }

    pub fn spill(&mut self, out: &mut Emitter, register: Register) {
        let operand = self.get(register);
        if !operand.is_spilled {
            let bits = operand.fetch(out);
            out.store(self.address(register), bits);
            self.set(register, Operand { is_spilled: true, ..operand });
        }
    }

    /// Stores those of the first `count` registers that are live. The collector is kept from seeing the others.
    pub fn spill_live(&mut self, out: &mut Emitter, count: usize, live: RegisterSet) {
        for register in self.registers().take(count) {
            if live.contains(register) {
                self.spill(out, register);
            }
        }
    }
}
