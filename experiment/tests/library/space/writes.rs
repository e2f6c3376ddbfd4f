//! When writes show, which of several wins, and how long old values stay.

use std::collections::BTreeSet;

use weser::prelude::*;
use weser::space::Space;

use super::with_tank;
use crate::support::{note, notes, run, run_to_failure, scenario};

fn seven_stores(space: &mut Space) -> Result<()> {
    space.stores(7)
}

#[test]
fn a_write_shows_at_the_next_time_even_to_its_writer() {
    let scenario = with_tank(seven_stores, 1, async |cx, access, level, _| {
        access.write("tank", level, 2).and(access.write("tank", level, 3))?;
        for _ in 0..2 {
            cx.settle().await;
            note(cx, access.read("tank", level).await?.unwrap());
            cx.sleep(cx.resolution()).await;
        }
        Ok(())
    });
    assert_eq!(notes(&run(&scenario.set("time.resolution", "1s"))), ["0 agent-0 1", "1 agent-0 3"]);
}

#[test]
fn of_rival_writes_the_seed_chooses_one_whatever_the_tree() {
    let winner = |seed, prepare| {
        let scenario = with_tank(prepare, 4, async |cx, access, level, index| {
            access.use_leaf(index);
            // The last expects what is not there.
            let (expected, own) = (if index < 3 { 1 } else { 5 }, 10 + index as i64);
            let has_won =
                access.write_if("tank", level, Some(expected.into()), Some(own.into())).await?;
            assert_eq!(has_won, access.read("tank", level).await? == Some(own.into()));
            if has_won {
                note(cx, "won");
            }
            Ok(())
        });
        let run = scenario.seed(seed).set("time.resolution", "1s").run(Layout::threads(1)).unwrap();
        notes(&run).join(", ")
    };
    let winners: Vec<_> = (0..20).map(|seed| winner(seed, |_| Ok(()))).collect();
    assert_eq!(winners, Vec::from_iter((0..20).map(|seed| winner(seed, seven_stores))));
    assert_eq!(
        Vec::from_iter(BTreeSet::from_iter(winners)),
        ["1 agent-0 won", "1 agent-1 won", "1 agent-2 won"]
    );
}

#[test]
fn a_removed_variable_reads_as_none_and_only_creating_brings_it_back() {
    let scenario = with_tank(seven_stores, 1, async |cx, access, level, _| {
        for step in 0..4 {
            match step {
                0 => access.create("tank", level, 2),
                1 => access.remove("tank", level),
                2 => access.write("tank", level, 3),
                _ => access.create("tank", level, 4),
            }?;
            cx.sleep(seconds(1)).await;
            let (value, all) =
                (access.read("tank", level).await?, access.between(level, 0, 9).await?);
            note(cx, format!("{:?} {}", value.and_then(|it| it.whole()), all.len()));
        }
        Ok(())
    });
    assert_eq!(
        notes(&run(&scenario)),
        ["1 agent-0 Some(1) 1", "2 agent-0 None 0", "3 agent-0 None 0", "4 agent-0 Some(4) 1"]
    );
}

#[test]
fn the_past_can_be_read_within_its_span_and_no_further() {
    let scenario = with_tank(
        |space| Ok(space.history(seconds(3))),
        1,
        async |cx, access, level, _| {
            for value in 2..8 {
                access.write("tank", level, value)?;
                cx.sleep(seconds(1)).await;
            }
            for second in [6, 3, 2] {
                note(
                    cx,
                    access.read_at("tank", level, Time::ZERO + seconds(second)).await?.unwrap(),
                );
            }
            Ok(())
        },
    );
    let (run, error) = run_to_failure(&scenario);
    assert_eq!(notes(&run), ["6 agent-0 7", "6 agent-0 4"]);
    assert!(
        error.contains("`level` of `tank` cannot be read at 00:00:02: the space keeps the past 3s"),
        "{error}"
    );
}

#[test]
fn text_and_reals_are_kept_too() {
    let run = run(&scenario(|world| {
        let mut space = Space::plane();
        let (label, heat) =
            (space.attribute("label", "", 1.0)?, space.attribute("heat", 0.0, 1.0)?);
        world.add("agent", async move |cx: &Context| {
            let access = weser::space::Access::join(cx)?;
            access.create("oven", label, "=hot").and(access.create("oven", heat, 180.5))?;
            access.create("fridge", heat, 4)?;
            cx.sleep(seconds(1)).await;
            note(cx, access.read("oven", label).await?.unwrap());
            let found = access.between(heat, f64::NEG_INFINITY, 180.5).await?;
            Ok(found.iter().for_each(|it| note(cx, format!("{} {}", it.object, it.value))))
        });
        Ok(space.add(world))
    }));
    assert_eq!(notes(&run), ["1 agent \"=hot\"", "1 agent fridge 4.0", "1 agent oven 180.5"]);
}

#[test]
fn an_agents_own_object_goes_with_it_whatever_else_is_written_and_however_late_it_ends() {
    let prepare = |space: &mut Space| {
        space.migration(weser::space::Migration::default());
        space.stores(7)
    };
    let scenario = with_tank(prepare, 4, async |cx, access, level, index| {
        access.use_leaf(index);
        if index < 2 {
            let name = ["tank", "barrel"][index];
            let own = weser::space::Access::join_as(cx, name)?;
            own.create(name, level, 5)?;
            if cx.random().chance(0.5) {
                cx.end_of_step().await;
            }
            return Ok(());
        }
        access.write("tank", level, 2).and(access.create("barrel", level, 2))?;
        cx.sleep(cx.resolution()).await;
        Ok(note(cx, access.between(level, 0, 9).await?.len()))
    });
    for seed in 0..12 {
        let scenario = scenario.clone().seed(seed).set("time.resolution", "1s");
        assert_eq!(notes(&run(&scenario)), ["1 agent-2 0", "1 agent-3 0"], "{seed}");
    }
}

#[test]
fn sensing_draws_nothing_from_anybodys_stream() {
    let draws = |agents| {
        let scenario = with_tank(seven_stores, agents, async |cx, access, level, index| {
            if index == 1 {
                cx.random().bits();
                access.between(level, 0, 9).await?;
                return access.write("tank", level, 3);
            }
            for _ in 0..3 {
                note(cx, cx.random().bits());
                cx.sleep(seconds(1)).await;
            }
            Ok(())
        });
        notes(&run(&scenario))
    };
    assert_eq!(draws(1).len(), 3);
    assert_eq!(draws(2), draws(1));
}

#[test]
fn an_agents_last_write_counts_through_whichever_access_and_leaf() {
    let scenario = with_tank(seven_stores, 1, async |cx, access, level, _| {
        access.use_leaf(3);
        access.write("tank", level, 2).and(access.write("tank", level, 3))?;
        weser::space::Access::join(cx)?.write("tank", level, 4)?;
        cx.sleep(seconds(1)).await;
        Ok(note(cx, access.read("tank", level).await?.unwrap()))
    });
    assert_eq!(notes(&run(&scenario)), ["1 agent-0 4"]);
}
