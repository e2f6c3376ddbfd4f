//! Whoever does not belong to a run is refused and logged, and changes nothing.

use std::fs;
use std::net::UdpSocket;
use std::time::Instant;

use super::processes::{assert_in_time, children};
use super::site::{Run, Site, TOKEN};
use crate::support::{Process, read};

const STEADY: &str = "steady --set=steps=200";

/// Lets `visit` happen once this many of a run's two hosts have joined.
fn undisturbed_by(joined: usize, visit: impl FnOnce(&Site, &mut Run)) {
    let site = Site::troubles();
    site.raise("hold");
    let mut run = site.controller(&format!("{STEADY} --hosts=2"));
    site.join(&mut run, joined);
    visit(&site, &mut run);
    site.join(&mut run, 2 - joined);
    site.lower("hold");
    run.complete();
    site.assert_one_thread_result(STEADY);
}

/// Gives what the host said. Had it kept trying, it would have taken a minute.
#[track_caller]
fn assert_refused(site: &Site, run: &mut Run, token: &str, flags: &str, logged: &str) -> String {
    let (mut host, began) =
        (site.command(&format!("host --join={} {flags}", run.address)), Instant::now());
    let exit = Process::start(host.env("WESER_TOKEN", token)).finish();
    assert_in_time(began);
    run.controller.wait_until("logging the refusal", |said| {
        said.lines().any(|line| line.starts_with("warn: refused 127.") && line.contains(logged))
    });
    exit.expect(1).saying("refused this host").stderr
}

#[test]
fn a_wrong_token_is_refused() {
    undisturbed_by(1, |site, run| {
        let said = assert_refused(site, run, &TOKEN.to_uppercase(), "", "it has another token");
        assert!(said.contains("their tokens differ"), "{said}");
    });
}

#[test]
fn a_host_without_a_place_is_refused() {
    for (joined, flags, reason) in [
        (1, "--rank=0", "its place is taken by host 0"),
        (1, "--rank=2", "a run of 2 hosts has ranks from 0 to 1"),
        (1, "--run-name=yesterday", "it belongs to another run (yesterday)"),
        (2, "", "the run already has its 2 hosts"),
    ] {
        undisturbed_by(joined, |site, run| {
            let said = assert_refused(site, run, TOKEN, flags, reason);
            assert!(said.contains(reason), "{said}");
        });
    }
}

#[test]
fn garbage_datagrams_are_logged_and_change_nothing() {
    undisturbed_by(2, |_, run| {
        let host_address = run.hosts[1].word_after("awaits other hosts on ");
        let targets = [(&mut run.controller, &run.address), (&mut run.hosts[1], &host_address)];
        for (process, address) in targets {
            let socket = UdpSocket::bind("127.0.0.1:0").unwrap();
            for round in 0..200_usize {
                let noise = |index: usize| ((index + round).pow(2) * 31 % 251) as u8;
                let mut datagram: Vec<_> = (0..round * 7).map(noise).collect();
                // Every other one begins like a QUIC handshake, and so gets further.
                if round % 2 == 1 {
                    datagram[..6].copy_from_slice(&[0xc3, 0, 0, 0, 1, 8]);
                }
                socket.send_to(&datagram, address).unwrap();
            }
            process.wait_for(&format!("refused {}: it sends", socket.local_addr().unwrap()));
        }
    });
}

/// Checks the arguments while the processes run, and then all that they wrote.
fn assert_kept_secret(site: &Site, token: &str, ids: &[u32], processes: Vec<Process>) {
    let mut texts: Vec<_> =
        ids.iter().map(|id| read(format!("/proc/{id}/cmdline").as_ref())).collect();
    assert!(texts.iter().all(|arguments| arguments.contains("trace")), "{texts:?}");
    site.lower("hold");
    for exit in processes.into_iter().map(|process| process.finish().expect(0)) {
        texts.extend([exit.stdout, exit.stderr]);
    }
    let files = fs::read_dir(site.sandbox.path("out")).unwrap();
    texts.extend(files.map(|file| read(&file.unwrap().path())));
    texts.iter().for_each(|text| assert!(!text.contains(token), "the token is in: {text}"));
}

#[test]
fn a_given_token_is_in_no_arguments_logs_or_results() {
    let site = Site::troubles();
    site.raise("hold");
    let mut controller = site.start(&format!(
        "controller {STEADY} --listen=127.0.0.1:0 --hosts=1 --out=out --log=trace"
    ));
    let address = controller.word_after("listening on ");
    let mut host = site.start(&format!("host --join={address} --log=trace"));
    host.wait_for("holding");
    assert_kept_secret(&site, TOKEN, &[controller.id(), host.id()], vec![controller, host]);
}

#[test]
fn a_generated_token_is_in_no_arguments_logs_or_results() {
    let site = Site::troubles();
    site.raise("hold");
    let mut parent = site.start(&format!("run {STEADY} --hosts=2 --out=out --log=trace"));
    parent.wait_for("holding");
    let hosts = children(parent.id());
    let environment = read(format!("/proc/{}/environ", hosts[0]).as_ref());
    let token = environment.split('\0').find_map(|pair| pair.strip_prefix("WESER_TOKEN=")).unwrap();
    assert_ne!(token, TOKEN, "`run --hosts` makes its own");
    assert_kept_secret(&site, token, &hosts, vec![parent]);
}
