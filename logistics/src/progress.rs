//! Tells the user how far a long piece of the set-up has come.

use std::time::{Duration, Instant};

const FIRST_REPORT: Duration = Duration::from_secs(1);
const BETWEEN_REPORTS: Duration = Duration::from_millis(250);

/// The command line shows `tracing`'s events with this target as progress. One with no
/// message says that the work is over.
#[doc(hidden)]
pub const PROGRESS_TARGET: &str = "weser::progress";

pub(crate) struct Progress {
    task: String,
    next_report: Instant,
    has_reported: bool,
}

impl Progress {
    pub fn new(task: impl Into<String>) -> Progress {
        Progress {
            task: task.into(),
            next_report: Instant::now() + FIRST_REPORT,
            has_reported: false,
        }
    }

    pub fn report(&mut self, done: usize, all: usize) {
        let now = Instant::now();
        if now >= self.next_report {
            self.next_report = now + BETWEEN_REPORTS;
            self.has_reported = true;
            let percent = 100 * done as u64 / all.max(1) as u64;
            tracing::info!(target: PROGRESS_TARGET, "{}, {percent}%", self.task);
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if self.has_reported {
            tracing::info!(target: PROGRESS_TARGET, is_over = true);
        }
    }
}
