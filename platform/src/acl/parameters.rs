//! A message's parameters other than its performative, parties and content.

use std::collections::BTreeMap;
use std::fmt;
use std::num::NonZeroU64;

use serde::{Deserialize, Serialize};

use crate::AgentId;

/// Ties the messages of one exchange together. It comes from
/// [`Context::new_conversation`](crate::Context::new_conversation), and replies carry it on.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct ConversationId(pub(crate) NonZeroU64);

impl fmt::Debug for ConversationId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "c{:016x}", self.0)
    }
}

/// FIPA's own protocols. A message names one by its place here, so the order is fixed.
const FIPA_PROTOCOLS: [&str; 11] = [
    "fipa-contract-net",
    "fipa-request",
    "fipa-query",
    "fipa-request-when",
    "fipa-propose",
    "fipa-subscribe",
    "fipa-iterated-contract-net",
    "fipa-auction-english",
    "fipa-auction-dutch",
    "fipa-brokering",
    "fipa-recruiting",
];

/// A protocol in one byte, which spares the standard protocols an allocation for each message.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct ProtocolCode(pub u8);

impl ProtocolCode {
    pub const NONE: ProtocolCode = ProtocolCode(0);
    /// The name is in [`RareParameters::protocol`].
    pub const OTHER: ProtocolCode = ProtocolCode(u8::MAX);

    #[inline(always)]
    pub fn of(name: &str) -> ProtocolCode {
        let place = FIPA_PROTOCOLS.iter().position(|&known| known == name);
        place.map_or(ProtocolCode::OTHER, |place| ProtocolCode(place as u8 + 1))
    }

    pub fn fipa_name(self) -> Option<&'static str> {
        FIPA_PROTOCOLS.get(usize::from(self.0).checked_sub(1)?).copied()
    }
}

/// What few messages have, kept out of line so that the others stay small.
///
/// Its encoding enters the digest and the wire format, so the order of its fields is fixed.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct RareParameters {
    /// The receivers after the first. Sending gives each a copy and leaves this empty.
    pub more_receivers: Vec<AgentId>,
    pub reply_to: Vec<AgentId>,
    pub reply_with: Option<String>,
    pub in_reply_to: Option<String>,
    pub language: Option<String>,
    pub encoding: Option<String>,
    pub ontology: Option<String>,
    pub protocol: Option<String>,
    pub user_defined: BTreeMap<String, String>,
}

impl RareParameters {
    pub fn encoded(&self) -> Vec<u8> {
        rmp_serde::to_vec(self).expect("text and numbers always encode")
    }
}
