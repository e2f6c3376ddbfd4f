//! `tileworld`: the tree changes the cost, and never what happens.

use crate::support::{Results, Sandbox};

fn run(settings: &[String]) -> Results {
    let settings = settings.iter().map(String::as_str);
    Sandbox::new().run(&Vec::from_iter(["tileworld", "--threads=1"].into_iter().chain(settings)))
}

#[test]
fn every_tree_gives_the_same_moves_and_score() {
    let with = |stores, migration| {
        run(&[
            format!("--set=stores={stores}"),
            format!("--set=migration={migration}"),
            "--set=steps=120".into(),
        ])
    };
    let alone = with(1, false);
    assert!(alone.kpi("score") > 10.0);
    for stores in [1, 3, 7, 15] {
        for migration in [false, true] {
            let run = with(stores, migration);
            assert!(run.tables == alone.tables, "the moves with {stores} stores, {migration}");
            assert_eq!(run.kpi("score"), alone.kpi("score"));
            assert_eq!(run.kpi("migrations") > 0.0, migration && stores > 1);
        }
    }
}

#[test]
fn migration_at_least_halves_the_hops_in_the_papers_setting() {
    let mean_hops = |migration| {
        let hops = |seed| {
            run(&[format!("--seed={seed}"), format!("--set=migration={migration}")])
                .kpi("mean_hops")
        };
        (1..=10).map(hops).sum::<f64>() / 10.0
    };
    let (without, with) = (mean_hops(false), mean_hops(true));
    assert!(with >= 1.0 && with <= without / 2.0, "{without} to {with}");
}

#[test]
fn bad_parameters_are_refused() {
    for (setting, cause) in [
        ("--set=stores=4", "1, 3, 7, 15"),
        ("--set=creation_probability=nan", "creation_probability"),
        ("--set=agents=626", "from 1 to 625"),
        ("--set=sensor_range=0", "from 1 to 50"),
    ] {
        Sandbox::new().assert_refused(&["tileworld", setting], "", cause);
    }
}
