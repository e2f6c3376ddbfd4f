//! Recording rows and KPIs.

use anyhow::anyhow;
use serde::Serialize;
use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

use super::Context;
use crate::Result;
use crate::results::{Deed, KpiKind};

impl Context {
    /// Adds a row to a table. The row is a struct, and its fields are the columns that follow `time`
    /// and `agent`.
    ///
    /// A field is a number, text, `bool`, plain enum, [`Time`](crate::Time), `Duration`,
    /// [`AgentId`](crate::AgentId), [`Shape`](crate::Shape) or an `Option` of one. Times and spans show as seconds, and
    /// agents by name. All rows of a table have the same columns.
    pub fn record<T: Serialize + ?Sized>(&self, table: &str, row: &T) -> Result<()> {
        let mut rows = self.commons.rows.borrow_mut();
        let bytes = rows.push(self.now(), self.id, table, row);
        let (bytes, values) =
            bytes.map_err(|cause| anyhow!("cannot record a row in `{table}`: {cause}"))?;
        self.note_deed(Deed::Row, xxh3_64(bytes));
        self.commons.trace(|tracer| tracer.row(self.id, self.now(), table, values));
        Ok(())
    }

    /// Adds to a KPI that is the sum of its values. The sum is exact, whatever the order.
    pub fn kpi_add(&self, name: &str, amount: impl Into<f64>) {
        self.note_kpi(name, KpiKind::Sum, amount.into());
    }

    /// Gives a value to a KPI that is the mean of its values.
    pub fn kpi_mean(&self, name: &str, value: impl Into<f64>) {
        self.note_kpi(name, KpiKind::Mean, value.into());
    }

    /// Gives a value to a KPI that is the largest of its values.
    pub fn kpi_max(&self, name: &str, value: impl Into<f64>) {
        self.note_kpi(name, KpiKind::Max, value.into());
    }

    /// Adds to a KPI that is one sum divided by another, such as a load factor. It is 0 while the
    /// second sum is.
    pub fn kpi_ratio(&self, name: &str, numerator: impl Into<f64>, denominator: impl Into<f64>) {
        self.note_kpi(name, KpiKind::Ratio, numerator.into());
        let denominator = denominator.into();
        self.commons.trace(|tracer| tracer.kpi(self.id, self.now(), name, denominator));
        let noted = self.commons.tally.borrow_mut().kpis.note_denominator(name, denominator);
        match noted {
            Ok(()) => self.note_deed(Deed::Kpi, denominator.to_bits()),
            Err(fault) => self.commons.fail(fault),
        }
    }

    fn note_kpi(&self, name: &str, kind: KpiKind, value: f64) {
        let noted = self.commons.tally.borrow_mut().kpis.note(name, kind, value);
        match noted {
            Ok(()) => {
                let which = xxh3_64_with_seed(name.as_bytes(), kind as u64);
                self.note_deed(Deed::Kpi, which ^ value.to_bits());
                self.commons.trace(|tracer| tracer.kpi(self.id, self.now(), name, value));
            }
            Err(fault) => self.commons.fail(fault),
        }
    }
}
