//! Puts the rows of all shards in one order.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use weser_platform::Time;
use weser_platform::kernel::{Cell, Failure, Malformed, Moment, Row, Rows, Turn, turns};

use crate::{Halt, Observer};

/// Holds rows until they are final. No shard is ever more than a window ahead of the slowest, so it
/// holds few for long.
#[derive(Default)]
pub(super) struct RowMerger {
    held: Rows,
    /// Each table's columns, as its first row had them.
    tables: BTreeMap<String, Vec<String>>,
    /// Room for one window of a trace.
    merged: Vec<u8>,
}

impl RowMerger {
    /// Takes new rows, and hands over those from before `until` and the trace of the windows before
    /// `traced_until`.
    pub fn release(
        &mut self,
        new: Rows,
        (until, traced_until): (Time, Moment),
        observer: &mut dyn Observer,
    ) -> Result<(), Halt> {
        let earlier = std::mem::take(&mut self.held);
        let (mut ready, mut traced) = (Vec::new(), Vec::new());
        for row in earlier.iter().chain(new.iter()) {
            let (row, bytes) = row.map_err(broken)?;
            match row.as_trace() {
                Some(part) if part.0 < traced_until => traced.push(part),
                None if row.time < until => ready.push(row),
                _ => self.held.0.extend_from_slice(bytes),
            }
        }
        traced.sort_by_key(|&(window, _)| window);
        for parts in traced.chunk_by(|one, other| one.0 == other.0) {
            match parts {
                &[(window, turns)] => observer.trace(window, turns)?,
                _ => {
                    merge_turns(parts.iter().map(|&(_, turns)| turns), &mut self.merged)
                        .map_err(broken)?;
                    observer.trace(parts[0].0, &self.merged)?;
                }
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
                phase: 0,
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

fn broken(malformed: Malformed) -> Halt {
    Halt::Broken(malformed.to_string())
}

/// Each part is one shard's, and is in the order of its agents already.
fn merge_turns<'a>(
    parts: impl Iterator<Item = &'a [u8]>,
    out: &mut Vec<u8>,
) -> Result<(), Malformed> {
    let mut parts: Vec<_> = parts.map(turns).collect();
    let mut heads = BinaryHeap::new();
    for (index, part) in parts.iter_mut().enumerate() {
        heads.extend(part.next().transpose()?.map(|turn| Reverse((turn.agent, index, turn.bytes))));
    }
    out.clear();
    while let Some(mut head) = heads.peek_mut() {
        let Reverse((_, index, bytes)) = *head;
        out.extend_from_slice(bytes);
        match parts[index].next().transpose()? {
            Some(Turn { agent, bytes, .. }) => *head = Reverse((agent, index, bytes)),
            None => drop(std::collections::binary_heap::PeekMut::pop(head)),
        }
    }
    Ok(())
}
