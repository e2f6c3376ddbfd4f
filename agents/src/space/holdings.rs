//! The variables that one store holds. Each has a numbered place, by which the index refers to it, so
//! that a query hashes no names and follows few pointers.

use rustc_hash::FxHashMap;
use slab::Slab;

use super::talk::Key;
use super::variable::Variable;

/// Places are given out by the order of arrivals and departures, which is the same on every layout.
#[derive(Default)]
pub(super) struct Holdings {
    places: FxHashMap<Key, usize>,
    held: Slab<(Key, Variable)>,
}

impl Holdings {
    pub fn place_of(&self, key: &Key) -> Option<usize> {
        self.places.get(key).copied()
    }

    pub fn key(&self, place: usize) -> &Key {
        &self.held[place].0
    }

    pub fn variable(&self, place: usize) -> &Variable {
        &self.held[place].1
    }

    pub fn variable_mut(&mut self, place: usize) -> &mut Variable {
        &mut self.held[place].1
    }

    pub fn holds(&self, place: usize) -> bool {
        self.held.contains(place)
    }

    /// The key must be new here.
    pub fn insert(&mut self, key: Key, variable: Variable) -> usize {
        let place = self.held.insert((key.clone(), variable));
        self.places.insert(key, place);
        place
    }

    pub fn remove(&mut self, place: usize) -> (Key, Variable) {
        let (key, variable) = self.held.remove(place);
        self.places.remove(&key);
        (key, variable)
    }
}
