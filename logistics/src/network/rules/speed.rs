//! Speeds, in km/h.

use super::limits::leading_number;
use super::tags::{Direction, Tags, parts};
use super::{Class, RoadUser};
use crate::network::SpeedUnit;

/// Of a link that states neither a speed nor a class.
pub(crate) const USUAL_SPEED: f64 = 50.0;
const TRUCK_ON_MOTORWAY: f64 = 85.0;
const TRUCK_ELSEWHERE: f64 = 80.0;
/// What cars drive on a motorway that has no limit.
const UNLIMITED: f64 = 130.0;
const WALKING: f64 = 7.0;
const MILE: f64 = 1.609_344;
const NAUTICAL_MILE: f64 = 1.852;
/// Any other limit is a slip.
const LIMITS: std::ops::RangeInclusive<f64> = 1.0..=200.0;
/// These say which general limit holds where no sign stands.
const ZONE_KEYS: [&str; 4] = ["maxspeed:type", "source:maxspeed", "zone:maxspeed", "zone:traffic"];

pub(crate) fn metres_a_second(kilometres_an_hour: f64) -> f64 {
    kilometres_an_hour * SpeedUnit::KilometresAnHour.size()
}

/// The speed limit, or else what is usual on such a road.
pub(super) fn on_road(tags: &Tags, user: &RoadUser, direction: Direction) -> f64 {
    let class = Class::of(tags);
    let signed = tags.toward("maxspeed", direction).and_then(|value| limit(value, class));
    let general = || ZONE_KEYS.iter().find_map(|key| limit(tags.get(key)?, class));
    let usual = || class.usual_speed().min(general().unwrap_or(f64::INFINITY));
    signed.unwrap_or_else(usual).min(top_speed(tags, user, direction))
}

/// What a road user keeps to, however fast cars may drive.
pub(super) fn top_speed(tags: &Tags, user: &RoadUser, direction: Direction) -> f64 {
    if !user.is_heavy() {
        return f64::INFINITY;
    }
    let class = Class::of(tags);
    let cap = if class == Class::Motorway { TRUCK_ON_MOTORWAY } else { TRUCK_ELSEWHERE };
    let signed = tags.toward("maxspeed:hgv", direction).and_then(|value| limit(value, class));
    signed.map_or(cap, |signed| signed.min(cap))
}

/// Of several limits on one way the lowest holds. A merged edge has the mean of its parts'.
fn limit(value: &str, class: Class) -> Option<f64> {
    let lowest = |part: &str| part.split(';').filter_map(|it| read(it, class)).reduce(f64::min);
    let limits: Vec<_> = parts(value).filter_map(lowest).collect();
    (!limits.is_empty()).then(|| limits.iter().sum::<f64>() / limits.len() as f64)
}

fn read(text: &str, class: Class) -> Option<f64> {
    let speed = match (text.trim(), leading_number(text)) {
        (_, Some((number, "mph" | "mp/h" | "mi/h"))) => number * MILE,
        (_, Some((number, "knots" | "kn"))) => number * NAUTICAL_MILE,
        (_, Some((number, _))) => number,
        ("none" | "unlimited", _) if class == Class::Motorway => UNLIMITED,
        ("walk", _) => WALKING,
        (code, _) => {
            let (country, zone) = code.split_once(':')?;
            general_limit(country, zone)?
        }
    };
    LIMITS.contains(&speed).then_some(speed)
}

/// The limit that a code such as `DE:rural` or `FR:zone30` stands for.
fn general_limit(region: &str, zone: &str) -> Option<f64> {
    let country = region.split_once('-').map_or(region, |(country, _)| country);
    let unit = if matches!(country, "gb" | "uk" | "us") { MILE } else { 1.0 };
    if let Some((number, _)) = leading_number(zone.trim_start_matches("zone").trim_matches(':')) {
        return Some(number * unit);
    }
    let number = match (zone, country) {
        ("living_street" | "walk", "de" | "at") => return Some(WALKING),
        ("living_street" | "walk", _) => return Some(20.0),
        ("bicycle_road" | "cyclestreet" | "zone", _) => return Some(30.0),
        ("nsl_restricted" | "urban", "gb" | "uk" | "us") => 30.0,
        ("nsl_single" | "rural", "gb" | "uk") => 60.0,
        ("nsl_dual" | "motorway" | "trunk", "gb" | "uk") => 70.0,
        (_, "gb" | "uk" | "us") => return None,
        ("urban", "ru" | "by") => 60.0,
        ("urban", _) if region == "be-bru" => 30.0,
        ("urban", _) => 50.0,
        ("rural", "de" | "at") => 100.0,
        ("rural", "ch" | "dk" | "fi" | "fr" | "ie" | "nl" | "no") => 80.0,
        ("rural", "se") => 70.0,
        ("rural", _) if matches!(region, "be-vlg" | "be-bru") => 70.0,
        ("rural", _) => 90.0,
        ("trunk" | "motorroad" | "expressway", _) => 100.0,
        ("motorway", "by" | "no" | "ru" | "se") => 110.0,
        ("motorway", "be" | "ch" | "es" | "fi" | "ie" | "pt") => 120.0,
        ("motorway", "bg" | "pl") => 140.0,
        ("motorway", _) => UNLIMITED,
        _ => return None,
    };
    Some(number * unit)
}
