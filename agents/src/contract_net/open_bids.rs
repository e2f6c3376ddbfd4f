//! The bids of one bidder that await a decision.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use crate::conversation::Key;

/// The longest queue that is worth searching.
const MOST_RECENT: usize = 32;

/// Decisions mostly come in the order of the bids, so the recent ones wait in a queue, which is
/// faster than hashing. The map keeps a great many from being slow; its order never shows.
pub(super) struct OpenBids<T> {
    recent: VecDeque<(Key, T)>,
    older: FxHashMap<Key, T>,
}

impl<T> Default for OpenBids<T> {
    fn default() -> OpenBids<T> {
        OpenBids { recent: VecDeque::new(), older: FxHashMap::default() }
    }
}

impl<T> OpenBids<T> {
    #[inline]
    pub fn insert(&mut self, key: Key, bid: T) {
        if self.recent.len() == MOST_RECENT {
            self.older.extend(self.recent.drain(..));
        }
        self.recent.push_back((key, bid));
    }

    /// In an order that does not depend on hashing.
    pub fn sorted_keys(&self) -> Vec<Key> {
        let mut keys: Vec<_> =
            self.recent.iter().map(|(key, _)| key).chain(self.older.keys()).copied().collect();
        keys.sort_unstable();
        keys
    }

    pub fn get(&self, key: Key) -> Option<&T> {
        self.recent
            .iter()
            .find(|(open, _)| *open == key)
            .map(|(_, bid)| bid)
            .or_else(|| self.older.get(&key))
    }

    #[inline(always)]
    pub fn remove(&mut self, key: Key) -> Option<T> {
        let found = match self.recent.iter().position(|(open, _)| *open == key) {
            Some(0) => self.recent.pop_front(),
            index => self.remove_out_of_order(index, key),
        };
        if self.recent.is_empty() {
            // Starts again at the front of the buffer, which is still in the cache.
            self.recent.clear();
        }
        found.map(|(_, bid)| bid)
    }

    #[inline(never)]
    fn remove_out_of_order(&mut self, index: Option<usize>, key: Key) -> Option<(Key, T)> {
        index.map_or_else(|| self.older.remove_entry(&key), |index| self.recent.remove(index))
    }
}
