//! Freight on the benchmarks of Li & Lim, of Sartori & Buriol, of Solomon and of VRPLIB.

use std::fs;
use std::path::{Path, PathBuf};

use crate::support::{Results, Sandbox, read};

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

#[derive(serde::Deserialize)]
struct Best {
    instance: String,
    vehicles: f64,
    cost: f64,
}

fn best_known(folder: &Path) -> Vec<Best> {
    let mut table = csv::Reader::from_path(folder.join("best_known.csv")).unwrap();
    table.deserialize().map(Result::unwrap).collect()
}

/// Each of Solomon's and VRPLIB's instances lies beside its plan.
fn depot_instances() -> Vec<(Best, PathBuf)> {
    let vrp = folder().join("vrp");
    let with_file = |best: Best| {
        let names =
            [format!("solomon/{}.txt", best.instance), format!("vrplib/{}.vrp", best.instance)];
        (best, names.map(|name| vrp.join(name)).into_iter().find(|file| file.exists()).unwrap())
    };
    let instances: Vec<_> = best_known(&vrp).into_iter().map(with_file).collect();
    assert_eq!(instances.len(), 9);
    instances
}

fn assert_replays(instance: &Path, plan: &Path, Best { instance: name, vehicles, cost }: Best) {
    let run = Sandbox::new().run(&["freight", &set("instance", instance), &set("plan", plan)]);
    assert_eq!((run.kpi("vehicles"), run.kpi("late")), (vehicles, 0.0), "{name}");
    let distance = run.kpi("distance");
    assert!((distance - cost).abs() <= 0.01, "{name}: {distance} is not {cost}");
    run.assert_feasible(&read(instance), &[], RESOLUTION, &name);
}

fn served_in_full(instance: &Path) -> Results {
    let run = Sandbox::new().run(&["freight", &set("instance", instance)]);
    run.assert_feasible(&read(instance), &[], RESOLUTION, instance_name(instance));
    run
}

fn plans_replay(folder: &Path) {
    let plans = files(&folder.join("solutions"));
    let records = best_known(folder);
    assert_eq!(plans.len(), records.len(), "every best known value has one plan");
    for best in records {
        let name = &best.instance;
        let plan = plans.iter().find(|plan| instance_name(plan) == name).expect(name);
        assert_replays(&folder.join(format!("instances/{name}.txt")), plan, best);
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
fn solomon_and_vrplib_plans_replay_to_their_best_known_values() {
    for (best, instance) in depot_instances() {
        assert_replays(&instance, &instance.with_extension("sol"), best);
    }
}

#[test]
#[ignore = "needs WESER_DATA"]
fn negotiation_serves_every_li_lim_instance_and_comes_near_the_best_known() {
    let (folder, mut ratios) = (benchmark("li-lim"), Vec::new());
    for best in best_known(&folder) {
        let run = served_in_full(&folder.join(format!("instances/{}.txt", best.instance)));
        // The class of 100 tasks.
        if run.kpi("orders") < 60.0 {
            ratios.push([run.kpi("distance") / best.cost, run.kpi("vehicles") / best.vehicles]);
        }
    }
    assert_eq!(ratios.len(), 29);
    let [distance, vehicles] = [0, 1].map(|at| ratios.iter().map(|it| it[at]).sum::<f64>() / 29.0);
    assert!(distance <= 1.05 && vehicles <= 1.15, "distance {distance}, vehicles {vehicles}");
}

#[test]
#[ignore = "needs WESER_DATA"]
fn negotiation_serves_every_sartori_buriol_instance() {
    for instance in files(&benchmark("sartori-buriol").join("instances")) {
        served_in_full(&instance);
    }
}

#[test]
#[ignore = "needs WESER_DATA"]
fn negotiation_serves_every_solomon_and_vrplib_instance() {
    for (_, instance) in depot_instances() {
        served_in_full(&instance);
    }
}
