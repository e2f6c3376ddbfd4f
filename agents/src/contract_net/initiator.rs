//! The side that has a job to give.

use std::rc::Rc;
use std::time::Duration;

use serde::Serialize;
use serde::de::DeserializeOwned;
use weser_platform::Performative::{
    AcceptProposal, Cfp, Failure, Inform, NotUnderstood, Propose, Refuse, RejectProposal,
};
use weser_platform::{AgentId, ContentError, Context, Dialogue, Message, Performative, Template};

use super::{LATE, PROTOCOL, message, party, reason};

const ANSWERS: [Performative; 4] = [Propose, Refuse, NotUnderstood, Failure];
const RESULTS: [Performative; 3] = [Inform, Failure, NotUnderstood];

/// Calls for bids of type `B` on a job, and gathers them for at most `patience`.
pub async fn call<'a, B: DeserializeOwned>(
    cx: &'a Context,
    bidders: impl IntoIterator<Item = AgentId>,
    job: &(impl Serialize + ?Sized),
    patience: Duration,
) -> Round<'a, B> {
    let deadline = cx.now() + patience;
    let mut round = Round::open(cx, bidders);
    let conversation = round.dialogue.id();
    let cfp = Message::new(Cfp).with_conversation(conversation).with_protocol(PROTOCOL);
    let cfp = cfp.with_reply_by(deadline).with_content(job);
    for &(bidder, _) in &round.asked {
        cx.send(cfp.clone().to(bidder));
    }
    let gather = async {
        while round.bids.len() + round.refusals.len() < round.asked.len() {
            round.note(&cx.receive(conversation.and(ANSWERS)).await);
        }
    };
    cx.timeout_at(deadline, gather).await;
    round.dialogue.expect_only(RESULTS);
    round
}

/// Answers what arrives after its round has ended. An agent may bid on its own call, so what is
/// meant for a bidder goes on to the inbox.
fn deal_with_latecomer(cx: &Context, latecomer: &Message) -> bool {
    if latecomer.performative() == Propose {
        cx.send(latecomer.reply(RejectProposal).with_content(LATE));
    }
    !matches!(latecomer.performative(), Cfp | AcceptProposal | RejectProposal)
}

/// The answers to a [`call`]. The bids that are not accepted are rejected when it is dropped.
#[must_use = "dropping a round rejects all of its bids"]
pub struct Round<'a, B> {
    cx: &'a Context,
    dialogue: Rc<Dialogue<'a>>,
    /// Sorted by id, each with whether it has answered.
    asked: Vec<(AgentId, bool)>,
    bids: Vec<(AgentId, B)>,
    refusals: Vec<(AgentId, String)>,
}

impl<'a, B> Round<'a, B> {
    /// Each bidder with its bid, in the order of arrival.
    pub fn bids(&self) -> &[(AgentId, B)] {
        &self.bids
    }

    /// Each agent that would not or could not bid, with the reason, in the order of arrival.
    pub fn refusals(&self) -> &[(AgentId, String)] {
        &self.refusals
    }

    /// The agents that had not answered by the deadline, in the order of their ids.
    pub fn silent(&self) -> impl Iterator<Item = AgentId> {
        self.asked.iter().filter(|(_, answered)| !answered).map(|&(agent, _)| agent)
    }

    /// Accepts the bid with the lowest key and rejects the rest. Of equal bids the first to arrive
    /// wins, and a key of NaN never does.
    pub fn accept_lowest<K: PartialOrd>(
        mut self,
        mut key: impl FnMut(&B) -> K,
    ) -> Option<Deal<'a, B>> {
        let keys = self.bids.iter().map(|(_, bid)| key(bid)).enumerate();
        let comparable = keys.filter(|(_, key)| key.partial_cmp(key).is_some());
        let (winner, _) =
            comparable.reduce(|best, next| if next.1 < best.1 { next } else { best })?;
        let (bidder, bid) = self.bids.swap_remove(winner);
        Some(self.accept(bidder, bid))
    }

    /// Accepts every bid for which `wanted` says true, in the order of arrival, and rejects the rest.
    pub fn accept_where(mut self, mut wanted: impl FnMut(AgentId, &B) -> bool) -> Vec<Deal<'a, B>> {
        let won: Vec<_> = self.bids.extract_if(.., |(bidder, bid)| wanted(*bidder, bid)).collect();
        won.into_iter().map(|(bidder, bid)| self.accept(bidder, bid)).collect()
    }

    fn open(cx: &'a Context, bidders: impl IntoIterator<Item = AgentId>) -> Round<'a, B> {
        let mut asked: Vec<_> = bidders.into_iter().map(|bidder| (bidder, false)).collect();
        asked.sort_unstable();
        asked.dedup();
        let dialogue = Rc::new(cx.open_dialogue(PROTOCOL, deal_with_latecomer));
        Round { cx, dialogue, bids: Vec::with_capacity(asked.len()), asked, refusals: Vec::new() }
    }

    fn accept(&self, bidder: AgentId, bid: B) -> Deal<'a, B> {
        self.cx.send(message(AcceptProposal, bidder, self.dialogue.id()));
        Deal { cx: self.cx, dialogue: Rc::clone(&self.dialogue), bidder, bid }
    }
}

impl<B: DeserializeOwned> Round<'_, B> {
    fn note(&mut self, answer: &Message) {
        let (party, is_bid) = (party(answer), answer.performative() == Propose);
        // Answers mostly come in the order of the ids, which spares the search.
        let next = self.bids.len() + self.refusals.len();
        let place = match self.asked.get(next) {
            Some(&(agent, _)) if agent == party => Some(next),
            _ => self.asked.binary_search_by_key(&party, |&(agent, _)| agent).ok(),
        };
        if place.is_none_or(|place| std::mem::replace(&mut self.asked[place].1, true)) {
            // A second bid from a bidder that has one in the round shares that one's fate.
            if is_bid && self.bids.iter().all(|&(bidder, _)| bidder != party) {
                self.cx.send(answer.reply(RejectProposal));
            }
        } else if is_bid {
            match answer.content() {
                Ok(bid) => self.bids.push((party, bid)),
                Err(error) => {
                    self.cx.send(answer.reply(NotUnderstood).with_content(&error.to_string()));
                    self.refusals.push((party, error.to_string()));
                }
            }
        } else {
            self.refusals.push((party, reason(answer)));
        }
    }
}

impl<B> Drop for Round<'_, B> {
    fn drop(&mut self) {
        for &(bidder, _) in &self.bids {
            self.cx.send(message(RejectProposal, bidder, self.dialogue.id()));
        }
    }
}

/// An accepted bid, whose result is still to come. If it is dropped, the result is discarded.
pub struct Deal<'a, B> {
    cx: &'a Context,
    dialogue: Rc<Dialogue<'a>>,
    bidder: AgentId,
    bid: B,
}

impl<B> Deal<'_, B> {
    /// Who won.
    pub fn bidder(&self) -> AgentId {
        self.bidder
    }

    /// The winning bid.
    pub fn bid(&self) -> &B {
        &self.bid
    }

    /// Waits until the bidder has done the job or given it up. A deal has one result; a wait that
    /// is dropped or timed out does not use it up.
    pub async fn result<T: DeserializeOwned>(&self) -> Result<T, Breach> {
        let from_bidder = |answer: &Message| party(answer) == self.bidder;
        let answer = self.cx.receive(self.dialogue.id().and(RESULTS).and(from_bidder)).await;
        match answer.performative() {
            Inform => Ok(answer.content()?),
            _ => Err(Breach::Failed {
                bidder: self.cx.name_of(self.bidder),
                reason: reason(&answer),
            }),
        }
    }
}

/// Why a [`Deal`] gave no result.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Breach {
    /// The bidder gave the job up, or has ended.
    #[error("{bidder} did not do the job: {reason}")]
    #[non_exhaustive]
    Failed {
        /// The bidder's name.
        bidder: String,
        /// What it, or the platform, said.
        reason: String,
    },
    /// The result is not of the type that was asked for.
    #[error(transparent)]
    Content(#[from] ContentError),
}
