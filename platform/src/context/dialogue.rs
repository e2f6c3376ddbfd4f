//! Conversations that an agent starts.

use std::num::NonZeroU64;

use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

use super::Context;
use crate::acl::Performatives;
use crate::{AgentId, ConversationId, Message, Performative, Template};

/// Deals with a message that its dialogue no longer expects, and says whether it did.
type Latecomers = fn(&Context, &Message) -> bool;

/// A conversation that its initiator still attends to, made by [`Context::open_dialogue`].
/// Dropping it closes it.
pub struct Dialogue<'a> {
    cx: &'a Context,
    id: ConversationId,
    series: usize,
}

impl Context {
    /// An id that no other conversation has.
    pub fn new_conversation(&self) -> ConversationId {
        self.rare().conversations.series(self.id, "", None).1.next()
    }

    /// Starts a conversation on behalf of an interaction protocol. This is for Weser's own
    /// protocols; [`new_conversation`](Context::new_conversation) serves plain exchanges.
    ///
    /// Once the dialogue is dropped, each message in it, waiting or still to come, is shown to
    /// `latecomers` whatever the agent is then doing. If that returns true the message has been
    /// dealt with, and otherwise it goes to the inbox. Always give one protocol the same function.
    #[doc(hidden)]
    pub fn open_dialogue(&self, protocol: &'static str, latecomers: Latecomers) -> Dialogue<'_> {
        let mut rare = self.rare();
        let (index, series) = rare.conversations.series(self.id, protocol, Some(latecomers));
        let id = series.next();
        series.open.insert(id, Performatives::ALL);
        Dialogue { cx: self, id, series: index }
    }

    /// Whether this agent started the conversation.
    #[inline]
    #[doc(hidden)]
    pub fn started(&self, conversation: ConversationId) -> bool {
        let rare = self.rare.borrow();
        rare.as_ref().is_some_and(|rare| rare.conversations.series_of(conversation).is_some())
    }
}

impl Dialogue<'_> {
    /// The id to put on its messages.
    #[inline]
    pub fn id(&self) -> ConversationId {
        self.id
    }

    /// From now on, messages with any other performative count as latecomers.
    pub fn expect_only<const N: usize>(&self, performatives: [Performative; N]) {
        let expected = performatives.hint().performatives;
        self.cx.rare().conversations.0[self.series].open.insert(self.id, expected);
        self.sweep_inbox(performatives.not());
    }

    fn sweep_inbox(&self, unexpected: impl Template) {
        let (cx, unexpected) = (self.cx, self.id.and(unexpected));
        let latecomers = cx.rare().conversations.0[self.series].latecomers;
        let next_unread = |from| {
            let mut inbox = cx.inbox.borrow_mut();
            inbox.as_mut()?.find(&unexpected, from).map(|(place, message)| (place, message.clone()))
        };
        let mut from = 0;
        while let Some((place, message)) = next_unread(from) {
            from = place + 1;
            if latecomers.is_some_and(|deal_with| deal_with(cx, &message)) {
                drop(cx.inbox.borrow_mut().as_mut().and_then(|inbox| inbox.remove(place)));
            }
        }
    }
}

impl Drop for Dialogue<'_> {
    fn drop(&mut self) {
        self.cx.rare().conversations.0[self.series].open.remove(&self.id);
        self.sweep_inbox(crate::Any);
    }
}

/// The conversations that one agent has started, a series for each protocol.
#[derive(Default)]
pub(super) struct Conversations(Vec<Series>);

/// Ids count up from a hash of agent and protocol. So a closed dialogue is recognised by its id,
/// and needs no memory however long an answer stays away.
struct Series {
    protocol: &'static str,
    first: NonZeroU64,
    issued: u64,
    /// The dialogues that are open, each with what it still expects.
    open: FxHashMap<ConversationId, Performatives>,
    latecomers: Option<Latecomers>,
}

impl Series {
    fn next(&mut self) -> ConversationId {
        self.issued += 1;
        ConversationId(self.first.saturating_add(self.issued - 1))
    }
}

impl Conversations {
    fn series(
        &mut self,
        agent: AgentId,
        protocol: &'static str,
        latecomers: Option<Latecomers>,
    ) -> (usize, &mut Series) {
        let index =
            self.0.iter().position(|series| series.protocol == protocol).unwrap_or_else(|| {
                let hash = xxh3_64_with_seed(&agent.to_bytes(), xxh3_64(protocol.as_bytes()));
                let first = NonZeroU64::MIN.saturating_add(hash);
                self.0.reserve_exact(1);
                self.0.push(Series {
                    protocol,
                    first,
                    issued: 0,
                    open: Default::default(),
                    latecomers,
                });
                self.0.len() - 1
            });
        (index, &mut self.0[index])
    }

    #[inline]
    fn series_of(&self, id: ConversationId) -> Option<&Series> {
        self.0.iter().find(|series| id.0.get().wrapping_sub(series.first.get()) < series.issued)
    }

    /// Who deals with this message, if its dialogue no longer expects it.
    #[inline]
    pub fn latecomers_for(&self, message: &Message) -> Option<Latecomers> {
        let id = message.envelope.conversation?;
        let series = self.series_of(id)?;
        let expected =
            series.open.get(&id).is_some_and(|acts| acts.contains(message.envelope.performative));
        series.latecomers.filter(|_| !expected)
    }
}
