//! Namespaces for one test: a network with only loopback, and its own mounts, name and processes.
//!
//! They have no names outside, so they cannot clash with others. The kernel removes them, and all
//! that runs in them, once their first process ends. That one waits on a pipe from the test, so
//! nothing is left even if the test is killed.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

use crate::hosts::site::{Site, TOKEN};
use crate::support::Process;

pub struct Enclave {
    pub site: Site,
    keeper: Child,
}

impl Enclave {
    pub fn new(site: Site) -> Enclave {
        let mut keeper = Command::new("unshare")
            .args(["--net", "--uts", "--ipc", "--pid", "--fork", "--kill-child", "--mount-proc"])
            .args(["sh", "-c", "echo ready; cat; exit"])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let greeting = BufReader::new(keeper.stdout.as_mut().unwrap()).lines().next();
        let enclave = Enclave { site, keeper };
        assert!(greeting.is_some(), "cannot make namespaces; this test needs root");
        enclave.site.sandbox.write("hosts", "127.0.0.1 localhost node\n");
        enclave.run(&format!(
            "mount -t tmpfs -o mode=755 tmpfs /run
            mount --bind hosts /etc/hosts
            hostname node
            ip link set lo up
            mkdir /run/bin
            ln -s '{}' /run/bin/weser",
            enclave.site.program.display()
        ));
        enclave
    }

    /// Starts a shell script in the site's folder, where `weser` is the site's program.
    pub fn start(&self, script: &str) -> Process {
        let mut command = Command::new("nsenter");
        command.env_clear().env("PATH", "/run/bin:/usr/sbin:/usr/bin:/sbin:/bin");
        command.env("WESER_TOKEN", TOKEN).env("HOME", "/run").env("TMPDIR", "/run");
        command.arg(format!("--target={}", self.keeper.id()));
        command.arg(format!("--pid=/proc/{}/ns/pid_for_children", self.keeper.id()));
        command.args(["--net", "--uts", "--ipc", "--mount", "env", "--chdir"]);
        Process::start(command.arg(self.site.sandbox.path("")).args(["sh", "-ec", script]))
    }

    /// Runs a script that has to succeed, and gives its output.
    #[track_caller]
    pub fn run(&self, script: &str) -> String {
        self.start(script).finish().expect(0).stdout
    }
}

impl Drop for Enclave {
    fn drop(&mut self) {
        // Waiting closes the pipe first.
        drop(self.keeper.wait());
    }
}
