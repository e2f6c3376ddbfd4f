//! One agent alone does what it did among the others.

use std::collections::BTreeSet;

use super::{FAMILIES, tiny_scenarios};
use crate::hosts::site::Site;

/// Of a model with more agents than this, an even sample is replayed.
const MOST_AGENTS: usize = 40;

/// Replays those that got mail, spawned, were spawned or ended, and gives their names.
#[track_caller]
fn assert_all_replay(site: &Site, scenario: &str, status: i32) -> BTreeSet<String> {
    site.exits(status, &format!("run {scenario} --hosts=3 --trace --out=out --overwrite"));
    let events = site.events("out");
    let named = events.iter().flat_map(|event| ["agent", "child"].map(|key| event[key].as_str()));
    let names: BTreeSet<_> = named.flatten().map(str::to_owned).collect();
    for name in names.iter().step_by(names.len().div_ceil(MOST_AGENTS)) {
        let is_mail = |event: &&serde_json::Value| event["event"] == "delivery";
        let mail = events.iter().filter(is_mail).filter(|event| event["agent"] == **name).count();
        let said = site.exits(0, &format!("replay out --agent={name}")).stdout.replace(',', "");
        let expected = format!("{name} did all that the record has through {mail} message");
        assert!(said.starts_with(&expected), "{scenario}: {said}");
    }
    names
}

#[test]
fn the_agents_of_every_model_replay() {
    let site = Site::weser();
    for scenario in tiny_scenarios(&site) {
        assert_all_replay(&site, &scenario, 0);
    }
}

#[test]
fn children_and_grandchildren_replay_however_the_run_ends() {
    let site = Site::troubles();
    for ((scenario, status), ending) in FAMILIES.into_iter().zip(["idle", "end", "stop", "", ""]) {
        let names = assert_all_replay(&site, scenario, status);
        assert_eq!(names.iter().filter(|name| name.starts_with("<script>/")).count(), 8);
        assert_eq!(site.results().summary["ended_by"].as_str().unwrap_or_default(), ending);
        site.exits(0, "replay out --agent=ticker");
    }
}

/// `run.json` has the end as a float, which by then is some nanoseconds off.
#[test]
fn a_run_that_is_stopped_after_years_replays() {
    let site = Site::troubles();
    for millis in 1..=4 {
        let run = format!("run family --set=ending=stop --set=at=2000d{millis}ms --trace");
        site.exits(0, &format!("{run} --out=out --overwrite"));
        site.exits(0, "replay out --agent=ticker").printing("4 acts");
    }
}

#[test]
fn a_changed_parameter_departs_where_it_first_matters() {
    let site = Site::troubles();
    site.exits(0, "run family --trace --out=out");
    let exit = site.exits(1, "replay out --agent=<script>/4 --set=last_word=ciao");
    exit.printing("departs from the record at 00:00:41,").printing("bye").printing("ciao");
    site.exits(0, "replay out --agent=<script>/3 --set=last_word=ciao");
    site.exits(0, "replay out --agent==1+1 --set=last_word=ciao --show").printing("word=bye");

    site.exits(1, "replay out --agent=ticker --set=at=30s").printing("record at 00:00:30,");
    site.exits(1, "replay out --agent=ticker --set=at=1h").printing("record at 00:00:43.3,");
    site.exits(2, "replay out --agent=<script>/5").saying("never spawned");
    site.exits(2, "replay out --agent=tickr").saying("it has ticker");
    site.exits(2, "replay out --agent=ams").saying("cannot be replayed");
}
