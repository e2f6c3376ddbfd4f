//! A truck on the road: it sets out, arrives, waits, loads and unloads.
//!
//! It keeps exact times of its own, and takes each step when the simulation's clock, which is
//! rounded, has reached it.

use std::collections::{BTreeMap, VecDeque};

use weser_platform::{Context, Result, Time};

use super::custody::Custody;
use super::docks::Bay;
use super::logbook::Logbook;
use super::talk::{News, Service};
use super::tracks::Showing;
use super::{Day, Whereabouts};
use crate::problem::{Breakdown, Kind};
use crate::route::{Duty, Entry, Stop, Timing};
use crate::travel::{Journey, Place, Zone};
use crate::window::{OPEN, SLACK, Window};
use crate::{Insertion, Route};

pub(super) struct Driver<'a> {
    pub cx: &'a Context,
    pub day: &'a Day,
    pub route: Route<'a>,
    pub doing: Doing<'a>,
    /// The stop that it is driving to, waiting at or serving.
    pub goal: Option<Stop<'a>>,
    /// What it planned for that stop when it set out.
    pub timing: Timing,
    pub duty: Duty<'a>,
    /// How much of its journey is in that account.
    pub counted_distance: f64,
    /// The minute up to which all has been done.
    pub clock: f64,
    /// By their indices.
    pub orders: BTreeMap<usize, Custody>,
    pub logbook: Logbook<'a>,
    pub breakdowns: VecDeque<Breakdown>,
    pub repaired_at: f64,
    /// When a road next closes or opens.
    pub road_change: f64,
    /// It is in a bundle, so it sets out for no stop and its route's stops stay as they are.
    pub is_bound: bool,
    pub is_day_over: bool,
    /// The board may need to hear of it.
    pub has_moved: bool,
    /// Some of its orders may have been told that they would be late.
    pub has_warned: bool,
    pub showing: Option<Showing>,
    pub bay: Bay,
    pub queued_since: f64,
    /// Of the last site that it was at.
    pub zone: Zone,
}

pub(super) enum Doing<'a> {
    Standing,
    Driving(Journey<'a>),
    Waiting { arrival: f64 },
    Serving { until: f64 },
    BrokenDown(Whereabouts),
}

enum Step {
    RoadChange,
    Breakdown,
    Halt,
    Onward,
}

impl<'a> Driver<'a> {
    pub fn new(cx: &'a Context, day: &'a Day, index: usize) -> Driver<'a> {
        let problem = &day.problem;
        let vehicle = &problem.vehicles[index];
        let route = Route::new(problem, vehicle, problem.map.open(vehicle.mobility), 0.0);
        Driver {
            cx,
            day,
            duty: route.duty(),
            route,
            doing: Doing::Standing,
            goal: None,
            timing: Timing::default(),
            counted_distance: 0.0,
            clock: f64::NEG_INFINITY,
            orders: BTreeMap::new(),
            logbook: Logbook::new(cx, day, vehicle),
            breakdowns: vehicle.breakdowns.iter().copied().collect(),
            repaired_at: 0.0,
            road_change: problem.map.next_change(f64::NEG_INFINITY).unwrap_or(OPEN),
            is_bound: false,
            is_day_over: false,
            has_moved: false,
            has_warned: false,
            showing: None,
            bay: Bay::Unwanted,
            queued_since: 0.0,
            zone: day.zones.of(vehicle.depot).unwrap_or_default(),
        }
    }

    /// Takes every step that is due, and says when the next one is.
    pub fn catch_up(&mut self) -> Result<Time> {
        loop {
            self.review_bay();
            let (minute, step) = self.next_step();
            let time = self.day.timetable.time(minute);
            if time > self.cx.now() {
                self.read_the_clock();
                self.show_move()?;
                // The end of a repair or of a halt is no step, but it shows.
                let goes_on = Some(self.halted_until()).filter(|&at| at > self.clock.max(0.0));
                let goes_on = goes_on.map(|at| self.day.timetable.time(at) + self.cx.resolution());
                return Ok(goes_on.map_or(time, |goes_on| goes_on.min(time)));
            }
            self.clock = minute;
            match step {
                Step::RoadChange => self.heed_roads()?,
                Step::Breakdown => self.break_down()?,
                Step::Halt => self.halt()?,
                Step::Onward => self.go_on()?,
            }
            self.has_moved = true;
            self.take_stock();
        }
    }

    /// All there is to catching up where no step is due.
    pub fn read_the_clock(&mut self) {
        self.clock = self.clock.max(self.day.timetable.minute(self.cx.now()));
    }

    fn next_step(&self) -> (f64, Step) {
        let onward = match (&self.doing, &self.goal) {
            (Doing::BrokenDown(_), _) => return (OPEN, Step::Onward),
            (Doing::Standing, _) if self.is_bound => OPEN,
            (Doing::Standing, _) => self.departure(),
            // Cut off from its goal, which goes back into the route once the truck is free.
            (Doing::Driving(journey), Some(goal)) if journey.end() != goal.place => OPEN,
            (Doing::Driving(journey), _) => journey.arrival(),
            (Doing::Waiting { .. }, Some(stop)) if self.bay.holds_up(stop.place) => OPEN,
            (Doing::Waiting { arrival }, goal) => {
                let stop = goal.as_ref().expect("a truck waits for a stop");
                self.ready_to_serve(self.duty, stop, *arrival).time
            }
            (Doing::Serving { until }, _) => *until,
        };
        let may_break = !self.is_bound && !matches!(self.doing, Doing::Serving { .. });
        let breakdown = self.breakdowns.front().filter(|_| may_break).map_or(OPEN, |it| it.at);
        // Of steps at one time, the first here is taken first.
        let steps = [
            (self.road_change, Step::RoadChange),
            (breakdown, Step::Breakdown),
            (self.halt_due(), Step::Halt),
            (onward, Step::Onward),
        ];
        let (minute, step) =
            steps.into_iter().min_by(|one, other| one.0.total_cmp(&other.0)).expect("four steps");
        (minute.max(self.clock), step)
    }

    /// When a truck that stands sets out, or goes on to its next shift.
    ///
    /// It sets out as late as it can without starting service later, which leaves its next stop open
    /// to change. With nothing to do it waits where it is, while orders may still come and it can
    /// still get home in time. A truck with rules of time keeps to its schedule instead.
    fn departure(&self) -> f64 {
        let Driver { route, day, .. } = self;
        let first = &route.stops[0];
        let pace = &day.problem.pace;
        let may_queue =
            day.problem.bays.is_some_and(|bays| (bays as usize) < day.agents.trucks.len());
        let departure = match first.kind {
            Kind::Home if self.is_at_home() && route.stops.len() == 1 => return OPEN,
            // The next shift may have begun by then, so the route's start has no say.
            Kind::Home if self.is_at_home() => return first.latest,
            _ if !first.hop.exists() => OPEN,
            _ if route.vehicle.has_rules_of_time() => route.timing(0).departure,
            Kind::Home if self.is_day_over => route.start.time,
            Kind::Home => {
                let last_release = day.timetable.last_release_by(first.latest);
                first.departure_for(first.latest, pace).min(last_release)
            }
            // Loading at the last moment would leave no time to queue for a bay.
            _ if self.duty.shift.work.is_none() && !may_queue => route.just_in_time(),
            _ => first.departure_for(first.window_at(route.timing(0).start).earliest, pace),
        };
        departure.max(route.start.time).max(self.repaired_at)
    }

    /// Whether the truck has no need to move for its next return.
    fn is_at_home(&self) -> bool {
        let Driver { route, .. } = self;
        let home = route.stops.iter().find(|stop| stop.is_home()).expect("a route ends with one");
        route.is_unused() || route.vehicle.ends_anywhere() || route.start.place == home.place
    }

    fn go_on(&mut self) -> Result<()> {
        let now = self.clock;
        match self.doing {
            Doing::Standing if self.route.stops[0].is_home() && self.is_at_home() => {
                self.begin_next_shift()?;
            }
            Doing::Standing => {
                // Orders may have become known since it planned to leave now.
                self.update_start();
                if self.departure() <= now + SLACK {
                    self.set_out();
                }
            }
            Doing::Driving(_) => {
                let end = self.end_journey()?;
                self.zone = self.day.zones.of(end).unwrap_or(self.zone);
                self.goal = self.goal.filter(|goal| !goal.is_home());
                if self.goal.is_some() {
                    self.doing = Doing::Waiting { arrival: now };
                }
            }
            Doing::Waiting { arrival } => {
                if !self.lacks_bay() {
                    self.serve(arrival)?;
                }
            }
            Doing::Serving { .. } | Doing::BrokenDown(_) => {
                self.goal = None;
                self.doing = Doing::Standing;
            }
        }
        Ok(())
    }

    fn set_out(&mut self) {
        let spread = self.day.problem.travel_spread;
        // Log-normal, with a mean of 1.
        let luck = Some(spread).filter(|&spread| spread > 0.0).map_or(1.0, |spread| {
            let variance = libm::log(1.0 + spread * spread);
            libm::exp(self.cx.random().normal(-variance / 2.0, variance.sqrt()))
        });
        let here = self.route.start.place;
        self.timing = self.route.timing(0);
        let stop = *self.goal.insert(self.route.set_out());
        self.duty.has_arrived |= stop.is_elsewhere;
        // A route that starts anywhere starts at its first stop.
        let from = if here == Place::ANYWHERE { stop.place } else { here };
        let mut journey = Journey::new(from, self.clock, luck, &self.day.problem.pace);
        journey.extend_to(stop.place, &self.route.travel, self.clock);
        self.logbook.note_departure(self.clock);
        self.counted_distance = 0.0;
        self.doing = Doing::Driving(journey);
    }

    /// The truck stands from now on. Gives the place that its journey would have ended at.
    pub fn end_journey(&mut self) -> Result<Place> {
        self.count_driving()?;
        let Doing::Driving(journey) = std::mem::replace(&mut self.doing, Doing::Standing) else {
            unreachable!("only a truck that drives has a journey");
        };
        self.logbook.note_leg(&journey, self.clock)?;
        self.show_as_road(&journey)?;
        Ok(journey.end())
    }

    fn serve(&mut self, arrival: f64) -> Result<()> {
        let stop = self.goal.expect("a truck waits for a stop");
        let order = stop.order.expect("a return is not served").index;
        let start = self.clock;
        self.stand_until(start)?;
        self.duty.serve(&stop);
        let until = self.duty.time;
        self.logbook.note_stop(&stop, arrival, Window { earliest: start, latest: until })?;
        let service = Service { start, lateness: stop.lateness(start) };
        if stop.kind == Kind::Pickup {
            self.custody(order).is_on_board = true;
            self.report(order, News::Loaded(service));
        } else {
            self.report(order, News::Delivered(service));
            self.pass_on(order);
        }
        self.doing = Doing::Serving { until };
        Ok(())
    }

    /// What the rule bids for an order, as things stand. An urgent order may have a truck leave
    /// while others are still being placed.
    pub fn fit(&mut self, order: usize, is_urgent: bool) -> Result<Option<Insertion>> {
        if matches!(self.doing, Doing::BrokenDown(_)) {
            return Ok(None);
        }
        self.update_start();
        let insertion = self.day.bid(self.cx, &self.route, order)?;
        if insertion.is_none() && is_urgent && self.start_at_once() {
            return self.day.bid(self.cx, &self.route, order);
        }
        Ok(insertion)
    }

    /// Whether an order that the rule has not bid for would fit.
    pub fn declines(&self, order: usize) -> bool {
        !self.day.dispatch.bids_on_all_that_fits
            && !matches!(self.doing, Doing::BrokenDown(_))
            && self.route.cheapest_insertion(&self.day.problem.orders[order]).is_some()
    }

    /// Binds the truck to a bundle, unless it is about to set out, and gives the route to draft from.
    pub fn bind(&mut self) -> Option<Route<'a>> {
        self.update_start();
        let over = self.day.timetable.minute(self.cx.now() + self.day.timetable.bundle);
        self.is_bound = match self.doing {
            Doing::BrokenDown(_) => false,
            Doing::Standing => self.departure() >= over,
            _ => self.route.start.time >= over,
        };
        let mut route = self.is_bound.then(|| self.route.clone())?;
        route.hold_until(over);
        Some(route)
    }

    pub fn set_free(&mut self) {
        self.is_bound = false;
        self.take_stock();
    }

    pub fn whereabouts(&self) -> Whereabouts {
        let map = &self.day.problem.map;
        let place = self.route.start.place;
        let ((from, to, share), position) = match &self.doing {
            Doing::BrokenDown(whereabouts) => return whereabouts.clone(),
            Doing::Driving(journey) => {
                (journey.link_at(self.clock), journey.track_until(self.clock, map).pop())
            }
            _ => ((place, place, 1.0), map.point(place)),
        };
        Whereabouts { from: map.name(from), to: map.name(to), share, position }
    }

    /// Whether the day is over, and the truck is home or will never get there.
    pub fn is_done(&self) -> bool {
        let is_stuck = || !self.route.stops[0].hop.exists() && self.road_change >= OPEN;
        self.is_day_over
            && !self.is_bound
            && match self.doing {
                Doing::BrokenDown(_) => true,
                Doing::Standing => self.is_at_home() || is_stuck(),
                _ => false,
            }
    }

    pub fn finish(&mut self) -> Result<()> {
        self.catch_up()?;
        self.count_queueing();
        if matches!(self.doing, Doing::Driving(_)) {
            self.end_journey()?;
        }
        self.logbook.note(Entry::Shift(self.duty.shift))?;
        self.logbook.close()
    }
}
