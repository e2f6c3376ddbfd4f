//! However a sweep is split up, broken off and taken up again, it gives the same tables.

use std::fs;
use std::os::unix::process::CommandExt;

use crate::hosts::processes::{assert_all_end, signal};
use crate::hosts::site::Site;
use crate::support::Process;

const DICE: &str = "sweep dice --vary=stake=1,2 --replications=4";

/// The processes of the runs that the model `dice` has begun.
fn begun(site: &Site) -> Vec<u32> {
    let text = fs::read_to_string(site.sandbox.path("begun")).unwrap_or_default();
    text.lines().map(|id| id.parse().unwrap()).collect()
}

/// Three runs are finished, and two wait.
fn held_sweep(site: &Site) -> Process {
    site.raise("hold");
    let mut command = site.command(&format!("{DICE} --jobs=2 --out=s"));
    let mut sweep = Process::start(command.process_group(0));
    sweep.wait_until("beginning five runs", |_| begun(site).len() == 5);
    sweep
}

#[track_caller]
fn assert_resumes(site: &Site) {
    assert_all_end(&begun(site));
    assert!(!site.has("s/runs.csv"));
    site.lower("hold");
    site.exits(0, &format!("{DICE} --out=s")).saying("3 of 8 runs are there already");
    assert_eq!(begun(site).len(), 5 + 5);
    assert_eq!(fs::read_dir(site.sandbox.path("s/runs")).unwrap().count(), 8, "a draft is left");
    site.exits(0, &format!("{DICE} --out=whole"));
    assert_eq!(site.sweep_tables("s"), site.sweep_tables("whole"));
}

#[test]
fn freights_rules_give_the_same_tables_with_one_job_with_four_and_after_a_kill() {
    let site = Site::weser();
    let sweep = "sweep freight --set=orders=8 --set=trucks=3 --set=offers=2 --replications=10 \
                 --vary=dispatch=nearest-truck,cheapest-insertion,renegotiation";
    site.exits(0, &format!("{sweep} --jobs=1 --out=one"));
    site.exits(0, &format!("{sweep} --jobs=4 --threads=2 --no-tables --out=four"));
    let mut killed = site.start(&format!("{sweep} --jobs=2 --out=killed"));
    killed.wait_until("finishing a run", |_| site.has("killed/runs/p1-r2"));
    drop(killed);
    site.exits(0, &format!("{sweep} --out=killed")).saying("are there already");

    assert_eq!(site.rows("one/runs.csv").len(), 30);
    assert_eq!(site.sweep_tables("four"), site.sweep_tables("one"));
    assert_eq!(site.sweep_tables("killed"), site.sweep_tables("one"));
    assert!(site.run_in("four/runs/p1-r1").tables.is_empty());
}

#[test]
fn a_grid_gives_the_same_tables_with_one_job_and_with_four() {
    let site = Site::weser();
    let sweep = "sweep phold --set=time.end=20ms --vary=agents=4..6 --vary=population=1..3 --replications=5";
    site.exits(0, &format!("{sweep} --jobs=1 --out=one"));
    site.exits(0, &format!("{sweep} --jobs=4 --out=four"));
    assert_eq!(site.rows("one/runs.csv").len(), 45);
    assert_eq!(site.sweep_tables("four"), site.sweep_tables("one"));
}

#[test]
fn a_killed_sweep_leaves_no_orphan_and_repeats_nothing_that_was_finished() {
    let site = Site::troubles();
    drop(held_sweep(&site));
    assert_resumes(&site);
}

#[test]
fn an_interrupted_sweep_says_how_to_go_on() {
    // A terminal signals the whole group, and `kill` the sweep alone.
    for (name, sign) in [("INT", -1), ("TERM", 1)] {
        let site = Site::troubles();
        let sweep = held_sweep(&site);
        signal(name, sign * i64::from(sweep.id()));
        sweep.finish().expect(130).saying("the same command takes it up again");
        assert_resumes(&site);
    }
}

#[test]
fn a_sweep_that_is_going_on_is_not_disturbed_by_another() {
    let site = Site::troubles();
    let sweep = held_sweep(&site);
    let plan = site.text("s/sweep.json");
    for other in [
        "sweep dice --vary=stake=1,2 --replications=9",
        "sweep dice --overwrite",
        &format!("{DICE} --part=1/2"),
    ] {
        site.exits(2, &format!("{other} --out=s")).saying("another process is making these runs");
        assert_eq!(site.text("s/sweep.json"), plan);
    }
    site.lower("hold");
    sweep.finish().expect(0);
    assert_eq!((begun(&site).len(), site.rows("s/runs.csv").len()), (8, 8));
}

#[test]
fn parts_give_the_same_tables_in_one_folder_and_when_merged() {
    let site = Site::troubles();
    let parts = [1, 2, 3].map(|part| site.start(&format!("{DICE} --part={part}/3 --out=shared")));
    crate::hosts::site::complete(parts);
    assert_eq!(begun(&site).len(), 8);
    for part in 1..=3 {
        site.exits(0, &format!("{DICE} --part={part}/3 --out=p{part}")).printing("still lacks");
    }
    site.exits(1, "merge p1 p2 --out=merged").saying("still lacks 2 runs");
    assert!(!site.has("merged/runs.csv"));
    site.exits(0, "merge p3 --out=merged");
    site.exits(0, "merge p2 p1 p3");
    site.exits(0, &format!("{DICE} --out=whole"));
    for folder in ["shared", "merged", "p2"] {
        assert_eq!(site.sweep_tables(folder), site.sweep_tables("whole"), "{folder}");
    }
    site.exits(0, "verify merged").printing("The sweep reproduces, in 8 runs.\n");

    site.exits(0, &format!("{DICE} --seed=2 --part=1/8 --out=stranger"));
    site.exits(2, "merge p1 stranger").saying("stranger does not go with p1");
}

#[test]
fn replications_can_be_added() {
    let site = Site::troubles();
    site.exits(0, "sweep dice --vary=stake=1,2 --replications=2 --out=s");
    site.exits(0, &format!("{DICE} --part=1/2 --out=s"));
    assert!(!site.has("s/summary.csv"), "the old tables pass for those of the new plan");
    site.exits(0, &format!("{DICE} --out=s"));
    assert_eq!(begun(&site).len(), 8);
    site.exits(0, &format!("{DICE} --out=whole"));
    assert_eq!(site.sweep_tables("s"), site.sweep_tables("whole"));
}

#[test]
fn a_changed_scenario_or_input_is_refused_until_the_sweep_starts_afresh() {
    let site = Site::troubles();
    site.sandbox.write("s.toml", "model = 'dice'\n[params]\nstake = 1");
    site.sandbox.write("a.txt", "1");
    site.sandbox.write("b.txt", "1");
    let sweep = "sweep s.toml --vary=sheet=a.txt,b.txt --out=s";
    site.exits(0, &format!("{sweep} --replications=1"));
    let (tables, more) = (site.sweep_tables("s"), format!("{sweep} --replications=2"));

    site.exits(2, &format!("{more} --seed=2")).saying("of another scenario or seed");
    site.exits(2, &format!("{more} --vary=label=a,b")).saying("over other values");
    for (file, cause) in [
        ("s.toml", "another scenario"),
        ("a.txt", "a.txt, has changed"),
        ("b.txt", "b.txt, has changed"),
    ] {
        site.edit(file, "1", "2");
        site.exits(2, &more).saying(cause);
        site.edit(file, "2", "1");
    }
    site.edit("s/sweep.json", " build ", " build 0");
    site.exits(2, &more).saying("made by another build");
    assert_eq!((site.sweep_tables("s"), begun(&site).len()), (tables, 2));

    site.exits(0, &format!("{more} --overwrite"));
    assert_eq!(begun(&site).len(), 2 + 4);
}

#[test]
fn another_file_under_the_same_name_does_not_get_into_a_sweep() {
    let site = Site::troubles();
    for (folder, sheet) in [("here", "1"), ("twin", "1"), ("there", "22")] {
        let scenario = "model = 'dice'\nparams.sheet = 'a.txt'\nsweep.replications = 2";
        site.sandbox.write(&format!("{folder}/s.toml"), scenario);
        site.sandbox.write(&format!("{folder}/a.txt"), sheet);
    }
    site.exits(0, "sweep here/s.toml --part=1/2 --out=s");
    site.exits(2, "sweep there/s.toml --out=s").saying("there/a.txt, has changed");
    site.exits(0, "sweep there/s.toml --part=2/2 --out=other");
    site.exits(2, "merge s other --out=merged").saying("a.txt changed between the runs");
    site.exits(0, "sweep twin/s.toml --out=s");
}
