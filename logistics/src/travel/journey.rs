//! One truck's way along links, in time.

use super::{Hop, Map, Pace, Place, Stage, Travel};
use crate::network::{Point, distance_on_plane};

/// A leg that a truck has set out on.
pub(crate) struct Journey<'a> {
    pub departure: f64,
    /// From where it started to where it ends.
    marks: Vec<Mark>,
    /// How many times as long as expected its links take.
    luck: f64,
    pace: &'a Pace,
    /// Until when the truck stands still. The marks' times lie as if it had just driven up by then.
    halted_until: f64,
}

#[derive(Clone, Copy)]
struct Mark {
    stage: Stage,
    passed_at: f64,
    /// What the driver expects, who does not know the leg's luck.
    expected_at: f64,
}

impl<'a> Journey<'a> {
    /// A journey that goes nowhere yet.
    pub fn new(from: Place, departure: f64, luck: f64, pace: &'a Pace) -> Journey<'a> {
        let stage = Stage { place: from, so_far: Hop::default(), piece: None };
        let marks = vec![Mark { stage, passed_at: departure, expected_at: departure }];
        Journey { departure, marks, luck, pace, halted_until: departure }
    }

    /// Goes on from its present end by the fastest way, if there is any.
    pub fn extend_to(&mut self, goal: Place, travel: &Travel<'a>, now: f64) {
        let (end, pace) = (self.last().stage, self.pace);
        if end.place == goal || !travel.hop(end.place, goal).exists() {
            return;
        }
        // A truck that was cut off has stood there since.
        if self.arrival() < now.max(self.halted_until) {
            self.halted_until = self.halted_until.max(now);
        }
        let passed_at = self.arrival().max(self.halted_until);
        self.marks.last_mut().expect("a journey has a start").passed_at = passed_at;
        for stage in travel.way(end.place, goal) {
            let Hop { minutes, distance } = stage.so_far;
            let so_far = Hop { minutes, distance: end.so_far.distance + distance };
            self.marks.push(Mark {
                stage: Stage { so_far, ..stage },
                passed_at: pace.arrival(passed_at, minutes * self.luck),
                expected_at: pace.arrival(passed_at, minutes),
            });
        }
    }

    /// Ends at the next node, since a truck cannot turn within a link.
    pub fn cut_short(&mut self, now: f64) {
        self.marks.truncate(self.next_mark(now) + 1);
    }

    /// The truck stands where it is until then at least, and goes on in the traffic of that time.
    pub fn halt(&mut self, now: f64, until: f64) {
        let since = self.halted_until.max(now);
        if until <= since {
            return;
        }
        self.halted_until = until;
        let later = |time| self.pace.arrival(until, self.pace.between(since, time));
        for mark in &mut self.marks {
            mark.passed_at = later(mark.passed_at);
            mark.expected_at = later(mark.expected_at);
        }
    }

    /// When it set out, or when its last halt ends.
    pub fn moving_since(&self) -> f64 {
        self.halted_until
    }

    pub fn distance(&self) -> f64 {
        self.last().stage.so_far.distance
    }

    pub fn start(&self) -> Place {
        self.marks[0].stage.place
    }

    pub fn end(&self) -> Place {
        self.last().stage.place
    }

    pub fn arrival(&self) -> f64 {
        self.last().passed_at
    }

    pub fn expected_arrival(&self) -> f64 {
        self.last().expected_at
    }

    /// The ends of the link that the truck is on, and the share of it that lies behind.
    pub fn link_at(&self, now: f64) -> (Place, Place, f64) {
        let (before, after, share) = self.progress(now);
        (before.stage.place, after.stage.place, share)
    }

    pub fn distance_at(&self, now: f64) -> f64 {
        let (before, after, share) = self.progress(now);
        let (behind, ahead) = (before.stage.so_far.distance, after.stage.so_far.distance);
        ahead - (ahead - behind) * (1.0 - share)
    }

    /// The points that the truck has passed, ending where it is; none if the map has none.
    pub fn track_until(&self, now: f64, map: &Map) -> Vec<Point> {
        let points = |mark: &Mark| map.bends(mark.stage.piece).chain(map.point(mark.stage.place));
        let mut track: Vec<_> = self.marks[..self.next_mark(now)].iter().flat_map(points).collect();
        let (_, after, share) = self.progress(now);
        let link: Vec<_> = track.pop().into_iter().chain(points(&after)).collect();
        if share == 1.0 || link.len() < 2 {
            track.extend(link);
            return track;
        }
        let lengths = || link.windows(2).map(|pair| distance_on_plane(pair[0], pair[1]));
        let whole = lengths().sum::<f64>().max(f64::MIN_POSITIVE);
        let mut passed = 0;
        let mut left = share;
        let mut part = 0.0;
        for length in lengths() {
            let its_share = length / whole;
            part = if left < its_share { left / its_share } else { 1.0 };
            if part < 1.0 || passed + 2 == link.len() {
                break;
            }
            left -= its_share;
            passed += 1;
        }
        let (x, y) = link[passed];
        let (next_x, next_y) = link[passed + 1];
        track.extend(&link[..=passed]);
        track.push((x + (next_x - x) * part, y + (next_y - y) * part));
        track
    }

    /// The points that lie ahead, from where the truck is.
    pub fn track_from(&self, now: f64, map: &Map) -> Vec<Point> {
        let behind = self.track_until(now, map);
        let ahead = self.track_until(f64::INFINITY, map).into_iter().skip(behind.len().max(2) - 1);
        behind.last().copied().into_iter().chain(ahead).collect()
    }

    fn last(&self) -> Mark {
        self.marks[self.marks.len() - 1]
    }

    fn next_mark(&self, now: f64) -> usize {
        let now = now.max(self.halted_until);
        // On arrival, links that take no time lie behind too.
        if now >= self.arrival() {
            return self.marks.len() - 1;
        }
        self.marks.partition_point(|mark| mark.passed_at < now)
    }

    fn progress(&self, now: f64) -> (Mark, Mark, f64) {
        let (next, now) = (self.next_mark(now), now.max(self.halted_until));
        let (before, after) = (self.marks[next.saturating_sub(1)], self.marks[next]);
        let driven = |until| self.pace.between(before.passed_at, until);
        let (behind, whole) = (driven(now), driven(after.passed_at));
        let is_passed = now >= after.passed_at || whole <= 0.0;
        (before, after, if is_passed { 1.0 } else { (behind / whole).clamp(0.0, 1.0) })
    }
}
