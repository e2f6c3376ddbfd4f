//! Lossy links, and all protocols on them.

use weser::auction::{self, Terms};
use weser::contract_net::{Bidder, Event};
use weser::futures::future::join_all;
use weser::prelude::*;
use weser::{BreachKind, RunError};

use crate::auctions::Manner;
use crate::outcomes::Protocol;
use crate::responders::server;
use crate::support::{inform, note, notes, run, run_to_failure, scenario};

fn stream(lose: fn(&mut World)) -> Scenario {
    scenario(move |world| {
        lose(world);
        let sink = world.add("sink", async |cx: &Context| {
            loop {
                cx.kpi_add(cx.receive(Any).await.content()?, 1);
            }
        });
        world.add("source", async move |cx: &Context| {
            for _ in 0..4000 {
                [inform(sink, "plain"), inform(sink, "reliable").reliable(), inform(cx.id(), "")]
                    .into_iter()
                    .for_each(|message| cx.send(message));
            }
            cx.sleep(seconds(1)).await;
            Ok(note(cx, format!("{} {}", cx.count(Any), cx.random().bits())))
        });
        Ok(())
    })
}

#[test]
fn the_stated_share_is_lost_and_counted_and_nothing_else_changes() {
    let (lossy, whole) = (run(&stream(|world| world.lose_messages(0.25))), run(&stream(|_| {})));
    assert!((900..1100).contains(&lossy.lost()), "{lossy}");
    assert_eq!(
        (lossy.kpi("plain"), lossy.kpi("reliable")),
        (Some((4000 - lossy.lost()) as f64), Some(4000.0))
    );
    assert_eq!(notes(&lossy), notes(&whole));
    assert!(lossy.to_string().contains(" lost") && whole.lost() == 0);
    assert_ne!(run(&stream(|world| world.lose_messages(0.25)).seed(2)).lost(), lossy.lost());
}

#[test]
fn a_probability_that_is_none_is_an_error() {
    assert!(matches!(
        stream(|world| world.lose_messages(5.0)).run(Layout::threads(1)),
        Err(RunError::Input(_))
    ));
    let (_, error) = run_to_failure(&stream(|world| world.lose_messages_by(|_, _, _| f64::NAN)));
    assert!(
        error.starts_with("source failed") && error.contains("sent to sink with a probability"),
        "{error}"
    );
}

async fn contractor(cx: &Context, mut bidder: Bidder<'_, u32, f64>) -> Result<()> {
    loop {
        match bidder.next().await {
            Event::Cfp(call) => {
                cx.kpi_add("open bids", i32::from(*call.job() == 0));
                bidder.propose(call, cx.random().uniform(0.0, 1.0));
            }
            Event::Won(contract) => {
                cx.kpi_add("open bids", -1);
                contract.done(&true);
            }
            Event::Lost(_) => cx.kpi_add("open bids", -1),
            Event::Cancelled(_) => {}
        }
    }
}

/// Uses every protocol, and counts each outcome under the protocol's name.
async fn client(cx: &Context) -> Result<()> {
    let (servers, patience) = (cx.group("server")?, seconds(15));
    let count = |name: &str, outcome: Result<bool, Breach>| {
        assert!(
            !matches!(
                outcome.as_ref().map_err(Breach::kind),
                Err(BreachKind::WrongContent | BreachKind::Refused)
            ),
            "{name}: {outcome:?}"
        );
        cx.kpi_add(&format!("{name} {}", if outcome == Ok(true) { "done" } else { "not done" }), 1);
    };
    for protocol in Protocol::ALL {
        let outcomes =
            join_all(servers.ids().map(|server| protocol.ask(cx, server, patience))).await;
        outcomes.into_iter().for_each(|outcome| count(&format!("{protocol:?}"), outcome));
    }
    let plain = contract_net::call::<f64>(cx, cx.group("contractor")?.ids(), &0, patience).await;
    let first =
        contract_net::call_iterated::<f64>(cx, cx.group("iterator")?.ids(), &0, patience).await;
    for (name, round) in
        [("net", plain), ("iterated", first.call_again(|_, _| true, &1, patience).await)]
    {
        let result =
            async { cx.timeout(patience, round.accept_lowest(|&price| price)?.result()).await };
        count(name, result.await.unwrap_or(Ok(false)));
    }
    let (buyers, terms) = (cx.group("buyer")?.ids(), Terms::new(60, 10, patience));
    count(
        "english",
        auction::english(cx, buyers.clone(), "lot", terms).await.map(|sale| sale.is_some()),
    );
    count("dutch", auction::dutch(cx, buyers, "lot", terms).await.map(|sale| sale.is_some()));
    cx.kpi_add("clients done", 1);
    Ok(cx.sleep(hours(1)).await)
}

#[test]
fn under_random_latency_and_loss_every_protocol_ends_and_leaves_nothing_behind() {
    for (seed, loss) in [(1, 0.0), (2, 0.2), (3, 0.2), (4, 0.6)] {
        let chaos = scenario(move |world| {
            world.lose_messages(loss);
            world.add_many("server", 2, |_| server);
            world.add_many("contractor", 3, |_| {
                async |cx: &Context| contractor(cx, Bidder::new(cx).with_patience(minutes(5))).await
            });
            world.add_many("iterator", 3, |_| {
                async |cx: &Context| {
                    contractor(cx, Bidder::iterated(cx).with_patience(minutes(5))).await
                }
            });
            world.add_many("buyer", 2, |index| Manner::Values(60 + 20 * index as u64, 0));
            world.add_many("client", 25, |_| client);
            Ok(())
        });
        let run = run(&chaos
            .set("time.latency", "{ min = '100ms', mean = '1s' }")
            .set("time.tie_break", "seeded")
            .seed(seed));
        assert_eq!(
            (run.kpi("clients done"), run.kpi("open bids"), run.unread()),
            (Some(25.0), Some(0.0), 0),
            "{run}"
        );
        assert!(run.end() < Time::ZERO + hours(2), "{run}");
        let [done, not_done] = [false, true].map(|not| {
            run.kpis()
                .filter(|(name, _)| name.ends_with("done") && name.contains("not") == not)
                .count()
        });
        match loss {
            0.0 => assert!(done == 13 && not_done <= 1, "{run}"),
            0.2 => assert!(done == 13 && not_done == 12, "{run}"),
            _ => assert_eq!(not_done, 12, "{run}"),
        }
    }
}
