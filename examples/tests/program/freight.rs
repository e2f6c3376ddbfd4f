//! What the freight model makes of small instances, and of a generated day.

use std::collections::BTreeSet;

use crate::checker::{Fault, Problem, check};
use crate::support::{
    CITY, CITY_PLAN, LINE, LINE_PLAN, PLANE, PLANE_PLAN, Results, Sandbox, with_line,
};

/// Of freight's built-in scenario, in seconds.
const FINE: f64 = 0.001;
const INSTANCES: [(&str, &str); 3] = [("line", LINE), ("plane", PLANE), ("city", CITY)];

fn negotiate(instance: &str, arguments: &[&str]) -> Results {
    let sandbox = Sandbox::new();
    sandbox.write("instance.txt", instance);
    sandbox.run(&[&["freight", "--set=instance=instance.txt"], arguments].concat())
}

fn replay(instance: &str, plan: &str, arguments: &[&str]) -> Results {
    let sandbox = Sandbox::new();
    sandbox.write("plan.txt", plan);
    let plan = format!("--set=plan={}", sandbox.path("plan.txt").display());
    negotiate(instance, &[&[plan.as_str()], arguments].concat())
}

/// The pickup of each order with this status, and the reason given.
fn orders_that_are(status: &str, run: &Results) -> Vec<(usize, String)> {
    let rows = run.rows("orders").into_iter().filter(|row| row["status"] == status);
    rows.map(|row| (row["pickup"].parse().unwrap(), row["reason"].clone())).collect()
}

#[test]
fn plans_replay_to_their_vehicles_and_cost() {
    for (name, instance, plan, vehicles, cost) in [
        ("line", LINE, LINE_PLAN, 2.0, 180.0),
        ("plane", PLANE, PLANE_PLAN, 4.0, 803.68),
        ("city", CITY, CITY_PLAN, 3.0, 562.0),
    ] {
        let run = replay(instance, plan, &[]);
        run.assert_feasible(instance, &[], FINE, name);
        assert_eq!(run.kpi("vehicles"), vehicles, "{name}");
        assert!((run.kpi("distance") - cost).abs() <= 0.01, "{name}: {}", run.kpi("distance"));
    }
}

#[test]
fn negotiation_serves_every_order() {
    for (name, instance) in INSTANCES {
        for rule in ["--set=dispatch=renegotiation", "--set=dispatch=cheapest-insertion"] {
            negotiate(instance, &[rule]).assert_feasible(instance, &[], FINE, name);
        }
    }
}

#[test]
fn rounding_to_a_coarse_grid_does_not_build_up_along_a_route() {
    // Seven seconds divide neither a minute nor an hour.
    for step in [30, 7] {
        let grid =
            [format!("--set=time.resolution={step}s"), format!("--set=time.latency={step}s")];
        let grid = grid.each_ref().map(String::as_str);
        for run in [negotiate(PLANE, &grid), replay(PLANE, PLANE_PLAN, &grid)] {
            run.assert_feasible(PLANE, &[], step.into(), grid[0]);
            assert!(run.stops().iter().all(|stop| stop.seconds % f64::from(step) == 0.0));
        }
    }
}

#[test]
fn bidding_on_many_orders_at_once_stays_feasible() {
    for (name, instance) in INSTANCES {
        for seed in 1..=8 {
            let seed = format!("--seed={seed}");
            let run = negotiate(instance, &[&seed, r#"--set=time.latency={min="10ms",mean="2s"}"#]);
            run.assert_feasible(instance, &[], FINE, &format!("{name} {seed}"));
        }
    }
}

#[test]
fn an_order_that_no_truck_can_serve_is_reported() {
    let heavy = with_line(LINE, 7, "5 -10 0 11 0 190 5 0 6");
    for (instance, reason) in [
        (with_line(&heavy, 8, "6 -50 0 -11 0 190 5 5 0"), "more than any truck can carry"),
        (with_line(LINE, 8, "6 -50 0 -3 0 54 5 5 0"), "could not keep the time windows"),
        // It could be delivered, but the truck would not be back before the depot closes.
        (with_line(LINE, 8, "6 -50 0 -3 150 190 5 5 0"), "could not keep the time windows"),
        (with_line(LINE, 1, "1 10 1"), "no truck had room and time"),
    ] {
        let run = negotiate(&instance, &[]);
        run.assert_feasible(&instance, &[5, 6], FINE, reason);
        let rejected = orders_that_are("rejected", &run);
        assert!(matches!(&rejected[..], [(5, given)] if given.contains(reason)), "{rejected:?}");
    }
}

#[test]
fn a_day_with_nothing_to_drive_still_reports_its_orders() {
    let instance = with_line(LINE, 1, "2 1 1");
    let run = negotiate(&instance, &[]);
    run.assert_feasible(&instance, &[1, 2, 3, 4, 5, 6], FINE, "all too heavy");
    assert_eq!(orders_that_are("rejected", &run).len(), 3);
}

#[test]
fn a_plan_that_misses_a_window_counts_as_late() {
    let run = replay(LINE, "Route 1 : 3 4 1 2\nRoute 2 : 5 6\n", &[]);
    assert_eq!((run.kpi("late"), run.kpi("delivered")), (1.0, 3.0));
    assert_eq!(orders_that_are("late", &run), [(1, String::new())]);
    let verdict = check(&Problem::parse(LINE), &run.stops(), &BTreeSet::new(), FINE);
    assert_eq!(verdict, Err(Fault::Late(1)));
}

#[test]
fn a_plan_that_returns_after_the_depot_closes_counts_as_overtime() {
    let run = replay(LINE, "Route 1 : 1 2 3 4 5 6\n", &[]);
    // It leaves task 4 at minute 70, task 5 at 125 and task 6 at 170, and is back at 220.
    let kpis = ["late", "delivered", "overtime_minutes"].map(|name| run.kpi(name));
    assert_eq!(kpis, [0.0, 3.0, 20.0]);
}

#[test]
fn a_generated_day_accounts_for_every_order() {
    for (trucks, are_enough) in [("--set=trucks=30", true), ("--set=trucks=2", false)] {
        let run = Sandbox::new().run(&["freight", "--set=orders=60", "--set=offers=5", trucks]);
        let (orders, stops) = (run.rows("orders"), run.rows("stops"));
        let names: BTreeSet<_> = orders.iter().map(|order| &order["agent"]).collect();
        assert_eq!((run.kpi("orders"), orders.len(), names.len()), (60.0, 60, 60));

        for order in &orders {
            let calls = stops.iter().filter(|stop| stop["order"] == order["agent"]);
            let calls: Vec<_> = calls.map(|stop| (&stop["agent"], &stop["task"])).collect();
            if order["status"] == "delivered" {
                let truck = &order["truck"];
                assert_eq!(calls, [(truck, &order["pickup"]), (truck, &order["delivery"])]);
            } else {
                assert!(calls.is_empty() && !order["reason"].is_empty(), "{order:?}");
            }
        }
        let rejected = orders.iter().filter(|order| order["status"] == "rejected").count() as f64;
        assert_eq!(rejected == 0.0, are_enough, "{trucks}");
        let kpis = ["rejected", "delivered", "late"].map(|name| run.kpi(name));
        assert_eq!(kpis, [rejected, 60.0 - rejected, 0.0], "{trucks}");
    }
}

#[test]
fn renegotiation_beats_insertion_which_beats_the_nearest_truck() {
    let costs = ["renegotiation", "cheapest-insertion", "nearest-truck"].map(|rule| {
        let rule = format!("--set=dispatch={rule}");
        let day = ["freight", "--set=orders=60", "--set=trucks=30", "--set=offers=10", &rule];
        Sandbox::new().run(&day).kpi("cost")
    });
    assert!(costs[0] < costs[1] && costs[1] < costs[2], "{costs:?}");
}
