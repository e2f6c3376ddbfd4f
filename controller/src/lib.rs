//! Advances simulated time across threads and hosts.
//!
//! [`machine`] holds the logic and does no I/O. [`run_on_threads`] drives it within one process, and
//! [`net`] drives it over QUIC. This crate serves `weser` and is not a stable interface.

mod conduct;
pub mod machine;
mod meeting;
pub mod net;
mod outcome;
mod outside;
mod threads;
mod watchdog;

pub use outcome::{Halt, Observer, Outcome, Progress, with_last_time};
pub use outside::spawn as spawn_outside;
pub use threads::run_on_threads;
