//! The real state machines and shards on one thread, with a seeded scheduler in place of the network.

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use weser_controller::machine::{
    Account, Frame, Order, Output, Peer, SubController, TopController, Topology, Turn, Violation,
    Worker,
};
use weser_controller::net::{decode_frames, encode_frame};
use weser_controller::{Halt, Observer, Outcome};
use weser_platform::kernel::{Blueprint, Moment, Placement};

/// Whatever takes wall-clock time. Each is a queue, and nothing orders two of them.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Lane {
    Link { from: Peer, to: Peer },
    Thread { host: u32, thread: u32 },
}

enum Item {
    Frame(Frame),
    Order(Order),
    Turn(Turn),
    Finish,
}

/// A fault of the protocol, made by altering frames on their way.
#[derive(Clone, Copy, Debug)]
pub enum Bug {
    ForgottenInReport,
    ForgottenInGrant,
    OneWindowTooFar,
}

struct Host {
    controller: SubController,
    workers: Vec<Worker>,
}

pub struct FakeNetwork {
    pub bug: Option<Bug>,
    /// Which host dies, and after how many steps.
    pub crash: Option<(u32, u64)>,
    pub steps: u64,
    /// Every frame that was sent, as bytes.
    pub transcript: Vec<u8>,
    /// How many batches are on the links, by their earliest window and their host.
    in_flight: BTreeMap<(Moment, Peer), usize>,
    random: ChaCha8Rng,
    blueprint: Arc<Blueprint>,
    hosts: Vec<Host>,
    lanes: BTreeMap<Lane, Queue>,
    /// The lanes that hold something, by when they next move.
    agenda: BTreeMap<(u64, u64), Lane>,
    clock: u64,
    moves: u64,
}

struct Queue {
    items: VecDeque<Item>,
    /// Some lanes are a thousand times slower than others, so that much overtakes them.
    slowness: u64,
}

impl FakeNetwork {
    /// A random tree of this many hosts, with the agents scattered over it.
    pub fn new(blueprint: Arc<Blueprint>, hosts: u32, seed: u64) -> FakeNetwork {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let threads: Vec<_> = (0..hosts).map(|_| random.random_range(1..4)).collect();
        let fanout = [1, 2, 3, 16, hosts][random.random_range(usize::from(hosts > 20)..5)];
        let topology = Arc::new(Topology::new(&threads, fanout));
        let shards = topology.shards();
        let placement = Arc::new(match random.random_bool(0.25) {
            true => Placement::even(&blueprint, shards),
            false => Placement::by(&blueprint, shards, |_| random.random_range(0..shards)),
        });
        let host = |host| {
            let worker = |thread| {
                Worker::new(blueprint.clone(), placement.clone(), topology.clone(), host, thread)
            };
            let workers = (0..topology.threads(host)).map(worker).collect();
            Host { controller: SubController::new(topology.clone(), host), workers }
        };
        let hosts = (0..hosts).map(host).collect();
        FakeNetwork {
            bug: None,
            crash: None,
            steps: 0,
            transcript: Vec::new(),
            in_flight: BTreeMap::new(),
            random,
            blueprint,
            hosts,
            lanes: BTreeMap::new(),
            agenda: BTreeMap::new(),
            clock: 0,
            moves: 0,
        }
    }

    pub fn run(&mut self, observer: &mut dyn Observer) -> Outcome {
        let to_root = Lane::Link { from: Peer::Controller, to: Peer::Host(0) };
        let mut top = TopController::new(self.blueprint.settings().end);
        let grant = top.resume(observer).expect("this observer holds nothing up");
        self.push(to_root, Item::Frame(grant));
        let account = loop {
            // The controller learns of a death only when all else has come to rest, which gives the
            // survivors every chance to go wrong first.
            let Some((lane, item)) = self.pop() else {
                break Err(Halt::Broken(match self.crash {
                    Some((host, _)) => format!("lost host {host}"),
                    _ => "deadlock".to_owned(),
                }));
            };
            self.steps += 1;
            if self.is_lost_in_crash(lane) {
                continue;
            }
            let step = match (lane, item) {
                (Lane::Link { to: Peer::Controller, .. }, Item::Frame(frame)) => {
                    top.handle(frame, |reply| self.push(to_root, Item::Frame(reply)), observer)
                }
                (lane, item) => self
                    .step_host(lane, item)
                    .map(|()| None)
                    .map_err(|v| Halt::Broken(v.to_string())),
            };
            if let Some(account) = step.transpose() {
                break account;
            }
        };
        top.conclude(account)
    }

    /// A dead host does nothing. Of what it sent, some links still deliver all and others no more.
    fn is_lost_in_crash(&self, lane: Lane) -> bool {
        let Some((dead, _)) = self.crash.filter(|&(_, at)| self.steps > at) else { return false };
        match lane {
            Lane::Thread { host, .. } => host == dead,
            Lane::Link { from, to } => {
                to == Peer::Host(dead) || from == Peer::Host(dead) && self.lanes[&lane].slowness > 2
            }
        }
    }

    /// Mail must be in before its host runs its window, and before any host runs a later one.
    fn assert_passes_no_mail(&self, host: u32, order: &Order) {
        for &(earliest, to) in
            self.in_flight.keys().take_while(|(earliest, _)| *earliest <= order.through())
        {
            assert!(
                earliest == order.through() && to != Peer::Host(host),
                "host {host} may pass mail for {to:?} at {earliest:?}"
            );
        }
    }

    /// Takes a frame through the real encoding, and plants the bug if there is one.
    fn transmit(&mut self, from: Peer, to: Peer, mut frame: Frame) {
        let settings = self.blueprint.settings();
        let steps = settings.latency.min().as_nanos().div_ceil(settings.resolution.as_nanos());
        let lookahead = settings.resolution * steps as u32;
        match (&mut frame, self.bug) {
            (Frame::Mail(batch), _) => {
                *self.in_flight.entry((batch.earliest(), to)).or_default() += 1
            }
            (Frame::Report(report), Some(Bug::ForgottenInReport)) => drop(report.sent.pop()),
            (Frame::Grant(grant), Some(Bug::ForgottenInGrant)) => drop(grant.expect.pop()),
            (Frame::Grant(grant), Some(Bug::OneWindowTooFar)) => {
                grant.through = grant
                    .through
                    .start()
                    .checked_add(lookahead)
                    .map_or(grant.through, Moment::starting);
            }
            _ => {}
        }
        let start = self.transcript.len();
        encode_frame(frame, &mut self.transcript);
        let frame = decode_frames(&self.transcript[start..]).pop().expect("a frame decodes");
        self.push(Lane::Link { from, to }, Item::Frame(frame));
    }

    fn step_host(&mut self, lane: Lane, item: Item) -> Result<(), Violation> {
        let (Lane::Link { to: Peer::Host(host), .. } | Lane::Thread { host, .. }) = lane else {
            unreachable!()
        };
        let Host { controller, workers } = &mut self.hosts[host as usize];
        if self.random.random_bool(0.02) {
            controller.pause();
        }
        match (lane, item) {
            (Lane::Link { from, to }, Item::Frame(frame)) => {
                if let Frame::Mail(batch) = &frame {
                    let key = (batch.earliest(), to);
                    let others = self.in_flight.remove(&key).expect("it was sent") - 1;
                    self.in_flight.extend((others > 0).then_some((key, others)));
                }
                controller.handle_frame(from, frame)?;
            }
            (Lane::Thread { thread, .. }, Item::Order(order)) => {
                let turn = workers[thread as usize].run(order, || controller.is_pausing())?;
                self.push(lane, Item::Turn(turn));
            }
            (Lane::Thread { thread, .. }, Item::Turn(turn)) => controller.handle_turn(thread, turn),
            (Lane::Thread { thread, .. }, Item::Finish) => {
                controller.handle_account(Account {
                    tally: workers[thread as usize].tally(),
                    ..Account::default()
                })?;
            }
            _ => unreachable!(),
        }
        while let Some(output) = self.hosts[host as usize].controller.poll_output() {
            match output {
                Output::Run(thread, order) => {
                    self.assert_passes_no_mail(host, &order);
                    self.push(Lane::Thread { host, thread }, Item::Order(order));
                }
                Output::Finish(thread) => self.push(Lane::Thread { host, thread }, Item::Finish),
                Output::Send(to, frame) => self.transmit(Peer::Host(host), to, frame),
            }
        }
        Ok(())
    }

    fn push(&mut self, lane: Lane, item: Item) {
        let slowness = [2, 2, 30, 2000][self.random.random_range(0..4)];
        let queue = self.lanes.entry(lane).or_insert(Queue { items: VecDeque::new(), slowness });
        queue.items.push_back(item);
        if queue.items.len() == 1 {
            self.schedule(lane);
        }
    }

    fn pop(&mut self) -> Option<(Lane, Item)> {
        let ((clock, _), lane) = self.agenda.pop_first()?;
        self.clock = clock;
        let items = &mut self.lanes.get_mut(&lane)?.items;
        let item = items.pop_front()?;
        if !items.is_empty() {
            self.schedule(lane);
        }
        Some((lane, item))
    }

    fn schedule(&mut self, lane: Lane) {
        self.moves += 1;
        let delay = self.random.random_range(0..self.lanes[&lane].slowness);
        self.agenda.insert((self.clock + delay, self.moves), lane);
    }
}
