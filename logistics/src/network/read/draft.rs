//! A network while it is being read.

use anyhow::{bail, ensure};
use rustc_hash::FxHashMap;
use weser_platform::Result;

use super::projection::Projection;
use super::system::System;
use crate::lines::{LARGEST_NUMBER, excerpt};
use crate::lists::Lists;
use crate::network::atlas::{Atlas, Bend, Stretch};
use crate::network::earth::{Point, distance_on_plane, is_on_earth, metres_between};
use crate::network::rules::{Road, Tags};
use crate::network::spot::Node;

const NAME_THE_SYSTEM: &str = "name their system as `crs` or --crs, such as EPSG:25832";

#[derive(Default)]
pub(crate) struct Draft {
    pub(super) atlas: Atlas,
    points: Vec<Option<Point>>,
    road_numbers: FxHashMap<Road, u32>,
}

pub(crate) struct NewLink<'a> {
    pub ends: [Node; 2],
    /// As [`Draft::road`] has numbered it.
    pub road: u32,
    pub metres: f64,
    pub seconds: f64,
    /// Its points from either end to the other, if the file has them.
    pub shape: &'a [Point],
}

impl Draft {
    pub fn add_node(&mut self, name: &str, point: Option<Point>) -> Result<Node, String> {
        if self.atlas.names.find_exactly(name).is_some() {
            return Err(format!("the node `{}` is listed twice", excerpt(name)));
        }
        self.points.push(point);
        Ok(Node(self.atlas.names.push(name)))
    }

    pub(super) fn node(&self, name: &str) -> Result<Node, String> {
        let node = self.atlas.names.find(name).map(Node);
        node.ok_or_else(|| format!("`{}` is not among the nodes", excerpt(name)))
    }

    pub(super) fn node_or_new(&mut self, name: &str) -> Node {
        Node(self.atlas.names.find_exactly(name).unwrap_or_else(|| {
            self.points.push(None);
            self.atlas.names.push(name)
        }))
    }

    pub(super) fn place(&mut self, node: Node, point: Point) {
        self.points[node.0 as usize] = Some(point);
    }

    pub(super) fn forbid_passing(&mut self, node: Node) {
        self.atlas.terminals.push(node.0);
    }

    pub(super) fn tag(&mut self, node: Node, tags: Tags) {
        self.atlas.gates.extend(tags.may_stop_a_vehicle().then_some((node.0, tags)));
    }

    /// The number of a kind of road.
    pub fn road(&mut self, road: Road) -> u32 {
        *self.road_numbers.entry(road).or_insert_with_key(|road| {
            self.atlas.roads.push(road.clone());
            self.atlas.roads.len() as u32 - 1
        })
    }

    pub fn add_link(&mut self, link: NewLink<'_>) -> Result<(), String> {
        let NewLink { ends, road, metres, seconds, shape } = link;
        for (value, what, unit) in [(metres, "length", "m"), (seconds, "travel time", "s")] {
            if !(0.0..=LARGEST_NUMBER).contains(&value) {
                return Err(format!(
                    "the link's {what} of {value} {unit} is not from 0 to 100000000; are the units \
                     right?"
                ));
            }
        }
        let first_bend = self.atlas.bends.len() as u32;
        self.add_bends(ends, shape);
        let ends = ends.map(|node| node.0);
        self.atlas.stretches.push(Stretch { ends, road, first_bend, metres, seconds });
        Ok(())
    }

    /// A shape that does not lead from one end to the other is in other coordinates, and is left out.
    fn add_bends(&mut self, ends: [Node; 2], shape: &[Point]) {
        let [Some(from), Some(to)] = ends.map(|node| self.points[node.0 as usize]) else { return };
        let &[first, ref bends @ .., last] = shape else { return };
        let gap = distance_on_plane(from, first) + distance_on_plane(last, to);
        let gap_if_reversed = distance_on_plane(from, last) + distance_on_plane(first, to);
        let length: f64 = shape.windows(2).map(|pair| distance_on_plane(pair[0], pair[1])).sum();
        if gap.min(gap_if_reversed) <= length / 2.0 && length.is_finite() {
            let start = self.atlas.bends.len();
            self.atlas.bends.extend(bends.iter().map(|&point| Bend { point, share: 0.0 }));
            if gap_if_reversed < gap {
                self.atlas.bends[start..].reverse();
            }
        }
    }

    /// The nodes' points, if every node has one.
    pub(super) fn points(&self) -> Option<Vec<Point>> {
        self.points.iter().copied().collect()
    }

    /// `source` names the files in messages.
    pub fn finish(self, source: &str, system: &System) -> Result<Atlas> {
        let points = self.points();
        let Draft { mut atlas, points: given, .. } = self;
        if let Some(missing) = given.iter().position(Option::is_none)
            && given.iter().any(Option::is_some)
        {
            let name = excerpt(atlas.names.get(missing as u32));
            tracing::warn!("{source}: the node `{name}` has no coordinates, so none are used");
        }
        atlas.source = source.to_owned();
        atlas.junctions = atlas.names.len();
        atlas.terminals.sort_unstable();
        atlas.terminals.dedup();
        connect(&mut atlas)?;
        if let Some(points) = points {
            atlas.points = points;
            atlas.lack_of_degrees = find_degrees(&mut atlas, system)?;
            measure_bends(&mut atlas);
        } else {
            atlas.lack_of_degrees = Some("some have no coordinates; add them".to_owned());
            atlas.bends.clear();
            for stretch in &mut atlas.stretches {
                stretch.first_bend = 0;
            }
        }
        Ok(atlas)
    }
}

/// Lists the legs from each junction, once all stretches are there.
pub(super) fn connect(atlas: &mut Atlas) -> Result<()> {
    ensure!(!atlas.stretches.is_empty(), "{}: it has no link that a truck can use", atlas.source);
    atlas.exits = Lists::dealt(atlas.junctions, atlas.legs().map(|leg| (atlas.tail(leg), leg)));
    Ok(())
}

/// Converts the points to degrees if they need it. Says why they are none, if they are none.
fn find_degrees(atlas: &mut Atlas, system: &System) -> Result<Option<String>> {
    let source = &atlas.source;
    let name = match system {
        System::Degrees => {
            if let Some(node) = atlas.points.iter().position(|&point| !is_on_earth(point)) {
                bail!(
                    "{source}: its coordinates are said to be longitudes and latitudes, but the \
                     node `{}` lies at {:?}; {NAME_THE_SYSTEM}",
                    excerpt(atlas.names.get(node as u32)),
                    atlas.points[node]
                );
            }
            return Ok(None);
        }
        System::Unstated if system.has_degrees(&atlas.points) => return Ok(None),
        System::Unstated | System::Plane => {
            return Ok(Some(format!("they lie on a plane; {NAME_THE_SYSTEM}")));
        }
        System::Named(name) => name,
    };
    let all = atlas.points.iter().copied().chain(atlas.bends.iter().map(|bend| bend.point));
    match Projection::new(name, all) {
        Ok(projection) => {
            let degrees = atlas.points.iter().map(|&point| projection.degrees(point)).collect();
            atlas.projected = std::mem::replace(&mut atlas.points, degrees);
            for bend in &mut atlas.bends {
                bend.point = projection.degrees(bend.point);
            }
            Ok(None)
        }
        Err(fault) => {
            let cause = format!("the coordinate system `{}` {fault}", excerpt(name));
            if System::Unstated.has_degrees(&atlas.points) {
                tracing::warn!("{source}: {cause}, so the coordinates are taken for degrees");
                return Ok(None);
            }
            if fault.is_of_the_file() {
                tracing::warn!(
                    "{source}: {cause}, so places can be given only by their nodes' ids"
                );
            }
            Ok(Some(format!("{cause}; {NAME_THE_SYSTEM}")))
        }
    }
}

/// Gives each bend its share of its stretch.
fn measure_bends(atlas: &mut Atlas) {
    let distance = if atlas.has_degrees() { metres_between } else { distance_on_plane };
    for stretch in 0..atlas.stretches.len() {
        let range = atlas.bends_of(stretch);
        if range.is_empty() {
            continue;
        }
        let [mut last, end] = atlas.stretches[stretch].ends.map(|it| atlas.points[it as usize]);
        let mut length = 0.0;
        for bend in &mut atlas.bends[range.clone()] {
            length += distance(last, bend.point);
            bend.share = length;
            last = bend.point;
        }
        let whole = (length + distance(last, end)).max(f64::MIN_POSITIVE);
        for bend in &mut atlas.bends[range] {
            bend.share /= whole;
        }
    }
}
