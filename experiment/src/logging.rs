//! Log lines that show which agent spoke, and when in simulated time.

use std::fmt;
use std::io::IsTerminal;

use tracing::level_filters::LevelFilter;
use tracing::{Event, Subscriber};
use tracing_subscriber::filter::Targets;
use tracing_subscriber::fmt::FmtContext;
use tracing_subscriber::fmt::format::{FormatEvent, FormatFields, Writer};
use tracing_subscriber::prelude::*;
use tracing_subscriber::registry::LookupSpan;
use weser_platform::kernel::running_agent;

/// Sends `tracing`'s events up to this level to standard error, each with its agent and simulated
/// time. The command line does this itself. It does nothing if the program has a subscriber already.
pub fn log_to_stderr(level: impl Into<LevelFilter>) {
    // The network's libraries warn of every stray datagram, which would let a stranger fill the log.
    let targets = Targets::new().with_default(level.into()).with_target("quinn", LevelFilter::OFF);
    let format = AgentFormat { on_terminal: std::io::stderr().is_terminal() };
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
        if self.on_terminal {
            // Wipes the progress bar, which is drawn again below.
            out.write_str("\r\x1b[2K")?;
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
