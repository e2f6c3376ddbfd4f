//! How far a run may go just now: pausing, stepping, and keeping pace with the wall clock.
//!
//! All of it only delays grants, so none of it can change a result.

use std::time::{Duration, Instant};

use crate::Time;

pub(crate) struct Control {
    /// Simulated seconds for each one of the wall clock. Without it the run goes as fast as it can.
    pub(super) pace: Option<f64>,
    pub(super) is_paused: bool,
    /// The simulated time that the run had been allowed when its clock was last set going, and when
    /// that was. The clock starts with the first row or round, so that joining takes none of it.
    allowed: Time,
    since: Option<Instant>,
    /// When the hosts next have something to do, as far as is known.
    next: Time,
    /// While paused, it has been asked to go to this time.
    goal: Option<Time>,
}

impl Control {
    pub fn new(pace: Option<f64>, is_paused: bool) -> Control {
        Control { pace, is_paused, allowed: Time::ZERO, since: None, next: Time::ZERO, goal: None }
    }

    /// See [`Observer::leave`](weser_controller::Observer::leave).
    pub fn leave(&mut self, next: Time) -> Time {
        if self.pace.is_none() && !self.is_paused {
            self.allowed = next;
        }
        self.next = next;
        self.since = self.since.or((next > Time::ZERO).then(Instant::now));
        match (self.is_paused, self.pace) {
            // The agents start in any case, so that a paused view has something to show.
            (true, _) => self.goal.unwrap_or(Time::ZERO),
            (false, Some(_)) => self.paced(),
            (false, None) => Time::NEVER,
        }
    }

    fn paced(&self) -> Time {
        let elapsed =
            self.since.filter(|_| !self.is_paused).map_or(0.0, |it| it.elapsed().as_secs_f64());
        let span = Duration::try_from_secs_f64(elapsed * self.pace.unwrap_or(0.0)).ok();
        span.and_then(|span| self.allowed.checked_add(span)).unwrap_or(Time::NEVER)
    }

    /// The time that a view shows.
    pub(super) fn clock(&self) -> Time {
        self.paced().min(self.next)
    }

    /// Whether it is paused, and has done all that it was allowed.
    pub(super) fn is_still(&self) -> bool {
        self.is_paused && self.next > self.goal.unwrap_or(Time::ZERO)
    }

    pub(super) fn set(&mut self, pace: Option<f64>, is_paused: bool) {
        (self.allowed, self.since) = (self.clock(), self.since.map(|_| Instant::now()));
        (self.pace, self.is_paused, self.goal) = (pace, is_paused, None);
    }

    /// Pauses after this span, or without one after the next window in which anything happens.
    pub(super) fn step(&mut self, span: Option<Duration>) {
        self.set(self.pace, true);
        self.allowed =
            span.map_or(self.next, |span| self.allowed.checked_add(span).unwrap_or(Time::NEVER));
        self.goal = Some(self.allowed);
    }
}
