//! A network and the paths on it, as the report's map shows them.

use std::time::Duration;

use serde::Serialize;
use weser_platform::{Context, Result, Shape, Time, World};

use super::atlas::Leg;
use super::earth::Point;
use super::{Network, Path};

/// Of a larger network, only the fastest roads are drawn.
pub(crate) const MOST_ROADS: usize = 20_000;
pub(crate) const MOST_POINTS: usize = 40;

#[derive(Serialize)]
pub(crate) struct RoadRow {
    pub outline: Shape,
}

#[derive(Serialize)]
struct DriveRow {
    until: Time,
    metres: f64,
    path: Option<Shape>,
}

impl Network {
    /// Puts the roads on the report's map, by an agent `roads` that records the table `roads`.
    pub fn draw(&self, world: &mut World) {
        let mut outlines = self.outlines();
        world.add("roads", async move |cx: &Context| {
            outlines.drain(..).try_for_each(|outline| cx.record("roads", &RoadRow { outline }))
        });
    }

    /// Waits for as long as the path takes. The table `drives` gets a row, by which the report shows
    /// the agent on its way.
    pub async fn drive(&self, cx: &Context, path: &Path) -> Result<()> {
        let until = cx.now() + Duration::try_from_secs_f64(path.seconds())?;
        let points = path.points(self.atlas());
        let shape = (!points.is_empty()).then(|| self.shape(&points));
        cx.record("drives", &DriveRow { until, metres: path.metres(), path: shape })?;
        cx.sleep_until(until).await;
        Ok(())
    }

    /// The fastest of the open roads, each once, and in an order that does not depend on the file's.
    pub(crate) fn outlines(&self) -> Vec<Shape> {
        let atlas = self.atlas();
        if atlas.points.is_empty() {
            return Vec::new();
        }
        let graph = &self.graphs[0];
        let with_slowness = |leg: Leg| {
            let slowness = graph.seconds(leg.whole()) / graph.metres(leg.whole());
            let [tail, head] =
                [atlas.tail(leg), atlas.head(leg)].map(|it| atlas.points[it as usize]);
            let ends = if head < tail { [head, tail] } else { [tail, head] };
            // Links that take no time are a planner's connectors, and no roads.
            ((if slowness > 0.0 { slowness } else { f64::INFINITY }, ends), leg)
        };
        let mut legs: Vec<_> =
            atlas.legs().filter(|&leg| graph.is_open(leg)).map(with_slowness).collect();
        // Most roads are among them twice, once for each direction.
        if legs.len() > 2 * MOST_ROADS {
            legs.select_nth_unstable_by(2 * MOST_ROADS, in_order);
            legs.truncate(2 * MOST_ROADS);
        }
        let with_points = |((slowness, ends), leg): ((f64, [Point; 2]), Leg)| {
            let mut points: Vec<_> = atlas.course(leg.stretch()).map(|bend| bend.point).collect();
            if points[0] != ends[0] {
                points.reverse();
            }
            (points, slowness)
        };
        let mut roads: Vec<_> = legs.into_iter().map(with_points).collect();
        roads.sort_by(in_order);
        roads.dedup_by(|one, other| one.0 == other.0);
        roads.sort_by(|one, other| one.1.total_cmp(&other.1));
        roads.iter().take(MOST_ROADS).map(|(points, _)| self.shape(points)).collect()
    }

    fn shape(&self, points: &[Point]) -> Shape {
        shape(points, MOST_POINTS, self.atlas().has_degrees())
    }
}

/// Through at most `most` of the points, spread evenly and with both ends.
pub(crate) fn shape(points: &[Point], most: usize, are_degrees: bool) -> Shape {
    let kept = points.len().min(most);
    let kept = (0..kept).map(|index| points[index * (points.len() - 1) / (kept - 1).max(1)]);
    if are_degrees { Shape::on_earth(kept) } else { Shape::on_plane(kept) }
}

fn in_order<T: PartialOrd>(one: &T, other: &T) -> std::cmp::Ordering {
    one.partial_cmp(other).expect("coordinates and times are numbers")
}
