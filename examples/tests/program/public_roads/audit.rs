//! The rules of the road for a truck, written apart from Weser's own.

use super::raw::{Raw, Restriction, Tags};

/// From the most specific on.
const ACCESS_KEYS: [&str; 5] = ["hgv", "motorcar", "motor_vehicle", "vehicle", "access"];
const BANS: [&str; 7] = ["no", "private", "agricultural", "forestry", "emergency", "psv", "permit"];
const ONLY_AT_ENDS: [&str; 3] = ["destination", "delivery", "customers"];
const BLOCKS: [&str; 8] =
    ["bollard", "block", "chain", "cycle_barrier", "kissing_gate", "stile", "wall", "fence"];
const NO_ROADS: [&str; 6] = ["footway", "path", "steps", "cycleway", "proposed", "construction"];
/// An untagged driveway behind a zone for deliveries is part of it, up to this many segments.
const LONGEST_DRIVEWAY: usize = 25;

#[derive(Clone, Copy)]
pub struct Truck {
    pub tonnes: f64,
    pub height: f64,
    pub width: f64,
    pub length: f64,
}

/// Each begins with its kind.
pub fn breaches(raw: &Raw, nodes: &[i64], truck: Truck) -> Vec<String> {
    let mut found = Vec::new();
    let mut ways = Vec::new();
    for pair in nodes.windows(2) {
        // Where ways overlap, the truck is taken to be on one that it may drive.
        let judged = raw.segments[&[pair[0], pair[1]]]
            .iter()
            .map(|&(way, is_forward)| (breach_on(&raw.way_tags[&way], is_forward, truck), way));
        let (breach, way) = judged.min().unwrap();
        found.extend(breach.map(|kind| format!("{kind}: way {way}")));
        ways.push(way);
    }
    for node in nodes.iter().skip(1).take(nodes.len().saturating_sub(2)) {
        let Some(tags) = raw.node_tags.get(node) else { continue };
        let is_block = tags.get("barrier").is_some_and(|it| BLOCKS.contains(&it.as_str()));
        if access(tags).map_or(is_block, |it| BANS.contains(&it)) || exceeds(tags, truck) {
            found.push(format!("barrier: node {node}"));
        }
    }
    let is_for_ends = |way| access(&raw.way_tags[way]).is_some_and(|it| ONLY_AT_ENDS.contains(&it));
    let open: Vec<_> = ways.iter().map(|way| !is_for_ends(way)).collect();
    for at in (0..ways.len()).filter(|&at| !open[at]) {
        let count = |part: &[bool]| part.iter().filter(|&&is_open| is_open).count();
        if count(&open[..at]).min(count(&open[at..])) > LONGEST_DRIVEWAY {
            found.push(format!("through traffic: way {}", ways[at]));
        }
    }
    let broken = raw.restrictions.iter().filter(|it| is_broken(raw, it, nodes, &ways));
    found.extend(broken.map(|restriction| format!("turn: relation {}", restriction.id)));
    found
}

fn breach_on(tags: &Tags, is_forward: bool, truck: Truck) -> Option<&'static str> {
    let tag = |key: &str| tags.get(key).map_or("", String::as_str);
    let is_implied = tag("highway") == "motorway" || tag("junction") == "roundabout";
    let is_wrong_way = match tag("oneway") {
        "yes" | "true" | "1" => !is_forward,
        "-1" => is_forward,
        "reversible" => true,
        "" => is_implied && !is_forward,
        _ => false,
    };
    if access(tags).is_some_and(|it| BANS.contains(&it)) || NO_ROADS.contains(&tag("highway")) {
        Some("closed")
    } else if exceeds(tags, truck) {
        Some("limit")
    } else {
        is_wrong_way.then_some("wrong way")
    }
}

fn access(tags: &Tags) -> Option<&str> {
    ACCESS_KEYS.iter().find_map(|key| tags.get(*key)).map(String::as_str)
}

fn exceeds(tags: &Tags, truck: Truck) -> bool {
    let number = |text: &str| text.trim_matches(|c: char| !c.is_ascii_digit()).parse::<f64>().ok();
    let limit = |text: &String| match text.split_once('\'') {
        Some((feet, inches)) => {
            Some((12.0 * number(feet)? + number(inches).unwrap_or(0.0)) * 0.0254)
        }
        None => number(text),
    };
    let Truck { tonnes, height, width, length } = truck;
    let sizes =
        [("maxweight", tonnes), ("maxheight", height), ("maxwidth", width), ("maxlength", length)];
    sizes.iter().any(|(key, size)| tags.get(*key).and_then(limit).is_some_and(|it| it < *size))
}

/// `ways` has the way from each node to the next.
fn is_broken(raw: &Raw, restriction: &Restriction, nodes: &[i64], ways: &[i64]) -> bool {
    if restriction.tags.get("except").is_some_and(|modes| modes.contains("hgv")) {
        return false;
    }
    let from = restriction.members('w', "from");
    let to = restriction.members('w', "to");
    let via_nodes = restriction.members('n', "via");
    let via_ways = restriction.members('w', "via");
    let is_mandatory = restriction.tags["restriction"].starts_with("only_");
    // At the edge of an extract, the way that has to be taken may be missing.
    if !to.iter().all(|way| raw.way_tags.contains_key(way)) {
        return false;
    }
    (1..ways.len()).filter(|&at| from.contains(&ways[at - 1])).any(|at| {
        let along_via = ways[at..].iter().take_while(|way| via_ways.contains(way)).count();
        let has_passed = via_nodes.contains(&nodes[at])
            || along_via > 0 && via_ways.iter().all(|way| ways[at..at + along_via].contains(way));
        let Some(next) = ways.get(at + along_via).filter(|_| has_passed) else { return false };
        let goes_on = from == to && !is_mandatory && nodes[at - 1] != nodes[at + 1];
        to.contains(next) != is_mandatory && !goes_on
    })
}
