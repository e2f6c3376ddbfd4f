//! What an agent holds of a call: the call itself as its service, or the answer as its caller.

use std::marker::PhantomData;
use std::pin::Pin;
use std::task::{self, Poll};

use anyhow::anyhow;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::Awaited;
use crate::acl::Kind;
use crate::{AgentId, ContentError, Context, ConversationId, Message, Performative, Result};

/// A call that a service has still to answer. It may be kept, and answered at a later time.
/// Dropping it fails the call.
pub struct Call<'a> {
    pub(super) cx: &'a Context,
    pub(super) request: Message,
    pub(super) is_answered: bool,
}

/// The answer to a [`call`](Context::call). It is an error if the service fails the call or has ended,
/// or if the answer is of another type. Dropping it discards the answer, and does not undo the call.
#[must_use = "`tell` is for calls that need no answer"]
pub struct Answer<'a, T> {
    pub(super) cx: &'a Context,
    pub(super) call: ConversationId,
    pub(super) kind: PhantomData<fn() -> T>,
}

pub(super) struct NextCall<'a>(pub &'a Context);

impl Call<'_> {
    /// Who made it.
    pub fn caller(&self) -> AgentId {
        self.request.sender()
    }

    /// What it asks.
    pub fn request<'de, T: Deserialize<'de>>(&'de self) -> Result<T, ContentError> {
        self.request.content()
    }

    /// Whether it was made by [`call`](Context::call), and not by [`tell`](Context::tell).
    pub fn wants_answer(&self) -> bool {
        self.request.conversation().is_some()
    }

    /// Answers it. One that was made by [`tell`](Context::tell) needs no answer, and gets none.
    pub fn answer(mut self, value: &(impl Serialize + ?Sized)) {
        self.reply(Performative::Inform, value);
    }

    /// Has the caller get an error with this reason.
    pub fn fail(mut self, reason: &str) {
        self.reply(Performative::Failure, reason);
    }

    fn reply(&mut self, act: Performative, value: &(impl Serialize + ?Sized)) {
        if !std::mem::replace(&mut self.is_answered, true) && self.wants_answer() {
            self.cx.post_in_phase(
                self.request.reply(act).with_content(value),
                Kind::Answer,
                self.cx.next_phase(),
            );
        }
    }
}

impl Drop for Call<'_> {
    fn drop(&mut self) {
        self.reply(Performative::Failure, "it gave no answer");
    }
}

impl<'a> Future for NextCall<'a> {
    type Output = Call<'a>;

    fn poll(self: Pin<&mut Self>, task: &mut task::Context<'_>) -> Poll<Call<'a>> {
        if let Some(call) = self.0.try_next_call() {
            return Poll::Ready(call);
        }
        let listeners = &mut self.0.rare().calls.listeners;
        if !listeners.iter().any(|waker| waker.will_wake(task.waker())) {
            listeners.push(task.waker().clone());
        }
        Poll::Pending
    }
}

impl Drop for NextCall<'_> {
    fn drop(&mut self) {
        self.0.rare().calls.waits -= 1;
    }
}

impl<T: DeserializeOwned> Future for Answer<'_, T> {
    type Output = Result<T>;

    fn poll(self: Pin<&mut Self>, task: &mut task::Context<'_>) -> Poll<Result<T>> {
        let mut rare = self.cx.rare();
        let awaited = rare.calls.awaited.get_mut(&self.call).expect("an answer is taken once");
        let answer = match awaited {
            Awaited::Answered(_) => rare.calls.awaited.remove(&self.call),
            Awaited::Pending(Some(waker)) if waker.will_wake(task.waker()) => None,
            Awaited::Pending(waker) => waker.replace(task.waker().clone()).and(None),
        };
        drop(rare);
        let Some(Awaited::Answered(answer)) = answer else { return Poll::Pending };
        Poll::Ready(match answer.performative() {
            Performative::Inform => answer.content().map_err(Into::into),
            _ => {
                let (service, reason) =
                    (self.cx.name_of(answer.sender()), answer.content::<&str>());
                Err(anyhow!("the call to {service} failed: {}", reason.unwrap_or_default()))
            }
        })
    }
}

impl<T> Drop for Answer<'_, T> {
    fn drop(&mut self) {
        // The answer goes after the borrow, like everything that may hold a waker.
        let _awaited = self.cx.rare().calls.awaited.remove(&self.call);
    }
}
