//! The fused gear's instructions.
//!
//! The stack grows downwards. A caller pushes arguments, last first; a rule takes those that it wants, where they
//! lie, as its first registers, and leaves any others for its result.
//!
//! ```text
//!   … | link | continuation | further arguments | r0  r1 … rn | temporaries …
//!                base ↑                   frame ↑  last … first
//! ```
//!
//! The continuation is a place in the code to return to, or a thunk to overwrite with the result. The link is the
//! distance to the base before.

use crate::combinator::{Primitive, Relation};
use crate::graph::value::{Header, Kind, Slot, Value};

/// Words that are free at each call and return, so that the instructions between need not check for room.
pub const SLACK: usize = 96;

/// Where the code that ends a run lies, and the code of every rule that has none yet.
pub const FINISH: usize = 0;
pub const UNFUSED: u32 = 1;

/// A word of the frame, by its offset, which is negative.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Register(i32);

impl Register {
    #[inline(always)]
    pub fn number(number: u32) -> Self {
        Self(-1 - number as i32)
    }

    #[inline(always)]
    pub fn address(self, frame: usize) -> usize {
        frame.wrapping_add_signed(self.0 as isize)
    }
}

/// A small number that fits an instruction, doubled like any other.
pub type Small = i32;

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
    factor: u64,
    shift: u32,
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

/// The destination comes first. An instruction with a [`Site`] handles small numbers and evaluated nodes, and
/// leaves all else to its primitive. `top` is the number of registers in use.
#[derive(Clone, Copy)]
pub enum Op {
    Finish,
    Unfused,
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

    Add(Register, Register, Register),
    AddSmall(Register, Register, Small),
    Subtract(Register, Register, Register),
    Monus(Register, Register, Register),
    MonusSmall(Register, Register, Small),
    Multiply(Register, Register, Register),
    MultiplySmall(Register, Register, Small),
    Divide(Register, Register, Register),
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
    /// 1 for `true` and 0 for `false`.
    Truth(Register, Register),
    /// Always left to the site.
    Primitive,

    Jump(Target),
    JumpIfZero(Register, Target),
    JumpUnless(Register, Register, Relation, Target),
    JumpUnlessSmall(Register, Small, Relation, Target),
    JumpUnlessIs(Register, Value, Target),
    JumpUnlessLeft(Register, Target),

    /// A loop's counter, followed by its state. A count beyond the small numbers would never be reached.
    Count(Register, Register),
    /// Stores the next state after the counter, and jumps back if it changed and the count is not used up.
    Repeat1(Register, [Register; 1], Target),
    Repeat2(Register, [Register; 2], Target),
    Repeat3(Register, [Register; 3], Target),
    Repeat4(Register, [Register; 4], Target),

    /// Calls leave their result in register number `top`.
    Force {
        top: u32,
        value: Register,
    },
    Call1 {
        top: u32,
        function: Register,
        arguments: [Register; 1],
    },
    Call2 {
        top: u32,
        function: Register,
        arguments: [Register; 2],
    },
    Call3 {
        top: u32,
        function: Register,
        arguments: [Register; 3],
    },
    CallMany {
        top: u32,
        function: Register,
        arguments: List,
    },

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
pub enum Operand {
    Register(Register),
    Small(Small),
}

#[derive(Clone, Copy)]
pub enum Then {
    Store(Register),
    JumpUnless(Target),
}

/// The primitive that an instruction stands for.
#[derive(Clone, Copy)]
pub struct Site {
    /// None for a look-up in a memo table.
    pub primitive: Option<Primitive>,
    pub operands: [Operand; 3],
    pub count: u8,
    pub top: u32,
    pub then: Then,
}

/// How to call a rule.
#[derive(Clone, Copy)]
#[repr(align(16))]
pub struct Entry {
    pub start: u32,
    pub arity: u32,
    pub shuffle: Option<Shuffle>,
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
    pub fn of(op: &Op, arity: u32) -> Option<Self> {
        let (head, given): (_, &[Register]) = match op {
            Op::Return(head) => (head, &[]),
            Op::Tail1(head, arguments) => (head, arguments),
            Op::Tail2(head, arguments) => (head, arguments),
            Op::Tail3(head, arguments) => (head, arguments),
            _ => return None,
        };
        let parameter = |register: &Register| u8::try_from(register.address(arity as usize)).ok();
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
    pub sites: Vec<Option<Site>>,
    pub lists: Vec<Register>,
}

impl Default for Code {
    fn default() -> Self {
        Self { ops: vec![Op::Finish, Op::Unfused], sites: vec![None, None], lists: Vec::new() }
    }
}

impl Code {
    pub fn bytes(&self) -> usize {
        self.ops.len() * (size_of::<Op>() + size_of::<Option<Site>>()) + self.lists.len() * size_of::<Register>()
    }

    pub fn here(&self) -> Target {
        self.ops.len() as Target
    }

    pub fn emit(&mut self, op: Op, site: Option<Site>) -> Target {
        self.ops.push(op);
        self.sites.push(site);
        self.here() - 1
    }

    pub fn list(&mut self, registers: &[Register]) -> List {
        self.lists.extend(registers);
        List { start: (self.lists.len() - registers.len()) as u32, len: registers.len() as u32 }
    }

    /// Makes an earlier jump come here.
    pub fn land(&mut self, jump: Target) {
        let here = self.here();
        if let Op::Jump(target)
        | Op::JumpIfZero(_, target)
        | Op::JumpUnless(.., target)
        | Op::JumpUnlessSmall(.., target)
        | Op::JumpUnlessIs(.., target)
        | Op::JumpUnlessLeft(_, target) = &mut self.ops[jump as usize]
        {
            *target = here;
        }
        if let Some(site) = &mut self.sites[jump as usize] {
            site.then = Then::JumpUnless(here);
        }
    }
}
