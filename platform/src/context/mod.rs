//! An agent's one door to the world: time, mail, chance and results.

mod calls;
mod dialogue;
mod inbox;
mod mail;
mod outside;
mod results;
mod tasks;
mod turn;
mod waits;
mod watching;

use std::any::TypeId;
use std::cell::{Cell, RefCell, RefMut};
use std::rc::Rc;
use std::time::Duration;

use anyhow::anyhow;
use xxhash_rust::xxh3::xxh3_64;

pub use calls::{Answer, Call};
pub use dialogue::Dialogue;
pub(crate) use inbox::Inbox;
pub(crate) use outside::Errand;
pub use outside::OutsideTask;

use crate::acl::Performatives;
use crate::random::Purpose;
use crate::results::Deed;
use crate::shard::{Birth, Commons};
use crate::{Agent, AgentId, Group, Random, Result, Time};

/// What an agent can see and do.
///
/// Nothing but awaiting takes simulated time. A call that cannot be carried out, such as a message
/// with no receiver, fails the agent when it next awaits or returns.
pub struct Context {
    commons: Rc<Commons>,
    id: AgentId,
    /// Mail that is due earlier finds no agent.
    start: Time,
    /// When the agent next acts if no mail wakes it: its inferred commitment.
    alarm: Cell<Time>,
    /// What the receives that the agent itself polls, not a task within it, are waiting for.
    listening: Cell<Performatives>,
    /// Present only while it holds mail.
    inbox: RefCell<Option<Box<Inbox>>>,
    deliveries: Cell<u64>,
    deeds: Cell<u64>,
    random: Random,
    rare: RefCell<Option<Box<RareState>>>,
}

/// What many agents never need, kept out of line so that a million of them stay small.
#[derive(Default)]
struct RareState {
    tasks: tasks::TaskWaits,
    conversations: dialogue::Conversations,
    calls: calls::Calls,
    children: u64,
    latency_random: Option<Box<Random>>,
    loss_random: Option<Box<Random>>,
    watches: watching::Watches,
    outside: outside::OutsideWaits,
}

impl Context {
    pub(crate) fn new(commons: Rc<Commons>, id: AgentId, start: Time) -> Context {
        Context {
            id,
            start,
            alarm: Cell::new(start),
            listening: Cell::new(Performatives::NONE),
            inbox: RefCell::new(None),
            deliveries: Cell::new(0),
            deeds: Cell::new(0),
            random: Random::new(commons.settings().seed, id, Purpose::Agent),
            rare: RefCell::new(None),
            commons,
        }
    }

    /// This agent's id.
    #[inline]
    pub fn id(&self) -> AgentId {
        self.id
    }

    /// The simulated time.
    #[inline]
    pub fn now(&self) -> Time {
        self.commons.now.get()
    }

    /// Every event time is a multiple of this.
    pub fn resolution(&self) -> Duration {
        self.commons.settings().resolution
    }

    /// The least time that a message takes.
    pub fn lookahead(&self) -> Duration {
        self.commons.blueprint.lookahead()
    }

    /// This agent's own random stream. What other agents draw never changes it.
    #[inline]
    pub fn random(&self) -> &Random {
        &self.random
    }

    /// An agent's name. The third child of `depot` is `depot/3`; a later descendant has a code in
    /// place of the number.
    pub fn name_of(&self, agent: AgentId) -> String {
        self.commons.blueprint.name_of(agent)
    }

    /// The declared agent with this name, such as `depot` or `truck-7`.
    pub fn agent(&self, name: &str) -> Result<AgentId> {
        let agent = self.commons.blueprint.world.roster.find(name);
        agent.ok_or_else(|| anyhow!("the model declares no agent called `{name}`"))
    }

    /// The agents that were declared together under this name.
    pub fn group(&self, name: &str) -> Result<Group> {
        let group = self.commons.blueprint.world.roster.group(name);
        group.ok_or_else(|| anyhow!("the model declares no group called `{name}`"))
    }

    /// The resource of this type that the model gave to [`World::share`](crate::World::share).
    pub fn shared<T: 'static>(&self) -> Result<&T> {
        let resource = self.commons.blueprint.world.resources.get(&TypeId::of::<T>());
        resource.and_then(|resource| resource.downcast_ref()).ok_or_else(|| {
            anyhow!(
                "the model shares no `{}`; give one to `world.share`",
                std::any::type_name::<T>()
            )
        })
    }

    /// Creates an agent, which starts one lookahead from now: in time for any message to it.
    /// It runs on its parent's thread.
    pub fn spawn<A: Agent>(&self, agent: A) -> AgentId {
        let id = {
            let mut rare = self.rare();
            rare.children += 1;
            self.id.child(rare.children)
        };
        let start = self.commons.grid.after_lookahead(self.now());
        if start == Time::NEVER {
            self.fail_by_overflow("spawned an agent that would start");
            return id;
        }
        self.note_deed(Deed::Spawn, xxh3_64(&id.to_bytes()));
        self.commons.trace(|tracer| tracer.spawn(self.id, self.now(), id));
        let cx = Rc::new(Context::new(Rc::clone(&self.commons), id, start));
        let life = crate::agent::life(move || agent, Rc::clone(&cx));
        self.commons.births.borrow_mut().push(Birth { cx, life });
        id
    }

    /// Ends the whole run one lookahead from now, the soonest that every agent can know of it.
    pub fn stop_run(&self) {
        self.note_deed(Deed::Stop, 0);
        self.commons.trace(|tracer| tracer.stop(self.id, self.now()));
        let stop = &mut self.commons.tally.borrow_mut().stop;
        *stop = stop.iter().copied().chain([(self.now(), self.id)]).min();
        self.commons.end_after_lookahead();
    }

    fn rare(&self) -> RefMut<'_, RareState> {
        RefMut::map(self.rare.borrow_mut(), |rare| &mut **rare.get_or_insert_default())
    }

    pub(crate) fn note_deed(&self, deed: Deed, detail: u64) {
        let place = self.deeds.replace(self.deeds.get() + 1);
        self.commons.tally.borrow_mut().digest.add_deed(self.now(), self.id, place, deed, detail);
    }

    /// The event time `span` after `from`. Past the clock's end, the agent fails for `doing` it.
    #[inline]
    fn event_time(&self, from: Time, span: Duration, doing: &str) -> Option<Time> {
        let time = from.checked_add(span).and_then(|time| self.commons.grid.round_up(time));
        if time.is_none() {
            self.fail_by_overflow(doing);
        }
        time
    }

    #[cold]
    fn fail_by_overflow(&self, doing: &str) {
        self.commons.fail(format!("{doing} past the end of the clock, 584 years into the run"));
    }
}
