//! The ACL message.

use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::parameters::{ProtocolCode, RareParameters};
use super::text::without_x;
use super::{Envelope, Kind};
use crate::{AgentId, ContentError, ConversationId, Performative, Time};

/// A FIPA-ACL message.
///
/// Start one with [`Message::new`] or [`Message::reply`], and hand it to
/// [`Context::send`](crate::Context::send). It displays as an ACL string.
#[derive(Clone)]
pub struct Message {
    pub(crate) envelope: Envelope,
}

macro_rules! text_parameters {
    ($($field:ident $setter:ident $meaning:literal,)*) => {$(
        #[doc = concat!("Sets ", $meaning, ".")]
        #[must_use]
        pub fn $setter(mut self, text: impl Into<String>) -> Message {
            self.rare_mut().$field = Some(text.into());
            self
        }

        #[doc = concat!("Gives ", $meaning, ".")]
        pub fn $field(&self) -> Option<&str> {
            self.envelope.rare.as_ref()?.$field.as_deref()
        }
    )*};
}

impl Message {
    /// A message with no receiver and no content yet.
    #[inline]
    #[must_use]
    pub fn new(performative: Performative) -> Message {
        Message { envelope: Envelope::new(performative) }
    }

    /// An answer to this message, addressed to its `reply-to` agents or else to its sender.
    ///
    /// It keeps the conversation, protocol, language and ontology, and its `in-reply-to` is this
    /// message's `reply-with`.
    #[inline]
    #[must_use]
    pub fn reply(&self, performative: Performative) -> Message {
        let reply = self.unaddressed_reply(performative);
        match self.reply_to() {
            [] => reply.to(self.sender()),
            agents => reply.to_all(agents.iter().copied()),
        }
    }

    #[inline]
    pub(crate) fn unaddressed_reply(&self, performative: Performative) -> Message {
        let mut reply = Message::new(performative);
        (reply.envelope.conversation, reply.envelope.protocol) =
            (self.envelope.conversation, self.envelope.protocol);
        reply.envelope.reliable = self.envelope.reliable;
        if let Some(rare) = &self.envelope.rare {
            reply.envelope.rare = Some(Arc::new(RareParameters {
                in_reply_to: rare.reply_with.clone(),
                language: rare.language.clone(),
                ontology: rare.ontology.clone(),
                protocol: rare.protocol.clone(),
                ..RareParameters::default()
            }));
        }
        reply
    }

    /// Adds a receiver. Each receiver gets a copy of its own, which does not name the others.
    #[inline]
    #[must_use]
    pub fn to(mut self, receiver: AgentId) -> Message {
        if self.envelope.receiver == AgentId::NOBODY {
            self.envelope.receiver = receiver;
        } else {
            self.rare_mut().more_receivers.push(receiver);
        }
        self
    }

    /// Adds several receivers.
    #[must_use]
    pub fn to_all(self, receivers: impl IntoIterator<Item = AgentId>) -> Message {
        receivers.into_iter().fold(self, Message::to)
    }

    /// Sets the content to any serde value of up to 16 MiB.
    #[inline]
    #[must_use]
    pub fn with_content<T: Serialize + ?Sized>(mut self, value: &T) -> Message {
        self.envelope.content.encode(value);
        self
    }

    /// Puts the message in a conversation.
    #[inline]
    #[must_use]
    pub fn with_conversation(mut self, conversation: ConversationId) -> Message {
        self.envelope.conversation = Some(conversation);
        self
    }

    /// Names the interaction protocol, such as `fipa-request`.
    #[inline]
    #[must_use]
    pub fn with_protocol(mut self, name: &str) -> Message {
        self.envelope.protocol = ProtocolCode::of(name);
        if self.envelope.protocol == ProtocolCode::OTHER {
            self.rare_mut().protocol = Some(name.to_owned());
        } else if self.envelope.rare.is_some() {
            self.rare_mut().protocol = None;
        }
        self
    }

    /// Sets the latest time at which an answer should arrive.
    #[inline]
    #[must_use]
    pub fn with_reply_by(mut self, deadline: Time) -> Message {
        self.envelope.reply_by = deadline;
        self
    }

    /// Has replies go to this agent instead of the sender. Call it again to add another.
    #[must_use]
    pub fn with_reply_to(mut self, agent: AgentId) -> Message {
        self.rare_mut().reply_to.push(agent);
        self
    }

    /// Sets a parameter of the model's own, one of FIPA's `X-` parameters. The `X-` may be left out.
    #[must_use]
    pub fn with_parameter(mut self, key: &str, value: impl Into<String>) -> Message {
        self.rare_mut().user_defined.insert(without_x(key).unwrap_or(key).to_owned(), value.into());
        self
    }

    /// Keeps lossy links from dropping this message and the replies to it, as for the traffic of a
    /// directory. See [`World::lose_messages`](crate::World::lose_messages).
    #[inline]
    #[must_use]
    pub fn reliable(mut self) -> Message {
        self.envelope.reliable = true;
        self
    }

    text_parameters! {
        reply_with with_reply_with "the tag that an answer returns as its `in-reply-to`",
        in_reply_to with_in_reply_to "the `reply-with` tag of the message that this one answers",
        language with_language "the language of the content",
        encoding with_encoding "the encoding of the content",
        ontology with_ontology "the vocabulary of the content",
    }

    /// What the sender does by this message.
    #[inline]
    pub fn performative(&self) -> Performative {
        self.envelope.performative
    }

    /// Who sent it. The platform fills this in, so it cannot be forged.
    #[inline]
    pub fn sender(&self) -> AgentId {
        if self.envelope.kind == Kind::Bounce { AgentId::AMS } else { self.envelope.origin }
    }

    /// Whom it is addressed to. A received message names only the agent that got it.
    pub fn receivers(&self) -> impl Iterator<Item = AgentId> {
        let first = Some(self.envelope.receiver).filter(|&id| id != AgentId::NOBODY);
        let more = self.envelope.rare.iter().flat_map(|rare| &rare.more_receivers);
        first.into_iter().chain(more.copied())
    }

    /// When it reached the inbox, which may be before it was taken out.
    #[inline]
    pub fn received(&self) -> Time {
        self.envelope.due
    }

    /// Whether it has content.
    #[inline]
    pub fn has_content(&self) -> bool {
        !self.envelope.content.bytes().is_empty()
    }

    /// Decodes the content.
    #[inline]
    pub fn content<'a, T: Deserialize<'a>>(&'a self) -> Result<T, ContentError> {
        let cause = match self.envelope.content.bytes() {
            [] => "the message has no content".to_owned(),
            bytes => match rmp_serde::from_slice(bytes) {
                Ok(value) => return Ok(value),
                Err(error) => super::content::in_plain_words(&error),
            },
        };
        Err(ContentError::new::<T>(self.envelope.performative, self.sender(), cause))
    }

    /// The conversation that it belongs to.
    #[inline]
    pub fn conversation(&self) -> Option<ConversationId> {
        self.envelope.conversation
    }

    /// What the platform itself uses it for, unless it is plain mail.
    #[doc(hidden)]
    pub fn purpose(&self) -> Option<&'static str> {
        match self.envelope.kind {
            Kind::Mail => None,
            Kind::Bounce => Some("bounce"),
            Kind::Watch => Some("watch"),
            Kind::Unwatch => Some("unwatch"),
            Kind::Call => Some("call"),
            Kind::Answer => Some("answer"),
            Kind::Pause => Some("pause"),
        }
    }

    /// The name of its interaction protocol.
    pub fn protocol(&self) -> Option<&str> {
        self.envelope
            .protocol
            .fipa_name()
            .or_else(|| self.envelope.rare.as_ref()?.protocol.as_deref())
    }

    /// The latest time at which an answer should arrive.
    pub fn reply_by(&self) -> Option<Time> {
        Some(self.envelope.reply_by).filter(|&time| time != Time::NEVER)
    }

    /// Who gets the replies, if not the sender.
    #[inline]
    pub fn reply_to(&self) -> &[AgentId] {
        self.envelope.rare.as_ref().map_or(&[], |rare| &rare.reply_to)
    }

    /// A parameter of the model's own.
    pub fn parameter(&self, key: &str) -> Option<&str> {
        self.envelope
            .rare
            .as_ref()?
            .user_defined
            .get(without_x(key).unwrap_or(key))
            .map(String::as_str)
    }

    /// If this is the `failure` by which the platform returns a message: the agent that had ended,
    /// or never existed.
    #[inline]
    pub fn unreachable_agent(&self) -> Option<AgentId> {
        (self.envelope.kind == Kind::Bounce).then_some(self.envelope.origin)
    }

    pub(crate) fn rare_mut(&mut self) -> &mut RareParameters {
        Arc::make_mut(self.envelope.rare.get_or_insert_default())
    }
}

impl fmt::Debug for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Message")
            .field("performative", &self.envelope.performative)
            .field("sender", &self.sender())
            .field("receiver", &self.envelope.receiver)
            .field("received", &self.envelope.due)
            .field("conversation", &self.envelope.conversation)
            .field("protocol", &self.protocol())
            .field("reply_by", &self.reply_by())
            .field("content", &self.envelope.content.bytes().escape_ascii().to_string())
            .field("other", &self.envelope.rare)
            .finish()
    }
}
