//! The controller's process: it admits hosts, hands out the job, and links the top-level controller
//! to host 0.

use std::net::{SocketAddr, ToSocketAddrs};
use std::sync::mpsc;
use std::time::Duration;

use bytes::Bytes;
use quinn::Endpoint;
use tokio::runtime::Runtime;
use tokio::sync::mpsc::{UnboundedReceiver, UnboundedSender, unbounded_channel};
use weser_platform::Time;
use weser_platform::kernel::Blueprint;

use super::endpoint::{self, Role, farewell, silence_allowed};
use super::link::{Closed, Link, accept_all, leave};
use super::lobby::{Guest, Lobby};
use super::packet::{Greeting, Packet, Purpose, Verdict};
use super::token::random_bytes;
use super::{Membership, NetError, Token, runtime};
use crate::conduct::{Arrival, conduct};
use crate::machine::Frame;
use crate::{Halt, Observer, Outcome, Progress};

const JOB_PIECE_BYTES: usize = 1 << 20;

/// The shape of a run on several hosts.
#[derive(Clone)]
pub struct ControllerOptions {
    /// Who may join.
    pub membership: Membership,
    /// The secret that both ends of every link prove to know.
    pub token: Token,
    /// How many hosts to wait for.
    pub hosts: u32,
    /// The worker threads of a host that names no number itself.
    pub threads: u32,
    /// How many children a host has in the tree.
    pub fanout: u32,
    /// Within this time of a host or the controller being lost, every process has exited.
    pub timeout: Duration,
}

/// A controller that listens, and has not begun to admit hosts.
pub struct Controller {
    endpoint: Endpoint,
    address: SocketAddr,
    runtime: Runtime,
    options: ControllerOptions,
}

enum Event {
    Caller(Link, Greeting),
    /// From the guest with this index.
    Heard(usize, Result<Packet, Closed>),
    JoiningTimedOut,
    ToRoot(Frame),
    Complete(Time),
    End(Verdict),
}

impl Controller {
    /// Takes the UDP port of `address`, a name or number with a port.
    pub fn listen(address: &str, options: ControllerOptions) -> Result<Controller, NetError> {
        let unusable = |error| NetError::Usage(format!("cannot listen on `{address}`: {error}"));
        let (runtime, credentials) = (runtime()?, options.token.credentials()?);
        let mut opened = Err(std::io::Error::other("the name has no address"));
        for candidate in address.to_socket_addrs().map_err(unusable)? {
            let _context = runtime.enter();
            opened = opened.or_else(|_| {
                endpoint::open(candidate, &credentials, Role::Serving { timeout: options.timeout })
            });
        }
        let endpoint = opened.map_err(unusable)?;
        Ok(Controller {
            address: endpoint.local_addr().map_err(unusable)?,
            endpoint,
            runtime,
            options,
        })
    }

    /// Where it listens, with the port that the system chose if 0 was asked for.
    pub fn address(&self) -> SocketAddr {
        self.address
    }

    /// Waits for the hosts, gives each the `job` from which to build the same model, and conducts
    /// the run. `judge` has the last word on it, and its verdict goes to the hosts.
    pub fn run<O: Observer, R>(
        self,
        blueprint: &Blueprint,
        job: &[u8],
        observer: &mut O,
        judge: impl FnOnce(&mut O, Outcome) -> (R, Verdict),
    ) -> R {
        let (events, inbox) = unbounded_channel();
        let (arrived, arrivals) = mpsc::channel();
        let session = Session {
            lobby: Lobby::new(self.options.hosts),
            options: self.options,
            fingerprint: blueprint.fingerprint(),
            job: job.chunks(JOB_PIECE_BYTES).map(Bytes::copy_from_slice).collect(),
            events: events.clone(),
            arrived,
            held_back: Some(Vec::new()),
            complete_until: Time::ZERO,
        };
        std::thread::scope(|scope| {
            let (runtime, endpoint) = (self.runtime, self.endpoint);
            scope.spawn(move || runtime.block_on(session.serve(endpoint, inbox)));
            let mut farewell =
                Farewell(&events, Verdict::Failed("the controller panicked".to_owned()));
            let send = |frame| drop(events.send(Event::ToRoot(frame)));
            let tick =
                |progress: Progress| drop(events.send(Event::Complete(progress.complete_until)));
            let outcome = conduct(blueprint.settings().end, &arrivals, send, tick, observer);
            let result;
            (result, farewell.1) = judge(observer, outcome);
            result
        })
    }
}

/// Ends the network's thread, even while a panic unwinds.
struct Farewell<'a>(&'a UnboundedSender<Event>, Verdict);

impl Drop for Farewell<'_> {
    fn drop(&mut self) {
        drop(self.0.send(Event::End(self.1.clone())));
    }
}

struct Session {
    options: ControllerOptions,
    lobby: Lobby,
    fingerprint: u64,
    /// In pieces that all hosts' queues share.
    job: Vec<Bytes>,
    events: UnboundedSender<Event>,
    arrived: mpsc::Sender<Arrival>,
    /// The frames for host 0, until all hosts are ready.
    held_back: Option<Vec<Frame>>,
    complete_until: Time,
}

impl Session {
    async fn serve(mut self, endpoint: Endpoint, mut inbox: UnboundedReceiver<Event>) {
        let patience = silence_allowed(self.options.timeout);
        let callers = self.events.clone();
        let announce = move |link, greeting| drop(callers.send(Event::Caller(link, greeting)));
        tokio::spawn(accept_all(endpoint.clone(), patience, announce));
        let (events, join_timeout) = (self.events.clone(), self.options.membership.join_timeout);
        tokio::spawn(async move {
            tokio::time::sleep(join_timeout).await;
            events.send(Event::JoiningTimedOut).is_ok()
        });
        let verdict = loop {
            match inbox.recv().await.expect("the session holds a sender") {
                Event::End(verdict) => break verdict,
                event => {
                    if let Err(halt) = self.handle(event) {
                        drop(self.arrived.send(Err(halt)));
                    }
                }
            }
        };
        // Closing a connection discards what is unread, so the hosts, who read last, hang up first.
        self.lobby.guests.iter().for_each(|guest| guest.send(Packet::Done(verdict.clone())));
        let hung_up = async {
            while self.lobby.guests.iter().any(|guest| !guest.has_left) {
                if let Some(Event::Heard(guest, Err(_))) = inbox.recv().await {
                    self.lobby.guests[guest].has_left = true;
                }
            }
        };
        drop(tokio::time::timeout(farewell(self.options.timeout), hung_up).await);
        leave(&[endpoint], &verdict, self.options.timeout).await;
    }

    fn handle(&mut self, event: Event) -> Result<(), Halt> {
        match event {
            Event::Caller(link, greeting) => self.consider(link, &greeting),
            Event::Heard(guest, Ok(packet)) => return self.handle_packet(guest, packet),
            Event::Heard(guest, Err(closed)) => {
                let guest = &mut self.lobby.guests[guest];
                guest.has_left = true;
                return Err(match closed {
                    Closed::With(Verdict::Interrupted) => Halt::Interrupted,
                    Closed::With(Verdict::Failed(reason)) => Halt::Broken(reason),
                    closed => Halt::Broken(format!("lost {}: {closed}", guest.name())),
                });
            }
            Event::JoiningTimedOut if !self.lobby.is_full() => {
                let (joined, hosts) = (self.lobby.guests.len(), self.options.hosts);
                let waited = self.options.membership.join_timeout;
                return Err(Halt::Broken(format!(
                    "only {joined} of {hosts} hosts joined within {waited:?}"
                )));
            }
            Event::ToRoot(frame) => match &mut self.held_back {
                Some(frames) => frames.push(frame),
                None => self.send_to_root(frame),
            },
            Event::Complete(time) if time > self.complete_until => {
                self.complete_until = time;
                self.lobby.guests.iter().for_each(|guest| guest.send(Packet::Complete(time)));
            }
            Event::JoiningTimedOut | Event::Complete(_) | Event::End(_) => {}
        }
        Ok(())
    }

    fn consider(&mut self, link: Link, greeting: &Greeting) {
        let application = match greeting.purpose(&self.options.membership.build) {
            Ok(Purpose::Join(application)) => application,
            Ok(Purpose::Peer { .. }) => return link.refuse("it belongs to another run"),
            Err(reason) => return link.refuse(&reason),
        };
        let own_name = &self.options.membership.run_name;
        if application.run_name != *own_name {
            let [theirs, ours] = [&application.run_name, own_name]
                .map(|name| name.as_deref().unwrap_or("unnamed").escape_debug());
            return link
                .refuse(&format!("it belongs to another run ({theirs}) than this one ({ours})"));
        }
        if let Some(reason) = self.lobby.objection(&application) {
            return link.refuse(&reason);
        }
        let Link { connection, writer, reader } = link;
        let address = endpoint::plain(connection.remote_address());
        let guest =
            Guest { address, application, queue: writer.spawn(), port: None, has_left: false };
        let (index, events) = (self.lobby.guests.len(), self.events.clone());
        tracing::info!("{} joined, {} of {}", guest.name(), index + 1, self.options.hosts);
        tokio::spawn(reader.forward(move |heard| events.send(Event::Heard(index, heard)).is_ok()));
        guest.send(Packet::Admitted { timeout: self.options.timeout });
        self.job.iter().for_each(|piece| guest.send(Packet::Job(piece.clone())));
        self.lobby.guests.push(guest);
        if self.lobby.is_full() {
            self.lobby.welcome(random_bytes(), self.options.fanout, self.options.threads);
        }
    }

    fn handle_packet(&mut self, index: usize, packet: Packet) -> Result<(), Halt> {
        let guest = &mut self.lobby.guests[index];
        match packet {
            Packet::Frame(frame) if guest.application.rank == Some(0) => {
                drop(self.arrived.send(Ok(frame)))
            }
            Packet::Warning(warning) => tracing::warn!("{}: {warning}", guest.name()),
            Packet::Ready { fingerprint, .. } if fingerprint != self.fingerprint => {
                return Err(Halt::Broken(format!(
                    "{} built another model ({fingerprint:016x}) than the controller ({:016x}); a \
                     model must declare the same agents each time that it is called",
                    guest.name(),
                    self.fingerprint,
                )));
            }
            Packet::Ready { port, .. } if guest.port.is_none() => {
                guest.port = Some(port);
                if let Some(addresses) = self.lobby.addresses() {
                    self.lobby
                        .guests
                        .iter()
                        .for_each(|guest| guest.send(Packet::Start(addresses.clone())));
                    self.held_back
                        .take()
                        .into_iter()
                        .flatten()
                        .for_each(|frame| self.send_to_root(frame));
                }
            }
            _ => return Err(Halt::Broken(format!("{} sent a packet out of turn", guest.name()))),
        }
        Ok(())
    }

    fn send_to_root(&self, frame: Frame) {
        if let Some(root) = self.lobby.with_rank(0) {
            root.send(Packet::Frame(frame));
        }
    }
}
