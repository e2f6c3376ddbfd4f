//! A run's tables and summary, in memory or in a folder.

mod columns;
mod csv_text;
mod folder;
mod geojson;
#[cfg(feature = "parquet")]
mod parquet;
mod recorder;
mod stored;
mod summary;
mod wording;

pub(crate) use columns::{Column, ColumnType};
pub(crate) use csv_text::{read_seconds, without_guard, write_cell, write_seconds, write_text};
pub(crate) use folder::{Keeping, REPORT_FILE, RunFolder, SUMMARY_FILE, replace_file, unwritable};
pub(crate) use geojson::points_of;
pub(crate) use recorder::{Nobody, Recorder, Store};
pub(crate) use stored::{StoredRun, TableReader, read_versioned};
pub(crate) use summary::{Ending, Status, Summary};
pub(crate) use wording::{grouped, number, plural};
