//! The side that bids for jobs.

use serde::Serialize;
use serde::de::DeserializeOwned;
use weser_platform::Performative::{
    AcceptProposal, Cfp, Failure, Inform, NotUnderstood, Propose, Refuse, RejectProposal,
};
use weser_platform::template::protocol;
use weser_platform::{AgentId, Context, ConversationId, Message, Template, Time};

use super::open_bids::OpenBids;
use super::{LATE, PROTOCOL, message, party};

/// Takes part in any number of contract nets at once, with jobs of type `J` and bids of type `B`.
///
/// It takes all calls that reach its agent, so an agent has one; an enum serves for several kinds of
/// job. A bid reserves nothing: by the time it wins, other bids may have won too.
pub struct Bidder<'a, J, B> {
    cx: &'a Context,
    open: OpenBids<(J, B)>,
}

/// What a [`Bidder`] has to deal with next.
pub enum Event<'a, J, B> {
    /// A call for bids. Answer with [`Bidder::propose`] or [`Bidder::refuse`], or drop it to say
    /// nothing.
    Call(Call<J>),
    /// A bid was accepted.
    Won(Contract<'a, J, B>),
    /// A bid was not.
    Lost(Loss<J, B>),
}

impl<'a, J: DeserializeOwned, B: Serialize> Bidder<'a, J, B> {
    /// A bidder for this agent.
    pub fn new(cx: &'a Context) -> Bidder<'a, J, B> {
        Bidder { cx, open: OpenBids::default() }
    }

    /// Waits for the next event. Dropping the wait, as a timeout does, loses nothing.
    pub async fn next(&mut self) -> Event<'a, J, B> {
        loop {
            let message = self.cx.receive(for_bidders(self.cx)).await;
            if let Some(event) = self.interpret(&message) {
                return event;
            }
        }
    }

    /// Bids on a call.
    pub fn propose(&mut self, call: Call<J>, bid: B) {
        self.cx.send(message(Propose, call.initiator, call.conversation).with_content(&bid));
        self.open.insert((call.conversation, call.initiator), (call.job, bid));
    }

    /// Declines a call.
    pub fn refuse(&self, call: Call<J>, reason: &str) {
        self.cx.send(message(Refuse, call.initiator, call.conversation).with_content(reason));
    }

    fn interpret(&mut self, received: &Message) -> Option<Event<'a, J, B>> {
        let (cx, initiator) = (self.cx, party(received));
        let complain = |act, why: &str| cx.send(received.reply(act).with_content(why));
        let open = received.conversation().and_then(|conversation| match received.performative() {
            Cfp => None,
            _ => self.open.remove((conversation, initiator)),
        });
        match (received.performative(), received.conversation(), open) {
            (Cfp, Some(conversation), _) => match received.content() {
                Ok(job) => {
                    let deadline = received.reply_by();
                    return Some(Event::Call(Call { job, initiator, conversation, deadline }));
                }
                Err(error) => complain(NotUnderstood, &error.to_string()),
            },
            (Cfp, None, _) => complain(NotUnderstood, "a call needs a conversation id"),
            (AcceptProposal, Some(conversation), Some((job, bid))) => {
                let promise = Promise { cx, initiator, conversation, kept: false };
                return Some(Event::Won(Contract { job, bid, promise }));
            }
            (AcceptProposal, _, _) => complain(Failure, "there is no such bid"),
            (_, _, Some((job, bid))) => {
                let late = received.has_content()
                    && received.content::<&str>().is_ok_and(|why| why == LATE);
                return Some(Event::Lost(Loss { job, bid, late }));
            }
            (_, _, None) => {}
        }
        None
    }
}

/// A failure in a conversation that this agent started is for its initiator's side.
fn for_bidders(cx: &Context) -> impl Template {
    let not_as_initiator = |message: &Message| {
        !matches!(message.performative(), Failure | NotUnderstood)
            || !message.conversation().is_some_and(|id| cx.started(id))
    };
    let acts = [Cfp, AcceptProposal, RejectProposal, Failure, NotUnderstood];
    protocol(PROTOCOL).and(acts).and(not_as_initiator)
}

/// Mail that an agent leaves unread when it ends is not returned, so the initiators would wait on.
impl<J, B> Drop for Bidder<'_, J, B> {
    fn drop(&mut self) {
        while let Some(unread) = self.cx.try_receive(protocol(PROTOCOL).and([Cfp, AcceptProposal]))
        {
            let act = if unread.performative() == Cfp { Refuse } else { Failure };
            self.cx.send(unread.reply(act).with_content("it has stopped bidding"));
        }
    }
}

/// A call for bids. It may be kept and answered later.
pub struct Call<J> {
    job: J,
    initiator: AgentId,
    conversation: ConversationId,
    deadline: Option<Time>,
}

impl<J> Call<J> {
    /// What is to be done.
    pub fn job(&self) -> &J {
        &self.job
    }

    /// Who is asking.
    pub fn initiator(&self) -> AgentId {
        self.initiator
    }

    /// When a bid must have arrived.
    pub fn deadline(&self) -> Option<Time> {
        self.deadline
    }
}

/// A job that this agent has won. It may be kept for as long as the job takes.
#[must_use = "dropping a contract reports a failure to the initiator"]
pub struct Contract<'a, J, B> {
    job: J,
    bid: B,
    promise: Promise<'a>,
}

impl<J, B> Contract<'_, J, B> {
    /// What is to be done.
    pub fn job(&self) -> &J {
        &self.job
    }

    /// The bid that won.
    pub fn bid(&self) -> &B {
        &self.bid
    }

    /// Who awarded it.
    pub fn initiator(&self) -> AgentId {
        self.promise.initiator
    }

    /// Reports the job as done.
    pub fn done(mut self, result: &(impl Serialize + ?Sized)) {
        self.promise.keep(Inform, result);
    }

    /// Gives the job up.
    pub fn fail(mut self, reason: &str) {
        self.promise.keep(Failure, reason);
    }
}

/// The duty to tell the initiator how a job ended.
struct Promise<'a> {
    cx: &'a Context,
    initiator: AgentId,
    conversation: ConversationId,
    kept: bool,
}

impl Promise<'_> {
    fn keep(&mut self, act: weser_platform::Performative, content: &(impl Serialize + ?Sized)) {
        self.kept = true;
        self.cx.send(message(act, self.initiator, self.conversation).with_content(content));
    }
}

impl Drop for Promise<'_> {
    fn drop(&mut self) {
        if !self.kept {
            self.keep(Failure, "it dropped the contract");
        }
    }
}

/// A bid that did not win: it was rejected or not understood, or the initiator had ended.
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
