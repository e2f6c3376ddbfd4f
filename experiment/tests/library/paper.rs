//! The three figures of Gehrke, Schuldt and Werner, "Quality Criteria for Multiagent-based
//! Simulations with Conservative Synchronisation".

use weser::prelude::*;

use crate::support::{dawdle, inform, listener, note, notes, run, scenario};

/// Figure 1: each message of a negotiation takes time, and the grid adds less than a step to it.
#[test]
fn a_negotiation_consumes_time() {
    let haggle = async |cx: &Context| loop {
        let message = cx.receive(Any).await;
        let step: u32 = message.content()?;
        note(cx, step);
        if step < 4 {
            cx.send(message.reply(Performative::Propose).with_content(&(step + 1)));
        }
    };
    let negotiation = scenario(move |world| {
        let seller = world.add("seller", haggle);
        world.add("buyer", async move |cx: &Context| {
            cx.send(Message::new(Performative::Cfp).to(seller).with_content(&1));
            haggle(cx).await
        });
        Ok(())
    });
    assert_eq!(notes(&run(&negotiation)), ["1 seller 1", "2 buyer 2", "3 seller 3", "4 buyer 4"]);
    let coarse = negotiation.set("time.resolution", "100ms").set("time.latency", "201ms");
    assert_eq!(
        notes(&run(&coarse)),
        ["0.3 seller 1", "0.6 buyer 2", "0.9 seller 3", "1.2 buyer 4"]
    );
}

/// Figure 2: whether the sender or the receiver is scheduled first, no call shows a message early.
#[test]
fn a_message_is_invisible_before_its_time() {
    for (sender_lag, receiver_lag) in [(0, 5), (5, 0)] {
        let run = run(&scenario(move |world| {
            world.add("a", async move |cx: &Context| {
                dawdle(sender_lag);
                cx.send(inform(cx.agent("b")?, "m"));
                Ok(())
            });
            world.add("b", async move |cx: &Context| {
                dawdle(receiver_lag);
                for time in [0, 999, 1000] {
                    cx.sleep_until(Time::ZERO + millis(time)).await;
                    let (count, peeked) = (cx.count(Any), cx.peek(|_: &Message| true).is_some());
                    note(cx, format!("{count} {peeked} {}", cx.try_receive(Any).is_some()));
                }
                Ok(())
            });
            Ok(())
        }));
        assert_eq!(notes(&run), ["0 b 0 false false", "0.999 b 0 false false", "1 b 1 true true"]);
    }
}

/// Figure 3: whichever of two senders is scheduled first, the inbox has one order.
#[test]
fn simultaneous_messages_have_one_order() {
    for lags in [[0, 5], [5, 0]] {
        let run = run(&scenario(move |world| {
            let sender = |text: &'static str, lag| {
                async move |cx: &Context| {
                    dawdle(lag);
                    cx.send(inform(cx.agent("b")?, text));
                    Ok(())
                }
            };
            world.add("a", sender("from a", lags[0]));
            world.add("c", sender("from c", lags[1]));
            world.add("b", listener);
            Ok(())
        }));
        assert_eq!(notes(&run), ["1 b from a", "1 b from c"]);
    }
}
