//! Running one window. Agents cannot affect each other within it, so each takes one turn and goes
//! through all of its own events.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::task::Poll;

use super::letter::Letter;
use super::residents::Resident;
use super::{Birth, Commons, Shard};
use crate::acl::Kind;
use crate::kernel::{Failure, Moment};
use crate::prefetch::prefetch;
use crate::results::Deed;
use crate::{AgentId, Message, Performative, Result, Time};

/// How many letters ahead a message and its receiver are asked for.
const LEAD: usize = 12;

/// A failure's text is cut after this many bytes, since it has to travel to every host.
const LONGEST_CAUSE: usize = 64 << 10;

impl Shard {
    pub(super) fn run_window(&mut self, window: Moment) {
        let mut due = std::mem::take(&mut self.due);
        self.commons.post.borrow_mut().open(window, &mut due);
        self.commons.phase.set(window.phase());
        self.commons.trace(|tracer| tracer.open(window));
        // One past the last slot: the mail for agents that are not here gathers there.
        let nobody = self.residents.slots.len() as u32;
        for letter in due.iter_mut().filter(|letter| letter.slot == Letter::UNKNOWN_SLOT) {
            let spawned =
                letter.envelope().and_then(|fields| self.residents.find_spawned(fields.receiver));
            letter.slot = spawned.unwrap_or(nobody);
        }
        self.grouper.sort_by_slot(&mut due, nobody);

        let window_end = self.commons.grid.end_of(window);
        let mut rest = &mut due[..];
        while let Some(&Letter { slot, .. }) = rest.first() {
            let mut len = 0;
            while rest.get(len).is_some_and(|letter| letter.slot == slot) {
                self.look_ahead(&rest[len..]);
                len += 1;
            }
            let (own, others) = rest.split_at_mut(len);
            rest = others;
            self.take_turn(slot, own, window_end);
        }
        if !self.errands.set_aside.is_empty() {
            self.await_errands(window_end);
        }
        due.clear();
        self.due = due;
        self.admit_births();
        self.commons.trace(|tracer| tracer.close(&mut self.commons.rows.borrow_mut()));
        self.commons.channels.borrow_mut().forget_before(window.start());
    }

    /// Has the memory for later letters on its way while earlier ones are dealt with: first the slot,
    /// and once that is here, what it points to.
    #[inline(always)]
    fn look_ahead(&self, letters: &[Letter]) {
        let slot_of = |letter: &Letter| self.residents.slots.get(letter.slot as usize);
        if let Some(slot) = letters.get(2 * LEAD).and_then(slot_of) {
            prefetch(slot, 1);
        }
        let Some([before, letter]) = letters.get(LEAD - 1..=LEAD) else { return };
        if let Some(envelope) = letter.envelope() {
            prefetch(envelope, 2);
        }
        if letter.slot != before.slot
            && let Some(Some(Resident { cx, life })) = slot_of(letter)
        {
            prefetch(&**cx, 4);
            prefetch(&**life, 3);
        }
    }

    #[inline(always)]
    pub(super) fn take_turn(&mut self, slot: u32, letters: &mut [Letter], window_end: Time) {
        // If the agent's alarm lay in this window, it has left the calendar and comes first here.
        let alarm_rang = letters[0].envelope().is_none();
        let mut mail = &mut letters[usize::from(alarm_rang)..];
        match mail {
            [] | [_] => {}
            [first, second] if first.inbox_order(second).is_gt() => std::mem::swap(first, second),
            [_, _] => {}
            _ => mail.sort_by(Letter::inbox_order),
        }

        let commons = &*self.commons;
        let limit = window_end.min(commons.end.get());
        if let Some(Some(resident)) = self.residents.slots.get_mut(slot as usize) {
            let filed_alarm = if alarm_rang { Time::NEVER } else { resident.cx.alarm() };
            commons.activity.begin_turn(resident.cx.id());
            let turn = catch_unwind(AssertUnwindSafe(|| live(commons, resident, &mut mail, limit)));
            let mut alarm = Time::NEVER;
            match turn {
                Ok(Poll::Pending) if commons.has_errand() => {
                    let rest = std::mem::take(&mut mail).iter_mut().map(Letter::take);
                    let letters = [Letter::alarm(slot)].into_iter().chain(rest).collect();
                    self.errands
                        .set_aside
                        .extend(commons.take_errand().map(|number| (number, letters)));
                }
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
            if alarm != filed_alarm {
                self.commons.post.borrow_mut().calendar.move_alarm(slot, filed_alarm, alarm);
            }
        }
        for letter in mail.iter_mut().filter(|letter| letter.due < limit) {
            return_to_sender(&self.commons, &letter.take_message());
        }
    }

    #[inline(never)]
    fn bury(&mut self, slot: u32, error: Option<String>) {
        let commons = &*self.commons;
        let Resident { cx, life } = self.residents.remove(slot);
        let last_words = catch_unwind(AssertUnwindSafe(|| drop(life))).err();
        // A fault comes before any error that follows from it.
        let mut cause =
            commons.take_fault().or(error).or(last_words.map(|panic| describe_panic(&*panic)));
        cause.iter_mut().for_each(|cause| cause.truncate(cause.floor_char_boundary(LONGEST_CAUSE)));
        commons.trace(|tracer| tracer.end(cx.id(), commons.now.get(), cause.as_deref()));
        cx.note_deed(if cause.is_some() { Deed::Failure } else { Deed::End }, 0);
        commons.tally.borrow_mut().unread += cx.unread();
        cx.release_inbox();
        commons.take_errand();
        cx.take_watches().for_each(|watch| bounce(commons, &watch, commons.now.get()));
        cx.take_unread_calls().iter().for_each(|call| fail_call(commons, call, commons.now.get()));
        if let Some(cause) = cause {
            commons.end_after_lookahead();
            let failure = Failure {
                time: commons.now.get(),
                phase: commons.phase.get(),
                agent: cx.id(),
                cause,
            };
            self.failure = self.failure.take().into_iter().chain([failure]).min();
        }
    }

    fn admit_births(&mut self) {
        if self.commons.births.borrow().is_empty() {
            return;
        }
        for Birth { cx, life } in self.commons.births.take() {
            if self.admitted.as_ref().is_some_and(|agents| !agents.contains(&cx.id())) {
                continue;
            }
            let start = cx.start();
            let slot = self.residents.add_spawned(Resident { cx, life });
            self.commons.post.borrow_mut().calendar.move_alarm(slot, Time::NEVER, start);
            self.commons.tally.borrow_mut().agents += 1;
        }
    }
}

/// Takes an agent through its events before `limit`, or until it ends. `mail` is left with what it
/// did not get to.
#[inline(always)]
fn live(
    commons: &Commons,
    agent: &mut Resident,
    mail: &mut &mut [Letter],
    limit: Time,
) -> Poll<Result<()>> {
    let Resident { cx, life } = agent;
    loop {
        let now = mail.first().map_or(Time::NEVER, |letter| letter.due).min(cx.alarm());
        if now >= limit {
            return Poll::Pending;
        }
        commons.now.set(now);
        commons.last_event.set(commons.last_event.get().max(now));
        let mut awaited = cx.alarm() == now;
        while mail.first().is_some_and(|letter| letter.due == now)
            && let Some(letter) = mail.split_off_first_mut()
        {
            if now < cx.start() {
                return_to_sender(commons, &letter.take_message());
            } else {
                awaited |= cx.deliver(letter.take_message());
            }
        }
        if awaited
            && !commons.has_failed()
            && let Poll::Ready(outcome) = cx.resume(life)
        {
            return Poll::Ready(outcome);
        }
        if commons.has_failed() {
            return Poll::Ready(Ok(()));
        }
        if commons.has_errand() {
            return Poll::Pending;
        }
    }
}

/// Answers mail that has nobody to go to with a `failure`, one lookahead later.
#[cold]
fn return_to_sender(commons: &Commons, message: &Message) {
    commons.last_event.set(commons.last_event.get().max(message.envelope.due));
    commons.tally.borrow_mut().undeliverable += 1;
    // Were an answer to the platform returned too, an agent that answers everything would never rest.
    if matches!(message.envelope.kind, Kind::Mail | Kind::Watch)
        && message.envelope.receiver != AgentId::AMS
    {
        bounce(commons, message, message.envelope.due);
    } else if message.envelope.kind == Kind::Call {
        fail_call(commons, message, message.envelope.due);
    }
}

/// Answers for a service that has ended.
fn fail_call(commons: &Commons, call: &Message, now: Time) {
    let Some(phase) = commons.phase.get().checked_add(1).filter(|_| call.conversation().is_some())
    else {
        return;
    };
    let mut failure = call.reply(Performative::Failure).with_content("it has ended");
    let fields = &mut *failure.envelope;
    (fields.origin, fields.kind, fields.due, fields.phase) =
        (call.envelope.receiver, Kind::Answer, now, phase);
    commons.post.borrow_mut().send_in_phase(failure);
}

fn bounce(commons: &Commons, message: &Message, now: Time) {
    let (due, missing) = (commons.grid.after_lookahead(now), message.envelope.receiver);
    if due == Time::NEVER {
        return;
    }
    let reason = format!("{} has ended or never existed", commons.blueprint.name_of(missing));
    let mut failure = message.unaddressed_reply(Performative::Failure).to(message.envelope.origin);
    (failure.envelope.due, failure.envelope.origin, failure.envelope.kind) =
        (due, missing, Kind::Bounce);
    commons.post.borrow_mut().send(failure.with_content(&reason));
}

fn describe_panic(payload: &(dyn Any + Send)) -> String {
    let text = payload.downcast_ref::<&str>().copied();
    match text.or_else(|| payload.downcast_ref::<String>().map(String::as_str)) {
        Some(text) if text.contains("context of a Tokio") => format!(
            "used a tokio timer, socket or task, which the platform does not drive; use `cx.sleep` \
             and messages, or `cx.outside(async {{ .. }})` ({text})"
        ),
        Some(text) => format!("panicked: {text}"),
        None => "panicked".to_owned(),
    }
}
