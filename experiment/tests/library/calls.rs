//! Calls to services, which take phases and no simulated time.

use weser::bail;
use weser::prelude::*;

use crate::support::{inform, listener, note, notes, run, run_to_failure, scenario};

async fn doubler(cx: &Context) -> Result<()> {
    loop {
        let call = cx.next_call().await;
        let number: u32 = call.request()?;
        call.answer(&(2 * number));
    }
}

/// Notes each call, with its phase.
async fn clerk(cx: &Context) -> Result<()> {
    loop {
        let call = cx.next_call().await;
        note(cx, format!("{} in phase {}", call.request::<&str>()?, cx.phase()));
        call.answer(&());
    }
}

#[test]
fn a_call_and_its_answer_take_a_phase_each_and_no_time_and_are_never_lost() {
    let run = run(&scenario(|world| {
        world.lose_messages(1.0);
        let doubler = world.add_service("doubler", doubler);
        world.add("caller", async move |cx: &Context| {
            for pause in [5, 0, 1] {
                cx.sleep(seconds(pause)).await;
                let answer: u32 = cx.call(doubler, &pause).await?;
                note(cx, format!("{answer} in phase {}, {} unread", cx.phase(), cx.count(Any)));
            }
            Ok(())
        });
        Ok(())
    }));
    assert_eq!(
        notes(&run),
        [
            "5 caller 10 in phase 2, 0 unread",
            "5 caller 0 in phase 4, 0 unread",
            "6 caller 2 in phase 2, 0 unread"
        ]
    );
    assert_eq!((run.waiting(), run.unread()), (0, 0), "an idle service waits for nothing: {run}");
}

#[test]
fn the_calls_of_one_phase_come_by_caller_and_then_in_the_order_made() {
    let run = run(&scenario(|world| {
        let clerk = world.add_service("clerk", clerk);
        world.add_many("caller", 2, move |index| {
            async move |cx: &Context| {
                cx.tell(clerk, &format!("{index}a"));
                cx.call::<()>(clerk, &format!("{index}b")).await?;
                Ok(cx.tell(clerk, &format!("{index}c")))
            }
        });
        Ok(())
    }));
    let expected = [("0a", 1), ("0b", 1), ("1a", 1), ("1b", 1), ("0c", 3), ("1c", 3)];
    assert_eq!(
        notes(&run),
        expected.map(|(call, phase)| format!("0 clerk {call} in phase {phase}"))
    );
}

#[test]
fn a_service_may_answer_later_and_mail_still_takes_its_latency() {
    let run = run(&scenario(|world| {
        let listener = world.add("listener", listener);
        let gate = world.add_service("gate", async move |cx: &Context| {
            let call = cx.next_call().await;
            cx.send(inform(listener, "somebody waits"));
            cx.sleep(seconds(3)).await;
            Ok(call.answer("open"))
        });
        world.add("caller", async move |cx: &Context| {
            Ok(note(cx, cx.call::<String>(gate, &()).await?))
        });
        Ok(())
    }));
    assert_eq!(notes(&run), ["1 listener somebody waits", "3 caller open"]);
}

#[test]
fn calling_an_agent_that_is_no_service_fails_the_caller() {
    let (_, error) = run_to_failure(&scenario(|world| {
        let plain = world.add("plain", listener);
        world.add("caller", async move |cx: &Context| cx.call(plain, &()).await);
        Ok(())
    }));
    assert!(
        error.contains("caller failed at 00:00:00: called plain, which is no service"),
        "{error}"
    );
}

#[test]
fn a_call_that_gets_no_proper_answer_is_an_error_that_the_caller_can_handle() {
    let run = run(&scenario(|world| {
        let services = [
            world.add_service("gone", async |_: &Context| Ok(())),
            world.add_service("deaf", async |cx: &Context| Ok(cx.sleep(seconds(2)).await)),
            world.add_service("careless", async |cx: &Context| Ok(drop(cx.next_call().await))),
            world.add_service("strict", async |cx: &Context| Ok(cx.next_call().await.fail("no"))),
            world.add_service("wordy", async |cx: &Context| Ok(cx.next_call().await.answer("two"))),
        ];
        world.add("caller", async move |cx: &Context| {
            for service in services {
                note(cx, cx.call::<u32>(service, &1).await.unwrap_err());
            }
            Ok(())
        });
        Ok(())
    }));
    let notes = notes(&run);
    assert_eq!(
        notes[..4],
        [
            "0 caller the call to gone failed: it has ended",
            "2 caller the call to deaf failed: it has ended",
            "2 caller the call to careless failed: it gave no answer",
            "2 caller the call to strict failed: no",
        ]
    );
    assert!(notes[4].contains("wordy") && notes[4].contains("u32"), "{}", notes[4]);
}

#[test]
fn a_failing_service_is_reported_and_not_the_caller_that_it_lets_down() {
    let (_, error) = run_to_failure(&scenario(|world| {
        world.add("caller", async |cx: &Context| cx.call(cx.agent("broken")?, &()).await);
        world.add_service("broken", async |cx: &Context| {
            let _call = cx.next_call().await;
            bail!("the cause")
        });
        Ok(())
    }));
    assert!(error.contains("broken failed at 00:00:00: the cause"), "{error}");
}

#[test]
fn too_many_phases_at_one_time_are_an_error_that_names_both_agents() {
    let calling = |pause: u64| {
        let model = move |world: &mut World| {
            let doubler = world.add_service("doubler", doubler);
            world.add("caller", async move |cx: &Context| {
                loop {
                    cx.kpi_add("sum", cx.call::<u32>(doubler, &1).await?);
                    cx.sleep(seconds(pause)).await;
                }
            });
            Ok(())
        };
        scenario(model).set("limits.phases", 20).set("time.end", "30s")
    };
    let (_, error) = run_to_failure(&calling(0));
    for part in ["doubler failed at 00:00:00", "20 phases", "with caller", "limits.phases"] {
        assert!(error.contains(part), "{error}");
    }
    assert_eq!(run(&calling(1)).kpi("sum"), Some(60.0), "each time has its own count");
}

#[test]
fn the_phases_of_one_time_run_out_whatever_the_scenario_allows() {
    let restless = scenario(|world| {
        world.add_service("doubler", doubler);
        world.add("settler", async |cx: &Context| {
            loop {
                cx.settle().await;
            }
        });
        Ok(())
    });
    let error = restless.set("limits.phases", 2_000_000).run(Layout::threads(1)).err().unwrap();
    // The closing phases start at 2^32 - 2^24, which is 1,044,480 times 4,096.
    assert!(error.to_string().contains("in 1044479 phases"), "{error}");
}

#[test]
fn settling_outlasts_chains_of_calls_and_the_end_of_the_step_outlasts_settling() {
    let run = run(&scenario(|world| {
        let clerk = world.add_service("clerk", clerk);
        world.add("closer", async move |cx: &Context| {
            cx.end_of_step().await;
            cx.call::<()>(clerk, if cx.is_step_over() { "closed" } else { "open" }).await
        });
        world.add("settler", async move |cx: &Context| {
            for _ in 0..2 {
                cx.settle().await;
                cx.tell(clerk, if cx.is_step_over() { "closed" } else { "settled" });
            }
            Ok(())
        });
        world.add("chain", async move |cx: &Context| {
            for _ in 0..3 {
                cx.call::<()>(clerk, "link").await?;
            }
            cx.sleep(seconds(1)).await;
            cx.call::<()>(clerk, "later").await
        });
        Ok(())
    }));
    let notes = notes(&run);
    assert_eq!(
        Vec::from_iter(
            notes.iter().map(|note| note.split(" in ").next().unwrap().replace(" clerk", ""))
        ),
        ["0 link", "0 link", "0 link", "0 settled", "0 settled", "0 closed", "1 later"]
    );
}

#[test]
fn a_caller_that_is_never_answered_is_reported_as_waiting() {
    let run = run(&scenario(|world| {
        let hoarder = world.add_service("hoarder", async |cx: &Context| {
            let _kept = cx.next_call().await;
            Ok(drop(cx.next_call().await))
        });
        world.add("caller", async move |cx: &Context| cx.call(hoarder, &()).await);
        Ok(())
    }));
    assert_eq!(run.waiting(), 1, "{run}");
    assert!(run.to_string().contains("caller waits for"), "{run}");
}
