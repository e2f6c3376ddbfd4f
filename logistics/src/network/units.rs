//! The units of a network's files.

use std::fmt;
use std::str::FromStr;

use serde::Deserialize;

use crate::lines::excerpt;

/// Declares a kind of unit: each one's size in SI units, and its spellings with the usual one first.
macro_rules! units {
    ($(#[$doc:meta])* $kind:ident { $($unit:ident = $size:expr, [$name:literal $(, $alias:literal)*];)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
        #[serde(try_from = "String")]
        #[non_exhaustive]
        pub enum $kind {
            $(#[doc = concat!("`", $name, "`", $(", `", $alias, "`"),*)] $unit,)*
        }

        impl $kind {
            pub(crate) const ALL: &[$kind] = &[$($kind::$unit),*];

            pub(crate) fn size(self) -> f64 {
                match self { $($kind::$unit => $size,)* }
            }
        }

        impl fmt::Display for $kind {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(match self { $($kind::$unit => $name,)* })
            }
        }

        impl FromStr for $kind {
            type Err = String;

            fn from_str(text: &str) -> Result<$kind, String> {
                match text.trim().to_lowercase().as_str() {
                    $($name $(| $alias)* => Ok($kind::$unit),)*
                    _ => {
                        let names: Vec<_> = $kind::ALL.iter().map($kind::to_string).collect();
                        Err(format!("`{}` is none of: {}", excerpt(text), names.join(", ")))
                    }
                }
            }
        }

        impl TryFrom<String> for $kind {
            type Error = String;

            fn try_from(text: String) -> Result<$kind, String> {
                text.parse()
            }
        }
    };
}

units! {
    /// A unit of time. It is read from any of its spellings.
    TimeUnit {
        Second = 1.0, ["second", "seconds", "s", "sec"];
        Minute = 60.0, ["minute", "minutes", "min"];
        Hour = 3600.0, ["hour", "hours", "h", "hr"];
    }
}

units! {
    /// A unit of length. It is read from any of its spellings.
    LengthUnit {
        Metre = 1.0, ["metre", "metres", "meter", "meters", "m"];
        Kilometre = 1000.0, ["kilometre", "kilometres", "kilometer", "kilometers", "km"];
        Foot = 0.3048, ["foot", "feet", "ft"];
        Mile = 1609.344, ["mile", "miles", "mi"];
    }
}

units! {
    /// A unit of speed. It is read from any of its spellings.
    SpeedUnit {
        KilometresAnHour = 1.0 / 3.6, ["km/h", "kph", "kmh", "kmph", "km/hr"];
        MilesAnHour = 0.44704, ["mph", "mi/h"];
        MetresASecond = 1.0, ["m/s", "mps"];
    }
}
