//! FIPA's query: one agent asks another whether something is so, or for a value.

use std::time::Duration;

use serde::Serialize;
use serde::de::DeserializeOwned;
use weser_platform::{AgentId, Context, Performative, Result};

use crate::conversation::{self, Exchange, QUERY};
use crate::{Breach, Caller, Decline, Pending};

/// Asks `agent` whether a proposition holds, by `query-if`.
pub async fn whether(
    cx: &Context,
    agent: AgentId,
    proposition: &(impl Serialize + ?Sized),
    patience: Duration,
) -> Result<bool, Breach> {
    Pending::start(
        Exchange::open(cx, &QUERY),
        Performative::QueryIf,
        agent,
        proposition,
        Some(patience),
    )
    .result()
    .await
}

/// Asks `agent` for the value that a description refers to, by `query-ref`.
pub async fn value<T: DeserializeOwned>(
    cx: &Context,
    agent: AgentId,
    description: &(impl Serialize + ?Sized),
    patience: Duration,
) -> Result<T, Breach> {
    Pending::start(
        Exchange::open(cx, &QUERY),
        Performative::QueryRef,
        agent,
        description,
        Some(patience),
    )
    .result()
    .await
}

/// Serves both kinds of query, as [`request::serve`](crate::request::serve) does requests. For
/// answers of several types, give `T` as an untagged enum.
pub async fn serve<Q: DeserializeOwned, T: Serialize>(
    cx: &Context,
    handler: impl AsyncFn(Q, &Caller<'_>) -> Result<T, Decline>,
) -> Result<()> {
    conversation::serve(cx, &QUERY, handler).await
}
