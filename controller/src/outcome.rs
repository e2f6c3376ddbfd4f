//! What a run tells its owner, while it goes on and at its end.

use weser_platform::kernel::{Cell, Failure, Moment};
use weser_platform::{AgentId, Time};

use crate::machine::Account;

/// How far a run has come.
#[derive(Clone, Copy, Debug, Default)]
pub struct Progress {
    /// Everything earlier has happened on every host, and its rows have been handed over.
    pub complete_until: Time,
    /// Messages delivered.
    pub delivered: u64,
    /// Times that shards had to meet, along the longest chain.
    pub rounds: u64,
}

/// Why a run was broken off. Where it stood then depends on the layout, so it has no digest.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Halt {
    /// Somebody asked for it.
    Interrupted,
    /// A row's columns differ from those of its table.
    BadRow(Failure),
    /// A host, a link or a disk failed, as this says.
    Broken(String),
}

/// Adds to a fault how far the run is known to have come, unless it says so already.
pub fn with_last_time(reason: String, complete_until: Time) -> String {
    const PHRASE: &str = "; the last complete simulated time is ";
    if reason.contains(PHRASE) { reason } else { format!("{reason}{PHRASE}{complete_until}") }
}

/// How a run ended.
#[derive(Debug)]
pub struct Outcome {
    /// How far it came.
    pub progress: Progress,
    /// The scenario's end, or an earlier one after a stop or a failure.
    pub end: Time,
    /// The earliest failure of an agent.
    pub failure: Option<Failure>,
    /// The totals of all shards, or why there are none.
    pub account: Result<Account, Halt>,
}

/// Takes a run's rows and watches over it. It is called on the thread that started the run, and
/// while it is busy the run waits at its next pause.
pub trait Observer {
    /// A row that is final. Rows come in the order of time, agent and the agent's own count.
    fn row(
        &mut self,
        table: &str,
        time: Time,
        agent: AgentId,
        columns: &[(&str, Cell<'_>)],
    ) -> Result<(), Halt>;

    /// A window of a traced run that is final, as its turns in the order of their agents.
    fn trace(&mut self, _window: Moment, _turns: &[u8]) -> Result<(), Halt> {
        Ok(())
    }

    /// The time up to which the hosts may run for now, given when they next have something to do.
    /// While it lies before that, the run stands still and this is asked again and again.
    fn leave(&mut self, _next: Time) -> Time {
        Time::NEVER
    }

    /// Called about ten times a second, also while hosts are joining. An error ends the run.
    fn watch(&mut self, _progress: Progress) -> Result<(), Halt> {
        Ok(())
    }
}
