//! What an agent sees, and the shard that runs agents.
//!
//! This crate has no sockets, files, threads or wall clock. Models depend on `weser`, which
//! re-exports everything here that they need.

mod acl;
mod agent;
mod clock;
mod context;
mod id;
mod input;
mod model;
mod prefetch;
mod random;
mod results;
mod shard;
mod time;
mod trace;

pub use acl::text as acl_string;
pub use acl::{ContentError, ConversationId, Message, Performative, template};
pub use agent::Agent;
pub use anyhow::{Error, Result};
pub use context::{Answer, Call, Context, Dialogue};
pub use id::{AgentId, Group};
pub use input::{InputFile, bad_parameter};
pub use model::{Latency, World};
pub use random::Random;
pub use results::Shape;
pub use template::{Any, Template};
pub use time::{Time, hours, micros, millis, minutes, seconds};

/// What the controller and the front door need in order to run shards. Not a stable interface.
#[doc(hidden)]
pub mod kernel {
    pub use crate::acl::wire::Malformed;
    pub use crate::clock::Moment;
    pub use crate::context::OutsideTask;
    pub use crate::input::{BadParameter, ONE_FILE, request_files};
    pub use crate::model::{Blueprint, Placement, Roster, Settings, SettingsError, TieBreak};
    pub use crate::results::{Cell, Failure, GEOGRAPHIC, Row, Rows, Tally, Waiter, read_columns};
    pub use crate::shard::{Activity, Outgoing, Shard, Solo, running_agent};
    pub use crate::trace::{Entry, Event, Turn, put_number, read_number, read_window, turns};
}
