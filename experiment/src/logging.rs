//! Log lines that show which agent spoke, and when in simulated time.

use std::fmt;
use std::io::IsTerminal;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use tracing::level_filters::LevelFilter;
use tracing::{Event, Subscriber};
use tracing_subscriber::filter::Targets;
use tracing_subscriber::fmt::FmtContext;
use tracing_subscriber::fmt::format::{FormatEvent, FormatFields, Writer};
use tracing_subscriber::prelude::*;
use tracing_subscriber::registry::LookupSpan;
use weser_logistics::PROGRESS_TARGET;
use weser_platform::kernel::running_agent;

/// Clears a terminal's line.
const WIPE: &str = "\r\x1b[2K";
const BETWEEN_PLAIN_LINES: Duration = Duration::from_secs(10);

/// Sends `tracing`'s events up to this level to standard error, each with its agent and simulated
/// time. The command line does this itself. It does nothing if the program has a subscriber already.
pub fn log_to_stderr(level: impl Into<LevelFilter>) {
    let level = level.into();
    // Whoever wants warnings also wants to know why nothing seems to happen.
    let of_progress = if level >= LevelFilter::WARN { LevelFilter::INFO } else { LevelFilter::OFF };
    let targets = Targets::new()
        .with_default(level)
        .with_target(PROGRESS_TARGET, of_progress)
        // The network's libraries warn of every stray datagram, which would let a stranger fill the log.
        .with_target("quinn", LevelFilter::OFF);
    let on_terminal = std::io::stderr().is_terminal();
    let format = AgentFormat { on_terminal, last_progress: Mutex::default() };
    let lines = tracing_subscriber::fmt::layer().event_format(format).with_writer(std::io::stderr);
    drop(
        tracing_subscriber::registry()
            .with(lines.log_internal_errors(false))
            .with(targets)
            .try_init(),
    );
}

struct AgentFormat {
    on_terminal: bool,
    last_progress: Mutex<Option<Instant>>,
}

impl AgentFormat {
    /// A terminal shows each report in place of the last, and a batch job gets one now and then.
    fn is_time_for_progress(&self) -> bool {
        let mut last = self.last_progress.lock().unwrap_or_else(PoisonError::into_inner);
        let is_due = self.on_terminal || last.is_none_or(|at| at.elapsed() >= BETWEEN_PLAIN_LINES);
        if is_due {
            *last = Some(Instant::now());
        }
        is_due
    }
}

impl<S, N> FormatEvent<S, N> for AgentFormat
where
    S: Subscriber + for<'a> LookupSpan<'a>,
    N: for<'a> FormatFields<'a> + 'static,
{
    fn format_event(
        &self,
        cx: &FmtContext<'_, S, N>,
        mut out: Writer<'_>,
        event: &Event<'_>,
    ) -> fmt::Result {
        let is_progress = event.metadata().target() == PROGRESS_TARGET;
        if is_progress && event.metadata().fields().field("message").is_none() {
            return out.write_str(if self.on_terminal { WIPE } else { "" });
        }
        if is_progress && !self.is_time_for_progress() {
            return Ok(());
        }
        if self.on_terminal {
            // Wipes the progress bar, which is drawn again below.
            out.write_str(WIPE)?;
        }
        if is_progress {
            cx.format_fields(out.by_ref(), event)?;
            return out.write_str(if self.on_terminal { "\r" } else { "\n" });
        }
        write!(out, "{}: ", event.metadata().level().as_str().to_lowercase())?;
        // Asked only when a line is written; a span for each poll would cost more than the poll.
        if let Some((agent, time)) = running_agent() {
            write!(out, "{agent} at {time}: ")?;
        }
        cx.format_fields(out.by_ref(), event)?;
        writeln!(out)
    }
}
