//! Turns final rows into CSV, and hands it to a store in pieces that end with a whole row.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::time::Duration;

use weser_controller::{Halt, Observer, Outcome, Progress};
use weser_platform::kernel::{Blueprint, Cell};

use super::{Summary, geojson};
use crate::{AgentId, Time};

/// A table's text is stored once there is this much of it, and at each pause of the run.
const PIECE_BYTES: usize = 256 << 10;

/// Where tables go.
pub(crate) trait Store {
    /// Appends whole rows to a file, starting it if it is new. It appends all of them or none.
    fn append(&mut self, file: &str, text: &str) -> Result<(), String>;
}

impl Store for BTreeMap<String, String> {
    fn append(&mut self, file: &str, text: &str) -> Result<(), String> {
        self.entry(file.to_owned()).or_default().push_str(text);
        Ok(())
    }
}

/// Without a store, rows are only counted.
impl<S: Store> Store for Option<S> {
    fn append(&mut self, file: &str, text: &str) -> Result<(), String> {
        self.as_mut().map_or(Ok(()), |store| store.append(file, text))
    }
}

pub(crate) struct Recorder<'a, S, W> {
    blueprint: &'a Blueprint,
    tables: BTreeMap<String, Table>,
    store: S,
    watch: W,
}

#[derive(Default)]
struct Table {
    unstored: String,
    unstored_rows: u64,
    /// The time of the first row that is not stored yet.
    unstored_since: Option<Time>,
    stored_rows: u64,
    /// A store that failed once gets no more, so that what it has stays a prefix of the table.
    is_broken: bool,
    /// The column that goes to GeoJSON, with the features that are not stored yet.
    geometry: Option<(usize, String)>,
}

impl<'a, S: Store, W: FnMut(Progress) -> Result<(), Halt>> Recorder<'a, S, W> {
    pub fn new(blueprint: &'a Blueprint, store: S, watch: W) -> Self {
        Recorder { blueprint, tables: BTreeMap::new(), store, watch }
    }

    /// Stores what is left, and completes the summary.
    pub fn conclude(
        &mut self,
        mut summary: Summary,
        mut outcome: Outcome,
        wall: Duration,
    ) -> Summary {
        for (_, features) in self.tables.values_mut().filter_map(|table| table.geometry.as_mut()) {
            features.push_str(geojson::CLOSING);
        }
        if let (Err(halt), Ok(_)) = (self.store_all(), &outcome.account) {
            outcome.account = Err(halt);
        }
        // However far the agents came, the results are whole only up to the first row that was lost.
        let whole = &mut outcome.progress.complete_until;
        *whole =
            self.tables.values().filter_map(|table| table.unstored_since).fold(*whole, Time::min);
        summary.tables =
            self.tables.iter().map(|(name, table)| (name.clone(), table.stored_rows)).collect();
        summary.conclude(self.blueprint, outcome, wall);
        summary
    }

    pub fn store_mut(&mut self) -> &mut S {
        &mut self.store
    }

    pub fn into_store(self) -> S {
        self.store
    }

    fn store_all(&mut self) -> Result<(), Halt> {
        let each = self.tables.iter_mut().map(|(name, table)| table.store(name, &mut self.store));
        each.fold(Ok(()), Result::and)
    }
}

impl<S: Store, W: FnMut(Progress) -> Result<(), Halt>> Observer for Recorder<'_, S, W> {
    fn row(
        &mut self,
        name: &str,
        time: Time,
        agent: AgentId,
        columns: &[(&str, Cell<'_>)],
    ) -> Result<(), Halt> {
        let table = match self.tables.get_mut(name) {
            Some(table) => table,
            None => {
                self.tables.entry(name.to_owned()).or_insert_with(|| Table::with_header(columns))
            }
        };
        if let Some((column, features)) = &mut table.geometry {
            features.push_str(if table.stored_rows + table.unstored_rows == 0 {
                ""
            } else {
                ",\n"
            });
            features.push_str(&geojson::feature(self.blueprint, (time, agent), columns, *column));
        }
        let (cells, out) = (table.csv_columns(columns).map(|(_, cell)| cell), &mut table.unstored);
        write_seconds(out, time);
        for cell in [Cell::Agent(agent)].iter().chain(cells) {
            out.push(',');
            match *cell {
                Cell::Empty => {}
                Cell::Bool(truth) => write_plain(out, format_args!("{truth}")),
                Cell::Integer(number) => write_plain(out, format_args!("{number}")),
                Cell::Float(number) => write_plain(out, format_args!("{number:?}")),
                Cell::Text(text) => write_text(out, text),
                Cell::Agent(id) => write_text(out, &self.blueprint.name_of(id)),
            }
        }
        out.push('\n');
        table.unstored_rows += 1;
        table.unstored_since.get_or_insert(time);
        let features = table.geometry.as_ref().map_or(0, |(_, features)| features.len());
        if table.unstored.len() + features >= PIECE_BYTES {
            table.store(name, &mut self.store)
        } else {
            Ok(())
        }
    }

    fn watch(&mut self, progress: Progress) -> Result<(), Halt> {
        self.store_all()?;
        (self.watch)(progress)
    }
}

impl Table {
    fn with_header(columns: &[(&str, Cell<'_>)]) -> Table {
        let geometry =
            geojson::geometry_column(columns).map(|column| (column, geojson::OPENING.to_owned()));
        let mut table = Table { unstored: "time,agent".to_owned(), geometry, ..Table::default() };
        for (name, _) in table.csv_columns(columns) {
            table.unstored.push(',');
            write_text(&mut table.unstored, name);
        }
        table.unstored.push('\n');
        table
    }

    fn csv_columns<'a, T>(&self, columns: &'a [T]) -> impl Iterator<Item = &'a T> + use<'a, T> {
        let geometry = self.geometry.as_ref().map(|&(column, _)| column);
        let kept = columns.iter().enumerate().filter(move |&(index, _)| Some(index) != geometry);
        kept.map(|(_, column)| column)
    }

    fn store(&mut self, name: &str, store: &mut impl Store) -> Result<(), Halt> {
        if self.is_broken {
            return Ok(());
        }
        let mut append = |extension: &str, text: &mut String| {
            if !text.is_empty() {
                let appended = store.append(&format!("{name}.{extension}"), text);
                appended.inspect_err(|_| self.is_broken = true).map_err(Halt::Broken)?;
                text.clear();
            }
            Ok(())
        };
        append("csv", &mut self.unstored)?;
        self.unstored_since = None;
        self.stored_rows += std::mem::take(&mut self.unstored_rows);
        self.geometry.as_mut().map_or(Ok(()), |(_, features)| append("geojson", features))
    }
}

fn write_plain(out: &mut String, value: std::fmt::Arguments<'_>) {
    out.write_fmt(value).expect("a string takes any text");
}

/// Exact to the nanosecond, which a float would not be.
fn write_seconds(out: &mut String, time: Time) {
    let (whole, fraction) = (time.as_nanos() / 1_000_000_000, time.as_nanos() % 1_000_000_000);
    write_plain(out, format_args!("{whole}"));
    if fraction > 0 {
        write_plain(out, format_args!(".{fraction:09}"));
        out.truncate(out.trim_end_matches('0').len());
    }
}

/// Quotes as RFC 4180 says. An apostrophe keeps a spreadsheet from running text as a formula.
fn write_text(out: &mut String, text: &str) {
    let guard = if looks_like_formula(text) { "'" } else { "" };
    if text.contains([',', ';', '"', '\n', '\r', '\t']) {
        write_plain(out, format_args!("\"{guard}{}\"", text.replace('"', "\"\"")));
    } else {
        out.extend([guard, text]);
    }
}

/// Apostrophes are looked past, so that a text that has one of its own gets another, and the guard
/// can always be taken off again.
fn looks_like_formula(text: &str) -> bool {
    text.trim_start_matches('\'').trim_start().starts_with(['=', '+', '-', '@'])
}

/// A field of a table as it was recorded.
pub(crate) fn without_guard(field: &str) -> &str {
    field.strip_prefix('\'').filter(|text| looks_like_formula(text)).unwrap_or(field)
}
