//! Results and messages: colours, width and the progress line.

use crate::arguments::Common;
use crate::destination::Destination;
use crate::{Failure, Outcome, interrupt};
use clap::ColorChoice;
use indicatif::{HumanBytes, HumanCount, ProgressBar, ProgressStyle};
use kapsi::{Error, Interpreter, Line, Stats};
use std::cell::RefCell;
use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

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
    /// The escape sequence that starts a marked part, if results are to have marks.
    marker: Option<&'static str>,
    destination: RefCell<Destination>,
    pub width: Option<usize>,
    progress: Arc<Mutex<Progress>>,
}

impl Console {
    pub fn new(common: &Common) -> Self {
        let color_errors = match common.color {
            ColorChoice::Auto => anstream::AutoStream::choice(&io::stderr()) != anstream::ColorChoice::Never,
            choice => choice == ColorChoice::Always,
        };
        let destination = Destination::new(common.output.as_deref());
        let is_terminal = destination.is_standard() && io::stdout().is_terminal();
        let wants_color = anstream::AutoStream::choice(&io::stdout()) != anstream::ColorChoice::Never;
        let marker = match common.color {
            ColorChoice::Always => Some("\x1B[1;4;33m"),
            ColorChoice::Auto if is_terminal => Some(if wants_color { "\x1B[1;4;33m" } else { "\x1B[4m" }),
            _ => None,
        };
        let terminal =
            || terminal_size::terminal_size_of(io::stdout()).map(|(width, _)| width.0).filter(|_| is_terminal);
        let progress = Progress { started: Instant::now(), next_update: Duration::from_secs(1), line: None };
        let width = common.width.or_else(terminal).map(usize::from);
        Self { color_errors, marker, destination: destination.into(), width, progress: Arc::new(progress.into()) }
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
            !interrupt::is_pressed()
        });
    }

    /// Starts the clock of a run.
    pub fn restart(&self) {
        let mut progress = self.progress();
        (progress.started, progress.next_update) = (Instant::now(), Duration::from_secs(1));
    }

    fn write(&self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Outcome {
        self.progress().clear();
        self.destination.borrow_mut().write(write).map_err(Failure::Output)
    }

    /// Writes a line of results.
    pub fn line(&self, line: impl Display) -> Outcome {
        self.write(|out| writeln!(out, "{line}"))
    }

    pub fn bytes(&self, bytes: &[u8]) -> Outcome {
        self.write(|out| out.write_all(bytes))
    }

    /// Lends standard input and the destination to a program that streams.
    pub fn stream(&self, run: impl FnOnce(io::StdinLock, &mut dyn Write) -> Result<(), Error>) -> Outcome {
        struct Writer<'a>(&'a Console, Outcome);
        impl Write for Writer<'_> {
            fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
                self.1 = self.0.bytes(bytes);
                if self.1.is_ok() { Ok(bytes.len()) } else { Err(io::ErrorKind::Other.into()) }
            }

            fn flush(&mut self) -> io::Result<()> {
                Ok(())
            }
        }
        // A progress line would overwrite a prompt, or whatever else the program has on its last line.
        if io::stdout().is_terminal() {
            self.progress().next_update = Duration::MAX;
        }
        let mut writer = Writer(self, Ok(()));
        let ran = run(io::stdin().lock(), &mut writer);
        writer.1.and(ran.map_err(Failure::from))
    }

    pub fn marked(&self, Line { text, mark, .. }: &Line) -> Outcome {
        match mark.clone().zip(self.marker) {
            Some((mark, on)) => self.line(format_args!(
                "{}{on}{}\x1B[0m{}",
                &text[..mark.start],
                &text[mark.clone()],
                &text[mark.end..]
            )),
            None => self.line(text),
        }
    }

    /// Puts the file of `-o` in its place. After a failure, the results so far are worth a new file but not an old
    /// one, unless they are a document that `ends_properly` whatever happens.
    pub fn close(&self, status: u8, ends_properly: bool) -> Outcome {
        let mut destination = self.destination.borrow_mut();
        let is_worth_keeping = destination.has_output() && (ends_properly || !destination.exists());
        let is_whole = status == 0 || status != interrupt::STATUS && is_worth_keeping;
        if is_whole && !destination.is_standard() { destination.keep().map_err(Failure::Output) } else { Ok(()) }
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
