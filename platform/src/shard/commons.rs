//! What the agents of one shard reach through their contexts. Only one of them runs at a time.

use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::Sender;
use std::task::{Wake, Waker};

use super::channels::Channels;
use super::post::Post;
use super::running::Activity;
use crate::agent::Life;
use crate::clock::Grid;
use crate::context::{Errand, Inbox, OutsideTask};
use crate::kernel::{Blueprint, Rows, Settings, Tally};
use crate::trace::Tracer;
use crate::{Context, Latency, Time};

/// An agent that goes on this often while the clock stands still is caught in a loop.
const STANDSTILL_LIMIT: u32 = 10_000_000;

/// A spawned agent that has no slot yet.
pub(crate) struct Birth {
    pub cx: Rc<Context>,
    pub life: Life,
}

pub(crate) struct Commons {
    pub blueprint: Arc<Blueprint>,
    pub grid: Grid,
    /// The latency in nanoseconds, if every message has the same.
    pub fixed_latency: Option<u64>,
    pub is_lossy: bool,
    pub inbox_limit: usize,
    pub spawn_outside: fn(OutsideTask),

    /// The running agent's time. Agents take turns through a window, so this can go back between two
    /// of them, but never for one.
    pub now: Cell<Time>,
    pub phase: Cell<u32>,
    pub activity: Arc<Activity>,
    pub end: Cell<Time>,
    pub last_event: Cell<Time>,

    pub post: RefCell<Post>,
    pub channels: RefCell<Channels>,
    pub births: RefCell<Vec<Birth>>,
    pub rows: RefCell<Rows>,
    pub tally: RefCell<Tally>,
    tracer: Option<RefCell<Tracer>>,
    pub spare_inbox: Cell<Option<Box<Inbox>>>,

    /// The running agent's calls to the outside, until it is set aside.
    errand: RefCell<Option<Arc<Errand>>>,
    errands_returned: Sender<u64>,

    /// Numbers the polls, so that a wait can tell whether its note is from the current one.
    pub polls: Cell<u64>,
    pub stale_notes: Cell<bool>,
    /// The agent knowingly awaits what cannot come, such as `Time::NEVER`.
    pub waits_for_ever: Cell<bool>,
    standstills: Cell<u32>,
    fault: RefCell<Option<String>>,
    /// One waker serves all agents, since only the running one can rightly be woken.
    waker: Waker,
    woken: Arc<Flag>,
}

#[derive(Default)]
struct Flag(AtomicBool);

impl Wake for Flag {
    fn wake(self: Arc<Self>) {
        self.wake_by_ref();
    }

    fn wake_by_ref(self: &Arc<Self>) {
        self.0.store(true, Relaxed);
    }
}

impl Commons {
    pub fn new(
        blueprint: Arc<Blueprint>,
        post: Post,
        spawn_outside: fn(OutsideTask),
        errands_returned: Sender<u64>,
    ) -> Commons {
        let settings = blueprint.settings();
        let woken = Arc::<Flag>::default();
        Commons {
            grid: blueprint.grid,
            fixed_latency: match (settings.latency, &blueprint.world.latency_rule) {
                (Latency::Constant(latency), None) => Some(latency.as_nanos() as u64),
                _ => None,
            },
            is_lossy: blueprint.world.loss_rule.is_some(),
            spawn_outside,
            errand: RefCell::new(None),
            errands_returned,
            inbox_limit: settings.inbox_limit,
            now: Cell::new(Time::ZERO),
            phase: Cell::new(0),
            activity: Arc::default(),
            end: Cell::new(settings.end),
            last_event: Cell::new(Time::ZERO),
            post: RefCell::new(post),
            channels: RefCell::default(),
            births: RefCell::default(),
            rows: RefCell::default(),
            tally: RefCell::default(),
            tracer: blueprint.is_traced.then(|| RefCell::new(Tracer::new())),
            spare_inbox: Cell::new(None),
            polls: Cell::new(0),
            stale_notes: Cell::new(false),
            waits_for_ever: Cell::new(false),
            standstills: Cell::new(0),
            fault: RefCell::new(None),
            waker: Waker::from(Arc::clone(&woken)),
            woken,
            blueprint,
        }
    }

    pub fn settings(&self) -> &Settings {
        self.blueprint.settings()
    }

    /// Writes to the trace, if there is one.
    #[inline(always)]
    pub fn trace(&self, write: impl FnOnce(&mut Tracer)) {
        if let Some(tracer) = &self.tracer {
            write(&mut tracer.borrow_mut());
        }
    }

    /// No shard can be further than that, so all of them end at the same point.
    pub fn end_after_lookahead(&self) {
        self.end.set(self.end.get().min(self.grid.after_lookahead(self.now.get())));
    }

    /// Fails the running agent once it yields. Its first fault counts.
    #[cold]
    pub fn fail(&self, cause: String) {
        self.fault.borrow_mut().get_or_insert(cause);
    }

    #[inline]
    pub fn has_failed(&self) -> bool {
        self.fault.borrow().is_some()
    }

    pub fn take_fault(&self) -> Option<String> {
        self.fault.take()
    }

    pub fn join_errand(&self) -> Arc<Errand> {
        let new = || {
            Arc::new(Errand { number: self.polls.get(), returned: self.errands_returned.clone() })
        };
        Arc::clone(self.errand.borrow_mut().get_or_insert_with(new))
    }

    #[inline]
    pub fn has_errand(&self) -> bool {
        self.errand.borrow().is_some()
    }

    /// Lets go of the running agent's errand, if it has one, and gives its number.
    #[inline]
    pub fn take_errand(&self) -> Option<u64> {
        self.errand.take().map(|errand| errand.number)
    }

    #[inline]
    pub fn begin_instant(&self) {
        self.standstills.set(0);
    }

    #[inline]
    pub fn begin_poll(&self) {
        self.polls.set(self.polls.get() + 1);
        self.stale_notes.set(false);
        self.waits_for_ever.set(false);
        self.woken.0.store(false, Relaxed);
    }

    #[inline]
    pub fn waker(&self) -> &Waker {
        &self.waker
    }

    #[inline]
    pub fn is_own_waker(&self, waker: &Waker) -> bool {
        std::ptr::eq(waker.data(), self.waker.data())
    }

    #[inline]
    pub fn was_woken(&self) -> bool {
        self.woken.0.load(Relaxed)
    }

    #[inline]
    pub fn may_continue_without_time_passing(&self) -> bool {
        self.standstills.set(self.standstills.get().saturating_add(1));
        let may = self.standstills.get() <= STANDSTILL_LIMIT;
        if !may {
            self.fail(format!(
                "went on {STANDSTILL_LIMIT} times while no simulated time passed; a loop must wait \
                 for a message or for a later time"
            ));
        }
        may
    }
}
