//! The waits of the tasks within one agent, indexed so that an event wakes only those it concerns.

use std::collections::BTreeMap;
use std::task::Waker;

use crate::acl::{Performatives, ProtocolCode};
use crate::template::Hint;
use crate::{AgentId, ConversationId, Message, Time};

#[derive(Clone, Copy)]
pub(super) enum Awaited {
    Time(Time),
    Mail(Hint),
}

/// The most telling thing that is known of the message that a receive waits for.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Key {
    Turn(ConversationId, AgentId),
    Conversation(ConversationId),
    Origin(AgentId),
    Protocol(ProtocolCode),
    Any,
}

impl Key {
    fn of_wait(hint: Hint) -> Key {
        match (hint.conversation, hint.origin, hint.protocol) {
            (Some(conversation), Some(origin), _) => Key::Turn(conversation, origin),
            (Some(conversation), None, _) => Key::Conversation(conversation),
            (None, Some(origin), _) => Key::Origin(origin),
            (None, None, Some(protocol)) => Key::Protocol(protocol),
            (None, None, None) => Key::Any,
        }
    }

    fn all_of(message: &Message) -> impl Iterator<Item = Key> {
        let origin = message.envelope.origin;
        let in_conversation =
            message.conversation().map(|id| [Key::Turn(id, origin), Key::Conversation(id)]);
        in_conversation.into_iter().flatten().chain([
            Key::Origin(origin),
            Key::Protocol(message.envelope.protocol),
            Key::Any,
        ])
    }

    fn kind(self) -> u8 {
        match self {
            Key::Turn(..) => 1,
            Key::Conversation(_) => 2,
            Key::Origin(_) => 4,
            Key::Protocol(_) => 8,
            Key::Any => 16,
        }
    }
}

/// Waits are numbered as they are entered, and those with one key wake in that order.
#[derive(Default)]
pub(super) struct TaskWaits {
    sleeps: BTreeMap<(Time, u64), Waker>,
    receives: BTreeMap<(Key, u64), (Performatives, Waker)>,
    entered: u64,
    /// The kinds of key that this agent has used. The others need no looking up.
    kinds: u8,
}

impl TaskWaits {
    /// Enters a new wait, or updates the one with this number.
    #[inline(never)]
    pub fn enter(&mut self, awaited: Awaited, number: Option<u64>, waker: &Waker) -> u64 {
        let number = number.unwrap_or_else(|| {
            self.entered += 1;
            self.entered
        });
        let stored = match awaited {
            Awaited::Time(time) => {
                self.sleeps.entry((time, number)).or_insert_with(|| waker.clone())
            }
            Awaited::Mail(hint) => {
                self.kinds |= Key::of_wait(hint).kind();
                let entry = self.receives.entry((Key::of_wait(hint), number));
                &mut entry.or_insert_with(|| (hint.performatives, waker.clone())).1
            }
        };
        stored.clone_from(waker);
        number
    }

    pub fn remove(&mut self, awaited: Awaited, number: u64) {
        match awaited {
            Awaited::Time(time) => drop(self.sleeps.remove(&(time, number))),
            Awaited::Mail(hint) => drop(self.receives.remove(&(Key::of_wait(hint), number))),
        }
    }

    /// Wakes the receives that may want this message, and says whether there were any.
    #[inline]
    pub fn wake_for(&self, message: &Message) -> bool {
        if self.receives.is_empty() {
            return false;
        }
        let mut woke = false;
        for key in Key::all_of(message).filter(|key| self.kinds & key.kind() != 0) {
            for (wanted, waker) in
                self.receives.range((key, 0)..(key, u64::MAX)).map(|(_, wait)| wait)
            {
                if wanted.contains(message.envelope.performative) {
                    waker.wake_by_ref();
                    woke = true;
                }
            }
        }
        woke
    }

    #[inline]
    pub fn wake_sleeps(&mut self, now: Time) {
        while let Some(sleep) = self.sleeps.first_entry().filter(|sleep| sleep.key().0 <= now) {
            sleep.remove().wake();
        }
    }

    #[inline]
    pub fn next_alarm(&self) -> Time {
        self.sleeps.first_key_value().map_or(Time::NEVER, |((time, _), _)| *time)
    }

    pub fn awaits_mail(&self) -> bool {
        !self.receives.is_empty()
    }

    pub fn wanted(&self) -> Performatives {
        self.receives.values().fold(Performatives::NONE, |all, (wanted, _)| all.union(*wanted))
    }
}
