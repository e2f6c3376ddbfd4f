//! A message's content: MessagePack bytes, held in the message itself when they are few.

use std::sync::Arc;

use serde::Serialize;
use smallvec::SmallVec;

use crate::{AgentId, Performative};

/// The most bytes that one message's content may have, and likewise its other parameters.
pub(crate) const CONTENT_LIMIT: usize = 16 << 20;

/// What fits beside a length and a tag in 32 bytes.
const INLINE: usize = 30;

#[derive(Clone)]
pub(crate) enum Content {
    Inline {
        len: u8,
        bytes: [u8; INLINE],
    },
    /// Shared by the copies that go to several receivers.
    Shared(Arc<[u8]>),
    /// Why the value could not be encoded. Sending it fails the agent.
    Unencodable(Box<str>),
}

impl Content {
    pub const NONE: Content = Content::Inline { len: 0, bytes: [0; INLINE] };

    /// Structs keep their field names. As bare arrays they would be smaller, but a struct of another
    /// type, or one that skips a field, would then decode to wrong values without any error.
    pub fn encode<T: Serialize + ?Sized>(value: &T) -> Content {
        let mut encoded = SmallVec::<[u8; 256]>::new();
        match rmp_serde::encode::write_named(&mut encoded, value) {
            Ok(()) => Content::from_bytes(&encoded),
            Err(error) => Content::Unencodable(error.to_string().into()),
        }
    }

    #[inline]
    pub fn from_bytes(encoded: &[u8]) -> Content {
        if encoded.len() > INLINE {
            return Content::Shared(encoded.into());
        }
        let mut bytes = [0; INLINE];
        bytes[..encoded.len()].copy_from_slice(encoded);
        Content::Inline { len: encoded.len() as u8, bytes }
    }

    #[inline]
    pub fn bytes(&self) -> &[u8] {
        match self {
            Content::Inline { len, bytes } => &bytes[..usize::from(*len)],
            Content::Shared(bytes) => bytes,
            Content::Unencodable(_) => &[],
        }
    }
}

/// A message's content is missing, or is not of the type that the receiver asked for.
#[derive(Debug, thiserror::Error)]
#[error("the content of the {performative} from {} is no `{expected}`: {cause}", self.sender_name)]
pub struct ContentError {
    performative: Performative,
    sender_name: String,
    expected: &'static str,
    cause: String,
}

impl ContentError {
    #[cold]
    pub(crate) fn new<T>(performative: Performative, sender: AgentId, cause: String) -> Self {
        ContentError {
            performative,
            sender_name: crate::shard::name_in_running_model(sender),
            expected: std::any::type_name::<T>(),
            cause,
        }
    }
}
