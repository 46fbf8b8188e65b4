//! The heap that both gears share: nodes grow from the bottom of one space and the stack from its top.
//!
//! ```text
//! | nodes …            |              | … stack |
//! 0                  free            top      len
//! ```
//!
//! Nothing moves except in [`Heap::reserve`]. A caller reserves room first, with every value it still needs on the
//! stack or in a slot, and may then allocate that much.

use super::Collection;
use super::memo::Table;
use super::space::Space;
use super::stream::Stream;
use super::value::{Header, Kind, Slot, Value, Waiting};
use crate::meter::{Account, Meter, Stop};
use num_bigint::BigInt;
use std::borrow::Cow;
use std::sync::Arc;

/// What a node owns outside the space. The collector drops it with the node.
pub enum External {
    Number(BigInt),
    Table(Box<Table>),
    Moved,
}

impl External {
    pub fn bytes(&self) -> usize {
        size_of::<Self>()
            + match self {
                Self::Number(number) => number.bits() as usize / 8 + 16,
                Self::Table(table) => table.bytes(),
                Self::Moved => 0,
            }
    }
}

pub struct Heap {
    pub space: Space,
    pub free: usize,
    pub top: usize,
    /// The words of nodes that the last collection kept.
    pub live: usize,
    pub slots: Vec<Value>,
    pub meter: Arc<Meter>,
    /// Nodes allocated since the meter was last told.
    pub nodes: u64,
    pub(super) spare: Space,
    pub(super) externals: Vec<External>,
    pub(super) external_bytes: usize,
    /// The external bytes at which the next collection is due.
    pub(super) external_limit: usize,
    /// 0, or once that collection is due more words than any space has.
    pub(super) pressure: usize,
    pub(super) collection: Collection,
}

impl Heap {
    pub fn new(meter: Arc<Meter>, collection: Collection) -> Self {
        Self {
            space: Space::default(),
            free: 0,
            top: 0,
            live: 0,
            slots: Vec::new(),
            meter,
            nodes: 0,
            spare: Space::default(),
            externals: Vec::new(),
            external_bytes: 0,
            external_limit: 0,
            pressure: 0,
            collection,
        }
    }

    #[inline(always)]
    pub fn has_room(&self, words: usize) -> bool {
        self.free + words + self.pressure <= self.top
    }

    /// Makes room for `words` of nodes and stack together. Nodes may move.
    #[inline(always)]
    pub fn reserve(&mut self, words: usize) -> Result<(), Stop> {
        if self.has_room(words) { Ok(()) } else { self.collect(words) }
    }

    #[inline(always)]
    pub fn allocate<const N: usize>(&mut self, header: Header, fields: [Value; N]) -> Value {
        debug_assert!(self.free + N < self.top);
        self.nodes += 1;
        self.space.words().allocate(&mut self.free, header, fields)
    }

    #[inline(always)]
    pub fn make<const N: usize>(&mut self, kind: Kind, fields: [Value; N]) -> Value {
        self.allocate(Header::new(kind, N, 0), fields)
    }

    /// An unevaluated application of the plain gear.
    #[inline(always)]
    pub fn apply(&mut self, function: Value, argument: Value) -> Value {
        self.make(Kind::APPLY, [function, argument])
    }

    #[inline(always)]
    pub fn header(&self, node: Value) -> Header {
        self.space.header(node)
    }

    #[inline(always)]
    pub fn kind(&self, value: Value) -> Option<Kind> {
        value.is_node().then(|| self.header(value).kind())
    }

    #[inline(always)]
    pub fn field(&self, node: Value, index: usize) -> Value {
        debug_assert!(index < self.header(node).fields());
        self.space.field(node, index)
    }

    #[inline(always)]
    pub fn set_header(&mut self, node: Value, header: Header) {
        self.space.words().set_header(node, header);
    }

    #[inline(always)]
    pub fn set_field(&mut self, node: Value, index: usize, value: Value) {
        self.space.words().set_field(node, index, value);
    }

    /// What `value` stands for, through indirections, suspensions and names.
    pub fn follow(&self, mut value: Value) -> Value {
        loop {
            value = match self.kind(value) {
                Some(Kind::INDIRECTION | Kind::SUSPENSION) => self.field(value, 0),
                Some(Kind::NAME) => self.slot(self.named(value)),
                _ => return value,
            };
        }
    }

    /// Whether a value that has been followed to its end is in weak head normal form.
    #[inline(always)]
    pub fn is_evaluated(&self, value: Value) -> bool {
        self.kind(value).is_none_or(Kind::is_value)
    }

    pub fn named(&self, name: Value) -> Slot {
        Slot(self.field(name, 0).as_count() as u32)
    }

    /// What an evaluated function of the plain gear lacks.
    #[inline(always)]
    pub fn waiting(&self, function: Value) -> Waiting {
        if function.is_node() { self.header(function).waiting() } else { Waiting::of_atom(function) }
    }

    /// `function argument` in the plain gear, where the function lacks more than this argument.
    #[inline(always)]
    pub fn partial(&mut self, function: Value, argument: Value) -> Value {
        self.allocate(self.waiting(function).given_one(), [function, argument])
    }

    /// A function of either gear that lacks three arguments, given two. Takes six words.
    pub fn given(&mut self, function: Value, [first, second]: [Value; 2]) -> Value {
        if let Some(rule) = function.as_rule() {
            return self.allocate(Header::new(Kind::CLOSURE, 2, rule.0), [first, second]);
        }
        let half = self.apply(function, first);
        self.apply(half, second)
    }

    /// The next few steps. A stream's port is told that time has passed.
    pub fn draw_steps(&self, stream: Option<&mut Stream>) -> Result<u64, Stop> {
        stream.map(|stream| stream.port.tick()).transpose()?;
        self.meter.draw_steps()
    }

    pub fn is_function(&self, value: Value) -> bool {
        value.arity() > 0
            || value.as_rule().is_some()
            || matches!(self.kind(value), Some(Kind::PARTIAL | Kind::CLOSURE))
    }

    #[inline(always)]
    pub fn push(&mut self, value: Value) {
        debug_assert!(self.free < self.top);
        self.top -= 1;
        self.space.words().set(self.top, value);
    }

    #[inline(always)]
    pub fn peek(&self) -> Value {
        self.space.get(self.top)
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Value {
        self.top += 1;
        self.space.get(self.top - 1)
    }

    /// The number of words on the stack, which unlike `top` survives a collection.
    #[inline(always)]
    pub fn depth(&self) -> usize {
        self.space.len() - self.top
    }

    pub fn slot(&self, slot: Slot) -> Value {
        self.slots[slot.0 as usize]
    }

    pub fn new_slot(&mut self, value: Value) -> Slot {
        self.slots.push(value);
        Slot(self.slots.len() as u32 - 1)
    }

    fn hold_external(&mut self, bytes: usize) {
        self.external_bytes += bytes;
        self.pressure = if self.external_bytes > self.external_limit { usize::MAX / 4 } else { 0 };
    }

    fn external(&mut self, kind: Kind, external: External) -> Value {
        self.hold_external(external.bytes());
        self.externals.push(external);
        self.make(kind, [Value::count(self.externals.len() - 1)])
    }

    /// A number as a value; it is unboxed whenever it fits, so that zero has one form. Takes two words.
    pub fn number(&mut self, number: BigInt) -> Value {
        let small = i64::try_from(&number).ok().and_then(Value::small);
        small.unwrap_or_else(|| self.external(Kind::BIG, External::Number(number)))
    }

    pub fn as_number(&self, value: Value) -> Option<Cow<'_, BigInt>> {
        if let Some(small) = value.as_small() {
            return Some(Cow::Owned(small.into()));
        }
        match self
            .kind(value)
            .filter(|&kind| kind == Kind::BIG)
            .map(|_| &self.externals[self.field(value, 0).as_count()])
        {
            Some(External::Number(number)) => Some(Cow::Borrowed(number)),
            _ => None,
        }
    }

    pub fn new_table(&mut self) -> Value {
        self.external(Kind::TABLE, External::Table(Box::default()))
    }

    /// Lends out a memo table beside the rest of the heap, and accounts for its growth.
    pub fn with_table<T>(&mut self, node: Value, action: impl FnOnce(&mut Table, &Self) -> T) -> T {
        let index = self.field(node, 0).as_count();
        let External::Table(mut table) = std::mem::replace(&mut self.externals[index], External::Moved) else {
            unreachable!("only `$$` makes a memoised function");
        };
        let before = table.bytes();
        let result = action(&mut table, self);
        self.hold_external(table.bytes() - before);
        self.externals[index] = External::Table(table);
        result
    }
}

impl Drop for Heap {
    fn drop(&mut self) {
        self.meter.release(Account::Heap);
        self.meter.release(Account::Code);
    }
}
