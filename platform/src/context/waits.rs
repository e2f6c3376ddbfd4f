//! What an agent can await, and how the platform learns of it.
//!
//! A wait is polled in one of two ways. With the shard's own waker, it will be polled again whenever
//! the agent is, so it only notes in the context what it waits for, and the note lasts until the
//! next poll. That is the common case and costs no bookkeeping. With any other waker it belongs to
//! a task inside a combinator such as `FuturesUnordered`, which polls only what was woken, so it is
//! entered in [`TaskWaits`](super::tasks::TaskWaits) until it is over or dropped.

use std::pin::Pin;
use std::task::{self, Poll, Waker};
use std::time::Duration;

use pin_project_lite::pin_project;

use super::Context;
use super::tasks::Awaited;
use crate::acl::Performatives;
use crate::{Message, Template, Time};

const WAITING: &str = "waited until a time";

impl Context {
    /// Waits for `span`, rounded up to the resolution.
    #[inline]
    pub fn sleep(&self, span: Duration) -> impl Future<Output = ()> + Unpin {
        Sleep::new(self, self.event_time(self.now(), span, WAITING))
    }

    /// Waits until `time`, rounded up to the resolution. A time that has passed needs no waiting,
    /// and [`Time::NEVER`] never comes.
    #[inline]
    pub fn sleep_until(&self, time: Time) -> impl Future<Output = ()> + Unpin {
        let never = time == Time::NEVER;
        Sleep::new(self, if never { None } else { self.event_time(time, Duration::ZERO, WAITING) })
    }

    /// Waits for a matching message and takes it out of the inbox; other messages stay there.
    /// Dropping the wait loses nothing.
    #[inline]
    pub fn receive<T: Template>(&self, template: T) -> impl Future<Output = Message> + Unpin {
        Receive { cx: self, template, unseen: 0, ticket: Ticket::None }
    }

    /// Gives `future` at most `span`, and `None` if that was not enough. What happens exactly at
    /// the deadline is in time.
    #[inline]
    pub fn timeout<F: Future>(
        &self,
        span: Duration,
        future: F,
    ) -> impl Future<Output = Option<F::Output>> {
        Timeout { future, deadline: self.sleep(span) }
    }

    /// As [`timeout`](Context::timeout), with the deadline given as a time.
    #[inline]
    pub fn timeout_at<F: Future>(
        &self,
        deadline: Time,
        future: F,
    ) -> impl Future<Output = Option<F::Output>> {
        Timeout { future, deadline: self.sleep_until(deadline) }
    }
}

/// How a pending wait made itself known.
#[derive(Clone, Copy)]
enum Ticket {
    None,
    /// By a note in the context during the poll with this number.
    Noted(u64),
    /// By the entry with this number in the agent's task waits.
    Entered(u64),
}

impl Ticket {
    #[inline]
    fn renew(&mut self, cx: &Context, awaited: Awaited, waker: &Waker) {
        if cx.commons.is_own_waker(waker) {
            if let Ticket::Entered(number) = *self {
                cx.remove_task_wait(awaited, number);
            }
            match awaited {
                Awaited::Time(time) => cx.alarm.set(cx.alarm.get().min(time)),
                Awaited::Mail(hint) if hint.performatives == Performatives::NONE => {
                    cx.commons.waits_for_ever.set(true);
                }
                Awaited::Mail(hint) => {
                    cx.listening.set(cx.listening.get().union(hint.performatives))
                }
            }
            *self = Ticket::Noted(cx.commons.polls.get());
        } else {
            let number = if let Ticket::Entered(number) = *self { Some(number) } else { None };
            *self = Ticket::Entered(cx.rare().tasks.enter(awaited, number, waker));
        }
    }

    #[inline]
    fn give_up(&mut self, cx: &Context, awaited: impl FnOnce() -> Awaited) {
        match std::mem::replace(self, Ticket::None) {
            Ticket::Noted(poll) if poll == cx.commons.polls.get() => {
                cx.commons.stale_notes.set(true)
            }
            Ticket::Entered(number) => cx.remove_task_wait(awaited(), number),
            Ticket::None | Ticket::Noted(_) => {}
        }
    }
}

impl Context {
    #[inline(never)]
    fn remove_task_wait(&self, awaited: Awaited, number: u64) {
        self.rare().tasks.remove(awaited, number);
    }
}

struct Sleep<'a> {
    cx: &'a Context,
    until: Time,
    ticket: Ticket,
}

impl Sleep<'_> {
    #[inline]
    fn new(cx: &Context, until: Option<Time>) -> Sleep<'_> {
        Sleep { cx, until: until.unwrap_or(Time::NEVER), ticket: Ticket::None }
    }
}

impl Future for Sleep<'_> {
    type Output = ();

    #[inline]
    fn poll(mut self: Pin<&mut Self>, task: &mut task::Context<'_>) -> Poll<()> {
        let Sleep { cx, until, ticket } = &mut *self;
        if *until == Time::NEVER {
            cx.commons.waits_for_ever.set(true);
        } else if *until > cx.now() {
            ticket.renew(cx, Awaited::Time(*until), task.waker());
        } else if cx.commons.may_continue_without_time_passing() {
            ticket.give_up(cx, || Awaited::Time(*until));
            return Poll::Ready(());
        }
        Poll::Pending
    }
}

impl Drop for Sleep<'_> {
    #[inline]
    fn drop(&mut self) {
        self.ticket.give_up(self.cx, || Awaited::Time(self.until));
    }
}

struct Receive<'a, T: Template> {
    cx: &'a Context,
    template: T,
    /// Messages before this place in the order of delivery have been turned down already.
    unseen: u64,
    ticket: Ticket,
}

// The template is never pinned.
impl<T: Template> Unpin for Receive<'_, T> {}

impl<T: Template> Future for Receive<'_, T> {
    type Output = Message;

    #[inline(always)]
    fn poll(mut self: Pin<&mut Self>, task: &mut task::Context<'_>) -> Poll<Message> {
        let Receive { cx, template, unseen, ticket } = &mut *self;
        let found = cx.inbox.borrow_mut().as_mut().and_then(|inbox| inbox.take(template, *unseen));
        if let Some(message) = found {
            ticket.give_up(cx, || Awaited::Mail(template.hint()));
            return Poll::Ready(message);
        }
        *unseen = cx.deliveries.get();
        ticket.renew(cx, Awaited::Mail(template.hint()), task.waker());
        Poll::Pending
    }
}

impl<T: Template> Drop for Receive<'_, T> {
    #[inline]
    fn drop(&mut self) {
        self.ticket.give_up(self.cx, || Awaited::Mail(self.template.hint()));
    }
}

pin_project! {
    struct Timeout<F, S> {
        #[pin]
        future: F,
        #[pin]
        deadline: S,
    }
}

impl<F: Future, S: Future<Output = ()>> Future for Timeout<F, S> {
    type Output = Option<F::Output>;

    #[inline]
    fn poll(self: Pin<&mut Self>, task: &mut task::Context<'_>) -> Poll<Self::Output> {
        let this = self.project();
        match this.future.poll(task) {
            Poll::Ready(output) => Poll::Ready(Some(output)),
            Poll::Pending => this.deadline.poll(task).map(|()| None),
        }
    }
}
