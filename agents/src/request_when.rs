//! FIPA's request-when: one agent asks another to do something once a condition holds.

use std::time::Duration;

use serde::Serialize;
use serde::de::DeserializeOwned;
use weser_platform::{AgentId, Context, Performative, Result};

use crate::conversation::{self, Exchange, REQUEST_WHEN};
use crate::{Caller, Decline, Pending};

/// Asks `agent` to carry out `action` when `condition` holds. `patience` covers all of it, the wait
/// for the condition too.
pub fn start<'a>(
    cx: &'a Context,
    agent: AgentId,
    action: &(impl Serialize + ?Sized),
    condition: &(impl Serialize + ?Sized),
    patience: Duration,
) -> Pending<'a> {
    Pending::start(
        Exchange::open(cx, &REQUEST_WHEN),
        Performative::RequestWhen,
        agent,
        &(action, condition),
        Some(patience),
    )
}

/// Serves such requests, as [`request::serve`](crate::request::serve) does plain ones. The handler
/// gets the action and the condition. It refuses or calls [`Caller::agree`], awaits the condition,
/// as with [`Observable::until`](crate::Observable::until), and then acts.
pub async fn serve<A: DeserializeOwned, C: DeserializeOwned, T: Serialize>(
    cx: &Context,
    handler: impl AsyncFn(A, C, &Caller<'_>) -> Result<T, Decline>,
) -> Result<()> {
    conversation::serve(cx, &REQUEST_WHEN, async |(action, condition), caller| {
        handler(action, condition, caller).await
    })
    .await
}
