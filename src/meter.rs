//! The limits of a run and what it has used of them. Every pass reports here, so that one place says "stop".

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};

/// How much a program may use. Nesting depth has no limit of its own.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// Rewrites, rule calls and loop iterations, over one call of the interpreter.
    pub steps: Option<u64>,
    /// Bytes of terms, types, heap, stacks, numbers and memo tables.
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
    /// Graph nodes allocated.
    pub nodes: u64,
    /// Garbage collections.
    pub collections: u64,
    /// Bytes held now.
    pub memory: u64,
    /// The most bytes held at one time.
    pub peak_memory: u64,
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
    /// A normal form being read back.
    Result,
}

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

#[derive(Default)]
pub struct Meter {
    pub limits: Limits,
    pub steps: Counter,
    pub nodes: Counter,
    pub collections: Counter,
    held: [Counter; 6],
    peak: Counter,
    work: Counter,
    monitor: Mutex<Option<Monitor>>,
}

impl Meter {
    pub fn new(limits: Limits) -> Arc<Self> {
        Arc::new(Self { limits, ..Self::default() })
    }

    /// A meter for work on the side, which the same monitor can stop.
    pub fn beside(&self, limits: Limits) -> Arc<Self> {
        Arc::new(Self { limits, monitor: self.monitor().into(), ..Self::default() })
    }

    pub fn set_monitor(&self, monitor: Monitor) {
        *self.monitor.lock().unwrap_or_else(PoisonError::into_inner) = Some(monitor);
    }

    fn monitor(&self) -> Option<Monitor> {
        self.monitor.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// Starts the counts of a new run.
    pub fn restart(&self) {
        for counter in [&self.steps, &self.nodes, &self.collections, &self.peak] {
            counter.set(0);
        }
    }

    fn memory(&self) -> u64 {
        self.held.iter().map(Counter::get).fold(0, u64::saturating_add)
    }

    /// The most that `account` may hold beside the others.
    pub fn room(&self, account: Account) -> u64 {
        self.limits.memory.saturating_sub(self.memory() - self.held[account as usize].get())
    }

    /// Records that `account` now holds `bytes`, if there is room for them.
    pub fn hold(&self, account: Account, bytes: u64) -> Result<(), Stop> {
        if bytes > self.room(account) {
            return Err(self.out_of_memory());
        }
        self.held[account as usize].set(bytes);
        self.peak.set(self.peak.get().max(self.memory()));
        Ok(())
    }

    pub fn release(&self, account: Account) {
        self.held[account as usize].set(0);
    }

    pub fn out_of_memory(&self) -> Stop {
        Stop::Memory(self.limits.memory)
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
        let stopped = |monitor: Monitor| !monitor.lock().unwrap_or_else(PoisonError::into_inner)(&self.stats());
        if self.monitor().is_some_and(stopped) { Err(Stop::Interrupted) } else { Ok(()) }
    }

    /// Hands out the next few steps, and counts them as taken. The reducer gives back what it does not use.
    pub fn draw_steps(&self) -> Result<u64, Stop> {
        self.poll()?;
        let limit = self.limits.steps.unwrap_or(u64::MAX);
        let steps = limit.saturating_sub(self.steps.get()).min(SLICE);
        self.steps.add(steps);
        if steps == 0 { Err(Stop::Steps(limit)) } else { Ok(steps) }
    }

    pub fn return_steps(&self, unused: u64) {
        self.steps.set(self.steps.get().saturating_sub(unused));
    }

    pub fn check_output(&self, bytes: u64) -> Result<(), Stop> {
        if bytes > self.limits.output { Err(Stop::Output(self.limits.output)) } else { Ok(()) }
    }

    pub fn check_bits(&self, bits: u64) -> Result<(), Stop> {
        if bits > self.limits.bits { Err(Stop::Bits(self.limits.bits)) } else { Ok(()) }
    }

    pub fn stats(&self) -> Stats {
        Stats {
            steps: self.steps.get(),
            steps_by_rule: Vec::new(),
            nodes: self.nodes.get(),
            collections: self.collections.get(),
            memory: self.memory(),
            peak_memory: self.peak.get().max(self.memory()),
        }
    }
}
