//! The limits of a run and what it has used of them. Every pass reports here, so that one place says "stop".

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};

/// How much a program may use. Nesting depth has no limit of its own.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// Rewrites, rule calls and loop iterations, over one call of the interpreter.
    pub steps: Option<u64>,
    /// Bytes of all that grows with the input: terms, types, code, heap, stacks, numbers, tables and texts.
    pub memory: u64,
    /// Bytes of one source.
    pub source: u64,
    /// Bytes of one result or dump.
    pub output: u64,
    /// Bits of one number.
    pub bits: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Self { steps: None, memory: 2 << 30, source: 64 << 20, output: 64 << 20, bits: 16 << 20 }
    }
}

/// What a run has cost so far.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stats {
    /// Rewrites in the plain gear; rule calls and loop iterations in the fused gear.
    pub steps: u64,
    /// In the plain gear, the steps of each combinator and primitive, most frequent first.
    pub steps_by_rule: Vec<(String, u64)>,
    /// If the options ask for it, what each definition has cost, dearest first.
    pub profile: Vec<Expense>,
    /// Graph nodes allocated.
    pub nodes: u64,
    /// Garbage collections.
    pub collections: u64,
    /// Bytes held now.
    pub memory: u64,
    /// The most bytes held at one time.
    pub peak_memory: u64,
    /// In a search, the leaves of the terms that are being tried. `steps` then counts those tried so far.
    pub search_size: Option<u64>,
}

/// What the text of one definition has cost, without the definitions that it uses.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Expense {
    /// That of the definition or local function, or `(top level)`.
    pub name: String,
    /// `file:line`, unless it is built in.
    pub place: Option<String>,
    /// How often it has had all its arguments.
    pub calls: u64,
    /// Rewrites of the plain gear.
    pub steps: u64,
    /// Graph nodes that those have allocated.
    pub nodes: u64,
}

/// Why a run may not go on; each limit comes with its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    Steps(u64),
    Memory(u64),
    Source(u64),
    Output(u64),
    Bits(u64),
    Interrupted,
}

/// The holders of memory.
#[derive(Clone, Copy)]
pub enum Account {
    Terms,
    Types,
    Combinators,
    Heap,
    Code,
    /// All that has a [`Reservation`](super::reservation::Reservation).
    Reservations,
    /// A normal form being read back.
    Result,
}

const ACCOUNTS: usize = Account::Result as usize + 1;

/// Is shown the cost so far, and says whether to go on.
pub type Monitor = Arc<Mutex<dyn FnMut(&Stats) -> bool + Send>>;

/// A number that its one thread may change through a shared reference.
#[derive(Default)]
pub struct Counter(AtomicU64);

impl Counter {
    pub fn get(&self) -> u64 {
        self.0.load(Relaxed)
    }

    pub fn set(&self, value: u64) {
        self.0.store(value, Relaxed);
    }

    pub fn add(&self, amount: u64) {
        self.set(self.get().saturating_add(amount));
    }
}

/// Units of work, each a few nanoseconds, between two calls of the monitor.
const SLICE: u64 = 1 << 16;

/// Reservations are free up to this many bytes in all, so that a short result can be printed beside a heap that has taken
/// all the room.
const FREE_RESERVATIONS: u64 = 1 << 20;

#[derive(Default)]
pub struct Meter {
    pub steps: Counter,
    pub nodes: Counter,
    pub collections: Counter,
    pub search_size: Counter,
    limits: LimitCells,
    held: [Counter; ACCOUNTS],
    /// The sum of what is held, now and at its most.
    memory: Counter,
    peak: Counter,
    reserved: Counter,
    work: Counter,
    monitor: Mutex<Option<Monitor>>,
}

/// [`Limits`] that can be changed while the meter is shared.
#[derive(Default)]
struct LimitCells {
    steps: Counter,
    memory: Counter,
    source: Counter,
    output: Counter,
    bits: Counter,
}

impl Meter {
    pub fn new(limits: &Limits) -> Arc<Self> {
        let meter = Self::default();
        meter.set_limits(limits);
        Arc::new(meter)
    }

    /// A meter for work on the side, which the same monitor can stop.
    pub fn beside(&self, limits: &Limits) -> Arc<Self> {
        let meter = Self { monitor: self.monitor().into(), ..Self::default() };
        meter.set_limits(limits);
        Arc::new(meter)
    }

    /// Counts the work of a meter that has run beside this one.
    pub fn absorb(&self, other: &Self) {
        self.steps.add(other.steps.get());
        self.nodes.add(other.nodes.get());
        self.collections.add(other.collections.get());
        self.peak.set(self.peak.get().max(self.memory.get() + other.peak.get()));
    }

    pub fn limits(&self) -> Limits {
        let LimitCells { steps, memory, source, output, bits } = &self.limits;
        let steps = if steps.get() == u64::MAX { None } else { Some(steps.get()) };
        Limits { steps, memory: memory.get(), source: source.get(), output: output.get(), bits: bits.get() }
    }

    pub fn set_limits(&self, limits: &Limits) {
        self.limits.steps.set(limits.steps.unwrap_or(u64::MAX));
        self.limits.memory.set(limits.memory);
        self.limits.source.set(limits.source);
        self.limits.output.set(limits.output);
        self.limits.bits.set(limits.bits);
    }

    pub fn set_monitor(&self, monitor: Monitor) {
        *self.monitor.lock().unwrap_or_else(PoisonError::into_inner) = Some(monitor);
    }

    fn monitor(&self) -> Option<Monitor> {
        self.monitor.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// Starts the counts of a new run.
    pub fn restart(&self) {
        for counter in [&self.steps, &self.nodes, &self.collections, &self.search_size, &self.peak] {
            counter.set(0);
        }
    }

    /// Forgets the work since these counts.
    pub fn go_back_to(&self, counts: &Stats) {
        self.steps.set(counts.steps);
        self.nodes.set(counts.nodes);
        self.collections.set(counts.collections);
        self.peak.set(counts.peak_memory);
    }

    /// The most that `account` may hold beside the others.
    pub fn room(&self, account: Account) -> u64 {
        self.limits.memory.get().saturating_sub(self.held_by_others(account))
    }

    fn held_by_others(&self, account: Account) -> u64 {
        self.memory.get() - self.held[account as usize].get()
    }

    /// Records that `account` now holds `bytes`, if there is room for them.
    pub fn hold(&self, account: Account, bytes: u64) -> Result<(), Stop> {
        if bytes > self.room(account) {
            return Err(self.out_of_memory());
        }
        self.record(account, bytes);
        Ok(())
    }

    pub fn release(&self, account: Account) {
        self.record(account, 0);
    }

    /// Checks that there is room for `more` bytes, which will be held only for a moment.
    pub fn check_room(&self, more: usize) -> Result<(), Stop> {
        let reserved = (self.reserved.get() + more as u64).saturating_sub(FREE_RESERVATIONS);
        if reserved > self.room(Account::Reservations) { Err(self.out_of_memory()) } else { Ok(()) }
    }

    pub(super) fn change_reservation(&self, before: u64, now: u64) {
        self.reserved.set(self.reserved.get() - before + now);
        self.record(Account::Reservations, self.reserved.get().saturating_sub(FREE_RESERVATIONS));
    }

    fn record(&self, account: Account, bytes: u64) {
        self.memory.set(self.held_by_others(account) + bytes);
        self.held[account as usize].set(bytes);
        self.peak.set(self.peak.get().max(self.memory.get()));
    }

    pub fn out_of_memory(&self) -> Stop {
        Stop::Memory(self.limits.memory.get())
    }

    /// Counts work that is not a step, so that it too can be interrupted.
    #[inline]
    pub fn work(&self, units: u64) -> Result<(), Stop> {
        self.work.add(units);
        if self.work.get() < SLICE { Ok(()) } else { self.poll() }
    }

    #[cold]
    fn poll(&self) -> Result<(), Stop> {
        self.work.set(0);
        let Some(monitor) = self.monitor() else { return Ok(()) };
        let may_go_on = monitor.lock().unwrap_or_else(PoisonError::into_inner)(&self.stats());
        if may_go_on { Ok(()) } else { Err(Stop::Interrupted) }
    }

    /// Hands out the next few steps, and counts them as taken. The reducer gives back what it does not use.
    pub fn draw_steps(&self) -> Result<u64, Stop> {
        self.poll()?;
        let limit = self.limits.steps.get();
        let steps = limit.saturating_sub(self.steps.get()).min(SLICE);
        self.steps.add(steps);
        if steps == 0 { Err(Stop::Steps(limit)) } else { Ok(steps) }
    }

    pub fn return_steps(&self, unused: u64) {
        self.steps.set(self.steps.get().saturating_sub(unused));
    }

    pub fn check_output(&self, bytes: u64) -> Result<(), Stop> {
        let limit = self.limits.output.get();
        if bytes > limit { Err(Stop::Output(limit)) } else { Ok(()) }
    }

    pub fn check_bits(&self, bits: u64) -> Result<(), Stop> {
        let limit = self.limits.bits.get();
        if bits > limit { Err(Stop::Bits(limit)) } else { Ok(()) }
    }

    pub fn stats(&self) -> Stats {
        Stats {
            steps: self.steps.get(),
            steps_by_rule: Vec::new(),
            profile: Vec::new(),
            nodes: self.nodes.get(),
            collections: self.collections.get(),
            memory: self.memory.get(),
            peak_memory: self.peak.get().max(self.memory.get()),
            search_size: Some(self.search_size.get()).filter(|&leaves| leaves > 0),
        }
    }
}
