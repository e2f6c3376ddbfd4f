//! A grid of parameters times replications: its plan, its folder and its tables.

mod folder;
mod inputs;
mod plan;
mod statistics;
mod tables;

pub(crate) use folder::{SWEEP_FILE, SweepFolder, Task};
pub(crate) use inputs::Probe;
pub(crate) use plan::{Axis, Plan, RunId, split_values};
pub(crate) use tables::Findings;
