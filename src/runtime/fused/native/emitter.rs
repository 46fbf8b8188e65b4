//! Writes Cranelift's instructions, in the words of the heap.

use std::mem;

use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::condcodes::{CondCode, IntCC};
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{self, AbiParam, Block, BlockArg, InstBuilder, MemFlagsData, SigRef, Signature};
use cranelift_codegen::isa::CallConv;

use super::bounds::is_in_bounds;
use super::table::{ExitReason, FUEL_BITS, FUEL_MASK, HEADROOM, STATE, TableWord, index_of};
use crate::runtime::fused::plan::Class;
use crate::runtime::heap::address::WORD;
use crate::runtime::heap::header::{EntryId, Header, Kind};

/// A word in a machine register.
pub type Bits = ir::Value;

/// A base plus a constant offset, which is added only when the sum itself is needed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Offset {
    pub bits: Bits,
    pub offset: i64,
}

impl From<Bits> for Offset {
    fn from(bits: Bits) -> Self {
        Self { bits, offset: 0 }
    }
}

impl Offset {
    /// The address of a node's header.
    pub fn header_of(node: Bits) -> Self {
        Self { bits: node, offset: -1 }
    }

    pub fn field_of(node: Bits, index: usize) -> Self {
        Self::header_of(node).plus(1 + index)
    }

    pub fn plus(self, words: usize) -> Self {
        self.shifted((words * WORD) as i64)
    }

    pub fn minus(self, words: usize) -> Self {
        self.shifted(-((words * WORD) as i64))
    }

    pub fn shifted(self, by: i64) -> Self {
        Self { offset: self.offset + by, ..self }
    }
}

/// What each fragment of native code hands to the next, in registers, beside the value to enter.
#[derive(Clone, Copy)]
pub struct VmRegisters {
    pub top: Offset,
    pub base: Offset,
    /// [`HEADROOM`] words too high.
    pub free: Offset,
    pub counters: Offset,
}

impl VmRegisters {
    /// Takes the room for a node, and gives the address of its header.
    pub fn allocate(&mut self, fields: usize) -> Offset {
        let header = self.free.minus(HEADROOM);
        self.free = self.free.plus(1 + fields);
        self.counters = self.counters.shifted(1 << FUEL_BITS);
        header
    }
}

/// Of every fragment: it takes the function and the VM registers, and in the end gives a reason for its exit.
pub fn fragment_signature() -> Signature {
    signature_of(CallConv::Tail, STATE.len())
}

/// Of a function from so many words to a word.
pub fn signature_of(convention: CallConv, parameters: usize) -> Signature {
    let mut signature = Signature::new(convention);
    signature.params = vec![AbiParam::new(I64); parameters];
    signature.returns.push(AbiParam::new(I64));
    signature
}

fn table_offset(index: usize) -> i32 {
    i32::try_from(index * WORD).expect("an offset fits an instruction")
}

pub struct Emitter<'a> {
    cursor: FuncCursor<'a>,
    pub signature: SigRef,
    /// In a debug build.
    checks: Option<Checks>,
}

/// What the bounds checks of one function share.
struct Checks {
    /// Of [`is_in_bounds`].
    signature: SigRef,
    /// The block that exits, once it has been needed.
    failed: Option<Block>,
    instructions: usize,
}

impl<'a> Emitter<'a> {
    /// Starts a function that [`Compiler::begin`](super::compiler::Compiler::begin) has given, and gives its
    /// parameters.
    pub fn new(function: &'a mut ir::Function, own: Signature) -> (Self, Vec<Bits>) {
        let count = own.params.len();
        let system = mem::replace(&mut function.signature, own).call_conv;
        let checks = cfg!(debug_assertions).then(|| Checks {
            signature: function.import_signature(signature_of(system, 2)),
            failed: None,
            instructions: 0,
        });
        let signature = function.import_signature(fragment_signature());
        let mut emitter = Self { cursor: FuncCursor::new(function), signature, checks };
        let first = emitter.block();
        emitter.switch_to(first);
        let parameters = (0..count).map(|_| emitter.parameter(first)).collect();
        (emitter, parameters)
    }

    /// Starts a fragment, and gives the value to enter and the VM registers.
    pub fn fragment(function: &'a mut ir::Function) -> (Self, Bits, VmRegisters) {
        let (emitter, parameters) = Self::new(function, fragment_signature());
        let [top, base, free, counters] = [1, 2, 3, 4].map(|index| parameters[index].into());
        (emitter, parameters[0], VmRegisters { top, base, free, counters })
    }

    pub fn ins(&mut self) -> impl InstBuilder<'_> {
        self.cursor.ins()
    }

    pub fn result_of(&self, call: ir::Inst) -> Bits {
        self.cursor.func.dfg.first_result(call)
    }

    /// Without the bounds checks, so that a debug build cuts its fragments where a release build does.
    pub fn instruction_count(&self) -> usize {
        self.cursor.func.dfg.num_insts() - self.checks.as_ref().map_or(0, |checks| checks.instructions)
    }

    // Blocks

    pub fn block(&mut self) -> Block {
        let block = self.cursor.func.dfg.make_block();
        self.cursor.func.layout.append_block(block);
        block
    }

    /// One that is laid out of the way.
    pub fn cold_block(&mut self) -> Block {
        let block = self.block();
        self.cursor.func.layout.set_cold(block);
        block
    }

    pub fn parameter(&mut self, block: Block) -> Bits {
        self.parameter_of(I64, block)
    }

    pub fn parameter_of(&mut self, of_type: ir::Type, block: Block) -> ir::Value {
        self.cursor.func.dfg.append_block_param(block, of_type)
    }

    pub fn current(&self) -> Block {
        self.cursor.current_block().expect("an emitter is always in a block")
    }

    pub fn switch_to(&mut self, block: Block) {
        self.cursor.goto_bottom(block);
    }

    /// Fills another block, and comes back.
    pub fn in_block(&mut self, block: Block, fill: impl FnOnce(&mut Self)) {
        let current = self.current();
        self.switch_to(block);
        fill(self);
        self.switch_to(current);
    }

    pub fn jump(&mut self, block: Block, arguments: &[Bits]) {
        let arguments: Vec<BlockArg> = arguments.iter().map(|&bits| bits.into()).collect();
        self.ins().jump(block, &arguments);
    }

    /// Goes on in a new block if the condition holds, and otherwise jumps.
    pub fn branch_unless(&mut self, condition: Bits, otherwise: Block) {
        // Cranelift lays a branch's second block out first.
        let fails = match self.cursor.func.dfg.value_def(condition).inst().map(|inst| self.cursor.func.dfg.insts[inst])
        {
            Some(ir::InstructionData::IntCompare { cond, args: [a, b], .. }) => {
                self.ins().icmp(cond.complement(), a, b)
            }
            _ => self.equals(condition, 0),
        };
        self.branch_if(fails, otherwise);
    }

    /// Jumps if the condition holds, and otherwise goes on in a new block.
    pub fn branch_if(&mut self, condition: Bits, then: Block) {
        let next = self.block();
        self.ins().brif(condition, then, &[], next, &[]);
        self.switch_to(next);
    }

    /// Goes on where the condition holds, and gives the empty block for where it does not.
    pub fn fork(&mut self, condition: Bits) -> Block {
        let otherwise = self.block();
        self.branch_unless(condition, otherwise);
        otherwise
    }

    // Words

    pub fn constant(&mut self, word: u64) -> Bits {
        self.ins().iconst(I64, word as i64)
    }

    pub fn materialise(&mut self, sum: Offset) -> Bits {
        if sum.offset == 0 { sum.bits } else { self.ins().iadd_imm_s(sum.bits, sum.offset) }
    }

    pub fn load(&mut self, address: Offset) -> Bits {
        let offset = self.checked_offset(address);
        self.ins().load(I64, MemFlagsData::trusted(), address.bits, offset)
    }

    pub fn store(&mut self, address: Offset, bits: Bits) {
        let offset = self.checked_offset(address);
        self.ins().store(MemFlagsData::trusted(), bits, address.bits, offset);
    }

    /// Comes before each load and store but those of the table's own words, and gives the offset for it. In a debug
    /// build it adds a bounds check, which exits with [`ExitReason::OutOfBounds`] if it fails.
    fn checked_offset(&mut self, address: Offset) -> i32 {
        if let Some(mut checks) = self.checks.take() {
            let before = self.instruction_count();
            let failed = *checks.failed.get_or_insert_with(|| {
                let failed = self.cold_block();
                self.in_block(failed, |out| out.exit(ExitReason::OutOfBounds));
                failed
            });
            let arguments = [self.load_table(TableWord::Bounds as usize), self.materialise(address)];
            let function = self.constant(is_in_bounds as *const () as u64);
            let call = self.ins().call_indirect(checks.signature, function, &arguments);
            self.branch_unless(self.result_of(call), failed);
            checks.instructions += self.instruction_count() - before;
            self.checks = Some(checks);
        }
        i32::try_from(address.offset).expect("an offset fits an instruction")
    }

    pub fn store_constant(&mut self, address: Offset, word: u64) {
        let bits = self.constant(word);
        self.store(address, bits);
    }

    pub fn compare(&mut self, relation: IntCC, a: Offset, b: Offset) -> Bits {
        let a = self.materialise(a.shifted(-b.offset));
        self.ins().icmp(relation, a, b.bits)
    }

    pub fn equals(&mut self, bits: Bits, word: u64) -> Bits {
        self.ins().icmp_imm_s(IntCC::Equal, bits, word as i64)
    }

    /// Whether none of the bits of a mask is set.
    pub fn has_no_bits(&mut self, bits: Bits, mask: u64) -> Bits {
        let masked = self.ins().band_imm_s(bits, mask as i64);
        self.equals(masked, 0)
    }

    // Values and nodes, as `heap/value.rs` and `heap/header.rs` lay them out

    pub fn is_small(&mut self, value: Bits) -> Bits {
        self.has_no_bits(value, 1)
    }

    pub fn is_node(&mut self, value: Bits) -> Bits {
        let address = self.materialise(Offset::header_of(value));
        self.has_no_bits(address, 0b111)
    }

    pub fn kind(&mut self, node: Bits) -> Bits {
        let offset = self.checked_offset(Offset::header_of(node));
        self.ins().load(ir::types::I8, MemFlagsData::trusted(), node, offset)
    }

    pub fn is_kind(&mut self, node: Bits, kind: Kind) -> Bits {
        let own = self.kind(node);
        self.equals(own, kind.0.into())
    }

    pub fn has_record_kind(&mut self, node: Bits) -> Bits {
        let kind = self.kind(node);
        self.ins().icmp_imm_u(IntCC::UnsignedGreaterThanOrEqual, kind, i64::from(Kind::PAIR.0))
    }

    /// The kind of a node and its number of fields.
    pub fn half_header(&mut self, node: Bits) -> Bits {
        let offset = self.checked_offset(Offset::header_of(node));
        self.ins().load(ir::types::I32, MemFlagsData::trusted(), node, offset)
    }

    /// Goes on if an evaluated value is of this class, and otherwise jumps.
    pub fn branch_unless_is(&mut self, value: Bits, class: Class, otherwise: Block) {
        if matches!(class, Class::Record | Class::Constructor { fields: 1.., .. }) {
            let is_node = self.is_node(value);
            self.branch_unless(is_node, otherwise);
        }
        let holds = match class {
            Class::Small => self.is_small(value),
            Class::Record => self.has_record_kind(value),
            Class::Constructor { tag, fields } => {
                let half =
                    if fields == 0 { self.ins().ireduce(ir::types::I32, value) } else { self.half_header(value) };
                self.equals(half, Class::half_word(tag, fields).into())
            }
        };
        self.branch_unless(holds, otherwise);
    }

    pub fn overwrite(&mut self, node: Bits, header: Header, field: Bits) {
        self.store_constant(Offset::header_of(node), header.0);
        self.store(Offset::field_of(node, 0), field);
    }

    // The stack and the fuel, as `frames.rs` and `table.rs` have them

    /// Pushes a link and a continuation below the top.
    pub fn push_frame(&mut self, vm: &mut VmRegisters, continuation: Bits) {
        vm.top = vm.top.minus(2);
        let link = if vm.base.bits == vm.top.bits {
            self.constant((vm.base.offset - vm.top.offset) as u64)
        } else {
            let distance = self.ins().isub(vm.base.bits, vm.top.bits);
            self.materialise(Offset { bits: distance, offset: vm.base.offset - vm.top.offset })
        };
        vm.base = vm.top;
        self.store(vm.base.plus(1), link);
        self.store(vm.base, continuation);
    }

    pub fn pop_frame(&mut self, vm: &mut VmRegisters) {
        let link = self.load(vm.base.plus(1));
        vm.top = vm.base.plus(2);
        vm.base.bits = self.ins().iadd(vm.base.bits, link);
    }

    pub fn take_step(&mut self, vm: &mut VmRegisters, no_fuel: Block) {
        let counters = self.materialise(vm.counters);
        let is_empty = self.has_no_bits(counters, FUEL_MASK);
        self.branch_if(is_empty, no_fuel);
        vm.counters = Offset::from(counters).shifted(-1);
    }

    // The table

    pub fn load_table(&mut self, index: usize) -> Bits {
        let table = self.ins().get_pinned_reg(I64);
        self.ins().load(I64, MemFlagsData::trusted(), table, table_offset(index))
    }

    pub fn store_table(&mut self, word: TableWord, bits: Bits) {
        let table = self.ins().get_pinned_reg(I64);
        self.ins().store(MemFlagsData::trusted(), bits, table, table_offset(word as usize));
    }

    // Going on to another fragment

    /// Returns to the trampoline.
    pub fn exit(&mut self, reason: ExitReason) {
        let reason = self.constant(reason as u64);
        self.ins().return_(&[reason]);
    }

    fn jump_indirect(&mut self, code: Bits, function: Bits, vm: VmRegisters) {
        let [top, base, free, counters] = [vm.top, vm.base, vm.free, vm.counters].map(|sum| self.materialise(sum));
        let signature = self.signature;
        self.ins().return_call_indirect(signature, code, &[function, top, base, free, counters]);
    }

    pub fn jump_to_routine(&mut self, routine: TableWord, function: Bits, vm: VmRegisters) {
        let code = self.load_table(routine as usize);
        self.jump_indirect(code, function, vm);
    }

    pub fn jump_to_entry(&mut self, entry: EntryId, function: Bits, vm: VmRegisters) {
        let code = self.load_table(index_of(entry));
        self.jump_indirect(code, function, vm);
    }

    /// The entry in the upper half of the word at `holder`, which is a header or a continuation.
    pub fn entry_in(&mut self, holder: Offset) -> Bits {
        let offset = self.checked_offset(holder);
        self.ins().uload32(MemFlagsData::trusted(), holder.bits, offset + 4)
    }

    pub fn jump_to_entry_in(&mut self, holder: Offset, function: Bits, vm: VmRegisters) {
        let entry = self.entry_in(holder);
        let offset = self.ins().ishl_imm_u(entry, 3);
        let table = self.ins().get_pinned_reg(I64);
        let shifted = self.ins().iadd(table, offset);
        let code = self.load(Offset::from(shifted).plus(index_of(EntryId::NONE)));
        self.jump_indirect(code, function, vm);
    }

    /// Applies any value to the arguments on the stack.
    pub fn enter(&mut self, function: Bits, vm: VmRegisters) {
        let is_node = self.is_node(function);
        let otherwise = self.cold_block();
        self.branch_unless(is_node, otherwise);
        self.jump_to_entry_in(Offset::header_of(function), function, vm);
        self.switch_to(otherwise);
        self.jump_to_entry(EntryId::NONE, function, vm);
    }

    /// Gives a value that has no arguments to whatever waits for it. A caller is jumped to. A thunk is overwritten,
    /// and the code goes on after that, with the VM registers of the frame below.
    pub fn return_value(&mut self, value: Bits, vm: &mut VmRegisters) {
        let waiting = self.load(vm.base);
        let is_caller = self.is_small(waiting);
        let thunk_waits = self.fork(is_caller);
        self.jump_to_entry_in(vm.base, value, *vm);
        self.switch_to(thunk_waits);
        self.overwrite(waiting, Header::INDIRECTION, value);
        self.pop_frame(vm);
    }
}
