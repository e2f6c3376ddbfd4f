//! How agents and runs end.

use std::sync::Arc;

use weser::futures::channel::oneshot;
use weser::prelude::*;

use crate::support::{dawdle, inform, listener, note, notes, run, run_to_failure, scenario};

async fn ticker(cx: &Context) -> Result<()> {
    loop {
        note(cx, "tick");
        cx.sleep(millis(500)).await;
    }
}

#[test]
fn when_all_wait_the_run_ends_and_says_who_waits_for_what() {
    let run = run(&scenario(|world| {
        let waiter = world.add("waiter", async |cx: &Context| {
            loop {
                note(cx, cx.receive(Performative::Inform).await.content::<&str>()?);
            }
        });
        world.add("caller", async move |cx: &Context| {
            cx.sleep(hours(9)).await;
            cx.send(inform(waiter, "woken"));
            Ok(cx.send(Message::new(Performative::Cancel).to(waiter)))
        });
        Ok(())
    }));
    assert_eq!(notes(&run), ["32401 waiter woken"]);
    let summary = run.to_string();
    for part in [
        "nothing more could happen after 09:00:01",
        "waiter waits for a message (inform)",
        "1 left unread",
    ] {
        assert!(summary.contains(part), "{summary}");
    }
}

#[test]
fn agents_that_end_disturb_no_others() {
    let run = run(&scenario(|world| {
        world.add_many("agent", 100, |index| {
            async move |cx: &Context| {
                cx.sleep(seconds(2)).await;
                cx.kpi_add("at_2", 1);
                // On two hosts, one of them has no agents left from here on.
                if index % 2 == 0 {
                    cx.sleep(seconds(98)).await;
                    cx.kpi_add("at_100", 1);
                }
                Ok(())
            }
        });
        Ok(())
    }));
    assert_eq!(run.kpis().collect::<Vec<_>>(), [("at_100", 50.0), ("at_2", 100.0)]);
    assert_eq!(run.end(), Time::ZERO + seconds(100));
}

#[test]
fn a_stop_takes_effect_one_lookahead_later() {
    let run = run(&scenario(|world| {
        world.add("ticker", ticker);
        world.add("stopper", async |cx: &Context| {
            cx.sleep(millis(700)).await;
            Ok(cx.stop_run())
        });
        Ok(())
    }));
    assert_eq!(
        notes(&run),
        ["0 ticker tick", "0.5 ticker tick", "1 ticker tick", "1.5 ticker tick"]
    );
    assert!(run.to_string().contains("stopper stopped it at 00:00:01.7"), "{run}");
}

#[test]
fn the_earliest_failure_is_reported_and_the_tables_are_whole_up_to_it() {
    let (run, error) = run_to_failure(&scenario(|world| {
        let failing = |at, lag| {
            async move |cx: &Context| {
                cx.sleep(millis(at)).await;
                dawdle(lag);
                weser::ensure!(lag > 0, "too late to count");
                panic!("after {lag} ms")
            }
        };
        world.add("later", failing(1001, 0));
        world.add("earliest", failing(1000, 20));
        world.add("as-early", failing(1000, 1));
        world.add("ticker", ticker);
        Ok(())
    }));
    assert_eq!(error, "earliest failed at 00:00:01: panicked: after 20 ms");
    assert_eq!(notes(&run), ["0 ticker tick", "0.5 ticker tick", "1 ticker tick"]);
}

#[test]
fn awaiting_what_the_platform_does_not_drive_is_an_error_and_no_hang() {
    let channel = scenario(|world| {
        let (sender, mut receiver) = oneshot::channel::<()>();
        world.add("a", async move |cx: &Context| {
            cx.sleep(seconds(3)).await;
            Ok((&mut receiver).await?)
        });
        world.add("b", async move |cx: &Context| {
            let _held = &sender;
            listener(cx).await
        });
        Ok(())
    });
    let error = channel.run(Layout::threads(2)).unwrap_err().to_string();
    assert!(
        error
            .starts_with("a failed at 00:00:03: awaits something that the platform does not drive"),
        "{error}"
    );

    let timer = scenario(|world| {
        world.add("a", async |_: &Context| Ok(tokio::time::sleep(seconds(1)).await));
        Ok(())
    });
    // Also when the run is started from within a tokio runtime, as in a user's async test.
    let runtime = tokio::runtime::Builder::new_current_thread().enable_time().build().unwrap();
    let (_, error) = runtime.block_on(async { run_to_failure(&timer) });
    assert!(error.contains("tokio timer") && error.contains("does not drive"), "{error}");
}

#[test]
fn every_agent_and_resource_is_dropped_when_its_run_is_over() {
    let alive = Arc::new(());
    let token = Arc::clone(&alive);
    let leaky = scenario(move |world| {
        let holder = |token: Arc<()>| {
            async move |cx: &Context| {
                let _held = &token;
                listener(cx).await
            }
        };
        world.share(Arc::clone(&token));
        world.add("holder", holder(Arc::clone(&token)));
        world.add("parent", async move |cx: &Context| {
            loop {
                cx.spawn(holder(cx.shared::<Arc<()>>()?.clone()));
                cx.sleep(millis(700)).await;
            }
        });
        Ok(())
    })
    .set("time.end", "3s");
    for layout in
        [Layout::threads(1), Layout::threads(3)].repeat(100).into_iter().chain([Layout::hosts(2)])
    {
        assert_eq!(leaky.run(layout).unwrap().waiting(), 7);
        assert_eq!(Arc::strong_count(&alive), 2, "{layout:?}");
    }
}
