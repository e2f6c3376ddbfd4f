//! Routes each message to this shard's calendar or to another shard's outbox.

use std::sync::Arc;

use super::calendar::Calendar;
use super::letter::{Letter, Ties};
use super::phases::Phases;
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
    calls: Vec<Message>,
}

pub(crate) struct Post {
    pub calendar: Calendar,
    phases: Phases,
    pub sent: u64,
    /// When the first of the mail in the outboxes is due.
    earliest_outgoing: Time,
    /// The phase in which the calls and answers there are due. They are all of one moment, which is
    /// earlier than any mail.
    outgoing_phase: Option<Moment>,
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
    calls: Vec<Message>,
    has_calls: bool,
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
            calls: Vec::new(),
            has_calls: false,
            pieces: Vec::new(),
            earliest: Time::NEVER,
        };
        Post {
            calendar: Calendar::new(blueprint.grid),
            sent: 0,
            earliest_outgoing: Time::NEVER,
            outgoing_phase: None,
            phases: Phases::default(),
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

    /// Sends a call or an answer. Only an agent's word to itself skips phases.
    pub fn send_in_phase(&mut self, message: Message) {
        if let Some(withheld) = &mut self.withheld {
            return withheld.push(message);
        }
        self.sent += 1;
        let (shard, _) = self.placement.locate(message.envelope.receiver);
        if shard == self.home {
            return self.file_in_phase(message);
        }
        let (outbox, due) = (&mut self.outboxes[shard as usize], moment_of(&message));
        if outbox.earliest == Time::NEVER {
            self.addressed.push(shard);
        }
        (outbox.earliest, outbox.has_calls, self.outgoing_phase) = (due.start(), true, Some(due));
        if outbox.is_for_another_host {
            outbox.encode(&message)
        } else {
            outbox.calls.push(message)
        }
    }

    fn file_in_phase(&mut self, message: Message) {
        let (_, slot) = self.placement.locate(message.envelope.receiver);
        self.phases.add(moment_of(&message), Letter::new(message, slot, self.ties));
    }

    /// The first moment at which anything is due here.
    #[inline]
    pub fn next(&self) -> Moment {
        let window = self.calendar.next_window();
        self.phases.next().map_or(window, |phase| phase.min(window))
    }

    /// Whether any of the outgoing mail is due by this moment, which ends at `end`.
    #[inline]
    pub fn has_outgoing_by(&self, moment: Moment, end: Time) -> bool {
        self.earliest_outgoing < end || self.outgoing_phase.is_some_and(|due| due <= moment)
    }

    /// Removes the first moment, which is this one, and appends its alarms and letters.
    #[inline]
    pub(super) fn open(&mut self, moment: Moment, due: &mut Vec<Letter>) {
        if moment.phase() == 0 {
            self.calendar.open_next_window(due)
        } else {
            self.phases.open_next(due)
        }
    }

    /// Files mail from another thread.
    pub fn accept_all(&mut self, mut mail: Outgoing) {
        assert_eq!(mail.shard, self.home, "mail came to the wrong shard");
        mail.letters.drain(..).for_each(|letter| self.calendar.add_mail(letter));
        mail.calls.into_iter().for_each(|message| self.file_in_phase(message));
        if mail.letters.capacity() > 0 && self.spare_buffers.len() < SPARE_BUFFERS {
            self.spare_buffers.push(mail.letters);
        }
    }

    /// Files a message from another host, or returns false if it is for none of this shard's agents.
    #[inline]
    pub fn accept(&mut self, message: Message) -> bool {
        let (shard, slot) = self.placement.locate(message.envelope.receiver);
        match (shard == self.home, message.envelope.kind.has_phase()) {
            (true, false) => self.calendar.add_mail(Letter::new(message, slot, self.ties)),
            (true, true) => self.file_in_phase(message),
            (false, _) => {}
        }
        shard == self.home
    }

    pub fn take_outgoing(&mut self) -> Option<Outgoing> {
        let Some(shard) = self.addressed.pop() else {
            (self.earliest_outgoing, self.outgoing_phase) = (Time::NEVER, None);
            return None;
        };
        let Outbox { letters, calls, has_calls, pieces, earliest, .. } =
            &mut self.outboxes[shard as usize];
        let window = self.grid.window_of(std::mem::replace(earliest, Time::NEVER));
        let earliest = self.outgoing_phase.filter(|_| std::mem::take(has_calls)).unwrap_or(window);
        Some(Outgoing {
            shard,
            earliest,
            pieces: std::mem::take(pieces),
            letters: std::mem::take(letters),
            calls: std::mem::take(calls),
        })
    }
}

/// The moment at which a message is due, in a model whose windows are single times.
pub(super) fn moment_of(message: &Message) -> Moment {
    let fields = &*message.envelope;
    Moment::new(fields.due, if fields.kind.has_phase() { fields.phase } else { 0 })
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
