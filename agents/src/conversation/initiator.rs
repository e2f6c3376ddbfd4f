//! The side that starts a conversation.

use std::time::Duration;

use serde::Serialize;
use serde::de::DeserializeOwned;
use weser_platform::Performative::{
    self, AcceptProposal, Agree, Cancel, Failure, Inform, NotUnderstood, Propose, Refuse,
    RejectProposal,
};
use weser_platform::{AgentId, Context, ConversationId, Dialogue, Message, Template, Time};

use super::{
    Breach, CANCELLING, LATE, PROPOSE, Protocol, SUBSCRIBE, is_for_own_participant, party,
};

/// One conversation of one protocol, for as long as its initiator listens.
pub(crate) struct Exchange<'a> {
    pub cx: &'a Context,
    pub protocol: &'static Protocol,
    pub dialogue: Dialogue<'a>,
    pub is_reliable: bool,
}

impl<'a> Exchange<'a> {
    pub fn open(cx: &'a Context, protocol: &'static Protocol) -> Exchange<'a> {
        Exchange {
            cx,
            protocol,
            dialogue: cx.open_dialogue(protocol.name, deal_with_latecomer),
            is_reliable: false,
        }
    }

    /// For the platform's own services, whose traffic lossy links leave alone.
    pub fn reliable(self) -> Exchange<'a> {
        Exchange { is_reliable: true, ..self }
    }

    #[inline]
    pub fn id(&self) -> ConversationId {
        self.dialogue.id()
    }

    #[inline]
    pub fn message(&self, act: Performative) -> Message {
        let message =
            Message::new(act).with_conversation(self.id()).with_protocol(self.protocol.name);
        if self.is_reliable { message.reliable() } else { message }
    }

    /// Asks `peer` to stop, and says whether it did. `answers` are its other messages, which may
    /// cross the `cancel` and are dropped.
    pub async fn cancel(
        &self,
        peer: AgentId,
        answers: impl Template + Copy,
        patience: Duration,
    ) -> Result<(), Breach> {
        let (cx, deadline) = (self.cx, self.cx.now() + patience);
        self.send_cancel(peer);
        loop {
            let answer = cx.timeout_at(deadline, cx.receive(self.id().and(answers))).await;
            let answer = answer.ok_or_else(|| Breach::timed_out(cx, peer))?;
            if party(&answer) == peer && answer.in_reply_to() == Some(CANCELLING) {
                return if answer.performative() == Inform {
                    Ok(())
                } else {
                    Err(Breach::told_by(cx, &answer))
                };
            }
        }
    }

    pub fn send_cancel(&self, peer: AgentId) {
        self.cx.send(self.message(Cancel).to(peer).with_reply_with(CANCELLING));
    }

    /// An answer's content. One of another type is also answered with `not-understood`.
    #[inline]
    pub fn content<T: DeserializeOwned>(&self, answer: &Message) -> Result<T, Breach> {
        answer.content().inspect_err(super::warn_of).map_err(|error| {
            self.cx.send(answer.reply(NotUnderstood).with_content(&error.to_string()));
            Breach::wrong_content(self.cx, answer.sender(), &error)
        })
    }
}

/// Deals with what arrives when the initiator no longer expects it, whatever the agent is doing.
fn deal_with_latecomer(cx: &Context, late: &Message) -> bool {
    if is_for_own_participant(cx, late) {
        return false;
    }
    match late.performative() {
        Propose if late.protocol() != Some(PROPOSE.name) => {
            cx.send(late.reply(RejectProposal).with_content(LATE))
        }
        // The `cancel` may have been lost, and the publisher would go on for ever.
        Inform
            if late.protocol() == Some(SUBSCRIBE.name)
                && late.in_reply_to() != Some(CANCELLING) =>
        {
            cx.send(late.reply(Cancel).with_reply_with(CANCELLING));
        }
        _ => {}
    }
    true
}

/// Something that another agent has been asked to do. Dropping it unfinished, as its deadline does,
/// tells that agent to stop.
#[must_use = "dropping it cancels what was asked"]
pub struct Pending<'a> {
    pub(crate) exchange: Exchange<'a>,
    pub(crate) peer: AgentId,
    pub(crate) deadline: Time,
    has_agreed: bool,
    /// An answer that has been looked at, and is still to be handed over.
    next_answer: Option<Message>,
    /// Once there is one, the peer has stopped and needs no `cancel`.
    ending: Option<Result<(), Breach>>,
}

impl<'a> Pending<'a> {
    /// Without `patience` it has no deadline.
    pub(crate) fn start(
        exchange: Exchange<'a>,
        act: Performative,
        peer: AgentId,
        content: &(impl Serialize + ?Sized),
        patience: Option<Duration>,
    ) -> Pending<'a> {
        let deadline = patience.map_or(Time::NEVER, |patience| exchange.cx.now() + patience);
        exchange.dialogue.expect_only(answers(exchange.protocol));
        exchange
            .cx
            .send(exchange.message(act).to(peer).with_reply_by(deadline).with_content(content));
        Pending { exchange, peer, deadline, has_agreed: false, next_answer: None, ending: None }
    }

    /// Waits until the peer has agreed, or has done the job without saying so first.
    pub async fn agreed(&mut self) -> Result<(), Breach> {
        while !self.has_agreed && self.next_answer.is_none() {
            self.next_answer = self.receive().await?;
        }
        Ok(())
    }

    /// Waits for the result.
    pub async fn result<T: DeserializeOwned>(mut self) -> Result<T, Breach> {
        let answer = self.next().await?;
        self.finish();
        self.exchange.content(&answer)
    }

    /// Asks the peer to stop, and waits at most `patience` to hear that it did. If it had finished
    /// already, that is a [`Failed`](crate::BreachKind::Failed).
    pub async fn cancel(mut self, patience: Duration) -> Result<(), Breach> {
        self.finish();
        self.exchange.cancel(self.peer, answers(self.exchange.protocol), patience).await
    }

    /// The peer's next positive answer other than `agree`. Cancel-safe.
    pub(crate) async fn next(&mut self) -> Result<Message, Breach> {
        loop {
            if let Some(answer) = self.next_answer.take() {
                return Ok(answer);
            }
            self.next_answer = self.receive().await?;
        }
    }

    pub(crate) fn finish(&mut self) {
        self.ending.get_or_insert(Ok(()));
    }

    /// Takes one message, and gives it if it is a positive answer. Cancel-safe.
    async fn receive(&mut self) -> Result<Option<Message>, Breach> {
        self.ending.clone().transpose()?;
        let (cx, answers) =
            (self.exchange.cx, self.exchange.id().and(answers(self.exchange.protocol)));
        let answer = cx.timeout_at(self.deadline, cx.receive(answers)).await;
        // The caller may have been busy, and look only now at an answer that came too late.
        let is_in_time = |answer: &Message| answer.received() - self.deadline < cx.resolution();
        self.note(answer.filter(is_in_time))
    }

    /// Takes note of a message, or with `None` of the deadline.
    pub(crate) fn note(&mut self, answer: Option<Message>) -> Result<Option<Message>, Breach> {
        let cx = self.exchange.cx;
        let breach = match answer {
            Some(answer) if party(&answer) != self.peer => return Ok(None),
            Some(answer) if answer.performative() == self.exchange.protocol.done => {
                return Ok(Some(answer));
            }
            Some(answer) if matches!(answer.performative(), Agree | Inform) => {
                self.has_agreed |= answer.performative() == Agree;
                return Ok(None);
            }
            Some(answer) => Breach::told_by(cx, &answer),
            None => {
                self.exchange.send_cancel(self.peer);
                Breach::timed_out(cx, self.peer)
            }
        };
        self.ending = Some(Err(breach.clone()));
        Err(breach)
    }
}

impl Drop for Pending<'_> {
    fn drop(&mut self) {
        if self.ending.is_none() {
            self.exchange.send_cancel(self.peer);
        }
    }
}

/// Anything else is out of turn.
pub(crate) fn answers(protocol: &Protocol) -> [Performative; 5] {
    match protocol.done {
        AcceptProposal => [AcceptProposal, RejectProposal, Inform, Failure, NotUnderstood],
        _ => [Agree, Refuse, Inform, Failure, NotUnderstood],
    }
}
