//! From OpenStreetMap's ways to stretches between junctions.

use std::ops::Range;

use anyhow::ensure;
use rustc_hash::FxHashMap;
use weser_platform::Result;

use super::extract::{Extract, Way};
use super::{ferry, restrictions};
use crate::network::atlas::{Atlas, Bend, Stretch};
use crate::network::earth::{Point, is_on_earth, metres_between};
use crate::network::read::draft;
use crate::network::rules::{Class, Road, Tags, Timing, USUAL_SPEED, metres_a_second};

/// In metres. A water with less of an edge is a pond, which anybody walks round.
const SHORTEST_SHORE: f64 = 400.0;

/// A node of the file.
struct Place {
    id: i64,
    point: Point,
    role: Role,
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    OffRoad,
    Bend,
    Junction,
    /// A junction that the atlas has, with its number there.
    Numbered(u32),
}

struct Assembly {
    atlas: Atlas,
    places: Vec<Place>,
    /// Of each of the atlas's bends.
    bend_ids: Vec<i64>,
}

pub(super) fn assemble(extract: Extract, source: &str) -> Result<Atlas> {
    let Extract { nodes, gates, roads, waters, restrictions, .. } = extract;
    let mut places = Vec::with_capacity(nodes.len());
    let mut indices = FxHashMap::with_capacity_and_hasher(nodes.len(), Default::default());
    for (id, point) in nodes {
        ensure!(is_on_earth(point), "{source}: the node {id} lies at {point:?}; is it damaged?");
        indices.entry(id).or_insert_with(|| {
            places.push(Place { id, point, role: Role::OffRoad });
            places.len() as u32 - 1
        });
    }
    let atlas = Atlas { source: source.to_owned(), ..Atlas::default() };
    let mut assembly = Assembly { atlas, places, bend_ids: Vec::new() };

    // Extracts that were merged have some ways twice.
    let mut stretches_of_ways = FxHashMap::<i64, Range<usize>>::default();
    let roads = roads.into_iter().filter(|way| stretches_of_ways.insert(way.id, 0..0).is_none());
    let roads: Vec<_> = roads.map(|way| (runs(&way.nodes, &indices), way)).collect();
    for run in roads.iter().flat_map(|(runs, _)| runs) {
        assembly.assign_roles(run);
    }
    for place in gates.iter().filter_map(|(id, _)| indices.get(id)) {
        assembly.places[*place as usize].role = Role::Junction;
    }
    let mut road_numbers = FxHashMap::<&Tags, u32>::default();
    for (runs, way) in &roads {
        let kinds = &mut assembly.atlas.roads;
        let road = *road_numbers.entry(&way.tags).or_insert_with(|| {
            kinds.push(road(&way.tags));
            kinds.len() as u32 - 1
        });
        stretches_of_ways.insert(way.id, assembly.add_way(way, road, runs));
    }
    for run in waters.iter().flat_map(|nodes| runs(nodes, &indices)) {
        assembly.add_water(&run);
    }

    let Assembly { mut atlas, places, bend_ids } = assembly;
    let junction = |id: i64| match places[*indices.get(&id)? as usize].role {
        Role::Numbered(junction) => Some(junction),
        _ => None,
    };
    atlas.gates = gates.into_iter().filter_map(|(id, tags)| Some((junction(id)?, tags))).collect();
    atlas.junctions = atlas.names.len();
    for id in bend_ids {
        atlas.names.push(id);
    }
    ensure!(
        roads.is_empty() || !places.is_empty(),
        "{source}: it has ways but none of their nodes; fetch those too"
    );
    draft::connect(&mut atlas)?;
    atlas.restrictions = restrictions::resolve(restrictions, &atlas, &stretches_of_ways, junction);
    Ok(atlas)
}

/// The unbroken parts of a way, as indices of places. An extract cuts ways off at its edge.
fn runs(nodes: &[i64], indices: &FxHashMap<i64, u32>) -> Vec<Vec<u32>> {
    let mut places: Vec<_> = nodes.iter().map(|id| indices.get(id).copied()).collect();
    places.dedup();
    let runs = places.split(Option::is_none).filter(|run| run.len() > 1);
    runs.map(|run| run.iter().flatten().copied().collect()).collect()
}

impl Assembly {
    fn assign_roles(&mut self, run: &[u32]) {
        for (index, &place) in run.iter().enumerate() {
            let role = &mut self.places[place as usize].role;
            let is_an_end = index == 0 || index + 1 == run.len();
            *role = if *role == Role::OffRoad && !is_an_end { Role::Bend } else { Role::Junction };
        }
    }

    /// Gives the numbers of its stretches.
    fn add_way(&mut self, way: &Way, road: u32, runs: &[Vec<u32>]) -> Range<usize> {
        let first = self.atlas.stretches.len();
        for run in runs {
            let mut start = 0;
            for end in 1..run.len() {
                if self.places[run[end] as usize].role != Role::Bend {
                    self.add_stretch(&run[start..=end], road);
                    start = end;
                }
            }
        }
        let stretches = &mut self.atlas.stretches[first..];
        let metres: f64 = stretches.iter().map(|stretch| stretch.metres).sum();
        let speed = match crossing_time(&way.tags) {
            Some(seconds) => (metres / seconds).max(f64::MIN_POSITIVE),
            None => metres_a_second(plain_speed(&way.tags)),
        };
        for stretch in stretches {
            stretch.seconds = stretch.metres / speed;
        }
        first..self.atlas.stretches.len()
    }

    /// Takes its places from one junction to the next.
    fn add_stretch(&mut self, places: &[u32], road: u32) {
        let first_bend = self.atlas.bends.len();
        let mut metres = 0.0;
        for pair in places.windows(2) {
            let [from, to] = [pair[0], pair[1]].map(|place| &self.places[place as usize]);
            metres += metres_between(from.point, to.point);
            if to.role == Role::Bend {
                self.atlas.bends.push(Bend { point: to.point, share: metres });
                self.bend_ids.push(to.id);
            }
        }
        for bend in &mut self.atlas.bends[first_bend..] {
            bend.share /= metres.max(f64::MIN_POSITIVE);
        }
        let ends = [places[0], places[places.len() - 1]].map(|place| self.junction(place));
        let first_bend = first_bend as u32;
        self.atlas.stretches.push(Stretch { ends, road, first_bend, metres, seconds: 0.0 });
    }

    fn junction(&mut self, place: u32) -> u32 {
        let place = &mut self.places[place as usize];
        if let Role::Numbered(junction) = place.role {
            return junction;
        }
        let junction = self.atlas.names.push(place.id);
        self.atlas.points.push(place.point);
        place.role = Role::Numbered(junction);
        junction
    }

    fn add_water(&mut self, run: &[u32]) {
        let points = |pair: &[u32]| [pair[0], pair[1]].map(|it| self.places[it as usize].point);
        let lines = run.windows(2).map(points);
        let length = || lines.clone().map(|[from, to]| metres_between(from, to)).sum::<f64>();
        if run.first() != run.last() || length() >= SHORTEST_SHORE {
            self.atlas.waters.extend(lines);
        }
    }
}

fn road(tags: &Tags) -> Road {
    let class = Class::of(tags);
    let plain = match tags.get("oneway") {
        _ if !class.is_public_road() || class == Class::Unsurveyed => [false, false],
        Some("yes" | "true" | "1") => [true, false],
        Some("-1") => [false, true],
        Some(_) => [true, true],
        None => [true, class != Class::Motorway && tags.get("junction") != Some("roundabout")],
    };
    let timing = if crossing_time(tags).is_some() { Timing::Stated } else { Timing::FromTags };
    Road { tags: tags.clone(), plain, timing }
}

/// In seconds, of a ferry that states it.
fn crossing_time(tags: &Tags) -> Option<f64> {
    tags.get("duration").filter(|_| Class::of(tags) == Class::Ferry).and_then(ferry::seconds)
}

/// In km/h.
fn plain_speed(tags: &Tags) -> f64 {
    let limit = tags.get("maxspeed").filter(|text| text.bytes().all(|byte| byte.is_ascii_digit()));
    let speed = limit.and_then(|text| text.parse().ok());
    speed.filter(|&speed: &f64| speed > 0.0 && speed.is_finite()).unwrap_or(USUAL_SPEED)
}
