//! FIPA's contract net: an initiator calls for bids on a job, accepts some, and awaits the results.
//!
//! The initiator uses [`call`], and the other side a [`Bidder`].
//!
//! | What happens | What follows |
//! |---|---|
//! | Everybody has answered | The round ends at once, without waiting for its deadline |
//! | A bid arrives exactly at the deadline | It is in time |
//! | A bid arrives later | It is rejected as late, whatever the initiator is doing by then |
//! | A bidder says nothing | It is listed in [`Round::silent`] |
//! | A bidder refuses, has ended, or does not understand the job | It is listed in [`Round::refusals`] |
//! | A bid has the wrong type | It gets `not-understood`, and counts as a refusal |
//! | A bidder answers twice, or was not asked | That answer is ignored or, if it is a bid, rejected |
//! | A [`Round`] is dropped | All of its bids are rejected |
//! | A [`Contract`] is dropped | The initiator gets a `failure` |

mod bidder;
mod initiator;
mod open_bids;

pub use bidder::{Bidder, Call, Contract, Event, Loss};
pub use initiator::{Breach, Deal, Round, call};

use weser_platform::{AgentId, ConversationId, Message, Performative};

/// The protocol's name, as its messages carry it.
pub const PROTOCOL: &str = "fipa-contract-net";

/// The content of the `reject-proposal` for a bid that missed the deadline.
const LATE: &str = "late";

#[inline]
fn message(performative: Performative, to: AgentId, conversation: ConversationId) -> Message {
    Message::new(performative).to(to).with_conversation(conversation).with_protocol(PROTOCOL)
}

/// Who an answer is from or, if the platform returned a message, who it is about.
#[inline]
fn party(answer: &Message) -> AgentId {
    answer.unreachable_agent().unwrap_or(answer.sender())
}

/// The text that explains a refusal or a failure, or else just what the message is.
fn reason(answer: &Message) -> String {
    let given = answer.has_content().then(|| answer.content().ok()).flatten();
    given.unwrap_or_else(|| answer.performative().to_string())
}
