//! The side that bids at auctions.

use std::collections::BTreeMap;
use std::marker::PhantomData;

use futures::future::{Either, select};
use serde::de::DeserializeOwned;
use weser_platform::Performative::{
    AcceptProposal, Cancel, Cfp, Failure, Inform, NotUnderstood, Propose, Refuse, RejectProposal,
    Request,
};
use weser_platform::{AgentId, Context, Message, Time};

use super::{Asking, Notice};
use crate::conversation::{DUTCH_AUCTION, Desk, ENGLISH_AUCTION, Key, confirm_cancel};
use crate::{Caller, Decline};

/// A bid is settled within two rounds of its own or not at all, so it is forgotten after this many.
const ROUNDS_OF_VALIDITY: u32 = 4;

/// Takes part in any number of auctions of both kinds at once, for lots of type `L`. An agent has one.
pub struct Buyer<'a, L> {
    desks: [Desk<'a>; 2],
    /// The last price that it bid in each auction, and until when that can be called in.
    bids: BTreeMap<Key, (u64, Time)>,
    sweep_at: usize,
    lots: PhantomData<fn() -> L>,
}

/// What a [`Buyer`] has to deal with next.
pub enum Event<'a, L> {
    /// A lot at a price. Take it with [`Buyer::bid`], or drop it to pass.
    Offer(Offer<'a, L>),
    /// It has won, and is asked to settle.
    Won(Purchase<'a, L>),
}

impl<'a, L: DeserializeOwned> Buyer<'a, L> {
    /// A buyer for this agent.
    pub fn new(cx: &'a Context) -> Buyer<'a, L> {
        let desks = [&ENGLISH_AUCTION, &DUTCH_AUCTION].map(|protocol| Desk::new(cx, protocol));
        Buyer { desks, bids: BTreeMap::new(), sweep_at: 64, lots: PhantomData }
    }

    /// Waits for the next event. Dropping the wait, as a timeout does, loses nothing.
    pub async fn next(&mut self) -> Event<'a, L> {
        loop {
            // One receive for each, since the inbox is indexed by protocol.
            let [english, dutch] =
                [&self.desks[0], &self.desks[1]].map(|desk| desk.cx.receive(desk.mail()));
            let (Either::Left((message, _)) | Either::Right((message, _))) =
                select(english, dutch).await;
            if let Some(event) = self.interpret(message) {
                return event;
            }
        }
    }

    /// Bids the price that is asked. That reserves nothing: several auctions may be won at once.
    pub fn bid(&mut self, mut offer: Offer<'a, L>) {
        let (cx, deadline) = (offer.cx, offer.cfp.reply_by());
        cx.send(offer.cfp.reply(Propose).with_content(&offer.asking.price));
        offer.is_answered = true;
        // The end of an auction may be lost on its way, so old bids are also swept out.
        if self.bids.len() >= self.sweep_at {
            self.bids.retain(|_, &mut (_, valid_until)| valid_until >= cx.now());
            self.sweep_at = self.sweep_at.max(2 * self.bids.len());
        }
        let round = deadline.map(|deadline| (deadline - offer.cfp.received()).max(cx.lookahead()));
        let valid_until = deadline.zip(round).and_then(|(deadline, round)| {
            deadline.checked_add(round.saturating_mul(2 * ROUNDS_OF_VALIDITY))
        });
        self.bids.insert(offer.key, (offer.asking.price, valid_until.unwrap_or(Time::NEVER)));
    }

    fn interpret(&mut self, message: Message) -> Option<Event<'a, L>> {
        let desk = &self.desks[usize::from(message.protocol() == Some(DUTCH_AUCTION.name))];
        let (cx, key) = (desk.cx, desk.key(&message)?);
        match message.performative() {
            Cfp => {
                return Some(Event::Offer(Offer {
                    cx,
                    asking: desk.content(&message)?,
                    key,
                    cfp: message,
                    is_answered: false,
                }));
            }
            Request => {
                let (asking, seller): (Asking<L>, _) = desk.admit(message)?;
                // Nobody pays twice, or more than they bid.
                if self.bids.remove(&key).is_some_and(|(price, _)| asking.price <= price) {
                    return Some(Event::Won(Purchase { asking, seller }));
                }
                seller.close();
                desk.out_of_turn(&seller.opening);
            }
            Inform if matches!(message.content(), Ok(Notice::End)) => drop(self.bids.remove(&key)),
            Failure | NotUnderstood => drop(self.bids.remove(&key)),
            Cancel => confirm_cancel(cx, &message, self.bids.remove(&key).is_some()),
            Inform | AcceptProposal | RejectProposal => {}
            _ => desk.out_of_turn(&message),
        }
        None
    }
}

/// A lot at a price. It may be kept and answered later.
pub struct Offer<'a, L> {
    cx: &'a Context,
    asking: Asking<L>,
    key: Key,
    cfp: Message,
    is_answered: bool,
}

impl<L> Offer<'_, L> {
    /// What is for sale.
    pub fn lot(&self) -> &L {
        &self.asking.lot
    }

    /// The price that is asked.
    pub fn price(&self) -> u64 {
        self.asking.price
    }

    /// Who is selling.
    pub fn seller(&self) -> AgentId {
        self.cfp.sender()
    }

    /// Whether the price is falling, as at a Dutch auction, so that a bid wins at once.
    pub fn is_falling(&self) -> bool {
        self.cfp.protocol() == Some(DUTCH_AUCTION.name)
    }
}

/// Saying no lets the round end without waiting for its deadline.
impl<L> Drop for Offer<'_, L> {
    fn drop(&mut self) {
        if !self.is_answered {
            self.cx.send(self.cfp.reply(Refuse));
        }
    }
}

/// A lot that this agent has won.
#[must_use = "dropping a purchase reports a failure to the seller"]
pub struct Purchase<'a, L> {
    asking: Asking<L>,
    seller: Caller<'a>,
}

impl<L> Purchase<'_, L> {
    /// What was for sale.
    pub fn lot(&self) -> &L {
        &self.asking.lot
    }

    /// What it costs.
    pub fn price(&self) -> u64 {
        self.asking.price
    }

    /// Who is selling.
    pub fn seller(&self) -> AgentId {
        self.seller.id()
    }

    /// Completes the sale, and gives the lot.
    pub fn settle(self) -> L {
        self.seller.finish(Ok(()));
        self.asking.lot
    }

    /// Backs out.
    pub fn fail(self, reason: &str) {
        self.seller.finish(Err::<(), _>(Decline::fail(reason)));
    }
}
