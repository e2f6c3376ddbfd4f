//! Mending a hierarchy for a time in which some roads are closed.
//!
//! A vertex was taken out with shortcuts for the best ways through it. With a road closed it needs
//! others only if a way between two of its higher neighbours, along that road, was as good as the way
//! through the vertex. Such vertices and all above them are taken out again, in the same order. All
//! the others, which in a large network are nearly all, keep their steps.

use rustc_hash::FxHashMap;

use super::contraction::vertices_a_thread;
use super::frontier::{Frontier, Origin};
use super::hierarchy::{Hierarchy, Patch, Side, Step};
use super::remainder::{Edge, Remainder};
use super::witness::Witnesses;
use super::{Closed, Graph, Measure, Weight};
use crate::lists::Lists;
use crate::parallel::Workers;

/// An arc that is closed, by the ranks of its ends.
struct ClosedArc {
    tail: u32,
    head: u32,
    weight: Weight,
}

pub(super) fn repair(graph: &Graph, measure: Measure, closed: &Closed) -> Patch {
    let hierarchy = graph.hierarchy(measure);
    let mut closed_arcs = Vec::new();
    for leg in closed.legs() {
        for vertex in graph.vertices_at(graph.atlas.tail(leg)) {
            for arc in graph.arcs.of(vertex).iter().filter(|arc| arc.leg == leg) {
                let [tail, head] = [vertex, arc.to].map(|end| hierarchy.ranks[end as usize]);
                closed_arcs.push(ClosedArc {
                    tail,
                    head,
                    weight: graph.weight(arc, leg.whole(), measure),
                });
            }
        }
    }
    if closed_arcs.is_empty() {
        return Patch::default();
    }
    let is_affected = affected(hierarchy, &closed_arcs);
    let mut vertices: Vec<_> = (0..hierarchy.ranks.len() as u32).collect();
    vertices.retain(|&vertex| is_affected[hierarchy.ranks[vertex as usize] as usize]);
    vertices.sort_unstable_by_key(|&vertex| hierarchy.ranks[vertex as usize]);
    let ranks: Vec<_> = vertices.iter().map(|&vertex| hierarchy.ranks[vertex as usize]).collect();
    let places: FxHashMap<u32, u32> = ranks.iter().copied().zip(0..).collect();

    // They are joined by their own open arcs, and by the shortcuts past vertices that stay.
    let mut outgoing = vec![Vec::new(); vertices.len()];
    for (place, &vertex) in (0..).zip(&vertices) {
        for (number, arc) in graph.arcs_from(vertex) {
            let other = places.get(&hierarchy.ranks[arc.to as usize]);
            if let Some(&other) = other.filter(|_| !closed.blocks(arc.leg.whole())) {
                let weight = graph.weight(arc, arc.leg.whole(), measure);
                outgoing[place as usize].push(Edge { weight, other, number, hops: 1 });
            }
        }
        let stays = |step: &&Step| {
            let middle = hierarchy.shortcut(step.number).map(|shortcut| shortcut.middle);
            middle.is_some_and(|it| !is_affected[hierarchy.ranks[it as usize] as usize])
        };
        for side in [Side::Start, Side::Goal] {
            for step in hierarchy.steps(ranks[place as usize], side).iter().filter(stays) {
                let above = places[&step.rank];
                let (from, other) =
                    if side == Side::Start { (place, above) } else { (above, place) };
                let edge = Edge { weight: step.weight, other, number: step.number, hops: 1 };
                outgoing[from as usize].push(edge);
            }
        }
    }
    let first_shortcut = hierarchy.first_shortcut + hierarchy.shortcuts.len() as u32;
    let mut remainder = Remainder::new(outgoing, first_shortcut);
    take_out_in_order(&mut remainder, &vertices);

    let mut steps = Lists::default();
    for (exits, entries) in remainder.outgoing.iter().zip(&remainder.incoming) {
        for edges in [exits, entries] {
            steps.push(edges.iter().map(|&edge| Step::along(edge, ranks[edge.other as usize])));
        }
    }
    Patch { places, steps, shortcuts: remainder.shortcuts }
}

/// For each rank, whether its steps may have to change.
fn affected(hierarchy: &Hierarchy, closed: &[ClosedArc]) -> Vec<bool> {
    let to_closed = distances(hierarchy, Side::Goal, closed.iter().map(|it| (it.tail, it.weight)));
    let heads = closed.iter().map(|arc| (arc.head, Weight::default()));
    let from_closed = distances(hierarchy, Side::Start, heads);
    let mut is_affected = vec![false; hierarchy.ranks.len()];
    let mut pending: Vec<_> = closed.iter().flat_map(|arc| [arc.tail, arc.head]).collect();
    for rank in 0..hierarchy.ranks.len() as u32 {
        // How much longer it is at least to go by a closed arc than by this vertex, on one side.
        let least_detour = |side, distances: &[u64]| {
            let detour = |step: &Step| {
                i128::from(distances[step.rank as usize]) - i128::from(step.weight.first)
            };
            hierarchy.steps(rank, side).iter().map(detour).min()
        };
        let detours =
            least_detour(Side::Goal, &to_closed).zip(least_detour(Side::Start, &from_closed));
        if detours.is_some_and(|(before, after)| before + after <= 0) {
            pending.push(rank);
        }
    }
    while let Some(rank) = pending.pop() {
        if !std::mem::replace(&mut is_affected[rank as usize], true) {
            let steps =
                [Side::Start, Side::Goal].into_iter().flat_map(|it| hierarchy.steps(rank, it));
            pending.extend(steps.map(|step| step.rank).filter(|&it| !is_affected[it as usize]));
        }
    }
    is_affected
}

/// For each rank, the first field of the weight between it and the nearest of some ends. It climbs
/// from them, and then sweeps down once, as in PHAST (Delling and others, 2011).
fn distances(
    hierarchy: &Hierarchy,
    side: Side,
    ends: impl Iterator<Item = (u32, Weight)>,
) -> Vec<u64> {
    let mut distances = vec![u64::MAX; hierarchy.ranks.len()];
    let mut frontier = Frontier::default();
    frontier.reset(distances.len());
    for (rank, weight) in ends {
        frontier.offer(rank, weight, Origin::start(0));
    }
    while let Some((_, here)) = frontier.settle() {
        distances[here.vertex as usize] = here.weight.first;
        for step in hierarchy.steps(here.vertex, side) {
            frontier.offer(step.rank, here.weight + step.weight, Origin::start(0));
        }
    }
    for rank in (0..distances.len()).rev() {
        for step in hierarchy.steps(rank as u32, side.opposite()) {
            let from_above = distances[step.rank as usize].saturating_add(step.weight.first);
            distances[rank] = distances[rank].min(from_above);
        }
    }
    distances
}

/// Takes out each vertex when no lower neighbour is left. `vertices` has what the graph calls them.
fn take_out_in_order(remainder: &mut Remainder, vertices: &[u32]) {
    let mut workers = Workers::<Witnesses>::new();
    let mut left: Vec<_> = (0..vertices.len() as u32).collect();
    loop {
        let is_next = |&place: &u32| {
            let is_before = |other| other < place && !remainder.is_crowded(other);
            !remainder.is_crowded(place) && !remainder.neighbours(place).any(is_before)
        };
        let (next, later): (Vec<_>, Vec<_>) = left.into_iter().partition(is_next);
        if next.is_empty() {
            return;
        }
        let least = vertices_a_thread(remainder, &next);
        let bypasses =
            workers.map(&next, least, |witnesses, &it| remainder.bypasses(it, witnesses));
        for (place, bypasses) in next.into_iter().zip(bypasses) {
            remainder.take_out(place, vertices[place as usize], &bypasses);
        }
        left = later;
    }
}
