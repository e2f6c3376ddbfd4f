//! Turn restrictions.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use weser::logistics::{Network, Profile};

use super::osm::{Map, point};
use super::{nodes, read_for};

const STREET: &str = "highway=residential";

/// A crossing at 5, with 1 south, 2 west, 3 north and 4 east of it, and a loop from 4 to 3 by 6.
/// Each arm's way has the number of its node.
fn crossing() -> Map {
    let points = [(0.0, -0.1), (-0.1, 0.0), (0.0, 0.1), (0.1, 0.0), (0.0, 0.0), (0.2, 0.1)];
    let arms = (1..=4).fold(Map::with_nodes(&points), |map, arm| map.way(arm, &[arm, 5], STREET));
    arms.way(6, &[4, 6, 3], "highway=residential oneway=yes")
}

#[test]
fn a_banned_turn_is_gone_round_and_not_undone_by_a_u_turn() {
    for (members, tags, expected) in [
        ("w1 n5 w2", "restriction=no_left_turn", "1-5-4-6-3-5-2"),
        ("w1 n5 w4", "restriction=only_right_turn", "1-5-4-6-3-5-2"),
        ("w1 n5 w2", "restriction:hgv=no_left_turn", "1-5-4-6-3-5-2"),
        ("w1 n5 w2", "restriction=no_left_turn except=psv;motorcar", "1-5-4-6-3-5-2"),
        ("w1 n5 w2", "restriction=no_left_turn except=psv;hgv", "1-5-2"),
        ("w1 n5 w2", "restriction:bicycle=no_left_turn", "1-5-2"),
        ("w1 n5 w2", "restriction=no_right_turn_on_red", "1-5-2"),
        ("w3 n5 w2", "restriction=no_right_turn", "1-5-2"),
        ("w1 n5 w99", "restriction=only_straight_on", "1-5-2"),
    ] {
        let file = crossing().restriction(members, tags).xml();
        assert_eq!(nodes(&read_for(&file, Profile::Truck), "1", "2"), expected, "{tags}");
        assert_eq!(nodes(&read_for(&file, Profile::Plain), "1", "2"), "1-5-2", "{tags}");
    }
    let for_trucks = crossing().restriction("w1 n5 w2", "restriction:hgv=no_left_turn").xml();
    assert_eq!(nodes(&read_for(&for_trucks, Profile::Van), "1", "2"), "1-5-2");
}

#[test]
fn a_ban_holds_for_places_within_its_ways() {
    let file = crossing().restriction("w1 n5 w2", "restriction=no_left_turn").xml();
    let roads = read_for(&file, Profile::Truck);
    assert_eq!(nodes(&roads, &point(0.0, -0.05), &point(-0.05, 0.0)), "5-4-6-3-5");
    assert_eq!(nodes(&roads, &point(0.0, -0.05), "5"), "5");
    assert_eq!(nodes(&roads, "5", &point(-0.05, 0.0)), "5");
}

/// A series of nodes that is banned, or that is mandatory once its first two are passed.
struct Rule {
    nodes: Vec<i64>,
    is_mandatory: bool,
}

const SIDE: i64 = 4;

fn neighbours(node: i64) -> Vec<i64> {
    let is_beside =
        |other: &i64| (other / SIDE - node / SIDE).abs() + (other % SIDE - node % SIDE).abs() == 1;
    (0..SIDE * SIDE).filter(is_beside).collect()
}

/// The fewest U-turns, and then the fewest blocks, by a search that remembers its last nodes.
fn best_walk(rules: &[Rule], from: i64, to: i64) -> Option<(usize, usize)> {
    let mut queue = BinaryHeap::from([Reverse(((0, 0), vec![from]))]);
    let mut seen = BTreeSet::new();
    while let Some(Reverse(((u_turns, blocks), walk))) = queue.pop() {
        let here = walk[walk.len() - 1];
        if here == to {
            return Some((u_turns, blocks));
        }
        if !seen.insert(walk.clone()) {
            continue;
        }
        for next in neighbours(here).into_iter().filter(|&next| may_go(rules, &walk, next)) {
            let is_u_turn = walk.len() > 1 && walk[walk.len() - 2] == next;
            let longer = [&walk[walk.len().saturating_sub(4)..], &[next]].concat();
            queue.push(Reverse(((u_turns + usize::from(is_u_turn), blocks + 1), longer)));
        }
    }
    None
}

fn may_go(rules: &[Rule], walk: &[i64], next: i64) -> bool {
    let last = |rule: &Rule| rule.nodes.len() - 1;
    let is_banned =
        |rule: &Rule| walk.ends_with(&rule.nodes[..last(rule)]) && rule.nodes[last(rule)] == next;
    let strays = |rule: &Rule| {
        (2..=last(rule)).any(|at| walk.ends_with(&rule.nodes[..at]) && rule.nodes[at] != next)
    };
    !rules.iter().any(|rule| if rule.is_mandatory { strays(rule) } else { is_banned(rule) })
}

/// Blocks of 20 m, each a way of its own, with restrictions by nodes and by ways that overlap.
fn random_town(seed: u64) -> (Network, Vec<Rule>) {
    let mut state = seed;
    let mut below = |count: usize| {
        state =
            state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 33) as usize % count
    };
    let way = |one: i64, other: i64| 100 * one.min(other) + one.max(other);
    let mut map = Map::default();
    for node in 0..SIDE * SIDE {
        map = map.node(node, ((node % SIDE) as f64 * 0.02, (node / SIDE) as f64 * 0.02), "");
        for other in neighbours(node).into_iter().filter(|&other| other > node) {
            map = map.way(way(node, other), &[node, other], STREET);
        }
    }
    let mut rules = Vec::<Rule>::new();
    while rules.len() < 25 {
        let mut nodes = vec![below((SIDE * SIDE) as usize) as i64];
        for _ in 0..2 + below(3) {
            let onward = neighbours(nodes[nodes.len() - 1]);
            nodes.push(onward[below(onward.len())]);
        }
        let is_mandatory = below(4) == 0;
        let has_a_rival = rules.iter().any(|it| it.is_mandatory && it.nodes[..2] == nodes[..2]);
        if BTreeSet::from_iter(&nodes).len() < nodes.len() || is_mandatory && has_a_rival {
            continue;
        }
        let mut members: Vec<_> =
            nodes.windows(2).map(|it| format!("w{}", way(it[0], it[1]))).collect();
        if nodes.len() == 3 {
            members.insert(1, format!("n{}", nodes[1]));
        }
        let kind = if is_mandatory {
            "restriction=only_straight_on"
        } else {
            "restriction=no_straight_on"
        };
        map = map.restriction(&members.join(" "), kind);
        rules.push(Rule { nodes, is_mandatory });
    }
    (read_for(&map.xml(), Profile::Truck), rules)
}

#[test]
fn paths_are_the_best_that_keep_overlapping_restrictions() {
    let mut detours = 0;
    for seed in 0..12 {
        let (roads, rules) = random_town(seed);
        for (from, to) in
            (0..SIDE * SIDE).flat_map(|from| (0..SIDE * SIDE).map(move |to| (from, to)))
        {
            let found = nodes(&roads, &from.to_string(), &to.to_string());
            let walk: Vec<i64> = found.split('-').filter_map(|node| node.parse().ok()).collect();
            let u_turns = walk.windows(3).filter(|it| it[0] == it[2]).count();
            let cost = walk.len().checked_sub(1).map(|blocks| (u_turns, blocks));
            assert_eq!(cost, best_walk(&rules, from, to), "seed {seed}: {found}");
            assert!(
                (1..walk.len()).all(|at| may_go(&rules, &walk[..at], walk[at])),
                "seed {seed}: {found}"
            );
            detours += usize::from(cost != best_walk(&[], from, to));
        }
    }
    assert!(detours > 100, "{detours}");
}

#[test]
fn a_ring_whose_every_turn_is_restricted_is_usable() {
    let mut map = Map::with_nodes(&[(0.0, 0.0), (0.0, 1.0), (1.0, 0.0)]);
    let after = |node: i64| node % 3 + 1;
    for node in 1..=3 {
        let members = format!("w{node} w{} w{}", after(node), after(after(node)));
        map = map.way(node, &[node, after(node)], "highway=residential oneway=yes");
        map = map.restriction(&members, "restriction=only_straight_on");
    }
    assert_eq!(read_for(&map.xml(), Profile::Truck).usable().len(), 3);
}
