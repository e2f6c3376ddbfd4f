//! Lists under names, of which whole ones are dropped when there is too much in them all.

use std::collections::BTreeMap;

use xxhash_rust::xxh3::xxh3_64;

use crate::results::grouped;

/// It stops dropping lists when this few are left.
const FEWEST: usize = 16;
/// What a list's name counts for, in items.
const OVERHEAD: usize = 4;

/// Which names stay depends on their hashes, so it is a fair sample, and the same each time.
pub(super) struct Sample<T> {
    pub lists: BTreeMap<String, Vec<T>>,
    /// One name in two to this power is kept.
    level: u32,
    size: usize,
    most: usize,
    /// It is full, with too few lists to drop any.
    has_stopped: bool,
}

impl<T> Sample<T> {
    pub fn new(most: usize) -> Sample<T> {
        Sample { lists: BTreeMap::new(), level: 0, size: 0, most, has_stopped: false }
    }

    /// Lets `change` work on a name's list, if that name is kept.
    pub fn change(&mut self, name: String, change: impl FnOnce(&mut Vec<T>)) {
        let is_kept = |name: &str, level| xxh3_64(name.as_bytes()).trailing_zeros() >= level;
        if self.has_stopped || !is_kept(&name, self.level) {
            return;
        }
        let list = self.lists.entry(name).or_insert_with(|| {
            self.size += OVERHEAD;
            Vec::new()
        });
        self.size -= list.len();
        change(list);
        self.size += list.len();
        while self.size > self.most && self.lists.len() > FEWEST {
            self.level += 1;
            self.lists.retain(|name, _| is_kept(name, self.level));
            self.count();
        }
    }

    pub fn is_overfull(&self) -> bool {
        self.size > self.most
    }

    pub fn stop(&mut self) {
        self.has_stopped = true;
    }

    pub fn shorten_all(&mut self, shorten: impl FnMut(&mut Vec<T>)) {
        self.lists.values_mut().for_each(shorten);
        self.count();
    }

    fn count(&mut self) {
        self.size = self.lists.values().map(|list| list.len() + OVERHEAD).sum();
    }

    /// How it has been thinned, in sentences.
    pub fn notes(&self, what: &str) -> Vec<String> {
        let (kept, one_in) = (grouped(self.lists.len() as u64), grouped(1 << self.level));
        let sampled = (self.level > 0)
            .then(|| format!("Thinned: this shows {kept} {what}, about 1 in {one_in}."));
        sampled
            .into_iter()
            .chain(
                self.has_stopped
                    .then(|| "Thinned: this shows only the start of the run.".to_owned()),
            )
            .collect()
    }
}
