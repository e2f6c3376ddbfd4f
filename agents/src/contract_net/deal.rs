//! An accepted bid, as the initiator holds it.

use std::rc::Rc;
use std::time::Duration;

use serde::de::DeserializeOwned;
use weser_platform::Performative::{self, Failure, Inform, NotUnderstood};
use weser_platform::template::party;
use weser_platform::{AgentId, Message, Template};

use crate::Breach;
use crate::conversation::{CANCELLING, Exchange};

pub(super) const RESULTS: [Performative; 3] = [Inform, Failure, NotUnderstood];

/// An accepted bid, whose result is still to come. If it is dropped, the job goes on and its result
/// is discarded.
pub struct Deal<'a, B> {
    pub(super) exchange: Rc<Exchange<'a>>,
    pub(super) bidder: AgentId,
    pub(super) bid: B,
}

impl<B> Deal<'_, B> {
    /// Who won.
    pub fn bidder(&self) -> AgentId {
        self.bidder
    }

    /// The winning bid.
    pub fn bid(&self) -> &B {
        &self.bid
    }

    /// Waits until the bidder has done the job or given it up. Only the caller knows how long that
    /// may take, so on lossy links put it in a timeout. A deal has one result; a wait that is dropped
    /// or timed out does not use it up.
    pub async fn result<T: DeserializeOwned>(&self) -> Result<T, Breach> {
        let answer = self.exchange.cx.receive(self.exchange.id().and(self.answers())).await;
        match answer.performative() {
            Inform => self.exchange.content(&answer),
            _ => Err(Breach::told_by(self.exchange.cx, &answer)),
        }
    }

    /// Asks the bidder to stop, and waits at most `patience` to hear that it did. The result is then
    /// a failure; if it would not stop, the result is still to come.
    pub async fn cancel(&self, patience: Duration) -> Result<(), Breach> {
        let answers_cancel = |answer: &Message| answer.in_reply_to() == Some(CANCELLING);
        self.exchange.cancel(self.bidder, self.of_bidder().and(answers_cancel), patience).await
    }

    fn of_bidder(&self) -> impl Template + Copy + use<B> {
        party(self.bidder).and(RESULTS)
    }

    /// Late answers to a round or to a `cancel` carry a tag, and a result none.
    fn answers(&self) -> impl Template + Copy + use<B> {
        self.of_bidder().and(|answer: &Message| answer.in_reply_to().is_none())
    }
}
