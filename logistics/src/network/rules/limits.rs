//! Limits of weight, height, width and length.

use std::ops::RangeInclusive;

use super::tags::{Direction, Tags, parts};
use super::{Access, RoadUser};

const FOOT: f64 = 0.3048;
const INCH: f64 = 0.0254;
/// In tonnes, the most that the EU allows on a driven axle.
const HEAVIEST_AXLE: f64 = 11.5;
/// So that 13 feet, converted, are not less than 3.9624 m.
const ROUNDING: f64 = 1e-9;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Size {
    /// In tonnes, when fully loaded.
    pub weight: f64,
    /// This and the others are in metres.
    pub height: f64,
    pub width: f64,
    pub length: f64,
}

impl Size {
    /// What a road vehicle can have. Any other value is in the wrong unit.
    pub const WEIGHTS: RangeInclusive<f64> = 0.01..=500.0;
    pub const HEIGHTS_AND_WIDTHS: RangeInclusive<f64> = 0.1..=10.0;
    pub const LENGTHS: RangeInclusive<f64> = 0.1..=100.0;
}

struct Limit {
    key: &'static str,
    of_vehicle: f64,
    read: fn(&str) -> Option<f64>,
}

pub(super) fn access(tags: &Tags, user: &RoadUser, direction: Direction) -> Access {
    let Size { weight, height, width, length } = user.size;
    let limits = [
        Limit { key: "maxweight", of_vehicle: weight, read: tonnes },
        Limit { key: "maxweightrating", of_vehicle: weight, read: tonnes },
        Limit { key: "maxaxleload", of_vehicle: HEAVIEST_AXLE.min(weight / 2.0), read: tonnes },
        Limit { key: "maxheight", of_vehicle: height, read: metres },
        Limit { key: "maxheight:physical", of_vehicle: height, read: metres },
        Limit { key: "maxwidth", of_vehicle: width, read: metres },
        Limit { key: "maxwidth:physical", of_vehicle: width, read: metres },
        Limit { key: "maxlength", of_vehicle: length, read: metres },
    ];
    limits.iter().map(|limit| limit.access(tags, user, direction)).max().unwrap_or(Access::Open)
}

impl Limit {
    fn access(&self, tags: &Tags, user: &RoadUser, direction: Direction) -> Access {
        let of_trucks = format!("{}:hgv", self.key);
        let specific = tags.toward(&of_trucks, direction).filter(|_| user.is_heavy());
        let key = if specific.is_some() { &of_trucks } else { self.key };
        let values = tags.toward(key, direction).into_iter().flat_map(parts);
        let mut limits = values.flat_map(|part| part.split(';')).filter_map(self.read);
        if limits.all(|limit| self.of_vehicle <= limit + ROUNDING) {
            Access::Open
        } else if is_lifted_for_deliveries(tags, key) {
            Access::Destination
        } else {
            Access::Closed
        }
    }
}

/// As by `maxweight:conditional=none @ destination`.
fn is_lifted_for_deliveries(tags: &Tags, key: &str) -> bool {
    let lifts = |rule: &str| {
        let Some((value, condition)) = rule.split_once('@') else { return false };
        let condition = condition.trim_matches([' ', '(', ')']);
        matches!(value.trim(), "none" | "no") && matches!(condition, "destination" | "delivery")
    };
    let is_lifted_for = |whom| matches!(tags.qualified(&[key, whom]), Some("none" | "no"));
    tags.qualified(&[key, "conditional"]).is_some_and(|rules| rules.split(';').any(lifts))
        || is_lifted_for("destination")
        || is_lifted_for("delivery")
}

/// The number that a text begins with, and the rest. Its decimal mark may be a comma.
pub(super) fn leading_number(text: &str) -> Option<(f64, &str)> {
    let text = text.trim();
    let is_numeric = |c: char| c.is_ascii_digit() || c == '.' || c == ',';
    let (digits, rest) = text.split_at(text.find(|c| !is_numeric(c)).unwrap_or(text.len()));
    let has_thousands = digits.rsplit_once(',').is_some_and(|(_, last)| last.len() == 3);
    let number = digits.replace(',', if has_thousands { "" } else { "." }).parse().ok()?;
    Some((number, rest.trim()))
}

fn tonnes(text: &str) -> Option<f64> {
    let (number, unit) = leading_number(text).filter(|&(number, _)| number > 0.0)?;
    Some(match unit {
        "kg" => number / 1000.0,
        "lb" | "lbs" => number * 0.000_453_592_37,
        "st" => number * 0.907_184_74,
        "lt" => number * 1.016_046_908_8,
        "" if number > *Size::WEIGHTS.end() => number / 1000.0,
        _ => number,
    })
}

fn metres(text: &str) -> Option<f64> {
    let (number, unit) = leading_number(text).filter(|&(number, _)| number > 0.0)?;
    let after_feet = ["feet", "ft", "'", "′", "’"].iter().find_map(|it| unit.strip_prefix(it));
    Some(match (after_feet, unit) {
        (Some(rest), _) => {
            let inches = leading_number(rest.trim_start_matches(['-', '.']));
            number * FOOT + inches.map_or(0.0, |(inches, _)| inches * INCH)
        }
        (None, "cm") => number / 100.0,
        (None, "\"" | "in") => number * INCH,
        (None, _) => number,
    })
}
