//! Routes each message to this shard's calendar or to another shard's outbox.

use std::sync::Arc;

use super::calendar::Calendar;
use super::letter::{Letter, Ties};
use crate::acl::wire::encode_message;
use crate::clock::Grid;
use crate::kernel::{Blueprint, Moment, Placement};
use crate::{Message, Time};

/// Emptied buffers are kept for reuse, up to this many.
const SPARE_BUFFERS: usize = 8;
/// Encoded mail is cut into pieces of whole messages, each of which just passes this many bytes.
const PIECE_BYTES: usize = 1 << 20;

/// Mail for one other shard, in the order of sending.
pub struct Outgoing {
    /// Where it goes.
    pub shard: u32,
    /// The first window in which any of it is due.
    pub earliest: Moment,
    /// If it is for another host: its bytes, in pieces.
    pub pieces: Vec<Vec<u8>>,
    letters: Vec<Letter>,
}

pub(crate) struct Post {
    pub calendar: Calendar,
    pub sent: u64,
    /// When the first of the mail in the outboxes is due.
    pub earliest_outgoing: Time,
    /// In a replay, mail goes here and no further.
    pub withheld: Option<Vec<Message>>,
    grid: Grid,
    ties: Ties,
    placement: Arc<Placement>,
    home: u32,
    outboxes: Vec<Outbox>,
    /// The shards whose outbox holds mail, so that a round's cost does not grow with the others.
    addressed: Vec<u32>,
    spare_buffers: Vec<Vec<Letter>>,
}

struct Outbox {
    /// Mail for another host is encoded as it is sent, while its envelope is still in the cache.
    is_for_another_host: bool,
    letters: Vec<Letter>,
    pieces: Vec<Vec<u8>>,
    /// `NEVER` while it is empty.
    earliest: Time,
}

impl Post {
    pub fn new(
        blueprint: &Blueprint,
        placement: Arc<Placement>,
        home: u32,
        is_on_this_host: impl Fn(u32) -> bool,
    ) -> Post {
        let outbox = |shard| Outbox {
            is_for_another_host: !is_on_this_host(shard),
            letters: Vec::new(),
            pieces: Vec::new(),
            earliest: Time::NEVER,
        };
        Post {
            calendar: Calendar::new(blueprint.grid),
            sent: 0,
            earliest_outgoing: Time::NEVER,
            withheld: None,
            grid: blueprint.grid,
            ties: Ties::of(blueprint.settings()),
            outboxes: (0..placement.shards()).map(outbox).collect(),
            placement,
            home,
            addressed: Vec::new(),
            spare_buffers: Vec::new(),
        }
    }

    #[inline]
    pub fn send(&mut self, message: Message) {
        if let Some(withheld) = &mut self.withheld {
            return withheld.push(message);
        }
        self.sent += 1;
        let (shard, slot) = self.placement.locate(message.envelope.receiver);
        if shard == self.home {
            return self.calendar.add_mail(Letter::new(message, slot, self.ties));
        }
        let (outbox, due) = (&mut self.outboxes[shard as usize], message.envelope.due);
        if outbox.earliest == Time::NEVER {
            self.addressed.push(shard);
            if !outbox.is_for_another_host {
                outbox.letters = self.spare_buffers.pop().unwrap_or_default();
            }
        }
        outbox.earliest = outbox.earliest.min(due);
        self.earliest_outgoing = self.earliest_outgoing.min(due);
        if outbox.is_for_another_host {
            outbox.encode(&message);
        } else {
            Letter::new(message, slot, self.ties).append_to(&mut outbox.letters);
        }
    }

    /// Files mail from another thread.
    pub fn accept_all(&mut self, mut mail: Outgoing) {
        assert_eq!(mail.shard, self.home, "mail came to the wrong shard");
        mail.letters.drain(..).for_each(|letter| self.calendar.add_mail(letter));
        if self.spare_buffers.len() < SPARE_BUFFERS {
            self.spare_buffers.push(mail.letters);
        }
    }

    /// Files a message from another host, or returns false if it is for none of this shard's agents.
    #[inline]
    pub fn accept(&mut self, message: Message) -> bool {
        let (shard, slot) = self.placement.locate(message.envelope.receiver);
        if shard == self.home {
            self.calendar.add_mail(Letter::new(message, slot, self.ties));
        }
        shard == self.home
    }

    pub fn take_outgoing(&mut self) -> Option<Outgoing> {
        let Some(shard) = self.addressed.pop() else {
            self.earliest_outgoing = Time::NEVER;
            return None;
        };
        let Outbox { letters, pieces, earliest, .. } = &mut self.outboxes[shard as usize];
        let earliest = self.grid.window_of(std::mem::replace(earliest, Time::NEVER));
        Some(Outgoing {
            shard,
            earliest,
            pieces: std::mem::take(pieces),
            letters: std::mem::take(letters),
        })
    }
}

impl Outbox {
    #[inline(never)]
    fn encode(&mut self, message: &Message) {
        match self.pieces.last_mut() {
            Some(piece) if piece.len() < PIECE_BYTES => encode_message(message, piece),
            _ => encode_message(message, self.pieces.push_mut(Vec::with_capacity(1024))),
        }
    }
}
