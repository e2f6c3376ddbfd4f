//! Many agents at once, and many conversations within one.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use weser::futures::future::{join, join_all};
use weser::prelude::*;

use crate::support::{inform, note, notes, run, scenario};

#[test]
fn two_filtered_receives_get_each_message_once_and_leave_the_rest() {
    let run = run(&scenario(|world| {
        let agent = world.add("a", async |cx: &Context| {
            let take_two = async |act: Performative| {
                for _ in 0..2 {
                    note(cx, format!("{act} {}", cx.receive(act).await.content::<u32>().unwrap()));
                }
            };
            join(take_two(Performative::Request), take_two(Performative::Inform)).await;
            Ok(())
        });
        world.add("b", async move |cx: &Context| {
            use Performative::{Cancel, Inform, Request};
            for (number, act) in [Inform, Cancel, Request, Inform, Request].into_iter().enumerate()
            {
                cx.send(Message::new(act).to(agent).with_content(&number));
            }
            Ok(())
        });
        Ok(())
    }));
    assert_eq!(notes(&run), ["1 a request 2", "1 a request 4", "1 a inform 0", "1 a inform 3"]);
    assert_eq!(run.unread(), 1);
}

#[test]
fn an_answer_wakes_only_its_own_of_many_conversations() {
    const CONVERSATIONS: u64 = 20_000;
    let looks = Arc::new(AtomicU64::new(0));
    let counter = Arc::clone(&looks);
    let many = scenario(move |world| {
        let server = world.add("server", async |cx: &Context| {
            loop {
                let request = cx.receive(Any).await;
                cx.send_after(
                    millis(cx.random().below(5000) as u64),
                    request.reply(Performative::Inform),
                );
            }
        });
        let counter = Arc::clone(&counter);
        world.add("client", async move |cx: &Context| {
            let counting = |_: &Message| counter.fetch_add(1, Ordering::Relaxed) < u64::MAX;
            let ask = async |_| {
                let conversation = cx.new_conversation();
                cx.send(
                    Message::new(Performative::Request).to(server).with_conversation(conversation),
                );
                let answer = cx.timeout(hours(1), cx.receive(counting.and(conversation))).await;
                cx.kpi_add("answers", answer.is_some());
            };
            join_all((0..CONVERSATIONS).map(ask)).await;
            Ok(())
        });
        Ok(())
    });
    let run = many.run(Layout::threads(2)).unwrap();
    assert_eq!(run.kpi("answers"), Some(CONVERSATIONS as f64));
    assert!(looks.load(Ordering::Relaxed) < 3 * CONVERSATIONS, "{looks:?}");
    // The cancelled timeouts are gone, and do not keep the run going for their hour.
    assert!(run.end() <= Time::ZERO + seconds(7), "{}", run.end());
}

#[test]
fn wall_clock_delays_change_nothing() {
    let ticking = scenario(|world| {
        world.add_many("peer", 2, |index| {
            async move |cx: &Context| {
                let other = cx.group("peer")?.id(1 - index);
                for _ in 0..10 {
                    let unseeded =
                        std::hash::BuildHasher::hash_one(&std::hash::RandomState::new(), 0);
                    std::thread::sleep(micros(unseeded % 200));
                    cx.send(inform(other, &cx.count(Any).to_string()));
                    cx.sleep(seconds(1)).await;
                }
                Ok(())
            }
        });
        Ok(())
    });
    let reference = ticking.run(Layout::threads(1)).unwrap();
    assert_eq!(reference.messages(), 20);
    for threads in [1, 2, 8].repeat(20) {
        assert_eq!(ticking.run(Layout::threads(threads)).unwrap().digest(), reference.digest());
    }
}

fn drawing(agents: usize, extra_draws: usize) -> Scenario {
    scenario(move |world| {
        world.add_many("agent", agents, move |index| {
            async move |cx: &Context| {
                (0..if index == 0 { extra_draws } else { 0 }).for_each(|_| _ = cx.random().bits());
                let child = async |cx: &Context| Ok(note(cx, cx.random().bits()));
                cx.spawn(child);
                child(cx).await
            }
        });
        Ok(())
    })
}

#[test]
fn an_agents_random_stream_is_its_own() {
    let (plain, changed) = (notes(&run(&drawing(1000, 0))), notes(&run(&drawing(1001, 5))));
    let differing: Vec<_> = plain.iter().filter(|note| !changed.contains(note)).collect();
    assert_eq!((plain.len(), differing), (2000, vec![&plain[0]]));
    let reseeded = notes(&run(&drawing(1000, 0).seed(2)));
    assert!(plain.iter().zip(&reseeded).all(|(a, b)| a != b));
}

#[test]
fn a_child_starts_one_lookahead_later_with_its_mail_waiting() {
    let run = run(&scenario(|world| {
        world.add("parent", async |cx: &Context| {
            cx.sleep(seconds(5)).await;
            cx.spawn(async |_: &Context| Ok(()));
            let child = cx.spawn(async |cx: &Context| Ok(note(cx, cx.count(Any))));
            Ok(cx.send(inform(child, "")))
        });
        Ok(())
    }));
    assert_eq!((notes(&run), run.agents()), (vec!["6 parent/2 1".to_owned()], 3));
}

#[test]
fn agents_read_shared_resources_and_stay_together_when_asked() {
    let together = scenario(|world| {
        world.share(vec![7u32]);
        let agents = world.add_many("agent", 6, |_| {
            async |cx: &Context| {
                assert_eq!(cx.shared::<Vec<u32>>()?, &[7]);
                assert!(cx.shared::<String>().is_err());
                Ok(note(cx, format!("{:?}", std::thread::current().id())))
            }
        });
        world.keep_together([0, 1, 5].map(|index| agents.id(index)));
        Ok(())
    });
    let rows: Vec<(f64, String, String)> =
        together.run(Layout::threads(2)).unwrap().rows("notes").unwrap();
    let with_first: Vec<_> = rows.iter().map(|row| row.2 == rows[0].2).collect();
    assert_eq!(with_first, [true, true, false, false, false, true]);
}

#[test]
fn an_answer_wakes_only_its_own_of_many_parties_in_one_conversation() {
    const PARTIES: usize = 5000;
    let run = scenario(|world| {
        let parties = world.add_many("party", PARTIES, |index| {
            async move |cx: &Context| {
                Ok(cx.send_after(
                    millis(index as u64),
                    cx.receive(Any).await.reply(Performative::Inform),
                ))
            }
        });
        world.add("chair", async move |cx: &Context| {
            let (conversation, looks) = (cx.new_conversation(), std::cell::Cell::new(0));
            cx.send(
                Message::new(Performative::Request)
                    .to_all(parties.ids())
                    .with_conversation(conversation),
            );
            let counting = |_: &Message| looks.replace(looks.get() + 1) < u32::MAX;
            let answer_of =
                |agent| cx.receive(counting.and(conversation).and(weser::template::party(agent)));
            join_all((0..PARTIES).rev().map(|index| answer_of(parties.id(index)))).await;
            Ok(cx.kpi_add("looks", looks.get()))
        });
        Ok(())
    });
    assert_eq!(run.run(Layout::threads(1)).unwrap().kpi("looks"), Some(PARTIES as f64));
}
