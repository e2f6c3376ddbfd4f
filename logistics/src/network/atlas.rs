//! All that a network's files say, whoever drives on it.
//!
//! Roads meet at *junctions*, and a *stretch* leads from one to the next by way of *bends*. In
//! OpenStreetMap the bends are nodes too, and are numbered after the junctions. In other formats
//! every node is a junction, and bends only give a link its shape.

use std::ops::Range;

use super::earth::{Point, wrapped};
use super::names::Names;
use super::rules::{Direction, Road, Tags, Timing};
use super::spot::{Node, Position, Spot};
use crate::lists::Lists;

#[derive(Default)]
pub(crate) struct Atlas {
    /// The files, for messages.
    pub source: String,
    pub names: Names,
    pub junctions: usize,
    /// Of each junction, or empty if the files give none. They are degrees wherever that can be had.
    pub points: Vec<Point>,
    /// Of each junction as the files have them, if `points` were converted from these.
    pub projected: Vec<Point>,
    /// Why `points` are no degrees, unless they are.
    pub lack_of_degrees: Option<String>,
    pub stretches: Vec<Stretch>,
    pub bends: Vec<Bend>,
    pub roads: Vec<Road>,
    /// The junctions that have barriers, limits or other rules of their own.
    pub gates: Vec<(u32, Tags)>,
    /// The junctions at which a path may only start or end, in order.
    pub terminals: Vec<u32>,
    pub restrictions: Vec<Restriction>,
    /// Straight parts of rivers, canals and shores.
    pub waters: Vec<[Point; 2]>,
    /// The legs that start at each junction, whether or not anybody may drive them.
    pub exits: Lists<Leg>,
}

pub(crate) struct Stretch {
    pub ends: [u32; 2],
    pub road: u32,
    /// Its bends lie from here to those of the next stretch.
    pub first_bend: u32,
    pub metres: f64,
    /// As the file states them, or as the plain profile reckons them.
    pub seconds: f64,
}

#[derive(Clone, Copy)]
pub(crate) struct Bend {
    pub point: Point,
    /// How much of its stretch lies before it.
    pub share: f64,
}

/// A stretch in one direction.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Leg(pub u32);

/// A part of a leg. Its ends are shares of the stretch, so they fall if the leg runs backward.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Piece {
    pub leg: Leg,
    pub from: f64,
    pub to: f64,
}

/// A rule on going from one leg, along all of `via`, onto any leg of `to`.
pub(crate) struct Restriction {
    pub tags: Tags,
    pub from: Leg,
    pub via: Vec<Leg>,
    pub to: Vec<Leg>,
}

impl Leg {
    pub fn new(stretch: usize, direction: Direction) -> Leg {
        Leg(2 * stretch as u32 + direction as u32)
    }

    pub fn stretch(self) -> usize {
        self.0 as usize / 2
    }

    pub fn direction(self) -> Direction {
        Direction::BOTH[self.0 as usize % 2]
    }

    pub fn reversed(self) -> Leg {
        Leg(self.0 ^ 1)
    }

    pub fn whole(self) -> Piece {
        let from = f64::from(self.0 % 2);
        Piece { leg: self, from, to: 1.0 - from }
    }
}

impl Piece {
    pub fn share(self) -> f64 {
        (self.to - self.from).abs()
    }

    /// Whether a share of its stretch lies between its ends, and at neither.
    pub fn passes(self, share: f64) -> bool {
        self.from.min(self.to) < share && share < self.from.max(self.to)
    }

    pub fn reversed(self) -> Piece {
        Piece { leg: self.leg.reversed(), from: self.to, to: self.from }
    }
}

impl Atlas {
    pub fn has_degrees(&self) -> bool {
        self.lack_of_degrees.is_none()
    }

    /// Whether its roads have OpenStreetMap's tags, and so may have limits.
    pub fn has_signs(&self) -> bool {
        let is_signed =
            |road: &Road| road.timing != Timing::Stated && road.tags.get("highway").is_some();
        self.roads.iter().any(is_signed)
    }

    pub fn tail(&self, leg: Leg) -> u32 {
        self.stretches[leg.stretch()].ends[leg.direction() as usize]
    }

    pub fn head(&self, leg: Leg) -> u32 {
        self.tail(leg.reversed())
    }

    pub fn road(&self, stretch: usize) -> &Road {
        &self.roads[self.stretches[stretch].road as usize]
    }

    pub fn legs(&self) -> impl Iterator<Item = Leg> + Clone + use<> {
        (0..2 * self.stretches.len() as u32).map(Leg)
    }

    pub fn bends_of(&self, stretch: usize) -> Range<usize> {
        let next = self.stretches.get(stretch + 1);
        let end = next.map_or(self.bends.len(), |next| next.first_bend as usize);
        self.stretches[stretch].first_bend as usize..end
    }

    pub fn node_at_bend(&self, bend: usize) -> Option<Node> {
        (self.names.len() > self.junctions).then(|| Node((self.junctions + bend) as u32))
    }

    /// The indices of the bends within a piece, in the order in which it passes them. A whole leg
    /// also passes those that lie on top of its ends.
    pub fn bends_within(&self, piece: Piece) -> impl Iterator<Item = usize> + use<> {
        let all = self.bends_of(piece.leg.stretch());
        let bends = &self.bends[all.clone()];
        let low = piece.from.min(piece.to);
        let high = piece.from.max(piece.to);
        let start = all.start + bends.partition_point(|bend| bend.share <= low && low > 0.0);
        let end = all.start + bends.partition_point(|bend| bend.share < high || high == 1.0);
        let is_forward = piece.leg.direction() == Direction::Forward;
        (start..end).map(move |bend| if is_forward { bend } else { start + end - 1 - bend })
    }

    /// The points of a stretch from end to end. The network must have coordinates.
    pub fn course(&self, stretch: usize) -> impl Iterator<Item = Bend> + Clone {
        let [first, last] = self.stretches[stretch].ends.map(|end| self.points[end as usize]);
        let bends = self.bends[self.bends_of(stretch)].iter().copied();
        [Bend { point: first, share: 0.0 }]
            .into_iter()
            .chain(bends)
            .chain([Bend { point: last, share: 1.0 }])
    }

    pub fn position(&self, spot: Spot) -> Position {
        match spot.position() {
            Position::Junction(node) if node as usize >= self.junctions => {
                let bend = node as usize - self.junctions;
                let after = self.stretches.partition_point(|it| it.first_bend as usize <= bend);
                Position::Along { stretch: after as u32 - 1, share: self.bends[bend].share }
            }
            position => position,
        }
    }

    pub fn point(&self, spot: Spot) -> Option<Point> {
        match spot.position() {
            Position::Junction(node) => {
                let Some(bend) = (node as usize).checked_sub(self.junctions) else {
                    return self.points.get(node as usize).copied();
                };
                Some(self.bends[bend].point)
            }
            Position::Along { stretch, share } => self.point_along(stretch as usize, share),
        }
    }

    pub fn point_along(&self, stretch: usize, share: f64) -> Option<Point> {
        self.points.first()?;
        let course = self.course(stretch);
        let (before, after) = course.clone().zip(course.skip(1)).find(|it| it.1.share >= share)?;
        if after.share == share {
            return Some(after.point);
        }
        let part = (share - before.share) / (after.share - before.share).max(f64::MIN_POSITIVE);
        let wrap = |degrees| if self.has_degrees() { wrapped(degrees) } else { degrees };
        let east = wrap(before.point.0 + part * wrap(after.point.0 - before.point.0));
        Some((east, before.point.1 + part * (after.point.1 - before.point.1)))
    }

    /// The legs that run the same course as this one, itself among them. Most formats have a
    /// two-way road as two stretches.
    pub fn alongside(&self, leg: Leg) -> impl Iterator<Item = Leg> {
        let points = |leg: Leg| self.bends_within(leg.whole()).map(|bend| self.bends[bend].point);
        let is_alongside = move |other: &Leg| {
            let may_differ = self.names.len() > self.junctions;
            *other == leg
                || !may_differ
                    && self.head(*other) == self.head(leg)
                    && other.stretch() != leg.stretch()
                    && points(*other).eq(points(leg))
        };
        self.exits.of(self.tail(leg)).iter().copied().filter(is_alongside)
    }
}
