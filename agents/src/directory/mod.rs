//! FIPA's directory facilitator, the yellow pages: agents list their services, and others find them.
//!
//! A directory is an ordinary agent, so each call takes a message there and one back. Lossy links
//! leave those alone. An entry goes when its agent deregisters, when its lease runs out, and one
//! lookahead after its agent has ended. Results come in the order of the agents' ids, and text is
//! compared exactly.

mod description;
mod facilitator;
mod index;

pub use description::{Change, Entry, Listing, Query, Service};

use serde::{Deserialize, Serialize};
use weser_platform::{AgentId, Context, Result, World};

use crate::Breach;
use crate::conversation::{Exchange, SUBSCRIBE};
use crate::request::call_service;
use crate::subscribe::Subscription;

/// The address of a directory. A model can have several.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Directory(AgentId);

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Action {
    Register(Entry),
    Modify(Entry),
    Deregister,
    Search(Query),
    List(Query),
}

impl Directory {
    /// Declares a directory agent with this name.
    pub fn add(world: &mut World, name: &str) -> Directory {
        Directory(world.add(name, facilitator::facilitate))
    }

    /// The directory that the model declared under this name.
    pub fn named(cx: &Context, name: &str) -> Result<Directory> {
        cx.agent(name).map(Directory)
    }

    /// Its agent.
    pub fn id(self) -> AgentId {
        self.0
    }

    /// Lists this agent. An agent has one entry, and a second is refused as `already-registered`.
    pub async fn register(self, cx: &Context, entry: impl Into<Entry>) -> Result<(), Breach> {
        call_service(cx, self.0, &Action::Register(entry.into())).await
    }

    /// Replaces this agent's whole entry, which also renews its lease. It is refused as
    /// `not-registered` if there is none.
    pub async fn modify(self, cx: &Context, entry: impl Into<Entry>) -> Result<(), Breach> {
        call_service(cx, self.0, &Action::Modify(entry.into())).await
    }

    /// Removes this agent's entry. It is refused as `not-registered` if there is none.
    pub async fn deregister(self, cx: &Context) -> Result<(), Breach> {
        call_service(cx, self.0, &Action::Deregister).await
    }

    /// The agents that match. A plain text asks for that kind of service.
    pub async fn search(
        self,
        cx: &Context,
        query: impl Into<Query>,
    ) -> Result<Vec<AgentId>, Breach> {
        call_service(cx, self.0, &Action::Search(query.into())).await
    }

    /// As [`search`](Directory::search), with each agent's services.
    pub async fn listings(
        self,
        cx: &Context,
        query: impl Into<Query>,
    ) -> Result<Vec<Listing>, Breach> {
        call_service(cx, self.0, &Action::List(query.into())).await
    }

    /// Tells of each agent that matches now, and then of each change to who matches or to their
    /// entries.
    pub async fn subscribe(
        self,
        cx: &Context,
        query: impl Into<Query>,
    ) -> Result<Subscription<'_, Change>, Breach> {
        Subscription::open(Exchange::open(cx, &SUBSCRIBE).reliable(), self.0, &query.into(), None)
            .await
    }
}
