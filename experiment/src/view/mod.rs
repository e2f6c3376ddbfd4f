//! What the report and the live view show: rows gathered into bounded memory, and the page that draws
//! them. `viewer/src/data.d.ts` describes what passes between the two.

mod bins;
mod control;
mod conversations;
mod live;
mod map;
mod measure;
mod page;
mod pictures;
mod sample;
mod series;
mod server;
mod stored;
mod timeline;

use std::collections::BTreeMap;

use serde_json::json;

pub(crate) use control::Control;
pub(crate) use conversations::Focus;
pub(crate) use live::LiveView;
pub(crate) use stored::{run_page, sweep_page};

use map::Map;
use series::Series;
use timeline::Timeline;

/// How many kinds get a colour of their own. The others share one.
const MOST_KINDS: usize = 8;

#[derive(Clone, Copy)]
enum Value<'a> {
    Blank,
    Number(f64),
    Text(&'a str),
}

struct Row<'a> {
    table: &'a str,
    /// In seconds.
    time: f64,
    agent: &'a str,
    fields: &'a [(&'a str, Value<'a>)],
}

#[derive(Default)]
struct Gatherer {
    tables: BTreeMap<String, Series>,
    map: Map,
    timeline: Timeline,
}

/// The values of a column such as `kind`, numbered as they first come.
#[derive(Default)]
struct Kinds(Vec<String>);

impl Gatherer {
    fn add(&mut self, row: &Row<'_>) {
        if !self.tables.contains_key(row.table) {
            self.tables.insert(row.table.to_owned(), Series::new(row));
        }
        self.tables.get_mut(row.table).expect("it was just inserted").add(row);
        if !self.map.add(row) {
            self.timeline.add(row);
        }
    }

    fn to_json(&self) -> serde_json::Value {
        let tables: Vec<_> =
            self.tables.iter().map(|(name, series)| series.to_json(name)).collect();
        json!({ "kind": "run", "tables": tables, "map": self.map.to_json(), "timeline": self.timeline.to_json() })
    }
}

impl<'a> Row<'a> {
    fn get(&self, column: &str) -> Option<Value<'a>> {
        self.fields.iter().find(|(name, _)| *name == column).map(|&(_, value)| value)
    }

    fn number(&self, column: &str) -> Option<f64> {
        self.get(column)
            .and_then(|value| if let Value::Number(it) = value { Some(it) } else { None })
    }

    fn text(&self, column: &str) -> Option<&'a str> {
        self.get(column).and_then(|value| if let Value::Text(it) = value { Some(it) } else { None })
    }

    fn has(&self, columns: &[&str]) -> bool {
        columns.iter().all(|column| self.get(column).is_some())
    }

    fn is_picture(&self) -> bool {
        self.has(&["picture", "x", "y", "width", "height"])
    }

    /// Its agent's, as `truck` is that of `truck-3`.
    fn group(&self) -> Option<&'a str> {
        self.agent.rsplit_once('-').map(|(group, _)| group)
    }

    /// The column that sorts rows into kinds, with this row's.
    fn kind(&self) -> Option<(&'static str, &'a str)> {
        ["kind", "status"].into_iter().find_map(|column| Some((column, self.text(column)?)))
    }

    /// Whom the row is about: its `id`, or a column that is named like its agent's group, or its agent.
    fn subject(&self) -> String {
        let name = self.get("id").or_else(|| self.get(self.group()?)).map(|value| value.show());
        name.filter(|name| !name.is_empty()).unwrap_or_else(|| self.agent.to_owned())
    }
}

impl Value<'_> {
    /// Short enough for a label.
    fn show(self) -> String {
        match self {
            Value::Blank => String::new(),
            Value::Number(number) if number.fract() == 0.0 => number.to_string(),
            Value::Number(number) => round(number, 7).to_string(),
            Value::Text(text) => shortened(text, 60),
        }
    }
}

impl Kinds {
    fn number(&mut self, kind: &str) -> usize {
        self.0.iter().position(|it| it == kind).unwrap_or_else(|| {
            match self.0.len() {
                ..MOST_KINDS => self.0.push(kind.to_owned()),
                MOST_KINDS => self.0.push("(others)".to_owned()),
                _ => {}
            }
            self.0.len() - 1
        })
    }
}

/// To this many significant digits, which keeps a page small.
fn round(number: f64, digits: usize) -> f64 {
    format!("{number:.0$e}", digits - 1).parse().unwrap_or(number)
}

fn shortened(text: &str, most: usize) -> String {
    match text.char_indices().nth(most) {
        Some((cut, _)) => format!("{}…", &text[..cut]),
        None => text.to_owned(),
    }
}
