//! What a run leaves behind. Each part adds up to the same whole however agents are split.

mod digest;
mod exact_sum;
mod kpi;
mod row;
mod shape;
mod tally;

pub(crate) use digest::{Deed, Digest};
pub(crate) use kpi::{KpiKind, Kpis};
pub use row::{Cell, Row, Rows, read_columns};
pub use shape::{GEOGRAPHIC, Shape};
pub use tally::{Failure, Tally, Waiter};
