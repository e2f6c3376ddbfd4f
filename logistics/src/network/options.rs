//! How a network's files are to be read, and for whom.

use std::ops::RangeInclusive;

use anyhow::ensure;
use weser_platform::Result;

use super::rules::{Profile, RoadUser, Size};
use super::units::{LengthUnit, SpeedUnit, TimeUnit};

const USUAL_SNAP_LIMIT: f64 = 1000.0;

/// Who drives on a network, and what its files leave open or have wrong.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct NetworkOptions {
    /// Whose rules of the road hold.
    pub profile: Profile,
    /// The vehicle's weight in tonnes when it is fully loaded, if not that of the profile.
    pub weight: Option<f64>,
    /// The vehicle's height in metres, if not that of the profile.
    pub height: Option<f64>,
    /// The vehicle's width in metres, if not that of the profile.
    pub width: Option<f64>,
    /// The vehicle's length in metres, if not that of the profile.
    pub length: Option<f64>,
    /// Of TNTP, GraphML and FleetPy.
    pub time_unit: Option<TimeUnit>,
    /// Of any format but OpenStreetMap's.
    pub length_unit: Option<LengthUnit>,
    /// Of GMNS and MATSim.
    pub speed_unit: Option<SpeedUnit>,
    /// The system of the coordinates in any format but OpenStreetMap's: an EPSG code, a PROJ string
    /// or WKT.
    pub crs: Option<String>,
    /// How many metres a point may lie from the nearest road; 1,000 unless given.
    pub snap_limit: Option<f64>,
    /// Whether to keep the links of a GMNS or MATSim network that are closed to cars and trucks.
    pub all_links: bool,
}

impl NetworkOptions {
    pub(super) fn snap_limit(&self) -> Result<f64> {
        let metres = self.snap_limit.unwrap_or(USUAL_SNAP_LIMIT);
        ensure!(metres >= 0.0, "the snap limit is {metres} metres, and must be 0 or more");
        Ok(metres)
    }

    pub(super) fn road_user(&self) -> Result<RoadUser> {
        let checked = |what, given: Option<f64>, range: RangeInclusive<f64>, unit| {
            let Some(value) = given else { return Ok(None) };
            let (least, most) = (range.start(), range.end());
            ensure!(
                range.contains(&value),
                "the vehicle's {what} is {value} {unit}, and must be from {least} to {most} {unit}"
            );
            ensure!(
                self.profile != Profile::Plain,
                "the plain profile heeds no limit of {what}; choose another profile"
            );
            Ok(given)
        };
        let usual = RoadUser::new(self.profile).size;
        let across = Size::HEIGHTS_AND_WIDTHS;
        let size = Size {
            weight: checked("weight", self.weight, Size::WEIGHTS, "t")?.unwrap_or(usual.weight),
            height: checked("height", self.height, across.clone(), "m")?.unwrap_or(usual.height),
            width: checked("width", self.width, across, "m")?.unwrap_or(usual.width),
            length: checked("length", self.length, Size::LENGTHS, "m")?.unwrap_or(usual.length),
        };
        Ok(RoadUser { profile: self.profile, size })
    }
}
