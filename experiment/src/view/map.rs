//! Where things were: from rows with `x` and `y`, `lon` and `lat`, a `path` and `until`, an `outline`
//! or a `picture`.

use serde_json::json;
use weser_platform::kernel::GEOGRAPHIC;

use super::pictures::Pictures;
use super::sample::Sample;
use super::{Kinds, Row, Value};
use crate::results::points_of;

const MOST_FRAMES: usize = 300_000;
const MOST_OUTLINE_POINTS: usize = 200_000;
const MOST_LABELS: usize = 2000;
/// A longer path is drawn through this many of its points.
const MOST_POINTS_OF_A_PATH: usize = 40;

pub(super) struct Map {
    is_geographic: bool,
    kinds: Kinds,
    outlines: Vec<Vec<f64>>,
    outline_points: usize,
    /// With one more than are shown, if there are more.
    labels: Vec<(f64, f64, String)>,
    pictures: Pictures,
    movers: Sample<Frame>,
    /// In seconds. A place that follows the last one sooner than this is left out.
    least_gap: f64,
}

/// From its time on, a mover is here, or on its way in a straight line to the next frame.
#[derive(Clone, Copy)]
struct Frame {
    time: f64,
    /// None once it is gone.
    point: Option<[f64; 2]>,
    kind: usize,
    glides: bool,
}

impl Default for Map {
    fn default() -> Map {
        let (is_geographic, kinds, outlines, outline_points, least_gap) = Default::default();
        Map {
            is_geographic,
            kinds,
            outlines,
            outline_points,
            labels: Vec::new(),
            pictures: Pictures::default(),
            movers: Sample::new(MOST_FRAMES),
            least_gap,
        }
    }
}

impl Map {
    /// Says whether the row is a move along a path.
    pub fn add(&mut self, row: &Row<'_>) -> bool {
        if let Some(points) = self.shape(row, "outline") {
            self.outline_points += points.len();
            self.outlines
                .extend((self.outline_points <= MOST_OUTLINE_POINTS).then(|| points.concat()));
            let label = row.get("label").map(Value::show).filter(|it| !it.is_empty());
            let label = points.first().zip(label).map(|(&[x, y], text)| (x, y, text));
            self.labels.extend(label.filter(|_| self.labels.len() <= MOST_LABELS));
        }
        if row.is_picture() {
            self.pictures.add(row);
            return false;
        }
        let until = row.number("until").filter(|_| row.get("path").is_some());
        let frames = match (until, [["lon", "lat"], ["x", "y"]].into_iter().find(|it| row.has(it)))
        {
            (Some(until), _) => {
                let (points, kind) = (self.shape(row, "path"), self.kind(row));
                along(&points.unwrap_or_default(), (row.time, until.max(row.time)), kind)
            }
            (None, Some([x, y])) => {
                self.is_geographic |= x == "lon";
                let point = row.number(x).zip(row.number(y)).map(|(x, y)| [x, y]);
                vec![Frame { time: row.time, point, kind: self.kind(row), glides: false }]
            }
            (None, None) => return false,
        };
        if !frames.is_empty() {
            // Tables are read one after the other, so each has its own movers.
            self.follow(format!("{}\n{}", row.table, row.subject()), frames);
        }
        until.is_some()
    }

    fn kind(&mut self, row: &Row<'_>) -> usize {
        self.kinds.number(row.kind().map_or(row.table, |(_, kind)| kind))
    }

    fn shape(&mut self, row: &Row<'_>, column: &str) -> Option<Vec<[f64; 2]>> {
        let text = row.text(column)?;
        self.is_geographic |= text.starts_with(GEOGRAPHIC);
        points_of(text)
    }

    /// New frames replace what was foreseen for their time.
    fn follow(&mut self, mover: String, new: Vec<Frame>) {
        let (now, least_gap) = (new[0].time, self.least_gap);
        self.movers.change(mover, |frames| {
            let past = frames.partition_point(|frame| frame.time < now);
            let (before, next) =
                (past.checked_sub(1).map(|it| frames[it]), frames.get(past).copied());
            if before.is_some_and(|it| now - it.time < least_gap) && new[0].point.is_some() {
                return;
            }
            frames.truncate(past);
            frames.extend(before.zip(next).and_then(|(before, next)| before.stopped_at(now, next)));
            frames.extend(new);
        });
        if self.movers.is_overfull() {
            self.least_gap = (2.0 * least_gap)
                .max(now * self.movers.lists.len() as f64 / MOST_FRAMES as f64 * 2.0);
            self.movers.shorten_all(|frames| {
                *frames = frames.rchunks(2).rev().map(|pair| pair[pair.len() - 1]).collect()
            });
        }
    }

    pub fn to_json(&self) -> serde_json::Value {
        if self.movers.lists.is_empty() && self.outlines.is_empty() && self.pictures.is_empty() {
            return serde_json::Value::Null;
        }
        let mover = |(name, frames): (&String, &Vec<Frame>)| {
            let numbers = |frame: &Frame| {
                let [x, y] = frame
                    .point
                    .map_or([None; 2], |point| point.map(|it| Some(super::round(it, 8))));
                [
                    json!(super::round(frame.time, 10)),
                    json!(x),
                    json!(y),
                    json!(2 * frame.kind + usize::from(frame.glides)),
                ]
            };
            let name = name.split_once('\n').map_or(&**name, |(_, subject)| subject);
            json!({ "name": name, "frames": frames.iter().flat_map(numbers).collect::<Vec<_>>() })
        };
        let mut notes = self.movers.notes("movers");
        notes.extend(
            (self.least_gap > 0.0)
                .then(|| "Thinned: this shows only some of each mover's places.".to_owned()),
        );
        notes.extend(
            (self.outline_points > MOST_OUTLINE_POINTS || self.labels.len() > MOST_LABELS)
                .then(|| "Thinned: the background is incomplete.".to_owned()),
        );
        notes.extend(self.pictures.notes());
        json!({
            "isGeographic": self.is_geographic,
            "kinds": self.kinds.0,
            "outlines": self.outlines,
            "labels": self.labels[..self.labels.len().min(MOST_LABELS)],
            "rasters": self.pictures.to_json(),
            "movers": self.movers.lists.iter().map(mover).collect::<Vec<_>>(),
            "notes": notes,
        })
    }
}

impl Frame {
    /// Where a glide toward `next` has come to.
    fn stopped_at(self, time: f64, next: Frame) -> Option<Frame> {
        let (from, to) = self.point.zip(next.point).filter(|_| self.glides)?;
        let share = (time - self.time) / (next.time - self.time);
        let point = Some([0, 1].map(|axis| from[axis] + (to[axis] - from[axis]) * share));
        Some(Frame { time, point, glides: false, ..self })
    }
}

/// At an even speed.
fn along(points: &[[f64; 2]], (start, end): (f64, f64), kind: usize) -> Vec<Frame> {
    let count = points.len().min(MOST_POINTS_OF_A_PATH);
    let points: Vec<_> =
        (0..count).map(|at| points[at * (points.len() - 1) / (count - 1).max(1)]).collect();
    let mut lengths = vec![0.0];
    for pair in points.windows(2) {
        let [east, north] = [0, 1].map(|axis| pair[1][axis] - pair[0][axis]);
        lengths.push(lengths[lengths.len() - 1] + (east * east + north * north).sqrt());
    }
    let whole = lengths[lengths.len() - 1].max(f64::MIN_POSITIVE);
    let frame = |(at, &point): (usize, &[f64; 2])| Frame {
        time: start + (end - start) * (lengths[at] / whole),
        point: Some(point),
        kind,
        glides: at + 1 < count,
    };
    points.iter().enumerate().map(frame).collect()
}
