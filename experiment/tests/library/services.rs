//! The directory, white pages and topics.

use weser::directory::{Change, Entry, Query, Service};
use weser::prelude::*;
use weser::topics::Topics;
use weser::white_pages::{self, WhitePages};

use crate::support::{note, notes, run, scenario};

fn names(cx: &Context, agents: Vec<AgentId>) -> String {
    agents.into_iter().map(|agent| cx.name_of(agent)).collect::<Vec<_>>().join("+")
}

#[test]
fn searches_give_their_matches_by_id_whatever_the_order_of_registering_and_however_lossy_the_links()
{
    let run = run(&scenario(|world| {
        world.lose_messages(1.0);
        let (directory, other) = (Directory::add(world, "df"), Directory::add(world, "other"));
        world.add_many("t", 4, move |index| {
            async move |cx: &Context| {
                cx.sleep(seconds(4 - index as u64)).await;
                let haulage = Service::new("haulage")
                    .with_name(format!("n{index}"))
                    .with_property("tonnes", 20 + index % 2);
                let storage = Service::new("storage")
                    .with_protocol("fipa-request")
                    .with_property("cold", true);
                directory
                    .register(
                        cx,
                        Entry::new([haulage].into_iter().chain((index > 1).then_some(storage))),
                    )
                    .await?;
                Ok(cx.sleep(hours(1)).await)
            }
        });
        world.add("seeker", async move |cx: &Context| {
            cx.sleep(seconds(10)).await;
            for (query, expected) in [
                (Query::from("haulage"), "t-0+t-1+t-2+t-3"),
                (Query::from("Haulage"), ""),
                (Query::any().at_most(2), "t-0+t-1"),
                (Query::any().with_name("n1"), "t-1"),
                (Query::kind("haulage").with_property("tonnes", 21), "t-1+t-3"),
                (Query::any().with_protocol("fipa-request").with_any_value_of("cold"), "t-2+t-3"),
                // Both conditions hold of these agents, but not of one service.
                (Query::kind("haulage").with_any_value_of("cold"), ""),
            ] {
                assert_eq!(
                    names(cx, Directory::named(cx, "df")?.search(cx, query.clone()).await?),
                    expected,
                    "{query:?}"
                );
            }
            assert_eq!(other.search(cx, "haulage").await?, []);
            Ok(note(cx, directory.listings(cx, "storage").await?[1].services[0].name().unwrap()))
        });
        Ok(())
    }));
    assert_eq!((notes(&run), run.unread()), (vec!["28 seeker n3".to_owned()], 0));
}

#[test]
fn a_subscriber_sees_entries_come_change_lapse_and_end() {
    let run = run(&scenario(|world| {
        let directory = Directory::add(world, "df");
        world.add("early", async move |cx: &Context| {
            directory.register(cx, "haulage").await?;
            Ok(cx.sleep_until(Time::ZERO + seconds(50)).await)
        });
        world.add("fickle", async move |cx: &Context| {
            cx.sleep(seconds(10)).await;
            note(cx, directory.modify(cx, "haulage").await.unwrap_err());
            directory.register(cx, Entry::from("haulage").with_lease(seconds(5))).await?;
            note(cx, directory.register(cx, "haulage").await.unwrap_err());
            directory.modify(cx, Entry::from("haulage").with_lease(seconds(2))).await?;
            // This reaches the directory just as the renewed lease runs out.
            note(cx, names(cx, directory.search(cx, "haulage").await?));
            directory.register(cx, "haulage").await?;
            directory.modify(cx, "storage").await?;
            directory.deregister(cx).await?;
            Ok(note(cx, directory.deregister(cx).await.unwrap_err().reason()))
        });
        world.add("watcher", async move |cx: &Context| {
            cx.sleep(seconds(5)).await;
            let mut changes = directory.subscribe(cx, "haulage").await?;
            loop {
                match changes.next().await? {
                    Change::Listed(listing) => note(cx, format!("+{}", cx.name_of(listing.agent))),
                    Change::Removed(agent) => note(cx, format!("-{}", cx.name_of(agent))),
                }
            }
        });
        Ok(())
    }));
    let expected = [
        "7 watcher +early",
        "12 fickle df refused: not-registered",
        "14 watcher +fickle",
        "16 fickle df refused: already-registered",
        "18 watcher +fickle",
        "20 fickle early",
        "20 watcher -fickle",
        "22 watcher +fickle",
        "24 watcher -fickle",
        "28 fickle not-registered",
        "52 watcher -early",
    ];
    assert_eq!((notes(&run), run.unread()), (expected.map(String::from).to_vec(), 0));
}

#[test]
fn a_spawned_agent_is_named_found_asked_to_end_and_missed() {
    let run = run(&scenario(|world| {
        let pages = WhitePages::add(world, "pages");
        world.add("parent", async move |cx: &Context| {
            let child = cx.spawn(async |cx: &Context| {
                let finished = white_pages::until_asked_to_end(cx, cx.sleep(hours(1))).await;
                cx.sleep(seconds(10)).await;
                Ok(note(cx, finished.is_some()))
            });
            pages.name(cx, child, "ferry").await?;
            note(cx, pages.name(cx, cx.id(), "ferry").await.unwrap_err().reason());
            Ok(note(cx, pages.name(cx, child, "seeker").await.unwrap_err().reason()))
        });
        world.add("seeker", async move |cx: &Context| {
            cx.sleep(seconds(10)).await;
            let ferry = pages.look_up(cx, "ferry").await?.unwrap();
            assert!(cx.timeout(seconds(3), white_pages::ended(cx, ferry)).await.is_none());
            white_pages::ask_to_end(cx, ferry, seconds(5)).await?;
            for _ in 0..2 {
                white_pages::ended(cx, ferry).await;
                note(cx, "ended");
            }
            white_pages::ask_to_end(cx, ferry, seconds(5)).await?;
            assert_eq!(pages.look_up(cx, "parent").await?, Some(cx.agent("parent")?));
            Ok(note(cx, pages.look_up(cx, "ferry").await?.is_some()))
        });
        Ok(())
    }));
    let expected = [
        "4 parent `ferry` is the name of parent/1",
        "6 parent `seeker` is the name of seeker",
        "26 parent/1 false",
        "27 seeker ended",
        "29 seeker ended",
        "35 seeker false",
    ];
    assert_eq!((notes(&run), run.unread()), (expected.map(String::from).to_vec(), 0));
}

fn broadcast(loss: f64) -> weser::Run {
    run(&scenario(move |world| {
        world.lose_messages(loss);
        let topics = Topics::add(world, "topics");
        world.add("radio", async move |cx: &Context| {
            for number in 0..6 {
                topics.publish(cx, "traffic", &number);
                topics.publish(cx, "weather", "rain");
                cx.sleep(seconds(10)).await;
            }
            Ok(())
        });
        world.add_many("ear", 3, move |index| {
            async move |cx: &Context| {
                cx.sleep(seconds([5, 5, 25][index])).await;
                let mut traffic = topics.subscribe::<u32>(cx, "traffic").await?;
                for _ in 0..[1, 2, 9][index] {
                    let post = traffic.next().await?;
                    note(cx, format!("{} from {}", post.value, cx.name_of(post.publisher)));
                }
                // The first just ends, and the second says so first.
                if index == 1 {
                    traffic.cancel(seconds(5)).await?;
                    cx.sleep(hours(1)).await;
                }
                Ok(())
            }
        });
        Ok(())
    }))
}

#[test]
fn a_topic_reaches_those_who_subscribe_to_it_while_they_do() {
    let run = broadcast(0.0);
    let heard = [(12, 0, 1), (12, 1, 1), (22, 1, 2), (32, 2, 3), (42, 2, 4), (52, 2, 5)];
    assert_eq!(
        notes(&run),
        heard.map(|(time, ear, number)| format!("{time} ear-{ear} {number} from radio"))
    );
    // Twelve publications, six posts, three subscriptions with their answers, two cancels, the answer
    // to one, and the other answer's return.
    assert_eq!((run.messages(), run.unread()), (12 + 6 + 6 + 2 + 1 + 1, 0));
    let cut_off = broadcast(1.0);
    assert_eq!((cut_off.messages(), cut_off.lost()), (6, 12));
}

#[test]
fn an_entry_or_an_answer_that_is_too_large_is_refused_and_the_directory_lives_on() {
    let large = scenario(|world| {
        let directory = Directory::add(world, "df");
        let entry = |bytes| Service::new("x").with_property("blob", "x".repeat(bytes));
        world.add_many("hoarder", 18, move |_| {
            async move |cx: &Context| {
                directory.register(cx, entry(1_000_000)).await?;
                Ok(cx.sleep(hours(1)).await)
            }
        });
        world.add("seeker", async move |cx: &Context| {
            note(cx, directory.register(cx, entry(1 << 20)).await.unwrap_err().reason());
            note(cx, directory.listings(cx, "x").await.unwrap_err().reason());
            Ok(note(cx, directory.listings(cx, Query::kind("x").at_most(15)).await?.len()))
        });
        Ok(())
    });
    let notes = notes(&large.run(Layout::threads(1)).unwrap());
    assert!(
        notes[0].contains("at most 1 MiB")
            && notes[1].contains("would not fit")
            && notes[2] == "6 seeker 15",
        "{notes:?}"
    );
}

#[test]
#[ignore = "needs some gigabytes of memory"]
fn a_search_that_finds_more_than_a_million_agents_is_refused() {
    let crowd = scenario(|world| {
        let directory = Directory::add(world, "df");
        world.add_many("member", 1_000_001, move |_| {
            async move |cx: &Context| {
                directory.register(cx, Service::new("x")).await?;
                Ok(cx.sleep(hours(1)).await)
            }
        });
        world.add("seeker", async move |cx: &Context| {
            cx.sleep(minutes(1)).await;
            note(cx, directory.search(cx, "x").await.unwrap_err().reason());
            note(cx, directory.search(cx, Query::kind("x").at_most(1_000_000)).await?.len());
            Ok(cx.stop_run())
        });
        Ok(())
    });
    let notes = notes(&crowd.run(Layout::threads(1)).unwrap());
    assert!(notes[0].contains("would not fit") && notes[1].ends_with(" 1000000"), "{notes:?}");
}
