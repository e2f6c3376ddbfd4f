//! One quantity over time: in all, and for each of a few subjects or groups of agents.

use serde_json::json;

use super::bins::{Bin, Bins, slot};
use super::{Row, round};

/// Up to this many subjects, or else groups of agents, each get a line of their own.
const MOST_LINES: usize = 8;

#[derive(Default)]
pub(super) struct Measure {
    subjects: Names,
    groups: Names,
    bins: Bins<Slice>,
}

/// Until there is one more than can have a line.
#[derive(Default)]
struct Names(Vec<String>);

#[derive(Default)]
struct Slice {
    all: Values,
    subjects: Vec<Values>,
    groups: Vec<Values>,
}

#[derive(Clone, Copy)]
struct Values {
    count: f64,
    times: f64,
    sum: f64,
    min: f64,
    max: f64,
    /// With its time first.
    last: Option<(f64, f64)>,
}

impl Measure {
    pub fn add(&mut self, row: &Row<'_>, value: f64) {
        let (times, last) = (row.time, Some((row.time, value)));
        let one = Values { count: 1.0, times, sum: value, min: value, max: value, last };
        let place = self.bins.reach(row.time);
        let slice = &mut self.bins.bins[place];
        slice.all.absorb(one);
        if self.subjects.are_few() {
            slot(&mut slice.subjects, self.subjects.number(&row.subject())).absorb(one);
        }
        if self.groups.are_few() {
            let group = row.group().unwrap_or(row.agent);
            slot(&mut slice.groups, self.groups.number(group)).absorb(one);
        }
    }

    /// A level holds until its next value, so each bin gives its last value and not its mean.
    pub fn to_json(&self, name: &str, is_level: bool) -> Option<serde_json::Value> {
        let bins = &self.bins.bins;
        let lines = |names: &Names, values: fn(&Slice) -> &[Values], suffix: &str| {
            let line = |(place, name): (usize, &String)| {
                let points = bins.iter().filter_map(|bin| values(bin).get(place)?.point(is_level));
                json!({ "name": format!("{name}{suffix}"), "points": points.collect::<Vec<_>>() })
            };
            (names.are_few() && names.0.len() > 1)
                .then(|| names.0.iter().enumerate().map(line).collect::<Vec<_>>())
        };
        let lines = lines(&self.subjects, |bin| &bin.subjects, "")
            .or_else(|| lines(&self.groups, |bin| &bin.groups, " (mean)"))
            .filter(|_| !is_level);
        let points: Vec<_> = bins.iter().filter_map(|bin| bin.all.point(is_level)).collect();
        (!points.is_empty()).then(|| {
            json!({
                "name": name,
                "width": self.bins.width,
                "isLevel": is_level,
                "points": points,
                "lines": lines.unwrap_or_default(),
            })
        })
    }
}

impl Names {
    fn are_few(&self) -> bool {
        self.0.len() <= MOST_LINES
    }

    fn number(&mut self, name: &str) -> usize {
        self.0.iter().position(|it| it == name).unwrap_or_else(|| {
            self.0.push(name.to_owned());
            self.0.len() - 1
        })
    }
}

impl Values {
    fn point(&self, is_level: bool) -> Option<[f64; 4]> {
        let last = self.last?;
        let (time, value) =
            if is_level { last } else { (self.times / self.count, self.sum / self.count) };
        Some([time, value, self.min, self.max].map(|it| round(it, 9)))
    }
}

impl Default for Values {
    fn default() -> Values {
        let (min, max) = (f64::INFINITY, f64::NEG_INFINITY);
        Values { count: 0.0, times: 0.0, sum: 0.0, min, max, last: None }
    }
}

impl Bin for Values {
    fn absorb(&mut self, later: Values) {
        (self.count, self.times, self.sum) =
            (self.count + later.count, self.times + later.times, self.sum + later.sum);
        (self.min, self.max) = (self.min.min(later.min), self.max.max(later.max));
        self.last = later.last.or(self.last);
    }
}

impl Bin for Slice {
    fn absorb(&mut self, later: Slice) {
        self.all.absorb(later.all);
        self.subjects.absorb(later.subjects);
        self.groups.absorb(later.groups);
    }
}
