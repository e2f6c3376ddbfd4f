//! Key performance indicators: single numbers that many agents contribute to.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::exact_sum::ExactSum;

/// How a KPI combines its values. The discriminants enter the digest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum KpiKind {
    Sum = 0,
    Mean = 1,
    Max = 2,
    Ratio = 3,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Kpi {
    /// `None` once it has been used as two kinds. One shard may see only one of them, so this is
    /// judged at the end.
    kind: Option<KpiKind>,
    sum: ExactSum,
    /// Of a ratio.
    denominator: ExactSum,
    count: u64,
    max: f64,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Kpis(BTreeMap<String, Kpi>);

impl Kpis {
    pub fn note(&mut self, name: &str, kind: KpiKind, value: f64) -> Result<(), String> {
        let kpi = self.entry(name, kind, value)?;
        kpi.sum.add(value);
        kpi.include(Some(kind), 1, value);
        Ok(())
    }

    pub fn note_denominator(&mut self, name: &str, value: f64) -> Result<(), String> {
        self.entry(name, KpiKind::Ratio, value).map(|kpi| kpi.denominator.add(value))
    }

    fn entry(&mut self, name: &str, kind: KpiKind, value: f64) -> Result<&mut Kpi, String> {
        if !value.is_finite() {
            return Err(format!(
                "gave the KPI `{name}` the value {value}, which is no finite number"
            ));
        }
        if !self.0.contains_key(name) {
            let (sum, denominator) = Default::default();
            let new = Kpi { kind: Some(kind), sum, denominator, count: 0, max: value };
            self.0.insert(name.to_owned(), new);
        }
        Ok(self.0.get_mut(name).expect("it was just inserted"))
    }

    pub fn merge(&mut self, other: Kpis) {
        for (name, theirs) in other.0 {
            if let Some(ours) = self.0.get_mut(&name) {
                ours.sum.merge(&theirs.sum);
                ours.denominator.merge(&theirs.denominator);
                ours.include(theirs.kind, theirs.count, theirs.max);
            } else {
                self.0.insert(name, theirs);
            }
        }
    }

    /// Each KPI by name, with its value or why it has none.
    pub fn values(&self) -> impl Iterator<Item = (&str, Result<f64, &'static str>)> {
        self.0.iter().map(|(name, kpi)| (name.as_str(), kpi.value()))
    }

    pub fn sums(&self) -> impl Iterator<Item = &str> {
        self.0.iter().filter(|(_, kpi)| kpi.kind == Some(KpiKind::Sum)).map(|(name, _)| &**name)
    }
}

impl Kpi {
    fn include(&mut self, kind: Option<KpiKind>, count: u64, max: f64) {
        self.kind = self.kind.filter(|_| self.kind == kind);
        self.count = self.count.saturating_add(count);
        // Unlike `f64::max`, this has one answer for 0 and -0.
        self.max = std::cmp::max_by(self.max, max, f64::total_cmp);
    }

    fn value(&self) -> Result<f64, &'static str> {
        let value = match self.kind {
            Some(KpiKind::Sum) => self.sum.value(),
            Some(KpiKind::Mean) => self.sum.value() / self.count as f64,
            Some(KpiKind::Max) => self.max,
            Some(KpiKind::Ratio) if self.denominator.value() == 0.0 => 0.0,
            Some(KpiKind::Ratio) => self.sum.value() / self.denominator.value(),
            None => {
                return Err(
                    "is used as more than one of sum, mean, maximum and ratio; give each its own name",
                );
            }
        };
        if value.is_finite() { Ok(value) } else { Err("is too large for a 64-bit float") }
    }
}
