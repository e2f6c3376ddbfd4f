//! Whatever goes wrong and whatever crosses in flight, no order is lost or held twice.

use std::collections::BTreeSet;
use std::ops::Range;

use weser::Run;
use weser::prelude::*;

use super::audit::audit;
use super::made_up_day::MadeUpDay;
use super::rows;
use crate::support::run;

const RULES: [&str; 3] = ["renegotiation", "cheapest-insertion", "nearest-truck"];

fn audited(seeds: Range<u64>, loss: f64) -> impl Iterator<Item = Run> {
    seeds.flat_map(|seed| RULES.map(|rule| (seed, rule))).map(move |(seed, rule)| {
        let day = MadeUpDay::new(seed);
        let (_files, scenario) = day.scenario(rule, loss);
        let run = scenario.run(Layout::threads(1));
        let run = run.unwrap_or_else(|error| panic!("seed {seed}, {rule}: {error}"));
        audit(&day, &run).unwrap_or_else(|error| panic!("seed {seed}, {rule}: {error}"));
        run
    })
}

#[test]
fn every_order_ends_in_one_state_that_the_tables_bear_out() {
    let orders: Vec<_> = audited(0..200, 0.0).flat_map(|run| rows(&run, "orders")).collect();
    let states = BTreeSet::from_iter(orders.iter().map(|order| &*order["status"]));
    assert_eq!(Vec::from_iter(states), ["cancelled", "delivered", "failed", "late", "rejected"]);
    assert!(orders.iter().any(|order| order["handovers"] == "3"), "orders hardly change trucks");
}

#[test]
fn a_road_may_close_while_a_bundle_moves_an_order_behind_it() {
    audited(2312..2313, 0.0).for_each(drop);
}

#[test]
fn lossy_links_lose_no_order() {
    assert!(audited(200..260, 0.3).all(|run| run.lost() > 0));
}

#[test]
fn a_hard_day_has_one_result_on_all_layouts() {
    for (seed, rule) in (0..).zip(RULES) {
        let (_files, scenario) = MadeUpDay::new(seed).scenario(rule, 0.1);
        assert!(run(&scenario).kpi("delivered") > Some(0.0));
    }
}

#[test]
#[ignore = "takes minutes"]
fn many_more_days_pass_the_audit() {
    audited(1000..5000, 0.0).chain(audited(5000..6000, 0.2)).for_each(drop);
}
