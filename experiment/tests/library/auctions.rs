//! English and Dutch auctions.

use weser::auction::{self, Buyer, Event, Terms};
use weser::prelude::*;

use crate::support::{note, notes, run, scenario};

#[derive(Clone, Copy)]
pub enum Manner {
    /// Bids up to this price, after thinking for this many milliseconds.
    Values(u64, u64),
    BacksOut(u64),
    NeverSettles(u64),
    /// Knows no auctions, and reads nothing.
    Deaf,
    Ended,
    /// Expects another type of lot.
    Confused,
}

impl Agent for Manner {
    async fn run(&mut self, cx: &Context) -> Result<()> {
        let (limit, thought) = match *self {
            Manner::Values(limit, thought) => (limit, thought),
            Manner::BacksOut(limit) | Manner::NeverSettles(limit) => (limit, 0),
            Manner::Ended => return Ok(()),
            Manner::Confused => return Ok(drop(Buyer::<u32>::new(cx).next().await)),
            Manner::Deaf => loop {
                cx.receive(Any).await;
            },
        };
        let (mut buyer, mut unsettled) = (Buyer::<String>::new(cx), Vec::new());
        loop {
            match (buyer.next().await, *self) {
                (Event::Offer(offer), _) if offer.price() <= limit => {
                    cx.sleep(millis(thought)).await;
                    buyer.bid(offer);
                }
                (Event::Offer(_), _) => {}
                (Event::Won(purchase), Manner::BacksOut(_)) => purchase.fail("no money"),
                (Event::Won(purchase), Manner::NeverSettles(_)) => unsettled.push(purchase),
                (Event::Won(purchase), _) => {
                    cx.kpi_add("paid", purchase.price() as f64);
                    purchase.settle();
                }
            }
        }
    }
}

/// The English auction rises from 10 and the Dutch one falls from 100, by 10, with a reserve of 30.
fn outcomes<const N: usize>(manners: [Manner; N]) -> [String; 2] {
    [true, false].map(|is_english| {
        let run = run(&scenario(move |world| {
            let buyers = world.add_many("b", N, move |index| manners[index]);
            world.add("seller", async move |cx: &Context| {
                let terms = |start| Terms::new(start, 10, seconds(5)).with_reserve(30);
                let sale = match is_english {
                    true => auction::english(cx, buyers.ids(), "tulips", terms(10)).await,
                    false => auction::dutch(cx, buyers.ids(), "tulips", terms(100)).await,
                };
                match sale {
                    Ok(Some(sale)) => {
                        note(cx, format!("{} pays {}", cx.name_of(sale.buyer), sale.price))
                    }
                    Ok(None) => note(cx, "unsold"),
                    Err(breach) => note(cx, breach),
                }
                Ok(cx.sleep(hours(1)).await)
            });
            Ok(())
        }));
        let outcome = notes(&run).concat().split_once("seller ").unwrap().1.to_owned();
        let paid = outcome.split_once("pays ").map(|(_, price)| price.parse().unwrap());
        assert_eq!((run.unread(), run.kpi("paid")), (0, paid), "{outcome}");
        outcome
    })
}

#[test]
fn the_keenest_buyer_wins_at_about_the_second_price_or_at_its_own() {
    assert_eq!(
        outcomes([Manner::Values(55, 0), Manner::Values(85, 0), Manner::Values(20, 0)]),
        ["b-1 pays 60", "b-1 pays 80"]
    );
}

#[test]
fn below_the_reserve_or_without_buyers_the_lot_stays_unsold() {
    assert_eq!(outcomes([Manner::Values(25, 0), Manner::Values(25, 0)]), ["unsold", "unsold"]);
    assert_eq!(outcomes([]), ["unsold", "unsold"]);
}

#[test]
fn of_equal_bids_the_first_to_arrive_wins() {
    assert_eq!(
        outcomes([Manner::Values(50, 500), Manner::Values(50, 0)]),
        ["b-1 pays 50", "b-1 pays 50"]
    );
}

#[test]
fn the_silent_the_ended_the_confused_and_the_late_disturb_nobody() {
    let manners = [
        Manner::Deaf,
        Manner::Ended,
        Manner::Confused,
        Manner::Values(999, 3001),
        Manner::Values(45, 0),
        Manner::Values(75, 0),
    ];
    assert_eq!(outcomes(manners), ["b-5 pays 40", "b-5 pays 70"]);
}

#[test]
fn a_winner_that_does_not_settle_is_a_breach() {
    assert_eq!(
        outcomes([Manner::Values(45, 0), Manner::BacksOut(90)]),
        ["b-1 failed: no money"; 2]
    );
    assert_eq!(
        outcomes([Manner::Values(45, 0), Manner::NeverSettles(90)]),
        ["b-1 did not answer in time"; 2]
    );
}

#[test]
fn a_buyer_pays_once_in_time_and_no_more_than_it_bid() {
    #[derive(serde::Serialize)]
    struct Asking {
        lot: &'static str,
        price: u64,
    }
    use Performative::{Cfp, Request};
    let run = run(&scenario(|world| {
        let buyer = world.add("buyer", Manner::Values(50, 0));
        world.add("cheat", async move |cx: &Context| {
            let conversation = cx.new_conversation();
            for (act, price) in
                [(Request, 10), (Cfp, 40), (Request, 41), (Cfp, 40), (Request, 40), (Request, 40)]
            {
                let message = Message::new(act)
                    .to(buyer)
                    .with_protocol("fipa-auction-dutch")
                    .with_conversation(conversation);
                cx.send(message.with_content(&Asking { lot: "tulips", price }));
                note(cx, cx.receive(Any).await.performative());
            }
            for (act, deadline) in [(Cfp, cx.now() + hours(1)), (Request, cx.now())] {
                let message = Message::new(act)
                    .to(buyer)
                    .with_protocol("fipa-auction-dutch")
                    .with_conversation(conversation);
                cx.send(
                    message
                        .with_reply_by(deadline)
                        .with_content(&Asking { lot: "tulips", price: 40 }),
                );
                note(cx, cx.receive(Any).await.performative());
            }
            Ok(())
        });
        Ok(())
    }));
    let answers: Vec<_> =
        notes(&run).iter().map(|note| note.rsplit(' ').next().unwrap().to_owned()).collect();
    assert_eq!(
        answers,
        [
            "not-understood",
            "propose",
            "not-understood",
            "propose",
            "inform",
            "not-understood",
            "propose",
            "refuse"
        ]
    );
}
