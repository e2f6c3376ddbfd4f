//! Routes each message to this shard's calendar or to another shard's outbox.

use std::sync::Arc;

use super::calendar::Calendar;
use crate::clock::Grid;
use crate::kernel::{Moment, Placement};
use crate::{Message, Time};

/// Emptied buffers are kept for reuse, up to this many.
const SPARE_BUFFERS: usize = 8;

/// Mail for one other shard, in the order of sending.
pub struct Outgoing {
    /// Where it goes.
    pub shard: u32,
    /// The first window in which any of it is due.
    pub earliest: Moment,
    /// The mail.
    pub messages: Vec<Message>,
}

pub(crate) struct Post {
    pub calendar: Calendar,
    pub sent: u64,
    /// When the first of the mail in the outboxes is due.
    pub earliest_outgoing: Time,
    grid: Grid,
    placement: Arc<Placement>,
    home: u32,
    outboxes: Vec<Outbox>,
    /// The shards whose outbox holds mail, so that a round's cost does not grow with the others.
    addressed: Vec<u32>,
    spare_buffers: Vec<Vec<Message>>,
}

#[derive(Default)]
struct Outbox {
    messages: Vec<Message>,
    earliest: Time,
}

impl Post {
    pub fn new(grid: Grid, placement: Arc<Placement>, home: u32) -> Post {
        Post {
            calendar: Calendar::new(grid),
            sent: 0,
            earliest_outgoing: Time::NEVER,
            grid,
            outboxes: (0..placement.shards()).map(|_| Outbox::default()).collect(),
            placement,
            home,
            addressed: Vec::new(),
            spare_buffers: Vec::new(),
        }
    }

    #[inline]
    pub fn send(&mut self, message: Message) {
        self.sent += 1;
        let (shard, slot) = self.placement.locate(message.receiver);
        if shard == self.home {
            return self.calendar.add_mail(slot, message);
        }
        let outbox = &mut self.outboxes[shard as usize];
        if outbox.messages.is_empty() {
            self.addressed.push(shard);
            outbox.messages = self.spare_buffers.pop().unwrap_or_default();
            outbox.earliest = message.due;
        }
        outbox.earliest = outbox.earliest.min(message.due);
        self.earliest_outgoing = self.earliest_outgoing.min(message.due);
        outbox.messages.push(message);
    }

    /// Files mail from another shard, or returns false if it is for none of this one's agents.
    #[inline]
    pub fn accept(&mut self, message: Message) -> bool {
        let (shard, slot) = self.placement.locate(message.receiver);
        if shard == self.home {
            self.calendar.add_mail(slot, message);
        }
        shard == self.home
    }

    pub fn take_outgoing(&mut self) -> Option<Outgoing> {
        let Some(shard) = self.addressed.pop() else {
            self.earliest_outgoing = Time::NEVER;
            return None;
        };
        let Outbox { messages, earliest } = std::mem::take(&mut self.outboxes[shard as usize]);
        Some(Outgoing { shard, earliest: self.grid.window_of(earliest), messages })
    }

    pub fn recycle(&mut self, mut buffer: Vec<Message>) {
        if self.spare_buffers.len() < SPARE_BUFFERS {
            buffer.clear();
            self.spare_buffers.push(buffer);
        }
    }
}
