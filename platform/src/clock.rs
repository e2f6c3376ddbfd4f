//! The kernel's clock: windows on a fixed grid.

use serde::{Deserialize, Serialize};

use crate::Time;

/// One window of the run, the unit in which shards synchronise.
///
/// Whatever an agent does in one window reaches other agents in a later one. The barrier relies on
/// nothing else: it only compares moments and never adds to them, so a finer step (a phase within
/// one time) needs only another field here.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Moment {
    start: Time,
}

impl Moment {
    /// The window in which the declared agents start.
    pub const FIRST: Moment = Moment { start: Time::ZERO };
    /// Later than every window.
    pub const NEVER: Moment = Moment { start: Time::NEVER };

    /// The window that starts at this time.
    pub const fn starting(start: Time) -> Moment {
        Moment { start }
    }

    /// A limit that admits every window before this one, but not this one.
    pub const fn just_before(self) -> Moment {
        Moment { start: Time::from_nanos(self.start.as_nanos().saturating_sub(1)) }
    }

    /// No event of this window is earlier.
    pub const fn start(self) -> Time {
        self.start
    }
}

/// The two step sizes of a run, in nanoseconds.
///
/// Windows are one lookahead wide and start at its multiples, so they are the same on every layout.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Grid {
    resolution: u64,
    lookahead: u64,
}

impl Grid {
    /// Events lie on the resolution's grid, so the lookahead may be rounded up to it as well.
    pub fn new(resolution: u64, minimum_latency: u64) -> Grid {
        let lookahead = minimum_latency.next_multiple_of(resolution);
        Grid { resolution, lookahead }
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

    /// How many windows precede the one that holds `time`.
    #[inline]
    pub fn window_number(self, time: Time) -> u64 {
        time.as_nanos() / self.lookahead
    }

    #[inline]
    pub fn window(self, number: u64) -> Moment {
        Moment::starting(Time::from_nanos(number * self.lookahead))
    }

    pub fn window_of(self, time: Time) -> Moment {
        self.window(self.window_number(time))
    }
}
