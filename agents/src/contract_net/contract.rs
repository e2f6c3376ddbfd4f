//! An accepted bid, as the bidder holds it.

use serde::Serialize;
use weser_platform::{AgentId, Context, Message};

use crate::{Caller, Decline};

/// A job that this agent has won. It may be kept for as long as the job takes.
#[must_use = "dropping a contract reports a failure to the initiator"]
pub struct Contract<'a, J, B> {
    pub(super) job: J,
    pub(super) bid: B,
    pub(super) initiator: Caller<'a>,
}

impl<J, B> Contract<'_, J, B> {
    /// What is to be done.
    pub fn job(&self) -> &J {
        &self.job
    }

    /// The bid that won.
    pub fn bid(&self) -> &B {
        &self.bid
    }

    /// Who awarded it.
    pub fn initiator(&self) -> AgentId {
        self.initiator.id()
    }

    /// Reports the job as done.
    pub fn done(self, result: &(impl Serialize + ?Sized)) {
        self.initiator.finish(Ok(result));
    }

    /// Gives the job up.
    pub fn fail(self, reason: &str) {
        self.initiator.finish(Err::<(), _>(Decline::fail(reason)));
    }
}

/// An initiator's wish to call a contract off. Dropping it says that the job cannot be stopped.
pub struct Cancellation<'a> {
    pub(super) cx: &'a Context,
    pub(super) cancel: Message,
    pub(super) is_granted: bool,
}

impl Cancellation<'_> {
    /// Whether it is about this contract.
    pub fn concerns<J, B>(&self, contract: &Contract<'_, J, B>) -> bool {
        let award = &contract.initiator.opening;
        (award.conversation(), award.sender()) == (self.cancel.conversation(), self.cancel.sender())
    }

    /// Gives up the contract that it concerns, and tells the initiator that the job has stopped.
    ///
    /// # Panics
    /// If it is about another contract.
    #[track_caller]
    pub fn grant<J, B>(mut self, contract: Contract<'_, J, B>) {
        assert!(self.concerns(&contract), "this cancellation is about another contract");
        contract.fail("it was cancelled");
        self.is_granted = true;
    }
}

impl Drop for Cancellation<'_> {
    fn drop(&mut self) {
        crate::conversation::confirm_cancel(self.cx, &self.cancel, self.is_granted);
    }
}
