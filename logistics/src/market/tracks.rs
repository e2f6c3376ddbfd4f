//! What the report's map is drawn from: the tables `roads` and `moves`.

use serde::Serialize;
use weser_platform::{Context, Result, Shape};

use super::Day;
use super::driver::{Doing, Driver};
use crate::network::{MOST_POINTS, MOST_ROADS, RoadRow};
use crate::problem::Problem;
use crate::travel::{Journey, Map, Place};
use crate::window::LEAST_LATENESS;

/// Unlike a leg it is recorded beforehand, so that a live view can show the truck on its way.
#[derive(Serialize)]
struct MoveRow<'a> {
    truck: &'a str,
    kind: &'static str,
    until: f64,
    path: Shape,
}

/// What a truck was last shown doing.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Showing {
    kind: &'static str,
    until: f64,
    end: Place,
}

pub(super) fn record_roads(cx: &Context, day: &Day) -> Result<()> {
    let map = &day.problem.map;
    let outlines = match map {
        Map::Roads(roads) => roads.network.outlines(),
        Map::Direct(direct) => {
            direct.points.iter().take(MOST_ROADS).map(|&point| map.shape(&[point], 1)).collect()
        }
    };
    outlines.into_iter().try_for_each(|outline| cx.record("roads", &RoadRow { outline }))
}

impl Driver<'_> {
    /// On a map without roads, the legs that have been driven are drawn in their place.
    pub fn show_as_road(&self, journey: &Journey<'_>) -> Result<()> {
        let Problem { map, orders, .. } = &self.day.problem;
        if !matches!(map, Map::Direct(_)) || 2 * orders.len() > MOST_ROADS {
            return Ok(());
        }
        match (map.point(journey.start()), map.point(journey.end())) {
            (Some(from), Some(to)) if from != to => {
                self.cx.record("roads", &RoadRow { outline: map.shape(&[from, to], MOST_POINTS) })
            }
            _ => Ok(()),
        }
    }

    /// Records a move, if the truck now does something else than it was last shown doing.
    pub fn show_move(&mut self) -> Result<()> {
        let map = &self.day.problem.map;
        // A list of stops gets many more trucks than it needs, and their names would hide it.
        if matches!(map, Map::Direct(_)) && !self.route.start.is_in_use {
            return Ok(());
        }
        let now = self.clock;
        let here = self.route.start.place;
        let showing = match &self.doing {
            Doing::BrokenDown(_) => Showing { kind: "broken down", until: 0.0, end: here },
            _ if now.max(0.0) < self.repaired_at => {
                Showing { kind: "broken down", until: self.repaired_at, end: here }
            }
            Doing::Driving(journey) if now < journey.moving_since() - LEAST_LATENESS => {
                Showing { kind: "standing", until: journey.moving_since(), end: here }
            }
            Doing::Driving(journey) => {
                let kind = if self.logbook.is_empty() { "empty" } else { "loaded" };
                Showing { kind, until: journey.arrival(), end: journey.end() }
            }
            &Doing::Serving { until } => Showing { kind: "serving", until, end: here },
            Doing::Standing | Doing::Waiting { .. } => {
                Showing { kind: "standing", until: 0.0, end: here }
            }
        };
        let is_over = showing.until <= now && showing.until > 0.0;
        if is_over || map.point(here).is_none() || self.showing.replace(showing) == Some(showing) {
            return Ok(());
        }
        let points = match &self.doing {
            Doing::Driving(journey) if now >= self.halted_until() - LEAST_LATENESS => {
                journey.track_from(now, map)
            }
            _ => self.whereabouts().position.into_iter().collect(),
        };
        let until = self.cx.now().as_secs_f64().max(if showing.until > 0.0 {
            self.day.timetable.seconds(showing.until)
        } else {
            0.0
        });
        let truck = &self.route.vehicle.name;
        let path = map.shape(&points, MOST_POINTS);
        self.cx.record("moves", &MoveRow { truck, kind: showing.kind, until, path })
    }
}
