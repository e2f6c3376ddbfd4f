//! A graph while its vertices are being taken out, and the shortcuts that stand in for them.

use super::Weight;
use super::frontier::{Frontier, Origin};
use super::hierarchy::Shortcut;

/// A vertex with more pairs of arcs than this is not taken out, so that a table of all pairs, given
/// as a network, does not take for ever. Such vertices form the hierarchy's *core*.
const MOST_PAIRS: usize = 20_000;
/// A search for a better way gives up after this many arcs, at the price of a needless shortcut.
const MOST_ARCS_TRIED: usize = 20_000;

pub(super) struct Remainder {
    /// The arcs from each vertex. Those of a vertex that is taken out stay as they were then.
    pub outgoing: Vec<Vec<Edge>>,
    pub incoming: Vec<Vec<Edge>>,
    pub shortcuts: Vec<Shortcut>,
    /// The number of the first of `shortcuts`. Lower numbers are arcs that were there before.
    pub first_shortcut: u32,
}

/// An arc or a shortcut, as one of its ends sees it.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub weight: Weight,
    pub other: u32,
    pub number: u32,
    /// How many of the graph's own arcs it stands for.
    pub hops: u32,
}

/// A shortcut that a vertex needs if it is taken out, as the indices of its edges in and out.
#[derive(Clone, Copy)]
pub(super) struct Bypass {
    pub incoming: u16,
    pub outgoing: u16,
}

impl Remainder {
    /// Takes the edges from each vertex. Of parallel ones it keeps the first of the best.
    pub fn new(mut outgoing: Vec<Vec<Edge>>, first_shortcut: u32) -> Remainder {
        let mut counts = vec![0; outgoing.len()];
        for (vertex, edges) in (0..).zip(&mut outgoing) {
            edges.retain(|edge| edge.other != vertex);
            edges.sort_by_key(|edge| (edge.other, edge.weight));
            edges.dedup_by_key(|edge| edge.other);
            for edge in edges {
                counts[edge.other as usize] += 1;
            }
        }
        let mut incoming: Vec<_> = counts.into_iter().map(Vec::with_capacity).collect();
        for (vertex, edges) in (0..).zip(&outgoing) {
            for edge in edges {
                incoming[edge.other as usize].push(Edge { other: vertex, ..*edge });
            }
        }
        Remainder { outgoing, incoming, shortcuts: Vec::new(), first_shortcut }
    }

    pub fn neighbours(&self, vertex: u32) -> impl Iterator<Item = u32> {
        let edges = self.outgoing[vertex as usize].iter().chain(&self.incoming[vertex as usize]);
        edges.map(|edge| edge.other)
    }

    pub fn is_crowded(&self, vertex: u32) -> bool {
        let count = |edges: &[Vec<Edge>]| edges[vertex as usize].len().max(1);
        count(&self.outgoing) * count(&self.incoming) > MOST_PAIRS
    }

    /// The pairs of edges through a vertex that no strictly better way joins. Since a best way is
    /// never passed over, vertices that are no neighbours can be taken out at once.
    pub fn bypasses(&self, vertex: u32, frontier: &mut Frontier) -> Vec<Bypass> {
        let exits = &self.outgoing[vertex as usize];
        let mut bypasses = Vec::new();
        let mut doubtful = Vec::new();
        for (incoming, entry) in (0..).zip(&self.incoming[vertex as usize]) {
            let onward = (0..).zip(exits).filter(|(_, exit)| exit.other != entry.other);
            doubtful.extend(onward.map(|(outgoing, exit)| Doubt {
                weight: entry.weight + exit.weight,
                target: exit.other,
                outgoing,
            }));
            doubtful.sort_unstable_by_key(|doubt| (doubt.weight, doubt.outgoing));
            self.drop_the_beaten(entry.other, vertex, &mut doubtful, frontier);
            let needed = doubtful.drain(..).map(|it| Bypass { incoming, outgoing: it.outgoing });
            bypasses.extend(needed);
        }
        bypasses
    }

    /// Searches from `start` for better ways that avoid a vertex. `doubtful` is sorted.
    fn drop_the_beaten(
        &self,
        start: u32,
        avoided: u32,
        doubtful: &mut Vec<Doubt>,
        frontier: &mut Frontier,
    ) {
        let is_beaten = |doubt: &Doubt, frontier: &Frontier| {
            frontier.weight_of(doubt.target).is_some_and(|weight| weight < doubt.weight)
        };
        frontier.reset(self.outgoing.len());
        frontier.offer(start, Weight::default(), Origin::start(0));
        let mut arcs_tried = 0;
        while let Some(&Doubt { weight: bound, .. }) = doubtful.last()
            && let Some((_, here)) = frontier.settle()
            && here.weight < bound
            && arcs_tried < MOST_ARCS_TRIED
        {
            let edges = &self.outgoing[here.vertex as usize];
            for edge in edges.iter().take(MOST_ARCS_TRIED) {
                let is_near = here.weight.first.saturating_add(edge.weight.first) <= bound.first;
                if is_near && edge.other != avoided {
                    frontier.offer(edge.other, here.weight + edge.weight, Origin::start(0));
                }
            }
            arcs_tried += edges.len();
            while doubtful.pop_if(|doubt| is_beaten(doubt, frontier)).is_some() {}
        }
        doubtful.retain(|doubt| !is_beaten(doubt, frontier));
    }

    /// `middle` is what the shortcuts call the vertex.
    pub fn take_out(&mut self, vertex: u32, middle: u32, bypasses: &[Bypass]) {
        let mut entries = std::mem::take(&mut self.incoming[vertex as usize]);
        let mut exits = std::mem::take(&mut self.outgoing[vertex as usize]);
        for entry in &entries {
            remove(&mut self.outgoing[entry.other as usize], vertex);
        }
        for exit in &exits {
            remove(&mut self.incoming[exit.other as usize], vertex);
        }
        for bypass in bypasses {
            let entry = entries[usize::from(bypass.incoming)];
            let exit = exits[usize::from(bypass.outgoing)];
            let edge = Edge {
                weight: entry.weight + exit.weight,
                other: exit.other,
                number: self.first_shortcut + self.shortcuts.len() as u32,
                hops: entry.hops.saturating_add(exit.hops),
            };
            if improve(&mut self.outgoing[entry.other as usize], edge) {
                let reverse = Edge { other: entry.other, ..edge };
                improve(&mut self.incoming[exit.other as usize], reverse);
                self.shortcuts.push(Shortcut { halves: [entry.number, exit.number], middle });
            }
        }
        entries.shrink_to_fit();
        exits.shrink_to_fit();
        self.incoming[vertex as usize] = entries;
        self.outgoing[vertex as usize] = exits;
    }
}

/// A way through a vertex, which may be the best one to its target.
struct Doubt {
    weight: Weight,
    target: u32,
    outgoing: u16,
}

fn remove(edges: &mut Vec<Edge>, other: u32) {
    if let Some(index) = edges.iter().position(|edge| edge.other == other) {
        edges.swap_remove(index);
    }
}

/// Adds an edge, or has it replace a worse one. Says whether it did either.
fn improve(edges: &mut Vec<Edge>, edge: Edge) -> bool {
    match edges.iter_mut().find(|known| known.other == edge.other) {
        Some(known) if known.weight <= edge.weight => return false,
        Some(known) => *known = edge,
        None => edges.push(edge),
    }
    true
}
