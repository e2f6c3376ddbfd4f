//! Where a run's agents are computed.

use weser_controller::net::{HOST_LIMIT, THREAD_LIMIT};

use crate::results::plural;

/// How many children a host has in the tree, unless the user says otherwise.
pub(crate) const USUAL_FANOUT: u32 = 16;

/// The threads and hosts of a run. They change its speed, never its result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Layout {
    pub(crate) hosts: Option<u32>,
    pub(crate) threads: u32,
    pub(crate) fanout: u32,
}

impl Layout {
    /// This many worker threads, and no network.
    pub fn threads(threads: u32) -> Layout {
        Layout { hosts: None, threads, fanout: USUAL_FANOUT }
    }

    /// This many hosts of one thread each. In code they share the process, and talk QUIC over
    /// loopback as separate processes would.
    pub fn hosts(hosts: u32) -> Layout {
        Layout { hosts: Some(hosts), ..Layout::threads(1) }
    }

    /// Gives each host this many threads.
    pub fn with_threads(self, threads: u32) -> Layout {
        Layout { threads, ..self }
    }

    /// Gives each host at most this many children in the tree that synchronises them.
    pub fn with_fanout(self, fanout: u32) -> Layout {
        Layout { fanout, ..self }
    }

    pub(crate) fn check(self) -> Result<(), String> {
        let within = |what, count: u32, limit| match count {
            1.. if count <= limit => Ok(()),
            _ => Err(format!("the {what} is {count}, and must be from 1 to {limit}")),
        };
        within("number of hosts", self.hosts.unwrap_or(1), HOST_LIMIT)?;
        within("number of threads", self.threads, THREAD_LIMIT)?;
        within("fan-out", self.fanout, HOST_LIMIT)
    }
}

/// As in `2 hosts of 4 threads`.
impl std::fmt::Display for Layout {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        if let Some(hosts) = self.hosts {
            write!(f, "{} of ", plural(hosts.into(), "host"))?;
        }
        f.write_str(&plural(self.threads.into(), "thread"))
    }
}
