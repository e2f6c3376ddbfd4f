//! White pages: finding an agent by name, asking it to end, and being told when it has.
//!
//! A declared agent is found at once with [`Context::agent`]. [`WhitePages`] adds names that agents
//! take during the run, which is how a spawned agent gets one that others can know.

use std::collections::BTreeMap;
use std::pin::pin;
use std::time::Duration;

use futures::future::{Either, select};
use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};
use weser_platform::{AgentId, Context, Dialogue, Performative, Result, Template, Time, World};

use crate::conversation::{Desk, ENDING, Exchange};
use crate::request::call_service;
use crate::service::{Event, Service};
use crate::{Breach, BreachKind, Decline, Pending};

/// The address of a register of names. Each call takes a message there and one back, and lossy links
/// leave those alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct WhitePages(AgentId);

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Action {
    Name(AgentId, String),
    LookUp(String),
}

impl WhitePages {
    /// Declares a register with this name.
    pub fn add(world: &mut World, name: &str) -> WhitePages {
        WhitePages(world.add(name, keep_register))
    }

    /// The register that the model declared under this name.
    pub fn named(cx: &Context, name: &str) -> Result<WhitePages> {
        cx.agent(name).map(WhitePages)
    }

    /// Gives a name to an agent: to this one, or to a child that it has just spawned. The name is
    /// free again one lookahead after that agent has ended. A name that another agent has, declared
    /// ones included, is refused.
    pub async fn name(self, cx: &Context, agent: AgentId, name: &str) -> Result<(), Breach> {
        call_service(cx, self.0, &Action::Name(agent, name.to_owned())).await
    }

    /// The agent with this name, whether it was given here or declared. A declared name stays when
    /// its agent ends.
    pub async fn look_up(self, cx: &Context, name: &str) -> Result<Option<AgentId>, Breach> {
        call_service(cx, self.0, &Action::LookUp(name.to_owned())).await
    }
}

async fn keep_register(cx: &Context) -> Result<()> {
    let mut service = Service::new(cx);
    let mut agents: BTreeMap<String, AgentId> = BTreeMap::new();
    let mut names: BTreeMap<AgentId, Vec<String>> = BTreeMap::new();
    loop {
        let event = service.next::<Action, IgnoredAny>(Time::NEVER).await;
        let holder = |name: &str| agents.get(name).copied().or_else(|| cx.agent(name).ok());
        match event {
            Event::Request(Action::LookUp(name), caller) => caller.finish(Ok(holder(&name))),
            Event::Request(Action::Name(agent, name), caller) => {
                caller.finish(match holder(&name) {
                    Some(holder) if holder == agent => Ok(()),
                    Some(holder) => Err(Decline::refuse(format!(
                        "`{name}` is the name of {}",
                        cx.name_of(holder)
                    ))),
                    None => {
                        service.watch(agent);
                        names.entry(agent).or_default().push(name.clone());
                        agents.insert(name, agent);
                        Ok(())
                    }
                })
            }
            Event::Ended(agent) => {
                names.remove(&agent).into_iter().flatten().for_each(|name| _ = agents.remove(&name))
            }
            Event::Subscribed(..) | Event::Unsubscribed(_) | Event::Alarm => {}
        }
    }
}

/// Waits until `agent` has ended. The news takes one lookahead, or a round trip if it had ended
/// before. It needs no register, and nothing of that agent.
pub async fn ended(cx: &Context, agent: AgentId) {
    let mut watch =
        Watch { cx, agent: Some(agent), dialogue: cx.open_dialogue("weser-watch", |_, _| true) };
    cx.watch(agent, watch.dialogue.id());
    cx.receive(watch.dialogue.id().and(AgentId::AMS)).await;
    watch.agent = None;
}

/// Takes the watch back if the wait is dropped.
struct Watch<'a> {
    cx: &'a Context,
    agent: Option<AgentId>,
    dialogue: Dialogue<'a>,
}

impl Drop for Watch<'_> {
    fn drop(&mut self) {
        self.agent.inspect(|&agent| self.cx.unwatch(agent, self.dialogue.id()));
    }
}

/// Asks `agent` to end, and waits at most `patience` to hear that it will or had. Only an agent
/// that is within [`until_asked_to_end`] listens; nobody is ended against its will.
pub async fn ask_to_end(cx: &Context, agent: AgentId, patience: Duration) -> Result<(), Breach> {
    match Pending::start(
        Exchange::open(cx, &ENDING),
        Performative::Request,
        agent,
        &(),
        Some(patience),
    )
    .result()
    .await
    {
        Err(breach) if breach.kind() == BreachKind::Gone => Ok(()),
        result => result,
    }
}

/// Does `work`, unless somebody asks this agent to end first. Then the work is dropped where it
/// waits and this gives `None`, after which the agent tidies up and returns.
pub async fn until_asked_to_end<F: Future>(cx: &Context, work: F) -> Option<F::Output> {
    let desk = Desk::new(cx, &ENDING);
    let asked = async {
        loop {
            let message = cx.receive(desk.mail()).await;
            if message.performative() != Performative::Request {
                desk.out_of_turn(&message);
            } else if let Some((IgnoredAny, caller)) = desk.admit(message) {
                caller.finish(Ok(()));
                // Those who asked at the same time get their wish too.
                while let Some(other) = cx.try_receive(desk.mail().and(Performative::Request)) {
                    cx.send(other.reply(Performative::Inform).with_content(&()));
                }
                return;
            }
        }
    };
    match select(pin!(work), pin!(asked)).await {
        Either::Left((output, _)) => Some(output),
        Either::Right(_) => None,
    }
}
