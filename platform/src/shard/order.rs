//! The order in which a window's events happen.

use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::calendar::Entry;
use crate::kernel::{Settings, TieBreak};
use crate::{AgentId, Message, Time};

/// A message's place in its receiver's inbox. Fields compare top to bottom, so moving one changes
/// every result.
///
/// The sender's own count comes last and needs no field: one sender's messages to one receiver take
/// one path, first in, first out, and every sort on the way is stable.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct InboxOrder {
    due: Time,
    lot: u64,
    sender: AgentId,
    /// The platform's failures come from many shards, so they go by the agent that they are about.
    origin: AgentId,
}

impl InboxOrder {
    #[inline]
    pub fn of(message: &Message, settings: &Settings) -> InboxOrder {
        let lot = match settings.tie_break {
            TieBreak::Sender => 0,
            TieBreak::Seeded => draw_lot(message, settings.seed),
        };
        InboxOrder { due: message.due, lot, sender: message.sender(), origin: message.origin }
    }
}

fn draw_lot(message: &Message, seed: u64) -> u64 {
    let mut bytes = [0; 32];
    bytes[..8].copy_from_slice(&message.due.as_nanos().to_le_bytes());
    bytes[8..20].copy_from_slice(&message.receiver.to_bytes());
    bytes[20..].copy_from_slice(&message.sender().to_bytes());
    xxh3_64_with_seed(&bytes, seed)
}

/// Below this many entries, comparing beats counting.
const FEWEST_FOR_RADIX: usize = 128;
const DIGIT_BITS: u32 = 8;

/// A stable sort by slot, where no slot is above `highest`.
pub(super) fn group_by_slot(entries: &mut Vec<Entry>, scratch: &mut Vec<Entry>, highest: u32) {
    if entries.len() < FEWEST_FOR_RADIX {
        return entries.sort_by_key(|entry| entry.slot);
    }
    scratch.resize(entries.len(), Entry::default());
    for shift in (0..u32::BITS - highest.leading_zeros()).step_by(DIGIT_BITS as usize) {
        let digit = |entry: &Entry| usize::from((entry.slot >> shift) as u8);
        let mut starts = [0u32; 1 << DIGIT_BITS];
        entries.iter().for_each(|entry| starts[digit(entry)] += 1);
        let mut total = 0;
        for start in &mut starts {
            total += std::mem::replace(start, total);
        }
        for entry in entries.iter() {
            scratch[starts[digit(entry)] as usize] = *entry;
            starts[digit(entry)] += 1;
        }
        std::mem::swap(entries, scratch);
    }
}
