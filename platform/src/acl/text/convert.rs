//! Between a simulation's messages and those of the string encoding.

use std::fmt::{self, Write};
use std::num::NonZeroU64;

use anyhow::Context as _;
use rmpv::Value as Packed;
use xxhash_rust::xxh3::xxh3_64;

use super::date::{self, Date};
use super::write::Value;
use super::{AclAgent, AclMessage};
use crate::shard::name_in_running_model;
use crate::{AgentId, Context, ConversationId, Message, Result};

/// The ACL string. Within an agent it shows agents' names, and elsewhere their numbers.
impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        AclMessage::from(self).fmt(f)
    }
}

/// Content that is text or bytes stays as it is. Any other value becomes an expression such as
/// `(:pallets 3 :stops (sequence a b))`, which is for reading and does not turn back into the value.
impl From<&Message> for AclMessage {
    fn from(message: &Message) -> AclMessage {
        AclMessage::with_names(message, name_in_running_model)
    }
}

impl AclMessage {
    #[doc(hidden)]
    pub fn with_names(message: &Message, name_of: impl Fn(AgentId) -> String) -> AclMessage {
        let agent = |id| AclAgent::new(name_of(id));
        let owned = |text: Option<&str>| text.map(str::to_owned);
        let user_parameters =
            message.envelope.rare.iter().flat_map(|rare| rare.user_defined.clone());
        AclMessage {
            performative: message.performative(),
            sender: Some(message.sender()).filter(|&id| id != AgentId::NOBODY).map(agent),
            receivers: message.receivers().map(agent).collect(),
            reply_to: message.reply_to().iter().copied().map(agent).collect(),
            content: message.has_content().then(|| readable(message.envelope.content.bytes())),
            reply_with: owned(message.reply_with()),
            in_reply_to: owned(message.in_reply_to()),
            encoding: owned(message.encoding()),
            language: owned(message.language()),
            ontology: owned(message.ontology()),
            reply_by: message.reply_by().map(date::write),
            protocol: owned(message.protocol()),
            conversation_id: message.conversation().map(|id| format!("{id:?}")),
            user_parameters: user_parameters.collect(),
        }
    }

    /// A message for this agent to send, whoever the string says sent it.
    ///
    /// Its receivers must be declared agents; `@` and what follows it in a name is ignored if the
    /// whole name is none. The content is a `String` if it is UTF-8, and otherwise bytes.
    pub fn to_message(&self, cx: &Context) -> Result<Message> {
        let id = |AclAgent { name, .. }: &AclAgent| {
            cx.agent(name).or_else(|_| cx.agent(name.split('@').next().unwrap_or(name)))
        };
        let mut message = Message::new(self.performative)
            .to_all(self.receivers.iter().map(id).collect::<Result<Vec<_>>>()?);
        for agent in &self.reply_to {
            message = message.with_reply_to(id(agent)?);
        }
        message = match self.content.as_deref().map(|bytes| (str::from_utf8(bytes), bytes)) {
            Some((Ok(text), _)) => message.with_content(text),
            Some((_, bytes)) => message.with_content(&Packed::from(bytes)),
            None => message,
        };
        if let Some(text) = &self.reply_by {
            let time = Date::read(text).and_then(|date| date.time(cx.now()));
            message = message.with_reply_by(
                time.with_context(|| format!("the run's clock never shows `{text}`"))?,
            );
        }
        message = self.protocol.iter().fold(message, |message, name| message.with_protocol(name));
        message.envelope.conversation = self.conversation_id.as_deref().map(conversation);
        let rare = message.rare_mut();
        (rare.reply_with, rare.in_reply_to) = (self.reply_with.clone(), self.in_reply_to.clone());
        (rare.encoding, rare.language, rare.ontology) =
            (self.encoding.clone(), self.language.clone(), self.ontology.clone());
        rare.user_defined.extend(self.user_parameters.iter().cloned());
        Ok(message)
    }
}

/// One that Weser wrote is itself again, and any other text always gives the same id.
fn conversation(text: &str) -> ConversationId {
    let own = text
        .strip_prefix('c')
        .filter(|hex| hex.len() == 16)
        .and_then(|hex| u64::from_str_radix(hex, 16).ok());
    ConversationId(
        NonZeroU64::new(own.unwrap_or_else(|| xxh3_64(text.as_bytes()))).unwrap_or(NonZeroU64::MIN),
    )
}

fn readable(encoded: &[u8]) -> Vec<u8> {
    match rmpv::decode::read_value_with_max_depth(&mut &*encoded, 256) {
        Ok(Packed::String(text)) => text.into_bytes(),
        Ok(Packed::Binary(bytes)) => bytes,
        Ok(value) => Expression(&value).to_string().into_bytes(),
        Err(_) => encoded.to_vec(),
    }
}

struct Expression<'a>(&'a Packed);

impl fmt::Display for Expression<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Packed::String(text) => Value(&String::from_utf8_lossy(text.as_bytes())).fmt(f),
            Packed::Binary(bytes) | Packed::Ext(_, bytes) => {
                f.write_str("0x")?;
                bytes.iter().try_for_each(|byte| write!(f, "{byte:02x}"))
            }
            Packed::Array(items) => {
                f.write_str("(sequence")?;
                items.iter().try_for_each(|item| write!(f, " {}", Expression(item)))?;
                f.write_char(')')
            }
            Packed::Map(entries) => {
                f.write_char('(')?;
                for (index, (key, value)) in entries.iter().enumerate() {
                    write!(
                        f,
                        "{}:{} {}",
                        if index == 0 { "" } else { " " },
                        Expression(key),
                        Expression(value)
                    )?;
                }
                f.write_char(')')
            }
            plain => plain.fmt(f),
        }
    }
}
