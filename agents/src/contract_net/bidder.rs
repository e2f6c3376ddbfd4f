//! The side that bids for jobs.

use std::collections::VecDeque;
use std::time::Duration;

use serde::Serialize;
use serde::de::DeserializeOwned;
use weser_platform::Performative::{
    AcceptProposal, Cancel, Failure, NotUnderstood, Propose, Refuse, RejectProposal,
};
use weser_platform::{AgentId, Context, Message, Performative, Time};

use super::open_bids::OpenBids;
use super::{Cancellation, Contract};
use crate::Caller;
use crate::conversation::{
    CONTRACT_NET, Desk, ITERATED_CONTRACT_NET, Key, LATE, confirm_cancel, reason,
};

/// Takes part in any number of contract nets at once, with jobs of type `J` and bids of type `B`.
///
/// It takes all calls that reach its agent, so an agent has one; an enum serves for several kinds of
/// job. A bid reserves nothing: by the time it wins, other bids may have won too.
pub struct Bidder<'a, J, B> {
    desk: Desk<'a>,
    /// Each with when it lapses.
    open: OpenBids<(J, B, Time)>,
    patience: Option<Duration>,
    /// In the order of their times. Bids that have been decided are skipped when they come up.
    lapses: VecDeque<(Time, Key)>,
}

/// What a [`Bidder`] has to deal with next.
pub enum Event<'a, J, B> {
    /// A call for bids. Answer with [`Bidder::propose`] or [`Bidder::refuse`], or drop it to say
    /// nothing. In a later round of an iterated net, it replaces the earlier bid.
    Cfp(Cfp<J>),
    /// A bid was accepted.
    Won(Contract<'a, J, B>),
    /// A bid was not.
    Lost(Loss<J, B>),
    /// An initiator wants a contract called off.
    Cancelled(Cancellation<'a>),
}

impl<'a, J: DeserializeOwned, B: Serialize> Bidder<'a, J, B> {
    /// A bidder for this agent.
    pub fn new(cx: &'a Context) -> Bidder<'a, J, B> {
        Bidder::at(Desk::new(cx, &CONTRACT_NET))
    }

    /// A bidder in iterated contract nets.
    pub fn iterated(cx: &'a Context) -> Bidder<'a, J, B> {
        Bidder::at(Desk::new(cx, &ITERATED_CONTRACT_NET))
    }

    fn at(desk: Desk<'a>) -> Bidder<'a, J, B> {
        Bidder { desk, open: OpenBids::default(), patience: None, lapses: VecDeque::new() }
    }

    /// Counts a bid as lost if no decision has come this long after it. Give it on lossy links,
    /// where a bid would otherwise stay open for ever.
    pub fn with_patience(mut self, patience: Duration) -> Bidder<'a, J, B> {
        self.patience = Some(patience);
        self
    }

    /// Waits for the next event. Dropping the wait, as a timeout does, loses nothing.
    pub async fn next(&mut self) -> Event<'a, J, B> {
        let cx = self.desk.cx;
        loop {
            let message = match self.next_lapse() {
                Time::NEVER => Some(cx.receive(self.desk.mail()).await),
                lapse => cx.timeout_at(lapse, cx.receive(self.desk.mail())).await,
            };
            let event = match message {
                Some(message) => self.interpret(message),
                None => self.lapses.pop_front().and_then(|(_, key)| self.lose(key, false)),
            };
            if let Some(event) = event {
                return event;
            }
        }
    }

    /// Bids on a call.
    pub fn propose(&mut self, call: Cfp<J>, bid: B) {
        let cx = self.desk.cx;
        cx.send(call.cfp.reply(Propose).with_content(&bid));
        let lapse = self.patience.map_or(Time::NEVER, |patience| cx.now() + patience);
        if lapse != Time::NEVER {
            self.lapses.push_back((lapse, call.key));
        }
        self.open.insert(call.key, (call.job, bid, lapse));
    }

    /// Declines a call.
    pub fn refuse(&self, call: Cfp<J>, reason: &str) {
        self.desk.cx.send(call.cfp.reply(Refuse).with_content(reason));
    }

    #[inline]
    fn next_lapse(&mut self) -> Time {
        while let Some(&(time, key)) = self.lapses.front() {
            if self.open.get(key).is_some_and(|&(_, _, lapse)| lapse == time) {
                return time;
            }
            self.lapses.pop_front();
        }
        Time::NEVER
    }

    #[inline]
    fn interpret(&mut self, message: Message) -> Option<Event<'a, J, B>> {
        let (cx, key) = (self.desk.cx, self.desk.key(&message)?);
        match message.performative() {
            Performative::Cfp => {
                // Only a call that is one of several rounds has a tag.
                if message.reply_with().is_some() {
                    self.open.remove(key);
                }
                Some(Event::Cfp(Cfp { job: self.desk.content(&message)?, key, cfp: message }))
            }
            RejectProposal | Failure | NotUnderstood => {
                self.lose(key, message.has_content() && reason(&message) == LATE)
            }
            AcceptProposal if let Some((job, bid, _)) = self.open.remove(key) => {
                Some(Event::Won(Contract {
                    job,
                    bid,
                    initiator: Caller::new(cx, self.desk.protocol, message),
                }))
            }
            Cancel if let Some(loss) = self.lose(key, false) => {
                confirm_cancel(cx, &message, true);
                Some(loss)
            }
            Cancel => {
                Some(Event::Cancelled(Cancellation { cx, cancel: message, is_granted: false }))
            }
            _ => {
                self.desk.out_of_turn(&message);
                None
            }
        }
    }

    #[inline]
    fn lose(&mut self, key: Key, late: bool) -> Option<Event<'a, J, B>> {
        self.open.remove(key).map(|(job, bid, _)| Event::Lost(Loss { job, bid, late }))
    }
}

/// Withdraws the open bids. Were one accepted later, its initiator would wait for ever.
impl<J, B> Drop for Bidder<'_, J, B> {
    fn drop(&mut self) {
        for (conversation, initiator) in self.open.sorted_keys() {
            let withdrawal = Message::new(Failure).to(initiator).with_conversation(conversation);
            self.desk.cx.send(
                withdrawal
                    .with_protocol(self.desk.protocol.name)
                    .with_content("it has stopped bidding"),
            );
        }
    }
}

/// A call for bids. It may be kept and answered later.
pub struct Cfp<J> {
    job: J,
    key: Key,
    cfp: Message,
}

impl<J> Cfp<J> {
    /// What is to be done.
    pub fn job(&self) -> &J {
        &self.job
    }

    /// Who is asking.
    pub fn initiator(&self) -> AgentId {
        self.cfp.sender()
    }

    /// When a bid must have arrived.
    pub fn deadline(&self) -> Option<Time> {
        self.cfp.reply_by()
    }
}

/// A bid that did not win: it was rejected or not understood, it lapsed, or the initiator had ended.
pub struct Loss<J, B> {
    job: J,
    bid: B,
    late: bool,
}

impl<J, B> Loss<J, B> {
    /// What was to be done.
    pub fn job(&self) -> &J {
        &self.job
    }

    /// The bid.
    pub fn bid(&self) -> &B {
        &self.bid
    }

    /// Whether it was rejected for missing the deadline.
    pub fn was_late(&self) -> bool {
        self.late
    }
}
