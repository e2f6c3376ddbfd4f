//! A contraction hierarchy: every best way first climbs in rank, and then falls.

use rustc_hash::FxHashMap;

use super::Weight;
use super::remainder::Edge;
use crate::lists::Lists;

#[derive(Debug, PartialEq)]
pub(super) struct Hierarchy {
    /// Of each of the graph's vertices. Within the hierarchy a vertex goes by its rank.
    pub ranks: Vec<u32>,
    /// For each rank, one list for each [`Side`].
    pub steps: Lists<Step>,
    pub shortcuts: Vec<Shortcut>,
    /// The number of the first of `shortcuts`. Lower numbers are the graph's own arcs.
    pub first_shortcut: u32,
}

/// Which end of a way a search begins at.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Side {
    Start,
    Goal,
}

/// An arc or a shortcut to a higher rank, or on the goal's side from one. In the core it may lead to
/// any other vertex of the core.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Step {
    pub weight: Weight,
    pub rank: u32,
    pub number: u32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Shortcut {
    /// The numbers of the two arcs or shortcuts that it stands for.
    pub halves: [u32; 2],
    /// The graph's vertex between them.
    pub middle: u32,
}

/// What differs in a hierarchy while some roads are closed.
#[derive(Default)]
pub(super) struct Patch {
    /// For each rank whose steps are replaced, its place among the pairs of lists in `steps`.
    pub places: FxHashMap<u32, u32>,
    pub steps: Lists<Step>,
    /// They are numbered after those of the hierarchy.
    pub shortcuts: Vec<Shortcut>,
}

/// A hierarchy with its patch.
#[derive(Clone, Copy)]
pub(super) struct Patched<'a> {
    pub hierarchy: &'a Hierarchy,
    pub patch: &'a Patch,
}

impl Side {
    pub fn opposite(self) -> Side {
        match self {
            Side::Start => Side::Goal,
            Side::Goal => Side::Start,
        }
    }
}

impl Step {
    pub fn along(edge: Edge, rank: u32) -> Step {
        Step { weight: edge.weight, rank, number: edge.number }
    }
}

impl Hierarchy {
    #[inline]
    pub fn steps(&self, rank: u32, side: Side) -> &[Step] {
        self.steps.of(2 * rank + side as u32)
    }

    pub fn shortcut(&self, number: u32) -> Option<&Shortcut> {
        self.shortcuts.get(number.checked_sub(self.first_shortcut)? as usize)
    }
}

impl<'a> Patched<'a> {
    #[inline]
    pub fn steps(self, rank: u32, side: Side) -> &'a [Step] {
        match self.patch.places.get(&rank) {
            Some(place) => self.patch.steps.of(2 * place + side as u32),
            None => self.hierarchy.steps(rank, side),
        }
    }

    /// Replaces shortcuts by the graph's own arcs. It goes level by level, so that the processor can
    /// wait for many shortcuts at once.
    pub fn unpack(self, mut numbers: Vec<u32>) -> Vec<u32> {
        let Hierarchy { shortcuts, first_shortcut, .. } = self.hierarchy;
        let mut unpacked = Vec::new();
        loop {
            for &number in &numbers {
                let Some(index) = number.checked_sub(*first_shortcut) else {
                    unpacked.push(number);
                    continue;
                };
                let shortcut = shortcuts.get(index as usize);
                let in_patch = || &self.patch.shortcuts[index as usize - shortcuts.len()];
                unpacked.extend(shortcut.unwrap_or_else(in_patch).halves);
            }
            if unpacked.len() == numbers.len() {
                return unpacked;
            }
            std::mem::swap(&mut numbers, &mut unpacked);
            unpacked.clear();
        }
    }
}
