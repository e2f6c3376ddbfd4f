//! The waits of the tasks within one agent, indexed so that an event wakes only those it concerns.

use std::collections::BTreeMap;
use std::task::Waker;

use super::inbox::Key;
use crate::acl::Performatives;
use crate::template::Hint;
use crate::{Message, Time};

#[derive(Clone, Copy)]
pub(super) enum Awaited {
    Time(Time),
    Mail(Hint),
}

/// Waits are numbered as they are entered, and those with one key wake in that order.
#[derive(Default)]
pub(super) struct TaskWaits {
    sleeps: BTreeMap<(Time, u64), Waker>,
    receives: BTreeMap<(Key, u64), (Performatives, Waker)>,
    entered: u64,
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
                let entry = self.receives.entry((Key::narrowest(hint), number));
                &mut entry.or_insert_with(|| (hint.performatives, waker.clone())).1
            }
        };
        stored.clone_from(waker);
        number
    }

    pub fn remove(&mut self, awaited: Awaited, number: u64) {
        match awaited {
            Awaited::Time(time) => drop(self.sleeps.remove(&(time, number))),
            Awaited::Mail(hint) => drop(self.receives.remove(&(Key::narrowest(hint), number))),
        }
    }

    /// Wakes the receives that may want this message, and says whether there were any.
    #[inline]
    pub fn wake_for(&self, message: &Message) -> bool {
        if self.receives.is_empty() {
            return false;
        }
        let mut woke = false;
        for key in Key::all_of(message) {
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
