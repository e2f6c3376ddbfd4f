//! The elements of an OpenStreetMap file that bear on driving.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::network::earth::Point;
use crate::network::rules::{Road, Tags};

#[derive(Default)]
pub(super) struct Extract {
    /// At least those of the roads and the waters.
    pub nodes: Vec<(i64, Point)>,
    /// The nodes that may stop a vehicle.
    pub gates: Vec<(i64, Tags)>,
    pub roads: Vec<Way>,
    /// The nodes of each river, canal or shore.
    pub waters: Vec<Vec<i64>>,
    pub restrictions: Vec<Relation>,
    /// The tags of the ways so far, so that those which are alike share theirs. Ways that are not
    /// for vehicles have none.
    known_tags: FxHashMap<Tags, Option<Arc<Tags>>>,
}

pub(super) struct Way {
    pub id: i64,
    pub nodes: Vec<i64>,
    pub tags: Arc<Tags>,
}

/// A turn restriction.
#[derive(Default)]
pub(super) struct Relation {
    pub tags: Tags,
    pub from: Vec<i64>,
    pub via_nodes: Vec<i64>,
    pub via_ways: Vec<i64>,
    pub to: Vec<i64>,
}

pub(super) struct Member<'a> {
    pub role: &'a str,
    pub is_a_way: bool,
    pub id: i64,
}

impl Extract {
    pub fn add_node<'a>(
        &mut self,
        id: i64,
        point: Point,
        tags: impl Iterator<Item = (&'a str, &'a str)>,
    ) {
        self.nodes.push((id, point));
        let tags = Tags::from_iter(tags);
        self.gates.extend(tags.may_stop_a_vehicle().then_some((id, tags)));
    }

    pub fn add_way(&mut self, id: i64, tags: &[(&str, &str)], nodes: impl Iterator<Item = i64>) {
        let is_a_route = |&(key, value): &(&str, &str)| {
            key == "highway" || key == "route" && matches!(value, "ferry" | "shuttle_train")
        };
        if tags.iter().any(is_a_route) {
            let known = self.known_tags.entry(tags.iter().copied().collect());
            let shared =
                known.or_insert_with_key(|it| Road::is_for_vehicles(it).then(|| it.clone().into()));
            if let Some(tags) = shared.clone() {
                self.roads.push(Way { id, nodes: nodes.collect(), tags });
            }
        } else if is_water(tags) {
            self.waters.push(nodes.collect());
        }
    }

    pub fn add_relation<'a>(
        &mut self,
        tags: &[(&str, &str)],
        members: impl Iterator<Item = Member<'a>>,
    ) {
        if !tags.iter().any(|&(key, value)| key == "type" && value.starts_with("restriction")) {
            return;
        }
        let mut relation = Relation { tags: tags.iter().copied().collect(), ..Relation::default() };
        for Member { role, is_a_way, id } in members {
            match (role, is_a_way) {
                ("from", true) => relation.from.push(id),
                ("via", false) => relation.via_nodes.push(id),
                ("via", true) => relation.via_ways.push(id),
                ("to", true) => relation.to.push(id),
                _ => {}
            }
        }
        self.restrictions.push(relation);
    }

    pub fn append(&mut self, later: Extract) {
        self.nodes.extend(later.nodes);
        self.gates.extend(later.gates);
        self.roads.extend(later.roads);
        self.waters.extend(later.waters);
        self.restrictions.extend(later.restrictions);
    }
}

/// Whether a way is the line of a river or the edge of a water, in the open.
fn is_water(tags: &[(&str, &str)]) -> bool {
    let is_wet = |tag: &(&str, &str)| {
        matches!(
            *tag,
            ("waterway", "river" | "canal" | "riverbank" | "dock")
                | ("natural", "water" | "coastline")
        )
    };
    tags.iter().any(is_wet) && !tags.iter().any(|&(key, value)| key == "tunnel" && value != "no")
}
