//! The shard's side of a context: handing an agent its mail, and polling it.

use std::task::{self, Poll};

use super::Context;
use crate::acl::{Kind, Performatives};
use crate::agent::Life;
use crate::results::Tally;
use crate::{Message, Result, Time};

const UNDRIVEN: &str = "awaits something that the platform does not drive, such as a tokio timer or \
    a channel to another agent, and would wait for ever; use `cx.sleep` and messages, or `cx.outside`";

impl Context {
    #[inline]
    pub(crate) fn alarm(&self) -> Time {
        self.alarm.get()
    }

    #[inline]
    pub(crate) fn start(&self) -> Time {
        self.start
    }

    /// Hands over a message that is due now, and says whether the agent was waiting for it.
    #[inline]
    pub(crate) fn deliver(&self, message: Message) -> bool {
        let place = self.deliveries.replace(self.deliveries.get() + 1);
        {
            let mut tally = self.commons.tally.borrow_mut();
            tally.delivered += 1;
            tally.digest.add_delivery(&message, place);
        }
        self.commons.trace(|tracer| tracer.delivery(&message));
        if !matches!(message.envelope.kind, Kind::Mail | Kind::Bounce) {
            if message.envelope.kind.has_phase() {
                return self.take_in_phase(message);
            }
            self.take_word(message);
            return false;
        }
        let mut awaited = self.listening.get().contains(message.envelope.performative);
        let latecomers = self.rare.borrow().as_ref().and_then(|rare| {
            awaited |= rare.tasks.wake_for(&message);
            rare.conversations.latecomers_for(&message)
        });
        if latecomers.is_some_and(|deal_with| deal_with(self, &message)) {
            return awaited;
        }
        let mut inbox = self.inbox.borrow_mut();
        let inbox =
            inbox.get_or_insert_with(|| self.commons.spare_inbox.take().unwrap_or_default());
        if inbox.len() >= self.commons.inbox_limit {
            self.overflow(&message);
        }
        inbox.push(place, message);
        awaited
    }

    #[cold]
    pub(super) fn overflow(&self, message: &Message) {
        self.commons.fail(format!(
            "has {} unread messages and gets another {} from {}; have it read its mail, or raise \
             `limits.inbox` in the scenario",
            self.commons.inbox_limit,
            message.envelope.performative,
            self.name_of(message.sender()),
        ));
    }

    /// Runs the agent until it has to wait, and infers its commitment from what it awaits.
    #[inline]
    pub(crate) fn resume(&self, life: &mut Life) -> Poll<Result<()>> {
        let commons = &*self.commons;
        if let Some(rare) = self.rare.borrow_mut().as_mut() {
            rare.tasks.wake_sleeps(self.now());
        }
        commons.begin_instant();
        let mut refreshed = false;
        loop {
            self.alarm.set(Time::NEVER);
            self.listening.set(Performatives::NONE);
            commons.begin_poll();
            let poll = life.as_mut().poll(&mut task::Context::from_waker(commons.waker()));
            if poll.is_ready() || commons.has_failed() {
                return poll;
            }
            if commons.was_woken() && commons.may_continue_without_time_passing() {
                continue;
            }
            // A wait left its note and was then dropped, like the loser of a `select`. One more poll
            // has only the living waits leave theirs.
            if !commons.stale_notes.get() || std::mem::replace(&mut refreshed, true) {
                break;
            }
        }
        if commons.has_errand() {
            // It is not done with this time yet.
            self.alarm.set(self.now());
            return Poll::Pending;
        }
        let mut driven =
            self.listening.get() != Performatives::NONE || commons.waits_for_ever.get();
        if let Some(rare) = self.rare.borrow().as_ref() {
            self.alarm.set(self.alarm.get().min(rare.tasks.next_alarm()));
            driven |= rare.tasks.awaits_mail() || rare.calls.is_waiting();
        }
        if !driven && self.alarm.get() == Time::NEVER {
            commons.fail(UNDRIVEN.to_owned());
        }
        Poll::Pending
    }

    /// Lends an empty inbox to the next agent, so that one warm inbox serves a whole shard.
    #[inline(always)]
    pub(crate) fn release_inbox(&self) {
        if let Some(mut empty) = self.inbox.borrow_mut().take_if(|inbox| inbox.len() == 0) {
            empty.shrink();
            if let Some(surplus) = self.commons.spare_inbox.replace(Some(empty)) {
                discard(surplus);
            }
        }
    }

    pub(crate) fn unread(&self) -> u64 {
        let calls = self.rare.borrow().as_ref().map_or(0, |rare| rare.calls.unread());
        (calls + self.inbox.borrow().as_ref().map_or(0, |inbox| inbox.len())) as u64
    }

    /// Accounts for an agent that outlives the run. A service that waits for calls has left nothing
    /// undone, and is not counted as waiting.
    pub(crate) fn add_as_waiter(&self, tally: &mut Tally) {
        tally.unread += self.unread();
        tally.alarms_pending |= self.alarm.get() != Time::NEVER;
        let is_idle =
            |rare: &super::RareState| rare.calls.awaits_call() && !rare.calls.awaits_answer();
        if self.alarm.get() == Time::NEVER && self.rare.borrow().as_deref().is_some_and(is_idle) {
            return;
        }
        tally.add_waiter(self.id, || self.describe_wait());
    }

    fn describe_wait(&self) -> String {
        let tasks =
            self.rare.borrow().as_ref().map_or(Performatives::NONE, |rare| rare.tasks.wanted());
        let wanted: Vec<_> =
            tasks.union(self.listening.get()).iter().map(|act| act.name()).collect();
        let mail = match wanted.len() {
            0 => None,
            1..=3 => Some(format!("a message ({})", wanted.join(", "))),
            _ => Some("a message".to_owned()),
        };
        let calls = self.rare.borrow().as_ref().and_then(|rare| match &rare.calls {
            calls if calls.awaits_answer() => Some("the answer to a call"),
            calls => calls.awaits_call().then_some("a call"),
        });
        let mail = calls
            .map(str::to_owned)
            .into_iter()
            .chain(mail)
            .reduce(|one, other| format!("{one} or {other}"));
        match (mail, self.alarm.get()) {
            (None, Time::NEVER) => "nothing that can come".to_owned(),
            (None, time) => format!("the time {time}"),
            (Some(mail), Time::NEVER) => mail,
            (Some(mail), time) => format!("{mail} or the time {time}"),
        }
    }
}

/// Out of line, so that the common case, in which there is nothing to drop, stays short.
#[cold]
#[inline(never)]
fn discard(inbox: Box<super::Inbox>) {
    drop(inbox);
}
