//! Turns final rows into CSV, and hands it to a store in pieces that end with a whole row.

use std::collections::BTreeMap;
use std::time::Duration;

use weser_controller::{Halt, Observer, Outcome, Progress};
use weser_platform::kernel::{Blueprint, Cell, Moment};

use super::columns::ColumnType;
use super::csv_text::{write_cell, write_seconds, write_text};
use super::{Column, Summary, geojson};
use crate::trace::{TRACE_FILE, TraceWriter};
use crate::{AgentId, Time};

/// A file's bytes are stored once there are this many, and at each pause of the run.
const PIECE_BYTES: usize = 256 << 10;

/// Where a run's files go.
pub(crate) trait Store {
    /// Appends to a file, starting it if it is new. It appends all of the bytes or none.
    fn append(&mut self, file: &str, bytes: &[u8]) -> Result<(), String>;
}

/// It keeps tables alone.
impl Store for BTreeMap<String, String> {
    fn append(&mut self, file: &str, bytes: &[u8]) -> Result<(), String> {
        if let Some(table) = file.strip_suffix(".csv") {
            self.entry(table.to_owned()).or_default().push_str(&String::from_utf8_lossy(bytes));
        }
        Ok(())
    }
}

/// Without a store, rows are only counted.
impl<S: Store> Store for Option<S> {
    fn append(&mut self, file: &str, bytes: &[u8]) -> Result<(), String> {
        self.as_mut().map_or(Ok(()), |store| store.append(file, bytes))
    }
}

/// An onlooker that wants nothing.
pub(crate) struct Nobody;

impl Observer for Nobody {
    fn row(&mut self, _: &str, _: Time, _: AgentId, _: &[(&str, Cell<'_>)]) -> Result<(), Halt> {
        Ok(())
    }
}

/// It passes all that it hears on to an onlooker, who may also hold the run up or end it.
pub(crate) struct Recorder<'a, S, O> {
    blueprint: &'a Blueprint,
    tables: BTreeMap<String, Table>,
    trace: Option<TraceWriter>,
    pub store: S,
    onlooker: O,
}

#[derive(Default)]
struct Table {
    columns: Vec<Column>,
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

impl<'a, S: Store, O: Observer> Recorder<'a, S, O> {
    pub fn new(blueprint: &'a Blueprint, store: S, onlooker: O) -> Self {
        let trace = blueprint.is_traced().then(|| TraceWriter::new(blueprint.roster()));
        Recorder { blueprint, tables: BTreeMap::new(), trace, store, onlooker }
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
        if let (Some(trace), Ok(_)) = (&mut self.trace, &outcome.account) {
            trace.close();
        }
        if let (Err(halt), Ok(_)) = (self.store_all(), &outcome.account) {
            outcome.account = Err(halt);
        }
        // However far the agents came, the results are whole only up to the first row that was lost.
        let whole = &mut outcome.progress.complete_until;
        *whole =
            self.tables.values().filter_map(|table| table.unstored_since).fold(*whole, Time::min);
        for (name, table) in &self.tables {
            summary.tables.insert(name.clone(), table.stored_rows);
            summary.columns.insert(name.clone(), table.columns.clone());
        }
        summary.conclude(self.blueprint, outcome, wall);
        summary
    }

    fn store_all(&mut self) -> Result<(), Halt> {
        let each = self.tables.iter_mut().map(|(name, table)| table.store(name, &mut self.store));
        each.fold(Ok(()), Result::and).and(self.store_trace())
    }

    /// After a failure the trace gets no more, so that it reads as one that is cut off.
    fn store_trace(&mut self) -> Result<(), Halt> {
        let Some(trace) = self.trace.as_mut().filter(|it| !it.unstored.is_empty()) else {
            return Ok(());
        };
        let stored = self.store.append(TRACE_FILE, &trace.unstored);
        trace.unstored.clear();
        stored.inspect_err(|_| self.trace = None).map_err(Halt::Broken)
    }
}

impl<S: Store, O: Observer> Observer for Recorder<'_, S, O> {
    fn row(
        &mut self,
        name: &str,
        time: Time,
        agent: AgentId,
        columns: &[(&str, Cell<'_>)],
    ) -> Result<(), Halt> {
        self.onlooker.row(name, time, agent, columns)?;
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
        let cells = table.csv_columns(columns).map(|&(_, cell)| cell);
        write_seconds(&mut table.unstored, time);
        for (cell, column) in
            [Cell::Agent(agent)].into_iter().chain(cells).zip(&mut table.columns[1..])
        {
            table.unstored.push(',');
            write_cell(&mut table.unstored, cell, self.blueprint.roster());
            column.include(cell);
        }
        table.unstored.push('\n');
        table.unstored_rows += 1;
        table.unstored_since.get_or_insert(time);
        let features = table.geometry.as_ref().map_or(0, |(_, features)| features.len());
        if table.unstored.len() + features >= PIECE_BYTES {
            table.store(name, &mut self.store)
        } else {
            Ok(())
        }
    }

    fn trace(&mut self, window: Moment, turns: &[u8]) -> Result<(), Halt> {
        self.onlooker.trace(window, turns)?;
        let Some(trace) = &mut self.trace else { return Ok(()) };
        trace.add(window, turns);
        if trace.unstored.len() >= PIECE_BYTES { self.store_trace() } else { Ok(()) }
    }

    fn leave(&mut self, next: Time) -> Time {
        self.onlooker.leave(next)
    }

    fn watch(&mut self, progress: Progress) -> Result<(), Halt> {
        self.store_all()?;
        self.onlooker.watch(progress)
    }
}

impl Table {
    fn with_header(columns: &[(&str, Cell<'_>)]) -> Table {
        let geometry =
            geojson::geometry_column(columns).map(|column| (column, geojson::OPENING.to_owned()));
        let mut table = Table { geometry, ..Table::default() };
        let own = table.csv_columns(columns).map(|&(name, _)| (name, ColumnType::Empty));
        for (name, kind) in
            [("time", ColumnType::Float), ("agent", ColumnType::Text)].into_iter().chain(own)
        {
            table.unstored.push_str(if table.columns.is_empty() { "" } else { "," });
            write_text(&mut table.unstored, name);
            table.columns.push(Column::new(name, kind));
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
                let appended = store.append(&format!("{name}.{extension}"), text.as_bytes());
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
