//! Loading docks at which only so many trucks are served at once.

use weser::Run;
use weser::prelude::*;

use super::audit::audit;
use super::made_up_day::MadeUpDay;
use super::{Day, add, assert_kpis, columns, fates, rows};
use crate::support::run;

const RULES: [&str; 3] = ["renegotiation", "cheapest-insertion", "nearest-truck"];

/// Each truck has room and time for one order, and each is at `A` at 08:00 for 20 minutes of loading.
fn rush() -> Day {
    let orders = ["X", "Y", "Z"].map(|id| format!("{id},A,D,08:00,08:05,20min\n")).concat();
    let fleet = ["T", "U", "V"].map(|id| format!("{id},A,08:00,1\n")).concat();
    Day::new(
        &format!("id,pickup,delivery,pickup_earliest,pickup_latest,pickup_service\n{orders}"),
        &format!("id,depot,shift_start,capacity\n{fleet}"),
    )
}

/// A made-up day whose orders lie at four nodes, and can first be picked up on the hour.
fn crowded_day(seed: u64) -> MadeUpDay {
    let mut day = MadeUpDay::new(seed);
    for order in &mut day.orders {
        order.nodes = [order.nodes[0] % 2, 2 + order.nodes[1] % 2];
        let (opens, closes) = order.windows[0];
        order.windows[0] = (opens / 60 * 60, closes.min(opens + 20));
    }
    day
}

/// The most trucks that are in service at one site at one time.
fn busiest(run: &Run) -> usize {
    let stops = rows(run, "stops");
    let span = |stop: &super::Row| ["time", "until"].map(|it| stop[it].parse::<f64>().unwrap());
    let in_service_with = |stop: &super::Row| {
        // `until` is rounded to the nearest millisecond, and `time` up to the next.
        let covers = |[from, until]: [f64; 2]| (from..until - 0.0015).contains(&span(stop)[0]);
        stops.iter().filter(|other| other["task"] == stop["task"] && covers(span(other))).count()
    };
    stops.iter().map(in_service_with).max().unwrap_or(0)
}

/// With one bay they wait for 0, 20 and 40 minutes, and with two for 0, 0 and 20.
#[test]
fn trucks_queue_for_a_bay_and_are_late_for_it() {
    for (bays, queueing, late) in [(1, 60.0, 2.0), (2, 20.0, 1.0), (3, 0.0, 0.0)] {
        let run = rush().run(&[("bays", &bays.to_string())]);
        assert_kpis(&run, &[("queueing_minutes", queueing), ("late", late), ("delivered", 3.0)]);
        assert_eq!(busiest(&run), bays);
    }
    let run = rush().run(&[]);
    assert_eq!((run.kpi("queueing_minutes"), busiest(&run)), (None, 3));
}

/// By 08:30 one has waited for 20 minutes, and one is still waiting after 30.
#[test]
fn a_wait_that_the_end_cuts_short_is_counted() {
    let run = rush().run(&[("bays", "1"), ("time.end", "510min")]);
    assert_kpis(&run, &[("queueing_minutes", 50.0)]);
}

/// One truck is loading by 08:10. The other two leave the queue then.
#[test]
fn a_truck_leaves_the_queue_when_its_order_is_cancelled_or_it_breaks_down() {
    let cancellations = "[{order='X',at='08:10'},{order='Y',at='08:10'},{order='Z',at='08:10'}]";
    let run = rush().run(&[("bays", "1"), ("cancellations", cancellations)]);
    assert_kpis(&run, &[("queueing_minutes", 20.0), ("cancelled", 2.0), ("delivered", 1.0)]);

    // They queue again at 09:10, and one of them waits for 20 minutes more.
    let breakdowns = ["T", "U", "V"].map(|id| format!("{{truck='{id}',at='08:10',repair='1h'}}"));
    let run = rush().run(&[("bays", "1"), ("breakdowns", &format!("[{}]", breakdowns.join(",")))]);
    assert_kpis(&run, &[("queueing_minutes", 40.0), ("delivered", 3.0)]);
}

#[test]
fn on_hard_days_no_site_serves_more_trucks_than_it_has_bays() {
    let mut days_with_queues = 0;
    for seed in 0..36 {
        let day = crowded_day(seed);
        let (_files, scenario) = day.scenario(RULES[seed as usize / 4 % 3], 0.0);
        let run = scenario.set("bays", 1).run(Layout::threads(1));
        let run = run.unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        audit(&day, &run).unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        assert!(busiest(&run) <= 1, "seed {seed}");
        days_with_queues += u32::from(run.kpi("queueing_minutes") > Some(0.0));
    }
    assert!(days_with_queues >= 18, "only {days_with_queues} days have a queue");
}

#[test]
fn plenty_of_bays_change_nothing() {
    for seed in 0..12 {
        let (_files, scenario) = crowded_day(seed).scenario(RULES[seed as usize / 4 % 3], 0.0);
        let [none, plenty] = [scenario.clone(), scenario.set("bays", 4)]
            .map(|it| it.run(Layout::threads(1)).unwrap());
        assert_eq!(plenty.kpi("queueing_minutes"), Some(0.0), "seed {seed}");
        let others = plenty.kpis().filter(|&(name, _)| name != "queueing_minutes");
        assert_eq!(Vec::from_iter(others), Vec::from_iter(none.kpis()), "seed {seed}");
        let stops = |run| columns(run, "stops", &["time", "truck", "order", "until"]);
        assert_eq!((fates(&plenty), stops(&plenty)), (fates(&none), stops(&none)), "seed {seed}");
    }
}

#[test]
fn a_queue_has_one_order_on_all_layouts() {
    let day = rush();
    let run = run(&day.scenario(|world, params| add(world, &params).map(drop)).set("bays", 1));
    assert_kpis(&run, &[("queueing_minutes", 60.0)]);
}

#[test]
fn bays_must_be_a_whole_number_above_zero() {
    let day = rush();
    for value in ["0", "-1", "1.5", "many", "100001"] {
        let scenario =
            day.scenario(|world, params| add(world, &params).map(drop)).set("bays", value);
        let error = scenario.run(Layout::threads(1)).expect_err(value).to_string();
        assert!(error.contains("bays"), "{error}");
    }
}
