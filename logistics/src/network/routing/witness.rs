//! The search for *witnesses*: ways that make a shortcut needless.
//!
//! Preparing spends nearly all its time here. Any way that is found will do, so the search may settle
//! vertices a little out of order, and its queue has only the first field of each weight.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Weight;

#[derive(Default)]
pub(super) struct Witnesses {
    /// For each vertex, one more than its index in `reached`, or 0.
    slots: Vec<u32>,
    reached: Vec<(Weight, u32)>,
    /// Each has the first field of a weight in its high half, and an index in its low one.
    queue: BinaryHeap<Reverse<u128>>,
}

impl Witnesses {
    pub fn start(&mut self, vertices: usize, start: u32) {
        for (_, vertex) in self.reached.drain(..) {
            self.slots[vertex as usize] = 0;
        }
        self.queue.clear();
        if self.slots.len() < vertices {
            self.slots = vec![0; vertices];
        }
        self.offer(start, Weight::default());
    }

    #[inline]
    pub fn offer(&mut self, vertex: u32, weight: Weight) {
        let slot = &mut self.slots[vertex as usize];
        if *slot == 0 {
            self.reached.push((weight, vertex));
            *slot = self.reached.len() as u32;
        } else {
            let known = &mut self.reached[*slot as usize - 1].0;
            if weight.first >= known.first {
                if weight.first == known.first {
                    *known = weight.min(*known);
                }
                return;
            }
            *known = weight;
        }
        self.queue.push(Reverse(u128::from(weight.first) << 64 | u128::from(*slot - 1)));
    }

    /// The nearest vertex that is not settled yet, after its weight.
    #[inline]
    pub fn settle(&mut self) -> Option<(Weight, u32)> {
        loop {
            let Reverse(entry) = self.queue.pop()?;
            let (weight, vertex) = self.reached[entry as u32 as usize];
            if weight.first == (entry >> 64) as u64 {
                return Some((weight, vertex));
            }
        }
    }

    /// Whether a way to a vertex has been found that is better than this.
    #[inline]
    pub fn beat(&self, vertex: u32, weight: Weight) -> bool {
        let index = self.slots[vertex as usize].checked_sub(1);
        index.is_some_and(|index| self.reached[index as usize].0 < weight)
    }
}
