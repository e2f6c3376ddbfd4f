//! Moving a point onto a road where a vehicle could stop for it.
//!
//! The nearest road is taken, but each drawback of a road counts as so many more metres.

use std::fmt;
use std::sync::Arc;

use super::atlas::{Atlas, Leg};
use super::earth::{Point, metres_between};
use super::index::{Foot, Index};
use super::routing::{Graph, Standing};
use super::rules::{Class, Direction};
use super::spot::{Node, Spot};

/// For a place where nobody can be served, such as a tunnel, or which a vehicle could not leave.
const UNFIT: f64 = 1000.0;
/// For a road that is cut off from most others. Farther from those, a point is left on its island.
const APART: f64 = 250.0;
/// For a bridge, which may pass high above the point, and for a road that only some of a fleet reach.
const AWKWARD: f64 = 50.0;
/// A road that is passed over is worth a word if it is this much nearer than the one that is taken.
const MUCH_NEARER: f64 = 100.0;
/// A place that comes this near to a node is that node.
const AT_A_NODE: f64 = 1.0;
const FIRST_RADIUS: f64 = 60.0;

/// Where a point has been moved to.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Snap {
    /// The place on the road.
    pub spot: Spot,
    /// How far that is from the point.
    pub metres: f64,
    /// Why it may not be the place that was meant.
    pub doubt: Option<SnapDoubt>,
}

/// What is wrong with the best place that could be found for a point. It is shown as words that go
/// on from "the point was moved".
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum SnapDoubt {
    /// The road lies in a tunnel.
    Tunnel,
    /// The road is a motorway or a ramp of one.
    Motorway,
    /// The road is a ferry's line.
    Ferry,
    /// A river, a canal or a shore lies between the point and the road.
    Water,
    /// A much nearer road is closed to the vehicle, or does not lead both there and back.
    NearerRoad,
}

pub(super) struct Snapper<'a> {
    pub atlas: &'a Atlas,
    pub index: &'a Index,
    /// One for each kind of vehicle.
    pub graphs: &'a [Arc<Graph>],
    /// In metres.
    pub limit: f64,
}

#[derive(Clone, Copy)]
struct Candidate {
    /// Its metres, and those of its drawbacks.
    score: f64,
    stretch: usize,
    foot: Foot,
    doubt: Option<SnapDoubt>,
}

impl Snapper<'_> {
    /// Gives nothing if no open road lies within the limit.
    pub fn snap(&self, point: Point) -> Option<Snap> {
        let mut radius = FIRST_RADIUS;
        loop {
            let reach = radius.min(self.limit);
            let feet =
                self.index.around(point, reach).map(|it| (it, Foot::on(self.atlas, it, point)));
            let feet: Vec<_> = feet.filter(|(_, foot)| foot.metres <= reach).collect();
            let candidates = feet.iter().filter_map(|&(it, foot)| self.candidate(it, foot, point));
            let best = candidates.min_by(|one, other| {
                one.score.total_cmp(&other.score).then(one.stretch.cmp(&other.stretch))
            });
            if reach < self.limit && best.is_none_or(|best| best.score > reach) {
                radius *= 3.0;
                continue;
            }
            let best = best?;
            let has_a_nearer_road = feet.iter().any(|&(stretch, foot)| {
                foot.metres + MUCH_NEARER < best.foot.metres
                    && is_a_street(self.atlas, stretch)
                    && !self.index.has_water_between(point, foot.point)
            });
            let doubt = best.doubt.or(has_a_nearer_road.then_some(SnapDoubt::NearerRoad));
            return Some(Snap { spot: self.spot(best), metres: best.foot.metres, doubt });
        }
    }

    fn candidate(&self, stretch: usize, foot: Foot, point: Point) -> Option<Candidate> {
        let standings = self.graphs.iter().map(|graph| standing(graph, stretch));
        let best = standings.clone().flatten().min()?;
        let is_across_water = || self.index.has_water_between(point, foot.point);
        let doubt = doubt_about(self.atlas, stretch)
            .or_else(|| (foot.metres > AT_A_NODE && is_across_water()).then_some(SnapDoubt::Water));
        let drawbacks = [
            (doubt.is_some() || is_a_connector(self.atlas, stretch), UNFIT),
            (best == Standing::Stranded, UNFIT),
            (best == Standing::Apart, APART),
            (standings.clone().any(|standing| standing != Some(best)), AWKWARD),
            (self.atlas.road(stretch).tags.affirms("bridge"), AWKWARD),
        ];
        let handicap: f64 = drawbacks.iter().filter(|it| it.0).map(|(_, metres)| metres).sum();
        Some(Candidate { score: foot.metres + handicap, stretch, foot, doubt })
    }

    fn spot(&self, Candidate { stretch, foot, .. }: Candidate) -> Spot {
        let atlas = self.atlas;
        let ends = atlas.stretches[stretch].ends.map(Node);
        let bends = atlas.bends_of(stretch).map_while(|bend| atlas.node_at_bend(bend));
        let distance =
            |node: Node| Some((metres_between(foot.point, atlas.point(node.into())?), node));
        let nodes = ends.into_iter().chain(bends).filter_map(distance);
        match nodes.min_by(|one, other| one.0.total_cmp(&other.0)) {
            Some((metres, node)) if metres <= AT_A_NODE => node.into(),
            _ => Spot::along(stretch, foot.share),
        }
    }
}

/// That of the better of its two directions. A closed stretch has none.
pub(super) fn standing(graph: &Graph, stretch: usize) -> Option<Standing> {
    let of_direction = |direction| graph.parts().of_leg(graph, Leg::new(stretch, direction));
    Direction::BOTH.into_iter().filter_map(of_direction).min()
}

pub(super) fn doubt_about(atlas: &Atlas, stretch: usize) -> Option<SnapDoubt> {
    let tags = &atlas.road(stretch).tags;
    let class = Class::of(tags);
    // A passage through a house is where its deliveries go.
    if tags.affirms("tunnel") && tags.get("tunnel") != Some("building_passage") {
        Some(SnapDoubt::Tunnel)
    } else if class.is_motorway() {
        Some(SnapDoubt::Motorway)
    } else {
        (class == Class::Ferry).then_some(SnapDoubt::Ferry)
    }
}

/// A planner joins a zone to the roads by links that are not there.
fn is_a_connector(atlas: &Atlas, stretch: usize) -> bool {
    let stretch = &atlas.stretches[stretch];
    stretch.seconds == 0.0
        || stretch.ends.iter().any(|end| atlas.terminals.binary_search(end).is_ok())
}

fn is_a_street(atlas: &Atlas, stretch: usize) -> bool {
    doubt_about(atlas, stretch).is_none() && !is_a_connector(atlas, stretch)
}

impl fmt::Display for SnapDoubt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            SnapDoubt::Tunnel => "into a tunnel, for want of another road",
            SnapDoubt::Motorway => "onto a motorway, for want of another road",
            SnapDoubt::Ferry => "onto a ferry's line, for want of a road",
            SnapDoubt::Water => "across water, for want of another road",
            SnapDoubt::NearerRoad => "past a nearer road that is closed or cut off",
        })
    }
}
