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
    /// The last answer to the hosts. They go on to there, whatever is asked for meanwhile.
    granted: Time,
}

impl Control {
    pub fn new(pace: Option<f64>, is_paused: bool) -> Control {
        let [allowed, next, granted] = [Time::ZERO; 3];
        Control { pace, is_paused, allowed, since: None, next, goal: None, granted }
    }

    /// See [`Observer::leave`](weser_controller::Observer::leave).
    pub fn leave(&mut self, next: Time) -> Time {
        if self.granted == Time::NEVER || self.pace.is_none() && !self.is_paused {
            self.allowed = next;
        }
        self.next = next;
        self.since = self.since.or((next > Time::ZERO).then(Instant::now));
        self.granted = match (self.is_paused, self.pace) {
            // The agents start in any case, so that a paused view has something to show.
            (true, _) => self.goal.unwrap_or(Time::ZERO),
            (false, Some(_)) => self.paced(),
            (false, None) => Time::NEVER,
        };
        self.granted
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
        self.is_paused && self.next > self.goal.unwrap_or(Time::ZERO).max(self.granted)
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::hours;

    fn at(hour: u64) -> Time {
        Time::ZERO + hours(hour)
    }

    /// The hosts have reported at 01:00, and run on without a limit.
    fn running_freely() -> Control {
        let mut control = Control::new(None, false);
        assert_eq!(control.leave(at(1)), Time::NEVER);
        control
    }

    #[test]
    fn a_pause_counts_from_where_the_hosts_come_to_rest() {
        let mut control = running_freely();
        control.set(None, true);
        assert!(!control.is_still());
        assert!(control.leave(at(50)) < at(50));
        assert_eq!((control.is_still(), control.clock()), (true, at(50)));
        control.step(Some(hours(2)));
        assert_eq!(control.leave(at(50)), at(52));
    }

    #[test]
    fn a_new_pace_does_not_wait_for_time_that_has_passed() {
        let mut control = running_freely();
        control.set(Some(1e-9), false);
        assert!((at(50)..at(51)).contains(&control.leave(at(50))));
    }
}
