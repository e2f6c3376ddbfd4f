//! Which process runs an agent never shows.

use super::site::Site;
use crate::support::Results;

fn run(site: &Site, arguments: &str) -> Results {
    site.start(&format!("run {arguments} --out=out --overwrite")).finish().expect(0);
    site.results()
}

#[test]
fn a_thousand_draws_that_arrive_at_once_have_one_order_under_any_placement() {
    let site = Site::troubles();
    let traced = |layout: &str, placement: usize| {
        let run = run(
            &site,
            &format!("crowd --set=senders=1000 --set=placement={placement} --trace {layout}"),
        );
        let trace = site.start("trace out").finish().expect(0).stdout;
        (run, trace)
    };
    let (alone, trace) = traced("--threads=1", 0);
    let senders = alone
        .rows("heard")
        .into_iter()
        .map(|row| row["text"].split(' ').next().unwrap().to_owned());
    assert!(senders.eq((0..1000).map(|index| format!("sender-{index}"))));
    for (placement, layout) in
        ["--threads=8", "--hosts=2", "--hosts=3", "--hosts=4"].into_iter().enumerate()
    {
        let (run, other_trace) = traced(layout, placement);
        run.assert_same_as(&alone, layout);
        assert!(other_trace == trace, "the trace on {layout}");
    }
}

#[test]
fn a_host_whose_agents_have_ended_holds_up_no_other() {
    let site = Site::troubles();
    let mut run = site.controller("staggered --hosts=2");
    site.join(&mut run, 2);
    run.complete();
    assert_eq!(site.results().summary["simulated_seconds"], 100.0);
}

#[test]
fn an_agent_that_jumps_between_corners_is_found_once_and_not_after_its_end() {
    let run = run(&Site::troubles(), "jumper --hosts=4");
    let corners = [0, 1, 1, 1, 0, 0, 0, 1, 1, 1].into_iter().enumerate();
    let sightings: String =
        corners.map(|(time, corner)| format!("{time},watcher-{corner},jumper\n")).collect();
    assert_eq!(run.tables["heard"], format!("time,agent,text\n{sightings}"));
    assert!(run.kpi("migrations") > 1.0);
}

#[test]
fn timeouts_and_logging_change_no_result() {
    let (site, crowd) = (Site::troubles(), "crowd --set=senders=50 --set=placement=0");
    let plain = run(&site, crowd);
    for flags in ["--timeout=3s --log=trace", "--timeout=5m --join-timeout=5m --log=off"] {
        run(&site, &format!("{crowd} --hosts=2 {flags}")).assert_same_as(&plain, flags);
    }
}
