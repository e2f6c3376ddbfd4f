//! Maps without roads: straight lines, or tables of distances and times.

use super::hop::{Hop, Place};
use crate::network::Point;

/// The mean radius, in kilometres.
const EARTH_RADIUS: f64 = 6371.0088;

/// A map on which every place is a site, and a truck goes from each to each in one piece.
pub(crate) struct Direct {
    /// Of each site.
    pub names: Vec<String>,
    /// Of each site, or empty if they are not known. Without them the report has no map.
    pub points: Vec<Point>,
    pub is_geographic: bool,
    pub(super) ways: Ways,
}

pub(super) enum Ways {
    /// A benchmark's, where a leg's time is its length.
    Rounded(Rounding),
    /// A benchmark's, row by row.
    Listed(Vec<f64>),
    Plane(Lines),
    /// With the sites as unit vectors.
    Sphere(Lines, Vec<[f64; 3]>),
    /// One for each profile, row by row.
    Tables(Vec<Vec<Hop>>),
}

#[derive(Clone, Copy)]
pub(super) struct Lines {
    /// The kilometres of road for each unit of a straight line.
    kilometres: f64,
    minutes_per_km: f64,
}

/// What a benchmark does to the length of each straight leg.
#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Rounding {
    #[default]
    None,
    Nearest,
    Up,
    Down,
    /// Cut off after one decimal.
    Tenths,
}

impl Direct {
    /// Straight lines between longitudes and latitudes, or between points whose unit is a kilometre.
    /// A road is `detour` times as long as the line, and is driven at `speed` km/h.
    pub fn straight(
        names: Vec<String>,
        points: Vec<Point>,
        is_geographic: bool,
        speed: f64,
        detour: f64,
    ) -> Direct {
        let minutes_per_km = 60.0 / speed;
        let ways = if is_geographic {
            let lines = Lines { kilometres: detour * EARTH_RADIUS, minutes_per_km };
            Ways::Sphere(lines, points.iter().map(unit_vector).collect())
        } else {
            Ways::Plane(Lines { kilometres: detour, minutes_per_km })
        };
        Direct { names, points, is_geographic, ways }
    }

    /// Takes one table for each [`Mobility`](super::Mobility), with a hop from each site to each, row
    /// by row. [`Hop::NO_WAY`] stands where there is none.
    pub fn tabled(
        names: Vec<String>,
        points: Vec<Point>,
        is_geographic: bool,
        tables: Vec<Vec<Hop>>,
    ) -> Direct {
        Direct { names, points, is_geographic, ways: Ways::Tables(tables) }
    }

    /// A benchmark's map. Without a list of lengths, row by row, its legs are straight.
    pub fn of_benchmark(
        names: Vec<String>,
        points: Vec<Point>,
        is_geographic: bool,
        lengths: Option<Vec<f64>>,
        rounding: Rounding,
    ) -> Direct {
        let ways = lengths.map_or(Ways::Rounded(rounding), Ways::Listed);
        Direct { names, points, is_geographic, ways }
    }

    #[inline(always)]
    pub(super) fn hop(&self, table: usize, from: Place, to: Place) -> Hop {
        let from = from.0 as usize;
        let to = to.0 as usize;
        let of_length = |length| Hop { minutes: length, distance: length };
        match &self.ways {
            Ways::Rounded(rounding) => of_length(rounding.apply(self.on_plane(from, to))),
            Ways::Listed(_) | Ways::Tables(_) if from == to => Hop::default(),
            Ways::Listed(lengths) => of_length(lengths[from * self.names.len() + to]),
            Ways::Tables(tables) => tables[table][from * self.names.len() + to],
            Ways::Plane(lines) => lines.hop(self.on_plane(from, to)),
            Ways::Sphere(lines, vectors) => lines.hop(angle_between(vectors[from], vectors[to])),
        }
    }

    /// `sqrt` is exact to the bit on every machine, and `hypot` is not.
    #[inline(always)]
    fn on_plane(&self, from: usize, to: usize) -> f64 {
        let east = self.points[to].0 - self.points[from].0;
        let north = self.points[to].1 - self.points[from].1;
        (east * east + north * north).sqrt()
    }
}

impl Lines {
    #[inline(always)]
    fn hop(self, length: f64) -> Hop {
        let distance = length * self.kilometres;
        Hop { minutes: distance * self.minutes_per_km, distance }
    }
}

impl Rounding {
    #[inline]
    pub fn apply(self, length: f64) -> f64 {
        match self {
            Rounding::None => length,
            Rounding::Nearest => length.round(),
            Rounding::Up => length.ceil(),
            Rounding::Down => length.floor(),
            Rounding::Tenths => (length * 10.0).floor() / 10.0,
        }
    }
}

fn unit_vector(&(longitude, latitude): &Point) -> [f64; 3] {
    let (sine, cosine) = libm::sincos(latitude.to_radians());
    let (east_sine, east_cosine) = libm::sincos(longitude.to_radians());
    [cosine * east_cosine, cosine * east_sine, sine]
}

/// The angle is twice the arcsine of half the chord. Up to 1,000 km, four terms of its series give
/// that to a millimetre, and much sooner.
#[inline(always)]
fn angle_between(one: [f64; 3], other: [f64; 3]) -> f64 {
    let [x, y, z] = [one[0] - other[0], one[1] - other[1], one[2] - other[2]];
    let square = x * x + y * y + z * z;
    let chord = square.sqrt();
    if chord > 0.16 {
        return 2.0 * libm::asin((chord / 2.0).min(1.0));
    }
    chord * (1.0 + square * (1.0 / 24.0 + square * (3.0 / 640.0 + square * (5.0 / 7168.0))))
}

#[cfg(test)]
mod tests {
    use super::{Direct, EARTH_RADIUS, Place};

    #[test]
    fn a_line_along_a_meridian_is_as_long_as_its_arc() {
        for degrees in [0.001, 1.0, 9.0, 10.0, 90.0, 140.0] {
            let points = vec![(8.0, -50.0), (8.0, degrees - 50.0)];
            let map = Direct::straight(vec![String::new(); 2], points, true, 30.0, 1.5);
            let hop = map.hop(0, Place(0), Place(1));
            let kilometres = 1.5 * EARTH_RADIUS * f64::to_radians(degrees);
            assert!((hop.distance - kilometres).abs() < 1e-6, "{degrees}: {}", hop.distance);
            assert!((hop.minutes - 2.0 * kilometres).abs() < 1e-5, "{degrees}: {}", hop.minutes);
        }
    }
}
