//! The classes of roads.

use super::tags::{Tags, parts};

/// From the fastest to the slowest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Class {
    Motorway,
    Trunk,
    Primary,
    MotorwayLink,
    Secondary,
    TrunkLink,
    /// The file gives no class.
    Unstated,
    /// A tertiary road, or a link of a primary, secondary or tertiary one.
    Tertiary,
    Unclassified,
    Residential,
    /// A road whose class is yet to be surveyed.
    Unsurveyed,
    Service,
    LivingStreet,
    Ferry,
    /// A track, a pedestrian street or a busway, which is closed unless a tag opens it.
    Reserved,
    /// A footway, steps, or a road that is not built.
    NoRoad,
}

impl Class {
    /// That of a merged edge is the slowest of its parts'.
    pub fn of(tags: &Tags) -> Class {
        match (tags.get("highway"), tags.get("route")) {
            (_, Some("ferry" | "shuttle_train")) => Class::Ferry,
            (Some(highway), _) => parts(highway).map(Class::called).max().unwrap_or(Class::NoRoad),
            (None, _) => Class::Unstated,
        }
    }

    pub fn called(highway: &str) -> Class {
        match highway {
            "motorway" => Class::Motorway,
            "motorway_link" => Class::MotorwayLink,
            "trunk" => Class::Trunk,
            "trunk_link" => Class::TrunkLink,
            "primary" => Class::Primary,
            "secondary" => Class::Secondary,
            "tertiary" | "primary_link" | "secondary_link" | "tertiary_link" => Class::Tertiary,
            "unclassified" => Class::Unclassified,
            "residential" => Class::Residential,
            "road" => Class::Unsurveyed,
            "service" => Class::Service,
            "living_street" => Class::LivingStreet,
            "track" | "pedestrian" | "busway" => Class::Reserved,
            _ => Class::NoRoad,
        }
    }

    /// Whether it is open to vehicles unless a tag says otherwise.
    pub fn is_public_road(self) -> bool {
        self <= Class::LivingStreet
    }

    pub fn is_motorway(self) -> bool {
        matches!(self, Class::Motorway | Class::MotorwayLink)
    }

    /// In km/h, where no limit is given.
    pub(super) fn usual_speed(self) -> f64 {
        match self {
            Class::Motorway => 120.0,
            Class::Trunk => 90.0,
            Class::Primary => 65.0,
            Class::MotorwayLink => 60.0,
            Class::Secondary => 55.0,
            Class::TrunkLink | Class::Unstated => super::USUAL_SPEED,
            Class::Tertiary => 45.0,
            Class::Unclassified => 40.0,
            Class::Residential | Class::Unsurveyed => 30.0,
            Class::Service | Class::Ferry => 15.0,
            Class::LivingStreet | Class::Reserved | Class::NoRoad => 10.0,
        }
    }
}
