//! The host processes of `run --hosts`.

use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use tracing::level_filters::LevelFilter;
use weser_controller::net::{Contact, Membership};

use super::Exit;
use super::membership::{TOKEN_VARIABLE, own_program};

/// How long the hosts of a complete run may take to drop their agents.
const WINDING_UP: Duration = Duration::from_secs(10);

/// Dropping it ends whichever of them still run.
pub(super) struct LocalHosts(Vec<Child>);

impl LocalHosts {
    pub fn start(
        count: u32,
        contact: &Contact,
        membership: &Membership,
        log: LevelFilter,
    ) -> Result<LocalHosts, Exit> {
        let (mut hosts, program) = (LocalHosts(Vec::new()), own_program()?);
        for rank in 0..count {
            let mut command = Command::new(&program);
            command
                .args([
                    "host",
                    "--as-child",
                    "--join",
                    &contact.address,
                    "--rank",
                    &rank.to_string(),
                ])
                .args(["--join-timeout", &format!("{}s", membership.join_timeout.as_secs())])
                .args(["--log", &log.to_string()])
                .env(TOKEN_VARIABLE, contact.token.reveal())
                .args(membership.run_name.iter().map(|name| format!("--run-name={name}")))
                .stdin(Stdio::piped());
            let host = command
                .spawn()
                .map_err(|error| Exit::Failed(format!("cannot start host {rank}: {error}")))?;
            hosts.0.push(host);
        }
        Ok(hosts)
    }

    /// Says which host has died, if one has. This is sooner than its silence would be noticed.
    pub fn casualty(&mut self) -> Option<String> {
        // A host that exits with 1 was told to, or has told the controller why.
        let died = |host: &mut Child| {
            host.try_wait().ok()?.filter(|status| !matches!(status.code(), Some(0 | 1)))
        };
        let mut hosts = self.0.iter_mut().enumerate();
        hosts.find_map(|(rank, host)| {
            Some(format!("lost host {rank}: its process ended with {}", died(host)?))
        })
    }

    pub fn await_exits(&mut self) {
        let began = Instant::now();
        while self.0.iter_mut().any(|host| matches!(host.try_wait(), Ok(None)))
            && began.elapsed() < WINDING_UP
        {
            std::thread::sleep(Duration::from_millis(1));
        }
    }
}

impl Drop for LocalHosts {
    fn drop(&mut self) {
        self.0.iter_mut().for_each(|host| drop(host.kill()));
        self.0.iter_mut().for_each(|host| drop(host.wait()));
    }
}
