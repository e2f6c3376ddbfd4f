//! Resources that have one user at a time.

use std::collections::BTreeSet;

use weser::coupling::{Part, Resource};
use weser::prelude::*;
use weser::{Random, Run};

use super::{Behaviour, coupled, doing, part, steps};
use crate::support::run;

/// It takes the van when it can, and keeps it until this second.
fn driver(part: Part, until: u64) -> (Part, Behaviour) {
    doing(part, move |stub, second| stub.has_van = second < until && !stub.van_is_taken)
}

fn with_van(parts: impl Fn() -> Vec<(Part, Behaviour)> + Send + Sync + 'static) -> Scenario {
    coupled(|| vec![Resource::serial("van")], parts).set("time.end", "7s")
}

/// After each step.
fn users(run: &Run) -> Vec<String> {
    let rows: Vec<[String; 5]> = run.rows("resources").unwrap();
    rows.into_iter().map(|[.., user]| user).collect()
}

#[test]
fn the_highest_priority_wins_and_keeps_it_between_its_own_steps() {
    let run = run(&with_van(|| {
        let slow = Part::new("slow", seconds(2)).link("van").priority(1);
        vec![driver(part("quick", &["van"]), 9), driver(slow, 4)]
    }));
    assert_eq!(users(&run), ["slow", "slow", "slow", "slow", "", "quick", "quick"]);
    assert_eq!(run.kpi("rollbacks"), Some(1.0));
}

#[test]
fn a_holder_yields_to_no_priority_but_gives_it_up_when_it_is_done() {
    let run = run(&with_van(|| {
        let first = doing(part("first", &["van"]), |stub, second| {
            (stub.has_van, stub.is_done) = (true, second == 3)
        });
        let urgent = doing(part("urgent", &["van"]).priority(9), |stub, second| {
            stub.has_van = second > 0 && !stub.van_is_taken;
        });
        vec![first, urgent]
    }));
    assert_eq!(users(&run), ["first", "first", "first", "", "urgent", "urgent", "urgent"]);
}

#[test]
fn however_they_reach_for_it_there_is_never_a_second_user() {
    let mut holders = BTreeSet::new();
    for seed in 0..30 {
        let fickle = |step: u64| {
            doing(Part::new(format!("c{step}"), seconds(step)).link("van"), |stub, _| {
                stub.has_van = !stub.van_is_taken && Random::from_seed(stub.seed).chance(0.6);
            })
        };
        let scenario = with_van(move || (1..=3).map(fickle).collect()).set("time.end", "30s");
        let run = scenario.seed(seed).run(Layout::threads(1)).unwrap();
        let (steps, mut using) = (steps(&run), BTreeSet::new());
        for (moment, user) in steps.chunk_by(|one, other| one.time == other.time).zip(users(&run)) {
            for step in moment {
                if step.has_van {
                    using.insert(&*step.agent)
                } else {
                    using.remove(&*step.agent)
                };
            }
            assert_eq!(Vec::from_iter(using.clone()).join(" "), user, "seed {seed}");
        }
        holders.insert(users(&run).remove(0));
    }
    assert!(["c1", "c2", "c3"].iter().all(|&it| holders.contains(it)), "ties go to {holders:?}");
}
