//! A folder in which a test starts a controller and its hosts.

use std::fs;
use std::net::UdpSocket;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::atomic::{AtomicU32, Ordering};
use std::time::Duration;

use crate::support::{Process, Results, Sandbox};

pub const TOKEN: &str = "only-the-processes-of-these-tests-know-this-token";
/// A scenario of the `weser` program that is soon done.
pub const FREIGHT: &str = "freight --set=orders=20 --set=trucks=7 --set=offers=3";
pub const LAST_TIME: &str = "the last complete simulated time is ";

pub struct Site {
    pub sandbox: Sandbox,
    pub program: PathBuf,
}

/// A controller, and its hosts by rank.
pub struct Run {
    pub controller: Process,
    pub address: String,
    pub hosts: Vec<Process>,
}

impl Site {
    /// With the bundled models.
    pub fn weser() -> Site {
        Site { sandbox: Sandbox::new(), program: env!("CARGO_BIN_EXE_weser").into() }
    }

    /// With the models of `examples/troubles`.
    pub fn troubles() -> Site {
        let program = Path::new(env!("CARGO_BIN_EXE_weser")).with_file_name("examples/troubles");
        assert!(program.exists(), "first run `cargo build -p weser-examples --examples`");
        Site { sandbox: Sandbox::new(), program }
    }

    /// The program with the token, and with these arguments, which hold no spaces.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(&self.program);
        // The tests themselves may run under a launcher, whose variables must not count.
        command.env_clear().env("WESER_TOKEN", TOKEN);
        command.args(arguments.split_whitespace()).current_dir(self.sandbox.path(""));
        command
    }

    pub fn start(&self, arguments: &str) -> Process {
        Process::start(&mut self.command(arguments))
    }

    /// Starts a controller on loopback that writes to `out`, and none of its hosts.
    pub fn controller(&self, arguments: &str) -> Run {
        let mut controller = self
            .start(&format!("controller --listen=127.0.0.1:0 --out=out --log=info {arguments}"));
        Run { address: controller.word_after("listening on "), controller, hosts: Vec::new() }
    }

    /// Starts this many more hosts, and waits until they have their places.
    pub fn join(&self, run: &mut Run, count: usize) {
        let (first, address) = (run.hosts.len(), &run.address);
        let start = |rank| self.start(&format!("host --join={address} --rank={rank} --log=info"));
        run.hosts.extend((first..first + count).map(start));
        run.controller.wait_for(&format!("joined, {} of", run.hosts.len()));
    }

    /// Makes the model `steady` dawdle (`slow`) or wait in its last step (`hold`).
    pub fn raise(&self, flag: &str) {
        self.sandbox.write(flag, "");
    }

    pub fn lower(&self, flag: &str) {
        fs::remove_file(self.sandbox.path(flag)).unwrap();
    }

    /// Waits until the model `steady` is well under way.
    pub fn await_rows(&self, writer: &mut Process) {
        let table = self.sandbox.path("out/ledger.csv");
        writer.wait_until("writing rows", |_| table.metadata().is_ok_and(|file| file.len() > 4000));
    }

    pub fn results(&self) -> Results {
        Results::read(&self.sandbox.path("out"))
    }

    /// The scenario's results on one thread, in a folder without flags.
    pub fn reference(&self, scenario: &str) -> Results {
        let site = Site { sandbox: Sandbox::new(), program: self.program.clone() };
        site.start(&format!("run {scenario} --out=out")).finish().expect(0);
        site.results()
    }

    #[track_caller]
    pub fn assert_one_thread_result(&self, scenario: &str) {
        self.results().assert_same_as(&self.reference(scenario), scenario);
    }
}

impl Run {
    /// The controller, and then the hosts.
    pub fn processes(self) -> Vec<Process> {
        [self.controller].into_iter().chain(self.hosts).collect()
    }

    #[track_caller]
    pub fn complete(self) {
        complete(self.processes());
    }
}

#[track_caller]
pub fn complete(processes: impl IntoIterator<Item = Process>) {
    for process in processes {
        process.finish().expect(0);
    }
}

/// Holds a loopback port for a controller that comes later. The system never hands out one from
/// this range by itself, so it stays free once the socket is dropped.
pub fn reserve_port() -> UdpSocket {
    static TAKEN: AtomicU32 = AtomicU32::new(0);
    let next = |_| (std::process::id() * 50 + TAKEN.fetch_add(1, Ordering::Relaxed)) % 10_000;
    let mut ports = (0..100).map(next).map(|offset| 20_000 + offset as u16);
    let socket = ports.find_map(|port| UdpSocket::bind(("127.0.0.1", port)).ok()).unwrap();
    socket.set_read_timeout(Some(Duration::from_secs(60))).unwrap();
    socket
}

pub fn shipped(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../deploy").join(name)
}
