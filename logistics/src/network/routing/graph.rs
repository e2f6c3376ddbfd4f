//! What one road user may drive.
//!
//! Each junction is a *vertex*, from which every open leg leads on as an *arc*. Where it matters how
//! one has come to a junction, as before a turn restriction or at a bollard, the junction has a
//! further vertex for that approach, with only the arcs that are allowed after it.

use std::sync::{Arc as Shared, OnceLock};

use xxhash_rust::xxh3::{Xxh3, xxh3_64, xxh3_64_with_seed};

use super::hierarchy::Hierarchy;
use super::parts::{self, Parts};
use super::turns::Turns;
use super::{Measure, Weight, cache, contraction};
use crate::lists::Lists;
use crate::network::atlas::{Atlas, Leg, Piece};
use crate::network::rules::{Access, Direction, Passage, RoadUser};

pub(crate) struct Graph {
    pub atlas: Shared<Atlas>,
    pub user: RoadUser,
    /// For each of the atlas's roads, forward and backward.
    passages: Vec<[Passage; 2]>,
    pub(super) arcs: Lists<Arc>,
    /// Each further vertex after its junction, sorted.
    approaches: Vec<(u32, u32)>,
    has_penalties: bool,
    parts: OnceLock<Parts>,
    /// One for each [`Measure`].
    hierarchies: [OnceLock<Hierarchy>; 2],
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Arc {
    pub to: u32,
    pub leg: Leg,
    lot: u32,
    pub penalties: u8,
}

impl Graph {
    pub fn new(atlas: Shared<Atlas>, user: RoadUser) -> Graph {
        let both_ways = |road| Direction::BOTH.map(|direction| user.passage(road, direction));
        let mut graph = Graph {
            passages: atlas.roads.iter().map(both_ways).collect(),
            atlas: Shared::clone(&atlas),
            user,
            arcs: Lists::default(),
            approaches: Vec::new(),
            has_penalties: false,
            parts: OnceLock::new(),
            hierarchies: Default::default(),
        };
        let access = |leg| graph.passage(leg).access;
        let turns = Turns::new(&atlas, &user, access);
        let entries = parts::entries_to_destination_zones(&atlas, access);
        let mut arcs = Lists::default();
        let mut approaches = Vec::new();
        for (vertex, (junction, approach)) in (0..).zip(turns.vertices()) {
            let open = atlas.exits.of(junction).iter().filter(|&&it| access(it) != Access::Closed);
            arcs.push(open.filter_map(|&leg| {
                let turn = turns.take(approach, leg)?;
                let enters_a_zone = entries.binary_search(&leg).is_ok();
                let penalties = u8::from(turn.is_last_resort) + u8::from(enters_a_zone);
                let mut lot = lot(&atlas, leg);
                // A loop that gets round a restriction has the same legs in either order.
                if !atlas.restrictions.is_empty()
                    && (vertex != junction || turn.vertex != atlas.head(leg))
                {
                    let ends = [vertex, turn.vertex].map(u32::to_le_bytes);
                    lot = xxh3_64_with_seed(ends.as_flattened(), lot.into()) as u32;
                }
                Some(Arc { to: turn.vertex, leg, lot, penalties })
            }));
            if vertex != junction {
                approaches.push((junction, vertex));
            }
        }
        approaches.sort_unstable();
        graph.has_penalties = arcs.items.iter().any(|arc| arc.penalties > 0);
        Graph { arcs, approaches, ..graph }
    }

    pub fn is_open(&self, leg: Leg) -> bool {
        self.passage(leg).access != Access::Closed
    }

    /// Whether another road user on the same atlas would drive just the same.
    pub fn serves(&self, other: &RoadUser) -> bool {
        let Atlas { roads, gates, restrictions, .. } = &*self.atlas;
        let user = &self.user;
        roads.iter().zip(&self.passages).all(|(road, passages)| {
            Direction::BOTH.map(|direction| other.passage(road, direction)) == *passages
        }) && gates.iter().all(|(_, tags)| other.access_at(tags) == user.access_at(tags))
            && restrictions
                .iter()
                .all(|it| other.restriction(&it.tags) == user.restriction(&it.tags))
    }

    pub fn seconds(&self, piece: Piece) -> f64 {
        let stretch = &self.atlas.stretches[piece.leg.stretch()];
        self.passage(piece.leg).seconds(stretch.metres, stretch.seconds) * piece.share()
    }

    pub fn metres(&self, piece: Piece) -> f64 {
        self.atlas.stretches[piece.leg.stretch()].metres * piece.share()
    }

    /// The weight of a piece without any penalty or lot.
    pub fn cost(&self, piece: Piece, measure: Measure) -> Weight {
        Weight::new(self.seconds(piece), self.metres(piece), 0, measure)
    }

    /// The first field of a weight, as far as it comes from driving.
    pub fn without_penalties(&self, first: u64) -> u64 {
        if self.has_penalties { first % Weight::PENALTY } else { first }
    }

    pub fn parts(&self) -> &Parts {
        self.parts.get_or_init(|| Parts::new(self))
    }

    pub fn prepare(&self, measure: Measure) {
        self.hierarchy(measure);
    }

    pub fn is_prepared(&self, measure: Measure) -> bool {
        self.hierarchies[measure as usize].get().is_some()
    }

    /// The first call prepares it, or takes it from the cache on disk.
    pub(super) fn hierarchy(&self, measure: Measure) -> &Hierarchy {
        self.hierarchies[measure as usize].get_or_init(|| {
            let size = cache::Size { vertices: self.arcs.len(), arcs: self.arcs.items.len() };
            cache::fetch(size, || self.hash(measure), || contraction::prepare(self, measure))
        })
    }

    /// The weight of going along an arc, or along a part of it.
    pub(super) fn weight(&self, arc: &Arc, piece: Piece, measure: Measure) -> Weight {
        let lot = 1 + u64::from(arc.lot);
        Weight { lot, ..self.cost(piece, measure) }.with_penalties(arc.penalties)
    }

    /// The arcs from a vertex, each with its number.
    pub(super) fn arcs_from(&self, vertex: u32) -> impl Iterator<Item = (u32, &Arc)> {
        (self.arcs.starts[vertex as usize]..).zip(self.arcs.of(vertex))
    }

    /// The arc by which one sets out on a leg from a standstill, if the leg is open.
    pub(super) fn fresh_arc(&self, leg: Leg) -> Option<&Arc> {
        self.arcs.of(self.atlas.tail(leg)).iter().find(|arc| arc.leg == leg)
    }

    pub(super) fn vertices_at(&self, junction: u32) -> impl Iterator<Item = u32> {
        let first = self.approaches.partition_point(|&(at, _)| at < junction);
        let further = self.approaches[first..].iter().take_while(move |&&(at, _)| at == junction);
        [junction].into_iter().chain(further.map(|&(_, vertex)| vertex))
    }

    fn passage(&self, leg: Leg) -> &Passage {
        let road = self.atlas.stretches[leg.stretch()].road;
        &self.passages[road as usize][leg.direction() as usize]
    }

    /// A hash of all that a hierarchy is made from.
    fn hash(&self, measure: Measure) -> u128 {
        let mut hasher = Xxh3::new();
        for vertex in 0..self.arcs.len() as u32 {
            for arc in self.arcs.of(vertex) {
                let Weight { first, second, lot } = self.weight(arc, arc.leg.whole(), measure);
                let ends = u64::from(vertex) << 32 | u64::from(arc.to);
                hasher.update([ends, first, second, lot].map(u64::to_le_bytes).as_flattened());
            }
        }
        hasher.update(&(self.arcs.len() as u64).to_le_bytes());
        hasher.digest128()
    }
}

/// It comes from the ids of the leg's ends, and of a bend that tells it from others between them.
fn lot(atlas: &Atlas, leg: Leg) -> u32 {
    let name = |node: u32| atlas.names.get(node).as_bytes();
    let mut hash = xxh3_64_with_seed(name(atlas.head(leg)), xxh3_64(name(atlas.tail(leg))));
    let first_bend = atlas.bends_of(leg.stretch()).next();
    if let Some(node) = first_bend.and_then(|bend| atlas.node_at_bend(bend)) {
        hash = xxh3_64_with_seed(name(node.0), hash);
    }
    (hash >> 32) as u32
}
