//! The state machines over QUIC.
//!
//! Every host has a link to the controller, by which it joins and by which each notices that the
//! other is gone. Links between hosts are made when there is first something to send. The network
//! has a thread to itself in each process, so a long computation never looks like a dead host.

mod controller;
#[cfg(test)]
mod crowds;
mod endpoint;
mod helm;
mod host;
mod joining;
mod link;
mod lobby;
mod mesh;
mod packet;
#[cfg(test)]
mod rogue_peers;
mod strangers;
mod token;

use std::time::Duration;

pub use controller::{Controller, ControllerOptions};
pub use host::{Ending, HostOptions, serve};
pub use joining::{Contact, Finder};
pub use packet::{Verdict, decode_frames, encode_frame};
pub use token::Token;

/// The most hosts in one run.
pub const HOST_LIMIT: u32 = 4096;
/// The most worker threads on one host.
pub const THREAD_LIMIT: u32 = 1024;
/// The most bytes of scenario and input files that go to each host.
pub const JOB_LIMIT: usize = 2 << 30;

/// What a controller and its hosts must have in common, and how long they look for each other.
#[derive(Clone)]
pub struct Membership {
    /// Tells this run from others that have the same token.
    pub run_name: Option<String>,
    /// Names the program. Two builds may compute different things, so they do not mix.
    pub build: String,
    /// How long to wait for the other side to appear.
    pub join_timeout: Duration,
}

/// Why a process could not take its part in a run.
#[derive(Debug, thiserror::Error)]
pub enum NetError {
    /// An address or the token is unusable.
    #[error("{0}")]
    Usage(String),
    /// It was refused, or somebody was lost.
    #[error("{0}")]
    Broken(String),
}

fn runtime() -> Result<tokio::runtime::Runtime, NetError> {
    let built = tokio::runtime::Builder::new_current_thread().enable_all().build();
    built.map_err(|error| NetError::Broken(format!("cannot start the network: {error}")))
}
