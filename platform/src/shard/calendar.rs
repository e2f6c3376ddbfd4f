//! A shard's future: a bucket of mail and alarms for each window that has any.
//!
//! Nothing is sorted until its window opens, and then only by agent. A window with nothing in it has
//! no bucket, so the first bucket is the shard's exact commitment.

use std::collections::BTreeMap;

use super::letter::Letter;
use crate::Time;
use crate::clock::Grid;
use crate::kernel::Moment;

/// How many neighbouring windows find their bucket without a search.
const NEAR_WINDOWS: usize = 256;
/// A bucket's mail is kept in chunks of this many letters. They are reused, newest first, so that
/// filing mail neither allocates nor copies, and writes to memory that was just read.
const CHUNK: usize = 128;

#[derive(Default)]
struct Bucket {
    full_chunks: Vec<Vec<Letter>>,
    /// It starts small, since in a sparse model most buckets hold a letter or two.
    last_chunk: Vec<Letter>,
    alarms: Vec<u32>,
}

pub(crate) struct Calendar {
    grid: Grid,
    buckets: Vec<Bucket>,
    vacant_buckets: Vec<u32>,
    spare_chunks: Vec<Vec<Letter>>,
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
            buckets: Vec::new(),
            vacant_buckets: Vec::new(),
            spare_chunks: Vec::new(),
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
    pub(super) fn add_mail(&mut self, letter: Letter) {
        let index = self.bucket(self.grid.window_number(letter.due));
        let bucket = &mut self.buckets[index];
        if bucket.last_chunk.len() == CHUNK {
            let spare = self.spare_chunks.pop().unwrap_or_else(|| Vec::with_capacity(CHUNK));
            bucket.full_chunks.push(std::mem::replace(&mut bucket.last_chunk, spare));
        }
        bucket.last_chunk.push(letter);
    }

    /// Moves a slot's one alarm. `Time::NEVER` stands for none.
    #[inline]
    pub(super) fn move_alarm(&mut self, slot: u32, from: Time, to: Time) {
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
        if bucket.alarms.is_empty() && bucket.last_chunk.is_empty() {
            self.windows.remove(&window);
            self.vacate(window, index as u32);
        }
    }

    /// Removes the first window, and appends its alarms and then its mail, in the order of filing.
    pub(super) fn open_next_window(&mut self, due: &mut Vec<Letter>) {
        let (window, index) = self.windows.pop_first().expect("there is a window to open");
        let bucket = &mut self.buckets[index as usize];
        due.extend(bucket.alarms.drain(..).map(Letter::alarm));
        for mut chunk in bucket.full_chunks.drain(..) {
            due.append(&mut chunk);
            self.spare_chunks.push(chunk);
        }
        due.append(&mut bucket.last_chunk);
        self.vacate(window, index);
    }

    fn vacate(&mut self, window: u64, index: u32) {
        // Otherwise every bucket would come to have the room of the largest.
        self.buckets[index as usize].alarms.shrink_to(CHUNK);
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
