//! Shows how far a run has come: a bar on a terminal, and now and then a plain line in a batch job.

use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use weser_controller::Progress;

use crate::Time;
use crate::results::grouped;

const BETWEEN_PLAIN_LINES: Duration = Duration::from_secs(10);

pub(super) struct ProgressDisplay {
    bar: ProgressBar,
    last_line: Instant,
}

impl ProgressDisplay {
    pub fn new(end: Time) -> ProgressDisplay {
        let (bar, template) = match end {
            Time::NEVER => (ProgressBar::new_spinner(), "{spinner} {elapsed_precise}  {wide_msg}"),
            end => {
                (ProgressBar::new(end.as_nanos()), "{bar:24} {percent:>3}%  {eta} left  {wide_msg}")
            }
        };
        bar.set_style(ProgressStyle::with_template(template).expect("the template is valid"));
        ProgressDisplay { bar, last_line: Instant::now() }
    }

    pub fn show(&mut self, progress: Progress) {
        let Progress { complete_until, delivered, .. } = progress;
        if complete_until == Time::NEVER {
            return;
        }
        let text = format!("simulated time {complete_until}, {} messages", grouped(delivered));
        if !self.bar.is_hidden() {
            self.bar.set_position(complete_until.as_nanos());
            self.bar.set_message(text);
            self.bar.tick();
        } else if self.last_line.elapsed() >= BETWEEN_PLAIN_LINES {
            super::process::note(format_args!("{text}"));
            self.last_line = Instant::now();
        }
    }
}

impl Drop for ProgressDisplay {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
