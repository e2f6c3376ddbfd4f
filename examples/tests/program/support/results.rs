//! The contents of a run's folder.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use serde_json::Value;

use super::read;
use crate::checker::{self, Problem, Stop, Totals};

/// A table's row, by the names of the columns.
pub type Row = BTreeMap<String, String>;

pub struct Results {
    pub summary: Value,
    /// The text of every CSV file, by its table's name.
    pub tables: BTreeMap<String, String>,
}

impl Results {
    pub fn read(folder: &Path) -> Results {
        let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
        let tables = paths
            .filter(|path| path.extension().is_some_and(|extension| extension == "csv"))
            .map(|path| (path.file_stem().unwrap().to_str().unwrap().to_owned(), read(&path)));
        let summary = serde_json::from_str(&read(&folder.join("run.json"))).unwrap();
        Results { summary, tables: tables.collect() }
    }

    pub fn digest(&self) -> &str {
        self.summary["digest"].as_str().expect("a digest")
    }

    pub fn kpi(&self, name: &str) -> f64 {
        self.summary["kpis"][name].as_f64().unwrap_or_else(|| panic!("there is no KPI `{name}`"))
    }

    /// A table that got no rows has no file.
    pub fn rows(&self, table: &str) -> Vec<Row> {
        let text = self.tables.get(table).map_or("", String::as_str);
        csv::Reader::from_reader(text.as_bytes()).deserialize().map(Result::unwrap).collect()
    }

    pub fn stops(&self) -> Vec<Stop> {
        let stop = |row: &Row| Stop {
            seconds: row["time"].parse().unwrap(),
            truck: row["agent"].clone(),
            task: row["task"].parse().unwrap(),
        };
        self.rows("stops").iter().map(stop).collect()
    }

    #[track_caller]
    pub fn assert_same_as(&self, other: &Results, case: &str) {
        for key in ["status", "digest", "kpis", "tables", "agents", "messages"] {
            assert_eq!(self.summary[key], other.summary[key], "`{key}` of {case}");
        }
        assert_eq!(self.tables, other.tables, "the tables of {case}");
    }

    /// The run was broken off, and its tables hold whole rows with which the complete run's begin.
    #[track_caller]
    pub fn assert_broken_off(&self, status: &str, complete: &Results) {
        assert_eq!(self.summary["status"], status, "{}", self.summary);
        assert!(self.summary["digest"].is_null(), "{}", self.summary);
        for (name, text) in &self.tables {
            assert!(text.is_empty() || text.ends_with('\n'), "`{name}` ends within a row");
            assert!(complete.tables[name].starts_with(text), "`{name}` is no prefix");
        }
    }

    /// The checker accepts the stops of a freight run that leaves out exactly the orders with these
    /// tasks, and the KPIs agree with it. The resolution is in seconds.
    #[track_caller]
    pub fn assert_feasible(&self, instance: &str, rejected: &[usize], resolution: f64, case: &str) {
        let (problem, excused) = (Problem::parse(instance), BTreeSet::from_iter(rejected.to_vec()));
        let Totals { vehicles, distance } =
            checker::check(&problem, &self.stops(), &excused, resolution)
                .unwrap_or_else(|fault| panic!("{case}: {fault:?}"));
        let (orders, rejected) = (problem.orders(), rejected.len() / problem.tasks_an_order());
        assert_eq!(
            ["orders", "delivered", "rejected", "late", "vehicles"].map(|name| self.kpi(name)),
            [orders, orders - rejected, rejected, 0, vehicles].map(|count| count as f64),
            "{case}"
        );
        assert_eq!(self.kpi("overtime_minutes"), 0.0, "{case}");
        let reported = self.kpi("distance");
        assert!((reported - distance).abs() < 1e-6, "{case}: {reported} is not {distance}");
        assert_eq!(self.rows("orders").len(), orders, "{case}");
    }
}
