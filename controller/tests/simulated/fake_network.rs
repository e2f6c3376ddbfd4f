//! The real state machines and shards on one thread, with a seeded scheduler in place of the network.

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use weser_controller::machine::{
    Account, Frame, Order, Output, Peer, SubController, TopController, Topology, Turn, Violation,
    Worker,
};
use weser_controller::{Halt, Observer, Outcome};
use weser_platform::kernel::{Blueprint, Placement};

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

struct Host {
    controller: SubController,
    workers: Vec<Worker>,
}

pub struct FakeNetwork {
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
            random,
            blueprint,
            hosts,
            lanes: BTreeMap::new(),
            agenda: BTreeMap::new(),
            clock: 0,
            moves: 0,
        }
    }

    pub fn run(mut self, observer: &mut dyn Observer) -> Outcome {
        let to_root = Lane::Link { from: Peer::Controller, to: Peer::Host(0) };
        let (mut top, grant) = TopController::start(self.blueprint.settings().end);
        self.push(to_root, Item::Frame(grant));
        let account = loop {
            let Some((lane, item)) = self.pop() else {
                break Err(Halt::Broken("deadlock".to_owned()));
            };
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

    fn step_host(&mut self, lane: Lane, item: Item) -> Result<(), Violation> {
        let (Lane::Link { to: Peer::Host(host), .. } | Lane::Thread { host, .. }) = lane else {
            unreachable!()
        };
        let Host { controller, workers } = &mut self.hosts[host as usize];
        if self.random.random_bool(0.02) {
            controller.pause();
        }
        match (lane, item) {
            (Lane::Link { from, .. }, Item::Frame(frame)) => {
                controller.handle_frame(from, frame)?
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
                    self.push(Lane::Thread { host, thread }, Item::Order(order))
                }
                Output::Finish(thread) => self.push(Lane::Thread { host, thread }, Item::Finish),
                Output::Send(to, frame) => {
                    self.push(Lane::Link { from: Peer::Host(host), to }, Item::Frame(frame))
                }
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
