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
        let (origin, receiver) = (message.envelope.origin, message.envelope.receiver);
        let kind = [
            message.envelope.performative as u8,
            message.envelope.protocol.0,
            message.envelope.kind as u8,
            0,
        ];
        let content = message.envelope.content.bytes();
        let mut body = if content.is_empty() { 0 } else { xxh3_64(content) };
        if let Some(rare) = &message.envelope.rare {
            body = body.rotate_left(1) ^ xxh3_64(&rare.encoded());
        }
        self.add([
            message.envelope.due.as_nanos(),
            u64::from(origin.declared) << 32 | u64::from(receiver.declared),
            origin.lineage,
            receiver.lineage,
            place << 24 | u64::from(u32::from_le_bytes(kind)),
            message.envelope.conversation.map_or(0, |id| id.0.get()),
            message.envelope.reply_by.as_nanos(),
            body,
        ]);
    }

    /// `place` counts the agent's earlier deeds.
    pub fn add_deed(&mut self, time: Time, agent: AgentId, place: u64, deed: Deed, detail: u64) {
        let declared = u64::from(agent.declared);
        self.add([time.as_nanos(), declared, agent.lineage, place, deed as u64, detail]);
    }

    pub fn merge(&mut self, other: Digest) {
        self.0 = self.0.wrapping_add(other.0);
    }

    #[inline]
    fn add<const N: usize>(&mut self, words: [u64; N]) {
        self.merge(Digest(xxh3_64(words.map(u64::to_le_bytes).as_flattened())));
    }
}
