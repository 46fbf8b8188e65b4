//! When a rule gets better code, and which code runs.
//!
//! The bytecode counts the uses of each entry. A hot strict rule that calls unknown functions is first profiled, and
//! planned again for those that it is given. A hot entry then gets native code.

use rustc_hash::FxHashMap;

use super::code::{Target, UNPLANNED};
use super::code_cache::CodeCache;
use super::entries::{Entries, EntryKind, FINISH, HOT};
use super::frames::{Position, Resume};
use super::interpreter::execute;
use super::native::tier::NativeTier;
use super::planner::speculation::ValueProfile;
use super::request::Request;
use super::template::RuleId;
use crate::base::meter::Stop;
use crate::runtime::context::RunContext;
use crate::runtime::heap::header::EntryId;
use crate::runtime::heap::store::Heap;

/// Calls of a rule that are looked at.
const SAMPLES: u32 = 40;
const MAX_PROFILED_ARITY: usize = 16;
/// Compiling an entry takes about as long as this many steps of the bytecode, and loading a rule as long as this many.
/// Nothing is compiled until the run has been long enough to pay for all the entries that are hot. Compiling then costs
/// at most about half of the time, and a large program's start is not held up by it.
const STEPS_PER_COMPILATION: u64 = 12_000;
const STEPS_PER_RULE: u64 = 300;

/// When bytecode is compiled to machine code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Compilation {
    Never,
    WhenHot,
    /// Before it first runs, to test the compiler.
    Always,
    /// After a few uses, so that a small test passes to and fro between bytecode and native code.
    #[cfg(test)]
    Soon,
}

impl Compilation {
    /// Whether a short run is enough.
    fn is_eager(self) -> bool {
        !matches!(self, Self::Never | Self::WhenHot)
    }
}

/// What the parameters of a rule have been.
struct RuleProfile {
    parameters: Vec<ValueProfile>,
    samples: u32,
}

pub struct Tiering {
    compilation: Compilation,
    /// Made when it is first needed.
    native: Option<Box<NativeTier>>,
    steps: u64,
    hot_entries: u64,
    profiles: FxHashMap<RuleId, RuleProfile>,
}

impl Tiering {
    pub fn new(compilation: Compilation) -> Self {
        Self { compilation, native: None, steps: 0, hot_entries: 0, profiles: FxHashMap::default() }
    }

    /// The uses after which an entry is hot.
    pub fn threshold(&self) -> u32 {
        match self.compilation {
            Compilation::Never | Compilation::WhenHot => HOT,
            Compilation::Always => 0,
            #[cfg(test)]
            Compilation::Soon => 2,
        }
    }

    pub fn bytes(&self) -> usize {
        self.native.as_ref().map_or(0, |native| native.bytes())
    }

    /// Runs code until it asks for something: native code if there is some for this position, and then bytecode.
    ///
    /// # Safety
    ///
    /// As for [`execute`], with the same `cache` in every call on `self`.
    #[inline(always)]
    #[allow(unsafe_code)]
    pub unsafe fn run(
        &mut self,
        cache: &CodeCache,
        heap: &mut Heap,
        position: &mut Position,
        context: &mut RunContext,
    ) -> Request {
        let CodeCache { entries, code, .. } = cache;
        let execute = if code.is_strict { execute::<false> } else { execute::<true> };
        let fuel = context.fuel;
        let mut hot = None;
        let request = loop {
            if let Some(native) = &mut self.native
                // SAFETY: by this function's contract. `hot` is the entry that the bytecode has just stopped at.
                && let Some(request) = unsafe { native.run(hot, code, entries, heap, position, context) }
            {
                break request;
            }
            // SAFETY: by this function's contract. Native code stops only where the bytecode could have.
            match unsafe { execute(code, entries.all(), heap, position, &mut context.fuel) } {
                Request::Hot(entry) if self.has_native_code(entry) => hot = Some(entry),
                request => break request,
            }
        };
        self.steps += fuel - context.fuel;
        request
    }

    #[inline(always)]
    fn has_native_code(&self, entry: EntryId) -> bool {
        self.native.as_ref().is_some_and(|native| native.has_code(entry))
    }

    /// Gives a rule its first bytecode.
    pub fn prepare(&mut self, cache: &mut CodeCache, heap: &mut Heap, rule: RuleId) -> Result<(), Stop> {
        let plan = cache.plan(heap, rule, &[])?;
        if cache.code.is_strict && plan.arity <= MAX_PROFILED_ARITY && plan.calls_unknown(&plan.body.steps) {
            let parameters = (0..plan.arity).map(|_| ValueProfile::default()).collect();
            self.profiles.insert(rule, RuleProfile { parameters, samples: 0 });
        }
        cache.install(heap, rule, &plan)
    }

    /// Takes a hot entry one stage further.
    pub fn promote(
        &mut self,
        cache: &mut CodeCache,
        heap: &mut Heap,
        position: &Position,
        id: EntryId,
    ) -> Result<(), Stop> {
        let entry = cache.entries.get(id);
        let rule = entry.rule;
        if id.0 <= FINISH.0 {
            entry.countdown.set(u32::MAX);
            return Ok(());
        }
        if entry.start == UNPLANNED {
            return self.prepare(cache, heap, rule);
        }
        if let EntryKind::Closure { .. } = entry.kind
            && self.profiles.contains_key(&rule)
        {
            return self.sample(cache, heap, position, id);
        }
        if !entry.has_been_hot.replace(true) {
            self.hot_entries += 1;
        }
        // A step of any but a pure lazy term does more, as more is inlined.
        let each = if cache.code.returns_data { STEPS_PER_COMPILATION / 6 } else { STEPS_PER_COMPILATION };
        let cost = self.hot_entries * each + cache.rules.count() as u64 * STEPS_PER_RULE;
        if self.compilation == Compilation::WhenHot && self.steps < cost {
            entry.countdown.set(HOT);
            return Ok(());
        }
        self.start_native();
        if let Some(native) = &mut self.native {
            native.compile_entry(id, &cache.code, &cache.entries, heap);
        }
        self.drop_broken_native();
        if !self.has_native_code(id) {
            entry.countdown.set(u32::MAX);
        }
        Ok(())
    }

    /// Looks at the arguments of the closure that is about to be entered, and after a few looks plans its rule again.
    fn sample(&mut self, cache: &mut CodeCache, heap: &mut Heap, position: &Position, id: EntryId) -> Result<(), Stop> {
        let entry = cache.entries.get(id);
        let rule = entry.rule;
        let (Resume::Enter(closure), Some(profile)) = (position.resume, self.profiles.get_mut(&rule)) else {
            unreachable!("a closure of a profiled rule is hot");
        };
        let top = heap.free_range().top;
        let fields = (0..heap.header(closure).fields()).map(|index| heap.field(closure, index));
        let arguments = (0..top.words_to(position.base)).map(|index| heap.memory().get(top.plus(index)));
        for (parameter, value) in profile.parameters.iter_mut().zip(fields.chain(arguments)) {
            parameter.add(heap, &cache.entries, value);
        }
        profile.samples += 1;
        if profile.samples < SAMPLES && !self.compilation.is_eager() {
            // The gaps vary, so as not to fall into step with the program.
            entry.countdown.set(1 + profile.samples % 5);
            return Ok(());
        }
        let seen = self.profiles.remove(&rule).expect("it is being profiled").parameters;
        if seen.iter().all(|profile| profile.candidates().is_empty()) {
            return Ok(());
        }
        let plan = cache.plan(heap, rule, &seen)?;
        cache.install(heap, rule, &plan)
    }

    /// Notes that the run goes on in the middle of a rule, which counts as so many uses of that place.
    pub fn resume_at(&mut self, cache: &CodeCache, heap: &Heap, at: Target, mut uses: u32) {
        if self.compilation == Compilation::Always {
            uses = HOT;
        }
        // A short run does not pay for starting the tier.
        if uses >= HOT / 8 && (self.steps > 4 * STEPS_PER_COMPILATION || self.compilation == Compilation::Always) {
            self.start_native();
        }
        if let Some(native) = &mut self.native {
            native.count_resumption(at, uses, &cache.code, heap);
            self.drop_broken_native();
        }
    }

    /// Drops the native code of a rule. It gets new code if it stays hot.
    pub fn forget(&mut self, rule: RuleId, entries: &Entries) {
        if let Some(native) = &mut self.native {
            native.forget(rule, entries);
        }
    }

    fn start_native(&mut self) {
        if self.native.is_none() && self.compilation != Compilation::Never {
            self.native = NativeTier::new().map(Box::new);
        }
    }

    /// Once the system has refused anything, the bytecode does all the rest.
    #[inline]
    fn drop_broken_native(&mut self) {
        if self.native.as_ref().is_none_or(|native| native.is_broken()) {
            self.native = None;
            self.compilation = Compilation::Never;
        }
    }
}
