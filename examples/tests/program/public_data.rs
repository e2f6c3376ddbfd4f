//! Freight on the benchmarks of Li & Lim and of Sartori & Buriol.

use std::fs;
use std::path::{Path, PathBuf};

use crate::support::{Sandbox, read};

/// Of freight's built-in scenario, in seconds.
const RESOLUTION: f64 = 0.001;

pub fn folder() -> PathBuf {
    let data = std::env::var_os("WESER_DATA").filter(|data| !data.is_empty());
    let data = data.expect("set WESER_DATA to the folder that holds `pdptw`");
    // The program runs in another folder.
    std::path::absolute(data).unwrap()
}

fn benchmark(name: &str) -> PathBuf {
    folder().join("pdptw").join(name)
}

fn files(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap_or_else(|error| {
        panic!("{}: {error}; WESER_DATA must be the folder that holds `pdptw`", folder.display())
    });
    let mut files: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    assert!(!files.is_empty(), "there are no files in {}", folder.display());
    files.sort();
    files
}

/// Both `lc101.txt` and `lc101.10_828.9369.txt` belong to `lc101`.
fn instance_name(file: &Path) -> &str {
    file.file_prefix().unwrap().to_str().unwrap()
}

fn set(key: &str, file: &Path) -> String {
    format!("--set={key}={}", file.display())
}

fn plans_replay(folder: &Path) {
    #[derive(serde::Deserialize)]
    struct Best {
        instance: String,
        vehicles: f64,
        cost: f64,
    }
    let plans = files(&folder.join("solutions"));
    let mut table = csv::Reader::from_path(folder.join("best_known.csv")).unwrap();
    let records: Vec<Best> = table.deserialize().map(Result::unwrap).collect();
    assert_eq!(plans.len(), records.len(), "every best known value has one plan");
    for Best { instance: name, vehicles, cost } in records {
        let plan = plans.iter().find(|plan| instance_name(plan) == name).expect(&name);
        let instance = folder.join(format!("instances/{name}.txt"));
        let run = Sandbox::new().run(&["freight", &set("instance", &instance), &set("plan", plan)]);
        assert_eq!((run.kpi("vehicles"), run.kpi("late")), (vehicles, 0.0), "{name}");
        let distance = run.kpi("distance");
        assert!((distance - cost).abs() <= 0.01, "{name}: {distance} is not {cost}");
        run.assert_feasible(&read(&instance), &[], RESOLUTION, &name);
    }
}

fn instances_are_served_in_full(folder: &Path) {
    for instance in files(&folder.join("instances")) {
        let run = Sandbox::new().run(&["freight", &set("instance", &instance)]);
        run.assert_feasible(&read(&instance), &[], RESOLUTION, instance_name(&instance));
    }
}

#[test]
#[ignore = "needs WESER_DATA"]
fn li_lim_plans_replay_to_their_best_known_values() {
    plans_replay(&benchmark("li-lim"));
}

#[test]
#[ignore = "needs WESER_DATA"]
fn sartori_buriol_plans_replay_to_their_best_known_values() {
    plans_replay(&benchmark("sartori-buriol"));
}

#[test]
#[ignore = "needs WESER_DATA"]
fn contract_net_serves_every_li_lim_instance() {
    instances_are_served_in_full(&benchmark("li-lim"));
}

#[test]
#[ignore = "needs WESER_DATA"]
fn contract_net_serves_every_sartori_buriol_instance() {
    instances_are_served_in_full(&benchmark("sartori-buriol"));
}
