//! A graph while its vertices are being taken out, and the shortcuts that stand in for them.

use super::Weight;
use super::hierarchy::Shortcut;
use super::witness::Witnesses;

/// A vertex with more pairs of arcs than this is not taken out, so that a table of all pairs, given
/// as a network, does not take for ever. Such vertices form the hierarchy's *core*.
const MOST_PAIRS: usize = 20_000;
const MOST_ARCS_TRIED: usize = 100_000;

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
    pub fn bypasses(&self, vertex: u32, witnesses: &mut Witnesses) -> Vec<Bypass> {
        let exits = &self.outgoing[vertex as usize];
        // Any other way to the end of an exit has a last edge, which weighs at least this.
        let last_edge = |exit: &Edge| {
            let entries = self.incoming[exit.other as usize].iter().take(MOST_PAIRS);
            entries.filter(|edge| edge.other != vertex).map(|edge| edge.weight.first).min()
        };
        let last_edges: Vec<_> = exits.iter().map(last_edge).collect();
        let mut bypasses = Vec::new();
        let mut doubtful = Vec::new();
        for (incoming, entry) in (0..).zip(&self.incoming[vertex as usize]) {
            for ((outgoing, exit), last_edge) in (0..).zip(exits).zip(&last_edges) {
                let weight = entry.weight + exit.weight;
                match last_edge.and_then(|least| weight.first.checked_sub(least)) {
                    _ if exit.other == entry.other => {}
                    Some(slack) => {
                        doubtful.push(Doubt { weight, slack, target: exit.other, outgoing })
                    }
                    None => bypasses.push(Bypass { incoming, outgoing }),
                }
            }
            doubtful.sort_unstable_by_key(|doubt| (doubt.slack, doubt.outgoing));
            self.drop_the_beaten(entry.other, vertex, &mut doubtful, witnesses);
            let needed = doubtful.drain(..).map(|it| Bypass { incoming, outgoing: it.outgoing });
            bypasses.extend(needed);
        }
        bypasses
    }

    /// Searches from `start` for better ways that avoid a vertex. `doubtful` is sorted by slack.
    fn drop_the_beaten(
        &self,
        start: u32,
        avoided: u32,
        doubtful: &mut Vec<Doubt>,
        witnesses: &mut Witnesses,
    ) {
        witnesses.start(self.outgoing.len(), start);
        let farthest = doubtful.iter().map(|doubt| doubt.weight.first).max().unwrap_or(0);
        let mut arcs_tried = 0;
        let most = patience(doubtful.len(), farthest);
        while let Some(&Doubt { slack, .. }) = doubtful.last()
            && let Some((weight, vertex)) = witnesses.settle()
            && weight.first <= slack
            && arcs_tried < most
        {
            let edges = &self.outgoing[vertex as usize];
            let room = farthest - weight.first;
            for edge in edges.iter().take(MOST_ARCS_TRIED) {
                if edge.weight.first <= room && edge.other != avoided {
                    witnesses.offer(edge.other, weight + edge.weight);
                }
            }
            arcs_tried += edges.len();
            while doubtful.pop_if(|doubt| witnesses.beat(doubt.target, doubt.weight)).is_some() {}
        }
        doubtful.retain(|doubt| !witnesses.beat(doubt.target, doubt.weight));
    }

    /// `middle` is what the shortcuts call the vertex.
    pub fn take_out(&mut self, vertex: u32, middle: u32, bypasses: &[Bypass]) {
        let entries = std::mem::take(&mut self.incoming[vertex as usize]);
        let exits = std::mem::take(&mut self.outgoing[vertex as usize]);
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
        self.incoming[vertex as usize] = entries;
        self.outgoing[vertex as usize] = exits;
    }
}

/// A way through a vertex, which may be the best one to its target.
struct Doubt {
    weight: Weight,
    /// A witness passes no vertex that is farther than this, since it needs one more edge.
    slack: u64,
    target: u32,
    outgoing: u16,
}

/// How many arcs a search for witnesses tries before it gives up, at the price of needless shortcuts.
/// Each of those slows all later searches, so on a dense graph giving up early is the slower way.
fn patience(doubts: usize, farthest: u64) -> usize {
    // A way with a penalty is beaten by any other, and mostly there is none in the whole network.
    let for_each_pair = if farthest >= Weight::PENALTY { 5 } else { 60 };
    (200 + for_each_pair * doubts * doubts).min(MOST_ARCS_TRIED)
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
        None => {
            // Most lists are short and grow by one or two, and a country has millions.
            if edges.len() == edges.capacity() {
                edges.reserve_exact(2 + edges.len() / 2);
            }
            edges.push(edge);
        }
    }
    true
}
