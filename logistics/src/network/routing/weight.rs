//! What a search minimises.

use std::ops::Add;

/// Integers add up alike in any order, and the last field makes the best way unique, so no result
/// depends on how a search breaks ties.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Weight {
    /// Nanoseconds or micrometres, by the [`Measure`], and any penalties.
    pub first: u64,
    /// The other of the two.
    pub second: u64,
    /// A hash of the ids along each leg.
    pub lot: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Measure {
    Time,
    Length,
}

impl Weight {
    /// The price of a move that is made only where there is no other way. It is 417 days, or
    /// 36 million kilometres, so the fewest such moves count before all else.
    pub const PENALTY: u64 = 1 << 55;
    pub const NO_WAY: Weight = Weight { first: u64::MAX, second: u64::MAX, lot: u64::MAX };

    pub fn new(seconds: f64, metres: f64, lot: u64, measure: Measure) -> Weight {
        let nanoseconds = (seconds * 1e9).round() as u64;
        let micrometres = (metres * 1e6).round() as u64;
        match measure {
            Measure::Time => Weight { first: nanoseconds, second: micrometres, lot },
            Measure::Length => Weight { first: micrometres, second: nanoseconds, lot },
        }
    }

    pub fn with_penalties(self, count: u8) -> Weight {
        Weight { first: self.first.saturating_add(u64::from(count) * Weight::PENALTY), ..self }
    }
}

impl Add for Weight {
    type Output = Weight;

    #[inline]
    fn add(self, other: Weight) -> Weight {
        Weight {
            first: self.first.saturating_add(other.first),
            second: self.second.saturating_add(other.second),
            lot: self.lot.saturating_add(other.lot),
        }
    }
}
