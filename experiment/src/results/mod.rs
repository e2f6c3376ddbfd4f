//! A run's tables and summary, in memory or in a folder.

mod folder;
mod geojson;
mod recorder;
mod summary;
mod wording;

pub(crate) use folder::RunFolder;
pub(crate) use recorder::{Recorder, Store, without_guard};
pub(crate) use summary::{Status, Summary};
pub(crate) use wording::grouped;
