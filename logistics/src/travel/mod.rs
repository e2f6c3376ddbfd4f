//! How long it takes, and how far it is, from one place of a problem to another.

mod direct;
mod hop;
mod journey;
mod pace;
mod roads;
mod rows;
mod table;
mod zones;

use std::sync::Arc;

use weser_platform::Shape;

pub(crate) use direct::{Direct, Rounding};
use hop::Stage;
pub(crate) use hop::{Hop, Place};
pub(crate) use journey::Journey;
pub(crate) use pace::Pace;
pub(crate) use roads::{Closure, RoadSite, Roads};
use table::Table;
pub(crate) use zones::{Zone, Zones};

use crate::network::{self, Piece, Point};

pub(crate) enum Map {
    Direct(Direct),
    Roads(Box<Roads>),
}

/// How a truck gets about.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Mobility {
    /// Which table or graph holds for it, on a map that has several.
    pub table: usize,
    /// How many times as long as the map says it takes, on a map without roads.
    pub slowness: f64,
}

/// The map as it is for one mobility, between two changes to the closed roads.
#[derive(Clone)]
pub(crate) enum Travel<'a> {
    Direct(&'a Direct, Mobility),
    Roads(&'a Roads, Arc<Table>),
}

impl Mobility {
    pub const USUAL: Mobility = Mobility { table: 0, slowness: 1.0 };
}

impl Map {
    pub fn sites(&self) -> usize {
        match self {
            Map::Direct(direct) => direct.names.len(),
            Map::Roads(roads) => roads.sites.len(),
        }
    }

    /// With no road closed.
    pub fn open(&self, mobility: Mobility) -> Travel<'_> {
        self.at(f64::NEG_INFINITY, mobility)
    }

    pub fn at(&self, minute: f64, mobility: Mobility) -> Travel<'_> {
        match self {
            Map::Direct(direct) => Travel::Direct(direct, mobility),
            Map::Roads(roads) => Travel::Roads(roads, roads.table_at(minute, mobility.table)),
        }
    }

    /// When a road next closes or opens.
    pub fn next_change(&self, after: f64) -> Option<f64> {
        match self {
            Map::Direct(_) => None,
            Map::Roads(roads) => roads.next_change(after),
        }
    }

    /// A node's id, or a site's name. The open end of a route has none.
    pub fn name(&self, place: Place) -> String {
        match self {
            _ if place == Place::ANYWHERE => String::new(),
            Map::Direct(direct) => direct.names[place.0 as usize].clone(),
            Map::Roads(roads) => roads.name(place),
        }
    }

    pub fn point(&self, place: Place) -> Option<Point> {
        match self {
            _ if place == Place::ANYWHERE => None,
            Map::Direct(direct) => direct.points.get(place.0 as usize).copied(),
            Map::Roads(roads) => roads.point(place),
        }
    }

    pub fn is_geographic(&self) -> bool {
        match self {
            Map::Direct(direct) => direct.is_geographic && !direct.points.is_empty(),
            Map::Roads(roads) => roads.network.atlas().has_degrees(),
        }
    }

    /// Through at most `most` of the points, spread evenly and with both ends.
    pub fn shape(&self, points: &[Point], most: usize) -> Shape {
        network::shape(points, most, self.is_geographic())
    }

    /// Whether a site is too far from every road.
    pub fn is_off_road(&self, place: Place) -> bool {
        matches!(self, Map::Roads(roads) if roads.is_off_road(place))
    }

    /// The points that a piece of road passes between its ends.
    fn bends(&self, piece: Option<Piece>) -> impl Iterator<Item = Point> {
        let atlas = if let Map::Roads(roads) = self { Some(roads.network.atlas()) } else { None };
        let pieces = atlas.zip(piece).into_iter();
        pieces.flat_map(|(atlas, piece)| atlas.bends_within(piece).map(|it| atlas.bends[it].point))
    }
}

impl Travel<'_> {
    /// `to` is a site.
    #[inline(always)]
    pub fn hop(&self, from: Place, to: Place) -> Hop {
        match self {
            _ if from == Place::ANYWHERE || to == Place::ANYWHERE => Hop::default(),
            Travel::Direct(direct, mobility) => {
                let hop = direct.hop(mobility.table, from, to);
                Hop { minutes: hop.minutes * mobility.slowness, ..hop }
            }
            Travel::Roads(roads, table) => roads.hop(table, from, to),
        }
    }

    /// Brings a hop into the processor's cache. Many such loads overlap, where look-ups that are
    /// each followed by a decision wait one after another.
    #[inline(always)]
    pub fn preload(&self, from: Place, to: Place) {
        if let Travel::Roads(_, table) = self {
            table.rows.preload(from, to);
        }
    }

    /// Each place on the fastest way after `from`, with the hop from `from` to it. There must be one.
    fn way(&self, from: Place, to: Place) -> Vec<Stage> {
        match self {
            Travel::Roads(roads, table) => roads.way(table, from, to),
            Travel::Direct(..) => {
                vec![Stage { place: to, so_far: self.hop(from, to), piece: None }]
            }
        }
    }
}
