//! The line that says how a long run is getting on.

use std::time::{Duration, Instant};

use indicatif::{HumanBytes, HumanCount, ProgressBar, ProgressStyle};
use kapsi::Stats;

pub struct Progress {
    started: Instant,
    next_update: Duration,
    line: Option<ProgressBar>,
    /// Whether a program has written a part of a line on the terminal, which this one would overwrite.
    pub is_line_open: bool,
}

impl Progress {
    pub fn starting_now() -> Self {
        Self { started: Instant::now(), next_update: Duration::from_secs(1), line: None, is_line_open: false }
    }

    pub fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    pub fn update(&mut self, stats: &Stats) {
        let elapsed = self.elapsed();
        if elapsed < self.next_update || self.is_line_open {
            return;
        }
        self.next_update = elapsed + Duration::from_millis(100);
        let spinner = || ProgressBar::new_spinner().with_style(ProgressStyle::default_spinner());
        let line = self.line.get_or_insert_with(spinner);
        let seconds = elapsed.as_secs_f64();
        let done = match stats.search_size {
            Some(leaves) => format!("at {leaves} leaves, {} terms tried", HumanCount(stats.steps)),
            None => format!("{} steps", HumanCount(stats.steps)),
        };
        line.set_message(format!("{done}, {}, {seconds:.1} s", HumanBytes(stats.memory)));
        line.tick();
    }

    /// Takes note of what a program has written on the terminal. A program that prints shows its own progress.
    pub fn follow(&mut self, written: &[u8]) {
        if let Some(&last) = written.last() {
            self.is_line_open = last != b'\n';
            self.next_update = self.next_update.max(self.elapsed() + Duration::from_secs(1));
        }
    }

    pub fn never_show(&mut self) {
        self.next_update = Duration::MAX;
    }

    pub fn clear(&mut self) {
        if let Some(line) = self.line.take() {
            line.finish_and_clear();
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.clear();
    }
}
