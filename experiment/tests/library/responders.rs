//! The serving side of each protocol.

use weser::futures::StreamExt;
use weser::futures::future::{join_all, try_join, try_join_all};
use weser::prelude::*;
use weser::{Observable, Ticker, brokering, propose, query, request_when, subscribe};

use crate::outcomes::Protocol;
use crate::support::{note, notes, run, scenario};

/// Serves every protocol: it takes 2 s to say whether a number is 7. As a middle agent it picks all
/// servers.
pub async fn server(cx: &Context) -> Result<()> {
    let think = async |number: u32, caller: &Caller<'_>| {
        caller.agree();
        cx.sleep(seconds(2)).await;
        Ok(number == 7)
    };
    let services: [std::pin::Pin<Box<dyn Future<Output = Result<()>>>>; 6] = [
        Box::pin(request::serve(cx, think)),
        Box::pin(query::serve(cx, think)),
        Box::pin(request_when::serve(cx, async |number, _: String, caller| {
            think(number, caller).await
        })),
        Box::pin(propose::serve(cx, async |number, caller| think(number, caller).await.map(drop))),
        Box::pin(subscribe::serve(cx, async |number: u32, subscriber| {
            loop {
                subscriber.send(&(number == 7));
                cx.sleep(seconds(2)).await;
            }
        })),
        Box::pin(brokering::serve(cx, async |_: String, _| {
            Ok(cx.group("server")?.ids().collect())
        })),
    ];
    try_join_all(services).await.map(drop)
}

fn with_servers(
    count: usize,
    client: impl AsyncFn(&Context, AgentId) -> Result<()> + Clone + Send + Sync + 'static,
) -> Vec<String> {
    let run = run(&scenario(move |world| {
        let (servers, client) = (world.add_many("server", count, |_| server), client.clone());
        world.add("client", async move |cx: &Context| {
            client(cx, servers.id(0)).await?;
            Ok(cx.sleep(hours(1)).await)
        });
        Ok(())
    }));
    // Nothing is left over: no mail, and no handler that would keep the clock going.
    assert_eq!((run.unread(), run.end() < Time::ZERO + minutes(65)), (0, true));
    notes(&run)
}

#[test]
fn a_responder_serves_many_conversations_at_once() {
    let notes = with_servers(2, async |cx, server| {
        for protocol in Protocol::ALL {
            let began = cx.now();
            let answers = join_all((0..200).map(|_| protocol.ask(cx, server, minutes(1)))).await;
            assert!(answers.iter().all(|answer| *answer == Ok(true)), "{protocol:?}: {answers:?}");
            note(cx, (cx.now() - began).as_secs());
        }
        Ok(())
    });
    let took: Vec<_> = notes.iter().filter_map(|note| note.rsplit(' ').next()).collect();
    assert_eq!(took, ["4", "4", "4", "4", "4", "2", "6", "5"]);
}

#[test]
fn an_agent_can_ask_itself_in_every_protocol() {
    let run = run(&scenario(|world| {
        world.add_many("server", 1, |_| {
            async |cx: &Context| {
                let ask = async {
                    for protocol in Protocol::ALL {
                        cx.kpi_add("answers", protocol.ask(cx, cx.id(), minutes(1)).await?);
                    }
                    Ok(())
                };
                try_join(server(cx), ask).await.map(drop)
            }
        });
        Ok(())
    }));
    assert_eq!((run.kpi("answers"), run.unread()), (Some(8.0), 0));
}

#[test]
fn what_a_responder_cannot_use_gets_an_answer_and_leaves_its_inbox() {
    use Performative::*;
    let notes = with_servers(1, async |cx, server| {
        let openings = [
            ("fipa-request", Request),
            ("fipa-query", QueryRef),
            ("fipa-request-when", RequestWhen),
        ];
        let more = [
            ("fipa-propose", Propose),
            ("fipa-subscribe", Subscribe),
            ("fipa-brokering", Proxy),
            ("fipa-recruiting", Proxy),
        ];
        for (protocol, opening) in openings.into_iter().chain(more) {
            let message = |act| {
                Message::new(act)
                    .to(server)
                    .with_protocol(protocol)
                    .with_conversation(cx.new_conversation())
            };
            let without_conversation =
                Message::new(opening).to(server).with_protocol(protocol).with_content(&7);
            for (message, expected) in [
                (message(opening).with_content("seven"), Some(NotUnderstood)),
                (without_conversation, Some(NotUnderstood)),
                (message(Confirm), Some(NotUnderstood)),
                (message(Cancel), Some(Failure)),
                (message(NotUnderstood), None),
                (message(Failure), None),
            ] {
                cx.send(message.clone());
                let answer = cx.timeout(seconds(3), cx.receive(Any)).await;
                assert_eq!(answer.map(|answer| answer.performative()), expected, "{message}");
            }
        }
        note(cx, request::call::<bool>(cx, server, "seven", seconds(5)).await.unwrap_err());

        let request =
            Message::new(Request).to(server).with_protocol("fipa-request").with_content(&7);
        let twice = request.clone().with_conversation(cx.new_conversation());
        [twice.clone(), twice].into_iter().for_each(|message| cx.send(message));
        cx.send(request.with_conversation(cx.new_conversation()).with_reply_by(cx.now()));
        while let Some(answer) = cx.timeout(seconds(9), cx.receive(Any)).await {
            note(cx, answer.performative());
        }
        Ok(())
    });
    assert!(
        notes[0].contains(
            "server-0 did not understand: the content of the request from client is no `u32`"
        ),
        "{notes:?}"
    );
    assert_eq!(notes[1..], ["102 client agree", "102 client refuse", "104 client inform"]);
}

#[test]
fn a_cancel_stops_the_handler_unless_it_comes_too_late() {
    let notes = with_servers(1, async |cx, server| {
        for wait in [0, 2000] {
            let pending = request::start(cx, server, &7, minutes(1));
            cx.sleep(millis(wait)).await;
            note(
                cx,
                format!("{:?}", pending.cancel(seconds(5)).await.map_err(|breach| breach.kind())),
            );
        }
        let mut values = subscribe::start::<bool>(cx, server, &7, seconds(5)).await?;
        for _ in 0..3 {
            note(cx, values.next().await?);
        }
        Ok(note(cx, values.cancel(seconds(5)).await.is_ok()))
    });
    let expected = [
        "2 client Ok(())",
        "6 client Err(Failed)",
        "8 client true",
        "10 client true",
        "12 client true",
        "14 client true",
    ];
    assert_eq!(notes, expected);
}

#[test]
fn a_responder_that_ends_fails_what_is_open_and_a_subscriber_that_ends_is_dropped() {
    let run = run(&scenario(|world| {
        let servers = world.add_many("server", 2, |index| {
            async move |cx: &Context| {
                Ok(drop(cx.timeout(seconds([2, 1000][index]), server(cx)).await))
            }
        });
        world.add("client", async move |cx: &Context| {
            let values = subscribe::start::<bool>(cx, servers.id(0), &7, seconds(9));
            let (work, values) = weser::futures::join!(
                request::call::<bool>(cx, servers.id(0), &7, seconds(9)),
                values
            );
            let mut values = values?;
            note(
                cx,
                format!(
                    "{} / {:?} / {}",
                    work.unwrap_err(),
                    values.next().await,
                    values.next().await.unwrap_err()
                ),
            );
            // Forgetting it skips the `cancel`, so the publisher has to notice by itself.
            Ok(std::mem::forget(subscribe::start::<bool>(cx, servers.id(1), &7, seconds(9)).await?))
        });
        Ok(())
    }));
    let gave_up = "server-0 failed: it gave up before it was done";
    assert_eq!(notes(&run), [format!("3 client {gave_up} / Ok(true) / {gave_up}")]);
    assert!(run.messages() < 12, "{run}");
}

#[test]
fn a_condition_is_awaited_and_every_change_is_published() {
    let run = run(&scenario(|world| {
        let depot = world.add("depot", async |cx: &Context| {
            let stock = Observable::new(0u32);
            let produce = async {
                let mut ticker = Ticker::new(cx, seconds(10));
                for _ in 0..3 {
                    ticker.tick().await;
                    cx.sleep(seconds(1)).await;
                    stock.set(stock.get() + 2);
                }
                Ok(())
            };
            let hand_out = request_when::serve(cx, async |pallets: u32, at_least: u32, _| {
                stock.set(stock.until(|&stock| stock >= at_least).await - pallets);
                Ok(pallets)
            });
            let report = subscribe::serve(cx, async |(), subscriber| {
                Ok(stock.values().for_each(async |stock| subscriber.send(&stock)).await)
            });
            weser::futures::try_join!(produce, hand_out, report).map(drop)
        });
        world.add_many("shop", 2, move |_| {
            async move |cx: &Context| {
                Ok(note(
                    cx,
                    request_when::start(cx, depot, &3, &3, minutes(1)).result::<u32>().await?,
                ))
            }
        });
        world.add("clerk", async move |cx: &Context| {
            let mut stock = subscribe::start::<u32>(cx, depot, &(), seconds(5)).await?;
            loop {
                note(cx, stock.next().await?);
            }
        });
        Ok(())
    }));
    let expected = [
        "2 clerk 0",
        "12 clerk 2",
        "22 shop-0 3",
        "22 clerk 4",
        "22 clerk 1",
        "32 shop-1 3",
        "32 clerk 3",
        "32 clerk 0",
    ];
    assert_eq!(notes(&run), expected);
}

#[test]
fn a_middle_agent_gives_each_targets_own_outcome() {
    let run = run(&scenario(|world| {
        let workers = world.add_many("w", 4, |index| {
            async move |cx: &Context| match index {
                0 => Ok(()),
                _ => {
                    request::serve(cx, async |number: u32, _| {
                        cx.sleep(seconds([0, 0, 0, 60][index])).await;
                        if index == 1 { Err(Decline::refuse("busy")) } else { Ok(number * 2) }
                    })
                    .await
                }
            }
        });
        let middle = world.add("middle", async move |cx: &Context| {
            brokering::serve(cx, async |count: usize, _| Ok(workers.ids().take(count).collect()))
                .await
        });
        let third = world.add("third", async |cx: &Context| {
            loop {
                note(cx, cx.receive(Any).await.performative());
            }
        });
        world.add("i", async move |cx: &Context| {
            let show = |results: brokering::Results<u32>| {
                results
                    .into_iter()
                    .map(|(_, result)| result.map_err(|breach| breach.kind()))
                    .collect::<Vec<_>>()
            };
            note(
                cx,
                format!("{:?}", show(brokering::ask(cx, middle, &4, &21, seconds(10)).await?)),
            );
            note(
                cx,
                format!("{:?}", show(brokering::recruit(cx, middle, &4, &21, seconds(10)).await?)),
            );
            note(cx, brokering::ask::<u32>(cx, middle, &0, &21, seconds(10)).await.unwrap_err());
            note(cx, brokering::recruit_for(cx, middle, &3, &21, third, seconds(10)).await?.len());
            Ok(cx.sleep(hours(1)).await)
        });
        Ok(())
    }));
    let expected = [
        "10 i [Err(Gone), Err(Refused), Ok(42), Err(TimedOut)]",
        "20 i [Err(TimedOut), Err(Refused), Ok(42), Err(TimedOut)]",
        "22 i middle failed: nobody fits the description",
        "24 i 3",
        "25 third refuse",
        "25 third inform",
    ];
    assert_eq!((notes(&run), run.unread()), (expected.map(String::from).to_vec(), 0));
}

#[test]
fn a_deadline_holds_for_a_busy_initiator_and_for_a_handler_whose_cancel_is_lost() {
    let run = run(&scenario(|world| {
        world.lose_messages_by(|_, _, message| {
            f64::from(message.performative() == Performative::Cancel)
        });
        let worker = world.add("worker", async |cx: &Context| {
            request::serve(cx, async |work: u64, _| {
                cx.sleep(millis(work)).await;
                Ok(note(cx, work))
            })
            .await
        });
        world.add("client", async move |cx: &Context| {
            let asked =
                [3000, 3001, 4001].map(|work| request::start(cx, worker, &work, micros(4_999_500)));
            cx.sleep(minutes(1)).await;
            for pending in asked {
                note(
                    cx,
                    format!("{:?}", pending.result::<()>().await.map_err(|breach| breach.kind())),
                );
            }
            Ok(())
        });
        Ok(())
    }));
    let expected = [
        "4 worker 3000",
        "4.001 worker 3001",
        "60 client Ok(())",
        "60 client Err(TimedOut)",
        "60 client Err(TimedOut)",
    ];
    assert_eq!((notes(&run), run.unread()), (expected.map(String::from).to_vec(), 0));
}
