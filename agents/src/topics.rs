//! Topics: what is published under a name goes to all who have subscribed to that name.
//!
//! A hub passes it on, so a publication takes two latencies. It reaches those whose subscription
//! had reached the hub before it did, and one publisher's values arrive in order. Lossy links can
//! drop a publication on either leg, but never a subscription or its end.

use std::collections::{BTreeMap, BTreeSet};

use rmpv::Value;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use weser_platform::Performative::{Inform, Request};
use weser_platform::{AgentId, Context, Message, Result, Time, World};

use crate::Breach;
use crate::conversation::{Exchange, Key, SUBSCRIBE};
use crate::service::{Event, Service};
use crate::subscribe::Subscription;

/// The address of a hub for any number of topics. A model can have several, which spreads the work.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Topics(AgentId);

/// What a subscriber gets.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Post<T> {
    /// Who published it.
    pub publisher: AgentId,
    /// What was published.
    pub value: T,
}

#[derive(Serialize, Deserialize)]
struct Publication<N, T> {
    topic: N,
    value: T,
}

impl Topics {
    /// Declares a hub agent with this name.
    pub fn add(world: &mut World, name: &str) -> Topics {
        Topics(world.add(name, pass_on))
    }

    /// The hub that the model declared under this name.
    pub fn named(cx: &Context, name: &str) -> Result<Topics> {
        cx.agent(name).map(Topics)
    }

    /// Sends a value to the topic's subscribers, this agent too if it is one.
    pub fn publish(self, cx: &Context, topic: &str, value: &(impl Serialize + ?Sized)) {
        let publication = Message::new(Request).to(self.0).with_conversation(cx.new_conversation());
        cx.send(publication.with_content(&Publication { topic, value }));
    }

    /// Subscribes to a topic whose values have the type `T`. Drop or cancel the subscription to
    /// unsubscribe; it also ends with its agent.
    pub async fn subscribe<'a, T: DeserializeOwned>(
        self,
        cx: &'a Context,
        topic: &str,
    ) -> Result<Subscription<'a, Post<T>>, Breach> {
        Subscription::open(Exchange::open(cx, &SUBSCRIBE).reliable(), self.0, topic, None).await
    }
}

async fn pass_on(cx: &Context) -> Result<()> {
    let mut service = Service::new(cx);
    let mut audiences: BTreeMap<String, BTreeSet<(AgentId, Key)>> = BTreeMap::new();
    let mut topics: BTreeMap<Key, String> = BTreeMap::new();
    loop {
        match service.next::<Publication<String, Value>, String>(Time::NEVER).await {
            Event::Request(Publication { topic, value }, publisher) => {
                publisher.close();
                // Not sent as a reply to the subscription, which would make it reliable.
                let post = Message::new(Inform)
                    .with_protocol(SUBSCRIBE.name)
                    .with_content(&Post { publisher: publisher.id(), value });
                for &(subscriber, (conversation, _)) in audiences.get(&topic).into_iter().flatten()
                {
                    cx.send(post.clone().to(subscriber).with_conversation(conversation));
                }
            }
            Event::Subscribed(key, topic) => {
                audiences.entry(topic.clone()).or_default().insert((key.1, key));
                topics.insert(key, topic);
            }
            Event::Unsubscribed(key) => {
                let topic = topics.remove(&key).unwrap_or_default();
                if audiences
                    .get_mut(&topic)
                    .is_some_and(|audience| audience.remove(&(key.1, key)) && audience.is_empty())
                {
                    audiences.remove(&topic);
                }
            }
            Event::Ended(_) | Event::Alarm => {}
        }
    }
}
