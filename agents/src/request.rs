//! FIPA's request: one agent asks another to do something, and gets the result.

use std::time::Duration;

use serde::Serialize;
use serde::de::DeserializeOwned;
use weser_platform::{AgentId, Context, Performative, Result};

use crate::conversation::{self, Exchange, REQUEST};
use crate::{Breach, Caller, Decline, Pending};

/// Asks `agent` to carry out `action`, and waits at most `patience` for the result.
pub async fn call<T: DeserializeOwned>(
    cx: &Context,
    agent: AgentId,
    action: &(impl Serialize + ?Sized),
    patience: Duration,
) -> Result<T, Breach> {
    start(cx, agent, action, patience).result().await
}

/// As [`call`], in steps: for hearing of the agreement first, or for cancelling.
pub fn start<'a>(
    cx: &'a Context,
    agent: AgentId,
    action: &(impl Serialize + ?Sized),
    patience: Duration,
) -> Pending<'a> {
    Pending::start(
        Exchange::open(cx, &REQUEST),
        Performative::Request,
        agent,
        action,
        Some(patience),
    )
}

/// Serves all requests to this agent for as long as it is awaited, each with a call of `handler` and
/// all at once. An agent has one such handler; an enum serves for several kinds of action.
pub async fn serve<A: DeserializeOwned, T: Serialize>(
    cx: &Context,
    handler: impl AsyncFn(A, &Caller<'_>) -> Result<T, Decline>,
) -> Result<()> {
    conversation::serve(cx, &REQUEST, handler).await
}

/// A request to one of the platform's services. It is never lost, so it needs no deadline.
pub(crate) async fn call_service<T: DeserializeOwned>(
    cx: &Context,
    service: AgentId,
    action: &impl Serialize,
) -> Result<T, Breach> {
    Pending::start(
        Exchange::open(cx, &REQUEST).reliable(),
        Performative::Request,
        service,
        action,
        None,
    )
    .result()
    .await
}
