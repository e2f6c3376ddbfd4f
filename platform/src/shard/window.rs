//! Running one window. Agents cannot affect each other within it, so each takes one turn and goes
//! through all of its own events.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::task::Poll;

use super::calendar::Entry;
use super::order::{InboxOrder, group_by_slot};
use super::residents::Resident;
use super::{Birth, Commons, Shard};
use crate::kernel::{Failure, Moment};
use crate::results::Deed;
use crate::{AgentId, Message, Performative, Result, Time};

impl Shard {
    pub(super) fn run_window(&mut self, window: Moment) {
        let mut due = std::mem::take(&mut self.due);
        // One past the last slot: the mail for agents that are not here gathers there.
        let nobody = self.residents.slots.len() as u32;
        {
            let calendar = &mut self.commons.post.borrow_mut().calendar;
            calendar.open_next_window(&mut due);
            for entry in due.iter_mut().filter(|entry| entry.slot == Entry::UNKNOWN_SLOT) {
                let receiver = calendar.message(*entry).receiver;
                entry.slot = self.residents.find_spawned(receiver).unwrap_or(nobody);
            }
        }
        group_by_slot(&mut due, &mut self.scratch, nobody);

        let window_end = self.commons.grid.after_lookahead(window.start());
        for entries in due.chunk_by_mut(|a, b| a.slot == b.slot) {
            let (slot, has_alarm) = (entries[0].slot, entries[0].mail == Entry::ALARM);
            let mail = &mut entries[usize::from(has_alarm)..];
            if mail.len() > 1 {
                let (post, settings) = (self.commons.post.borrow(), self.commons.settings());
                mail.sort_by_key(|&entry| InboxOrder::of(post.calendar.message(entry), settings));
            }
            self.take_turn(slot, has_alarm, mail, window_end);
        }
        self.due = due;
        self.admit_births();
        self.commons.channels.borrow_mut().forget_before(window.start());
    }

    /// `alarm_rang` says that the agent's alarm lay in this window, and so has left the calendar.
    #[inline]
    fn take_turn(&mut self, slot: u32, alarm_rang: bool, mut mail: &[Entry], window_end: Time) {
        let commons = &*self.commons;
        let limit = window_end.min(commons.end.get());
        if let Some(Some(resident)) = self.residents.slots.get_mut(slot as usize) {
            let filed_alarm = if alarm_rang { Time::NEVER } else { resident.cx.alarm() };
            commons.running.set(Some(resident.cx.id()));
            let turn = catch_unwind(AssertUnwindSafe(|| live(commons, resident, &mut mail, limit)));
            let mut alarm = Time::NEVER;
            match turn {
                Ok(Poll::Pending) => {
                    resident.cx.release_inbox();
                    // An alarm left in this window lies past the run's end.
                    alarm =
                        Some(resident.cx.alarm()).filter(|&at| at >= window_end).unwrap_or(alarm);
                }
                Ok(Poll::Ready(outcome)) => {
                    self.bury(slot, outcome.err().map(|e| format!("{e:#}")))
                }
                Err(panic) => self.bury(slot, Some(describe_panic(&*panic))),
            }
            self.commons.post.borrow_mut().calendar.move_alarm(slot, filed_alarm, alarm);
        }
        for &entry in mail {
            let message = self.commons.post.borrow_mut().calendar.take_message(entry);
            if message.due < limit {
                return_to_sender(&self.commons, &message);
            }
        }
    }

    #[inline(never)]
    fn bury(&mut self, slot: u32, error: Option<String>) {
        let commons = &*self.commons;
        let Resident { cx, life } = self.residents.remove(slot);
        let last_words = catch_unwind(AssertUnwindSafe(|| drop(life))).err();
        // A fault comes before any error that follows from it.
        let cause =
            commons.take_fault().or(error).or(last_words.map(|panic| describe_panic(&*panic)));
        cx.note_deed(if cause.is_some() { Deed::Failure } else { Deed::End }, 0);
        commons.tally.borrow_mut().unread += cx.unread();
        cx.release_inbox();
        if let Some(cause) = cause {
            commons.end_after_lookahead();
            let failure = Failure { time: commons.now.get(), agent: cx.id(), cause };
            self.failure = self.failure.take().into_iter().chain([failure]).min();
        }
    }

    fn admit_births(&mut self) {
        for Birth { cx, life } in self.commons.births.borrow_mut().drain(..) {
            let start = cx.start();
            let slot = self.residents.add_spawned(Resident { cx, life });
            self.commons.post.borrow_mut().calendar.move_alarm(slot, Time::NEVER, start);
            self.commons.tally.borrow_mut().agents += 1;
        }
    }
}

/// Takes an agent through its events before `limit`, or until it ends. `mail` is left with what it
/// did not get to.
#[inline]
fn live(
    commons: &Commons,
    agent: &mut Resident,
    mail: &mut &[Entry],
    limit: Time,
) -> Poll<Result<()>> {
    let Resident { cx, life } = agent;
    let next_due = |mail: &[Entry]| {
        mail.first().map_or(Time::NEVER, |&entry| commons.post.borrow().calendar.message(entry).due)
    };
    let mut due = next_due(mail);
    loop {
        let now = due.min(cx.alarm());
        if now >= limit {
            return Poll::Pending;
        }
        commons.now.set(now);
        commons.last_event.set(commons.last_event.get().max(now));
        let mut awaited = cx.alarm() == now;
        while due == now {
            let message = commons.post.borrow_mut().calendar.take_message(mail[0]);
            *mail = &mail[1..];
            due = next_due(mail);
            if now < cx.start() {
                return_to_sender(commons, &message);
            } else {
                awaited |= cx.deliver(message);
            }
        }
        if awaited && !commons.has_failed() {
            if let Poll::Ready(outcome) = cx.resume(life) {
                return Poll::Ready(outcome);
            }
        }
        if commons.has_failed() {
            return Poll::Ready(Ok(()));
        }
    }
}

/// Answers mail that has nobody to go to with a `failure`, one lookahead later.
#[cold]
fn return_to_sender(commons: &Commons, message: &Message) {
    commons.last_event.set(commons.last_event.get().max(message.due));
    commons.tally.borrow_mut().undeliverable += 1;
    let due = commons.grid.after_lookahead(message.due);
    // Were an answer to the platform returned too, an agent that answers everything would never rest.
    if message.bounce || message.receiver == AgentId::AMS || due == Time::NEVER {
        return;
    }
    let reason =
        format!("{} has ended or never existed", commons.blueprint.name_of(message.receiver));
    let mut failure = message.unaddressed_reply(Performative::Failure).to(message.origin);
    (failure.due, failure.origin, failure.bounce) = (due, message.receiver, true);
    commons.post.borrow_mut().send(failure.with_content(&reason));
}

fn describe_panic(payload: &(dyn Any + Send)) -> String {
    let text = payload.downcast_ref::<&str>().copied();
    match text.or_else(|| payload.downcast_ref::<String>().map(String::as_str)) {
        Some(text) if text.contains("context of a Tokio") => format!(
            "used a tokio timer, socket or task, which the platform does not drive; use `cx.sleep` \
             and messages instead ({text})"
        ),
        Some(text) => format!("panicked: {text}"),
        None => "panicked".to_owned(),
    }
}
