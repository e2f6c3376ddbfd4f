//! The state of one of Dijkstra's searches, which can be used again for the next.

use std::cell::RefCell;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Weight;

thread_local! {
    static SPARE: RefCell<[Frontier; 2]> = RefCell::default();
}

#[derive(Default)]
pub(super) struct Frontier {
    /// For each vertex, one more than its index in `reached`, or 0.
    slots: Vec<u32>,
    pub reached: Vec<Reached>,
    queue: BinaryHeap<Reverse<(Weight, u32)>>,
}

#[derive(Clone, Copy)]
pub(super) struct Reached {
    pub weight: Weight,
    pub vertex: u32,
    pub origin: Origin,
}

/// How a vertex was reached.
#[derive(Clone, Copy)]
pub(super) struct Origin {
    /// The index in `reached` of the vertex before it, unless the search began here.
    before: u32,
    /// The arc from there, or the number of the start.
    by: u32,
}

impl Origin {
    pub fn start(number: usize) -> Origin {
        Origin { before: u32::MAX, by: number as u32 }
    }

    pub fn step(before: u32, arc: u32) -> Origin {
        Origin { before, by: arc }
    }
}

impl Frontier {
    /// Lends this thread's two, since a new one takes memory for every vertex.
    pub fn with_spares<R>(search: impl FnOnce(&mut [Frontier; 2]) -> R) -> R {
        SPARE.with_borrow_mut(search)
    }

    /// Readies it for a graph with so many vertices.
    pub fn reset(&mut self, vertices: usize) {
        for reached in self.reached.drain(..) {
            self.slots[reached.vertex as usize] = 0;
        }
        self.queue.clear();
        if self.slots.len() < vertices {
            self.slots = vec![0; vertices];
        }
    }

    /// Takes a way to a vertex if it is the best so far.
    #[inline]
    pub fn offer(&mut self, vertex: u32, weight: Weight, origin: Origin) {
        let reached = Reached { weight, vertex, origin };
        let slot = &mut self.slots[vertex as usize];
        if *slot == 0 {
            self.reached.push(reached);
            *slot = self.reached.len() as u32;
        } else if weight < self.reached[*slot as usize - 1].weight {
            self.reached[*slot as usize - 1] = reached;
        } else {
            return;
        }
        self.queue.push(Reverse((weight, *slot - 1)));
    }

    /// The nearest vertex that is not settled yet, after its index in `reached`.
    #[inline]
    pub fn settle(&mut self) -> Option<(u32, Reached)> {
        loop {
            let Reverse((weight, index)) = self.queue.pop()?;
            let reached = self.reached[index as usize];
            if reached.weight == weight {
                return Some((index, reached));
            }
        }
    }

    #[inline]
    pub fn weight_of(&self, vertex: u32) -> Option<Weight> {
        let index = self.slots[vertex as usize].checked_sub(1)?;
        Some(self.reached[index as usize].weight)
    }

    /// The arcs from a vertex that has been reached back to a start, and that start's number.
    pub fn trace_back(&self, vertex: u32) -> (Vec<u32>, usize) {
        let mut arcs = Vec::new();
        let mut origin = self.reached[self.slots[vertex as usize] as usize - 1].origin;
        while let Some(before) = self.reached.get(origin.before as usize) {
            arcs.push(origin.by);
            origin = before.origin;
        }
        (arcs, origin.by as usize)
    }
}
