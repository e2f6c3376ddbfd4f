//! What a network's files say of their coordinates.

use crate::network::NetworkOptions;
use crate::network::earth::{Point, is_on_earth};

#[derive(Clone, PartialEq)]
pub(crate) enum System {
    Degrees,
    /// A plane that lies nowhere on the earth.
    Plane,
    Unstated,
    /// An EPSG code, a PROJ string or WKT.
    Named(String),
}

impl System {
    /// The system that the user names, or else that of the files.
    pub(super) fn choose(options: &NetworkOptions, of_files: System) -> System {
        options.crs.as_deref().map_or(of_files, System::called)
    }

    pub(super) fn called(name: &str) -> System {
        let plain = name.to_lowercase().replace(char::is_whitespace, "");
        let code = plain.rsplit(':').next().unwrap_or_default().trim_start_matches("epsg");
        match code.trim_end_matches(".0") {
            "" | "none" | "nan" => System::Unstated,
            // WGS 84, and the American and European systems that lie within two metres of it.
            "4326" | "4269" | "4258" | "wgs84" | "wgs-84" | "crs84" => System::Degrees,
            // It is MATSim's word for a made-up place.
            "atlantis" => System::Plane,
            _ if plain.contains("proj=longlat") => System::Degrees,
            _ => System::Named(name.trim().to_owned()),
        }
    }

    /// Small local coordinates are whole numbers, or would lie in the sea off Africa.
    pub(super) fn has_degrees(&self, points: &[Point]) -> bool {
        match self {
            System::Degrees => true,
            System::Plane => false,
            System::Unstated | System::Named(_) => {
                points.iter().any(|(x, y)| x.fract() != 0.0 || y.fract() != 0.0)
                    && points.iter().all(|(x, y)| x.abs() > 5.0 || y.abs() > 5.0)
                    && points.iter().all(|&point| is_on_earth(point))
            }
        }
    }
}
