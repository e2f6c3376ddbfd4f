//! The kernel's clock: windows on a fixed grid.

use serde::{Deserialize, Serialize};

use crate::Time;

/// [`Context::settle`](crate::Context::settle) skips to the next multiple of this many phases.
pub(crate) const STAGE: u32 = 1 << 12;
/// [`Context::end_of_step`](crate::Context::end_of_step) skips to this phase.
pub(crate) const CLOSING_PHASE: u32 = u32::MAX - ((1 << 24) - 1);

/// One phase of one window, the unit in which shards synchronise.
///
/// Whatever an agent does at one moment reaches other agents at a later one. The barrier relies on
/// nothing else: it only compares moments and never adds to them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Moment {
    start: Time,
    /// Only a model with services has any but 0, and its windows are single times.
    phase: u32,
}

impl Moment {
    /// When the declared agents start.
    pub const FIRST: Moment = Moment::starting(Time::ZERO);
    /// Later than every moment.
    pub const NEVER: Moment = Moment::starting(Time::NEVER);

    /// A phase of the window that starts at this time.
    #[inline]
    pub const fn new(start: Time, phase: u32) -> Moment {
        Moment { start, phase }
    }

    /// The first phase of the window that starts at this time.
    #[inline]
    pub const fn starting(start: Time) -> Moment {
        Moment::new(start, 0)
    }

    /// A limit that admits every phase of the windows that have started by this time.
    pub const fn ending(time: Time) -> Moment {
        Moment::new(time, u32::MAX)
    }

    /// A limit that admits every moment before this one, but not this one.
    pub const fn just_before(self) -> Moment {
        match (self.start.as_nanos(), self.phase) {
            (0, 0) => self,
            (nanos, 0) => Moment::ending(Time::from_nanos(nanos - 1)),
            (_, phase) => Moment::new(self.start, phase - 1),
        }
    }

    /// No event of this window is earlier.
    #[inline]
    pub const fn start(self) -> Time {
        self.start
    }

    /// Which phase it is.
    #[inline]
    pub const fn phase(self) -> u32 {
        self.phase
    }
}

/// The step sizes of a run, in nanoseconds.
///
/// Windows start at the multiples of their width, so they are the same on every layout. That is one
/// lookahead, unless agents can reach each other sooner, by calls.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Grid {
    resolution: u64,
    lookahead: u64,
    width: u64,
}

impl Grid {
    /// Events lie on the resolution's grid, so the lookahead may be rounded up to it as well.
    pub fn new(resolution: u64, minimum_latency: u64, has_services: bool) -> Grid {
        let lookahead = minimum_latency.next_multiple_of(resolution);
        Grid { resolution, lookahead, width: if has_services { resolution } else { lookahead } }
    }

    /// The first event time at or after `time`, or `None` if the clock does not reach it.
    #[inline]
    pub fn round_up(self, time: Time) -> Option<Time> {
        let rounded = time.as_nanos().checked_next_multiple_of(self.resolution)?;
        (rounded < u64::MAX).then_some(Time::from_nanos(rounded))
    }

    /// The earliest time at which an act at `time` can reach anyone; `NEVER` past the clock's end.
    #[inline]
    pub fn after_lookahead(self, time: Time) -> Time {
        Time::from_nanos(time.as_nanos().saturating_add(self.lookahead))
    }

    /// The first time that lies past a window.
    #[inline]
    pub fn end_of(self, window: Moment) -> Time {
        Time::from_nanos(window.start.as_nanos().saturating_add(self.width))
    }

    /// How many windows precede the one that holds `time`.
    #[inline]
    pub fn window_number(self, time: Time) -> u64 {
        time.as_nanos() / self.width
    }

    #[inline]
    pub fn window(self, number: u64) -> Moment {
        Moment::starting(Time::from_nanos(number * self.width))
    }

    pub fn window_of(self, time: Time) -> Moment {
        self.window(self.window_number(time))
    }
}
