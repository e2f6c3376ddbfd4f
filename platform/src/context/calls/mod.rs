//! Calls to services, which take phases and no simulated time.
//!
//! Calls and answers travel as messages, but never enter an inbox, so no template can take one.

mod handles;

use std::collections::VecDeque;
use std::marker::PhantomData;
use std::task::Waker;

use rustc_hash::FxHashMap;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::Context;
use super::mail::fault_in;
use crate::acl::Kind;
use crate::clock::{CLOSING_PHASE, STAGE};
use crate::{AgentId, ConversationId, Message, Performative, Time};
use handles::NextCall;
pub use handles::{Answer, Call};

/// One agent's calls, both ways.
#[derive(Default)]
pub(super) struct Calls {
    unread: VecDeque<Message>,
    /// The tasks that wait for the next call.
    listeners: Vec<Waker>,
    /// How many [`NextCall`]s there are. Without any, the listeners are stale.
    waits: u32,
    /// Its own calls that are still awaited. The map's order never shows.
    awaited: FxHashMap<ConversationId, Awaited>,
    /// The last time and phase in which it called or answered, and in how many phases of that time.
    last: (Time, u32),
    phases: u32,
    made: u64,
}

enum Awaited {
    Pending(Option<Waker>),
    Answered(Message),
}

impl Context {
    /// The phase of the present time. Mail and alarms come in phase 0, and each call and each answer
    /// in a later phase than it was made in.
    pub fn phase(&self) -> u32 {
        self.commons.phase.get()
    }

    /// The number of the present run of 4,096 phases. [`settle`](Context::settle) waits for the next.
    #[doc(hidden)]
    pub fn stage(&self) -> u32 {
        self.phase() / STAGE
    }

    /// How many calls this agent has made, by which a service can put those of several paths in order.
    #[doc(hidden)]
    pub fn calls_made(&self) -> u64 {
        self.rare().calls.made
    }

    /// Calls an agent that was declared as a [service](crate::World::add_service). The call is made at
    /// once, arrives in the next phase, and is never lost. So is the answer.
    pub fn call<T: DeserializeOwned>(
        &self,
        service: AgentId,
        request: &(impl Serialize + ?Sized),
    ) -> Answer<'_, T> {
        let answer = self.expect_answer();
        self.post_call(
            Message::new(Performative::Request).with_conversation(answer.call),
            service,
            request,
        );
        answer
    }

    /// Makes a call that gets no answer.
    pub fn tell(&self, service: AgentId, request: &(impl Serialize + ?Sized)) {
        self.post_call(Message::new(Performative::Inform), service, request);
    }

    /// Waits for a call to this service. Those of one phase come in the order of an inbox, and all are
    /// there before the first is handed over. Dropping the wait loses nothing.
    pub fn next_call(&self) -> impl Future<Output = Call<'_>> + Unpin {
        self.rare().calls.waits += 1;
        NextCall(self)
    }

    /// The next call, if one is there already.
    pub fn try_next_call(&self) -> Option<Call<'_>> {
        let request = self.rare().calls.unread.pop_front()?;
        Some(Call { cx: self, request, is_answered: false })
    }

    /// Waits, with no time passing, until the calls that are under way have run their course: until
    /// every other agent is done with this time, or waits for an answer, or for this too.
    ///
    /// It goes on at the next multiple of 4,096 phases, so a chain of calls that is longer than that
    /// is not waited for.
    pub async fn settle(&self) {
        self.skip_to((self.stage() + 1).checked_mul(STAGE)).await;
    }

    /// Waits until the present time step ends: until every agent is done with it, or waits for an
    /// answer, or for this too. Services can then commit it, and call each other while they do.
    pub async fn end_of_step(&self) {
        if !self.is_step_over() {
            self.skip_to(Some(CLOSING_PHASE)).await;
        }
    }

    /// Whether the present time step has ended, and this is one of the phases after that.
    pub fn is_step_over(&self) -> bool {
        self.phase() >= CLOSING_PHASE
    }

    async fn skip_to(&self, phase: Option<u32>) {
        if !self.commons.blueprint.has_services() {
            return;
        }
        let answer = self.expect_answer::<()>();
        let message = Message::new(Performative::Inform).to(self.id).with_conversation(answer.call);
        self.post_in_phase(message.with_content(&()), Kind::Pause, phase);
        drop(answer.await);
    }

    fn expect_answer<T>(&self) -> Answer<'_, T> {
        let call = self.new_conversation();
        self.rare().calls.awaited.insert(call, Awaited::Pending(None));
        Answer { cx: self, call, kind: PhantomData }
    }

    fn post_call(&self, message: Message, service: AgentId, request: &(impl Serialize + ?Sized)) {
        self.rare().calls.made += 1;
        if self.commons.blueprint.is_service(service) {
            self.post_in_phase(
                message.to(service).with_content(request),
                Kind::Call,
                self.next_phase(),
            );
        } else {
            let name = self.name_of(service);
            self.commons
                .fail(format!("called {name}, which is no service; declare it with `add_service`"));
        }
    }

    fn next_phase(&self) -> Option<u32> {
        self.phase().checked_add(1)
    }

    fn post_in_phase(&self, mut message: Message, kind: Kind, phase: Option<u32>) {
        if let Some(fault) =
            (!message.envelope.content.is_inline()).then(|| fault_in(&message)).flatten()
        {
            return self.commons.fail(format!("made a call or an answer {fault}"));
        }
        let (now, limit) = ((self.now(), self.phase()), self.commons.settings().phase_limit);
        let phases = {
            let calls = &mut self.rare().calls;
            calls.phases =
                if calls.last.0 == now.0 { calls.phases + u32::from(calls.last != now) } else { 0 };
            calls.last = now;
            calls.phases
        };
        // Only `end_of_step` leads into the closing phases.
        let is_in_reach = |&phase: &u32| {
            phase != CLOSING_PHASE || kind == Kind::Pause && now.1 < CLOSING_PHASE - STAGE
        };
        let Some(phase) = phase.filter(is_in_reach).filter(|_| phases < limit) else {
            return self.commons.fail(format!(
                "has called or answered in {phases} phases while no time passed, the last time with \
                 {}; they must wait for a later time now and then, or raise `limits.phases` in the \
                 scenario",
                self.name_of(message.envelope.receiver)
            ));
        };
        let fields = &mut *message.envelope;
        (fields.origin, fields.kind, fields.due, fields.phase) = (self.id, kind, now.0, phase);
        self.commons.trace(|tracer| tracer.sent(now.0, &message));
        self.commons.post.borrow_mut().send_in_phase(message);
    }

    /// Takes a call or an answer, and says whether the agent was waiting for it.
    #[inline(never)]
    pub(super) fn take_in_phase(&self, message: Message) -> bool {
        let calls = &mut self.rare().calls;
        if message.envelope.kind == Kind::Call {
            if calls.unread.len() >= self.commons.inbox_limit {
                self.overflow(&message);
            }
            calls.unread.push_back(message);
            let is_awaited = !calls.listeners.is_empty();
            calls.listeners.drain(..).for_each(Waker::wake);
            return is_awaited;
        }
        let Some(awaited) = message.conversation().and_then(|call| calls.awaited.get_mut(&call))
        else {
            return false;
        };
        match std::mem::replace(awaited, Awaited::Answered(message)) {
            Awaited::Pending(Some(waker)) => waker.wake(),
            _ => return false,
        }
        true
    }

    /// The calls that an agent that has ended never looked at.
    pub(crate) fn take_unread_calls(&self) -> VecDeque<Message> {
        let mut rare = self.rare.borrow_mut();
        rare.as_mut().map(|rare| std::mem::take(&mut rare.calls.unread)).unwrap_or_default()
    }
}

impl Calls {
    pub fn awaits_answer(&self) -> bool {
        self.awaited.values().any(|awaited| matches!(awaited, Awaited::Pending(Some(_))))
    }

    pub fn awaits_call(&self) -> bool {
        self.waits > 0 && !self.listeners.is_empty()
    }

    #[inline]
    pub fn is_waiting(&self) -> bool {
        !self.awaited.is_empty() || self.awaits_call()
    }

    pub fn unread(&self) -> usize {
        self.unread.len()
    }
}
