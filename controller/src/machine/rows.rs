//! Puts the rows of all shards in one order.

use std::collections::BTreeMap;

use weser_platform::Time;
use weser_platform::kernel::{Cell, Failure, Malformed, Row, Rows};

use crate::{Halt, Observer};

/// Holds rows until they are final. No shard is ever more than a window ahead of the slowest, so it
/// holds few for long.
#[derive(Default)]
pub(super) struct RowMerger {
    held: Rows,
    /// Each table's columns, as its first row had them.
    tables: BTreeMap<String, Vec<String>>,
}

impl RowMerger {
    pub fn add(&mut self, bytes: &[u8]) {
        self.held.0.extend_from_slice(bytes);
    }

    /// Hands over the rows from before `until`.
    pub fn release(&mut self, until: Time, observer: &mut dyn Observer) -> Result<(), Halt> {
        let broken = |malformed: Malformed| Halt::Broken(malformed.to_string());
        let all = std::mem::take(&mut self.held);
        let mut ready = Vec::new();
        for row in all.iter() {
            match row.map_err(broken)? {
                (row, _) if row.time < until => ready.push(row),
                (_, bytes) => self.add(bytes),
            }
        }
        // Stable, so that one agent's rows keep the order of their recording.
        ready.sort_by_key(|row| (row.time, row.agent));
        for row in ready {
            let columns = row.columns().map_err(broken)?;
            self.check_columns(row, &columns)?;
            observer.row(row.table, row.time, row.agent, &columns)?;
        }
        Ok(())
    }

    fn check_columns(&mut self, row: Row<'_>, columns: &[(&str, Cell<'_>)]) -> Result<(), Halt> {
        let names = || columns.iter().map(|&(name, _)| name);
        match self.tables.get(row.table) {
            Some(expected) if expected.iter().eq(names()) => Ok(()),
            Some(expected) => Err(Halt::BadRow(Failure {
                time: row.time,
                agent: row.agent,
                cause: format!(
                    "recorded a row with the columns ({}) in `{}`, whose columns are ({}); use one \
                     type of row for each table",
                    names().collect::<Vec<_>>().join(", "),
                    row.table,
                    expected.join(", "),
                ),
            })),
            None => {
                self.tables.insert(row.table.to_owned(), names().map(str::to_owned).collect());
                Ok(())
            }
        }
    }
}
