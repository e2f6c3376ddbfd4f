//! The side that is asked.

use std::cell::Cell;

use serde::Serialize;
use serde::de::DeserializeOwned;
use weser_platform::Performative::{
    self, AcceptProposal, Agree, Cancel, Failure, Inform, NotUnderstood, Request,
};
use weser_platform::template::{self, InProtocol};
use weser_platform::{AgentId, Context, ConversationId, Message, Template, Time};

use super::{Decline, Protocol, RECRUITED, is_for_own_participant, party};

/// A conversation, and its initiator.
pub(crate) type Key = (ConversationId, AgentId);

/// Where all of one protocol's messages for a participant come in.
pub(crate) struct Desk<'a> {
    pub cx: &'a Context,
    pub protocol: &'static Protocol,
    in_protocol: InProtocol<'static>,
}

impl<'a> Desk<'a> {
    pub fn new(cx: &'a Context, protocol: &'static Protocol) -> Desk<'a> {
        Desk { cx, protocol, in_protocol: template::protocol(protocol.name) }
    }

    /// The same agent may be an initiator in this protocol too, and that side's mail is left alone.
    #[inline]
    pub fn mail(&self) -> impl Template + Copy + use<'a> {
        let cx = self.cx;
        self.in_protocol.and(move |message: &Message| match message.conversation() {
            Some(id) if cx.started(id) => is_for_own_participant(cx, message),
            _ => message.in_reply_to() != Some(RECRUITED),
        })
    }

    /// The message's conversation. One that has none is answered here.
    #[inline]
    pub fn key(&self, message: &Message) -> Option<Key> {
        if message.conversation().is_none() {
            self.not_understood(message, "it has no conversation id");
        }
        Some((message.conversation()?, party(message)))
    }

    /// The content, or `None` after answering `not-understood`.
    #[inline]
    pub fn content<T: DeserializeOwned>(&self, message: &Message) -> Option<T> {
        message
            .content()
            .inspect_err(super::warn_of)
            .inspect_err(|error| self.not_understood(message, &error.to_string()))
            .ok()
    }

    /// Takes an opening message: its content and its caller, or `None` after answering it here.
    pub fn admit<T: DeserializeOwned>(&self, opening: Message) -> Option<(T, Caller<'a>)> {
        let content = self.content(&opening)?;
        let caller = Caller::new(self.cx, self.protocol, opening);
        if caller.deadline().is_some_and(|deadline| deadline <= self.cx.now()) {
            caller.finish(Err::<(), _>(Decline::refuse("its deadline has passed")));
            return None;
        }
        Some((content, caller))
    }

    /// For a message that fits no open conversation.
    #[cold]
    pub fn out_of_turn(&self, message: &Message) {
        match message.performative() {
            Cancel => confirm_cancel(self.cx, message, false),
            act => self.not_understood(message, &format!("its {act} is out of turn")),
        }
    }

    /// Bad news is never answered, or two agents could go on for ever.
    #[cold]
    fn not_understood(&self, message: &Message, why: &str) {
        if !matches!(message.performative(), NotUnderstood | Failure) {
            self.cx.send(message.reply(NotUnderstood).with_content(why));
        }
    }
}

/// Answers a `cancel`.
pub(crate) fn confirm_cancel(cx: &Context, cancel: &Message, has_stopped: bool) {
    cx.send(match has_stopped {
        true => cancel.reply(Inform),
        false => cancel.reply(Failure).with_content("it is over already, or cannot be stopped"),
    });
}

/// Mail that an agent leaves unread when it ends is not returned, so its senders would wait on.
impl Drop for Desk<'_> {
    fn drop(&mut self) {
        while let Some(unread) = self.cx.try_receive(self.mail()) {
            let answer = match unread.performative() {
                act if self.protocol.opens.contains(&act) => self.protocol.refused,
                AcceptProposal | Request | Cancel => Failure,
                _ => continue,
            };
            self.cx.send(unread.reply(answer).with_content("it has stopped serving"));
        }
    }
}

/// Who is asking, as a handler sees it. If the handler is dropped unfinished, as when its agent
/// ends, the caller gets a `failure`.
pub struct Caller<'a> {
    cx: &'a Context,
    protocol: &'static Protocol,
    pub(crate) opening: Message,
    has_agreed: Cell<bool>,
    is_over: Cell<bool>,
}

impl<'a> Caller<'a> {
    #[inline]
    pub(crate) fn new(
        cx: &'a Context,
        protocol: &'static Protocol,
        opening: Message,
    ) -> Caller<'a> {
        Caller { cx, protocol, opening, has_agreed: Cell::new(false), is_over: Cell::new(false) }
    }

    /// The agent that asked.
    pub fn id(&self) -> AgentId {
        self.opening.sender()
    }

    /// How it asked, which tells a `query-if` from a `query-ref`.
    pub fn performative(&self) -> Performative {
        self.opening.performative()
    }

    /// When the answer must have arrived.
    pub fn deadline(&self) -> Option<Time> {
        self.opening.reply_by()
    }

    /// Says that the job will be done. That is optional, and worth it if the job takes long.
    pub fn agree(&self) {
        if !self.has_agreed.replace(true) && self.protocol.done == Inform {
            self.cx.send(self.opening.reply(Agree));
        }
    }

    /// Sends an `inform` that does not end the conversation.
    pub(crate) fn inform(&self, value: &(impl Serialize + ?Sized)) {
        self.has_agreed.set(true);
        self.cx.send(self.opening.reply(Inform).with_content(value));
    }

    /// Sends the last word, unless the conversation is over.
    #[inline]
    pub(crate) fn finish(&self, outcome: Result<impl Serialize, Decline>) {
        if self.is_over.replace(true) {
            return;
        }
        self.cx.send(match outcome {
            Ok(result) => self.opening.reply(self.protocol.done).with_content(&result),
            Err(Decline { is_refusal, reason }) => {
                let act = if is_refusal && !self.has_agreed.get() {
                    self.protocol.refused
                } else {
                    Failure
                };
                self.opening.reply(act).with_content(&reason)
            }
        });
    }

    /// Ends the conversation without another word.
    pub(crate) fn close(&self) {
        self.is_over.set(true);
    }
}

impl Drop for Caller<'_> {
    #[inline]
    fn drop(&mut self) {
        if !self.is_over.get() {
            self.finish(Err::<(), _>(Decline::fail("it gave up before it was done")));
        }
    }
}
