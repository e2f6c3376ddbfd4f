//! Lines and points as values of a row.

use std::fmt::{self, Write};

use serde::{Serialize, Serializer};

/// How a shape in longitude and latitude starts, as in PostGIS's extended WKT.
pub const GEOGRAPHIC: &str = "SRID=4326;";

/// A point or a line on a map, for a row's field. A table shows it as WKT, which a GIS reads.
///
/// A geographic shape in a column called `geometry` goes, with its row's other columns, to
/// `TABLE.geojson`, and is left out of the CSV file.
#[derive(Clone, Debug, PartialEq)]
pub struct Shape {
    points: Vec<(f64, f64)>,
    is_geographic: bool,
}

impl Shape {
    /// Through these points of a plane.
    pub fn on_plane(points: impl IntoIterator<Item = (f64, f64)>) -> Shape {
        Shape { points: points.into_iter().collect(), is_geographic: false }
    }

    /// Through these points, each a longitude and a latitude in degrees.
    pub fn on_earth(points: impl IntoIterator<Item = (f64, f64)>) -> Shape {
        Shape { is_geographic: true, ..Shape::on_plane(points) }
    }
}

/// WKT with six decimals, which in degrees is a tenth of a metre.
impl fmt::Display for Shape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.is_geographic { GEOGRAPHIC } else { "" })?;
        match self.points.len() {
            0 => return f.write_str("LINESTRING EMPTY"),
            1 => f.write_str("POINT ("),
            _ => f.write_str("LINESTRING ("),
        }?;
        let short = |number: f64| (number * 1e6).round() / 1e6;
        for (index, &(x, y)) in self.points.iter().enumerate() {
            write!(f, "{}{} {}", if index == 0 { "" } else { "," }, short(x), short(y))?;
        }
        f.write_char(')')
    }
}

impl Serialize for Shape {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if self.points.iter().any(|(x, y)| !(x * 1e6).is_finite() || !(y * 1e6).is_finite()) {
            return Err(serde::ser::Error::custom("a shape has a point that is not finite"));
        }
        serializer.collect_str(self)
    }
}
