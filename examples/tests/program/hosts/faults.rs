//! A process is killed or frozen, and all the others say so in time.

use std::thread;
use std::time::{Duration, Instant};

use super::processes::{TIMEOUT, assert_all_end, assert_in_time, children, signal};
use super::site::{LAST_TIME, Site};

#[derive(Clone, Copy, PartialEq)]
enum Moment {
    Joining,
    MidRun,
    LastStep,
}

/// A place in `Run::processes`, and what the others must say.
type Victim = (usize, &'static str);
const CONTROLLER: Victim = (0, "error: lost the controller (127.0.0.1:");
const HOST: Victim = (2, "error: lost host 1 (127.0.0.1:");

fn lose((victim, message): Victim, moment: Moment, signal_name: &str) {
    let site = Site::troubles();
    let scenario = if moment == Moment::LastStep { "steady --set=steps=200" } else { "steady" };
    site.raise(if moment == Moment::LastStep { "hold" } else { "slow" });
    let mut run = site.controller(&format!("{scenario} --hosts=3 {TIMEOUT}"));
    site.join(&mut run, if moment == Moment::Joining { 2 } else { 3 });
    match moment {
        Moment::Joining => {}
        Moment::MidRun => site.await_rows(&mut run.controller),
        Moment::LastStep => run.hosts[0].wait_for("holding"),
    }

    let mut others = run.processes();
    let lost = others.remove(victim);
    signal(signal_name, lost.id());
    let began = Instant::now();
    if moment == Moment::LastStep {
        site.lower("hold");
    }
    for other in others {
        let said = other.finish().expect(1).saying(message).saying(LAST_TIME).stderr;
        let has_advanced = !said.contains(&format!("{LAST_TIME}{}\n", weser::Time::ZERO));
        assert!(has_advanced || moment != Moment::MidRun, "{said}");
    }
    assert_in_time(began);
    let status = if victim == CONTROLLER.0 { "interrupted" } else { "failed" };
    site.results().assert_broken_off(status, &site.reference(scenario));
}

/// Both at once, since each is mostly waiting.
fn kill_and_freeze(victim: Victim, moment: Moment) {
    thread::scope(|scope| {
        scope.spawn(|| lose(victim, moment, "KILL"));
        lose(victim, moment, "STOP");
    });
}

#[test]
fn a_host_is_lost_at_joining() {
    kill_and_freeze(HOST, Moment::Joining);
}

#[test]
fn a_host_is_lost_mid_run() {
    kill_and_freeze(HOST, Moment::MidRun);
}

#[test]
fn a_host_is_lost_in_the_last_step() {
    kill_and_freeze(HOST, Moment::LastStep);
}

#[test]
fn the_controller_is_lost_at_joining() {
    kill_and_freeze(CONTROLLER, Moment::Joining);
}

#[test]
fn the_controller_is_lost_mid_run() {
    kill_and_freeze(CONTROLLER, Moment::MidRun);
}

#[test]
fn the_controller_is_lost_in_the_last_step() {
    kill_and_freeze(CONTROLLER, Moment::LastStep);
}

/// QUIC counts silence afresh from the first packet that a side sends into it. Here that would be
/// a report after 5 of the 6 s that are allowed, and the host would stay for 11 s.
#[test]
fn a_host_that_speaks_late_into_the_silence_still_exits_in_time() {
    let site = Site::troubles();
    site.raise("hold");
    let mut run = site.controller("steady --set=steps=1 --hosts=1 --timeout=8s");
    site.join(&mut run, 1);
    run.hosts[0].wait_for("holding");
    // Whatever the host has sent so far must be acknowledged first.
    thread::sleep(Duration::from_secs(1));
    signal("STOP", run.controller.id());
    let began = Instant::now();
    thread::sleep(Duration::from_secs(5));
    site.lower("hold");
    run.hosts.remove(0).finish().expect(1).saying(CONTROLLER.1);
    assert!(began.elapsed() < Duration::from_secs(10), "it took {:?}", began.elapsed());
}

#[test]
fn a_local_host_is_lost_and_no_process_is_left() {
    for signal_name in ["KILL", "STOP"] {
        let site = Site::troubles();
        site.raise("slow");
        let mut parent = site.start(&format!("run steady --hosts=3 --out=out {TIMEOUT}"));
        site.await_rows(&mut parent);
        let (hosts, began) = (children(parent.id()), Instant::now());
        signal(signal_name, hosts[1]);
        parent.finish().expect(1).saying("error: lost host 1").saying(LAST_TIME);
        assert_in_time(began);
        assert_all_end(&hosts);

        let (results, complete) = (site.results(), site.reference("steady"));
        results.assert_broken_off("failed", &complete);
        // The time that is named is no empty promise: every earlier row is there.
        let until = results.summary["simulated_seconds"].as_f64().unwrap();
        let rows = complete.rows("ledger");
        let earlier = rows.iter().filter(|row| row["time"].parse::<f64>().unwrap() < until);
        assert_eq!(results.rows("ledger").len(), earlier.count());
    }
}

#[test]
fn local_hosts_end_with_their_killed_parent() {
    let site = Site::troubles();
    site.raise("slow");
    // The timeout is so long that only the parent's death can end them.
    let mut parent = site.start("run steady --hosts=3 --out=out --timeout=1m");
    site.await_rows(&mut parent);
    let hosts = children(parent.id());
    assert_eq!(hosts.len(), 3);
    signal("KILL", parent.id());
    assert_all_end(&hosts);
    parent.finish().saying("lost the controller").saying(LAST_TIME);
    site.results().assert_broken_off("interrupted", &site.reference("steady"));
}

#[test]
fn an_agent_that_computes_for_three_timeouts_is_named_and_the_run_completes() {
    let (site, line) = (Site::troubles(), format!("run busy --set=wall_seconds=9 {TIMEOUT}"));
    let on_threads = site.start(&format!("{line} --threads=2"));
    let said = site.start(&format!("{line} --hosts=2 --out=out")).finish().expect(0).stderr;
    let warning = "thinker has been computing for";
    assert!(
        said.lines().any(|line| line.starts_with("warn: host 1 (") && line.contains(warning)),
        "{said}"
    );
    on_threads.finish().expect(0).saying(warning);
    site.assert_one_thread_result("busy --set=wall_seconds=0");
}
