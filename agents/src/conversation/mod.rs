//! What all interaction protocols share, so that each meets the same trouble in the same way.
//!
//! An initiator holds an [`Exchange`], and what comes after it has stopped listening is dealt with
//! at once. A participant reads through a [`Desk`], which takes *every* message of its protocol. So
//! on neither side does anything stay in the inbox.

mod breach;
mod initiator;
mod participant;
mod protocol;
mod responder;

pub use breach::{Breach, BreachKind, Decline};
pub use initiator::Pending;
pub(crate) use initiator::{Exchange, answers};
pub use participant::Caller;
pub(crate) use participant::{Desk, Key, confirm_cancel};
pub(crate) use protocol::*;
pub(crate) use responder::serve;

use std::sync::atomic::{AtomicU64, Ordering};

use weser_platform::{AgentId, ContentError, Message};

/// Who a message is from or, if the platform returned it, who it is about.
#[inline]
pub(crate) fn party(message: &Message) -> AgentId {
    message.unreachable_agent().unwrap_or(message.sender())
}

/// The text that explains a refusal or a failure, if there is one.
pub(crate) fn reason(message: &Message) -> String {
    message.has_content().then(|| message.content().ok()).flatten().unwrap_or_default()
}

/// Content of the wrong type is answered as FIPA says, and the run goes on. But it is nearly always
/// a slip in the model, which would otherwise show only as a strange result.
#[cold]
fn warn_of(error: &ContentError) {
    const MOST_WARNINGS: u64 = 3;
    // It only keeps the log short, and reaches no result.
    static WARNINGS: AtomicU64 = AtomicU64::new(0);
    match WARNINGS.fetch_add(1, Ordering::Relaxed) {
        ..MOST_WARNINGS => tracing::warn!("{error}; this is answered with `not-understood`"),
        _ => tracing::debug!("{error}"),
    }
}
