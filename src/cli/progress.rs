//! The line that says how a long run is getting on.

use std::time::{Duration, Instant};

use indicatif::{HumanBytes, HumanCount, ProgressBar, ProgressStyle};
use kapsi::Stats;

pub struct Progress {
    started: Instant,
    next_update: Duration,
    line: Option<ProgressBar>,
}

impl Progress {
    pub fn starting_now() -> Self {
        Self { started: Instant::now(), next_update: Duration::from_secs(1), line: None }
    }

    pub fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    pub fn update(&mut self, stats: &Stats) {
        let elapsed = self.elapsed();
        if elapsed < self.next_update {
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
