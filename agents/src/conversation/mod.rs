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

use weser_platform::{AgentId, Message};

/// Who a message is from or, if the platform returned it, who it is about.
#[inline]
pub(crate) fn party(message: &Message) -> AgentId {
    message.unreachable_agent().unwrap_or(message.sender())
}

/// The text that explains a refusal or a failure, if there is one.
pub(crate) fn reason(message: &Message) -> String {
    message.has_content().then(|| message.content().ok()).flatten().unwrap_or_default()
}
