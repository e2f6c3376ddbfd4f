//! The record of what each agent perceived and did, as bytes.
//!
//! A window's record is a series of *turns* in the order of their agents. A turn is its agent, its
//! length, and its events in the order in which they happened. An event is a tag and its fields. Whole
//! numbers are LEB128, unless they are hashes or floats. Stored traces hold these bytes, so a change
//! to them is a new version of that format.

mod read;
mod write;

pub use read::{Entry, Event, Turn, read_number, read_window, turns};
pub(crate) use write::Tracer;
pub use write::put_number;

/// The events that follow happen this many nanoseconds into the window.
const AT: u8 = 0;
const SENT: u8 = 1;
const ROW: u8 = 2;
const KPI: u8 = 3;
const SPAWN: u8 = 4;
const END: u8 = 5;
const FAILURE: u8 = 6;
const STOP: u8 = 7;
/// Plus the performative's number. Flags follow, then the sender, and then what the flags announce.
const DELIVERY: u8 = 32;

const KIND: u8 = 1;
const PROTOCOL: u8 = 1 << 1;
const CONVERSATION: u8 = 1 << 2;
const REPLY_BY: u8 = 1 << 3;
const CONTENT: u8 = 1 << 4;
const RARE: u8 = 1 << 5;
const RELIABLE: u8 = 1 << 6;
