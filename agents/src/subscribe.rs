//! FIPA's subscribe: one agent is told a value by another, and then each change of it.

use std::marker::PhantomData;
use std::time::Duration;

use serde::Serialize;
use serde::de::DeserializeOwned;
use weser_platform::{AgentId, Context, Performative, Result, Time};

use crate::conversation::{self, Exchange, SUBSCRIBE};
use crate::{Breach, Caller, Decline, Pending};

/// Subscribes to what `description` refers to, and waits at most `patience` for `agent` to agree.
pub async fn start<'a, T: DeserializeOwned>(
    cx: &'a Context,
    agent: AgentId,
    description: &(impl Serialize + ?Sized),
    patience: Duration,
) -> Result<Subscription<'a, T>, Breach> {
    Subscription::open(Exchange::open(cx, &SUBSCRIBE), agent, description, Some(patience)).await
}

/// Values of type `T`, as they come. Dropping it cancels it.
#[must_use = "dropping a subscription cancels it"]
pub struct Subscription<'a, T> {
    pending: Pending<'a>,
    values: PhantomData<fn() -> T>,
}

impl<'a, T: DeserializeOwned> Subscription<'a, T> {
    pub(crate) async fn open(
        exchange: Exchange<'a>,
        agent: AgentId,
        description: &(impl Serialize + ?Sized),
        patience: Option<Duration>,
    ) -> Result<Subscription<'a, T>, Breach> {
        let mut pending =
            Pending::start(exchange, Performative::Subscribe, agent, description, patience);
        pending.agreed().await?;
        pending.deadline = Time::NEVER;
        Ok(Subscription { pending, values: PhantomData })
    }

    /// Waits for the next value. Values come in the order of their sending, and dropping the wait
    /// loses none. When the publisher stops or ends, this and every later call give a breach; after
    /// a value of the wrong type, the subscription goes on.
    pub async fn next(&mut self) -> Result<T, Breach> {
        let (value, Pending { exchange, peer, .. }) = (self.pending.next().await?, &self.pending);
        value.content().map_err(|error| Breach::wrong_content(exchange.cx, *peer, &error))
    }

    /// Ends it, and waits at most `patience` to hear that the publisher has stopped.
    pub async fn cancel(self, patience: Duration) -> Result<(), Breach> {
        self.pending.cancel(patience).await
    }
}

/// One subscriber, as a handler sees it.
pub struct Subscriber<'a>(&'a Caller<'a>);

impl Subscriber<'_> {
    /// The agent that subscribed.
    pub fn id(&self) -> AgentId {
        self.0.id()
    }

    /// Accepts the subscription. Sending a value does so too.
    pub fn agree(&self) {
        self.0.agree();
    }

    /// Sends a value.
    pub fn send(&self, value: &(impl Serialize + ?Sized)) {
        self.0.inform(value);
    }
}

/// Serves all subscriptions to this agent for as long as it is awaited, each with a call of
/// `handler`. That sends values until it is dropped, which happens when the subscriber cancels or
/// ends. If it returns, the subscriber is told by a `failure`.
pub async fn serve<D: DeserializeOwned>(
    cx: &Context,
    handler: impl AsyncFn(D, Subscriber<'_>) -> Result<(), Decline>,
) -> Result<()> {
    conversation::serve(cx, &SUBSCRIBE, async |description, caller| {
        handler(description, Subscriber(caller)).await?;
        Err::<(), _>(Decline::fail("it has nothing more to send"))
    })
    .await
}
