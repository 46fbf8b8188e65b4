//! The heap: nodes, a stack, slots, and what nodes own outside the spaces.
//!
//! Nothing moves except in [`Heap::reserve`]. A caller reserves room first, with every value that it still needs on the
//! stack or in a slot, and may then allocate that much.

use std::borrow::Cow;
use std::mem;
use std::ops::Range;
use std::sync::Arc;

use num_bigint::BigInt;

use super::address::Address;
use super::constant_table::Constants;
use super::externals::{External, Externals};
use super::header::{Header, Kind};
use super::memo::Table;
use super::memory::{FreeRange, Memory, Node};
use super::selectors::Selectors;
use super::space::Space;
use super::value::{Slot, Value};
use crate::base::meter::{Account, Meter, Stop};

/// Live words at which the slots are first searched for those that nothing can use any more.
pub(super) const FIRST_PRUNING: usize = 1 << 14;
const FIRST_PERMANENT_SPACE: usize = 256;

/// When garbage is collected.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Collection {
    WhenFull,
    /// At every allocation, to show up a value that the collector is not told of.
    Always,
    /// No node ever moves, so that its address names it. This is for a heap that is watched.
    Never,
}

pub struct Heap {
    pub(super) memory: Memory,
    /// The to-space of the next collection.
    pub(super) spare: Space,
    /// The words that are left for permanent nodes.
    permanent: Range<Address>,
    pub(super) slots: Vec<Value>,
    /// Whether each slot is to be kept even if no code can read it.
    pub(super) is_pinned: Vec<bool>,
    pub(super) selectors: Selectors,
    pub(super) constants: Constants,
    pub(super) externals: Externals,
    /// The external bytes at which the next collection is due.
    pub(super) external_limit: usize,
    /// The words of nodes that the last collection kept, and how many make it worth pruning.
    pub(super) live: usize,
    /// The words traced since the space last changed its size.
    pub(super) spent: usize,
    pub(super) next_pruning: usize,
    /// Nodes allocated since the meter was last told.
    pub(super) nodes: u64,
    pub(super) collection: Collection,
    pub(super) meter: Arc<Meter>,
}

impl Heap {
    pub fn new(meter: Arc<Meter>, collection: Collection) -> Self {
        Self {
            memory: Memory::new(),
            spare: Space::default(),
            permanent: Range::default(),
            slots: Vec::new(),
            is_pinned: Vec::new(),
            selectors: Selectors::default(),
            constants: Constants::default(),
            externals: Externals::default(),
            external_limit: 0,
            live: 0,
            spent: 0,
            next_pruning: FIRST_PRUNING,
            nodes: 0,
            collection,
            meter,
        }
    }

    pub fn meter(&self) -> &Arc<Meter> {
        &self.meter
    }

    pub fn collection(&self) -> Collection {
        self.collection
    }

    #[inline(always)]
    pub fn memory(&self) -> &Memory {
        &self.memory
    }

    /// For an inner loop, which keeps these in registers and then gives them back with [`Heap::set_free_range`].
    #[inline(always)]
    pub fn free_range(&self) -> FreeRange {
        self.memory.free_range()
    }

    #[inline(always)]
    pub fn set_free_range(&mut self, free_range: FreeRange, nodes_allocated: u64) {
        self.memory.set_free_range(free_range);
        self.nodes += nodes_allocated;
    }

    pub fn selectors(&mut self) -> &mut Selectors {
        &mut self.selectors
    }

    pub fn nodes_made(&self) -> u64 {
        self.meter.nodes.get() + self.nodes
    }

    pub fn report_nodes(&mut self) {
        self.meter.nodes.add(mem::take(&mut self.nodes));
    }

    // Nodes

    #[inline(always)]
    pub fn allocate<const N: usize>(&mut self, header: Header, fields: [Value; N]) -> Value {
        self.allocate_slice(header, &fields)
    }

    #[inline(always)]
    pub fn make<const N: usize>(&mut self, kind: Kind, fields: [Value; N]) -> Value {
        self.allocate(Header::new(kind, N), fields)
    }

    #[inline(always)]
    pub fn allocate_slice(&mut self, header: Header, fields: &[Value]) -> Value {
        debug_assert_eq!(header.fields(), fields.len());
        self.nodes += 1;
        self.memory.allocate(header, fields)
    }

    /// An unevaluated application of the plain gear.
    #[inline(always)]
    pub fn apply(&mut self, function: Value, argument: Value) -> Value {
        self.allocate(Header::APPLY, [function, argument])
    }

    /// A node that never moves. It has no fields, but `tag` can be read as its first.
    pub fn make_permanent(&mut self, header: Header, tag: usize) -> Result<Value, Stop> {
        if self.permanent.is_empty() {
            let doublings = self.memory.spaces().count().min(13) - 1;
            let space = self.new_space(FIRST_PERMANENT_SPACE << doublings)?;
            self.permanent = space.range();
            self.memory.add_space(space);
        }
        let address = self.permanent.start;
        self.permanent.start = address.plus(2);
        self.memory.set(address, Value::from_bits(header.0));
        self.memory.set(address.plus(1), Value::count(tag));
        Ok(address.node())
    }

    #[inline(always)]
    pub fn node(&self, node: Value) -> Node<'_> {
        self.memory.node(node)
    }

    #[inline(always)]
    pub fn as_node(&self, value: Value) -> Option<Node<'_>> {
        self.memory.as_node(value)
    }

    #[inline(always)]
    pub fn header(&self, node: Value) -> Header {
        self.memory.header(node)
    }

    #[inline(always)]
    pub fn kind(&self, value: Value) -> Option<Kind> {
        self.memory.kind(value)
    }

    #[inline(always)]
    pub fn field(&self, node: Value, index: usize) -> Value {
        self.memory.field(node, index)
    }

    #[inline(always)]
    pub fn set_header(&mut self, node: Value, header: Header) {
        self.node(node).set_header(header);
    }

    #[inline(always)]
    pub fn set_field(&mut self, node: Value, index: usize, value: Value) {
        self.memory.set_field(node, index, value);
    }

    /// What `value` stands for, through indirections, suspensions and names.
    #[inline(always)]
    pub fn follow(&self, mut value: Value) -> Value {
        while let Some(node) = self.as_node(value) {
            value = match node.kind() {
                Kind::INDIRECTION | Kind::SUSPENSION => node.field(0),
                Kind::NAME => self.slot(self.named(value)),
                _ => break,
            };
        }
        value
    }

    /// Whether a value that has been followed to its end is in weak head normal form.
    #[inline(always)]
    pub fn is_evaluated(&self, value: Value) -> bool {
        self.kind(value).is_none_or(Kind::is_value)
    }

    /// The two fields of a value, if it is a node of this kind.
    #[inline(always)]
    pub fn fields_if(&self, kind: Kind, value: Value) -> Option<[Value; 2]> {
        let node = self.as_node(value)?;
        if node.kind() == kind { Some([node.field(0), node.field(1)]) } else { None }
    }

    #[inline]
    pub fn is_function(&self, value: Value) -> bool {
        value.arity() > 0 || matches!(self.kind(value), Some(Kind::PARTIAL | Kind::CLOSURE))
    }

    // The stack

    /// Whether there is not one word left to push.
    #[inline(always)]
    pub fn is_full(&self) -> bool {
        self.memory.is_full()
    }

    #[inline(always)]
    pub fn push(&mut self, value: Value) {
        self.memory.push(value);
    }

    #[inline(always)]
    pub fn peek(&self) -> Value {
        self.memory.peek()
    }

    /// The top of the stack, if that is deeper than this.
    #[inline(always)]
    pub fn peek_above(&self, depth: usize) -> Option<Value> {
        self.memory.peek_above(depth)
    }

    #[inline(always)]
    pub fn replace_top(&mut self, value: Value) {
        self.memory.stack()[0].set(value);
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Value {
        self.memory.pop()
    }

    /// The number of words on the stack, which unlike an address survives a collection.
    #[inline(always)]
    pub fn depth(&self) -> usize {
        self.memory.depth()
    }

    /// The word that was on top when the stack had this depth.
    #[inline]
    pub fn at_depth(&self, depth: usize) -> Value {
        self.memory.stack()[self.depth() - depth].get()
    }

    #[inline(always)]
    pub fn cut_stack(&mut self, depth: usize) {
        self.memory.cut_stack(depth);
    }

    // Slots

    pub fn new_slot(&mut self, value: Value) -> Slot {
        self.slots.push(value);
        self.is_pinned.push(false);
        Slot(self.slots.len() as u32 - 1)
    }

    #[inline(always)]
    pub fn slot(&self, slot: Slot) -> Value {
        self.slots[slot.0 as usize]
    }

    pub fn slots(&self) -> &[Value] {
        &self.slots
    }

    pub fn set_slot(&mut self, slot: Slot, value: Value) {
        self.slots[slot.0 as usize] = value;
    }

    pub fn set_pinned(&mut self, slot: Slot, is_pinned: bool) {
        self.is_pinned[slot.0 as usize] = is_pinned;
    }

    /// The slot of a node of the kind [`Kind::NAME`].
    pub fn named(&self, name: Value) -> Slot {
        Slot(self.field(name, 0).as_count() as u32)
    }

    // Externals

    fn make_external(&mut self, kind: Kind, external: External) -> Value {
        let index = self.externals.add(external);
        self.make(kind, [index])
    }

    /// A number as a value; it is unboxed whenever it fits, so that zero has one form. Takes two words.
    pub fn number(&mut self, number: BigInt) -> Value {
        let small = i64::try_from(&number).ok().and_then(Value::small);
        small.unwrap_or_else(|| self.make_external(Kind::BIG, External::Number(number)))
    }

    fn external(&self, value: Value) -> Option<&External> {
        self.kind(value)?.is_external().then(|| &self.externals.items[self.field(value, 0).as_count()])
    }

    pub fn as_number(&self, value: Value) -> Option<Cow<'_, BigInt>> {
        if let Some(small) = value.as_small() {
            return Some(Cow::Owned(small.into()));
        }
        let External::Number(number) = self.external(value)? else { return None };
        Some(Cow::Borrowed(number))
    }

    /// Takes two words.
    pub fn text(&mut self, text: String) -> Value {
        self.make_external(Kind::TEXT, External::Text(text.into()))
    }

    pub fn as_text(&self, value: Value) -> Option<&str> {
        let External::Text(text) = self.external(value)? else { return None };
        Some(text)
    }

    pub fn new_table(&mut self) -> Value {
        self.make_external(Kind::TABLE, External::Table(Box::default()))
    }

    pub fn as_table(&self, value: Value) -> Option<&Table> {
        let External::Table(table) = self.external(value)? else { return None };
        Some(table)
    }

    /// Lends out a memo table beside the rest of the heap, and accounts for its growth. Nothing if it is no table.
    pub fn with_table<T>(&mut self, node: Value, action: impl FnOnce(&mut Table, &Self) -> T) -> Option<T> {
        if self.kind(node) != Some(Kind::TABLE) {
            return None;
        }
        let index = self.field(node, 0).as_count();
        let External::Table(mut table) = mem::replace(&mut self.externals.items[index], External::Moved) else {
            unreachable!("a node of the kind TABLE owns one");
        };
        let before = table.bytes();
        let result = action(&mut table, self);
        self.externals.bytes = self.externals.bytes - before + table.bytes();
        self.externals.items[index] = External::Table(table);
        Some(result)
    }
}

impl Drop for Heap {
    fn drop(&mut self) {
        self.report_nodes();
        self.meter.release(Account::Heap);
        self.meter.release(Account::Code);
    }
}
