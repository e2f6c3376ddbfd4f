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
        for (index, &(x, y)) in self.points.iter().enumerate() {
            f.write_str(if index == 0 { "" } else { "," })?;
            write_short(f, x)?;
            f.write_char(' ')?;
            write_short(f, y)?;
        }
        f.write_char(')')
    }
}

/// As `Display` writes the number once it is rounded to six decimals. A map has a million numbers, and
/// by way of an integer they take a fifth of the time.
fn write_short(f: &mut impl Write, number: f64) -> fmt::Result {
    let millionths = (number * 1e6).round();
    // With more digits, a shorter number might stand for the same float.
    if !(1.0..1e15).contains(&millionths.abs()) {
        return write!(f, "{}", millionths / 1e6);
    }
    let mut text = [b'.'; 17];
    let point = text.len() - 7;
    let mut start = text.len();
    let mut rest = millionths.abs() as u64;
    while rest > 0 || start >= point {
        start -= if start == point + 1 { 2 } else { 1 };
        text[start] = b'0' + (rest % 10) as u8;
        rest /= 10;
    }
    let digits = str::from_utf8(&text[start..]).map_err(|_| fmt::Error)?;
    f.write_str(if millionths < 0.0 { "-" } else { "" })?;
    f.write_str(digits.trim_end_matches('0').trim_end_matches('.'))
}

impl Serialize for Shape {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if self.points.iter().any(|(x, y)| !(x * 1e6).is_finite() || !(y * 1e6).is_finite()) {
            return Err(serde::ser::Error::custom("a shape has a point that is not finite"));
        }
        serializer.collect_str(self)
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_number_is_written_as_its_rounded_float_would_be() {
        let growing = std::iter::successors(Some(1e-8), |number| Some(number * 1.0137)).take(4000);
        for number in
            growing.chain([0.0, 1.0, 100.0, 0.5, 999_999_999.999_999]).flat_map(|it| [it, -it])
        {
            let mut written = String::new();
            super::write_short(&mut written, number).unwrap();
            assert_eq!(written, ((number * 1e6).round() / 1e6).to_string());
        }
    }
}
