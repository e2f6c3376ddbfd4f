//! Synchronisation as plain state machines, with no threads, sockets or clocks.
//!
//! Each host has a [`SubController`], which serves its [`Worker`]s and the hosts below it in the
//! tree. Above the first host stands the [`TopController`].

mod barrier;
mod frame;
mod ledger;
mod rows;
mod sub_controller;
mod top_controller;
mod topology;
mod worker;

pub use frame::{Account, Batch, Frame, Grant, Notice, Peer, Report, Violation};
pub use sub_controller::{Output, SubController};
pub use top_controller::TopController;
pub use topology::Topology;
pub use worker::{Order, Turn, Worker};
