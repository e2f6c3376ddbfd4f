//! FIPA's contract net, with every way in which a bidder can behave.

use weser::contract_net::{Bidder, Event, Round};
use weser::futures::future::{join, join_all};
use weser::prelude::*;

use crate::support::{note, notes, run, scenario};

#[derive(Clone, Copy)]
enum Manner {
    /// Bids this price after thinking for this many milliseconds, and does the job in 10 s.
    Bids(u32, u64),
    Refuses,
    Silent,
    Ended,
    BacksOut,
    DropsContract,
    EndsAfterBidding,
}

impl Agent for Manner {
    async fn run(&mut self, cx: &Context) -> Result<()> {
        let mut bidder = Bidder::<String, u32>::new(cx);
        while !matches!(self, Manner::Ended) {
            match (bidder.next().await, *self) {
                (Event::Cfp(call), Manner::Bids(price, thought)) => {
                    cx.sleep(millis(thought)).await;
                    bidder.propose(call, price);
                }
                (Event::Cfp(call), Manner::Refuses) => bidder.refuse(call, "busy"),
                (Event::Cfp(_), Manner::Silent) => {}
                (Event::Cfp(call), manner) => {
                    bidder.propose(call, 1);
                    *self =
                        if let Manner::EndsAfterBidding = manner { Manner::Ended } else { manner };
                }
                (Event::Won(contract), Manner::BacksOut) => contract.fail("broke down"),
                (Event::Won(_), Manner::DropsContract) => {}
                (Event::Won(contract), _) => {
                    cx.sleep(seconds(10)).await;
                    let receipt = format!("{} for {}", contract.job(), contract.bid());
                    contract.done(&receipt);
                }
                (Event::Cancelled(_), _) => {}
                (Event::Lost(loss), _) => note(cx, if loss.was_late() { "late" } else { "lost" }),
            }
        }
        Ok(())
    }
}

/// The initiator calls with a patience of 5 s and hands the round to `decide`. It then lives on, so
/// that anything left in its inbox would show.
fn tender<const N: usize>(
    manners: [Manner; N],
    decide: impl AsyncFn(&Context, Round<'_, u32>) + Clone + Send + Sync + 'static,
) -> Vec<String> {
    let run = run(&scenario(move |world| {
        let (bidders, decide) =
            (world.add_many("b", N, move |index| manners[index]), decide.clone());
        world.add("i", async move |cx: &Context| {
            decide(cx, contract_net::call(cx, bidders.ids(), "haul", seconds(5)).await).await;
            Ok(cx.sleep(hours(1)).await)
        });
        Ok(())
    }));
    assert_eq!(run.unread(), 0);
    notes(&run)
}

async fn take_lowest(cx: &Context, round: Round<'_, u32>) {
    let refusals = round.refusals().iter().map(Breach::to_string);
    let silent = round.silent().map(|agent| format!("{} is silent", cx.name_of(agent)));
    refusals.chain(silent).for_each(|text| note(cx, text));
    if let Some(deal) = round.accept_lowest(|&price| price) {
        note(cx, deal.result::<String>().await.unwrap_or_else(|breach| breach.to_string()));
    }
}

#[test]
fn the_lowest_bid_wins_as_soon_as_all_have_answered() {
    let manners = [
        Manner::Bids(9, 0),
        Manner::Bids(7, 0),
        Manner::Bids(7, 0),
        Manner::Refuses,
        Manner::Ended,
    ];
    assert_eq!(
        tender(manners, take_lowest),
        [
            "2 i b-3 refused: busy",
            "2 i b-4 has ended or never existed",
            "3 b-0 lost",
            "3 b-2 lost",
            "14 i haul for 7"
        ]
    );
}

#[test]
fn a_bid_at_the_deadline_counts_and_a_later_one_is_rejected_as_late() {
    let manners =
        [Manner::Bids(9, 3000), Manner::Bids(1, 3001), Manner::Silent, Manner::Bids(1, 60_000)];
    assert_eq!(
        tender(manners, take_lowest),
        [
            "5 i b-1 is silent",
            "5 i b-2 is silent",
            "5 i b-3 is silent",
            "6.001 b-1 late",
            "17 i haul for 9",
            "63 b-3 late"
        ]
    );
}

#[test]
fn a_winner_that_does_not_deliver_is_a_breach_and_no_hang() {
    for (manner, reason) in [
        (Manner::BacksOut, "failed: broke down"),
        (Manner::DropsContract, "failed: it gave up before it was done"),
    ] {
        assert_eq!(tender([manner], take_lowest), [format!("4 i b-0 {reason}")]);
    }
}

#[test]
fn with_nobody_to_ask_the_round_is_over_at_once() {
    let no_deal =
        async |cx: &Context, round: Round<'_, u32>| note(cx, round.accept_lowest(|_| 0).is_none());
    assert_eq!(tender([], no_deal), ["0 i true"]);
}

#[test]
fn a_dropped_round_rejects_all_and_a_dropped_deal_leaves_no_mail() {
    let manners = [Manner::Bids(1, 0), Manner::Bids(2, 0)];
    assert_eq!(tender(manners, async |_, round| drop(round)), ["3 b-0 lost", "3 b-1 lost"]);
    let only_second = |&price: &u32| if price == 1 { f64::NAN } else { 5.0 };
    assert_eq!(
        tender(manners, async move |_, round| drop(round.accept_lowest(only_second))),
        ["3 b-0 lost"]
    );
}

#[test]
fn several_deals_each_get_their_own_result() {
    let manners = [Manner::Bids(1, 0), Manner::Bids(9, 0), Manner::Bids(2, 0)];
    let notes = tender(manners, async |cx, round| {
        for deal in round.accept_where(|_, &price| price < 5).iter().rev() {
            note(cx, deal.result::<String>().await.unwrap());
        }
    });
    assert_eq!(notes, ["3 b-1 lost", "14 i haul for 2", "14 i haul for 1"]);
}

#[test]
fn a_job_or_a_bid_of_the_wrong_type_counts_as_a_refusal() {
    let run = run(&scenario(|world| {
        let bidder = world.add("b", Manner::Bids(1, 0));
        world.add("i", async move |cx: &Context| {
            let wrong_job = contract_net::call::<u32>(cx, [bidder], &5, seconds(5)).await;
            let wrong_bid = contract_net::call::<String>(cx, [bidder], "haul", seconds(5)).await;
            Ok(note(cx, format!("{} {}", wrong_job.refusals().len(), wrong_bid.refusals().len())))
        });
        Ok(())
    }));
    assert_eq!(notes(&run), ["4 i 1 1", "5 b lost"]);
}

#[test]
fn an_agent_can_call_and_bid_at_once_even_on_its_own_calls() {
    let run = run(&scenario(|world| {
        world.add_many("peer", 3, |index| {
            async move |cx: &Context| {
                let peers = cx.group("peer")?;
                let tender = async |job: &str| {
                    let round = contract_net::call::<u32>(cx, peers.ids(), job, minutes(5)).await;
                    let receipt: String =
                        round.accept_lowest(|&price| price).unwrap().result().await.unwrap();
                    cx.kpi_add(&receipt, 1);
                };
                join(join_all(["a", "b"].map(tender)), Manner::Bids(index as u32, 0).run(cx))
                    .await
                    .1
            }
        });
        Ok(())
    }));
    assert_eq!((run.kpis().collect(), run.unread()), (vec![("a for 0", 3.0), ("b for 0", 3.0)], 0));
}

#[test]
fn repeated_and_out_of_turn_messages_change_nothing_on_either_side() {
    use Performative::{AcceptProposal, Agree, Inform, Propose, Refuse};
    let run = run(&scenario(|world| {
        let honest = world.add("honest", Manner::Bids(5, 1000));
        let babbler = world.add("babbler", async move |cx: &Context| {
            let cfp = cx.receive(Any).await;
            for (act, price) in [(Agree, 0), (Inform, 0), (Propose, 9), (Propose, 1), (Refuse, 0)] {
                cx.send(cfp.reply(act).with_content(&price));
            }
            let forged = Message::new(AcceptProposal).to(honest).with_protocol("fipa-contract-net");
            cx.send_after(seconds(1), forged.with_conversation(cfp.conversation().unwrap()));
            loop {
                note(cx, cx.receive(Any).await.performative());
            }
        });
        world.add("i", async move |cx: &Context| {
            take_lowest(cx, contract_net::call(cx, [honest, babbler], "haul", seconds(5)).await)
                .await;
            Ok(cx.sleep(hours(1)).await)
        });
        Ok(())
    }));
    assert_eq!(
        notes(&run),
        ["4 babbler not-understood", "4 babbler reject-proposal", "15 i haul for 5"]
    );
    assert_eq!(run.unread(), 0);
}

#[test]
fn a_deal_can_be_cancelled_if_the_bidder_lets_it() {
    for (grants, expected) in [
        (true, ["4 i Ok(())", "4 i b failed: it was cancelled"]),
        (false, ["4 i Err(Failed)", "5 i done"]),
    ] {
        let run = run(&scenario(move |world| {
            let bidder = world.add("b", async move |cx: &Context| {
                let (mut bidder, mut held) = (Bidder::<(), u32>::new(cx), None);
                loop {
                    match bidder.next().await {
                        Event::Cfp(call) => bidder.propose(call, 1),
                        Event::Won(contract) => held = Some(contract),
                        Event::Cancelled(wish) if grants => wish.grant(held.take().unwrap()),
                        Event::Cancelled(wish) => {
                            drop(wish);
                            cx.sleep(seconds(1)).await;
                            held.take().unwrap().done("done");
                        }
                        Event::Lost(_) => unreachable!(),
                    }
                }
            });
            world.add("i", async move |cx: &Context| {
                let deal = contract_net::call::<u32>(cx, [bidder], &(), seconds(5))
                    .await
                    .accept_lowest(|_| 0)
                    .unwrap();
                note(
                    cx,
                    format!("{:?}", deal.cancel(seconds(5)).await.map_err(|breach| breach.kind())),
                );
                Ok(note(
                    cx,
                    deal.result::<String>().await.unwrap_or_else(|breach| breach.to_string()),
                ))
            });
            Ok(())
        }));
        assert_eq!(notes(&run), expected);
    }
}

#[test]
fn a_bid_whose_decision_is_lost_lapses() {
    let run = run(&scenario(|world| {
        world.lose_messages_by(|_, _, message| {
            f64::from(message.performative() == Performative::RejectProposal)
        });
        let bidder = world.add("b", async |cx: &Context| {
            let mut bidder = Bidder::<(), u32>::new(cx).with_patience(seconds(30));
            while let Event::Cfp(call) = bidder.next().await {
                bidder.propose(call, 1);
            }
            Ok(note(cx, "lost"))
        });
        world.add("i", async move |cx: &Context| {
            Ok(drop(contract_net::call::<u32>(cx, [bidder], &(), seconds(5)).await))
        });
        Ok(())
    }));
    assert_eq!((notes(&run), run.lost()), (vec!["31 b lost".to_owned()], 1));
}

#[test]
fn an_iterated_net_narrows_the_field_and_keeps_its_rounds_apart() {
    let run = run(&scenario(|world| {
        // Each bids the asked price plus its markup; the last one thinks too long in every round.
        let bidders = world.add_many("b", 4, |index| {
            async move |cx: &Context| {
                let mut bidder = Bidder::<u32, u32>::iterated(cx);
                loop {
                    match bidder.next().await {
                        Event::Cfp(call) => {
                            cx.sleep(seconds([0, 0, 0, 4][index])).await;
                            let price = call.job() + [3, 1, 50, 0][index];
                            bidder.propose(call, price);
                        }
                        Event::Won(contract) => contract.done("won"),
                        Event::Lost(loss) => {
                            note(cx, format!("lost with {}, late: {}", loss.bid(), loss.was_late()))
                        }
                        Event::Cancelled(_) => {}
                    }
                }
            }
        });
        world.add("i", async move |cx: &Context| {
            let first =
                contract_net::call_iterated::<u32>(cx, bidders.ids(), &100, seconds(5)).await;
            let second = first.call_again(|_, &price| price < 120, &90, seconds(5)).await;
            let deal = second.accept_lowest(|&price| price).unwrap();
            Ok(note(cx, format!("{} at {}", deal.result::<String>().await?, deal.bid())))
        });
        Ok(())
    }));
    let expected = [
        "6 b-2 lost with 150, late: false",
        "7 b-3 lost with 100, late: true",
        "8 b-0 lost with 93, late: false",
        "9 i won at 91",
    ];
    assert_eq!((notes(&run), run.unread()), (expected.map(String::from).to_vec(), 0));
}

#[test]
fn a_bidder_that_stops_withdraws_its_bid_during_the_round_or_after_it() {
    let withdrawn = "b-0 failed: it has stopped bidding";
    assert_eq!(tender([Manner::EndsAfterBidding], take_lowest), [format!("2 i {withdrawn}")]);
    let notes = tender([Manner::EndsAfterBidding, Manner::Bids(9, 1000)], take_lowest);
    assert_eq!(notes, [format!("3 i {withdrawn}"), "15 i haul for 9".to_owned()]);
}
