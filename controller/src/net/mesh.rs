//! A host's links to the other hosts.

use std::collections::BTreeMap;
use std::net::SocketAddr;
use std::sync::{Arc, Mutex, OnceLock, Weak};
use std::time::Duration;

use quinn::Endpoint;
use tokio::runtime::Handle;
use tokio::sync::mpsc::{UnboundedReceiver, UnboundedSender, unbounded_channel};

use super::Ending;
use super::helm::Helm;
use super::link::{Closed, Link, Reader, accept_all};
use super::packet::{Greeting, Packet, Purpose, RunId, Verdict};
use super::token::SERVER_NAME;
use crate::machine::{Frame, Peer};
use crate::meeting::{Links, Meeting, lock};

/// What does not change during a run.
pub(super) struct Directory {
    pub run: RunId,
    pub host: u32,
    pub build: String,
    pub addresses: Vec<SocketAddr>,
    pub patience: Duration,
}

/// Two hosts that dial each other at once end up with two links. That does no harm: each reads
/// both, and sends on the first that it had, which keeps its frames in order.
pub(super) struct Mesh {
    this: Weak<Mesh>,
    directory: Directory,
    endpoint: Endpoint,
    runtime: Handle,
    helm: Arc<Helm>,
    queues: Mutex<BTreeMap<Peer, UnboundedSender<Packet>>>,
    meeting: OnceLock<Weak<Meeting>>,
    endings: UnboundedSender<Ending>,
}

impl Mesh {
    /// Must be called within a tokio runtime.
    pub fn new(
        directory: Directory,
        endpoint: Endpoint,
        helm: Arc<Helm>,
        to_controller: UnboundedSender<Packet>,
        endings: UnboundedSender<Ending>,
    ) -> Arc<Mesh> {
        Arc::new_cyclic(|this| Mesh {
            this: this.clone(),
            directory,
            endpoint,
            runtime: Handle::current(),
            helm,
            queues: Mutex::new(BTreeMap::from([(Peer::Controller, to_controller)])),
            meeting: OnceLock::new(),
            endings,
        })
    }

    /// Accepts links from other hosts, and brings all frames to `meeting`.
    pub fn open(self: Arc<Self>, meeting: &Arc<Meeting>) {
        self.meeting.get_or_init(|| Arc::downgrade(meeting));
        let (endpoint, patience) = (self.endpoint.clone(), self.directory.patience);
        let answer =
            move |link, greeting| drop(tokio::spawn(Arc::clone(&self).answer(link, greeting)));
        tokio::spawn(accept_all(endpoint, patience, answer));
    }

    async fn answer(self: Arc<Self>, link: Link, greeting: Greeting) {
        let Directory { run: own_run, build, addresses, .. } = &self.directory;
        let host = match greeting.purpose(build) {
            Ok(Purpose::Peer { run, host })
                if run == *own_run && (host as usize) < addresses.len() =>
            {
                host
            }
            Ok(Purpose::Peer { .. }) => return link.refuse("it belongs to another run"),
            Ok(Purpose::Join(_)) => return link.refuse("this is a host, not the controller"),
            Err(reason) => return link.refuse(&reason),
        };
        let queue = link.writer.spawn();
        lock(&self.queues).entry(Peer::Host(host)).or_insert_with(|| queue.clone());
        self.read_from(host, link.reader).await;
    }

    async fn dial(self: Arc<Self>, host: u32, packets: UnboundedReceiver<Packet>) {
        let Directory { run, host: own, build, addresses, .. } = &self.directory;
        let dialled = async {
            let connecting = self.endpoint.connect(addresses[host as usize], SERVER_NAME);
            let connection = connecting.map_err(|error| Closed::Lost(error.to_string()))?.await?;
            Link::greet(connection, &Greeting::new(build, &Purpose::Peer { run: *run, host: *own }))
                .await
        };
        match dialled.await {
            Ok(link) => {
                tokio::spawn(link.writer.write_all_from(packets));
                self.read_from(host, link.reader).await;
            }
            Err(closed) => self.lose(host, closed),
        }
    }

    async fn read_from(&self, host: u32, mut reader: Reader) {
        let closed = loop {
            match (reader.next().await, self.meeting.get().and_then(Weak::upgrade)) {
                (Ok(Packet::Frame(frame)), Some(meeting)) => {
                    meeting.handle_frame(Peer::Host(host), frame)
                }
                (Ok(Packet::Frame(_)), None) => return,
                (Ok(_), _) => break Closed::Lost("it sent a packet out of turn".to_owned()),
                (Err(closed), _) => break closed,
            }
        };
        self.lose(host, closed);
    }

    fn lose(&self, host: u32, closed: Closed) {
        let verdict = match closed {
            Closed::With(verdict) => verdict,
            closed => {
                let (own, address) = (self.directory.host, self.directory.addresses[host as usize]);
                Verdict::Failed(format!(
                    "lost host {host} ({address}), as seen from host {own}: {closed}"
                ))
            }
        };
        drop(self.endings.send(Ending::Shared(verdict)));
    }
}

impl Links for Mesh {
    fn send(&self, to: Peer, frame: Frame) {
        let mut queues = lock(&self.queues);
        let queue = queues.entry(to).or_insert_with(|| {
            let (queue, packets) = unbounded_channel();
            if let (Peer::Host(host), Some(this)) = (to, self.this.upgrade()) {
                self.runtime.spawn(this.dial(host, packets));
            }
            queue
        });
        // A link that is gone shows in its reader.
        drop(queue.send(Packet::Frame(frame)));
    }

    fn poll(&self) {
        self.helm.poll();
    }

    fn hand_back(&self) {
        self.helm.hand_back();
    }

    fn abort(&self, reason: String) {
        let verdict = Verdict::Failed(format!("host {} failed: {reason}", self.directory.host));
        drop(self.endings.send(Ending::Shared(verdict)));
    }
}
