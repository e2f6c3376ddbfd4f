//! The stretches and the waters near a point on the earth.

use rstar::primitives::{GeomWithData, Line, Rectangle};
use rstar::{AABB, RTree};

use super::atlas::{Atlas, Bend};
use super::earth::{EARTH_RADIUS, Point, metres_between, wrapped};

/// Its boxes are in degrees.
pub(super) struct Index {
    stretches: RTree<GeomWithData<Rectangle<[f64; 2]>, u32>>,
    waters: RTree<Line<[f64; 2]>>,
}

/// The point of a stretch that is nearest to some other point.
#[derive(Clone, Copy)]
pub(super) struct Foot {
    pub point: Point,
    pub share: f64,
    /// From the other point.
    pub metres: f64,
}

impl Index {
    pub fn new(atlas: &Atlas) -> Index {
        let entry = |stretch: usize| {
            let points: Vec<[f64; 2]> = atlas.course(stretch).map(|it| it.point.into()).collect();
            let bounds = AABB::from_points(&points);
            let ([west, south], [east, north]) = (bounds.lower(), bounds.upper());
            let (west, east) = if east - west > 180.0 { (-180.0, 180.0) } else { (west, east) };
            GeomWithData::new(Rectangle::from_corners([west, south], [east, north]), stretch as u32)
        };
        let line = |&[from, to]: &[Point; 2]| Line::new(from.into(), to.into());
        Index {
            stretches: RTree::bulk_load((0..atlas.stretches.len()).map(entry).collect()),
            waters: RTree::bulk_load(atlas.waters.iter().map(line).collect()),
        }
    }

    /// All the stretches that come within so many metres, and some more, in no particular order.
    pub fn around(&self, (east, north): Point, metres: f64) -> impl Iterator<Item = usize> {
        let high = (metres / EARTH_RADIUS).to_degrees();
        let narrowing = libm::cos((north.abs() + high).min(90.0).to_radians());
        let wide = (high / narrowing.max(1e-9)).min(360.0);
        // The date line may lie within reach.
        [east, east - 360.0, east + 360.0].into_iter().flat_map(move |east| {
            let window =
                AABB::from_corners([east - wide, north - high], [east + wide, north + high]);
            self.stretches.locate_in_envelope_intersecting(window).map(|it| it.data as usize)
        })
    }

    /// About how far the nearest stretch is, which is quick to tell even from far away.
    pub fn metres_to_any(&self, atlas: &Atlas, point: Point) -> f64 {
        let ties = self.stretches.nearest_neighbors(&point.into());
        let feet = ties.iter().map(|entry| Foot::on(atlas, entry.data as usize, point));
        feet.map(|foot| foot.metres).fold(f64::INFINITY, f64::min)
    }

    pub fn has_water_between(&self, one: Point, other: Point) -> bool {
        let [one, other] = [one, other].map(<[f64; 2]>::from);
        let side = |from: [f64; 2], to: [f64; 2], point: [f64; 2]| {
            (to[0] - from[0]) * (point[1] - from[1]) > (to[1] - from[1]) * (point[0] - from[0])
        };
        self.waters.locate_in_envelope_intersecting(AABB::from_corners(one, other)).any(|water| {
            side(water.from, water.to, one) != side(water.from, water.to, other)
                && side(one, other, water.from) != side(one, other, water.to)
        })
    }
}

impl Foot {
    /// It is found on a plane that touches the earth at the point.
    pub fn on(atlas: &Atlas, stretch: usize, point: Point) -> Foot {
        let narrowing = libm::cos(point.1.to_radians());
        let foot_between = |(from, to): (Bend, Bend)| {
            let start = (wrapped(from.point.0 - point.0) * narrowing, from.point.1 - point.1);
            let eastward = wrapped(to.point.0 - from.point.0);
            let step = (eastward * narrowing, to.point.1 - from.point.1);
            let square = (step.0 * step.0 + step.1 * step.1).max(f64::MIN_POSITIVE);
            let part = (-(start.0 * step.0 + start.1 * step.1) / square).clamp(0.0, 1.0);
            let gap = (start.0 + part * step.0, start.1 + part * step.1);
            let foot = Bend {
                point: (wrapped(from.point.0 + part * eastward), from.point.1 + part * step.1),
                share: (from.share + part * (to.share - from.share)).min(to.share),
            };
            (gap.0 * gap.0 + gap.1 * gap.1, foot)
        };
        let course = atlas.course(stretch);
        let feet = course.clone().zip(course.skip(1)).map(foot_between);
        let (_, foot) =
            feet.min_by(|one, other| one.0.total_cmp(&other.0)).expect("it has two ends");
        Foot { point: foot.point, share: foot.share, metres: metres_between(point, foot.point) }
    }
}
