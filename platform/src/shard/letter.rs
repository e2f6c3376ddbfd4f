//! A message on its way, and its place in its receiver's inbox.

use std::cmp::Ordering;

use xxhash_rust::xxh3::xxh3_64_with_seed;

use crate::acl::{Envelope, Kind};
use crate::kernel::{Settings, TieBreak};
use crate::prefetch::prefetch;
use crate::{Message, Time};

/// How many letters ahead the room in a bucket is asked for.
const AHEAD: usize = 6;

/// A message with all that filing and sorting need to know, so that they leave its envelope alone.
pub(crate) struct Letter {
    pub due: Time,
    /// The receiver's slot in its shard.
    pub slot: u32,
    /// Settles nearly all ties: the sender's number, or its lot under the seeded tie-break.
    rank: u32,
    /// Empty in an alarm, and once the message has been delivered.
    envelope: Envelope,
}

impl Letter {
    /// The receiver is no declared agent, and is looked up when the window opens.
    pub const UNKNOWN_SLOT: u32 = u32::MAX;

    #[inline]
    pub fn new(message: Message, slot: Option<u32>, ties: Ties) -> Letter {
        let rank = match ties {
            Ties::BySender => message.sender().declared,
            Ties::ByLot { seed } => draw_lot(&message, seed),
        };
        let Message { envelope } = message;
        Letter { due: envelope.due, slot: slot.unwrap_or(Letter::UNKNOWN_SLOT), rank, envelope }
    }

    /// Stands for an agent's alarm among a window's mail.
    pub const fn alarm(slot: u32) -> Letter {
        Letter { due: Time::ZERO, slot, rank: 0, envelope: Envelope::EMPTY }
    }

    #[inline]
    pub fn envelope(&self) -> Option<&crate::acl::Fields> {
        self.envelope.fields()
    }

    #[inline]
    pub fn take_message(&mut self) -> Message {
        Message { envelope: std::mem::replace(&mut self.envelope, Envelope::EMPTY) }
    }

    /// Moves it out, and leaves an empty letter.
    #[inline]
    pub fn take(&mut self) -> Letter {
        Letter { envelope: self.take_message().envelope, ..*self }
    }

    /// As `push`, which would build the letter on the stack and stall on copying it from there.
    #[inline(always)]
    pub fn append_to(self, letters: &mut Vec<Letter>) {
        let Letter { due, slot, rank, envelope } = self;
        // Many buckets fill at once, more than the processor foresees by itself.
        letters.spare_capacity_mut().get(AHEAD).inspect(|soon| prefetch(*soon, 1));
        let last = letters.push_mut(const { Letter::alarm(0) });
        (last.due, last.slot, last.rank) = (due, slot, rank);
        std::mem::forget(std::mem::replace(&mut last.envelope, envelope));
    }

    /// The order of an inbox: by time, then by sender. A change to it changes every result.
    ///
    /// The sender's own count comes last and needs no field: one sender's messages to one receiver
    /// take one path, first in, first out, and every sort on the way is stable.
    #[inline]
    pub fn inbox_order(&self, other: &Letter) -> Ordering {
        // The platform's failures come from many shards, so they go by the agent that they are about.
        let sender =
            |letter: &Letter| (letter.envelope.kind == Kind::Bounce, letter.envelope.origin);
        (self.due, self.rank)
            .cmp(&(other.due, other.rank))
            .then_with(|| sender(self).cmp(&sender(other)))
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Ties {
    BySender,
    ByLot { seed: u64 },
}

impl Ties {
    pub fn of(settings: &Settings) -> Ties {
        match settings.tie_break {
            TieBreak::Sender => Ties::BySender,
            TieBreak::Seeded => Ties::ByLot { seed: settings.seed },
        }
    }
}

#[inline(never)]
fn draw_lot(message: &Message, seed: u64) -> u32 {
    let mut bytes = [0; 32];
    bytes[..8].copy_from_slice(&message.envelope.due.as_nanos().to_le_bytes());
    bytes[8..20].copy_from_slice(&message.envelope.receiver.to_bytes());
    bytes[20..].copy_from_slice(&message.sender().to_bytes());
    xxh3_64_with_seed(&bytes, seed) as u32
}
