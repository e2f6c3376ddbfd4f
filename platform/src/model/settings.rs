//! What a scenario says about time and chance.

use std::time::Duration;

use crate::{Random, Time, hours, millis};

/// A step this long is a slip of the pen, and keeps all arithmetic on steps far from overflow.
const LONGEST_STEP: Duration = hours(24 * 365 * 10);

/// How long a message travels. Its minimum is the run's lookahead.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Latency {
    /// The same for every message.
    Constant(Duration),
    /// Spread evenly between two bounds.
    Uniform {
        /// The shortest latency.
        min: Duration,
        /// The longest latency.
        max: Duration,
    },
    /// A minimum plus an exponentially distributed rest.
    Exponential {
        /// The shortest latency.
        min: Duration,
        /// The mean of the whole, minimum included.
        mean: Duration,
    },
}

impl Latency {
    /// No message is faster than this.
    pub fn min(self) -> Duration {
        match self {
            Latency::Constant(min)
            | Latency::Uniform { min, .. }
            | Latency::Exponential { min, .. } => min,
        }
    }

    /// What a message takes on average.
    pub fn mean(self) -> Duration {
        match self {
            Latency::Constant(mean) | Latency::Exponential { mean, .. } => mean,
            Latency::Uniform { min, max } => min / 2 + max / 2,
        }
    }

    pub(crate) fn draw(self, random: &Random) -> Duration {
        match self {
            Latency::Constant(latency) => latency,
            Latency::Uniform { min, max } => random.uniform_span(min, max),
            Latency::Exponential { min, mean } => min + random.exponential_span(mean - min),
        }
    }
}

/// How an inbox orders messages of one time from different senders.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum TieBreak {
    /// The lowest id comes first.
    #[default]
    Sender,
    /// By a hash of seed, time, receiver and sender, which favours nobody.
    Seeded,
}

/// Everything besides the model itself that decides a run's result.
#[derive(Clone, Debug)]
pub struct Settings {
    /// Where all randomness comes from.
    pub seed: u64,
    /// Every event time is a multiple of this.
    pub resolution: Duration,
    /// How long messages travel.
    pub latency: Latency,
    /// No event happens at or after this time.
    pub end: Time,
    /// The order of simultaneous messages.
    pub tie_break: TieBreak,
    /// An agent that leaves more messages than this unread fails.
    pub inbox_limit: usize,
    /// An agent that calls or answers in more phases than this at one time fails.
    pub phase_limit: u32,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings {
            seed: 1,
            resolution: millis(1),
            latency: Latency::Constant(millis(50)),
            end: Time::NEVER,
            tie_break: TieBreak::Sender,
            inbox_limit: 10_000_000,
            phase_limit: 500_000,
        }
    }
}

/// Settings under which no run is possible.
#[derive(Debug, thiserror::Error)]
pub enum SettingsError {
    /// The fault lies with the resolution.
    #[error("{0}")]
    Resolution(String),
    /// The fault lies with the latency.
    #[error("{0}")]
    Latency(String),
}

impl Settings {
    pub(crate) fn check(&self) -> Result<(), SettingsError> {
        let (resolution, min) = (self.resolution, self.latency.min());
        if resolution.is_zero() || resolution > LONGEST_STEP {
            return Err(SettingsError::Resolution(format!(
                "the resolution is {resolution:?}; it must be above zero and at most 10 years, such as \"1ms\""
            )));
        }
        let fault = match self.latency {
            _ if min < resolution => format!(
                "the latency of {min:?} is below the resolution of {resolution:?}, but every message \
                 takes at least one step; raise the latency or lower the resolution"
            ),
            latency if latency.mean().max(min) > LONGEST_STEP => {
                "the latency must be at most 10 years".to_owned()
            }
            Latency::Uniform { max, .. } if max < min => {
                format!("the latency's max of {max:?} is below its min of {min:?}")
            }
            Latency::Exponential { mean, .. } if mean < min => {
                format!("the latency's mean of {mean:?} is below its min of {min:?}")
            }
            _ => return Ok(()),
        };
        Err(SettingsError::Latency(fault))
    }
}
