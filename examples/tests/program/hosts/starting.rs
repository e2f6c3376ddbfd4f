//! How a controller and its hosts find each other, and what they must have in common.

use std::collections::HashSet;
use std::net::SocketAddr;
use std::process::Command;
use std::time::{Duration, Instant};

use super::site::{FREIGHT, Site, complete, reserve_port};
use crate::support::Process;

#[test]
fn hosts_may_start_before_their_controller() {
    let (site, port) = (Site::weser(), reserve_port());
    let address = port.local_addr().unwrap();
    let hosts = [(); 2].map(|()| site.start(&format!("host --join={address}")));
    // Each attempt comes from a new port, so the third shows that a host has tried again.
    let mut callers = HashSet::new();
    while callers.len() < 3 {
        callers.insert(port.recv_from(&mut [0; 2000]).unwrap().1);
    }
    drop(port);
    let controller =
        site.start(&format!("controller {FREIGHT} --listen={address} --hosts=2 --out=out"));
    complete([controller].into_iter().chain(hosts));
    site.assert_one_thread_result(FREIGHT);
}

/// Starts the controller first, and then a host for each name.
fn meet(listen: &str, names: &[&str]) {
    let (site, count) = (Site::weser(), names.len());
    let mut controller =
        site.start(&format!("controller {FREIGHT} --listen={listen}:0 --hosts={count} --out=out"));
    let port = controller.word_after("listening on ").parse::<SocketAddr>().unwrap().port();
    let hosts: Vec<_> =
        names.iter().map(|name| site.start(&format!("host --join={name}:{port}"))).collect();
    complete([controller].into_iter().chain(hosts));
    site.assert_one_thread_result(FREIGHT);
}

#[test]
fn hosts_join_by_ipv4() {
    meet("127.0.0.1", &["127.0.0.1"; 2]);
}

#[test]
#[ignore = "needs IPv6 on loopback, which many containers lack"]
fn hosts_join_by_ipv6() {
    meet("[::1]", &["[::1]"; 2]);
}

#[test]
fn hosts_join_by_name() {
    meet("localhost", &["localhost"; 2]);
}

#[test]
fn without_an_address_everything_stays_on_loopback() {
    let site = Site::weser();
    let mut controller = site.start(&format!("controller {FREIGHT} --hosts=1 --out=out"));
    assert_eq!(controller.word_after("listening on "), "127.0.0.1:7400");
    site.start("host --log=info").finish().expect(0).saying("awaits other hosts on 127.0.0.1:");
    controller.finish().expect(0);
}

#[test]
fn a_host_gives_up_after_the_join_timeout() {
    let (site, silent, began) = (Site::weser(), reserve_port(), Instant::now());
    let address = silent.local_addr().unwrap();
    let exit = site.start(&format!("host --join={address} --join-timeout=1s")).finish();
    exit.expect(1).saying(&format!("found no controller within 1s: nothing answers at {address}"));
    assert!((1..30).contains(&began.elapsed().as_secs()), "{:?}", began.elapsed());
}

#[test]
fn a_controller_gives_up_after_the_join_timeout_and_tells_those_who_came() {
    let (site, began) = (Site::weser(), Instant::now());
    let mut run = site.controller("freight --hosts=2 --join-timeout=4s");
    site.join(&mut run, 1);
    for process in run.processes() {
        process.finish().expect(1).saying("only 1 of 2 hosts joined within 4s");
    }
    assert!(began.elapsed() >= Duration::from_secs(4));
    assert_eq!(site.results().summary["status"], "failed");
}

#[test]
fn another_build_is_refused_with_both_named() {
    let (site, mut other) = (Site::weser(), Site::weser());
    // A file that this process wrote could still be open in another test's fork, and so not run.
    let copy = other.sandbox.path("weser");
    let append = ["-c", r#"cp "$0" "$1" && echo >>"$1""#];
    Process::start(Command::new("sh").args(append).args([&site.program, &copy])).finish().expect(0);
    other.program = copy;

    let mut run = site.controller(&format!("{FREIGHT} --hosts=1"));
    let exit = other.start(&format!("host --join={}", run.address)).finish();
    let said = exit.expect(1).saying("start the same binary everywhere").stderr;
    let builds: HashSet<_> = said.split(" build ").skip(1).map(|rest| &rest[..16]).collect();
    assert_eq!(builds.len(), 2, "{said}");
    builds.iter().for_each(|build| run.controller.wait_for(build));
    site.join(&mut run, 1);
    run.complete();
    site.assert_one_thread_result(FREIGHT);
}

#[test]
fn a_host_that_builds_another_model_fails_the_run_with_both_named() {
    let site = Site::troubles();
    let mut run = site.controller("fickle --hosts=1");
    site.join(&mut run, 1);
    for process in run.processes() {
        let said = process.finish().expect(1).saying("error: host 0 (").stderr;
        let print_after = |text| &said.split_once(text).expect(&said).1[..16];
        assert_ne!(print_after("built another model ("), print_after("than the controller ("));
    }
    assert_eq!(site.results().summary["status"], "failed");
}

#[test]
fn thirty_two_hosts_give_the_one_thread_result() {
    let (site, scenario) =
        (Site::weser(), "freight --set=orders=40 --set=trucks=32 --set=offers=2");
    site.start(&format!("run {scenario} --hosts=32 --out=out")).finish().expect(0);
    site.assert_one_thread_result(scenario);
    assert_eq!(site.results().summary["hosts"], 32);
}
