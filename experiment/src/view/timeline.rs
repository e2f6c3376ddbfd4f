//! Who did what when: from rows with a `since` or an `until`.

use serde_json::json;

use super::bins::{Bins, slot};
use super::sample::Sample;
use super::{Kinds, Row, Value, round, shortened};
use crate::Time;

const MOST_SPANS: usize = 60_000;
/// A span's other columns are told in this many characters.
const LONGEST_DETAIL: usize = 110;

pub(super) struct Timeline {
    kinds: Kinds,
    /// Each span's start, end, kind and detail.
    lanes: Sample<(f64, f64, usize, String)>,
    /// The seconds spent on each kind, by all and not only the sample.
    busy: Bins<Vec<f64>>,
}

impl Default for Timeline {
    fn default() -> Timeline {
        Timeline { kinds: Kinds::default(), lanes: Sample::new(MOST_SPANS), busy: Bins::default() }
    }
}

impl Timeline {
    pub fn add(&mut self, row: &Row<'_>) {
        let (since, until) = (row.number("since"), row.number("until"));
        let (start, end) = (since.unwrap_or(row.time), until.unwrap_or(row.time));
        if since.or(until).is_none()
            || !(0.0..=end).contains(&start)
            || end >= Time::NEVER.as_secs_f64()
        {
            return;
        }
        let kind = self.kinds.number(row.kind().map_or(row.table, |(_, kind)| kind));
        let (last, width) = (self.busy.reach(end), self.busy.width);
        for place in (start / width) as usize..=last {
            let overlap = end.min((place + 1) as f64 * width) - start.max(place as f64 * width);
            *slot(&mut self.busy.bins[place], kind) += overlap;
        }
        let subject = row.subject();
        self.lanes.change(subject.clone(), |spans| {
            spans.push((round(start, 10), round(end, 10), kind, detail(row, &subject)));
        });
        if self.lanes.is_overfull() {
            self.lanes.stop();
        }
    }

    pub fn to_json(&self) -> serde_json::Value {
        if self.kinds.0.is_empty() {
            return serde_json::Value::Null;
        }
        let kind = |(kind, name): (usize, &String)| {
            let mean = |bin: &Vec<f64>| round(bin.get(kind).unwrap_or(&0.0) / self.busy.width, 4);
            json!({ "name": name, "busy": self.busy.bins.iter().map(mean).collect::<Vec<_>>() })
        };
        let lane = |(name, spans)| json!({ "name": name, "spans": spans });
        json!({
            "width": self.busy.width,
            "kinds": self.kinds.0.iter().enumerate().map(kind).collect::<Vec<_>>(),
            "lanes": self.lanes.lists.iter().map(lane).collect::<Vec<_>>(),
            "notes": self.lanes.notes("lanes"),
        })
    }
}

fn detail(row: &Row<'_>, subject: &str) -> String {
    let describe = |&(name, value): &(&str, Value<'_>)| {
        let is_shown = ["since", "until", "kind", "path"].contains(&name);
        Some(value.show())
            .filter(|it| !is_shown && !it.is_empty() && it != subject)
            .map(|it| format!("{name} {it}"))
    };
    shortened(
        &row.fields.iter().filter_map(describe).collect::<Vec<_>>().join(", "),
        LONGEST_DETAIL,
    )
}
