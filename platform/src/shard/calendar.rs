//! A shard's future: a bucket of mail and alarms for each window.
//!
//! The coming windows lie in a ring, and the far future in a map that the ring is refilled from. So
//! what is far off costs a round nothing. Nothing is sorted until its window opens, and then only by
//! agent. An emptied bucket is dropped at once, so the first one is the shard's exact commitment.

use std::collections::BTreeMap;

use super::letter::Letter;
use crate::Time;
use crate::clock::Grid;
use crate::kernel::Moment;

const RING: u64 = u128::BITS as u64;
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

/// Windows go by their numbers here.
pub(crate) struct Calendar {
    grid: Grid,
    /// The last window opened. The ring holds it and those after it, each at its number modulo `RING`.
    current: u64,
    ring: Box<[Bucket; RING as usize]>,
    /// Bit n says that the window n after the current one has something due.
    occupied: u128,
    far: BTreeMap<u64, Bucket>,
    /// The first key of `far`, or `u64::MAX`.
    first_far: u64,
    spare_chunks: Vec<Vec<Letter>>,
    /// For each slot that has an alarm, where it is in its bucket. This lets a cancelled timeout be
    /// removed at once instead of piling up.
    alarm_places: Vec<u32>,
}

impl Calendar {
    pub(super) fn new(grid: Grid) -> Calendar {
        Calendar {
            grid,
            current: 0,
            ring: Box::new(std::array::from_fn(|_| Bucket::default())),
            occupied: 0,
            far: BTreeMap::new(),
            first_far: u64::MAX,
            spare_chunks: Vec::new(),
            alarm_places: Vec::new(),
        }
    }

    #[inline]
    pub(super) fn next_window(&self) -> Moment {
        match self.next_number() {
            u64::MAX => Moment::NEVER,
            number => self.grid.window(number),
        }
    }

    #[inline(always)]
    pub(super) fn add_mail(&mut self, letter: Letter) {
        let (bucket, spare_chunks) = self.occupy(self.grid.window_number(letter.due));
        if bucket.last_chunk.len() == CHUNK {
            let spare = spare_chunks.pop().unwrap_or_else(|| Vec::with_capacity(CHUNK));
            bucket.full_chunks.push(std::mem::replace(&mut bucket.last_chunk, spare));
        }
        letter.append_to(&mut bucket.last_chunk);
    }

    /// Moves a slot's one alarm. `Time::NEVER` stands for none.
    pub(super) fn move_alarm(&mut self, slot: u32, from: Time, to: Time) {
        if from != Time::NEVER {
            self.remove_alarm(slot, self.grid.window_number(from));
        }
        if to != Time::NEVER {
            let alarms = &mut self.occupy(self.grid.window_number(to)).0.alarms;
            let place = alarms.len() as u32;
            alarms.push(slot);
            if self.alarm_places.len() <= slot as usize {
                self.alarm_places.resize(slot as usize + 1, 0);
            }
            self.alarm_places[slot as usize] = place;
        }
    }

    /// Removes the first window, and appends its alarms and then its mail, in the order of filing.
    pub(super) fn open_next_window(&mut self, due: &mut Vec<Letter>) {
        let window = self.next_number();
        self.occupied = self.occupied.unbounded_shr((window - self.current).min(RING) as u32);
        self.current = window;
        while self.first_far - window < RING
            && let Some((number, bucket)) = self.far.pop_first()
        {
            *self.occupy(number).0 = bucket;
            self.note_first_far();
        }
        self.occupied &= !1;

        let bucket = &mut self.ring[(window % RING) as usize];
        due.extend(bucket.alarms.drain(..).map(Letter::alarm));
        // Otherwise every bucket would come to have the room of the largest.
        bucket.alarms.shrink_to(CHUNK);
        for mut chunk in bucket.full_chunks.drain(..) {
            due.append(&mut chunk);
            self.spare_chunks.push(chunk);
        }
        due.append(&mut bucket.last_chunk);
    }

    #[inline]
    fn next_number(&self) -> u64 {
        match self.occupied {
            0 => self.first_far,
            occupied => self.current + u64::from(occupied.trailing_zeros()),
        }
    }

    fn remove_alarm(&mut self, slot: u32, window: u64) {
        let place = self.alarm_places[slot as usize];
        let bucket = self.occupy(window).0;
        assert_eq!(bucket.alarms.swap_remove(place as usize), slot, "an alarm is out of place");
        let is_empty = bucket.alarms.is_empty() && bucket.last_chunk.is_empty();
        if let Some(&moved) = bucket.alarms.get(place as usize) {
            self.alarm_places[moved as usize] = place;
        }
        match window - self.current {
            _ if !is_empty => {}
            ahead @ ..RING => self.occupied &= !(1 << ahead),
            _ => {
                self.far.remove(&window);
                self.note_first_far();
            }
        }
    }

    /// The bucket of a window that is about to have something due, and the spare chunks.
    #[inline]
    fn occupy(&mut self, window: u64) -> (&mut Bucket, &mut Vec<Vec<Letter>>) {
        let bucket = match window - self.current {
            ahead @ ..RING => {
                self.occupied |= 1 << ahead;
                &mut self.ring[(window % RING) as usize]
            }
            _ => {
                self.first_far = self.first_far.min(window);
                far_bucket(&mut self.far, window)
            }
        };
        (bucket, &mut self.spare_chunks)
    }

    fn note_first_far(&mut self) {
        self.first_far = self.far.first_key_value().map_or(u64::MAX, |(&number, _)| number);
    }
}

#[inline(never)]
fn far_bucket(far: &mut BTreeMap<u64, Bucket>, window: u64) -> &mut Bucket {
    far.entry(window).or_default()
}
