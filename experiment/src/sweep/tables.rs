//! What a sweep has found: `runs.csv`, `summary.csv`, and the same in words.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::path::PathBuf;

use serde::Serialize;

use super::inputs::SeenInputs;
use super::statistics::Estimate;
use super::{Plan, RunId, SweepFolder};
use crate::results::{number, replace_file, write_text};

/// The text shows up to this many KPIs, at up to this many points.
const KPIS_IN_WORDS: usize = 4;
const POINTS_IN_WORDS: usize = 24;
const OWN_COLUMNS: [&str; 6] = ["run", "replication", "seed", "status", "digest", "error"];

pub(crate) struct Findings<'a> {
    pub plan: &'a Plan,
    /// The runs that have been made.
    pub runs: BTreeMap<RunId, RunRow>,
    /// Those with a unit first, in the model's order.
    pub kpis: Vec<String>,
    pub units: Vec<(String, String)>,
}

pub(crate) struct RunRow {
    digest: String,
    /// Of a complete run.
    kpis: BTreeMap<String, f64>,
    pub error: Option<String>,
}

/// One KPI at one point.
#[derive(Serialize)]
pub(crate) struct Finding {
    #[serde(flatten)]
    pub estimate: Estimate,
    /// From the baseline, over the replications in which both are complete.
    pub difference: Option<Estimate>,
}

impl<'a> Findings<'a> {
    pub fn read(folder: &'a SweepFolder) -> Result<Findings<'a>, String> {
        let (mut runs, mut units, mut inputs) =
            (BTreeMap::<_, RunRow>::new(), Vec::new(), SeenInputs::default());
        let mut sums = BTreeSet::new();
        for run in folder.plan.runs() {
            let row = match folder.result(run)? {
                None => continue,
                Some(Err(error)) => {
                    RunRow { digest: String::new(), kpis: BTreeMap::new(), error: Some(error) }
                }
                Some(Ok(mut stored)) => {
                    if stored.seed != folder.plan.seed_of(run.replication) {
                        return Err(format!(
                            "{} is not a run of this sweep",
                            stored.folder.display()
                        ));
                    }
                    inputs.add(&folder.plan, run.point, &stored)?;
                    stored.units.retain(|unit| !units.contains(unit));
                    units.append(&mut stored.units);
                    sums.extend(stored.sums.into_iter().filter(|_| stored.error.is_none()));
                    let kpis = if stored.error.is_none() { stored.kpis } else { BTreeMap::new() };
                    RunRow { digest: stored.digest.unwrap_or_default(), kpis, error: stored.error }
                }
            };
            runs.insert(run, row);
        }
        // Leaving out the runs in which a counter never fired would raise its mean.
        for row in runs.values_mut().filter(|row| row.error.is_none()) {
            sums.iter().for_each(|sum| _ = row.kpis.entry(sum.clone()).or_default());
        }
        let names: BTreeSet<_> = runs.values().flat_map(|row| row.kpis.keys()).collect();
        let mut kpis: Vec<_> = names.into_iter().cloned().collect();
        kpis.sort_by_key(|kpi| {
            units.iter().position(|(name, _)| name == kpi).unwrap_or(usize::MAX)
        });
        Ok(Findings { plan: &folder.plan, runs, kpis, units })
    }

    /// For each replication, if its run is complete and has this KPI.
    pub fn values(&self, point: u64, kpi: &str) -> impl Iterator<Item = Option<f64>> {
        let runs = (0..self.plan.replications).map(move |replication| RunId { point, replication });
        runs.map(move |run| self.runs.get(&run)?.kpis.get(kpi).copied())
    }

    pub fn finding(&self, point: u64, kpi: &str) -> Option<Finding> {
        let estimate = Estimate::of(&self.values(point, kpi).flatten().collect::<Vec<_>>())?;
        let baseline = self.plan.baseline_of(point);
        let pairs = self.values(point, kpi).zip(self.values(baseline, kpi));
        let differences: Vec<_> = pairs.filter_map(|(own, base)| Some(own? - base?)).collect();
        Some(Finding {
            estimate,
            difference: Estimate::of(&differences).filter(|_| baseline != point),
        })
    }

    pub fn write(&self, folder: &SweepFolder) -> Result<(), String> {
        self.tables(folder).iter().try_for_each(|(path, text)| replace_file(path, text.as_bytes()))
    }

    /// A table in the folder that is not what [`write`](Self::write) would make of it.
    pub fn altered_table(&self, folder: &SweepFolder) -> Option<PathBuf> {
        self.tables(folder).into_iter().find_map(|(path, text)| {
            std::fs::read(&path).is_ok_and(|bytes| bytes != text.as_bytes()).then_some(path)
        })
    }

    fn tables(&self, folder: &SweepFolder) -> [(PathBuf, String); 2] {
        [("runs.csv", self.runs_table()), ("summary.csv", self.summary_table())]
            .map(|(name, text)| (folder.path.join(name), text))
    }

    /// A key or a KPI whose name another column has gets a prefix.
    fn key_columns(&self, taken: &[&str]) -> Vec<String> {
        let column = |key: &String| {
            if taken.contains(&&**key) { format!("params.{key}") } else { key.clone() }
        };
        self.plan.vary.iter().map(|axis| column(&axis.key)).collect()
    }

    fn runs_table(&self) -> String {
        let keys = self.key_columns(&OWN_COLUMNS);
        let is_taken = |kpi: &String| keys.contains(kpi) || OWN_COLUMNS.contains(&&**kpi);
        let kpis = self
            .kpis
            .iter()
            .map(|kpi| if is_taken(kpi) { format!("kpi.{kpi}") } else { kpi.clone() });
        let [run, middle @ .., error] = OWN_COLUMNS.map(str::to_owned);
        let mut text =
            line([run].into_iter().chain(keys.clone()).chain(middle).chain(kpis).chain([error]));
        for (&run, row) in &self.runs {
            let status = if row.error.is_none() { "complete" } else { "failed" };
            let (replication, seed) = (run.replication + 1, self.plan.seed_of(run.replication));
            let fields = [run.to_string()]
                .into_iter()
                .chain(self.plan.values(run.point).into_iter().map(str::to_owned));
            let fields = fields.chain([
                replication.to_string(),
                seed.to_string(),
                status.into(),
                row.digest.clone(),
            ]);
            let kpis = self.kpis.iter().map(|kpi| figure(row.kpis.get(kpi).copied()));
            text += &line(fields.chain(kpis).chain([row.error.clone().unwrap_or_default()]));
        }
        text
    }

    fn summary_table(&self) -> String {
        let own = [
            "kpi",
            "n",
            "mean",
            "sd",
            "ci_low",
            "ci_high",
            "pairs",
            "diff",
            "diff_ci_low",
            "diff_ci_high",
        ];
        let mut text = line(self.key_columns(&own).into_iter().chain(own.map(str::to_owned)));
        for (point, kpi) in
            (0..self.plan.points()).flat_map(|point| self.kpis.iter().map(move |kpi| (point, kpi)))
        {
            let Some(Finding { estimate: own, difference }) = self.finding(point, kpi) else {
                continue;
            };
            let paired = difference
                .map_or([None; 4], |it| [Some(it.n as f64), Some(it.mean), it.low, it.high]);
            let figures = [Some(own.n as f64), Some(own.mean), own.sd, own.low, own.high]
                .into_iter()
                .chain(paired);
            let labels = self.plan.values(point).into_iter().chain([&**kpi]).map(str::to_owned);
            text += &line(labels.chain(figures.map(figure)));
        }
        text
    }
}

fn figure(value: Option<f64>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}

/// A negative number is no formula.
fn line(fields: impl Iterator<Item = String>) -> String {
    let mut text = String::new();
    for field in fields {
        match field.parse::<f64>() {
            Ok(number) if number.is_finite() => text += &field,
            _ => write_text(&mut text, &field),
        }
        text.push(',');
    }
    text.pop();
    text + "\n"
}

/// A table of the first KPIs that vary.
impl fmt::Display for Findings<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let varies = |kpi: &&String| {
            let mut values = self.runs.values().filter_map(|row| row.kpis.get(*kpi));
            values.next().is_some_and(|first| values.any(|value| value != first))
        };
        let (varying, steady): (Vec<_>, Vec<_>) = self.kpis.iter().partition(varies);
        let kpis: Vec<_> = varying.into_iter().chain(steady).take(KPIS_IN_WORDS).collect();
        let titles = self.plan.vary.iter().map(|axis| &axis.key).chain(kpis.iter().copied());
        let mut rows = vec![titles.cloned().collect::<Vec<_>>()];
        for point in (0..self.plan.points()).take(POINTS_IN_WORDS) {
            let cell = |kpi: &&String| match self.finding(point, kpi).map(|it| it.estimate) {
                Some(Estimate { mean, high: Some(high), .. }) => {
                    format!("{} ± {}", number(mean), number(high - mean))
                }
                estimate => estimate.map_or("-".to_owned(), |it| number(it.mean)),
            };
            rows.push(
                self.plan
                    .values(point)
                    .into_iter()
                    .map(str::to_owned)
                    .chain(kpis.iter().map(cell))
                    .collect(),
            );
        }
        let width =
            |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
        for row in &rows {
            let cells =
                row.iter().enumerate().map(|(column, cell)| format!("  {cell:0$}", width(column)));
            writeln!(f, "{}", cells.collect::<String>().trim_end())?;
        }
        Ok(())
    }
}
