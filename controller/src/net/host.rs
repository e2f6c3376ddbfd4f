//! A host's process: it joins a controller, builds the model, and runs its share.

use std::convert::Infallible;
use std::sync::Arc;
use std::time::Duration;

use quinn::Endpoint;
use tokio::sync::mpsc::unbounded_channel;
use tokio::time::Instant;
use weser_platform::Time;
use weser_platform::kernel::Blueprint;

use super::endpoint::{self, Role, silence_allowed};
use super::helm::Helm;
use super::joining::{Finder, Uplink, join};
use super::link::{Closed, leave};
use super::mesh::{Directory, Mesh};
use super::packet::{Packet, Verdict, Welcome};
use super::{HOST_LIMIT, JOB_LIMIT, Membership, NetError, THREAD_LIMIT, runtime};
use crate::conduct::TICK;
use crate::machine::{Peer, Topology};
use crate::meeting::Crew;
use crate::outcome::with_last_time;

/// What a host goes by until the controller has told it the run's timeout.
const TIMEOUT_UNTIL_TOLD: Duration = Duration::from_secs(1);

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

/// How a host's part in a run ended.
#[derive(Debug)]
pub enum Ending {
    /// The controller knows of it, or is being told.
    Shared(Verdict),
    /// The controller is gone, as this says.
    Orphaned(String),
}

/// Joins the controller that `find` names, and serves until the run ends.
///
/// `build` turns the controller's job into the model. `watch` is asked ten times a second whether
/// something outside has ended the host's part.
pub fn serve(
    find: Finder<'_>,
    options: &HostOptions,
    build: impl FnOnce(&[u8]) -> Result<Blueprint, String> + Send + 'static,
    watch: &dyn Fn() -> Option<Ending>,
) -> Result<Ending, NetError> {
    let helm = Arc::new(Helm::new(runtime()?));
    let mut host = Host {
        options,
        helm: Arc::clone(&helm),
        endpoints: Vec::new(),
        crew: None,
        timeout: TIMEOUT_UNTIL_TOLD,
        complete_until: Time::ZERO,
    };
    let ending = helm.run(async {
        let outside = async {
            loop {
                match watch() {
                    Some(ending) => break Ok(ending),
                    None => tokio::time::sleep(TICK).await,
                }
            }
        };
        let ending = tokio::select! {
            biased;
            ending = host.take_part(find, build) => ending,
            ending = outside => ending,
        };
        let verdict = match &ending {
            Ok(Ending::Shared(verdict)) => verdict.clone(),
            Ok(Ending::Orphaned(reason)) => Verdict::Failed(reason.clone()),
            Err(error) => Verdict::Failed(error.to_string()),
        };
        leave(&host.endpoints, &verdict, host.timeout).await;
        ending
    })?;
    let dated = |reason| with_last_time(reason, host.complete_until);
    Ok(match ending {
        Ending::Shared(Verdict::Complete) => {
            host.crew.into_iter().for_each(Crew::join);
            ending
        }
        Ending::Shared(Verdict::Failed(reason)) => Ending::Shared(Verdict::Failed(dated(reason))),
        Ending::Shared(Verdict::Interrupted) => ending,
        Ending::Orphaned(reason) => Ending::Orphaned(dated(reason)),
    })
}

struct Host<'a> {
    options: &'a HostOptions,
    helm: Arc<Helm>,
    endpoints: Vec<Endpoint>,
    crew: Option<Crew>,
    timeout: Duration,
    complete_until: Time,
}

impl Host<'_> {
    async fn take_part(
        &mut self,
        find: Finder<'_>,
        build: impl FnOnce(&[u8]) -> Result<Blueprint, String> + Send + 'static,
    ) -> Result<Ending, NetError> {
        let mut uplink = join(find, self.options, &mut self.endpoints).await?;
        self.timeout = uplink.timeout;
        let life = async {
            let (job, welcome) = receive_job(&mut uplink).await?;
            let blueprint = tokio::select! {
                biased;
                packet = next_packet(&mut uplink) => return Err(packet.err().unwrap_or_else(out_of_turn)),
                built = tokio::task::spawn_blocking(move || build(&job)) => built,
            };
            let blueprint = blueprint.unwrap_or_else(|_| Err("it panicked".to_owned()));
            let unbuilt =
                |cause| failed(format!("host {} cannot build the model: {cause}", welcome.host));
            self.run(uplink, &welcome, blueprint.map_err(unbuilt)?).await
        };
        let Err(ending) = life.await;
        Ok(ending)
    }

    async fn run(
        &mut self,
        mut uplink: Uplink,
        welcome: &Welcome,
        blueprint: Blueprint,
    ) -> Result<Infallible, Ending> {
        let Welcome { run, host, ref threads, fanout, listen_on } = *welcome;
        let role = Role::Serving { timeout: self.timeout };
        let deaf = |error| failed(format!("host {host} cannot listen on {listen_on}: {error}"));
        let endpoint =
            endpoint::open((listen_on, 0).into(), &uplink.credentials, role).map_err(deaf)?;
        self.endpoints.push(endpoint.clone());
        let (own_address, fingerprint) =
            (endpoint.local_addr().map_err(deaf)?, blueprint.fingerprint());
        tracing::info!("host {host} awaits other hosts on {own_address}");
        drop(uplink.queue.send(Packet::Ready { port: own_address.port(), fingerprint }));

        let mut addresses = match next_packet(&mut uplink).await? {
            Packet::Start(addresses) if addresses.len() == threads.len() => addresses,
            _ => return Err(out_of_turn()),
        };
        // A host that the controller sees on loopback is on the controller's machine.
        if !uplink.address.ip().is_loopback() {
            let local = addresses.iter_mut().filter(|address| address.ip().is_loopback());
            local.for_each(|address| address.set_ip(uplink.address.ip()));
        }
        let (build, patience) =
            (self.options.membership.build.clone(), silence_allowed(self.timeout));
        let (end, mut endings) = unbounded_channel();
        let directory = Directory { run, host, build, addresses, patience };
        let mesh =
            Mesh::new(directory, endpoint, Arc::clone(&self.helm), uplink.queue.clone(), end);
        let crew =
            Crew::start(Arc::new(blueprint), Topology::new(threads, fanout), host, mesh.clone());
        let crew = self.crew.insert(crew);
        mesh.open(crew.meeting());

        let mut ticks = tokio::time::interval_at(Instant::now() + TICK, TICK);
        ticks.set_missed_tick_behavior(tokio::time::MissedTickBehavior::Delay);
        loop {
            tokio::select! {
                biased;
                packet = next_packet(&mut uplink) => match packet? {
                    Packet::Frame(frame) => crew.meeting().handle_frame(Peer::Controller, frame),
                    Packet::Complete(time) => self.complete_until = time,
                    _ => return Err(out_of_turn()),
                },
                Some(ending) = endings.recv() => return Err(ending),
                _ = ticks.tick() => {
                    crew.tick(self.timeout, |warning| drop(uplink.queue.send(Packet::Warning(warning))));
                }
            }
        }
    }
}

/// Cancel-safe.
async fn next_packet(uplink: &mut Uplink) -> Result<Packet, Ending> {
    match uplink.heard.recv().await.unwrap_or(Err(Closed::Lost("its link is gone".to_owned()))) {
        Ok(Packet::Done(verdict)) | Err(Closed::With(verdict)) => Err(Ending::Shared(verdict)),
        Ok(packet) => Ok(packet),
        Err(closed) => {
            Err(Ending::Orphaned(format!("lost the controller ({}): {closed}", uplink.address)))
        }
    }
}

async fn receive_job(uplink: &mut Uplink) -> Result<(Vec<u8>, Welcome), Ending> {
    let mut job = Vec::new();
    loop {
        match next_packet(uplink).await? {
            Packet::Job(piece) if job.len() + piece.len() <= JOB_LIMIT => {
                job.extend_from_slice(&piece)
            }
            Packet::Welcome(welcome) if is_sound(&welcome) => return Ok((job, welcome)),
            _ => return Err(out_of_turn()),
        }
    }
}

fn is_sound(welcome: &Welcome) -> bool {
    welcome.fanout > 0
        && (welcome.host as usize + 1..=HOST_LIMIT as usize).contains(&welcome.threads.len())
        && welcome.threads.iter().all(|threads| (1..=THREAD_LIMIT).contains(threads))
}

fn failed(reason: String) -> Ending {
    Ending::Shared(Verdict::Failed(reason))
}

fn out_of_turn() -> Ending {
    failed("the controller sent a packet out of turn".to_owned())
}
