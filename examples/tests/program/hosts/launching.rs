//! `launch`, with the test in the launcher's place.

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;

use super::site::{FREIGHT, Site, complete, reserve_port};
use crate::support::{Process, read};

const FILE: &str = "meet";

/// One of two processes that have no token but the file's.
fn launch(site: &Site, rank: u32, more: &str) -> Process {
    let line = format!("launch {FREIGHT} --rendezvous={FILE} --hosts=2 --rank={rank} {more}");
    Process::start(site.command(&line).env_remove("WESER_TOKEN"))
}

fn lead(site: &Site, address: &str) -> Process {
    let mut leader =
        launch(site, 0, &format!("--listen={address} --out=out --overwrite --log=info"));
    leader.wait_for("joined, 1 of 2");
    leader
}

#[test]
fn an_indexed_job_finds_its_ranks() {
    let (site, port) = (Site::weser(), reserve_port().local_addr().unwrap().port());
    let line = format!("launch {FREIGHT} --address=localhost:{port} --hosts=3 --out=out");
    complete(
        ["2", "0", "1"]
            .map(|index| Process::start(site.command(&line).env("JOB_COMPLETION_INDEX", index))),
    );
    site.assert_one_thread_result(FREIGHT);
    assert_eq!(site.results().summary["hosts"], 3);
}

#[test]
fn a_process_without_a_place_is_told_what_is_missing() {
    let site = Site::weser();
    site.start("launch freight").finish().expect(2).saying("no launcher started this process");
    for (arguments, cause) in [("", "add --hosts N"), ("--hosts=3", "ranks from 0 to 2")] {
        let mut command = site.command(&format!("launch freight {arguments}"));
        Process::start(command.env("JOB_COMPLETION_INDEX", "3")).finish().expect(2).saying(cause);
    }
}

#[test]
fn a_rendezvous_file_is_private_and_belongs_to_one_run() {
    let site = Site::weser();
    let (leader, file) = (lead(&site, "127.0.0.1:0"), site.sandbox.path(FILE));
    assert_eq!(file.metadata().unwrap().permissions().mode() & 0o777, 0o600);

    let published = read(&file);
    let rival = launch(&site, 0, "--listen=127.0.0.1:0").finish();
    rival.expect(2).saying("meet is in use by another run");
    assert_eq!(read(&file), published);

    complete([launch(&site, 1, ""), leader]);
    assert!(!file.exists());
    site.assert_one_thread_result(FREIGHT);
}

#[test]
fn a_rendezvous_file_is_gone_once_all_have_joined() {
    let site = Site::troubles();
    site.raise("hold");
    let line = format!("launch steady --set=steps=1 --rendezvous={FILE} --listen=127.0.0.1:0");
    let mut ranks = [0, 1].map(|rank| site.start(&format!("{line} --hosts=2 --rank={rank}")));
    ranks[0].wait_for("holding");
    assert!(!site.sandbox.path(FILE).exists());
    site.lower("hold");
    complete(ranks);
}

/// The port is the same, as behind a firewall, so the early host reaches the new run with the old
/// run's token.
#[test]
fn a_killed_runs_file_is_replaced_even_after_a_host_has_read_it() {
    let (site, address) = (Site::weser(), reserve_port().local_addr().unwrap());
    drop(lead(&site, &address.to_string()));
    assert!(site.sandbox.path(FILE).exists());

    let vacant = std::net::UdpSocket::bind(address).unwrap();
    vacant.set_read_timeout(Some(std::time::Duration::from_secs(60))).unwrap();
    let early = launch(&site, 1, "");
    vacant.recv(&mut [0; 2000]).unwrap();
    drop(vacant);
    complete([early, lead(&site, &address.to_string())]);
    assert!(!site.sandbox.path(FILE).exists());
    site.assert_one_thread_result(FREIGHT);
}

#[test]
fn a_users_own_file_and_one_that_others_can_read_are_left_alone() {
    let (site, silent) = (Site::weser(), reserve_port());
    let published =
        format!("weser rendezvous 1\n{}\n{}", silent.local_addr().unwrap(), "x".repeat(32));
    for (text, mode, cause) in [
        ("my notes", 0o600, "it holds something else, and is left alone"),
        (&published, 0o644, "others may read or write it"),
    ] {
        site.sandbox.write(FILE, text);
        fs::set_permissions(site.sandbox.path(FILE), Permissions::from_mode(mode)).unwrap();
        for rank in [0, 1] {
            let more = "--listen=127.0.0.1:0 --join-timeout=1s";
            launch(&site, rank, more).finish().expect(2).saying(cause);
        }
        assert_eq!(read(&site.sandbox.path(FILE)), text);
    }
}
