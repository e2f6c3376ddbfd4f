//! Being told when another agent has ended.

use std::collections::BTreeMap;

use super::Context;
use crate::acl::Kind;
use crate::{AgentId, ConversationId, Message, Performative};

/// The watches left with one agent, by watcher and conversation.
pub(super) type Watches = BTreeMap<(AgentId, Option<ConversationId>), Message>;

impl Context {
    /// Leaves word with `agent`, which does not notice. When it ends, or if it has, this agent gets
    /// a `failure` from [`AgentId::AMS`] in this conversation, just as for a message that did not
    /// arrive. Both ways take time as messages do, and neither is ever lost.
    #[doc(hidden)]
    pub fn watch(&self, agent: AgentId, conversation: ConversationId) {
        self.send_word(Kind::Watch, agent, conversation);
    }

    /// Takes a [`watch`](Context::watch) back. A notice that is on its way still comes.
    #[doc(hidden)]
    pub fn unwatch(&self, agent: AgentId, conversation: ConversationId) {
        self.send_word(Kind::Unwatch, agent, conversation);
    }

    fn send_word(&self, kind: Kind, agent: AgentId, conversation: ConversationId) {
        let mut word = Message::new(Performative::Subscribe)
            .to(agent)
            .with_conversation(conversation)
            .reliable();
        (word.envelope.origin, word.envelope.kind) = (self.id, kind);
        self.post(std::time::Duration::ZERO, word);
    }

    #[cold]
    pub(super) fn take_word(&self, word: Message) {
        let (key, watches) =
            ((word.envelope.origin, word.envelope.conversation), &mut self.rare().watches);
        if word.envelope.kind == Kind::Watch {
            watches.insert(key, word);
        } else {
            watches.remove(&key);
        }
    }

    /// The watches on an agent that has ended.
    pub(crate) fn take_watches(&self) -> impl Iterator<Item = Message> {
        self.rare
            .borrow_mut()
            .as_mut()
            .map(|rare| std::mem::take(&mut rare.watches))
            .unwrap_or_default()
            .into_values()
    }
}
