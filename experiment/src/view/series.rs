//! A table over time: how many rows it got, and what its numbers were.

use serde_json::json;

use super::bins::{Bins, slot};
use super::measure::Measure;
use super::{Kinds, Row, Value};

const MOST_COLUMNS: usize = 64;
const MOST_TOPICS: usize = 24;
const FIRST_ROWS: usize = 20;
/// These say who, where or when, and measure nothing.
const NO_MEASURES: [&str; 7] = ["id", "x", "y", "lon", "lat", "since", "until"];

pub(super) struct Series {
    columns: Vec<(String, Measure)>,
    has_more_columns: bool,
    rows: u64,
    first_rows: Vec<Vec<String>>,
    split_by: Option<&'static str>,
    kinds: Kinds,
    /// The rows of each kind.
    counts: Bins<Vec<f64>>,
    has_pictures: bool,
    /// The column that says what a row's `value` is of. Unlike things share no chart.
    topic_column: Option<&'static str>,
    topics: Vec<(String, Measure)>,
    has_more_topics: bool,
}

impl Series {
    pub fn new(row: &Row<'_>) -> Series {
        let names = row.fields.iter().take(MOST_COLUMNS).map(|&(name, _)| name.to_owned());
        Series {
            columns: names.map(|name| (name, Measure::default())).collect(),
            has_more_columns: row.fields.len() > MOST_COLUMNS,
            rows: 0,
            first_rows: Vec::new(),
            split_by: None,
            kinds: Kinds::default(),
            counts: Bins::default(),
            has_pictures: row.is_picture(),
            topic_column: ["measure", "id"].into_iter().find(|&it| row.has(&[it, "value"])),
            topics: Vec::new(),
            has_more_topics: false,
        }
    }

    pub fn add(&mut self, row: &Row<'_>) {
        let fields = &row.fields[..self.columns.len().min(row.fields.len())];
        self.rows += 1;
        if self.first_rows.len() < FIRST_ROWS {
            let first = [row.time.to_string(), Value::Text(row.agent).show()];
            self.first_rows
                .push(first.into_iter().chain(fields.iter().map(|(_, it)| it.show())).collect());
        }
        self.split_by = self.split_by.or(row.kind().map(|(column, _)| column));
        let (kind, place) =
            (self.kinds.number(row.kind().map_or("", |(_, it)| it)), self.counts.reach(row.time));
        *slot(&mut self.counts.bins[place], kind) += 1.0;
        for (column, &(name, value)) in fields.iter().enumerate() {
            let Value::Number(value) = value else { continue };
            match (name, self.topic_column) {
                ("value", Some(topic_column)) => self.add_to_topic(row, topic_column, value),
                ("measure", Some("measure")) => {}
                ("width" | "height" | "picture", _) if self.has_pictures => {}
                _ if NO_MEASURES.contains(&name) => {}
                _ => self.columns[column].1.add(row, value),
            }
        }
    }

    fn add_to_topic(&mut self, row: &Row<'_>, column: &str, value: f64) {
        let topic = match row.get(column) {
            Some(Value::Text(text)) => text.to_owned(),
            other => format!("{column} {}", other.map(Value::show).unwrap_or_default()),
        };
        let place = self.topics.iter().position(|(name, _)| *name == topic);
        if place.is_none() && self.topics.len() == MOST_TOPICS {
            self.has_more_topics = true;
            return;
        }
        let place = place.unwrap_or_else(|| {
            self.topics.push((topic, Measure::default()));
            self.topics.len() - 1
        });
        self.topics[place].1.add(row, value);
    }

    pub fn to_json(&self, name: &str) -> serde_json::Value {
        let counts = |(kind, name): (usize, &String)| {
            let count = |bin: &Vec<f64>| bin.get(kind).map_or(0, |&it| it as u64);
            json!({ "name": name, "counts": self.counts.bins.iter().map(count).collect::<Vec<_>>() })
        };
        let are_levels = self.topic_column == Some("id");
        let topics = self
            .topics
            .iter()
            .filter_map(|(name, it)| it.to_json(&Value::Text(name).show(), are_levels));
        let columns = self.columns.iter().filter_map(|(name, it)| it.to_json(name, false));
        let on_columns = self
            .has_more_columns
            .then(|| format!("Thinned: this shows the first {MOST_COLUMNS} columns of {name}."));
        let on_topics = self.topic_column.filter(|_| self.has_more_topics).map(|column| {
            format!("Thinned: only the first {MOST_TOPICS} {column}s of {name} have charts.")
        });
        json!({
            "name": name,
            "rows": self.rows,
            "columns": self.columns.iter().map(|(name, _)| name).collect::<Vec<_>>(),
            "firstRows": self.first_rows,
            "width": self.counts.width,
            "splitBy": self.split_by,
            "kinds": self.kinds.0.iter().enumerate().map(counts).collect::<Vec<_>>(),
            "countsThings": !self.has_pictures && self.topics.is_empty(),
            "measures": topics.chain(columns).collect::<Vec<_>>(),
            "notes": on_columns.into_iter().chain(on_topics).collect::<Vec<_>>(),
        })
    }
}
