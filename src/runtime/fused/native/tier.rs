//! One gear's native code: what has been compiled, and the way into it and out again.

use std::ptr;

use rustc_hash::FxHashMap;

use super::bounds::Bounds;
use super::compiler::{Compiler, ROUTINES, Routines};
use super::emitter::Emitter;
use super::frame::Frame;
use super::pages::{self, CodeAddress};
use super::prologue::{enter_closure, enter_return, enter_thunk};
use super::region::translate;
use super::table::{ExitReason, FIRST_ENTRY, FUEL_BITS, FUEL_MASK, HEADROOM, SideExit, TableWord, index_of};
use crate::runtime::context::RunContext;
use crate::runtime::fused::code::{Code, Op, Target};
use crate::runtime::fused::entries::{Entries, EntryKind, FINISH, HOT};
use crate::runtime::fused::frames::{Position, Resume};
use crate::runtime::fused::request::Request;
use crate::runtime::fused::template::RuleId;
use crate::runtime::heap::address::Address;
use crate::runtime::heap::header::{EntryId, Header, Kind};
use crate::runtime::heap::memory::FreeRange;
use crate::runtime::heap::store::Heap;
use crate::runtime::heap::value::Value;

#[cfg(test)]
thread_local! {
    static STEPS: std::cell::Cell<u64> = const { std::cell::Cell::new(0) };
}

/// The steps that native code has taken on this thread. Nothing where there can be no native code.
#[cfg(test)]
pub fn steps_taken() -> Option<u64> {
    Some(STEPS.get())
}

/// A place in the middle of a rule where the gear has resumed.
#[derive(Clone, Copy)]
enum Resumption {
    Counting(u32),
    Compiled(CodeAddress),
    Refused,
}

pub struct NativeTier {
    routines: &'static Routines,
    compiler: Compiler,
    table: Vec<u64>,
    /// The entries of each rule that have code.
    compiled: FxHashMap<RuleId, Vec<EntryId>>,
    resumptions: FxHashMap<Target, Resumption>,
}

impl NativeTier {
    /// Nothing if the system refuses executable memory.
    pub fn new() -> Option<Self> {
        let routines = ROUTINES.as_ref()?;
        let exit = |reason: ExitReason| routines.exit[reason as usize];
        let mut table = vec![exit(ExitReason::Cold).bits(); index_of(FINISH) + 1];
        let shared = [
            (TableWord::Enter as usize, routines.enter),
            (TableWord::MakePartial as usize, routines.make_partial),
            (TableWord::ExitExhausted as usize, exit(ExitReason::Exhausted)),
            (TableWord::ExitInRule as usize, exit(ExitReason::InRule)),
            (index_of(EntryId::NONE), routines.value_without_code),
            (index_of(EntryId::INDIRECTION), routines.indirection),
            (TableWord::ExitFinished as usize, exit(ExitReason::Finished)),
            (index_of(FINISH), routines.finish),
        ];
        for (index, routine) in shared {
            table[index] = routine.bits();
        }
        Some(Self {
            routines,
            compiler: Compiler::new(routines),
            table,
            compiled: FxHashMap::default(),
            resumptions: FxHashMap::default(),
        })
    }

    pub fn bytes(&self) -> usize {
        self.compiler.pages.bytes() + size_of_val(&self.table[..])
    }

    /// If so it must not be run again.
    pub fn is_broken(&self) -> bool {
        self.compiler.pages.is_broken()
    }

    #[inline(always)]
    fn words(&mut self) -> &mut [u64; FIRST_ENTRY] {
        self.table.first_chunk_mut().expect("they are made with the table")
    }

    fn cold(&self) -> u64 {
        self.routines.exit[ExitReason::Cold as usize].bits()
    }

    #[inline(always)]
    fn cover(&mut self, entries: &Entries) {
        for entry in &entries.all()[self.table.len() - FIRST_ENTRY..] {
            let is_data = matches!(entry.kind, EntryKind::Record);
            self.table.push(if is_data { self.routines.value_without_code.bits() } else { self.cold() });
        }
    }

    /// Leaves a rule to the bytecode for a while.
    pub fn forget(&mut self, rule: RuleId, entries: &Entries) {
        for id in self.compiled.remove(&rule).unwrap_or_default() {
            self.table[index_of(id)] = self.cold();
            entries.get(id).countdown.set(HOT / 8);
        }
        self.resumptions.retain(|_, resumption| !matches!(resumption, Resumption::Compiled(_)));
    }

    pub fn has_code(&self, entry: EntryId) -> bool {
        self.table.get(index_of(entry)).is_some_and(|&code| code != self.cold())
    }

    /// Gives an entry native code, if it can. Its rule must have bytecode.
    pub fn compile_entry(&mut self, id: EntryId, code: &Code, entries: &Entries, heap: &Heap) {
        self.cover(entries);
        let entry = entries.get(id);
        let arity = entry.arity as usize;
        let (mut out, value, vm) = Emitter::fragment(self.compiler.begin());
        let frame = match entry.kind {
            EntryKind::Closure { captured } => {
                let header = Header::new(Kind::CLOSURE, captured as usize).with_entry(id);
                enter_closure(&mut out, value, vm, header, arity)
            }
            EntryKind::Thunk => enter_thunk(&mut out, value, vm, arity),
            EntryKind::Record => unreachable!("no use of it is counted"),
            EntryKind::Return { registers } => enter_return(&mut out, value, vm, registers as usize),
        };
        let self_calls = match (entry.kind, code.self_calls.get(&entry.rule)) {
            (EntryKind::Closure { .. }, Some(calls)) => &calls[..],
            _ => &[],
        };
        if translate(&mut out, code, heap.memory(), entry.start, self_calls, frame)
            && let Some(fragment) = self.compiler.finish()
        {
            self.table[index_of(id)] = fragment.bits();
            self.compiled.entry(entry.rule).or_default().push(id);
        }
    }

    /// Notes that the gear resumes at a place, as if it had been used so many times.
    pub fn count_resumption(&mut self, at: Target, uses: u32, code: &Code, heap: &Heap) {
        let resumption = self.resumptions.entry(at).or_insert(Resumption::Counting(0));
        let Resumption::Counting(earlier) = *resumption else { return };
        if earlier + uses < HOT {
            *resumption = Resumption::Counting(earlier + uses);
            return;
        }
        let (mut out, _, vm) = Emitter::fragment(self.compiler.begin());
        let is_translated = translate(&mut out, code, heap.memory(), at, &[], Frame::new(vm));
        let fragment = if is_translated { self.compiler.finish() } else { None };
        *resumption = fragment.map_or(Resumption::Refused, Resumption::Compiled);
    }

    /// Runs native code from a position, by way of `entry` if one is given, until it needs something. Nothing if what
    /// it needs is the bytecode.
    ///
    /// # Safety
    ///
    /// As for [`execute`](crate::runtime::fused::interpreter::execute). All that `self` has compiled is from this
    /// `code`, and `entry` is the one that the bytecode would take from this position.
    #[inline(always)]
    #[allow(unsafe_code)]
    pub unsafe fn run(
        &mut self,
        entry: Option<EntryId>,
        code: &Code,
        entries: &Entries,
        heap: &mut Heap,
        position: &mut Position,
        context: &mut RunContext,
    ) -> Option<Request> {
        self.cover(entries);
        let FreeRange { free, top } = heap.free_range();
        let (start, function, top) = match (position.resume, entry) {
            (Resume::Enter(function), Some(entry)) => (self.table[index_of(entry)], function, top),
            (Resume::Enter(function), None) => (self.table[TableWord::Enter as usize], function, top),
            (Resume::At(at), _) => match self.resumptions.get(&at)? {
                Resumption::Compiled(fragment) => (fragment.bits(), Value::ZERO, position.frame),
                _ => return None,
            },
        };
        assert!(context.fuel <= FUEL_MASK && !self.is_broken());
        let bounds = cfg!(debug_assertions).then(|| Bounds::new(heap, &self.table[FIRST_ENTRY..]));
        let words = self.words();
        if let Some(bounds) = &bounds {
            words[TableWord::Bounds as usize] = ptr::from_ref(bounds).expose_provenance() as u64;
        }
        words[TableWord::Function as usize] = function.bits();
        words[TableWord::Top as usize] = top.bits();
        words[TableWord::Base as usize] = position.base.bits();
        words[TableWord::Free as usize] = free.plus(HEADROOM).bits();
        words[TableWord::Counters as usize] = context.fuel;
        words[TableWord::Slots as usize] = heap.slots().as_ptr().expose_provenance() as u64;
        words[TableWord::ChainHead as usize] = context.chain.head.bits();
        words[TableWord::ChainLeft as usize] = context.chain.left;

        // SAFETY: the table covers every entry, and has only routines and fragments in the compiler's pages, which are
        // not broken. Each fragment makes the accesses that its bytecode would, and the caller vouches for those.
        let reason = unsafe { pages::run(self.routines.trampoline, start, &mut self.table) };

        let words = self.words();
        let function = Value::from_bits(words[TableWord::Function as usize]);
        let mut top = Address::from_bits(words[TableWord::Top as usize]);
        let free = Address::from_bits(words[TableWord::Free as usize]).minus(HEADROOM);
        let counters = words[TableWord::Counters as usize];
        #[cfg(test)]
        STEPS.set(STEPS.get() + context.fuel - (counters & FUEL_MASK));
        context.fuel = counters & FUEL_MASK;
        context.chain.left = words[TableWord::ChainLeft as usize];
        position.base = Address::from_bits(words[TableWord::Base as usize]);
        position.resume = Resume::Enter(function);
        let request = match ExitReason::ALL[reason as usize] {
            ExitReason::OutOfBounds => panic!("native code has reached for a word outside the heap"),
            ExitReason::Cold => None,
            ExitReason::Finished => Some(Request::Finish(function)),
            ExitReason::Exhausted => {
                Some(shortage(heap, function, FreeRange { free, top }, position.base, context.fuel))
            }
            ExitReason::InRule => {
                position.frame = top;
                Some(after_side_exit(code, function.bits(), position, &mut top))
            }
        };
        heap.set_free_range(FreeRange { free, top }, counters >> FUEL_BITS);
        request
    }
}

/// What it was that native code lacked to enter a value.
fn shortage(heap: &Heap, function: Value, free_range: FreeRange, base: Address, fuel: u64) -> Request {
    let fields = if function.is_node() { heap.header(function).fields() } else { 0 };
    let words = HEADROOM + fields + free_range.top.words_to(base);
    if fuel == 0 && free_range.free.plus(words) <= free_range.top { Request::Fuel } else { Request::Collect(words) }
}

/// Leaves the position and the top as the bytecode would have, if it had made the same request.
fn after_side_exit(code: &Code, word: u64, position: &mut Position, top: &mut Address) -> Request {
    let (side_exit, at) = SideExit::read(word);
    position.resume = Resume::At(at);
    match (side_exit, code.ops[at as usize]) {
        (SideExit::Fuel, _) => Request::Fuel,
        (SideExit::Split, _) => Request::Continue,
        (SideExit::Collect, Op::Reserve { top: in_use, words }) => {
            position.resume = Resume::At(at + 1);
            *top = top.minus(in_use as usize);
            Request::Collect(words as usize)
        }
        (SideExit::Collect, _) => unreachable!("only a `Reserve` exits for a collection"),
        (SideExit::Primitive, _) => Request::Primitive(at),
    }
}
