//! The account that a shard gives when the run is over.

use serde::{Deserialize, Serialize};

use super::{Digest, Kpis};
use crate::{AgentId, Time};

/// How many waiting agents are named; the rest are counted.
const NAMED_WAITERS: usize = 10;

/// An agent's error or panic. The least is the one that a run reports.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Failure {
    /// When it failed.
    pub time: Time,
    /// In which phase of that time. A service's failure thus comes before those of its callers.
    pub phase: u32,
    /// Who failed.
    pub agent: AgentId,
    /// What went wrong.
    pub cause: String,
}

/// An agent that had not ended when the run did.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Waiter {
    /// Who waits.
    pub agent: AgentId,
    /// What for, in words.
    pub awaits: String,
}

/// The totals of one shard, or of several merged.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Tally {
    pub(crate) digest: Digest,
    pub(crate) kpis: Kpis,
    /// Agents declared or spawned.
    pub agents: u64,
    /// Messages put on their way, the platform's failures included.
    pub sent: u64,
    /// Messages that reached a living agent.
    pub delivered: u64,
    /// Messages whose receiver had ended or never existed.
    pub undeliverable: u64,
    /// Messages that a lossy link dropped.
    pub lost: u64,
    /// Delivered messages that were never taken out of an inbox.
    pub unread: u64,
    /// Agents that had not ended.
    pub waiting: u64,
    /// The first few of those, by id.
    pub waiters: Vec<Waiter>,
    /// Whether an agent was waiting for a time that the run did not reach.
    pub alarms_pending: bool,
    /// When the last thing happened.
    pub last_event: Time,
    /// The earliest request to stop.
    pub stop: Option<(Time, AgentId)>,
}

impl Tally {
    /// Adds another shard's totals.
    pub fn merge(&mut self, other: Tally) {
        self.digest.merge(other.digest);
        self.kpis.merge(other.kpis);
        for (ours, theirs) in [
            (&mut self.agents, other.agents),
            (&mut self.sent, other.sent),
            (&mut self.delivered, other.delivered),
            (&mut self.undeliverable, other.undeliverable),
            (&mut self.lost, other.lost),
            (&mut self.unread, other.unread),
            (&mut self.waiting, other.waiting),
        ] {
            *ours = ours.saturating_add(theirs);
        }
        self.waiters.extend(other.waiters);
        self.waiters.sort();
        self.waiters.truncate(NAMED_WAITERS);
        self.alarms_pending |= other.alarms_pending;
        self.last_event = self.last_event.max(other.last_event);
        self.stop = self.stop.into_iter().chain(other.stop).min();
    }

    /// The fingerprint of every delivery and deed.
    pub fn digest(&self) -> u64 {
        self.digest.0
    }

    /// Each KPI in the order of the names, with its value or why it has none.
    pub fn kpis(&self) -> impl Iterator<Item = (&str, Result<f64, &'static str>)> {
        self.kpis.values()
    }

    /// The names of those that are sums.
    pub fn sums(&self) -> impl Iterator<Item = &str> {
        self.kpis.sums()
    }

    /// Messages that were due after the run had ended.
    pub fn in_flight(&self) -> u64 {
        self.sent.saturating_sub(self.delivered).saturating_sub(self.undeliverable)
    }

    /// Counts a waiting agent, and describes it only if it is among the first.
    pub(crate) fn add_waiter(&mut self, agent: AgentId, awaits: impl FnOnce() -> String) {
        self.waiting += 1;
        let place = self.waiters.partition_point(|waiter| waiter.agent < agent);
        if place < NAMED_WAITERS {
            self.waiters.insert(place, Waiter { agent, awaits: awaits() });
            self.waiters.truncate(NAMED_WAITERS);
        }
    }
}
