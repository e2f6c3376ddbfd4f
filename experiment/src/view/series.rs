//! A table over time: how many rows it got, and what its numbers were.

use serde_json::json;

use super::bins::{Bin, Bins, slot};
use super::{Kinds, Row, Value, round};

/// Up to this many subjects each get a line of their own.
const MOST_LINES: usize = 8;
const MOST_COLUMNS: usize = 64;
const FIRST_ROWS: usize = 20;
/// These say who, where or when, and measure nothing.
const NO_MEASURES: [&str; 7] = ["id", "x", "y", "lon", "lat", "since", "until"];

pub(super) struct Series {
    columns: Vec<String>,
    rows: u64,
    first_rows: Vec<Vec<String>>,
    split_by: Option<&'static str>,
    kinds: Kinds,
    /// Until there is one more than can have a line.
    subjects: Vec<String>,
    bins: Bins<Slice>,
}

#[derive(Default)]
struct Slice {
    /// Of each kind.
    rows: Vec<f64>,
    /// Of each column: all its values, and then each subject's.
    values: Vec<Vec<Values>>,
}

#[derive(Clone, Copy)]
struct Values {
    count: f64,
    times: f64,
    sum: f64,
    min: f64,
    max: f64,
}

impl Series {
    pub fn new(row: &Row<'_>) -> Series {
        let columns =
            row.fields.iter().take(MOST_COLUMNS).map(|&(name, _)| name.to_owned()).collect();
        let (rows, first_rows, split_by, kinds, subjects, bins) = Default::default();
        Series { columns, rows, first_rows, split_by, kinds, subjects, bins }
    }

    pub fn add(&mut self, row: &Row<'_>) {
        let fields = &row.fields[..self.columns.len().min(row.fields.len())];
        self.rows += 1;
        if self.first_rows.len() < FIRST_ROWS {
            let first = [row.time.to_string(), Value::Text(row.agent).show()];
            self.first_rows
                .push(first.into_iter().chain(fields.iter().map(|(_, it)| it.show())).collect());
        }
        let line = self.line_of(row);
        self.split_by = self.split_by.or(row.kind().map(|(column, _)| column));
        let (kind, place) =
            (self.kinds.number(row.kind().map_or("", |(_, it)| it)), self.bins.reach(row.time));
        let slice = &mut self.bins.bins[place];
        *slot(&mut slice.rows, kind) += 1.0;
        for (column, &(name, value)) in fields.iter().enumerate() {
            if let (Value::Number(value), false) = (value, NO_MEASURES.contains(&name)) {
                let one =
                    Values { count: 1.0, times: row.time, sum: value, min: value, max: value };
                let lines = slot(&mut slice.values, column);
                [0].into_iter().chain(line).for_each(|line| slot(lines, line).absorb(one));
            }
        }
    }

    fn line_of(&mut self, row: &Row<'_>) -> Option<usize> {
        (self.subjects.len() <= MOST_LINES).then_some(())?;
        let subject = row.subject();
        if !self.subjects.contains(&subject) {
            self.subjects.push(subject.clone());
        }
        self.subjects.iter().position(|it| *it == subject).map(|place| place + 1)
    }

    pub fn to_json(&self, name: &str) -> serde_json::Value {
        let bins = &self.bins.bins;
        let counts = |(kind, name): (usize, &String)| {
            let counts: Vec<_> =
                bins.iter().map(|bin| bin.rows.get(kind).map_or(0, |&it| it as u64)).collect();
            json!({ "name": name, "counts": counts })
        };
        let points = |column: usize, line: usize| -> Vec<[f64; 4]> {
            let values = bins.iter().filter_map(|bin| bin.values.get(column)?.get(line));
            let point = |it: &Values| {
                [it.times / it.count, it.sum / it.count, it.min, it.max].map(|it| round(it, 9))
            };
            values.filter(|values| values.count > 0.0).map(point).collect()
        };
        let has_lines = (2..=MOST_LINES).contains(&self.subjects.len());
        let measure = |(column, name): (usize, &String)| {
            let line = |(line, name)| json!({ "name": name, "points": points(column, line) });
            let lines: Vec<_> = (1..).zip(&self.subjects).filter(|_| has_lines).map(line).collect();
            let points = Some(points(column, 0)).filter(|points| !points.is_empty())?;
            Some(json!({ "name": name, "points": points, "lines": lines }))
        };
        json!({
            "name": name,
            "rows": self.rows,
            "columns": self.columns,
            "firstRows": self.first_rows,
            "width": self.bins.width,
            "splitBy": self.split_by,
            "kinds": self.kinds.0.iter().enumerate().map(counts).collect::<Vec<_>>(),
            "measures": self.columns.iter().enumerate().filter_map(measure).collect::<Vec<_>>(),
        })
    }
}

impl Default for Values {
    fn default() -> Values {
        Values { count: 0.0, times: 0.0, sum: 0.0, min: f64::INFINITY, max: f64::NEG_INFINITY }
    }
}

impl Bin for Values {
    fn absorb(&mut self, other: Values) {
        (self.count, self.times, self.sum) =
            (self.count + other.count, self.times + other.times, self.sum + other.sum);
        (self.min, self.max) = (self.min.min(other.min), self.max.max(other.max));
    }
}

impl Bin for Slice {
    fn absorb(&mut self, later: Slice) {
        self.rows.absorb(later.rows);
        self.values.absorb(later.values);
    }
}
