//! The directory's own agent.

use std::collections::{BTreeMap, BTreeSet};

use weser_platform::{AgentId, Context, Result, Time};

use super::description::Trait;
use super::index::{Index, Postings, keys};
use super::{Action, Change, Entry, Listing, Query};
use crate::conversation::Key;
use crate::service::{Event, Service};
use crate::{Caller, Decline};

/// An answer has to fit in one message.
const MOST_AGENTS: usize = 1_000_000;
const LARGEST_ANSWER: usize = 15 << 20;
const LARGEST_ENTRY: usize = 1 << 20;

struct Facilitator<'a> {
    cx: &'a Context,
    service: Service<'a>,
    index: Index,
    lease_ends: BTreeMap<AgentId, Time>,
    leases: BTreeSet<(Time, AgentId)>,
    queries: BTreeMap<Key, Query>,
    /// Each subscription under one trait that it needs, so that a change meets few that it does not concern.
    interests: Postings<Key>,
}

pub(super) async fn facilitate(cx: &Context) -> Result<()> {
    let mut directory = Facilitator {
        cx,
        service: Service::new(cx),
        index: Index::default(),
        lease_ends: BTreeMap::new(),
        leases: BTreeSet::new(),
        queries: BTreeMap::new(),
        interests: Postings::default(),
    };
    loop {
        let next_lapse = directory.leases.first().copied();
        match directory.service.next(next_lapse.map_or(Time::NEVER, |(time, _)| time)).await {
            Event::Request(action, caller) => directory.carry_out(action, &caller),
            Event::Subscribed(key, query) => directory.subscribe(key, query),
            Event::Unsubscribed(key) => directory.unsubscribe(key),
            Event::Ended(agent) => directory.set(agent, None),
            Event::Alarm => {
                next_lapse.into_iter().for_each(|(_, agent)| directory.set(agent, None))
            }
        }
    }
}

impl Facilitator<'_> {
    fn carry_out(&mut self, action: Action, caller: &Caller<'_>) {
        let is_registered = self.index.services(caller.id()).is_some();
        let entry = match action {
            Action::Search(query) => return caller.finish(self.search(&query)),
            Action::List(query) => return caller.finish(self.list(&query)),
            Action::Register(entry) | Action::Modify(entry)
                if bytes(&entry.services) > LARGEST_ENTRY =>
            {
                Err("an entry may have at most 1 MiB")
            }
            Action::Register(_) if is_registered => Err("already-registered"),
            Action::Modify(_) | Action::Deregister if !is_registered => Err("not-registered"),
            Action::Register(entry) | Action::Modify(entry) => Ok(Some(entry)),
            Action::Deregister => Ok(None),
        };
        caller.finish(entry.map(|entry| self.set(caller.id(), entry)).map_err(Decline::refuse));
    }

    fn search(&self, query: &Query) -> Result<Vec<AgentId>, Decline> {
        let agents: Vec<_> = self
            .index
            .search(query)
            .take(query.limit.unwrap_or(usize::MAX).min(MOST_AGENTS + 1))
            .collect();
        if agents.len() > MOST_AGENTS { Err(too_many()) } else { Ok(agents) }
    }

    fn list(&self, query: &Query) -> Result<Vec<Listing>, Decline> {
        let agents = self.search(query)?;
        if agents.iter().filter_map(|&agent| self.index.services(agent)).map(bytes).sum::<usize>()
            > LARGEST_ANSWER
        {
            return Err(too_many());
        }
        Ok(agents.into_iter().map(|agent| self.listing(agent)).collect())
    }

    fn listing(&self, agent: AgentId) -> Listing {
        Listing { agent, services: self.index.services(agent).unwrap_or_default().to_vec() }
    }

    fn set(&mut self, agent: AgentId, entry: Option<Entry>) {
        self.lease_ends.remove(&agent).inspect(|&end| _ = self.leases.remove(&(end, agent)));
        if let Some(end) = entry.as_ref().and_then(|entry| self.cx.now().checked_add(entry.lease?))
        {
            self.lease_ends.insert(agent, end);
            self.leases.insert((end, agent));
        }
        if entry.is_some() {
            self.service.watch(agent);
        }
        let old = self.index.replace(agent, entry.map(|entry| entry.services));
        if self.queries.is_empty() {
            return;
        }
        let listing = self.listing(agent);
        let interested =
            keys(&old).chain(keys(&listing.services)).filter_map(|key| self.interests.get(&key));
        for &key in interested.flatten().collect::<BTreeSet<_>>() {
            if self.queries[&key].matches(&listing.services) {
                self.service.subscriber(key).inform(&Change::Listed(listing.clone()));
            } else if self.queries[&key].matches(&old) {
                self.service.subscriber(key).inform(&Change::Removed(agent));
            }
        }
    }

    fn subscribe(&mut self, key: Key, query: Query) {
        for agent in self.index.search(&query) {
            self.service.subscriber(key).inform(&Change::Listed(self.listing(agent)));
        }
        self.interests.insert(telling_trait(&query), key);
        self.queries.insert(key, query);
    }

    fn unsubscribe(&mut self, key: Key) {
        self.queries
            .remove(&key)
            .inspect(|query| self.interests.remove(&telling_trait(query), &key));
    }
}

/// No less than a listing of these services takes in a message.
fn bytes(services: &[super::Service]) -> usize {
    40 + services.iter().map(super::Service::bytes).sum::<usize>()
}

fn too_many() -> Decline {
    Decline::refuse("the answer would not fit in a message; narrow the query, or use `at_most`")
}

/// The trait that fewest services are likely to have.
fn telling_trait(query: &Query) -> Option<Trait> {
    let rarity = |wanted: &&Trait| match wanted {
        Trait::Name(_) => 3,
        Trait::Property(_, Some(_)) => 2,
        Trait::Kind(_) => 1,
        Trait::Property(_, None) | Trait::Protocol(_) => 0,
    };
    query.traits.iter().max_by_key(rarity).cloned()
}
