//! The contract, tested through the API that users have.

// `Ok(cx.send(..))` keeps the many one-line agents on one line.
#![allow(clippy::unit_arg)]

mod concurrency;
mod contract_net;
mod endings;
mod mail;
mod paper;
mod parameters;
mod results;
mod support;
mod time;
