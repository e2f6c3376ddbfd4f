//! A host's worker threads, and where they meet.
//!
//! The sub-controller has no thread of its own. Whoever brings it the last piece of a round, a
//! worker or the network, starts the next round on the spot.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::thread::{self, JoinHandle, Thread};
use std::time::{Duration, Instant};

use crossbeam_utils::CachePadded;
use weser_platform::kernel::{Activity, Blueprint, Placement};

use crate::machine::{
    Account, Frame, Order, Output, Peer, SubController, Topology, Violation, Worker,
};

use crate::watchdog::Watchdog;

/// As much as a program's main thread usually gets.
const STACK_BYTES: usize = 8 << 20;
/// How long a waiting worker stays awake. Waking a parked thread takes some 50 µs.
const AWAKE_FOR: Duration = Duration::from_millis(1);
/// How often it looks for an order between two offers of its core to other threads.
const LOOKS_BETWEEN_YIELDS: u32 = 64;

/// The way out of a host. No call may block.
pub(crate) trait Links: Send + Sync {
    fn send(&self, to: Peer, frame: Frame);
    /// This host cannot go on.
    fn abort(&self, reason: String);
    /// A worker has a moment to send and receive.
    fn poll(&self) {}
    /// A worker that has been polling is going to sleep.
    fn hand_back(&self) {}
}

/// Dropping it dismisses the workers without waiting, since one may be caught in an agent's code.
pub(crate) struct Crew {
    meeting: Arc<Meeting>,
    threads: Vec<JoinHandle<()>>,
    blueprint: Arc<Blueprint>,
    watchdogs: Vec<Watchdog>,
}

pub(crate) struct Meeting {
    controller: CachePadded<Mutex<SubController>>,
    desks: Vec<CachePadded<Desk>>,
    pause: AtomicBool,
    dismissed: AtomicBool,
    /// Frames have been queued since a worker last polled.
    has_frames: AtomicBool,
    links: Arc<dyn Links>,
    /// Whether each worker can have a core, so that spinning takes nobody's time.
    has_spare_cores: bool,
}

enum Task {
    Run(Order),
    Finish,
}

#[derive(Default)]
struct Desk {
    has_task: AtomicBool,
    task: Mutex<Option<Task>>,
    worker: OnceLock<Thread>,
    activity: OnceLock<Arc<Activity>>,
}

impl Crew {
    pub fn start(
        blueprint: Arc<Blueprint>,
        topology: Topology,
        host: u32,
        links: Arc<dyn Links>,
    ) -> Crew {
        let topology = Arc::new(topology);
        let placement = Arc::new(Placement::even(&blueprint, topology.shards()));
        let count = topology.threads(host);
        let cores = thread::available_parallelism().map_or(1, usize::from);
        let meeting = Arc::new(Meeting {
            controller: Mutex::new(SubController::new(Arc::clone(&topology), host)).into(),
            desks: (0..count).map(|_| CachePadded::default()).collect(),
            pause: AtomicBool::new(false),
            dismissed: AtomicBool::new(false),
            has_frames: AtomicBool::new(false),
            links,
            has_spare_cores: topology.hosts() == 1 && count as usize <= cores,
        });
        let start = |thread: u32| {
            let (blueprint, placement) = (Arc::clone(&blueprint), Arc::clone(&placement));
            let (topology, venue) = (Arc::clone(&topology), Arc::clone(&meeting));
            let builder =
                thread::Builder::new().name(format!("weser-{thread}")).stack_size(STACK_BYTES);
            let started = builder.spawn(move || {
                let work = || {
                    venue.work(thread, Worker::new(blueprint, placement, topology, host, thread))
                };
                match catch_unwind(AssertUnwindSafe(work)) {
                    Ok(Ok(())) => {}
                    Ok(Err(violation)) => venue.links.abort(violation.to_string()),
                    Err(_) => {
                        venue.links.abort("a worker thread panicked outside any agent".into())
                    }
                }
            });
            let handle = started
                .inspect_err(|error| meeting.links.abort(format!("cannot start a thread: {error}")))
                .ok()?;
            meeting.desks[thread as usize].worker.get_or_init(|| handle.thread().clone());
            Some(handle)
        };
        let threads = (0..count).map_while(start).collect();
        Crew {
            meeting,
            threads,
            blueprint,
            watchdogs: (0..count).map(|_| Watchdog::default()).collect(),
        }
    }

    pub fn meeting(&self) -> &Arc<Meeting> {
        &self.meeting
    }

    /// Has the host report soon, so that rows are written and progress shows, and warns of agents
    /// that have been computing for longer than `patience`.
    pub fn tick(&mut self, patience: Duration, warn: impl FnMut(String)) {
        self.meeting.consult(SubController::pause);
        let watched = self.watchdogs.iter_mut().zip(&self.meeting.desks);
        watched
            .filter_map(|(watchdog, desk)| {
                watchdog.look(desk.activity.get()?, &self.blueprint, patience)
            })
            .for_each(warn);
    }

    /// After a finished run, waits until the agents have been dropped.
    pub fn join(mut self) {
        for thread in self.threads.drain(..) {
            drop(thread.join());
        }
    }
}

impl Drop for Crew {
    fn drop(&mut self) {
        self.meeting.dismissed.store(true, Ordering::Release);
        self.meeting.pause.store(true, Ordering::Relaxed);
        self.threads.iter().for_each(|thread| thread.thread().unpark());
    }
}

impl Meeting {
    pub fn handle_frame(&self, from: Peer, frame: Frame) {
        if let Err(violation) = self.consult(|controller| controller.handle_frame(from, frame)) {
            self.links.abort(violation.to_string());
        }
    }

    fn work(&self, thread: u32, mut worker: Worker) -> Result<(), Violation> {
        let mut account = Account { threads: 1, ..Account::default() };
        let (desk, mut idle_since) = (&self.desks[thread as usize], None);
        desk.activity.get_or_init(|| worker.activity());
        while let Some(task) = self.await_task(desk) {
            let began = Instant::now();
            account.waiting += idle_since.map_or(Duration::ZERO, |since| began - since);
            let Task::Run(order) = task else {
                account.tally = worker.tally();
                return self.consult(|controller| controller.handle_account(account));
            };
            let turn = worker.run(order, || self.pause.load(Ordering::Relaxed))?;
            self.consult(|controller| controller.handle_turn(thread, turn));
            account.working += *idle_since.insert(Instant::now()) - began;
        }
        Ok(())
    }

    /// Outputs are carried out under the lock, which keeps each link's frames in order.
    fn consult<R>(&self, call: impl FnOnce(&mut SubController) -> R) -> R {
        let mut controller = lock(&self.controller);
        let result = call(&mut controller);
        let pause = controller.is_pausing() || self.dismissed.load(Ordering::Relaxed);
        if pause != self.pause.load(Ordering::Relaxed) {
            self.pause.store(pause, Ordering::Relaxed);
        }
        while let Some(output) = controller.poll_output() {
            match output {
                Output::Run(thread, order) => self.desks[thread as usize].assign(Task::Run(order)),
                Output::Finish(thread) => self.desks[thread as usize].assign(Task::Finish),
                Output::Send(peer, frame) => {
                    self.links.send(peer, frame);
                    self.has_frames.store(true, Ordering::Relaxed);
                }
            }
        }
        result
    }

    fn await_task(&self, desk: &Desk) -> Option<Task> {
        let looks = if self.has_spare_cores { LOOKS_BETWEEN_YIELDS } else { 1 };
        let mut since = None;
        while !self.dismissed.load(Ordering::Acquire) {
            for _ in 0..looks {
                if desk.has_task.load(Ordering::Acquire) {
                    desk.has_task.store(false, Ordering::Relaxed);
                    // Other hosts may be waiting for frames, which must not wait for this task.
                    if self.has_frames.load(Ordering::Relaxed) {
                        self.poll_links();
                    }
                    return lock(&desk.task).take();
                }
                std::hint::spin_loop();
            }
            if since.get_or_insert_with(Instant::now).elapsed() >= AWAKE_FOR {
                self.links.hand_back();
                thread::park();
                continue;
            }
            self.poll_links();
            if !desk.has_task.load(Ordering::Relaxed) {
                thread::yield_now();
            }
        }
        None
    }

    fn poll_links(&self) {
        if self.has_frames.load(Ordering::Relaxed) {
            self.has_frames.store(false, Ordering::Relaxed);
        }
        self.links.poll();
    }
}

impl Desk {
    fn assign(&self, task: Task) {
        *lock(&self.task) = Some(task);
        self.has_task.store(true, Ordering::Release);
        if let Some(worker) = self.worker.get() {
            worker.unpark();
        }
    }
}

/// Whoever panicked under the lock has ended the run already.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
