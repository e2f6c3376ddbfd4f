//! The clock, and latency.

use weser::prelude::*;

use crate::support::{inform, listener, note, notes, run, run_to_failure, scenario};

fn alone(agent: impl Agent + Clone + Send + Sync) -> Scenario {
    scenario(move |world| {
        world.add("a", agent.clone());
        Ok(())
    })
}

#[test]
fn a_million_short_sleeps_do_not_drift() {
    let ticker = alone(async |cx: &Context| {
        let mut slow_tick = Time::ZERO;
        for tick in 1..=1_000_000 {
            cx.sleep(millis(100)).await;
            if tick % 3 == 0 {
                slow_tick += millis(300);
                assert_eq!(cx.now(), slow_tick);
            }
        }
        Ok(())
    });
    assert_eq!(ticker.run(Layout::threads(1)).unwrap().end(), Time::ZERO + seconds(100_000));
}

#[test]
fn times_are_rounded_up_and_the_past_needs_no_waiting() {
    let sleeper = alone(async |cx: &Context| {
        cx.sleep(micros(1)).await;
        note(cx, "rounded");
        cx.sleep_until(Time::ZERO).await;
        cx.sleep(Duration::ZERO).await;
        note(cx, "not back");
        Ok(())
    });
    assert_eq!(notes(&run(&sleeper)), ["0.001 a rounded", "0.001 a not back"]);
}

#[test]
fn overflow_is_an_error() {
    let long_sleep = alone(async |cx: &Context| Ok(cx.sleep(Duration::MAX).await));
    let long_delay =
        alone(async |cx: &Context| Ok(cx.send_after(hours(u64::MAX), inform(cx.id(), ""))));
    let sum = alone(async |cx: &Context| Ok(cx.sleep_until(cx.now() + Duration::MAX).await));
    for scenario in [long_sleep, long_delay, sum] {
        let (_, error) = run_to_failure(&scenario);
        assert!(
            error.starts_with("a failed at 00:00:00") && error.contains("584 years"),
            "{error}"
        );
    }
}

#[test]
fn the_end_is_exclusive() {
    let ticker = alone(async |cx: &Context| {
        loop {
            note(cx, "tick");
            cx.sleep(seconds(2)).await;
        }
    });
    let run = run(&ticker.set("time.end", "4s"));
    assert_eq!(notes(&run), ["0 a tick", "2 a tick"]);
    assert_eq!((run.end(), run.waiting()), (Time::ZERO + seconds(4), 1));
}

#[test]
fn a_loop_in_which_no_time_passes_is_an_error() {
    let spinner = alone(async |cx: &Context| {
        loop {
            cx.timeout(Duration::ZERO, cx.receive(Any)).await;
        }
    });
    let error = spinner.run(Layout::threads(1)).unwrap_err().to_string();
    assert!(error.contains("no simulated time passed"), "{error}");
}

#[test]
fn random_latency_keeps_its_bounds_and_each_senders_order_and_leaves_other_draws_alone() {
    let stream = scenario(|world| {
        let receiver = world.add("receiver", async |cx: &Context| {
            for expected in 0..2000 {
                let (number, sent): (u32, Time) = cx.receive(Any).await.content()?;
                assert_eq!(number, expected);
                assert!(cx.now() - sent >= millis(100));
                cx.kpi_max("slowest", (cx.now() - sent).as_secs_f64());
            }
            Ok(())
        });
        world.add("sender", async move |cx: &Context| {
            for number in 0..2000 {
                cx.send(
                    Message::new(Performative::Inform)
                        .to(receiver)
                        .with_content(&(number, cx.now())),
                );
                cx.sleep(millis(20)).await;
            }
            note(cx, cx.random().bits());
            Ok(())
        });
        Ok(())
    });
    let uniform = run(&stream.clone().set("time.latency", r#"{ min = "100ms", max = "500ms" }"#));
    let exponential =
        run(&stream.clone().set("time.latency", r#"{ min = "100ms", mean = "300ms" }"#));
    assert!((0.49..=0.5).contains(&uniform.kpi("slowest").unwrap()));
    assert!(exponential.kpi("slowest").unwrap() > 1.0);
    assert_eq!(notes(&uniform), notes(&run(&stream)));
}

#[test]
fn a_models_latency_is_used_and_one_below_the_lookahead_names_both_agents() {
    let by_size = scenario(|world| {
        let depot = world.add("depot", listener);
        world.add("truck", async move |cx: &Context| {
            cx.send(inform(depot, "four"));
            cx.sleep(seconds(10)).await;
            Ok(cx.send(inform(depot, "")))
        });
        world.latency_by(|_, _, bytes| millis(500) * bytes as u32);
        Ok(())
    });
    let (run, error) = run_to_failure(&by_size);
    assert_eq!(notes(&run), ["2.5 depot four"]);
    let expected = "truck failed at 00:00:10: sent to depot with a latency of 500ms, below the lookahead of 1s";
    assert!(error.starts_with(expected), "{error}");
}

#[test]
fn an_end_may_be_written_as_a_time_is_printed() {
    let sleeper = scenario(|world| {
        world.add("a", async |cx: &Context| Ok(cx.sleep(hours(99)).await));
        Ok(())
    });
    let end = |text: &str| {
        sleeper
            .clone()
            .set("time.end", text)
            .run(Layout::threads(1))
            .map(|run| run.end().to_string())
    };
    assert_eq!(end("8:30").unwrap(), "08:30:00");
    assert_eq!(end("2d 08:30:15").unwrap(), "2d 08:30:15");
    assert_eq!(end("1d 2h").unwrap(), "1d 02:00:00");
    for wrong in ["8:75", "8:", ":30", "1:2:3:4", "8:-5"] {
        assert!(end(wrong).unwrap_err().to_string().contains("no span of time"), "{wrong}");
    }
}
