//! The auctioneer.

use std::rc::Rc;
use std::time::Duration;

use serde::Serialize;
use serde::de::IgnoredAny;
use weser_platform::Performative::{Inform, Request};
use weser_platform::{AgentId, Context};

use super::{Asking, Notice};
use crate::contract_net::{Deal, Round};
use crate::conversation::{DUTCH_AUCTION, ENGLISH_AUCTION, Exchange, Protocol};
use crate::{Breach, BreachKind};

/// The prices and the pace of an auction.
#[derive(Clone, Copy, Debug)]
pub struct Terms {
    start: u64,
    step: u64,
    reserve: u64,
    patience: Duration,
}

impl Terms {
    /// The first price, what it changes by, and how long each round and the settling may take.
    ///
    /// # Panics
    /// If the step is 0.
    #[track_caller]
    pub fn new(start: u64, step: u64, patience: Duration) -> Terms {
        assert!(step > 0, "an auction's step must be above 0");
        Terms { start, step, reserve: 0, patience }
    }

    /// Sets the lowest price at which the lot is sold. The buyers are not told.
    pub fn with_reserve(self, reserve: u64) -> Terms {
        Terms { reserve, ..self }
    }
}

/// A lot that was sold and settled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sale {
    /// Who bought it.
    pub buyer: AgentId,
    /// For how much.
    pub price: u64,
}

/// Raises the price for as long as somebody other than the leader bids. It gives `None` if nobody
/// bid the reserve, and a breach if the winner did not settle.
pub async fn english(
    cx: &Context,
    buyers: impl IntoIterator<Item = AgentId>,
    lot: &(impl Serialize + ?Sized),
    terms: Terms,
) -> Result<Option<Sale>, Breach> {
    let mut auction = Auction::open(cx, &ENGLISH_AUCTION, buyers, terms);
    let mut leader: Option<(Deal<'_, IgnoredAny>, u64)> = None;
    for price in std::iter::successors(Some(terms.start), |price| price.checked_add(terms.step)) {
        let Some(bid) = auction.ask(lot, price, leader.as_ref().map(|(bid, _)| bid.bidder())).await
        else {
            break;
        };
        leader = Some((bid, price));
    }
    auction.settle(lot, leader.filter(|&(_, price)| price >= terms.reserve)).await
}

/// Lowers the price until somebody bids. It gives `None` if nobody did down to the reserve, and a
/// breach if the winner did not settle.
pub async fn dutch(
    cx: &Context,
    buyers: impl IntoIterator<Item = AgentId>,
    lot: &(impl Serialize + ?Sized),
    terms: Terms,
) -> Result<Option<Sale>, Breach> {
    let mut auction = Auction::open(cx, &DUTCH_AUCTION, buyers, terms);
    let prices = std::iter::successors(Some(terms.start), |price| price.checked_sub(terms.step));
    for price in prices.take_while(|&price| price >= terms.reserve) {
        if let Some(bid) = auction.ask(lot, price, None).await {
            return auction.settle(lot, Some((bid, price))).await;
        }
        if auction.buyers.is_empty() {
            break;
        }
    }
    Ok(None)
}

/// Dropping it tells the buyers that it has ended.
struct Auction<'a> {
    exchange: Rc<Exchange<'a>>,
    buyers: Vec<AgentId>,
    patience: Duration,
    rounds: u64,
}

impl<'a> Auction<'a> {
    fn open(
        cx: &'a Context,
        protocol: &'static Protocol,
        buyers: impl IntoIterator<Item = AgentId>,
        terms: Terms,
    ) -> Auction<'a> {
        let mut buyers: Vec<_> = buyers.into_iter().filter(|&buyer| buyer != cx.id()).collect();
        buyers.sort_unstable();
        buyers.dedup();
        let auction = Auction {
            exchange: Rc::new(Exchange::open(cx, protocol)),
            buyers,
            patience: terms.patience,
            rounds: 0,
        };
        auction.announce(&Notice::Start);
        auction
    }

    fn announce(&self, notice: &Notice) {
        let inform = self.exchange.message(Inform).with_content(notice);
        self.buyers.iter().for_each(|&buyer| self.exchange.cx.send(inform.clone().to(buyer)));
    }

    /// Holds one round, and accepts its first bid. Those who can never bid are not asked again.
    async fn ask(
        &mut self,
        lot: &(impl Serialize + ?Sized),
        price: u64,
        leader: Option<AgentId>,
    ) -> Option<Deal<'a, IgnoredAny>> {
        self.rounds += 1;
        let (exchange, buyers) = (
            Rc::clone(&self.exchange),
            self.buyers.iter().copied().filter(|&buyer| Some(buyer) != leader),
        );
        let round =
            Round::hold(exchange, Some(self.rounds), buyers, &Asking { lot, price }, self.patience)
                .await;
        let hopeless = round.refusals().iter().filter(|refusal| {
            matches!(refusal.kind(), BreachKind::Gone | BreachKind::NotUnderstood)
        });
        let hopeless: std::collections::BTreeSet<_> = hopeless.map(Breach::peer).collect();
        self.buyers.retain(|buyer| !hopeless.contains(buyer));
        round.accept_lowest(|_| 0)
    }

    async fn settle(
        &self,
        lot: &(impl Serialize + ?Sized),
        winner: Option<(Deal<'a, IgnoredAny>, u64)>,
    ) -> Result<Option<Sale>, Breach> {
        let Some((bid, price)) = winner else { return Ok(None) };
        let (cx, buyer) = (self.exchange.cx, bid.bidder());
        let request =
            self.exchange.message(Request).to(buyer).with_reply_by(cx.now() + self.patience);
        cx.send(request.with_content(&Asking { lot, price }));
        let settled = cx.timeout(self.patience, bid.result::<IgnoredAny>()).await;
        settled
            .unwrap_or_else(|| Err(Breach::timed_out(cx, buyer)))
            .map(|_| Some(Sale { buyer, price }))
    }
}

impl Drop for Auction<'_> {
    fn drop(&mut self) {
        self.announce(&Notice::End);
    }
}
