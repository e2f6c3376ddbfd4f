//! What has to be kept of a place to know its distance from any other.

use super::frontier::Reached;

/// The vertices that a place's best ways may turn at, sorted by rank, with the weights of getting
/// there. These are the hub labels of Abraham, Delling, Goldberg and Werneck (2011). Two ways that
/// differ only in their lots are equally long, so a label has none.
#[derive(Default)]
pub(crate) struct Label {
    ranks: Box<[u32]>,
    weights: Box<[[u64; 2]]>,
}

impl Label {
    pub(super) fn new(hubs: impl Iterator<Item = Reached>) -> Label {
        let mut hubs: Vec<_> = hubs.collect();
        hubs.sort_unstable_by_key(|hub| hub.vertex);
        Label {
            ranks: hubs.iter().map(|hub| hub.vertex).collect(),
            weights: hubs.iter().map(|hub| [hub.weight.first, hub.weight.second]).collect(),
        }
    }

    /// The first two fields of the weight of the best way from this label's place to another's.
    pub(super) fn meet(&self, goal: &Label) -> Option<[u64; 2]> {
        let mut best = [u64::MAX; 2];
        let mut own = 0;
        let mut other = 0;
        while let (Some(&own_rank), Some(&other_rank)) =
            (self.ranks.get(own), goal.ranks.get(other))
        {
            if own_rank == other_rank {
                let [up, down] = [self.weights[own], goal.weights[other]];
                best = best.min([up[0].saturating_add(down[0]), up[1].saturating_add(down[1])]);
            }
            own += usize::from(own_rank <= other_rank);
            other += usize::from(other_rank <= own_rank);
        }
        (best[0] < u64::MAX).then_some(best)
    }
}
