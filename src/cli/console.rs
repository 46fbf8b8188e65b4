//! Standard output and standard error: colours, width, the progress line, and Ctrl-C.

use crate::Failure;
use crate::arguments::Common;
use clap::ColorChoice;
use indicatif::{HumanBytes, HumanCount, ProgressBar, ProgressStyle};
use kapsi::{Error, Interpreter, Stats};
use std::fmt::Display;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

/// Set by Ctrl-C, and read by the interpreter's monitor.
static INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// How long after Ctrl-C a run may take to stop by itself: it may be waiting for input, or multiplying.
const GRACE: Duration = Duration::from_millis(400);

/// Makes Ctrl-C end the run with status 130.
pub fn exit_on_interrupt() {
    // Without a handler Ctrl-C still ends the process, only less tidily.
    _ = ctrlc::set_handler(|| {
        INTERRUPTED.store(true, Relaxed);
        std::thread::sleep(GRACE);
        _ = writeln!(io::stderr(), "error: interrupted");
        std::process::exit(130);
    });
}

/// The line that says how a long run is getting on.
struct Progress {
    started: Instant,
    next_update: Duration,
    line: Option<ProgressBar>,
}

impl Progress {
    fn update(&mut self, stats: &Stats) {
        let elapsed = self.started.elapsed();
        if elapsed < self.next_update {
            return;
        }
        self.next_update = elapsed + Duration::from_millis(100);
        let line =
            self.line.get_or_insert_with(|| ProgressBar::new_spinner().with_style(ProgressStyle::default_spinner()));
        let (steps, memory, seconds) = (HumanCount(stats.steps), HumanBytes(stats.memory), elapsed.as_secs_f64());
        line.set_message(format!("{steps} steps, {memory}, {seconds:.1} s"));
        line.tick();
    }

    fn clear(&mut self) {
        self.line.take().inspect(|line| line.finish_and_clear());
    }
}

pub struct Console {
    color_errors: bool,
    pub width: Option<usize>,
    progress: Arc<Mutex<Progress>>,
}

impl Console {
    pub fn new(common: &Common) -> Self {
        let color_errors = match common.color {
            ColorChoice::Auto => anstream::AutoStream::choice(&io::stderr()) != anstream::ColorChoice::Never,
            choice => choice == ColorChoice::Always,
        };
        let terminal = || terminal_size::terminal_size_of(io::stdout()).map(|(width, _)| width.0);
        let progress = Progress { started: Instant::now(), next_update: Duration::from_secs(1), line: None };
        Self {
            color_errors,
            width: common.width.or_else(terminal).map(usize::from),
            progress: Arc::new(progress.into()),
        }
    }

    fn progress(&self) -> std::sync::MutexGuard<'_, Progress> {
        self.progress.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Lets Ctrl-C stop the interpreter, and on a terminal shows its progress.
    pub fn watch(&self, interpreter: &mut Interpreter) {
        let progress = io::stderr().is_terminal().then(|| self.progress.clone());
        interpreter.set_monitor(move |stats| {
            if let Some(Ok(mut progress)) = progress.as_ref().map(|progress| progress.lock()) {
                progress.update(stats);
            }
            !INTERRUPTED.load(Relaxed)
        });
    }

    /// Starts the clock of a run.
    pub fn restart(&self) {
        let mut progress = self.progress();
        (progress.started, progress.next_update) = (Instant::now(), Duration::from_secs(1));
    }

    /// Writes a line of results, at once.
    pub fn line(&self, line: impl Display) -> Result<(), Failure> {
        self.progress().clear();
        let mut out = BufWriter::new(io::stdout().lock());
        writeln!(out, "{line}").and_then(|()| out.flush()).map_err(Failure::Output)
    }

    /// Writes anything else. If that fails there is nowhere left to say so.
    pub fn note(&self, note: impl Display) {
        self.progress().clear();
        _ = writeln!(io::stderr(), "{note}");
    }

    pub fn report(&self, error: &Error) {
        self.note(error.render(self.color_errors));
    }

    pub fn complain(&self, message: impl Display) {
        self.note(format_args!("{} {message}", if self.color_errors { "\x1B[1;91merror\x1B[0m:" } else { "error:" }));
    }

    pub fn stats(&self, stats: &Stats) {
        let seconds = self.progress().started.elapsed().as_secs_f64();
        self.note(format_args!("steps:           {}", stats.steps));
        stats.steps_by_rule.iter().for_each(|(rule, steps)| self.note(format_args!("  {rule:<14} {steps}")));
        self.note(format_args!("nodes allocated: {}", stats.nodes));
        self.note(format_args!("collections:     {}", stats.collections));
        self.note(format_args!("peak memory:     {}", HumanBytes(stats.peak_memory)));
        self.note(format_args!("time:            {seconds:.3} s"));
    }
}

impl Drop for Console {
    fn drop(&mut self) {
        self.progress().clear();
    }
}
