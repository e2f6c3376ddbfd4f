//! What has to be kept of a place to know its distance from any other.

use rustc_hash::FxHashMap;

use super::frontier::{Frontier, Origin, Reached};
use super::hierarchy::{Patched, Side};

/// A [`Hub`]'s `least_onward` leaves out this many of the lowest bits, or about a millisecond.
const COARSENESS: u32 = 20;

/// The vertices that a place's best ways may turn at, with the weights of getting there. These are
/// the hub labels of Abraham, Delling, Goldberg and Werneck (2011). Two ways that differ only in their
/// lots are equally long, so a label has none.
pub(crate) struct Label {
    /// Sorted by rank.
    hubs: Box<[Hub]>,
    /// The second field of each hub's weight, which is seldom looked at.
    seconds: Box<[u64]>,
}

#[derive(Clone, Copy)]
struct Hub {
    rank: u32,
    /// Neither this hub nor any later one is nearer. High hubs are far, so the search for a way to a
    /// near place ends early.
    least_onward: u32,
    first: u64,
}

impl Label {
    /// Takes what a climb has found, and the frontier that it has left.
    pub(super) fn new(
        mut found: Vec<Reached>,
        hierarchy: Patched<'_>,
        side: Side,
        frontier: &mut Frontier,
    ) -> Label {
        // From the top down, better ways to many of them show, and those are no hubs.
        let mut ranks: Vec<_> = frontier.reached.iter().map(|reached| reached.vertex).collect();
        ranks.sort_unstable();
        for rank in ranks.into_iter().rev() {
            for step in hierarchy.steps(rank, side.opposite()) {
                if let Some(above) = frontier.weight_of(step.rank) {
                    frontier.offer(rank, above + step.weight, Origin::start(0));
                }
            }
        }
        found.retain(|hub| frontier.weight_of(hub.vertex) == Some(hub.weight));
        found.sort_unstable_by_key(|hub| hub.vertex);
        let mut least_onward = u32::MAX;
        let hub = |hub: &Reached| {
            let coarse = u32::try_from(hub.weight.first >> COARSENESS).unwrap_or(u32::MAX);
            least_onward = least_onward.min(coarse);
            Hub { rank: hub.vertex, least_onward, first: hub.weight.first }
        };
        let mut hubs: Box<[Hub]> = found.iter().rev().map(hub).collect();
        hubs.reverse();
        Label { hubs, seconds: found.iter().map(|hub| hub.weight.second).collect() }
    }

    /// The first two fields of the weight of the best way from this label's place to another's.
    pub fn meet(&self, goal: &Label) -> Option<[u64; 2]> {
        let mut best = [u64::MAX - 1, u64::MAX];
        let mut own = 0;
        let mut other = 0;
        while let (Some(up), Some(down)) = (self.hubs.get(own), goal.hubs.get(other))
            && u64::from(up.least_onward) + u64::from(down.least_onward) <= best[0] >> COARSENESS
        {
            // Whether the ranks match cannot be foreseen, so it is not a branch.
            let mismatch = u64::from(up.rank == down.rank).wrapping_sub(1);
            let first = up.first.saturating_add(down.first) | mismatch;
            if first <= best[0] {
                best = best.min([first, self.seconds[own].saturating_add(goal.seconds[other])]);
            }
            own += usize::from(up.rank <= down.rank);
            other += usize::from(down.rank <= up.rank);
        }
        (best[0] < u64::MAX - 1).then_some(best)
    }
}

/// The labels of several starts as one. For each rank it has the weight from the nearest of them, and
/// that one's number.
pub(crate) struct Starts(FxHashMap<u32, (u64, usize)>);

impl Starts {
    pub fn new<'a>(labels: impl Iterator<Item = Option<&'a Label>>) -> Starts {
        let mut nearest = FxHashMap::default();
        for (number, label) in labels.enumerate() {
            for hub in label.into_iter().flat_map(|label| &label.hubs) {
                let known = nearest.entry(hub.rank).or_insert((hub.first, number));
                *known = (hub.first, number).min(*known);
            }
        }
        Starts(nearest)
    }

    /// The number of the start with the best way to a place, among those that pass a junction.
    pub fn nearest_to(&self, goal: &Label) -> Option<usize> {
        let by_hub = |hub: &Hub| {
            let &(first, number) = self.0.get(&hub.rank)?;
            Some((first.saturating_add(hub.first), number))
        };
        goal.hubs.iter().filter_map(by_hub).min().map(|(_, number)| number)
    }
}

/// The labels of several goals, by their hubs. The ways to all of them from one place are found
/// several times as fast as one by one.
pub(crate) struct Goals {
    count: usize,
    /// For each rank, the numbers of the goals that have it, with their weights.
    by_hub: FxHashMap<u32, Vec<(usize, [u64; 2])>>,
}

impl Goals {
    pub fn new(labels: &[Option<&Label>]) -> Goals {
        let mut by_hub = FxHashMap::<_, Vec<_>>::default();
        for (number, label) in labels.iter().enumerate() {
            for (hub, &second) in
                label.iter().flat_map(|label| label.hubs.iter().zip(&label.seconds))
            {
                by_hub.entry(hub.rank).or_default().push((number, [hub.first, second]));
            }
        }
        Goals { count: labels.len(), by_hub }
    }

    /// What a label would [meet](Label::meet) in each of them.
    pub fn meet(&self, start: &Label) -> impl Iterator<Item = Option<[u64; 2]>> + use<> {
        let mut best = vec![[u64::MAX; 2]; self.count];
        for (hub, second) in start.hubs.iter().zip(&start.seconds) {
            for &(goal, down) in self.by_hub.get(&hub.rank).into_iter().flatten() {
                let first = hub.first.saturating_add(down[0]);
                if first <= best[goal][0] {
                    best[goal] = best[goal].min([first, second.saturating_add(down[1])]);
                }
            }
        }
        best.into_iter().map(|weight| (weight[0] < u64::MAX - 1).then_some(weight))
    }
}
