//! What sub-controllers say to each other and to the top-level controller.

use std::time::Duration;

use serde::{Deserialize, Serialize};
use weser_platform::Time;
use weser_platform::kernel::{Failure, Malformed, Moment, Tally};

/// Rows and mail are cut into pieces of about this many bytes.
pub(super) const PIECE_BYTES: usize = 1 << 20;

/// One end of a link.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Peer {
    /// The top-level controller.
    Controller,
    /// The host with this number.
    Host(u32),
}

/// Frames on one link arrive in order. Between links nothing is promised.
#[derive(Debug, Serialize, Deserialize)]
pub enum Frame {
    /// Down the tree: run.
    Grant(Grant),
    /// Up the tree, before a report: the next piece of its rows, cut anywhere.
    Rows(#[serde(with = "serde_bytes")] Vec<u8>),
    /// Up the tree: the answer to a grant.
    Report(Report),
    /// From any host straight to any other.
    Mail(Batch),
    /// Down the tree: the run is over.
    Finish,
    /// Up the tree: the answer to `Finish`.
    Account(Box<Account>),
}

/// Leave for a subtree to run.
#[derive(Debug, Serialize, Deserialize)]
pub struct Grant {
    /// The last window that it may run.
    pub through: Moment,
    /// When the run ends.
    pub end: Time,
    /// The mail that has been sent into the subtree since its last grant.
    pub expect: Vec<Notice>,
}

/// What a subtree did with its grant.
#[derive(Debug, Serialize, Deserialize)]
pub struct Report {
    /// Its commitment, which allows for mail in flight within it.
    pub next: Moment,
    /// When the run ends, which a stop or a failure may have brought forward.
    pub end: Time,
    /// The mail that left the subtree.
    pub sent: Vec<Notice>,
    /// The earliest new failure.
    pub failure: Option<Box<Failure>>,
    /// Messages delivered under this grant.
    pub delivered: u64,
    /// Rounds under this grant, along the longest chain.
    pub rounds: u64,
}

/// Says that batches of mail are on their way, since a grant can overtake them.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Notice {
    /// The receiving host.
    pub host: u32,
    /// The first window in which each of these batches has something due.
    pub earliest: Moment,
    /// How many batches there are.
    pub batches: u32,
}

/// One host's mail for another from one round.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Batch {
    pub(super) sections: Vec<Section>,
}

/// Encoded messages from one shard to another.
#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Section {
    pub thread: u32,
    pub earliest: Moment,
    #[serde(with = "serde_bytes")]
    pub messages: Vec<u8>,
}

impl Batch {
    /// The first window in which any of it is due.
    pub fn earliest(&self) -> Moment {
        self.sections.iter().map(|section| section.earliest).min().unwrap_or(Moment::NEVER)
    }

    pub(super) fn bytes(&self) -> usize {
        self.sections.iter().map(|section| section.messages.len()).sum()
    }
}

/// The totals of a subtree.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Account {
    /// What its agents did.
    pub tally: Tally,
    /// How many worker threads it has.
    pub threads: u32,
    /// The wall-clock time that its threads spent running agents.
    pub working: Duration,
    /// The wall-clock time that they spent waiting for each other.
    pub waiting: Duration,
}

impl Account {
    pub(super) fn merge(&mut self, other: Account) {
        self.tally.merge(other.tally);
        self.threads = self.threads.saturating_add(other.threads);
        self.working = self.working.saturating_add(other.working);
        self.waiting = self.waiting.saturating_add(other.waiting);
    }
}

/// A peer broke the protocol, so the run cannot be trusted to go on.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[error("the synchronisation protocol was broken: {0}")]
pub struct Violation(pub &'static str);

impl From<Malformed> for Violation {
    fn from(malformed: Malformed) -> Violation {
        Violation(malformed.0)
    }
}
