//! Distances and boxes, on a plane or a torus.

/// The squares of distances up to here are finite.
pub(super) const FARTHEST: f64 = 1e100;

pub(super) type Point = [f64; 2];
/// Its least and its greatest corner, which belong to it.
pub(super) type Rectangle = [Point; 2];

#[derive(Clone, Copy)]
pub(super) enum Geometry {
    Plane,
    Torus([f64; 2]),
}

impl Geometry {
    /// On a torus, from 0 up to but not including its size.
    pub fn wrap(self, point: Point) -> Result<Point, String> {
        if !point.iter().all(|it| it.abs() <= FARTHEST) {
            return Err(format!(
                "({:?}, {:?}) is no point within {FARTHEST:e} of the origin",
                point[0], point[1]
            ));
        }
        let Geometry::Torus(size) = self else { return Ok(point) };
        // The remainder of a tiny negative number rounds up to the size itself.
        let wrap =
            |axis: usize| Some(point[axis].rem_euclid(size[axis])).filter(|&it| it < size[axis]);
        Ok([0, 1].map(|axis| wrap(axis).unwrap_or(0.0) + 0.0))
    }

    /// Between two wrapped points, the short way round.
    pub fn distance(self, one: Point, other: Point) -> f64 {
        let [east, north] = [0, 1].map(|axis| {
            let apart = (one[axis] - other[axis]).abs();
            if let Geometry::Torus(size) = self { apart.min(size[axis] - apart) } else { apart }
        });
        (east * east + north * north).sqrt()
    }

    /// The rectangles of wrapped points that one stands for. They do not overlap.
    pub fn pieces(self, rectangle @ [low, high]: Rectangle) -> Vec<Rectangle> {
        let Geometry::Torus(size) = self else { return vec![rectangle] };
        let [across, up] = [0, 1].map(|axis| {
            let (low, high, size) = (low[axis], high[axis], size[axis]);
            let shift = (low / size).floor() * size;
            match (low - shift, high - shift) {
                _ if high - low >= size || !shift.is_finite() => vec![(0.0, size)],
                (low, end) if end < size => vec![(low, end)],
                (low, _) => vec![(low, size), (0.0, high - (shift + size))],
            }
        });
        across.iter().flat_map(|x| up.iter().map(move |y| [[x.0, y.0], [x.1, y.1]])).collect()
    }

    /// Rectangles that hold every point within this distance, with room for rounding.
    pub fn around(self, [x, y]: Point, radius: f64) -> Vec<Rectangle> {
        let size = if let Geometry::Torus([width, height]) = self { width + height } else { 0.0 };
        let reach = radius + (radius + x.abs() + y.abs() + size) * 1e-12 + 1e-150;
        self.pieces([[x - reach, y - reach], [x + reach, y + reach]])
    }
}

pub(super) fn contains([low, high]: &Rectangle, point: Point) -> bool {
    (0..2).all(|axis| (low[axis]..=high[axis]).contains(&point[axis]))
}
