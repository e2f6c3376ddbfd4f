//! The parts that a network falls into.

use std::cmp::Reverse;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::unionfind::UnionFind;

use super::Graph;
use crate::network::atlas::{Atlas, Leg};
use crate::network::rules::Access;

/// A part with this many nodes is a district of its own, and no mere yard.
const DISTRICT: usize = 1000;

/// For each vertex of a graph, what kind of part it lies in. Within a part, every vertex can be
/// reached from every other.
pub(crate) struct Parts {
    numbers: Vec<u32>,
    /// Of each part.
    standings: Vec<Standing>,
}

/// From the best to the worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Standing {
    /// The largest part.
    Main,
    /// The largest part of an island, or a district that is cut off.
    Apart,
    /// A scrap, such as a yard behind a gate, or a one-way street that leaves the map.
    Stranded,
}

/// The sets of junctions that are joined by some stretches, in either direction.
struct Islands {
    sets: Vec<u32>,
}

impl Islands {
    fn new(atlas: &Atlas, joins: impl Fn(usize) -> bool) -> Islands {
        let mut sets = UnionFind::new(atlas.junctions);
        for (_, stretch) in atlas.stretches.iter().enumerate().filter(|it| joins(it.0)) {
            sets.union(stretch.ends[0], stretch.ends[1]);
        }
        Islands { sets: sets.into_labeling() }
    }

    fn of(&self, junction: u32) -> usize {
        self.sets[junction as usize] as usize
    }
}

impl Parts {
    pub(super) fn new(graph: &Graph) -> Parts {
        let atlas = &graph.atlas;
        let parts = strongly_connected(graph);
        let mut numbers = vec![0; graph.arcs.len()];
        for (number, part) in (0..).zip(&parts) {
            for vertex in part {
                numbers[vertex.index()] = number;
            }
        }
        let mut sizes: Vec<_> = parts.iter().map(Vec::len).collect();
        let mut island_of_part = vec![None; parts.len()];
        let islands = Islands::new(atlas, |_| true);
        for vertex in 0..graph.arcs.len() as u32 {
            let part = numbers[vertex as usize];
            for arc in graph.arcs.of(vertex).iter().filter(|it| numbers[it.to as usize] == part) {
                let bends = atlas.bends_of(arc.leg.stretch());
                sizes[part as usize] += bends.filter_map(|bend| atlas.node_at_bend(bend)).count();
                island_of_part[part as usize] = Some(islands.of(atlas.tail(arc.leg)));
            }
        }

        let mut by_size: Vec<_> = (0..parts.len()).collect();
        by_size.sort_by_cached_key(|&part| (Reverse(sizes[part]), parts[part].iter().min()));
        let mut standings = vec![Standing::Stranded; parts.len()];
        let mut has_a_part = vec![false; atlas.junctions];
        for &part in &by_size {
            let Some(island) = island_of_part[part] else { continue };
            let is_largest = !std::mem::replace(&mut has_a_part[island], true);
            if is_largest || sizes[part] >= DISTRICT {
                standings[part] = Standing::Apart;
            }
        }
        if let Some(&largest) = by_size.first() {
            standings[largest] = Standing::Main;
        }
        Parts { numbers, standings }
    }

    /// The standing of the part within which one can drive a leg and come back to it. A leg that is
    /// closed has none.
    pub fn of_leg(&self, graph: &Graph, leg: Leg) -> Option<Standing> {
        let standings = graph.vertices_at(graph.atlas.tail(leg)).filter_map(|vertex| {
            let arc = graph.arcs.of(vertex).iter().find(|arc| arc.leg == leg)?;
            let is_within = self.numbers[vertex as usize] == self.numbers[arc.to as usize];
            Some(if is_within { self.of_vertex(vertex) } else { Standing::Stranded })
        });
        standings.min()
    }

    /// For each junction, whether one can get from it into the main part, and from there to it.
    pub fn main_junctions(&self, graph: &Graph) -> Vec<bool> {
        let is_main = |vertex| self.of_vertex(vertex) == Standing::Main;
        let mut are_main: Vec<_> = (0..graph.atlas.junctions as u32).map(is_main).collect();
        for vertex in (0..graph.arcs.len() as u32).filter(|&vertex| is_main(vertex)) {
            for arc in graph.arcs.of(vertex) {
                // The junction's own vertex is in no cycle if every approach to it has rules.
                let junction = graph.atlas.head(arc.leg);
                let leads_back = || graph.arcs.of(junction).iter().any(|exit| is_main(exit.to));
                are_main[junction as usize] =
                    are_main[junction as usize] || is_main(arc.to) || leads_back();
            }
        }
        are_main
    }

    fn of_vertex(&self, vertex: u32) -> Standing {
        self.standings[self.numbers[vertex as usize] as usize]
    }
}

fn strongly_connected(graph: &Graph) -> Vec<Vec<NodeIndex>> {
    let mut bare = DiGraph::<(), ()>::with_capacity(graph.arcs.len(), graph.arcs.items.len());
    for _ in 0..graph.arcs.len() {
        bare.add_node(());
    }
    for vertex in 0..graph.arcs.len() as u32 {
        for arc in graph.arcs.of(vertex) {
            bare.add_edge(vertex.into(), arc.to.into(), ());
        }
    }
    kosaraju_scc(&bare)
}

/// The legs that lead from public roads onto roads for destination traffic only, in order. A way
/// that takes as few of them as it can uses such roads only at its ends, and any of them there.
///
/// Driveways within a zone are seldom tagged, so small sets of open roads count as part of it.
pub(super) fn entries_to_destination_zones(
    atlas: &Atlas,
    access: impl Fn(Leg) -> Access,
) -> Vec<Leg> {
    let mut entries: Vec<_> =
        atlas.legs().filter(|&it| access(it) == Access::Destination).collect();
    if entries.is_empty() {
        return entries;
    }
    let freest = |stretch: usize| {
        let forward = Leg(2 * stretch as u32);
        access(forward).min(access(forward.reversed()))
    };
    let open = Islands::new(atlas, |stretch| freest(stretch) == Access::Open);
    let whole = Islands::new(atlas, |stretch| freest(stretch) != Access::Closed);
    let mut sizes = vec![0; atlas.junctions];
    for (index, stretch) in atlas.stretches.iter().enumerate() {
        if freest(index) == Access::Open {
            sizes[open.of(stretch.ends[0])] += 1 + atlas.bends_of(index).len();
        }
    }
    let mut largest = vec![0; atlas.junctions];
    for junction in 0..atlas.junctions as u32 {
        let of_island = &mut largest[whole.of(junction)];
        *of_island = sizes[open.of(junction)].max(*of_island);
    }
    entries.retain(|&leg| {
        let tail = atlas.tail(leg);
        sizes[open.of(tail)] >= largest[whole.of(tail)].clamp(1, DISTRICT)
    });
    entries
}
