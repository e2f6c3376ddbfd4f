//! From the members of turn restrictions to the legs that they speak of.
//!
//! A restriction whose members are missing, as at the edge of an extract, or do not meet, is left out.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::extract::Relation;
use crate::network::atlas::{Atlas, Leg, Restriction};
use crate::network::rules::Direction;

/// No junction is so large that a turn takes more legs, and each would get a vertex.
const MOST_LEGS_OF_A_TURN: usize = 64;

struct Ways<'a> {
    atlas: &'a Atlas,
    stretches: &'a FxHashMap<i64, Range<usize>>,
}

/// What a turn goes by.
struct Via {
    start: u32,
    legs: Vec<Leg>,
    end: u32,
}

pub(super) fn resolve(
    relations: Vec<Relation>,
    atlas: &Atlas,
    stretches: &FxHashMap<i64, Range<usize>>,
    junction: impl Fn(i64) -> Option<u32>,
) -> Vec<Restriction> {
    let ways = Ways { atlas, stretches };
    let mut restrictions = Vec::new();
    for relation in relations {
        let vias = match (&relation.via_nodes[..], &relation.via_ways[..]) {
            (&[node], []) => Vec::from_iter(junction(node).map(|it| Via {
                start: it,
                legs: Vec::new(),
                end: it,
            })),
            ([], chain) => ways.chains(chain),
            _ => continue,
        };
        for via in vias {
            let exits = ways.exits(via.end, &relation.to);
            for from in ways.exits(via.start, &relation.from).into_iter().map(Leg::reversed) {
                let mut to = exits.clone();
                // Where a way is not split at the turn, only the kind of turn says which half is meant.
                if to.len() > 1 && via.legs.is_empty() && relation.from == relation.to {
                    to.retain(|&leg| (leg == from.reversed()) == relation.tags.speak_of_a_u_turn());
                }
                if !to.is_empty() {
                    let tags = relation.tags.clone();
                    restrictions.push(Restriction { tags, from, via: via.legs.clone(), to });
                }
            }
        }
    }
    restrictions
}

impl Ways<'_> {
    /// The legs of some ways that start at a junction.
    fn exits(&self, junction: u32, ways: &[i64]) -> Vec<Leg> {
        let ranges: Vec<_> = ways.iter().filter_map(|way| self.stretches.get(way)).collect();
        let exits = self.atlas.exits.of(junction).iter().copied();
        exits.filter(|leg| ranges.iter().any(|range| range.contains(&leg.stretch()))).collect()
    }

    /// The ways end to end, in both directions. The relation may list them in any order.
    fn chains(&self, ways: &[i64]) -> Vec<Via> {
        let ranges = ways.iter().map(|way| self.stretches.get(way).filter(|it| !it.is_empty()));
        let ranges = ranges.collect::<Option<Vec<_>>>().unwrap_or_default();
        if ranges.iter().map(|range| range.len()).sum::<usize>() > MOST_LEGS_OF_A_TURN {
            return Vec::new();
        }
        let stretches: Vec<_> = ranges.into_iter().cloned().flatten().collect();
        let mut ends: Vec<_> =
            stretches.iter().flat_map(|&it| self.atlas.stretches[it].ends).collect();
        ends.sort_unstable();
        let loose_ends = ends.chunk_by(u32::eq).filter(|same| same.len() == 1);
        loose_ends.filter_map(|end| self.chain_from(end[0], stretches.clone())).collect()
    }

    fn chain_from(&self, start: u32, mut stretches: Vec<usize>) -> Option<Via> {
        let mut via = Via { start, legs: Vec::new(), end: start };
        while !stretches.is_empty() {
            let mut legs =
                stretches.iter().flat_map(|&it| Direction::BOTH.map(|way| Leg::new(it, way)));
            let leg = legs.find(|&leg| self.atlas.tail(leg) == via.end)?;
            stretches.retain(|&stretch| stretch != leg.stretch());
            via.legs.push(leg);
            via.end = self.atlas.head(leg);
        }
        Some(via)
    }
}
