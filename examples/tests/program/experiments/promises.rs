//! What users have stored with a release opens in every later one, and its results stay.
//!
//! The files in `fixtures/format-1` were written by release 0.1, and are never written again.

use std::fs;
use std::path::Path;

use crate::hosts::site::Site;
use crate::support::small;

/// A digest changes only when a wrong result is corrected.
const DIGESTS: &str = include_str!("../../fixtures/digests.txt");

fn copy(from: &Path, to: &Path) {
    if from.is_dir() {
        fs::create_dir_all(to).unwrap();
        for name in fs::read_dir(from).unwrap().map(|entry| entry.unwrap().file_name()) {
            copy(&from.join(&name), &to.join(&name));
        }
    } else {
        fs::copy(from, to).unwrap();
    }
}

fn with_stored_files() -> Site {
    let site = Site::weser();
    copy(
        &Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/format-1"),
        &site.sandbox.path(""),
    );
    site
}

#[test]
fn every_bundled_model_keeps_its_digest() {
    let site = Site::weser();
    let line = |model: String| {
        format!(
            "{model} {}\n",
            site.sandbox.run(&[&[model.as_str()], small(&model)].concat()).digest()
        )
    };
    assert_eq!(site.sandbox.models().into_iter().map(line).collect::<String>(), DIGESTS);
}

#[test]
fn a_stored_scenario_gives_its_stored_run() {
    let site = with_stored_files();
    site.exits(0, "run scenario.toml --trace --out=again");
    site.run_in("again").assert_same_as(&site.run_in("run"), "the stored scenario");
    site.exits(0, "diff run again");
}

#[test]
fn stored_runs_and_their_traces_open_whole() {
    let site = with_stored_files();
    for (folder, agent) in [("run", "truck-0"), ("run-with-calls", "resolver")] {
        site.exits(0, &format!("verify {folder}"));
        site.exits(0, &format!("replay {folder} --agent={agent}"));
        site.exits(0, &format!("report {folder}"));
        let run = site.run_in(folder);
        assert!(site.text(&format!("{folder}/report.html")).contains(run.digest()));
        let deliveries =
            site.events(folder).into_iter().filter(|event| event["event"] == "delivery");
        assert_eq!(run.summary["messages"], deliveries.count());
    }
}

#[test]
fn a_stored_sweep_opens_and_its_scenario_gives_it_again() {
    let site = with_stored_files();
    site.exits(0, "verify sweep");
    site.exits(0, "report sweep");
    site.exits(0, "sweep scenario.toml --no-tables --out=again");
    assert_eq!(site.sweep_tables("again"), site.sweep_tables("sweep"));
}

#[test]
fn building_needs_no_library_of_the_system() {
    let lock =
        fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("../Cargo.lock")).unwrap();
    let has = |name: &str| lock.contains(&format!("name = \"{name}\""));
    assert!(has("cc"));
    assert_eq!(
        ["pkg-config", "cmake", "bindgen", "vcpkg"].into_iter().find(|finder| has(finder)),
        None
    );
}
