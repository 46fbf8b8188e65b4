//! Results and messages, with their colours and width.

use std::cell::{Cell, RefCell};
use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use clap::ColorChoice;
use indicatif::HumanBytes;
use kapsi::{Error, Interpreter, Line, Stats};
use serde::Serialize;

use crate::arguments::Common;
use crate::costs;
use crate::destination::Destination;
use crate::interrupt;
use crate::progress::Progress;

const YELLOW_UNDERLINE: &str = "\x1B[1;4;33m";
const UNDERLINE: &str = "\x1B[4m";
const RED: &str = "\x1B[1;91m";
const YELLOW: &str = "\x1B[1;33m";
const NORMAL: &str = "\x1B[0m";

pub struct Console {
    color_errors: bool,
    /// The escape sequence that starts a highlight, if results are to have any.
    highlight: Option<&'static str>,
    destination: RefCell<Destination>,
    is_document: Cell<bool>,
    /// Whether the results go to a terminal.
    is_terminal: bool,
    /// Of the terminal, if the results go to one.
    pub width: Option<usize>,
    progress: Arc<Mutex<Progress>>,
}

/// Whether the terminal understands no escape sequences.
pub fn is_dumb() -> bool {
    std::env::var_os("TERM").is_some_and(|name| name == "dumb")
}

fn wants_color(stream: &impl anstream::stream::RawStream) -> bool {
    anstream::AutoStream::choice(stream) != anstream::ColorChoice::Never
}

impl Console {
    pub fn new(common: &Common, output: Option<&Path>) -> Self {
        // A Windows console shows escape sequences as text until it is told otherwise.
        anstyle_query::windows::enable_ansi_colors();
        let color_errors = match common.color {
            ColorChoice::Auto => wants_color(&io::stderr()),
            choice => choice == ColorChoice::Always,
        };
        let destination = Destination::new(output);
        let is_terminal = destination.is_standard() && common.output.as_deref() == output && io::stdout().is_terminal();
        let highlight = match common.color {
            ColorChoice::Always => Some(YELLOW_UNDERLINE),
            ColorChoice::Auto if is_terminal && wants_color(&io::stdout()) => Some(YELLOW_UNDERLINE),
            ColorChoice::Auto if is_terminal && !is_dumb() => Some(UNDERLINE),
            _ => None,
        };
        let size = if is_terminal { terminal_size::terminal_size_of(io::stdout()) } else { None };
        Self {
            color_errors,
            highlight,
            destination: RefCell::new(destination),
            is_document: Cell::new(false),
            is_terminal,
            width: size.map(|(width, _)| width.0.into()),
            progress: Arc::new(Mutex::new(Progress::starting_now())),
        }
    }

    pub fn progress(&self) -> MutexGuard<'_, Progress> {
        self.progress.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Lets Ctrl-C stop the interpreter, and on a terminal shows its progress.
    pub fn watch(&self, interpreter: &mut Interpreter) {
        let shows_progress = io::stderr().is_terminal() && !is_dumb();
        let progress = self.progress.clone();
        interpreter.set_monitor(move |stats| {
            if shows_progress && let Ok(mut progress) = progress.lock() {
                progress.update(stats);
            }
            !interrupt::is_pressed()
        });
    }

    /// Starts the clock of a run.
    pub fn restart(&self) {
        *self.progress() = Progress::starting_now();
    }

    fn write(&self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
        self.progress().clear();
        self.destination.borrow_mut().write(write)
    }

    /// Writes a line of results.
    pub fn line(&self, line: impl Display) -> io::Result<()> {
        self.write(|out| writeln!(out, "{line}"))
    }

    /// Writes an object on a line, with its fields in their order.
    pub fn json(&self, object: &impl Serialize) -> io::Result<()> {
        self.line(serde_json::to_string(object)?)
    }

    pub fn bytes(&self, bytes: &[u8]) -> io::Result<()> {
        if self.is_terminal {
            self.progress().follow(bytes);
        }
        self.write(|out| out.write_all(bytes))
    }

    /// Writes what a program sends to standard error.
    pub fn error_bytes(&self, bytes: &[u8]) {
        self.progress().clear();
        self.progress().follow(bytes);
        _ = io::stderr().write_all(bytes);
    }

    /// Ends a line that a program has left open on the terminal, so that a message or a prompt starts its own.
    pub fn end_line(&self) {
        if std::mem::take(&mut self.progress().is_line_open) && io::stderr().is_terminal() {
            self.note("");
        }
    }

    pub fn highlighted(&self, Line { text, mark, .. }: &Line) -> io::Result<()> {
        let (Some(mark), Some(highlight)) = (mark, self.highlight) else { return self.line(text) };
        let before = &text[..mark.start];
        let after = &text[mark.end..];
        self.line(format_args!("{before}{highlight}{}{NORMAL}{after}", &text[mark.clone()]))
    }

    /// Refuses, before any work is done, a file that the results could not go to.
    pub fn check_destination(&self) -> io::Result<()> {
        self.destination.borrow().check()
    }

    /// Says that the results will be a whole document, whatever the exit status.
    pub fn begin_document(&self) {
        self.is_document.set(true);
    }

    /// Puts the file of `-o` in its place. After a failure, the results so far are worth a new file but not an old
    /// one, unless they are a whole document.
    pub fn close(&self, has_succeeded: bool) -> io::Result<()> {
        let mut destination = self.destination.borrow_mut();
        let is_worth_keeping = destination.has_output() && (self.is_document.get() || !destination.exists());
        if has_succeeded || is_worth_keeping { destination.commit() } else { Ok(()) }
    }

    /// Writes anything else. If that fails there is nowhere left to say so.
    pub fn note(&self, note: impl Display) {
        self.progress().clear();
        _ = writeln!(io::stderr(), "{note}");
    }

    pub fn report(&self, error: &Error) {
        self.note(error.render(self.color_errors));
    }

    pub fn warn(&self, warnings: &[Error]) {
        for warning in warnings {
            self.report(warning);
        }
    }

    pub fn complain(&self, message: impl Display) {
        self.labelled(RED, "error", message);
    }

    pub fn caution(&self, message: impl Display) {
        self.labelled(YELLOW, "warning", message);
    }

    fn labelled(&self, color: &str, label: &str, message: impl Display) {
        if self.color_errors {
            self.note(format_args!("{color}{label}{NORMAL}: {message}"));
        } else {
            self.note(format_args!("{label}: {message}"));
        }
    }

    /// Prints the totals if they are wanted, and the profile if the run has made one.
    pub fn stats(&self, stats: &Stats, with_totals: bool) {
        if with_totals {
            let seconds = self.progress().elapsed().as_secs_f64();
            self.note(format_args!("steps:           {}", stats.steps));
            for (rule, steps) in &stats.steps_by_rule {
                self.note(format_args!("  {rule:<14} {steps}"));
            }
            self.note(format_args!("nodes allocated: {}", stats.nodes));
            self.note(format_args!("collections:     {}", stats.collections));
            self.note(format_args!("peak memory:     {}", HumanBytes(stats.peak_memory)));
            self.note(format_args!("time:            {seconds:.3} s"));
        }
        if !stats.profile.is_empty() {
            self.note(costs::table(&stats.profile));
        }
    }
}

impl Drop for Console {
    fn drop(&mut self) {
        self.progress().clear();
    }
}
