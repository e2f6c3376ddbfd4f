//! Whether a network's lengths and speeds can be true, and in which unit they would be.

use std::fmt::Display;
use std::ops::RangeInclusive;

use anyhow::ensure;
use weser_platform::Result;

use crate::lines::excerpt;
use crate::network::atlas::{Atlas, Stretch};
use crate::network::earth::{Point, distance_on_plane, metres_between};
use crate::network::units::{LengthUnit, SpeedUnit, TimeUnit};

/// How much longer than the straight line between its ends a typical link may be.
const LIKELY_DETOURS: RangeInclusive<f64> = 0.5..=2.5;
/// No sketch of a network is this far from its map, so beyond it the unit is wrong.
const ABSURD_DETOUR: f64 = 20.0;
/// A map in metres or feet is wider than this. A smaller one is a sketch, and tells no lengths.
const SMALLEST_MAP: f64 = 1000.0;
/// This and the next two are in km/h. A typical link has one of these speeds, or the unit is wrong.
const POSSIBLE_SPEEDS: RangeInclusive<f64> = 3.0..=160.0;
const LIKELY_SPEEDS: RangeInclusive<f64> = 15.0..=130.0;
/// No single link is faster.
const HIGHEST_SPEED: f64 = 300.0;
/// In metres. On a shorter link, a time that was rounded gives any speed.
const SHORTEST_TIMED: f64 = 100.0;

/// The units that a network was read in.
pub(super) struct Units {
    pub length: LengthUnit,
    /// The user has chosen the unit of length, or the format's coordinates are often mere sketches.
    pub is_length_trusted: bool,
    pub pace: Pace,
}

/// The unit of whichever the file gives of each link.
#[derive(Clone, Copy)]
pub(super) enum Pace {
    Time(TimeUnit),
    Speed(SpeedUnit),
}

/// The coordinates of a network's nodes, as a means to measure its links.
pub(super) struct Ruler<'a> {
    pub points: &'a [Point],
    pub are_degrees: bool,
}

/// Says so if the lengths contradict the coordinates or the speeds are impossible. It refuses a unit
/// of length that is plainly wrong.
pub(super) fn check(atlas: &Atlas, units: &Units) -> Result<()> {
    let ruler = Ruler { points: &atlas.points, are_degrees: atlas.has_degrees() };
    let links = atlas.stretches.iter().map(|it| (it.ends, it.metres / units.length.size()));
    if let Some(ratio) = ruler.typical_ratio(links)
        && !ruler.fits(ratio, units.length)
    {
        let fitting = LengthUnit::ALL.iter().filter(|&&unit| ruler.fits(ratio, unit));
        let advice = advice("they fit", fitting, "length");
        let detour = ratio * units.length.size();
        let finding = format!(
            "{}: the lengths contradict the coordinates: read in the unit {}, a typical link is \
             {detour:.3} times as long as the straight line between its ends{advice}",
            atlas.source, units.length
        );
        ensure!(units.is_length_trusted || !is_absurd(detour) || advice.is_empty(), "{finding}");
        tracing::warn!("{finding}");
    }
    check_speeds(atlas, units);
    Ok(())
}

fn check_speeds(atlas: &Atlas, units: &Units) {
    let speed = |stretch: &Stretch| 3.6 * stretch.metres / stretch.seconds;
    let timed = || atlas.stretches.iter().filter(|it| it.metres > 0.0 && it.seconds > 0.0);
    let Some(typical) = median(timed().map(speed)) else { return };
    let source = &atlas.source;
    if !is_a_possible_speed(typical) {
        let is_likely = |factor: f64| LIKELY_SPEEDS.contains(&(typical * factor));
        let advice = match units.pace {
            Pace::Speed(read) => {
                let fitting = SpeedUnit::ALL.iter().filter(|it| is_likely(it.size() / read.size()));
                advice("the speeds fit", fitting, "speed")
            }
            Pace::Time(read) => {
                let times = TimeUnit::ALL.iter().filter(|it| is_likely(read.size() / it.size()));
                let lengths = LengthUnit::ALL.iter();
                let lengths = lengths.filter(|it| is_likely(it.size() / units.length.size()));
                advice("the times fit", times, "time")
                    + &advice("the lengths fit", lengths, "length")
            }
        };
        tracing::warn!(
            "{source}: its speeds are impossible: a typical link is driven at {typical:.1} km/h{advice}"
        );
        return;
    }
    let too_fast = || timed().filter(|it| it.metres >= SHORTEST_TIMED && speed(it) > HIGHEST_SPEED);
    if let Some(first) = too_fast().next() {
        let [from, to] = first.ends.map(|end| excerpt(atlas.names.get(end)));
        tracing::warn!(
            "{source}: the link from `{from}` to `{to}` is driven at {:.0} km/h, and {} in all at \
             over {HIGHEST_SPEED}; check their lengths and times",
            speed(first),
            too_fast().count()
        );
    }
}

/// It goes on from a finding, and is empty if no unit fits.
fn advice<U: Display>(subject: &str, units: impl Iterator<Item = U>, quantity: &str) -> String {
    let names: Vec<_> = units.map(|unit| unit.to_string()).collect();
    if names.is_empty() {
        return String::new();
    }
    let names = names.join(" or ");
    format!("; {subject} the unit {names}, so give that as `{quantity}_unit` or --{quantity}-unit")
}

/// In km/h, for a typical link.
pub(super) fn is_a_possible_speed(speed: f64) -> bool {
    POSSIBLE_SPEEDS.contains(&speed)
}

pub(super) fn median(values: impl Iterator<Item = f64>) -> Option<f64> {
    let mut values: Vec<_> = values.collect();
    let middle = values.len() / 2;
    (!values.is_empty()).then(|| *values.select_nth_unstable_by(middle, f64::total_cmp).1)
}

fn is_absurd(detour: f64) -> bool {
    !(1.0 / ABSURD_DETOUR..=ABSURD_DETOUR).contains(&detour)
}

impl Ruler<'_> {
    /// The unit that the lengths must be in, if the assumed one is absurd and another fits.
    pub fn overrule(
        &self,
        assumed: LengthUnit,
        links: impl Iterator<Item = ([u32; 2], f64)>,
    ) -> Option<LengthUnit> {
        let ratio = self.typical_ratio(links).filter(|&ratio| !self.fits(ratio, assumed))?;
        let fitting = LengthUnit::ALL.iter().copied().find(|&unit| self.fits(ratio, unit));
        fitting.filter(|_| is_absurd(ratio * assumed.size()))
    }

    /// The median of a link's length, as its file has it, over the distance between its ends.
    fn typical_ratio(&self, links: impl Iterator<Item = ([u32; 2], f64)>) -> Option<f64> {
        let first = *self.points.first()?;
        let is_a_map =
            self.points.iter().any(|&it| distance_on_plane(first, it) > SMALLEST_MAP / 2.0);
        if !self.are_degrees && !is_a_map {
            return None;
        }
        let distance = if self.are_degrees { metres_between } else { distance_on_plane };
        median(links.filter_map(|([from, to], length)| {
            let straight = distance(self.points[from as usize], self.points[to as usize]);
            (straight > 0.0 && length > 0.0).then(|| length / straight)
        }))
    }

    fn fits(&self, ratio: f64, unit: LengthUnit) -> bool {
        // A plane is in metres or in feet.
        let scales: &[f64] =
            if self.are_degrees { &[1.0] } else { &[1.0, LengthUnit::Foot.size()] };
        scales.iter().any(|scale| LIKELY_DETOURS.contains(&(ratio * unit.size() / scale)))
    }
}
