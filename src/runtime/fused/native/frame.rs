//! Where each register of the bytecode is, at one point of a piece, and what is known about it. A register stays
//! where it was until it is needed, and goes to the stack only when the piece calls or leaves.

use cranelift_codegen::ir::InstBuilder;

use super::emitter::{Baton, Bits, Emitter, Sum};
use crate::runtime::fused::registers::{Register, RegisterSet};
use crate::runtime::heap::header::{Header, Kind};
use crate::runtime::heap::value::Value;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Whereabouts {
    /// Not fetched yet: its own word of the stack, or a field of the node that was entered.
    Memory(Sum),
    Constant(Value),
    Computed(Sum),
    /// The first value if the condition holds, else the second.
    Choice(Bits, Value, Value),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fact {
    Nothing,
    Small,
    /// Small, and not negative.
    Natural,
    /// An evaluated node of this kind.
    Evaluated(Kind),
    /// A node that this piece has made.
    Fresh(Header),
}

impl Fact {
    pub fn is_small(self) -> bool {
        matches!(self, Self::Small | Self::Natural)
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
pub struct Held {
    pub whereabouts: Whereabouts,
    pub fact: Fact,
    /// Whether the register's word of the stack has it.
    pub is_saved: bool,
}

impl Held {
    pub fn new(whereabouts: Whereabouts, fact: Fact) -> Self {
        Self { whereabouts, fact, is_saved: false }
    }

    pub fn computed(bits: Bits, fact: Fact) -> Self {
        Self::new(Whereabouts::Computed(bits.into()), fact)
    }

    pub fn constant(value: Value) -> Self {
        let fact = match value.as_small() {
            Some(0..) => Fact::Natural,
            Some(_) => Fact::Small,
            None => Fact::Nothing,
        };
        Self::new(Whereabouts::Constant(value), fact)
    }

    pub fn choice(condition: Bits, yes: Value, no: Value) -> Self {
        Self::new(Whereabouts::Choice(condition, yes, no), Self::constant(yes).fact.or(Self::constant(no).fact))
    }

    pub fn as_constant(self) -> Option<Value> {
        if let Whereabouts::Constant(value) = self.whereabouts { Some(value) } else { None }
    }

    pub fn fetch(self, out: &mut Emitter) -> Bits {
        match self.whereabouts {
            Whereabouts::Memory(address) => out.load(address),
            Whereabouts::Constant(value) => out.constant(value.bits()),
            Whereabouts::Computed(sum) => out.total(sum),
            Whereabouts::Choice(condition, yes, no) => {
                let [yes, no] = [yes, no].map(|value| out.constant(value.bits()));
                out.ins().select(condition, yes, no)
            }
        }
    }

    /// A condition that holds unless this is the number 0.
    pub fn is_nonzero(self, out: &mut Emitter) -> Bits {
        match self.whereabouts {
            Whereabouts::Choice(condition, yes, Value::ZERO) if yes != Value::ZERO => condition,
            _ => self.fetch(out),
        }
    }
}

#[derive(Clone)]
pub struct NativeFrame {
    /// Its top is the start of the frame.
    pub baton: Baton,
    /// Any beyond these is on the stack.
    registers: Vec<Held>,
}

impl NativeFrame {
    pub fn new(baton: Baton) -> Self {
        Self { baton, registers: Vec::new() }
    }

    /// Those that anything is known about.
    pub fn registers(&self) -> impl Iterator<Item = Register> + use<> {
        (0..self.registers.len() as u32).map(Register::number)
    }

    pub fn address(&self, register: Register) -> Sum {
        self.baton.top.minus(1 + register.index())
    }

    pub fn on_stack(&self, register: Register, fact: Fact) -> Held {
        Held { whereabouts: Whereabouts::Memory(self.address(register)), fact, is_saved: true }
    }

    pub fn get(&self, register: Register) -> Held {
        self.registers.get(register.index()).copied().unwrap_or(self.on_stack(register, Fact::Nothing))
    }

    pub fn set(&mut self, register: Register, held: Held) {
        for index in self.registers.len()..=register.index() {
            self.registers.push(self.on_stack(Register::number(index as u32), Fact::Nothing));
        }
        self.registers[register.index()] = held;
    }

    pub fn learn(&mut self, register: Register, fact: Fact) {
        self.set(register, Held { fact, ..self.get(register) });
    }

    /// A register that is to be worked on, so that it is worth keeping out of memory.
    pub fn keep(&mut self, out: &mut Emitter, register: Register) -> Held {
        let mut held = self.get(register);
        if let Whereabouts::Memory(address) = held.whereabouts {
            held.whereabouts = Whereabouts::Computed(out.load(address).into());
            self.set(register, held);
        }
        held
    }

    /// What a register holds, in a form that does not change when the stack is written.
    pub fn detach(&mut self, out: &mut Emitter, register: Register) -> Held {
        let is_on_stack = self.get(register).whereabouts == Whereabouts::Memory(self.address(register));
        let held = if is_on_stack { self.keep(out, register) } else { self.get(register) };
        Held { is_saved: false, ..held }
    }

    pub fn save(&mut self, out: &mut Emitter, register: Register) {
        let held = self.get(register);
        if !held.is_saved {
            let bits = held.fetch(out);
            out.store(self.address(register), bits);
            self.set(register, Held { is_saved: true, ..held });
        }
    }

    /// Stores those of the first `count` registers that are live. The collector is kept from seeing the others.
    pub fn save_live(&mut self, out: &mut Emitter, count: usize, live: RegisterSet) {
        for register in self.registers().take(count) {
            if live.contains(register) {
                self.save(out, register);
            }
        }
    }
}
