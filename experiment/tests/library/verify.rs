//! `Scenario::verify` names the agent that depends on chance, and not the one that it reaches.

use std::collections::{BTreeMap, HashMap};

use weser::VerifyError;
use weser::futures::future::ready;
use weser::prelude::*;

use crate::support::{inform, listener, scenario};

/// The second of three clerks says what `words` gives, to an agent that is declared before it.
fn office(words: fn() -> String) -> Scenario {
    scenario(move |world| {
        let desk = world.add("desk", listener);
        world.add_many("clerk", 3, move |index| {
            async move |cx: &Context| {
                cx.send(inform(desk, "good morning"));
                cx.sleep(minutes(10) + millis(250)).await;
                Ok(cx.send(inform(desk, &if index == 1 { words() } else { "as ever".into() })))
            }
        });
        Ok(())
    })
}

#[track_caller]
fn assert_caught(scenario: &Scenario, time_and_agent: &str) -> String {
    let Err(VerifyError::Differs(text)) = scenario.verify() else { panic!("it was not caught") };
    assert!(text.starts_with(&format!("The runs part at {time_and_agent}:\n")), "{text}");
    text
}

#[test]
fn a_model_without_chance_passes() {
    office(|| format!("{:?}", BTreeMap::from_iter((0..40).zip(0..)))).verify().unwrap();
}

#[test]
fn a_read_of_the_wall_clock_is_caught() {
    let scenario = office(|| format!("{:?}", std::time::SystemTime::now()));
    let text = assert_caught(&scenario, "00:10:00.25, at the agent clerk-1");
    assert_eq!(text.matches("clerk-1 sent (inform").count(), 2, "{text}");
    assert!(text.contains("use cx.now()"), "{text}");
}

#[test]
fn the_order_of_a_hash_map_is_caught() {
    let scenario = office(|| format!("{:?}", HashMap::<u32, u32>::from_iter((0..40).zip(0..))));
    assert_caught(&scenario, "00:10:00.25, at the agent clerk-1");
}

#[test]
fn an_unbiased_select_is_caught() {
    let scenario = scenario(|world| {
        let desk = world.add("desk", listener);
        world.add("clerk", async move |cx: &Context| {
            cx.sleep(hours(1)).await;
            for _ in 0..100 {
                let side = weser::futures::select! {
                    side = ready("heads") => side,
                    side = ready("tails") => side,
                };
                cx.send(inform(desk, side));
            }
            Ok(())
        });
        Ok(())
    });
    assert_caught(&scenario, "01:00:00, at the agent clerk");
}

#[test]
fn a_run_that_fails_alike_everywhere_does_not_pass() {
    let error = office(|| panic!("no words")).verify().unwrap_err();
    assert!(matches!(&error, VerifyError::Failed(it) if it.contains("clerk-1 failed")), "{error}");
}
