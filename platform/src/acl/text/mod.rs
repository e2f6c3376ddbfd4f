//! FIPA's string encoding of ACL messages (SC00070), as JADE and other platforms exchange them.
//!
//! A [`Message`](crate::Message) displays in this form. An [`AclMessage`] is a message as such a
//! string has it: with names for agents, and bytes for content.

mod convert;
mod date;
mod read;
mod write;

pub use read::{AclError, read};

use crate::Performative;

/// How deep expressions and resolvers may nest.
const DEEPEST: usize = 64;
/// JADE's mark on content that is written in Base64. It is part of the encoding, not of the message.
const BASE64_MARK: (&str, &str) = ("JADE-Encoding", "Base64");

/// A message in the terms of the string encoding. `to_string` writes it, and `parse` reads it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the fields are FIPA's parameters, under FIPA's names")]
pub struct AclMessage {
    pub performative: Performative,
    pub sender: Option<AclAgent>,
    pub receivers: Vec<AclAgent>,
    pub reply_to: Vec<AclAgent>,
    pub content: Option<Vec<u8>>,
    pub reply_with: Option<String>,
    pub in_reply_to: Option<String>,
    pub encoding: Option<String>,
    pub language: Option<String>,
    pub ontology: Option<String>,
    /// As it is written, such as `20200101T120000000Z`.
    pub reply_by: Option<String>,
    pub protocol: Option<String>,
    pub conversation_id: Option<String>,
    /// Each key is a word, and is given without its `X-`.
    pub user_parameters: Vec<(String, String)>,
}

/// An agent identifier.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct AclAgent {
    /// Such as `truck-1@site`.
    pub name: String,
    /// Where it can be reached.
    pub addresses: Vec<String>,
    /// Who can look its name up.
    pub resolvers: Vec<AclAgent>,
    /// Each key is a word, and is given without its `X-`.
    pub user_parameters: Vec<(String, String)>,
}

impl AclMessage {
    /// A message with no parameters.
    pub fn new(performative: Performative) -> AclMessage {
        AclMessage {
            performative,
            sender: None,
            receivers: Vec::new(),
            reply_to: Vec::new(),
            content: None,
            reply_with: None,
            in_reply_to: None,
            encoding: None,
            language: None,
            ontology: None,
            reply_by: None,
            protocol: None,
            conversation_id: None,
            user_parameters: Vec::new(),
        }
    }
}

impl AclAgent {
    /// An identifier with a name alone.
    pub fn new(name: impl Into<String>) -> AclAgent {
        AclAgent { name: name.into(), ..AclAgent::default() }
    }
}

/// A user parameter's key without its `X-`, in whichever case.
pub(super) fn without_x(key: &str) -> Option<&str> {
    key.strip_prefix("X-").or_else(|| key.strip_prefix("x-"))
}
