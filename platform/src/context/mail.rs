//! Sending, and looking into the inbox.

use std::time::Duration;

use super::Context;
use crate::acl::{CONTENT_LIMIT, Kind};
use crate::random::Purpose;
use crate::{AgentId, Message, Random, Template, Time};

const SENDING: &str = "sent a message that would arrive";

impl Context {
    /// Sends a message, which arrives after the latency.
    ///
    /// If a receiver has ended or never existed, a `failure` from [`AgentId::AMS`] comes back in
    /// the same conversation.
    #[inline]
    pub fn send(&self, message: Message) {
        self.send_after(Duration::ZERO, message);
    }

    /// Sends a message that takes `delay` longer than the latency.
    #[inline]
    pub fn send_after(&self, delay: Duration, mut message: Message) {
        (message.envelope.origin, message.envelope.kind) = (self.id, Kind::Mail);
        let plain = message.envelope.rare.is_none()
            && message.envelope.receiver != AgentId::NOBODY
            && message.envelope.content.is_inline();
        if plain {
            self.post(delay, message);
        } else {
            self.check_and_post_copies(delay, message);
        }
    }

    /// Takes the first matching message out of the inbox, if one is there already.
    #[inline]
    pub fn try_receive(&self, template: impl Template) -> Option<Message> {
        self.inbox.borrow_mut().as_mut()?.take(&template, 0)
    }

    /// A copy of the first matching message, which stays in the inbox.
    pub fn peek(&self, template: impl Template) -> Option<Message> {
        self.inbox.borrow_mut().as_mut()?.find(&template, 0).map(|(_, message)| message.clone())
    }

    /// How many matching messages are in the inbox.
    pub fn count(&self, template: impl Template) -> usize {
        self.inbox.borrow_mut().as_mut().map_or(0, |inbox| inbox.count(&template))
    }

    #[inline(never)]
    fn check_and_post_copies(&self, delay: Duration, mut message: Message) {
        let mut others = Vec::new();
        if message.envelope.rare.is_some() {
            others = std::mem::take(&mut message.rare_mut().more_receivers);
            message.envelope.rare.take_if(|rare| **rare == Default::default());
        }
        if let Some(fault) = fault_in(&message) {
            return self
                .commons
                .fail(format!("sent a message ({}) {fault}", message.envelope.performative));
        }
        for next in others {
            self.post(delay, message.clone());
            message.envelope.receiver = next;
        }
        self.post(delay, message);
    }

    #[inline]
    pub(super) fn post(&self, delay: Duration, mut message: Message) {
        if self.commons.is_lossy && self.is_lost(&message) {
            return self.commons.tally.borrow_mut().lost += 1;
        }
        let soonest = self.commons.grid.after_lookahead(self.now());
        let due = match self.commons.fixed_latency {
            // The lookahead is the latency, rounded up already.
            Some(_) if delay.is_zero() && soonest != Time::NEVER => Some(soonest),
            Some(latency) => {
                let undelayed = Time::from_nanos(self.now().as_nanos().saturating_add(latency));
                self.event_time(undelayed, delay, SENDING)
            }
            None => self.due_under_varying_latency(delay, &message),
        };
        if let Some(due) = due {
            message.envelope.due = due;
            self.commons.trace(|tracer| tracer.sent(self.now(), &message));
            self.commons.post.borrow_mut().send(message);
        }
    }

    #[inline(never)]
    fn is_lost(&self, message: &Message) -> bool {
        let (receiver, rule) = (message.envelope.receiver, &self.commons.blueprint.world.loss_rule);
        let Some(rule) =
            rule.as_ref().filter(|_| !message.envelope.reliable && receiver != self.id)
        else {
            return false;
        };
        let probability = rule(self.id, receiver, message);
        if !(0.0..=1.0).contains(&probability) {
            let receiver = self.name_of(receiver);
            self.commons.fail(format!("sent to {receiver} with a probability of loss of {probability}, which is not from 0 to 1"));
        }
        let new = || Box::new(Random::new(self.commons.settings().seed, self.id, Purpose::Loss));
        self.rare().loss_random.get_or_insert_with(new).chance(probability)
    }

    #[inline(never)]
    fn due_under_varying_latency(&self, delay: Duration, message: &Message) -> Option<Time> {
        let settings = self.commons.settings();
        let latency = match &self.commons.blueprint.world.latency_rule {
            Some(rule) => {
                rule(self.id, message.envelope.receiver, message.envelope.content.bytes().len())
            }
            None => {
                // A stream of its own, so that sending never shifts the agent's own draws.
                let new = || Box::new(Random::new(settings.seed, self.id, Purpose::Latency));
                settings.latency.draw(self.rare().latency_random.get_or_insert_with(new))
            }
        };
        if latency < settings.latency.min() {
            self.commons.fail(format!(
                "sent to {} with a latency of {latency:?}, below the lookahead of {:?}; raise the \
                 model's latency, or lower `time.latency` in the scenario",
                self.name_of(message.envelope.receiver),
                settings.latency.min(),
            ));
            return None;
        }
        let unordered = self.now().checked_add(latency).unwrap_or(Time::NEVER);
        let arrival = self.commons.channels.borrow_mut().keep_order(
            self.id,
            message.envelope.receiver,
            unordered,
        );
        self.event_time(arrival, delay, SENDING)
    }
}

pub(super) fn fault_in(message: &Message) -> Option<String> {
    if message.envelope.receiver == AgentId::NOBODY {
        return Some("with no receiver; address it with `.to(agent)`".to_owned());
    }
    if let Some(cause) = message.envelope.content.fault() {
        return Some(format!("whose content cannot be encoded: {cause}"));
    }
    let parameters = message.envelope.rare.as_ref().map_or(0, |rare| rare.encoded().len());
    let size = message.envelope.content.bytes().len().max(parameters);
    (size > CONTENT_LIMIT).then(|| {
        format!("of {size} bytes, over the limit of 16 MiB; put large data in `world.share`")
    })
}
