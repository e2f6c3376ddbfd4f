//! Preparing a hierarchy, by taking out the least important vertices first.
//!
//! It goes in rounds. In each, the vertices that matter less than all their neighbours are looked at
//! on all threads, and then taken out in order. So the result is the same on any number of threads.

use super::hierarchy::{Hierarchy, Step};
use super::remainder::{Bypass, Edge, Remainder};
use super::witness::Witnesses;
use super::{Graph, Measure};
use crate::lists::Lists;
use crate::parallel::Workers;
use crate::progress::Progress;

/// A thread is worth starting for this many arcs of the vertices to be looked at.
const ARCS_A_THREAD: usize = 500;
/// And for this many vertices that are only set against their neighbours.
const GLANCES_A_THREAD: usize = 5000;
/// Few road networks get more. Room that is not used costs no memory, and moving the steps would.
const STEPS_AN_ARC: usize = 4;
/// The unit of importance, so that its ratios can be integers.
const WHOLE: u64 = 1000;
/// What each level adds to it. More gives more shortcuts, and less a deeper hierarchy.
const LEVEL: u64 = 200;

struct Contraction {
    remainder: Remainder,
    /// For each vertex, the length of the longest chain of neighbours that were taken out below it.
    levels: Vec<u32>,
    /// For each vertex, how much taking it out would have added when it was last looked at.
    growths: Vec<u32>,
    workers: Workers<Witnesses>,
    /// The vertices that are out, from the lowest on.
    order: Vec<u32>,
    /// Their steps, which lead to vertices until all ranks are known.
    steps: Lists<Step>,
}

pub(super) fn prepare(graph: &Graph, measure: Measure) -> Hierarchy {
    let vertices = graph.arcs.len();
    let mut progress = Progress::new(format!("preparing the routes of {}", graph.atlas.source));
    let edges = |vertex| {
        let edges = graph.arcs_from(vertex).map(|(number, arc)| {
            let weight = graph.weight(arc, arc.leg.whole(), measure);
            Edge { weight, other: arc.to, number, hops: 1 }
        });
        edges.collect()
    };
    let outgoing = (0..vertices as u32).map(edges).collect();
    let mut contraction = Contraction {
        remainder: Remainder::new(outgoing, graph.arcs.items.len() as u32),
        levels: vec![0; vertices],
        growths: vec![0; vertices],
        workers: Workers::new(),
        order: Vec::with_capacity(vertices),
        steps: Lists::default(),
    };
    contraction.steps.items.reserve(STEPS_AN_ARC * graph.arcs.items.len());
    let mut left: Vec<_> = (0..vertices as u32).collect();
    contraction.look_at(&left);
    let mut is_out = vec![false; vertices];
    while let Some(taken) = contraction.round(&left) {
        for &vertex in &taken {
            is_out[vertex as usize] = true;
        }
        left.retain(|&vertex| !is_out[vertex as usize]);
        // The last few take as long as the first many.
        progress.report(vertices - (left.len() * vertices).isqrt(), vertices);
    }
    for vertex in left {
        contraction.rank_next(vertex);
    }
    contraction.finish()
}

impl Contraction {
    /// Gives the vertices that it has taken out, or nothing if only the core is left.
    fn round(&mut self, left: &[u32]) -> Option<Vec<u32>> {
        let are_least =
            self.workers.alike::<()>().map(left, GLANCES_A_THREAD, |(), &it| self.is_least(it));
        let candidates: Vec<_> =
            left.iter().zip(are_least).filter(|it| it.1).map(|it| *it.0).collect();
        candidates.first()?;
        let bypasses = self.look_at(&candidates);
        // A candidate may have become more important since it was last looked at.
        let chosen = candidates.into_iter().zip(bypasses).filter(|it| self.is_least(it.0));
        let chosen: Vec<_> = chosen.collect();
        for (vertex, bypasses) in &chosen {
            let above = self.levels[*vertex as usize] + 1;
            for neighbour in self.remainder.neighbours(*vertex) {
                let level = &mut self.levels[neighbour as usize];
                *level = above.max(*level);
            }
            self.remainder.take_out(*vertex, *vertex, bypasses);
            self.rank_next(*vertex);
        }
        Some(chosen.into_iter().map(|(vertex, _)| vertex).collect())
    }

    /// Moves a vertex's edges to the hierarchy, so that their memory is free for shortcuts.
    fn rank_next(&mut self, vertex: u32) {
        self.order.push(vertex);
        for side in [&mut self.remainder.outgoing, &mut self.remainder.incoming] {
            let edges = std::mem::take(&mut side[vertex as usize]);
            self.steps.push(edges.into_iter().map(|edge| Step::along(edge, edge.other)));
        }
    }

    fn finish(self) -> Hierarchy {
        let Contraction { remainder, order, mut steps, .. } = self;
        let mut ranks = vec![0; order.len()];
        for (rank, vertex) in (0..).zip(order) {
            ranks[vertex as usize] = rank;
        }
        for step in &mut steps.items {
            step.rank = ranks[step.rank as usize];
        }
        let Remainder { shortcuts, first_shortcut, .. } = remainder;
        Hierarchy { ranks, steps, shortcuts, first_shortcut }
    }

    /// Finds the shortcuts that each of some vertices would need, and notes their growths.
    fn look_at(&mut self, vertices: &[u32]) -> Vec<Vec<Bypass>> {
        let remainder = &self.remainder;
        let least = vertices_a_thread(remainder, vertices);
        let found = self.workers.map(vertices, least, |witnesses, &vertex| {
            if remainder.is_crowded(vertex) {
                return (0, Vec::new());
            }
            let bypasses = remainder.bypasses(vertex, witnesses);
            (growth(remainder, vertex, &bypasses), bypasses)
        });
        for (&vertex, (growth, _)) in vertices.iter().zip(&found) {
            self.growths[vertex as usize] = *growth;
        }
        found.into_iter().map(|(_, bypasses)| bypasses).collect()
    }

    fn is_least(&self, vertex: u32) -> bool {
        let own = self.importance(vertex);
        let is_below = |other| self.importance(other) < own && !self.remainder.is_crowded(other);
        !self.remainder.is_crowded(vertex) && !self.remainder.neighbours(vertex).any(is_below)
    }

    /// No two vertices have the same. Ties are scattered, or a row of equal ones would go singly.
    fn importance(&self, vertex: u32) -> (u64, u32) {
        let level = u64::from(self.levels[vertex as usize]);
        let scattered = vertex.wrapping_mul(0x9e37_79b1).rotate_left(15).wrapping_mul(0x85eb_ca6b);
        (LEVEL * level + u64::from(self.growths[vertex as usize]), scattered)
    }
}

pub(super) fn vertices_a_thread(remainder: &Remainder, vertices: &[u32]) -> usize {
    let usual_arcs = vertices.first().map_or(1, |&first| remainder.neighbours(first).count());
    ARCS_A_THREAD.div_ceil(usual_arcs.max(1))
}

/// The edges that would be added for each that goes, and the same in the arcs that they stand for.
/// The measure is that of Dibbelt, Strasser and Wagner (2016).
fn growth(remainder: &Remainder, vertex: u32, bypasses: &[Bypass]) -> u32 {
    let entries = &remainder.incoming[vertex as usize];
    let exits = &remainder.outgoing[vertex as usize];
    let hops = |edge: &Edge| u64::from(edge.hops);
    let hops_of = |it: &Bypass| {
        hops(&entries[usize::from(it.incoming)]) + hops(&exits[usize::from(it.outgoing)])
    };
    let added_hops: u64 = bypasses.iter().map(hops_of).sum();
    let removed_hops: u64 = entries.iter().chain(exits).map(hops).sum();
    let removed = (entries.len() + exits.len()) as u64;
    (WHOLE * bypasses.len() as u64 / (1 + removed) + WHOLE * added_hops / (1 + removed_hops)) as u32
}
