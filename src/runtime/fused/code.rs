//! The fused gear's instructions. Their registers are words of the stack, as `frames.rs` lays it out.

use rustc_hash::FxHashMap;

use super::plan::Class;
use super::registers::{Register, RegisterSet};
use super::template::RuleId;
use crate::combinator::primitive::{Primitive, Relation};
use crate::runtime::blame::Blame;
use crate::runtime::heap::header::{EntryId, Header, Kind};
use crate::runtime::heap::value::{Slot, Value};

/// Words that are free at each call and return, so that the instructions between need not check the heap.
pub const SLACK: usize = 96;

/// The start of a rule that has no code yet, and of the code that ends a run.
pub const UNPLANNED: Target = 0;
pub const FINISHING: Target = 1;

/// A small number that fits an instruction, doubled like any other.
pub type Small = i32;

#[inline(always)]
pub fn small_value(small: Small) -> Value {
    Value::from_bits(i64::from(small & !1) as u64)
}

/// A place to return to and the number of registers in use there, as a word that the collector ignores.
#[derive(Clone, Copy)]
pub struct Return(pub Value);

impl Return {
    #[inline(always)]
    pub fn new(entry: EntryId, registers: u32) -> Self {
        Self(Value::from_bits(u64::from(entry.0) << 32 | u64::from(registers) << 1))
    }

    #[inline(always)]
    pub fn entry(self) -> EntryId {
        EntryId((self.0.bits() >> 32) as u32)
    }

    #[inline(always)]
    pub fn registers(self) -> usize {
        (self.0.bits() as u32 >> 1) as usize
    }

    /// Where the call leaves its result.
    #[inline(always)]
    pub fn result(self) -> Register {
        Register::number(self.registers() as u32)
    }
}

/// A place in the code.
pub type Target = u32;

/// Some registers in [`Code::lists`].
#[derive(Clone, Copy)]
pub struct List {
    pub start: u32,
    pub len: u32,
}

/// Division by a constant, as a multiplication: `x / divisor = x * factor >> (64 + shift)` for x below 2⁶³.
#[derive(Clone, Copy)]
pub struct Reciprocal {
    pub factor: u64,
    pub shift: u32,
    pub divisor: u32,
}

impl Reciprocal {
    pub fn of(divisor: u32) -> Self {
        let bits = u64::from(divisor).next_power_of_two().ilog2();
        Self { factor: ((1 << (63 + bits)) / u128::from(divisor) + 1) as u64, shift: bits - 1, divisor }
    }

    #[inline(always)]
    pub fn divide(self, x: u64) -> u64 {
        // WebAssembly has no wide multiplication.
        if cfg!(target_family = "wasm") {
            return x / u64::from(self.divisor);
        }
        ((u128::from(x) * u128::from(self.factor)) >> 64) as u64 >> self.shift
    }
}

/// The destination comes first. An instruction with a [`Fallback`] handles small numbers and evaluated nodes, and
/// leaves all else to its primitive. `top` is the number of registers in use.
#[derive(Clone, Copy)]
pub enum Op {
    Finish,
    Reserve {
        top: u32,
        words: u32,
    },

    Move(Register, Register),
    Set(Register, Value),
    Load(Register, Slot),
    Select {
        to: Register,
        test: Register,
        zero: Register,
        other: Register,
    },

    Make1(Register, Header, [Register; 1]),
    Make2(Register, Header, [Register; 2]),
    Make3(Register, Header, [Register; 3]),
    Make4(Register, Header, [Register; 4]),
    MakeMany(Register, Header, List),
    /// A thunk of a function and the thunk itself.
    Knot(Register, Header, Register),
    Field(Register, Register, Kind, u8),
    Inside(Register, Register),
    /// A field of any record.
    FieldOf(Register, Register, u32),
    /// A field of a node whose header has been tested.
    Captured(Register, Register, u32),

    Add(Register, Register, Register),
    AddSmall(Register, Register, Small),
    Subtract(Register, Register, Register),
    Monus(Register, Register, Register),
    MonusSmall(Register, Register, Small),
    Multiply(Register, Register, Register),
    MultiplySmall(Register, Register, Small),
    Divide(Register, Register, Register),
    Modulo(Register, Register, Register),
    Quotient(Register, Register, Register),
    QuotientBy(Register, Register, Reciprocal),
    Remainder(Register, Register, Register),
    RemainderBy(Register, Register, Reciprocal),
    Power(Register, Register, Register),
    PowerOfTwo(Register, Register),
    Min(Register, Register, Register),
    Max(Register, Register, Register),
    /// The array holds the words for "no" and "yes".
    Compare(Register, Register, Register, Relation, [u16; 2]),
    CompareSmall(Register, Register, Small, Relation, [u16; 2]),
    /// Always left to the fallback.
    Primitive,

    Jump(Target),
    JumpIfZero(Register, Target),
    JumpUnless(Register, Register, Relation, Target),
    JumpUnlessSmall(Register, Small, Relation, Target),
    JumpUnlessSame(Register, Register, Target),
    JumpUnlessLeft(Register, Target),
    JumpUnlessHeader(Register, Header, Target),
    JumpUnlessTrue(Register, Target),
    JumpUnlessIs(Register, Class, Target),
    /// Like `Force`, but it jumps where that would call. It makes a selection that can be made at once.
    Peek(Register, Register, Target),

    /// Sets a loop's counter, which is followed by its state.
    Count(Register, Register),
    /// Stores the next state after the counter, and jumps back if it changed and the count is not used up.
    Repeat1(Register, [Register; 1], Target),
    Repeat2(Register, [Register; 2], Target),
    Repeat3(Register, [Register; 3], Target),
    Repeat4(Register, [Register; 4], Target),

    /// A call leaves its result in the first register that is not in use at its return.
    Force(Return, Register),
    Call1(Return, Register, [Register; 1]),
    Call2(Return, Register, [Register; 2]),
    Call3(Return, Register, [Register; 3]),
    CallMany(Return, Register, List),

    Return(Register),
    Tail1(Register, [Register; 1]),
    Tail2(Register, [Register; 2]),
    Tail3(Register, [Register; 3]),
    Tail4(Register, [Register; 4]),
    Tail5(Register, [Register; 5]),
    Tail6(Register, [Register; 6]),
    TailMany {
        top: u32,
        function: Register,
        arguments: List,
    },
}

#[derive(Clone, Copy)]
pub enum FallbackOperand {
    Register(Register),
    Small(Small),
}

#[derive(Clone, Copy)]
pub enum Destination {
    Store(Register),
    /// In an attempt: it jumps if the primitive would fail, or has a big number to work on.
    StoreOr(Register, Target),
    JumpUnless(Target),
}

/// What a primitive has been given beside integers. Native code has paths only for what has been seen.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Seen {
    /// For each operand.
    pub floats: [bool; 2],
    /// Likewise, but only since there has been a float.
    pub integers: [bool; 2],
    /// Characters, or constructors without fields.
    pub symbols: bool,
}

/// An instruction's slow path: the primitive that it stands for.
#[derive(Clone, Copy)]
pub struct Fallback {
    pub primitive: Primitive,
    pub operands: [FallbackOperand; 4],
    pub count: u8,
    pub top: u32,
    pub destination: Destination,
    pub seen: Seen,
    pub rule: RuleId,
    /// Where to come back to after evaluating an operand, once that has been needed.
    pub retry: Option<Return>,
}

/// A rule that only rearranges its arguments, as `K x y → x` and `C f x y → f y x` do. Most steps of a pure λ
/// program are such, and all of them take one path through the inner loop, with no instruction to dispatch on.
#[derive(Clone, Copy)]
pub struct Shuffle {
    /// The head, then the arguments from the last to the first. Those beyond `count` are copied too, to no effect.
    pub parameters: [u8; 4],
    pub count: u8,
}

impl Shuffle {
    /// The shuffle that does the same as a rule whose code begins with `op`.
    pub fn of(op: &Op, arity: usize) -> Option<Self> {
        let (head, given): (_, &[Register]) = match op {
            Op::Return(head) => (head, &[]),
            Op::Tail1(head, arguments) => (head, arguments),
            Op::Tail2(head, arguments) => (head, arguments),
            Op::Tail3(head, arguments) => (head, arguments),
            _ => return None,
        };
        let parameter = |register: &Register| u8::try_from(arity - 1 - register.index()).ok();
        let mut parameters = [parameter(head)?; 4];
        for (place, register) in parameters[1..].iter_mut().zip(given.iter().rev()) {
            *place = parameter(register)?;
        }
        Some(Self { parameters, count: given.len() as u8 })
    }
}

pub struct Code {
    pub ops: Vec<Op>,
    /// One for each instruction.
    pub fallbacks: Vec<Option<Fallback>>,
    pub lists: Vec<Register>,
    /// For each instruction, the registers that may be read before they are next written.
    pub live: Vec<RegisterSet>,
    /// Of the instructions from each of these places on.
    blames: Vec<(Target, Blame)>,
    /// The tail calls by which each rule calls itself with all its arguments.
    pub self_calls: FxHashMap<RuleId, Vec<Target>>,
    pub is_strict: bool,
    /// Whether most results are numbers or data. In a pure lazy term they are functions or thunks.
    pub returns_data: bool,
    /// Whether there may be thunks with the entries of [`SELECTIONS`](super::entries::SELECTIONS).
    pub has_selections: bool,
}

impl Code {
    pub fn new(is_strict: bool) -> Self {
        Self {
            ops: vec![Op::Finish; 2],
            fallbacks: vec![None; 2],
            lists: Vec::new(),
            live: Vec::new(),
            blames: Vec::new(),
            self_calls: FxHashMap::default(),
            is_strict,
            returns_data: is_strict,
            has_selections: false,
        }
    }

    pub fn bytes(&self) -> usize {
        let an_op = size_of::<Op>() + size_of::<Option<Fallback>>() + size_of::<RegisterSet>();
        self.ops.len() * an_op + self.lists.len() * size_of::<Register>() + size_of_val(&self.blames[..])
    }

    pub fn live(&self, at: Target) -> RegisterSet {
        self.live[at as usize]
    }

    pub fn blame(&self, at: Target) -> Blame {
        let earlier = &self.blames[..self.blames.partition_point(|&(start, _)| start <= at)];
        earlier.last().map_or_else(Blame::default, |&(_, blame)| blame)
    }

    /// For the instructions from here on.
    pub fn set_blame(&mut self, blame: Blame) {
        if self.blames.last().is_none_or(|&(_, last)| last != blame) {
            self.blames.push((self.here(), blame));
        }
    }

    pub fn here(&self) -> Target {
        self.ops.len() as Target
    }

    pub fn emit(&mut self, op: Op, fallback: Option<Fallback>) -> Target {
        self.ops.push(op);
        self.fallbacks.push(fallback);
        self.here() - 1
    }

    pub fn list(&mut self, registers: &[Register]) -> List {
        self.lists.extend(registers);
        List { start: (self.lists.len() - registers.len()) as u32, len: registers.len() as u32 }
    }

    /// Makes an earlier jump come here.
    pub fn land(&mut self, jump: Target) {
        let here = self.here();
        match &mut self.ops[jump as usize] {
            Op::Jump(target)
            | Op::JumpIfZero(_, target)
            | Op::JumpUnless(.., target)
            | Op::JumpUnlessSmall(.., target)
            | Op::JumpUnlessSame(.., target)
            | Op::JumpUnlessLeft(_, target)
            | Op::JumpUnlessHeader(.., target)
            | Op::JumpUnlessTrue(_, target)
            | Op::JumpUnlessIs(.., target)
            | Op::Peek(.., target) => *target = here,
            _ => assert!(self.fallbacks[jump as usize].is_some(), "either it jumps or its fallback does"),
        }
        if let Some(Fallback {
            destination: Destination::StoreOr(_, target) | Destination::JumpUnless(target), ..
        }) = &mut self.fallbacks[jump as usize]
        {
            *target = here;
        }
    }
}
