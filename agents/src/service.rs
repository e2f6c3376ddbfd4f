//! What the platform's own services share: they answer requests at once, keep subscriptions, and
//! hear when the agents that they know of end.

use std::collections::{BTreeMap, BTreeSet};

use serde::de::DeserializeOwned;
use weser_platform::Performative::{Cancel, Failure, NotUnderstood, Request, Subscribe};
use weser_platform::{AgentId, Any, Context, ConversationId, Message, Template, Time};

use crate::Caller;
use crate::conversation::{Desk, Key, REQUEST, SUBSCRIBE, confirm_cancel};

pub(crate) enum Event<'a, R, S> {
    Request(R, Caller<'a>),
    /// The subscription has been accepted.
    Subscribed(Key, S),
    Unsubscribed(Key),
    Ended(AgentId),
    /// The time that was given to `next` has come.
    Alarm,
}

/// It takes all of its agent's mail.
pub(crate) struct Service<'a> {
    cx: &'a Context,
    requests: Desk<'a>,
    subscriptions: Desk<'a>,
    subscribers: BTreeMap<Key, Caller<'a>>,
    watching: ConversationId,
    watched: BTreeSet<AgentId>,
}

impl<'a> Service<'a> {
    pub fn new(cx: &'a Context) -> Service<'a> {
        Service {
            cx,
            requests: Desk::new(cx, &REQUEST),
            subscriptions: Desk::new(cx, &SUBSCRIBE),
            subscribers: BTreeMap::new(),
            watching: cx.new_conversation(),
            watched: BTreeSet::new(),
        }
    }

    /// What falls due at `alarm` comes before the mail of that time.
    pub async fn next<R: DeserializeOwned, S: DeserializeOwned>(
        &mut self,
        alarm: Time,
    ) -> Event<'a, R, S> {
        loop {
            if alarm <= self.cx.now() {
                return Event::Alarm;
            }
            let Some(message) = self.cx.timeout_at(alarm, self.next_mail(alarm)).await else {
                return Event::Alarm;
            };
            if let Some(event) = self.interpret(message) {
                return event;
            }
        }
    }

    /// Has this agent's end reported, once.
    pub fn watch(&mut self, agent: AgentId) {
        if self.watched.insert(agent) {
            self.cx.watch(agent, self.watching);
        }
    }

    pub fn subscriber(&self, key: Key) -> &Caller<'a> {
        &self.subscribers[&key]
    }

    fn next_mail(&self, alarm: Time) -> impl Future<Output = Message> + use<'a> {
        self.cx.receive(Any.and(move |message: &Message| message.received() < alarm))
    }

    fn interpret<R: DeserializeOwned, S: DeserializeOwned>(
        &mut self,
        message: Message,
    ) -> Option<Event<'a, R, S>> {
        if let Some(ended) = message.unreachable_agent().filter(|_| self.watching.matches(&message))
        {
            self.watched.remove(&ended);
            return Some(Event::Ended(ended));
        }
        let key = self.requests.key(&message)?;
        match message.performative() {
            Request => self
                .requests
                .admit(message)
                .map(|(request, caller)| Event::Request(request, caller)),
            Subscribe if !self.subscribers.contains_key(&key) => {
                let (description, subscriber) = self.subscriptions.admit(message)?;
                subscriber.agree();
                self.subscribers.insert(key, subscriber);
                Some(Event::Subscribed(key, description))
            }
            Subscribe => None,
            act @ (Cancel | Failure | NotUnderstood) => {
                let subscriber = self.subscribers.remove(&key).inspect(Caller::close);
                if act == Cancel {
                    confirm_cancel(self.cx, &message, subscriber.is_some());
                }
                subscriber.map(|_| Event::Unsubscribed(key))
            }
            _ => {
                self.requests.out_of_turn(&message);
                None
            }
        }
    }
}
