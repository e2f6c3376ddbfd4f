//! What may follow what: turn restrictions, barriers and U-turns.
//!
//! An *approach* is a series of legs after which some rule holds, or which leads up to such a series.
//! A vehicle's state is the longest approach that its last legs make, as in the automaton of Aho and
//! Corasick (1975).

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use rustc_hash::FxHashMap;

use crate::network::atlas::{Atlas, Leg, Restriction};
use crate::network::rules::{Access, RoadUser};

/// Within this many metres after a turn restriction, a U-turn is a last resort. Otherwise a truck
/// would get round any ban at the next driveway. Only a restriction ever makes a U-turn pay, and
/// to rule them out everywhere would make the whole graph three times as large.
const NO_U_TURNS_WITHIN: u32 = 300;

pub(super) struct Turns<'a> {
    atlas: &'a Atlas,
    /// In the order of their vertices, which come after those of the junctions.
    approaches: Vec<(Vec<Leg>, Rule)>,
    numbers: FxHashMap<Vec<Leg>, usize>,
}

/// What holds after an approach.
#[derive(Default)]
struct Rule {
    banned: Vec<Leg>,
    /// If there are any, all other legs are banned.
    only: Vec<Leg>,
    /// One can only go back, as at a bollard.
    is_blocked: bool,
    /// Going on is a last resort, as at a gate for deliveries.
    is_gated: bool,
    forbids_u_turn: bool,
}

pub(super) struct Turn {
    /// Where it leads.
    pub vertex: u32,
    pub is_last_resort: bool,
}

impl<'a> Turns<'a> {
    pub fn new(atlas: &'a Atlas, user: &RoadUser, access: impl Fn(Leg) -> Access) -> Turns<'a> {
        let is_open = |leg: &Leg| access(*leg) != Access::Closed;
        let entries = |junction| atlas.exits.of(junction).iter().map(|exit| exit.reversed());
        let mut rules = BTreeMap::<Vec<Leg>, Rule>::new();
        let gates = atlas.gates.iter().map(|(junction, tags)| (*junction, user.access_at(tags)));
        let terminals = atlas.terminals.iter().map(|&junction| (junction, Access::Closed));
        for (junction, access) in gates.chain(terminals).filter(|it| it.1 != Access::Open) {
            for leg in entries(junction).filter(is_open) {
                let rule = rules.entry(vec![leg]).or_default();
                rule.is_blocked |= access == Access::Closed;
                rule.is_gated |= access == Access::Destination;
            }
        }

        let mut restricted = Vec::new();
        for restriction in &atlas.restrictions {
            let Some(kind) = user.restriction(&restriction.tags) else { continue };
            if is_open(&restriction.from) {
                add_restriction(&mut rules, restriction, kind.starts_with("only_"));
                let legs = [&restriction.from].into_iter().chain(&restriction.via);
                restricted.extend(legs.map(|&leg| atlas.head(leg)));
            }
        }
        for leg in legs_near(atlas, &restricted, is_open) {
            if is_open(&leg.reversed()) {
                rules.entry(vec![leg]).or_default().forbids_u_turn = true;
            }
        }
        let numbers = rules.keys().cloned().zip(0..).collect();
        Turns { atlas, approaches: rules.into_iter().collect(), numbers }
    }

    /// The junction and the approach of each vertex. A junction's own vertex has an empty one.
    pub fn vertices(&self) -> impl Iterator<Item = (u32, &[Leg])> {
        let junctions = (0..self.atlas.junctions as u32).map(|junction| (junction, &[][..]));
        let approaches = self.approaches.iter().map(|(legs, _)| &legs[..]);
        junctions.chain(approaches.map(|legs| (self.atlas.head(legs[legs.len() - 1]), legs)))
    }

    /// What comes of taking a leg after an approach, unless that is banned.
    pub fn take(&self, approach: &[Leg], leg: Leg) -> Option<Turn> {
        let is_u_turn = approach.last() == Some(&leg.reversed());
        let mut is_last_resort = false;
        let mut longest = None;
        for start in 0..approach.len() {
            let Some(&number) = self.numbers.get(&approach[start..]) else { continue };
            let rule = &self.approaches[number].1;
            let is_left_out = !rule.only.is_empty() && !rule.only.contains(&leg);
            if is_left_out || rule.banned.contains(&leg) || rule.is_blocked && !is_u_turn {
                return None;
            }
            is_last_resort |= if is_u_turn { rule.forbids_u_turn } else { rule.is_gated };
            longest = longest.or_else(|| self.numbers.get(&[&approach[start..], &[leg]].concat()));
        }
        let vertex = match longest.or_else(|| self.numbers.get(&[leg][..])) {
            Some(number) => (self.atlas.junctions + number) as u32,
            None => self.atlas.head(leg),
        };
        Some(Turn { vertex, is_last_resort })
    }
}

/// A mandatory turn binds from its first leg on, so one may not leave its `via` either.
fn add_restriction(
    rules: &mut BTreeMap<Vec<Leg>, Rule>,
    restriction: &Restriction,
    is_mandatory: bool,
) {
    let mut approach = vec![restriction.from];
    for &next in &restriction.via {
        let rule = rules.entry(approach.clone()).or_default();
        rule.only.extend(is_mandatory.then_some(next));
        approach.push(next);
    }
    let rule = rules.entry(approach).or_default();
    let legs = if is_mandatory { &mut rule.only } else { &mut rule.banned };
    legs.extend(&restriction.to);
}

/// The open legs that start within [`NO_U_TURNS_WITHIN`] metres' drive from any of some junctions.
fn legs_near(atlas: &Atlas, junctions: &[u32], is_open: impl Fn(&Leg) -> bool) -> Vec<Leg> {
    let mut is_settled = vec![false; atlas.junctions];
    let mut queue: BinaryHeap<_> = junctions.iter().map(|&it| Reverse((0_u32, it))).collect();
    let mut legs = Vec::new();
    while let Some(Reverse((metres, junction))) = queue.pop() {
        if metres > NO_U_TURNS_WITHIN {
            break;
        }
        if std::mem::replace(&mut is_settled[junction as usize], true) {
            continue;
        }
        for &leg in atlas.exits.of(junction).iter().filter(|leg| is_open(leg)) {
            legs.push(leg);
            let length = atlas.stretches[leg.stretch()].metres.round() as u32;
            queue.push(Reverse((metres.saturating_add(length), atlas.head(leg))));
        }
    }
    legs
}
