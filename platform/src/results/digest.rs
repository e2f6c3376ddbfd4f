//! The fingerprint of everything that happened.
//!
//! It is the wrapping sum of one XXH3 hash for each event, so shards can add theirs in any
//! order. Order is covered all the same, because each hash includes the event's place among the
//! agent's own deliveries or deeds.

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

use crate::{AgentId, Message, Time};

/// What an agent does that shows in the result, other than sending. The values enter the digest.
#[derive(Clone, Copy)]
pub(crate) enum Deed {
    Row = 1,
    Kpi = 2,
    Spawn = 3,
    End = 4,
    Failure = 5,
    Stop = 6,
}

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Digest(pub u64);

impl Digest {
    /// `place` counts the messages that the receiver got before this one.
    #[inline]
    pub fn add_delivery(&mut self, message: &Message, place: u64) {
        self.merge(Digest(message.hash_at(place)));
    }

    /// `place` counts the agent's earlier deeds.
    pub fn add_deed(&mut self, time: Time, agent: AgentId, place: u64, deed: Deed, detail: u64) {
        let declared = u64::from(agent.declared);
        let words = [time.as_nanos(), declared, agent.lineage, place, deed as u64, detail];
        self.merge(Digest(hash(words)));
    }

    pub fn merge(&mut self, other: Digest) {
        self.0 = self.0.wrapping_add(other.0);
    }
}

impl Message {
    /// Tells a message that has been sent from nearly all others.
    #[doc(hidden)]
    #[inline]
    pub fn fingerprint(&self) -> u32 {
        self.hash_at(0) as u32
    }

    #[inline]
    pub(crate) fn hash_at(&self, place: u64) -> u64 {
        let (origin, receiver) = (self.envelope.origin, self.envelope.receiver);
        let kind = [
            self.envelope.performative as u8,
            self.envelope.protocol.0,
            self.envelope.kind as u8,
            0,
        ];
        let content = self.envelope.content.bytes();
        let mut body = if content.is_empty() { 0 } else { xxh3_64(content) };
        if let Some(rare) = &self.envelope.rare {
            body = body.rotate_left(1) ^ xxh3_64(&rare.encoded());
        }
        hash([
            self.envelope.due.as_nanos(),
            u64::from(origin.declared) << 32 | u64::from(receiver.declared),
            origin.lineage,
            receiver.lineage,
            place << 24 | u64::from(u32::from_le_bytes(kind)),
            self.envelope.conversation.map_or(0, |id| id.0.get()),
            self.envelope.reply_by.as_nanos(),
            body,
        ])
    }
}

#[inline]
fn hash<const N: usize>(words: [u64; N]) -> u64 {
    xxh3_64(words.map(u64::to_le_bytes).as_flattened())
}
