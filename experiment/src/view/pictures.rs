//! Rasters on the map: from rows with `x`, `y`, `width`, `height` and `picture`.

use std::collections::BTreeMap;

use serde_json::json;

use super::{Row, Value, round};
use crate::results::grouped;

const MOST_POINTS: usize = 8_000_000;
/// What a picture's name and place count for, in points.
const OVERHEAD: usize = 100;
/// In points. Every browser has a canvas of this size.
const LONGEST_SIDE: usize = 4096;
/// Of a corner or a side, in the map's units.
const FARTHEST: f64 = 1e12;

pub(super) struct Pictures {
    /// One for each table, since tables are read one after the other.
    films: BTreeMap<String, Film>,
    most_points: usize,
    malformed: u64,
    is_incomplete: bool,
}

#[derive(Default)]
struct Film {
    /// The last is always the latest time.
    shots: Vec<Shot>,
    /// One time in two to this power is kept.
    level: u32,
    points: usize,
}

/// What has changed since the shot before, so a picture of a dropped time shows at the next kept one.
struct Shot {
    /// Of its time, among all that the table has had.
    number: u64,
    time: f64,
    changes: BTreeMap<String, Option<Picture>>,
}

struct Picture {
    /// Its x, y, width and height.
    rectangle: [f64; 4],
    columns: usize,
    rows: usize,
    digits: String,
}

impl Default for Pictures {
    fn default() -> Pictures {
        let (films, malformed, is_incomplete) = Default::default();
        Pictures { films, most_points: MOST_POINTS, malformed, is_incomplete }
    }
}

impl Pictures {
    pub fn add(&mut self, row: &Row<'_>) {
        let picture = Picture::of(row);
        let is_blank = matches!(row.get("picture"), Some(Value::Blank));
        self.malformed += u64::from(picture.is_none() && !is_blank);
        if cost(&picture) > self.most_points {
            self.is_incomplete = true;
            return;
        }
        let subject = row.subject();
        self.film(row.table).add(row.time, subject.clone(), picture);
        while self.films.values().map(|film| film.points).sum::<usize>() > self.most_points {
            let films = self.films.values_mut().filter(|film| film.shots.len() > 1);
            if let Some(largest) = films.max_by_key(|film| film.points) {
                largest.thin();
            } else {
                self.film(row.table).forget(&subject);
                self.is_incomplete = true;
                break;
            }
        }
    }

    fn film(&mut self, table: &str) -> &mut Film {
        self.films.entry(table.to_owned()).or_default()
    }

    pub fn is_empty(&self) -> bool {
        self.films.is_empty()
    }

    pub fn to_json(&self) -> Vec<serde_json::Value> {
        self.films.iter().flat_map(|(table, film)| film.to_json(table)).collect()
    }

    /// What is left out, in sentences.
    pub fn notes(&self) -> Vec<String> {
        let thinned = self.films.iter().filter_map(|(table, film)| {
            let (kept, all) = (film.shots.len() as u64, film.shots.last()?.number + 1);
            (kept < all).then(|| {
                let (kept, all) = (grouped(kept), grouped(all));
                format!("Thinned: this shows {table} at {kept} of its {all} times.")
            })
        });
        let incomplete = self
            .is_incomplete
            .then(|| "Thinned: some pictures are missing, as not all of one time fit.".to_owned());
        let malformed = (self.malformed > 0)
            .then(|| format!("Malformed pictures are left out: {}.", grouped(self.malformed)));
        thinned.chain(incomplete).chain(malformed).collect()
    }
}

impl Film {
    fn add(&mut self, time: f64, subject: String, picture: Option<Picture>) {
        let last = self.shots.last();
        if last.is_none_or(|last| last.time < time) {
            let number = last.map_or(0, |last| last.number + 1);
            self.push(Shot { number, time, changes: BTreeMap::new() });
        }
        self.forget(&subject);
        self.points += cost(&picture);
        self.shots.last_mut().expect("one was just pushed").changes.insert(subject, picture);
    }

    /// The shot before stays only if its time is one of those kept.
    fn push(&mut self, mut shot: Shot) {
        if let Some(dropped) = self.shots.pop_if(|last| last.number.trailing_zeros() < self.level) {
            self.points -= shot.inherit(dropped);
        }
        self.shots.push(shot);
    }

    /// Takes a subject out of the last shot.
    fn forget(&mut self, subject: &str) {
        let removed = self.shots.last_mut().and_then(|last| last.changes.remove(subject));
        self.points -= removed.as_ref().map_or(0, cost);
    }

    /// Drops every other time. The first goes only when no other is left but the last.
    fn thin(&mut self) {
        if self.shots.len() == 2 {
            let first = self.shots.remove(0);
            self.points -= self.shots[0].inherit(first);
        } else {
            self.level += 1;
            std::mem::take(&mut self.shots).into_iter().for_each(|shot| self.push(shot));
        }
    }

    fn to_json(&self, table: &str) -> Vec<serde_json::Value> {
        let mut subjects = BTreeMap::<_, Vec<_>>::new();
        for Shot { time, changes, .. } in &self.shots {
            for (subject, picture) in changes {
                let frame = json!([round(*time, 12), picture.as_ref().map(Picture::to_json)]);
                subjects.entry(subject).or_default().push(frame);
            }
        }
        let raster = |(name, frames)| json!({ "table": table, "name": name, "frames": frames });
        subjects.into_iter().map(raster).collect()
    }
}

impl Shot {
    /// Takes over what still stands of an earlier shot, and gives the points of the rest.
    fn inherit(&mut self, earlier: Shot) -> usize {
        let later = std::mem::replace(&mut self.changes, earlier.changes);
        let replace = |(subject, picture)| self.changes.insert(subject, picture);
        later.into_iter().filter_map(replace).map(|replaced| cost(&replaced)).sum()
    }
}

impl Picture {
    fn of(row: &Row<'_>) -> Option<Picture> {
        let number = |column| row.number(column).filter(|it| it.abs() <= FARTHEST);
        let side = |column| number(column).filter(|&it| it >= 1.0 / FARTHEST);
        let rectangle = [number("x")?, number("y")?, side("width")?, side("height")?];
        let lines = row.text("picture")?.split('/');
        let (columns, rows) = (lines.clone().next()?.len(), lines.clone().count());
        let is_sound =
            |line: &str| line.len() == columns && line.bytes().all(|it| it.is_ascii_digit());
        let fits = (1..=LONGEST_SIDE).contains(&columns) && rows <= LONGEST_SIDE;
        (fits && lines.clone().all(is_sound)).then(|| Picture {
            rectangle,
            columns,
            rows,
            digits: packed(lines),
        })
    }

    fn to_json(&self) -> serde_json::Value {
        let [x, y, width, height] = self.rectangle;
        json!([x, y, width, height, self.columns, self.rows, self.digits])
    }
}

fn cost(picture: &Option<Picture>) -> usize {
    OVERHEAD + picture.as_ref().map_or(0, |it| it.columns * it.rows)
}

/// The letters `a` to `z` stand for 1 to 26 zeros, of which most pictures are made.
fn packed<'a>(lines: impl Iterator<Item = &'a str>) -> String {
    let mut packed = Vec::new();
    for digit in lines.flat_map(str::bytes) {
        match (digit, packed.last_mut()) {
            (b'0', Some(zeros @ b'a'..=b'y')) => *zeros += 1,
            (b'0', _) => packed.push(b'a'),
            _ => packed.push(digit),
        }
    }
    String::from_utf8(packed).expect("it is all ASCII")
}

#[cfg(test)]
mod tests {
    use super::*;

    /// With room for this many pictures of one point.
    fn with_room(count: usize) -> Pictures {
        Pictures { most_points: count * (OVERHEAD + 1), ..Pictures::default() }
    }

    fn add_sized(pictures: &mut Pictures, time: u32, agent: &str, width: f64, picture: &str) {
        let fields = [
            ("x", Value::Number(0.0)),
            ("y", Value::Number(0.0)),
            ("width", Value::Number(width)),
            ("height", Value::Number(1.0)),
            ("picture", if picture.is_empty() { Value::Blank } else { Value::Text(picture) }),
        ];
        pictures.add(&Row { table: "board", time: time.into(), agent, fields: &fields });
    }

    fn add(pictures: &mut Pictures, time: u32, agent: &str, picture: &str) {
        add_sized(pictures, time, agent, 1.0, picture);
    }

    /// The times of a subject, each with its packed digits.
    fn frames(pictures: &Pictures, name: &str) -> Vec<(u32, String)> {
        let rasters = pictures.to_json();
        let frames = rasters.iter().filter(|it| it["name"] == name);
        let frame = |it: &serde_json::Value| {
            (it[0].as_f64().unwrap() as u32, it[1][6].as_str().unwrap_or("gone").to_owned())
        };
        frames.flat_map(|it| it["frames"].as_array().unwrap()).map(frame).collect()
    }

    #[test]
    fn whole_times_are_dropped_evenly_and_the_last_stays() {
        let mut pictures = with_room(20);
        for time in 0..100 {
            for agent in ["west", "east"] {
                add(&mut pictures, time, agent, &(1 + time % 9).to_string());
                let held = frames(&pictures, "west").len() + frames(&pictures, "east").len();
                assert!(held <= 20, "{held} at {time}");
            }
        }
        let expected = [0, 16, 32, 48, 64, 80, 96, 99].map(|it| (it, (1 + it % 9).to_string()));
        assert_eq!(frames(&pictures, "west"), expected);
        assert_eq!(frames(&pictures, "east"), expected);
        assert_eq!(pictures.notes(), ["Thinned: this shows board at 8 of its 100 times."]);
    }

    #[test]
    fn a_change_at_a_dropped_time_shows_at_the_next_kept_one() {
        let mut pictures = with_room(12);
        for time in 0..100 {
            add(&mut pictures, time, "busy", "1");
            match time {
                1 | 3 => add(&mut pictures, time, "rare", &time.to_string()),
                70 => add(&mut pictures, time, "rare", ""),
                _ => {}
            }
        }
        assert_eq!(frames(&pictures, "rare"), [(16, "3".to_owned()), (80, "gone".to_owned())]);
    }

    #[test]
    fn a_time_that_is_too_large_alone_is_cut_short() {
        let mut pictures = with_room(3);
        for time in 0..5 {
            ["a", "b", "c", "d"].into_iter().for_each(|it| add(&mut pictures, time, it, "9"));
        }
        assert_eq!(frames(&pictures, "c"), [(4, "9".to_owned())]);
        assert_eq!(frames(&pictures, "d"), []);
        assert!(pictures.notes()[1].contains("some pictures are missing"));
    }

    #[test]
    fn malformed_pictures_are_counted_and_not_drawn() {
        let (mut pictures, long) = (Pictures::default(), "1".repeat(LONGEST_SIDE + 1));
        let texts = ["12/3", "1x", "/", "12/", "é", &long].map(|text| (1.0, text));
        let sizes = [0.0, -1.0, 1e300, f64::NAN].map(|width| (width, "1"));
        for (time, (width, text)) in (0..).zip(texts.into_iter().chain(sizes)) {
            add_sized(&mut pictures, time, "bad", width, text);
        }
        add(&mut pictures, 10, "good", "900/005");
        assert!(frames(&pictures, "bad").iter().all(|(_, digits)| digits == "gone"));
        assert_eq!(frames(&pictures, "good"), [(10, "9d5".to_owned())]);
        assert_eq!(pictures.notes(), ["Malformed pictures are left out: 10."]);
    }
}
