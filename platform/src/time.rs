//! Simulated time.

use std::fmt;
use std::ops::{Add, AddAssign, Sub};
use std::time::Duration;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

const NANOS_PER_SECOND: u64 = 1_000_000_000;

/// A point in simulated time: whole nanoseconds since the run began, up to about 584 years.
///
/// It displays as `08:15:00`, with days and a fraction where there are any: `2d 08:15:00.05`.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Time(u64);

impl Time {
    /// The start of the run.
    pub const ZERO: Time = Time(0);
    /// Later than every event.
    pub const NEVER: Time = Time(u64::MAX);

    /// The time this many nanoseconds into the run.
    pub const fn from_nanos(nanos: u64) -> Time {
        Time(nanos)
    }

    /// Nanoseconds since the run began.
    pub const fn as_nanos(self) -> u64 {
        self.0
    }

    /// Seconds since the run began.
    pub fn as_secs_f64(self) -> f64 {
        self.0 as f64 / NANOS_PER_SECOND as f64
    }

    /// The time `span` later, or `None` if the clock does not reach that far.
    #[inline]
    pub fn checked_add(self, span: Duration) -> Option<Time> {
        let sum = self.0.checked_add(nanos(span)?)?;
        (sum < u64::MAX).then_some(Time(sum))
    }
}

/// The span in nanoseconds, if that fits the clock.
#[inline]
pub(crate) fn nanos(span: Duration) -> Option<u64> {
    let whole = span.as_secs().checked_mul(NANOS_PER_SECOND)?;
    whole.checked_add(u64::from(span.subsec_nanos()))
}

/// Overflow panics, which fails the agent that caused it.
impl Add<Duration> for Time {
    type Output = Time;

    #[track_caller]
    fn add(self, span: Duration) -> Time {
        match self.checked_add(span) {
            Some(sum) => sum,
            None => panic!("{self} plus {span:?} overflows the clock, which ends after 584 years"),
        }
    }
}

impl AddAssign<Duration> for Time {
    #[track_caller]
    fn add_assign(&mut self, span: Duration) {
        *self = *self + span;
    }
}

/// The span from an earlier time to this one, or zero if that time is later.
impl Sub for Time {
    type Output = Duration;

    fn sub(self, earlier: Time) -> Duration {
        Duration::from_nanos(self.0.saturating_sub(earlier.0))
    }
}

impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if *self == Time::NEVER {
            return f.write_str("never");
        }
        let (whole, fraction) = (self.0 / NANOS_PER_SECOND, self.0 % NANOS_PER_SECOND);
        let (days, hours) = (whole / 86_400, whole / 3600 % 24);
        if days > 0 {
            write!(f, "{days}d ")?;
        }
        write!(f, "{hours:02}:{:02}:{:02}", whole / 60 % 60, whole % 60)?;
        if fraction > 0 {
            write!(f, ".{}", format!("{fraction:09}").trim_end_matches('0'))?;
        }
        Ok(())
    }
}

impl fmt::Debug for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// Nanoseconds in a message; seconds where people read it, as in a table.
impl Serialize for Time {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if serializer.is_human_readable() {
            serializer.serialize_f64(self.as_secs_f64())
        } else {
            serializer.serialize_u64(self.0)
        }
    }
}

impl<'de> Deserialize<'de> for Time {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Time, D::Error> {
        if !deserializer.is_human_readable() {
            return u64::deserialize(deserializer).map(Time);
        }
        let span = Duration::try_from_secs_f64(f64::deserialize(deserializer)?).ok();
        span.and_then(|span| Time::ZERO.checked_add(span))
            .ok_or_else(|| serde::de::Error::custom("a time must lie between 0 and 584 years"))
    }
}

/// A span of this many microseconds.
pub const fn micros(count: u64) -> Duration {
    Duration::from_micros(count)
}

/// A span of this many milliseconds.
pub const fn millis(count: u64) -> Duration {
    Duration::from_millis(count)
}

/// A span of this many seconds.
pub const fn seconds(count: u64) -> Duration {
    Duration::from_secs(count)
}

/// A span of this many minutes.
pub const fn minutes(count: u64) -> Duration {
    Duration::from_secs(count.saturating_mul(60))
}

/// A span of this many hours.
pub const fn hours(count: u64) -> Duration {
    Duration::from_secs(count.saturating_mul(3600))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn displays_like_a_clock() {
        assert_eq!((Time::ZERO + minutes(495)).to_string(), "08:15:00");
        let later = Time::ZERO + hours(49) + millis(50);
        assert_eq!(later.to_string(), "2d 01:00:00.05");
    }

    #[test]
    fn overflow_is_noticed() {
        assert_eq!(Time::ZERO.checked_add(Duration::MAX), None);
        let last = Time::from_nanos(u64::MAX - 1);
        assert_eq!(last.checked_add(Duration::ZERO), Some(last));
        assert_eq!(last.checked_add(Duration::from_nanos(1)), None);
    }
}
