//! A shard's future: a bucket of mail and alarms for each window that has any.
//!
//! Nothing is sorted until its window opens, and then only by agent. A message is written once, to
//! a slab, and buckets hold its index. A window with nothing in it has no bucket, so the first
//! bucket is the shard's exact commitment.

use std::collections::BTreeMap;

use crate::clock::Grid;
use crate::kernel::Moment;
use crate::{Message, Time};

/// How many neighbouring windows find their bucket without a search.
const NEAR_WINDOWS: usize = 256;
/// A reused bucket keeps at most this much room, lest every bucket grow to the size of the largest.
const KEPT_CAPACITY: usize = 256;

/// Something due for an agent: a message or its alarm.
#[derive(Clone, Copy, Default)]
pub(super) struct Entry {
    pub slot: u32,
    pub mail: u32,
}

impl Entry {
    /// In `slot`: the receiver is no declared agent, and is looked up when the window opens.
    pub const UNKNOWN_SLOT: u32 = u32::MAX;
    /// In `mail`: there is no message.
    pub const ALARM: u32 = u32::MAX;
}

#[derive(Default)]
struct Bucket {
    mail: Vec<Entry>,
    alarms: Vec<u32>,
}

pub(crate) struct Calendar {
    grid: Grid,
    messages: Vec<Option<Message>>,
    vacant_messages: Vec<u32>,
    buckets: Vec<Bucket>,
    vacant_buckets: Vec<u32>,
    /// From a window's number to its bucket.
    windows: BTreeMap<u64, u32>,
    /// A cache of `windows`, indexed by the low bits of the number.
    near: Box<[(u64, u32); NEAR_WINDOWS]>,
    /// For each slot that has an alarm, where it is in its bucket. This lets a cancelled timeout be
    /// removed at once instead of piling up.
    alarm_places: Vec<u32>,
}

const NO_WINDOW: (u64, u32) = (u64::MAX, 0);

impl Calendar {
    pub(super) fn new(grid: Grid) -> Calendar {
        Calendar {
            grid,
            messages: Vec::new(),
            vacant_messages: Vec::new(),
            buckets: Vec::new(),
            vacant_buckets: Vec::new(),
            windows: BTreeMap::new(),
            near: Box::new([NO_WINDOW; NEAR_WINDOWS]),
            alarm_places: Vec::new(),
        }
    }

    #[inline]
    pub(super) fn next_window(&self) -> Moment {
        self.windows
            .first_key_value()
            .map_or(Moment::NEVER, |(&number, _)| self.grid.window(number))
    }

    #[inline]
    pub(super) fn add_mail(&mut self, slot: Option<u32>, message: Message) {
        let bucket = self.bucket(self.grid.window_number(message.due));
        let mail = self.vacant_messages.pop().unwrap_or_else(|| self.grow_slab());
        self.messages[mail as usize] = Some(message);
        self.buckets[bucket].mail.push(Entry { slot: slot.unwrap_or(Entry::UNKNOWN_SLOT), mail });
    }

    fn grow_slab(&mut self) -> u32 {
        let index = u32::try_from(self.messages.len()).ok().filter(|&index| index != Entry::ALARM);
        self.messages.push(None);
        index.expect("a shard holds fewer than 2^32 messages")
    }

    #[inline]
    pub(super) fn message(&self, entry: Entry) -> &Message {
        self.messages[entry.mail as usize].as_ref().expect("an entry's message is in the slab")
    }

    #[inline]
    pub(super) fn take_message(&mut self, entry: Entry) -> Message {
        self.vacant_messages.push(entry.mail);
        self.messages[entry.mail as usize].take().expect("an entry's message is in the slab")
    }

    /// Moves a slot's one alarm. `Time::NEVER` stands for none.
    #[inline]
    pub(super) fn move_alarm(&mut self, slot: u32, from: Time, to: Time) {
        if from == to {
            return;
        }
        if from != Time::NEVER {
            self.remove_alarm(slot, self.grid.window_number(from));
        }
        if to != Time::NEVER {
            self.add_alarm(slot, self.grid.window_number(to));
        }
    }

    fn add_alarm(&mut self, slot: u32, window: u64) {
        let bucket = self.bucket(window);
        let alarms = &mut self.buckets[bucket].alarms;
        if self.alarm_places.len() <= slot as usize {
            self.alarm_places.resize(slot as usize + 1, 0);
        }
        self.alarm_places[slot as usize] = alarms.len() as u32;
        alarms.push(slot);
    }

    fn remove_alarm(&mut self, slot: u32, window: u64) {
        let index = self.bucket(window);
        let (bucket, place) = (&mut self.buckets[index], self.alarm_places[slot as usize]);
        assert_eq!(bucket.alarms.swap_remove(place as usize), slot, "an alarm is out of place");
        if let Some(&moved) = bucket.alarms.get(place as usize) {
            self.alarm_places[moved as usize] = place;
        }
        if bucket.alarms.is_empty() && bucket.mail.is_empty() {
            self.windows.remove(&window);
            self.vacate(window, index as u32);
        }
    }

    /// Removes the first window and puts its alarms, then its mail in the order of filing, in `due`.
    pub(super) fn open_next_window(&mut self, due: &mut Vec<Entry>) {
        let (window, index) = self.windows.pop_first().expect("there is a window to open");
        let bucket = &self.buckets[index as usize];
        due.clear();
        due.extend(bucket.alarms.iter().map(|&slot| Entry { slot, mail: Entry::ALARM }));
        due.extend_from_slice(&bucket.mail);
        self.vacate(window, index);
    }

    fn vacate(&mut self, window: u64, index: u32) {
        let bucket = &mut self.buckets[index as usize];
        bucket.mail.clear();
        bucket.mail.shrink_to(KEPT_CAPACITY);
        bucket.alarms.clear();
        bucket.alarms.shrink_to(KEPT_CAPACITY);
        self.vacant_buckets.push(index);
        self.near[window as usize % NEAR_WINDOWS] = NO_WINDOW;
    }

    #[inline]
    fn bucket(&mut self, window: u64) -> usize {
        match self.near[window as usize % NEAR_WINDOWS] {
            (cached, index) if cached == window => index as usize,
            _ => self.find_or_add_bucket(window),
        }
    }

    #[inline(never)]
    fn find_or_add_bucket(&mut self, window: u64) -> usize {
        let index = *self.windows.entry(window).or_insert_with(|| {
            self.vacant_buckets.pop().unwrap_or_else(|| {
                self.buckets.push(Bucket::default());
                self.buckets.len() as u32 - 1
            })
        });
        self.near[window as usize % NEAR_WINDOWS] = (window, index);
        index as usize
    }
}
