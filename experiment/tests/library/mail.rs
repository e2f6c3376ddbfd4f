//! Messages and inboxes.

use std::collections::BTreeSet;

use weser::prelude::*;

use crate::support::{inform, listener, note, notes, run, run_to_failure, scenario};

fn hundred_senders() -> Scenario {
    scenario(|world| {
        let receiver = world.add("receiver", listener);
        world.add_many("sender", 100, move |index| {
            async move |cx: &Context| {
                for _ in 0..3 {
                    cx.send(inform(receiver, &format!("{index} first")));
                    cx.send(inform(receiver, &format!("{index} second")));
                    cx.sleep(seconds(1)).await;
                }
                Ok(())
            }
        });
        Ok(())
    })
}

#[test]
fn ties_go_by_sender_and_then_by_count() {
    let of_sender =
        |time, index| ["first", "second"].map(|which| format!("{time} receiver {index} {which}"));
    let expected: Vec<_> =
        (1..=3).flat_map(|time| (0..100).flat_map(move |index| of_sender(time, index))).collect();
    assert_eq!(notes(&run(&hundred_senders())), expected);
}

#[test]
fn seeded_ties_favour_nobody_and_keep_each_senders_order() {
    let mut winners = BTreeSet::new();
    for seed in 0..4 {
        let notes = notes(&run(&hundred_senders().set("time.tie_break", "seeded").seed(seed)));
        assert_eq!(notes.len(), 600);
        assert!(notes.chunks(2).all(|pair| pair[0].replace("first", "second") == pair[1]));
        winners.extend(notes.chunks(200).map(|at_once| at_once[0][2..].to_owned()));
    }
    assert!(winners.len() >= 10, "{winners:?}");
}

#[test]
fn timeouts_lose_nothing_and_the_deadline_itself_is_in_time() {
    let run = run(&scenario(|world| {
        let receiver = world.add("receiver", async |cx: &Context| {
            for _ in 0..10 {
                assert!(cx.timeout(millis(100), cx.receive(Any)).await.is_none());
            }
            for deadline in [10, 20, 30] {
                let message = cx.timeout_at(Time::ZERO + seconds(deadline), cx.receive(Any)).await;
                note(cx, message.map_or(Ok("nothing".to_owned()), |message| message.content())?);
            }
            listener(cx).await
        });
        world.add("sender", async move |cx: &Context| {
            for (arrival, text) in [(9_999, "before"), (20_000, "at"), (30_001, "after")] {
                cx.send_after(millis(arrival - 1000), inform(receiver, text));
            }
            Ok(())
        });
        Ok(())
    }));
    assert_eq!(
        notes(&run),
        ["9.999 receiver before", "20 receiver at", "30 receiver nothing", "30.001 receiver after"]
    );
}

#[test]
fn a_busy_sender_sees_mail_at_its_time() {
    let run = run(&scenario(|world| {
        let sink = world.add("sink", async |cx: &Context| {
            loop {
                cx.receive(Any).await;
            }
        });
        let busy = world.add("busy", async move |cx: &Context| {
            while cx.try_receive(Any).is_none() {
                (0..10_000).for_each(|_| cx.send(inform(sink, "")));
                cx.sleep(millis(500)).await;
            }
            Ok(note(cx, "seen"))
        });
        world.add("caller", async move |cx: &Context| {
            Ok(cx.send_after(millis(500), inform(busy, "")))
        });
        Ok(())
    }));
    assert_eq!((notes(&run), run.messages()), (vec!["1.5 busy seen".to_owned()], 30_001));
}

#[test]
fn parameters_reach_each_receiver_and_replies_follow_them() {
    let run = run(&scenario(|world| {
        let clerk = world.add("clerk", async |cx: &Context| {
            loop {
                let reply = cx.receive(weser::template::protocol("haggling")).await;
                let kept = [reply.in_reply_to(), reply.language(), reply.ontology()];
                assert_eq!(kept, [Some("q1"), Some("sl"), Some("freight")]);
                assert_eq!(
                    [reply.encoding(), reply.reply_with(), reply.parameter("X-k")],
                    [None; 3]
                );
                assert_eq!(reply.conversation(), Some(reply.content()?));
                note(cx, cx.name_of(reply.sender()));
            }
        });
        let sellers = world.add_many("seller", 3, |_| {
            async |cx: &Context| {
                let query = cx.receive(Any).await;
                assert_eq!(query.receivers().collect::<Vec<_>>(), [cx.id()]);
                assert_eq!((query.encoding(), query.parameter("X-k")), (Some("utf-8"), Some("v")));
                assert_eq!(query.reply_by(), Some(Time::ZERO + hours(1)));
                Ok(cx.send(query.reply(Performative::Inform).with_content(&query.conversation())))
            }
        });
        world.add("buyer", async move |cx: &Context| {
            let query =
                Message::new(Performative::QueryRef).to_all(sellers.ids()).with_reply_to(clerk);
            let query = query.with_conversation(cx.new_conversation()).with_protocol("haggling");
            let query = query.with_reply_with("q1").with_reply_by(cx.now() + hours(1));
            let query = query.with_language("sl").with_encoding("utf-8").with_ontology("freight");
            Ok(cx.send(query.with_parameter("X-k", "v")))
        });
        Ok(())
    }));
    assert_eq!(notes(&run), ["2 clerk seller-0", "2 clerk seller-1", "2 clerk seller-2"]);
}

#[test]
fn mail_to_an_ended_agent_comes_back_once_and_a_failure_never_does() {
    let run = run(&scenario(|world| {
        let gone = world.add("gone", async |_: &Context| Ok(()));
        world.add("leaver", async move |cx: &Context| Ok(cx.send(inform(gone, ""))));
        world.add("stayer", async move |cx: &Context| {
            let conversation = cx.new_conversation();
            cx.send(inform(gone, "").with_conversation(conversation));
            loop {
                let failure =
                    cx.receive(Performative::Failure.and(conversation).and(AgentId::AMS)).await;
                assert_eq!(failure.unreachable_agent(), Some(gone));
                note(cx, failure.content::<&str>()?);
                cx.send(failure.reply(Performative::NotUnderstood));
            }
        });
        Ok(())
    }));
    assert_eq!(notes(&run), ["2 stayer gone has ended or never existed"]);
    assert_eq!((run.messages(), run.unread()), (1, 0));
}

#[test]
fn content_of_another_type_is_an_error_that_names_sender_and_type() {
    #[derive(serde::Serialize)]
    struct Price {
        euros: f64,
    }
    #[derive(Debug, serde::Deserialize)]
    struct Weight {
        #[serde(rename = "tonnes")]
        _tonnes: f64,
    }
    let (_, error) = run_to_failure(&scenario(|world| {
        let scale = world.add("scale", async |cx: &Context| {
            cx.receive(Any).await.content::<Weight>()?;
            Ok(())
        });
        let price =
            Message::new(Performative::Inform).to(scale).with_content(&Price { euros: 3.0 });
        world.add("shop", async move |cx: &Context| Ok(cx.send(price.clone())));
        Ok(())
    }));
    assert!(
        error.contains("inform from shop") && error.contains("Weight`") && error.contains("tonnes"),
        "{error}"
    );
}

#[test]
fn a_message_that_cannot_be_sent_fails_its_sender() {
    type Compose = fn(AgentId) -> Message;
    let faults: [(Compose, _); 2] = [
        (|_| Message::new(Performative::Inform), "no receiver"),
        (|to| inform(to, &"x".repeat(16 << 20)), "over the limit of 16 MiB"),
    ];
    for (message, expected) in faults {
        let (_, error) = run_to_failure(&scenario(move |world| {
            world.add("a", async move |cx: &Context| Ok(cx.send(message(cx.id()))));
            Ok(())
        }));
        assert!(error.contains(expected), "{error}");
    }
}

#[test]
fn the_largest_messages_cross_hosts_whole_and_in_order() {
    let run = run(&scenario(|world| {
        let receiver = world.add("receiver", async |cx: &Context| {
            loop {
                note(cx, cx.receive(Any).await.content::<&str>()?.len());
            }
        });
        world.add("sender", async move |cx: &Context| {
            [(16 << 20) - 5, 1, 3 << 20, 2]
                .iter()
                .for_each(|&len| cx.send(inform(receiver, &"x".repeat(len))));
            Ok(())
        });
        Ok(())
    }));
    assert_eq!(
        notes(&run),
        ["1 receiver 16777211", "1 receiver 1", "1 receiver 3145728", "1 receiver 2"]
    );
}

#[test]
fn flooding_an_agent_that_never_reads_names_both() {
    let flood = scenario(|world| {
        let deaf = world.add("deaf", async |cx: &Context| Ok(cx.sleep(hours(1)).await));
        world.add_many("loud", 3, move |_| {
            async move |cx: &Context| loop {
                cx.send(inform(deaf, ""));
                cx.sleep(seconds(1)).await;
            }
        });
        Ok(())
    });
    let (_, error) = run_to_failure(&flood.set("limits.inbox", 100));
    let expected =
        "deaf failed at 00:00:34: has 100 unread messages and gets another inform from loud-1";
    assert!(error.starts_with(expected), "{error}");
}

#[test]
fn content_that_nests_past_the_limit_is_an_error_to_read() {
    #[derive(serde::Serialize, serde::Deserialize)]
    struct Nest(Vec<Nest>);
    let run = run(&scenario(|world| {
        world.add("a", async |cx: &Context| {
            for depth in [1000, 1100] {
                let nest = (0..depth).fold(Nest(Vec::new()), |inner, _| Nest(vec![inner]));
                note(cx, inform(cx.id(), "").with_content(&nest).content::<Nest>().is_ok());
            }
            Ok(())
        });
        Ok(())
    }));
    assert_eq!(notes(&run), ["0 a true", "0 a false"]);
}
