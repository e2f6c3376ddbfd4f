//! `--pace` and `--watch`, driven as the page drives them.

use std::io::{Read, Write};
use std::net::TcpStream;
use std::time::{Duration, Instant};

use serde_json::Value;

use crate::hosts::processes::signal;
use crate::hosts::site::Site;
use crate::support::{Process, read};

const LAYOUTS: [&str; 2] = ["--threads=2", "--hosts=2"];
/// Long enough for the model `family` to end many times over, if nothing held it.
const A_WHILE: Duration = Duration::from_millis(300);

struct Watched {
    run: Process,
    address: String,
    secret: String,
}

impl Watched {
    fn start(site: &Site, arguments: &str) -> Watched {
        let mut run = site.start(&format!("run {arguments} --watch --out=out --overwrite"));
        let url = run.word_after("watch the run at http://");
        let (address, secret) = url.trim_end_matches('/').split_once('/').unwrap();
        Watched { run, address: address.to_owned(), secret: secret.to_owned() }
    }

    /// Gives the status code and the body.
    fn send(&self, line: &str, headers: &str) -> (u32, String) {
        let (mut stream, mut reply) = (TcpStream::connect(&self.address).unwrap(), String::new());
        stream.set_read_timeout(Some(Duration::from_secs(120))).unwrap();
        stream.write_all(format!("{line} HTTP/1.1\r\n{headers}\r\n").as_bytes()).unwrap();
        stream.read_to_string(&mut reply).unwrap();
        assert!(!reply.to_lowercase().contains("access-control-allow"), "{reply}");
        (reply[9..12].parse().unwrap(), reply.split_once("\r\n\r\n").unwrap().1.to_owned())
    }

    fn ask(&self, method: &str, path: &str) -> Value {
        let Watched { address, secret, .. } = self;
        let headers = format!("Host: {address}\r\nOrigin: http://{address}\r\n");
        let (code, body) = self.send(&format!("{method} /{secret}/{path}"), &headers);
        assert_eq!(code, 200, "{body}");
        serde_json::from_str(&body).unwrap()
    }

    /// Gives the time that the view then shows.
    fn await_state(&self, state: &str) -> f64 {
        let began = Instant::now();
        loop {
            let status = self.ask("GET", "status");
            if status["state"] == state {
                return status["time"].as_f64().unwrap();
            }
            assert!(began.elapsed().as_secs() < 120, "it is never {state}: {status}");
            std::thread::sleep(Duration::from_millis(5));
        }
    }

    #[track_caller]
    fn assert_held_at(&self, time: f64) {
        std::thread::sleep(A_WHILE);
        let status = self.ask("GET", "status");
        assert!(status["state"] == "paused" && status["time"] == time, "{status}");
    }
}

#[test]
fn a_paced_run_takes_its_time_and_gives_the_same_result() {
    let site = Site::troubles();
    for layout in LAYOUTS {
        let began = Instant::now();
        site.exits(0, &format!("run family --pace=100 {layout} --out=out --overwrite"));
        // Its last events are after 45 s.
        assert!(began.elapsed() > Duration::from_millis(450));
        site.assert_one_thread_result("family");
    }
    site.exits(2, "run family --pace=0").saying("from 1e-9");
}

#[test]
fn pause_holds_step_advances_and_resume_ends_with_the_same_result() {
    let site = Site::troubles();
    site.exits(0, "run family --trace --out=unwatched");
    for layout in LAYOUTS {
        let mut view = Watched::start(&site, &format!("family --trace --paused {layout}"));
        assert_eq!(view.await_state("paused"), 0.0);
        view.assert_held_at(0.0);
        // The first child is spawned at 10 s, starts at 11 s, and is heard at 12 s.
        for (order, time) in [("step", 10.0), ("step", 11.0), ("step?8", 19.0)] {
            view.ask("POST", order);
            assert_eq!(view.await_state("paused"), time, "{order}");
        }
        view.run.wait_until("writing a row", |_| site.has("out/heard.csv"));
        view.assert_held_at(19.0);
        let times = site.column("out/heard.csv", "time");
        assert!(times.iter().all(|time| time.parse::<f64>().unwrap() < 20.0), "{times:?}");

        view.ask("POST", "pace?0.001");
        assert_eq!(view.ask("POST", "resume")["state"], "running");
        view.ask("POST", "pause");
        view.assert_held_at(view.await_state("paused"));
        view.ask("POST", "pace");
        view.ask("POST", "resume");
        view.await_state("over");
        assert_eq!(view.ask("GET", "data")["run"]["digest"], site.run_in("unwatched").digest());
        view.ask("GET", "conversations");
        view.run.finish().expect(0);
        site.results().assert_same_as(&site.run_in("unwatched"), layout);
        assert!(site.bytes("out/run.trace") == site.bytes("unwatched/run.trace"));
    }
}

#[test]
fn nobody_but_the_page_controls_the_run() {
    let site = Site::troubles();
    let view = Watched::start(&site, "family --paused");
    view.await_state("paused");
    let Watched { address, secret, .. } = &view;
    let port: u16 = address.strip_prefix("127.0.0.1:").unwrap().parse().unwrap();
    let (resume, own) = (format!("POST /{secret}/resume"), format!("Host: {address}\r\n"));
    for (line, headers, code) in [
        ("POST /resume".to_owned(), own.clone(), 403),
        ("POST //resume".to_owned(), own.clone(), 403),
        (format!("POST /{}/resume", &secret[1..]), own.clone(), 403),
        (format!("GET /{}/data", "0".repeat(secret.len())), own.clone(), 403),
        (resume.clone(), String::new(), 403),
        (resume.clone(), format!("Host: other.example:{port}\r\n"), 403),
        (resume.clone(), format!("Host: localhost.other.example:{port}\r\n"), 403),
        (resume.clone(), format!("{own}Origin: http://other.example\r\n"), 403),
        (resume.clone(), format!("{own}Origin: http://127.0.0.1:1\r\n"), 403),
        (resume.clone(), format!("{own}Origin: null\r\n"), 403),
        (format!("GET /{secret}/resume"), own.clone(), 404),
        (format!("OPTIONS /{secret}/resume"), own.clone(), 404),
        ("no request at all".to_owned(), own.clone(), 400),
    ] {
        assert_eq!(view.send(&line, &headers).0, code, "{line} {headers}");
    }
    view.assert_held_at(0.0);
    // A tunnel gives the page another port.
    assert_eq!(view.send(&format!("GET /{secret}/"), "Host: localhost:8000\r\n").0, 200);

    let sockets = read("/proc/net/tcp".as_ref());
    let loopback = u32::from_ne_bytes([127, 0, 0, 1]);
    assert!(
        sockets.contains(&format!(" {loopback:08X}:{port:04X} 00000000:0000 0A ")),
        "{sockets}"
    );
    assert_ne!(Watched::start(&Site::troubles(), "family --paused").secret, *secret);
    site.exits(2, &format!("run family --watch={port}")).saying("cannot serve the view");
}

#[test]
fn a_request_that_is_too_long_or_one_too_many_is_dropped() {
    let site = Site::troubles();
    let view = Watched::start(&site, "family --paused");
    let Watched { address, secret, .. } = &view;
    let is_answered = |padding: usize| {
        let (mut stream, mut reply) = (TcpStream::connect(address).unwrap(), String::new());
        let padding = "x".repeat(padding);
        let request = format!("GET /{secret}/ HTTP/1.1\r\nHost: {address}\r\nX: {padding}\r\n\r\n");
        drop(stream.write_all(request.as_bytes()).and_then(|()| stream.read_to_string(&mut reply)));
        reply.starts_with("HTTP/1.1 200")
    };
    let idle: Vec<_> = (0..64).map(|_| TcpStream::connect(address).unwrap()).collect();
    assert!(!is_answered(0));
    drop(idle);
    assert!((0..10_000).any(|_| is_answered(15 << 10)));
    assert!(!is_answered(16 << 10));
}

#[test]
fn an_interrupt_ends_a_paused_run() {
    let site = Site::troubles();
    for layout in LAYOUTS {
        let view = Watched::start(&site, &format!("family --paused {layout}"));
        view.await_state("paused");
        signal("INT", view.run.id());
        view.run.finish().expect(130);
        assert_eq!(site.results().summary["status"], "interrupted");
    }
}
