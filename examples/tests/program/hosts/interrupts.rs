//! Ctrl-C and SIGTERM end a run in good order.

use std::os::unix::process::CommandExt;
use std::time::Instant;

use super::processes::{assert_all_end, assert_in_time, children, signal};
use super::site::{LAST_TIME, Site};
use crate::support::Process;

#[test]
fn a_run_is_interrupted_on_threads_and_on_hosts() {
    let complete = Site::troubles().reference("steady");
    for layout in ["--threads=1", "--threads=3", "--hosts=3"] {
        // A terminal sends Ctrl-C to the whole process group.
        for (name, sign) in [("INT", -1), ("TERM", 1)] {
            let site = Site::troubles();
            site.raise("slow");
            let mut command = site.command(&format!("run steady {layout} --out=out"));
            let mut run = Process::start(command.process_group(0));
            site.await_rows(&mut run);
            let (hosts, began) = (children(run.id()), Instant::now());
            signal(name, sign * i64::from(run.id()));
            let exit = run.finish().expect(130).saying("the run was interrupted").saying(LAST_TIME);
            assert_eq!(exit.stderr.lines().count(), 1, "{}", exit.stderr);
            assert_in_time(began);
            assert_all_end(&hosts);
            site.results().assert_broken_off("interrupted", &complete);
        }
    }
}

#[test]
fn sigterm_to_the_controller_or_to_one_host_interrupts_all() {
    for target in [0, 2] {
        let site = Site::troubles();
        site.raise("slow");
        let mut run = site.controller("steady --hosts=2");
        site.join(&mut run, 2);
        site.await_rows(&mut run.controller);
        let processes = run.processes();
        signal("TERM", processes[target].id());
        for process in processes {
            process.finish().expect(130).saying("the run was interrupted");
        }
        site.results().assert_broken_off("interrupted", &site.reference("steady"));
    }
}

#[test]
fn an_agent_that_never_returns_does_not_hold_up_an_interrupt() {
    for layout in ["--threads=1", "--hosts=2"] {
        let site = Site::troubles();
        site.raise("hold");
        let mut run = site.start(&format!("run steady --set=steps=1 {layout}"));
        run.wait_for("holding");
        let (hosts, began) = (children(run.id()), Instant::now());
        signal("TERM", run.id());
        run.finish().expect(130);
        assert_in_time(began);
        assert_all_end(&hosts);
    }
}

#[test]
fn an_interrupted_launch_removes_its_rendezvous_file() {
    let site = Site::weser();
    let mut leader = site.start(
        "launch freight --rank=0 --hosts=2 --rendezvous=meet --listen=127.0.0.1:0 --log=info",
    );
    leader.wait_for("joined, 1 of 2");
    signal("TERM", leader.id());
    leader.finish().expect(130);
    assert!(!site.sandbox.path("meet").exists());
}
