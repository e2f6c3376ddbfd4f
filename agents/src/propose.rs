//! FIPA's propose: one agent offers to do something, and the other accepts or rejects.

use std::time::Duration;

use serde::Serialize;
use serde::de::DeserializeOwned;
use weser_platform::{AgentId, Context, Performative, Result};

use crate::conversation::{self, Exchange, PROPOSE};
use crate::{Breach, Caller, Decline, Pending};

/// Makes `agent` an offer. `Ok` is its acceptance, and a rejection is a
/// [`Refused`](crate::BreachKind::Refused).
pub async fn offer(
    cx: &Context,
    agent: AgentId,
    proposal: &(impl Serialize + ?Sized),
    patience: Duration,
) -> Result<(), Breach> {
    let mut pending = Pending::start(
        Exchange::open(cx, &PROPOSE),
        Performative::Propose,
        agent,
        proposal,
        Some(patience),
    );
    pending.next().await?;
    pending.finish();
    Ok(())
}

/// Weighs all offers to this agent, as [`request::serve`](crate::request::serve) does requests.
/// `Ok` accepts one, and [`Decline::refuse`] rejects it.
pub async fn serve<P: DeserializeOwned>(
    cx: &Context,
    handler: impl AsyncFn(P, &Caller<'_>) -> Result<(), Decline>,
) -> Result<()> {
    conversation::serve(cx, &PROPOSE, handler).await
}
