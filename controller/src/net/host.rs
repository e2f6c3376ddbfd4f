//! A host's process: it joins a controller, builds the model, and runs its share.

use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr};
use std::sync::Arc;
use std::time::Duration;

use quinn::Endpoint;
use tokio::sync::mpsc::{UnboundedReceiver, UnboundedSender, unbounded_channel};
use tokio::time::{Instant, timeout};
use weser_platform::Time;
use weser_platform::kernel::Blueprint;

use super::endpoint::{self, Role, silence_allowed};
use super::helm::Helm;
use super::link::{Closed, Link, leave};
use super::mesh::{Directory, Mesh};
use super::packet::{Application, Greeting, Packet, Purpose, Verdict, Welcome};
use super::token::{Credentials, SERVER_NAME};
use super::{JOB_LIMIT, Membership, NetError, THREAD_LIMIT, runtime};
use crate::conduct::TICK;
use crate::machine::{Peer, Topology};
use crate::meeting::Crew;

/// How long one attempt to reach the controller lasts. QUIC backs off within an attempt, so a new
/// one finds a late controller sooner.
const ATTEMPT: Duration = Duration::from_secs(2);

/// A host's part in a run.
#[derive(Clone)]
pub struct HostOptions {
    /// Which run it belongs to.
    pub membership: Membership,
    /// How many worker threads it has; as the controller says if `None`.
    pub threads: Option<u32>,
    /// Its place among the hosts; any free one if `None`.
    pub rank: Option<u32>,
}

/// Joins the controller at `address`, a name or number with a port, and serves until the run ends.
///
/// `build` turns the controller's job into the model. `interrupted` is asked ten times a second.
pub fn serve(
    address: &str,
    options: &HostOptions,
    build: impl FnOnce(&[u8]) -> Result<Blueprint, String> + Send + 'static,
    interrupted: &dyn Fn() -> bool,
) -> Result<Verdict, NetError> {
    let (helm, credentials) =
        (Arc::new(Helm::new(runtime()?)), options.membership.token.credentials()?);
    let mut host = Host {
        options,
        credentials,
        helm: Arc::clone(&helm),
        endpoints: Vec::new(),
        crew: None,
        complete_until: Time::ZERO,
    };
    let ending = helm.run(async {
        let watch = async {
            while !interrupted() {
                tokio::time::sleep(TICK).await;
            }
        };
        let ending = tokio::select! {
            biased;
            ending = host.take_part(address, build) => ending,
            () = watch => Ending::Noticed(Verdict::Interrupted),
        };
        let verdict = match &ending {
            Ending::Told(verdict) | Ending::Noticed(verdict) => verdict.clone(),
            Ending::NeverJoined(error) => Verdict::Failed(error.to_string()),
        };
        leave(&host.endpoints.iter().collect::<Vec<_>>(), &verdict).await;
        ending
    });
    match ending {
        Ending::Told(Verdict::Complete) | Ending::Noticed(Verdict::Complete) => {
            host.crew.into_iter().for_each(Crew::join);
            Ok(Verdict::Complete)
        }
        Ending::Noticed(Verdict::Failed(reason)) => {
            Ok(Verdict::Failed(with_last_time(reason, host.complete_until)))
        }
        Ending::Told(verdict) | Ending::Noticed(verdict) => Ok(verdict),
        Ending::NeverJoined(error) => Err(error),
    }
}

/// Adds to a fault how far the run is known to have come, unless it says so already.
pub fn with_last_time(reason: String, complete_until: Time) -> String {
    const PHRASE: &str = "; the last complete simulated time is ";
    if reason.contains(PHRASE) { reason } else { format!("{reason}{PHRASE}{complete_until}") }
}

enum Ending {
    /// By the controller.
    Told(Verdict),
    /// By this host or another.
    Noticed(Verdict),
    NeverJoined(NetError),
}

fn failed(reason: String) -> Ending {
    Ending::Noticed(Verdict::Failed(reason))
}

struct Host<'a> {
    options: &'a HostOptions,
    credentials: Credentials,
    helm: Arc<Helm>,
    endpoints: Vec<Endpoint>,
    crew: Option<Crew>,
    complete_until: Time,
}

/// The link to the controller, once it has admitted this host.
struct Uplink {
    address: SocketAddr,
    timeout: Duration,
    queue: UnboundedSender<Packet>,
    heard: UnboundedReceiver<Result<Packet, Closed>>,
}

impl Uplink {
    /// Cancel-safe.
    async fn next(&mut self) -> Result<Packet, Ending> {
        match self.heard.recv().await.unwrap_or(Err(Closed::Lost("its link is gone".to_owned()))) {
            Ok(Packet::Done(verdict)) | Err(Closed::With(verdict)) => Err(Ending::Told(verdict)),
            Ok(packet) => Ok(packet),
            Err(closed) => Err(failed(format!("lost the controller ({}): {closed}", self.address))),
        }
    }
}

fn out_of_turn() -> Ending {
    failed("the controller sent a packet out of turn".to_owned())
}

impl Host<'_> {
    async fn take_part(
        &mut self,
        address: &str,
        build: impl FnOnce(&[u8]) -> Result<Blueprint, String> + Send + 'static,
    ) -> Ending {
        let life = async {
            let mut uplink = self.join(address).await.map_err(Ending::NeverJoined)?;
            let (job, welcome) = receive_job(&mut uplink).await?;
            let blueprint = tokio::select! {
                biased;
                packet = uplink.next() => return Err(packet.err().unwrap_or_else(out_of_turn)),
                built = tokio::task::spawn_blocking(move || build(&job)) => built,
            };
            let blueprint = blueprint.unwrap_or_else(|_| Err("it panicked".to_owned()));
            let unbuilt =
                |cause| failed(format!("host {} cannot build the model: {cause}", welcome.host));
            self.run(uplink, &welcome, blueprint.map_err(unbuilt)?).await
        };
        let Err(ending) = life.await;
        ending
    }

    /// Tries until the controller answers, since it may start later than its hosts.
    async fn join(&mut self, address: &str) -> Result<Uplink, NetError> {
        if address
            .rsplit_once(':')
            .is_none_or(|(_, port)| !port.parse().is_ok_and(|port: u16| port > 0))
        {
            return Err(NetError::Usage(format!(
                "`{address}` is no address with a port, like node1:7400"
            )));
        }
        let patience = self.options.membership.join_timeout;
        let (began, mut obstacle) = (Instant::now(), "it does not answer".to_owned());
        while let Some(left) = patience.checked_sub(began.elapsed()) {
            match timeout(ATTEMPT.min(left), self.dial(address)).await {
                Ok(Ok(connection)) => return self.apply(address, connection).await,
                Ok(Err(Closed::WrongToken)) => return Err(refusal(address, &Closed::WrongToken)),
                Ok(Err(closed)) => {
                    obstacle = closed.to_string();
                    tokio::time::sleep(TICK).await;
                }
                Err(_) => obstacle = "it does not answer".to_owned(),
            }
        }
        Err(NetError::Broken(format!(
            "found no controller at {address} within {patience:?}: {obstacle}"
        )))
    }

    /// A name may stand for an IPv4 and an IPv6 address, so all of its addresses are tried at once.
    async fn dial(&mut self, address: &str) -> Result<quinn::Connection, Closed> {
        let lost = |error: &dyn std::fmt::Display| Closed::Lost(error.to_string());
        self.endpoints.clear();
        let mut attempts = tokio::task::JoinSet::new();
        let mut result = Err(lost(&"the name has no address"));
        for remote in tokio::net::lookup_host(address).await.map_err(|error| lost(&error))? {
            let opened = endpoint::open(
                (local_ip_for(remote.ip()), 0).into(),
                &self.credentials,
                Role::Joining,
            );
            let connecting = opened.map_err(|error| lost(&error)).and_then(|endpoint| {
                let connecting =
                    endpoint.connect(remote, SERVER_NAME).map_err(|error| lost(&error));
                self.endpoints.push(endpoint);
                connecting
            });
            match connecting {
                Ok(connecting) => drop(attempts.spawn(connecting)),
                Err(closed) => result = Err(closed),
            }
        }
        while matches!(result, Err(Closed::Lost(_)))
            && let Some(Ok(attempt)) = attempts.join_next().await
        {
            result = attempt.map_err(Closed::from);
        }
        result
    }

    async fn apply(
        &self,
        address: &str,
        connection: quinn::Connection,
    ) -> Result<Uplink, NetError> {
        let HostOptions { membership, threads, rank } = self.options;
        let application = Purpose::Join(Application { threads: *threads, rank: *rank });
        let greeted =
            Link::greet(connection, &Greeting::new(&membership.build, &application)).await;
        let Link { connection, writer, mut reader } =
            greeted.map_err(|closed| refusal(address, &closed))?;
        let Packet::Admitted { timeout } =
            reader.next().await.map_err(|closed| refusal(address, &closed))?
        else {
            return Err(NetError::Broken("the controller sent a packet out of turn".to_owned()));
        };
        let (hear, heard) = unbounded_channel();
        tokio::spawn(reader.forward(move |packet| hear.send(packet).is_ok()));
        Ok(Uplink { address: connection.remote_address(), timeout, queue: writer.spawn(), heard })
    }

    async fn run(
        &mut self,
        mut uplink: Uplink,
        welcome: &Welcome,
        blueprint: Blueprint,
    ) -> Result<std::convert::Infallible, Ending> {
        let Welcome { run, host, ref threads, fanout, listen_on } = *welcome;
        let role = Role::Serving { timeout: uplink.timeout };
        let deaf = |error| failed(format!("host {host} cannot listen on {listen_on}: {error}"));
        let endpoint =
            endpoint::open((listen_on, 0).into(), &self.credentials, role).map_err(deaf)?;
        self.endpoints.push(endpoint.clone());
        let (port, fingerprint) =
            (endpoint.local_addr().map_err(deaf)?.port(), blueprint.fingerprint());
        drop(uplink.queue.send(Packet::Ready { port, fingerprint }));

        let mut addresses = match uplink.next().await? {
            Packet::Start(addresses) if addresses.len() == threads.len() => addresses,
            _ => return Err(out_of_turn()),
        };
        // A host that the controller sees on loopback is on the controller's machine.
        if !uplink.address.ip().is_loopback() {
            let local = addresses.iter_mut().filter(|address| address.ip().is_loopback());
            local.for_each(|address| address.set_ip(uplink.address.ip()));
        }
        let (build, patience) =
            (self.options.membership.build.clone(), silence_allowed(uplink.timeout));
        let (end, mut endings) = unbounded_channel();
        let directory = Directory { run, host, build, addresses, patience };
        let mesh =
            Mesh::new(directory, endpoint, Arc::clone(&self.helm), uplink.queue.clone(), end);
        let crew =
            Crew::start(Arc::new(blueprint), Topology::new(threads, fanout), host, mesh.clone());
        let meeting = self.crew.insert(crew).meeting();
        mesh.open(meeting);

        let mut ticks = tokio::time::interval_at(Instant::now() + TICK, TICK);
        ticks.set_missed_tick_behavior(tokio::time::MissedTickBehavior::Delay);
        loop {
            tokio::select! {
                biased;
                packet = uplink.next() => match packet? {
                    Packet::Frame(frame) => meeting.handle_frame(Peer::Controller, frame),
                    Packet::Complete(time) => self.complete_until = time,
                    _ => return Err(out_of_turn()),
                },
                Some(verdict) = endings.recv() => return Err(Ending::Noticed(verdict)),
                _ = ticks.tick() => meeting.pause(),
            }
        }
    }
}

async fn receive_job(uplink: &mut Uplink) -> Result<(Vec<u8>, Welcome), Ending> {
    let mut job = Vec::new();
    loop {
        match uplink.next().await? {
            Packet::Job(piece) if job.len() + piece.len() <= JOB_LIMIT => job.extend(piece),
            Packet::Welcome(welcome) if is_sound(&welcome) => return Ok((job, welcome)),
            _ => return Err(out_of_turn()),
        }
    }
}

fn is_sound(welcome: &Welcome) -> bool {
    welcome.fanout > 0
        && (welcome.host as usize) < welcome.threads.len()
        && welcome.threads.iter().all(|threads| (1..=THREAD_LIMIT).contains(threads))
}

fn refusal(address: &str, closed: &Closed) -> NetError {
    NetError::Broken(match closed {
        Closed::Refused(reason) => {
            format!("the controller at {address} refused this host: {reason}")
        }
        Closed::WrongToken => format!(
            "the controller at {address} refused this host: their tokens differ; give both the same WESER_TOKEN"
        ),
        closed => format!("lost the controller ({address}) while joining: {closed}"),
    })
}

/// A run on loopback opens no port to the outside.
fn local_ip_for(remote: IpAddr) -> IpAddr {
    match (remote.is_ipv4(), remote.is_loopback()) {
        (true, true) => Ipv4Addr::LOCALHOST.into(),
        (true, false) => Ipv4Addr::UNSPECIFIED.into(),
        (false, true) => Ipv6Addr::LOCALHOST.into(),
        (false, false) => Ipv6Addr::UNSPECIFIED.into(),
    }
}
