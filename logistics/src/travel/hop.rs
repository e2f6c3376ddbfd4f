//! Places, and the way from one to another.

use std::ops::{Add, Sub};

use crate::network::Piece;
use crate::window::OPEN;

/// Where a truck can stand. The first places are the sites, which orders and depots lie at; any
/// others are junctions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Place(pub u32);

/// The fastest way between two places, on empty roads.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Hop {
    pub minutes: f64,
    pub distance: f64,
}

/// A part of a way, within which a truck cannot turn.
#[derive(Clone, Copy)]
pub(super) struct Stage {
    /// At its end.
    pub place: Place,
    pub so_far: Hop,
    /// What it drives to get there, on a map with roads.
    pub piece: Option<Piece>,
}

impl Place {
    /// The open end of a route, which lies no way from any place.
    pub const ANYWHERE: Place = Place(u32::MAX);
}

impl Hop {
    /// Too long for any window, yet finite, so that differences stay numbers.
    pub const NO_WAY: Hop = Hop { minutes: 5.0 * OPEN, distance: 5.0 * OPEN };

    pub fn exists(self) -> bool {
        self.distance < Hop::NO_WAY.distance
    }
}

impl Add for Hop {
    type Output = Hop;

    #[inline]
    fn add(self, other: Hop) -> Hop {
        Hop { minutes: self.minutes + other.minutes, distance: self.distance + other.distance }
    }
}

impl Sub for Hop {
    type Output = Hop;

    #[inline]
    fn sub(self, other: Hop) -> Hop {
        Hop { minutes: self.minutes - other.minutes, distance: self.distance - other.distance }
    }
}
