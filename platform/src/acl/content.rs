//! A message's content: MessagePack bytes, held in the message itself when they are few.

use std::io::{self, Write};
use std::sync::Arc;

use serde::Serialize;

use crate::{AgentId, Performative};

/// The most bytes that one message's content may have, and likewise its other parameters.
pub(crate) const CONTENT_LIMIT: usize = 16 << 20;

/// What is left of an envelope's two cache lines.
const INLINE: usize = 46;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Inline,
    /// In `shared`, which the copies for several receivers have in common.
    Shared,
    /// `shared` says why the value could not be encoded. Sending it fails the agent.
    Unencodable,
}

/// No enum, so that a reused envelope is cleared by one small write.
#[repr(C)]
pub(crate) struct Content {
    place: Place,
    len: u8,
    inline: [u8; INLINE],
    shared: Option<Arc<[u8]>>,
}

impl Content {
    pub const NONE: Content =
        Content { place: Place::Inline, len: 0, inline: [0; INLINE], shared: None };

    #[inline]
    pub fn clear(&mut self) {
        if self.place != Place::Inline {
            self.shared = None;
        }
        (self.place, self.len) = (Place::Inline, 0);
    }

    /// Structs keep their field names. As bare arrays they would be smaller, but a struct of another
    /// type, or one that skips a field, would then decode to wrong values without any error.
    #[inline]
    pub fn encode<T: Serialize + ?Sized>(&mut self, value: &T) {
        self.clear();
        let mut writer = Writer { inline: &mut self.inline, len: 0, spilled: Vec::new() };
        match rmp_serde::encode::write_named(&mut writer, value) {
            Ok(()) if writer.len <= INLINE => self.len = writer.len as u8,
            Ok(()) => (self.shared, self.place) = (Some(writer.spilled.into()), Place::Shared),
            Err(error) => {
                (self.shared, self.place) =
                    (Some(error.to_string().as_bytes().into()), Place::Unencodable);
            }
        }
    }

    #[inline]
    pub fn copy_from(&mut self, other: &Content) {
        (self.place, self.len) = (other.place, other.len);
        self.inline.copy_from_slice(&other.inline);
        self.shared.clone_from(&other.shared);
    }

    #[inline]
    pub fn set_bytes(&mut self, encoded: &[u8]) {
        self.clear();
        if let Some(room) = self.inline.get_mut(..encoded.len()) {
            room.copy_from_slice(encoded);
            self.len = encoded.len() as u8;
        } else {
            (self.shared, self.place) = (Some(encoded.into()), Place::Shared);
        }
    }

    #[inline]
    pub fn bytes(&self) -> &[u8] {
        match self.place {
            Place::Shared => self.shared.as_deref().unwrap_or_default(),
            Place::Inline | Place::Unencodable => &self.inline[..usize::from(self.len)],
        }
    }

    #[inline]
    pub fn is_inline(&self) -> bool {
        self.place == Place::Inline
    }

    /// Why the value could not be encoded, if it could not.
    pub fn fault(&self) -> Option<String> {
        let cause = self.shared.as_deref().filter(|_| self.place == Place::Unencodable)?;
        Some(String::from_utf8_lossy(cause).into_owned())
    }
}

/// Writes in place until that is full, and from then on to the heap.
struct Writer<'a> {
    inline: &'a mut [u8; INLINE],
    len: usize,
    spilled: Vec<u8>,
}

impl Writer<'_> {
    #[inline(never)]
    fn spill(&mut self, bytes: &[u8]) {
        self.spilled.reserve((self.len + bytes.len()).max(256));
        self.spilled.extend_from_slice(&self.inline[..self.len]);
        self.spilled.extend_from_slice(bytes);
    }
}

impl Write for Writer<'_> {
    #[inline(always)]
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        match self.inline.get_mut(self.len..self.len + bytes.len()) {
            Some(room) => room.copy_from_slice(bytes),
            None if self.spilled.is_empty() => self.spill(bytes),
            None => self.spilled.extend_from_slice(bytes),
        }
        self.len += bytes.len();
        Ok(())
    }

    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.write_all(bytes).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// A message's content is missing, or is not of the type that the receiver asked for.
#[derive(Debug, thiserror::Error)]
#[error("the content of the {performative} from {} is no `{expected}`: {cause}", self.sender_name)]
pub struct ContentError {
    performative: Performative,
    sender_name: String,
    expected: String,
    cause: String,
}

impl ContentError {
    #[cold]
    pub(crate) fn new<T>(performative: Performative, sender: AgentId, cause: String) -> Self {
        ContentError {
            performative,
            sender_name: crate::shard::name_in_running_model(sender),
            expected: without_paths(std::any::type_name::<T>()),
            cause,
        }
    }
}

/// For a number, the decoder would name only the byte that it found in its place.
#[cold]
pub(super) fn in_plain_words(error: &rmp_serde::decode::Error) -> String {
    match error {
        rmp_serde::decode::Error::TypeMismatch(_) => "it has a value of another kind".to_owned(),
        other => other.to_string(),
    }
}

/// `Vec<Bid>` for `alloc::vec::Vec<freight::Bid>`. The text may be sent, and so reach the digest, and
/// paths change with the compiler.
fn without_paths(name: &str) -> String {
    let mut parts: Vec<_> = name.split("::").collect();
    let last = parts.pop().unwrap_or_default();
    let is_in_path = |c: char| c.is_alphanumeric() || matches!(c, '_' | '{' | '}');
    parts.iter().map(|part| part.trim_end_matches(is_in_path)).chain([last]).collect()
}
