//! A shard owns some of a run's agents and polls them on one thread.

mod calendar;
mod channels;
mod commons;
mod errands;
mod grouping;
mod letter;
mod phases;
mod post;
mod residents;
mod running;
mod solo;
mod window;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;
use std::sync::Arc;

pub(crate) use commons::{Birth, Commons};
pub use post::Outgoing;
pub(crate) use running::name_in_running_model;
pub use running::{Activity, running_agent};
pub use solo::Solo;

use crate::acl::wire::decode_message;
use crate::kernel::{Blueprint, Failure, Malformed, Moment, OutsideTask, Placement, Rows, Tally};
use crate::{AgentId, Context, Time};
use errands::Errands;
use grouping::Grouper;
use letter::Letter;
use post::{Post, moment_of};
use residents::{Resident, Residents};
use running::Running;

/// A shard that has recorded this many bytes of rows stops running ahead, to hand them over.
const ROWS_BEFORE_PAUSE: usize = 1 << 20;

const TOO_LATE: Malformed = Malformed("a message is due in a window that has been run");

/// Some agents, their calendar, and the results that they have made so far.
pub struct Shard {
    commons: Rc<Commons>,
    residents: Residents,
    failure: Option<Failure>,
    /// No mail may come for this moment or an earlier one: it has been run, or is the start.
    last_run: Moment,
    /// The open window's alarms and mail.
    due: Vec<Letter>,
    grouper: Grouper,
    errands: Errands,
    /// In a replay, the only agents that may be spawned.
    admitted: Option<Vec<AgentId>>,
}

impl Shard {
    /// Sets up the share of the model that the placement gives to shard number `index`.
    pub fn new(
        blueprint: Arc<Blueprint>,
        placement: Arc<Placement>,
        index: u32,
        is_on_this_host: impl Fn(u32) -> bool,
        spawn_outside: fn(OutsideTask),
    ) -> Shard {
        let numbers = placement.residents(index);
        let mut post = Post::new(&blueprint, placement, index, is_on_this_host);
        for slot in 0..numbers.len() as u32 {
            post.calendar.move_alarm(slot, Time::NEVER, Time::ZERO);
        }
        let (errands_returned, returned) = std::sync::mpsc::channel();
        let errands = Errands { set_aside: Default::default(), returned };
        let commons =
            Rc::new(Commons::new(Arc::clone(&blueprint), post, spawn_outside, errands_returned));
        commons.tally.borrow_mut().agents = numbers.len() as u64;
        if index == 0 {
            commons.tally.borrow_mut().kpis = blueprint.world.kpis.clone();
        }
        let residents = Residents::new(numbers.into_iter().map(|number| {
            let cx =
                Rc::new(Context::new(Rc::clone(&commons), AgentId::new(number, 0), Time::ZERO));
            Resident { life: blueprint.create(number, Rc::clone(&cx)), cx }
        }));
        let (due, grouper) = (Vec::new(), Grouper::default());
        Shard {
            commons,
            residents,
            failure: None,
            last_run: Moment::FIRST,
            due,
            grouper,
            errands,
            admitted: None,
        }
    }

    /// Files mail from another shard of this host.
    pub fn accept(&mut self, mail: Outgoing) -> Result<(), Malformed> {
        if mail.earliest <= self.last_run {
            return Err(TOO_LATE);
        }
        self.commons.post.borrow_mut().accept_all(mail);
        Ok(())
    }

    /// Files a piece of mail from another host.
    pub fn accept_encoded(&mut self, mut piece: &[u8]) -> Result<(), Malformed> {
        let mut post = self.commons.post.borrow_mut();
        let (grid, has_services) = (self.commons.grid, self.commons.blueprint.has_services());
        let later = grid.end_of(self.last_run)..Time::NEVER;
        while !piece.is_empty() {
            let message = decode_message(&mut piece)?;
            let is_to_come = if message.envelope.kind.has_phase() {
                let due = moment_of(&message);
                let is_a_phase = due.phase() > 0 && grid.round_up(due.start()) == Some(due.start());
                has_services && is_a_phase && due > self.last_run
            } else {
                later.contains(&message.envelope.due)
            };
            if !is_to_come {
                return Err(TOO_LATE);
            }
            if !post.accept(message) {
                return Err(Malformed("a message is for another shard"));
            }
        }
        Ok(())
    }

    /// Runs the windows up to and including `through`, in a run that ends at `end` at the latest.
    ///
    /// It stops sooner where its own outgoing mail falls due, where it has many rows
    /// to hand over, and where `pause`, asked after each window, says so.
    pub fn run(&mut self, through: Moment, end: Time, pause: impl Fn() -> bool) {
        let _running = Running::enter(&self.commons);
        self.commons.end.set(self.end().min(end));
        loop {
            let window = self.next();
            let is_answerable = self
                .commons
                .post
                .borrow()
                .has_outgoing_by(window, self.commons.grid.end_of(window));
            if window > through || is_answerable || window.start() >= self.end() {
                return;
            }
            self.run_window(window);
            self.last_run = window;
            if pause() || self.commons.rows.borrow().0.len() >= ROWS_BEFORE_PAUSE {
                return;
            }
        }
    }

    /// The shard's commitment: it does nothing before this window unless mail comes.
    pub fn next(&self) -> Moment {
        self.commons.post.borrow().next()
    }

    /// When the run ends, as far as this shard knows. A stop or a failure brings it forward.
    pub fn end(&self) -> Time {
        self.commons.end.get()
    }

    /// Where another thread can see which agent is running.
    pub fn activity(&self) -> Arc<Activity> {
        Arc::clone(&self.commons.activity)
    }

    /// How many messages have reached its agents.
    pub fn delivered(&self) -> u64 {
        self.commons.tally.borrow().delivered
    }

    /// The mail for one more shard. Take all of it after each run.
    pub fn take_outgoing(&mut self) -> Option<Outgoing> {
        self.commons.post.borrow_mut().take_outgoing()
    }

    /// The rows recorded since the last call.
    pub fn take_rows(&mut self) -> Rows {
        self.commons.rows.take()
    }

    /// The earliest failure since the last call.
    pub fn take_failure(&mut self) -> Option<Failure> {
        self.failure.take()
    }

    /// The totals so far, with the agents that are still waiting.
    pub fn tally(&self) -> Tally {
        let mut tally = self.commons.tally.borrow().clone();
        tally.sent = self.commons.post.borrow().sent;
        tally.last_event = self.commons.last_event.get();
        for resident in self.residents.slots.iter().flatten() {
            resident.cx.add_as_waiter(&mut tally);
        }
        tally
    }
}

/// Agents' destructors may still use their contexts, or panic, but the results are in by now.
impl Drop for Shard {
    fn drop(&mut self) {
        for resident in self.residents.slots.drain(..).flatten() {
            drop(catch_unwind(AssertUnwindSafe(|| drop(resident))));
        }
        // What a destructor spawned holds on to the commons, which would then never be freed.
        while let Some(birth) = { self.commons.births.borrow_mut().pop() } {
            drop(catch_unwind(AssertUnwindSafe(|| drop(birth))));
        }
    }
}
