//! Resolvers in a hierarchy.

use weser::futures::future::try_join_all;
use weser::prelude::*;
use weser::shared_state::{Level, Module, SharedState};

use super::{add, decide, join, stock};
use crate::support::{note, notes, run, scenario};

#[test]
fn a_variable_lies_at_the_lowest_level_that_serves_and_is_found_from_below() {
    let run = run(&scenario(|world| {
        let mut state = SharedState::new();
        let [germany, france] = ["germany", "france"].map(|name| state.level(name, Level::WORLD));
        let [bremen, kiel] = ["bremen", "kiel"].map(|name| state.level(name, germany));
        state.declare(stock("beds", 1).used_in([bremen]))?;
        state.declare(stock("beds", 2).used_in([bremen, kiel]))?;
        state.declare(stock("beds", 3).used_in([kiel, france]))?;
        state.add(world);
        for (name, level) in [("bremen", bremen), ("kiel", kiel), ("france", france)] {
            world.add(name, async move |cx: &Context| {
                let module = Module::join(cx, level)?;
                Ok(note(cx, module.read(module.variable("beds")?).await?))
            });
        }
        Ok(())
    }));
    assert_eq!(notes(&run), ["0 bremen 1", "0 kiel 2", "0 france 3"]);
    let rows: Vec<[String; 5]> = run.rows("shared").unwrap();
    assert_eq!(
        Vec::from_iter(rows.iter().map(|row| format!("{} {}", row[1], row[3]))),
        ["resolver 3.0", "resolver.germany 2.0", "resolver.bremen 1.0"]
    );
}

#[test]
fn an_action_that_one_level_refuses_takes_nothing_from_another() {
    let said = decide(
        |state| [stock("beds", 2).used_in([state.level("city", Level::WORLD)]), stock("funds", 5)],
        |[beds, funds]| {
            let admit = |count: i64, price: i64| add(beds, -count).add(funds, -price);
            vec![admit(2, 6), admit(3, 5), admit(1, 1), add(beds, -1).add_up_to(funds, -9)]
        },
    );
    assert_eq!(said, "Constraint Constraint yes yes(-4) -> 0 0");
}

/// With locks, taken from left to right, these would wait for each other in a ring.
#[test]
fn actions_that_cross_levels_in_a_ring_are_all_decided() {
    let run = run(&scenario(|world| {
        let mut state = SharedState::new();
        let forks = [0, 1, 2, 3, 4].map(|seat| {
            let level = state.level(&seat.to_string(), Level::WORLD);
            state.declare(stock("forks", 6).used_in([level])).unwrap()
        });
        state.add(world);
        world.add_many("diner", 5, move |seat| {
            async move |cx: &Context| {
                let (module, both) =
                    (join(cx), add(forks[seat], -1).add(forks[(seat + 1) % 5], -1));
                let outcomes = try_join_all((0..4).map(|_| module.act(both.clone()))).await?;
                Ok(note(cx, outcomes.iter().filter(|outcome| outcome.is_approved()).count()))
            }
        });
        Ok(())
    }));
    assert_eq!(notes(&run), [0, 1, 2, 3, 4].map(|seat| format!("0 diner-{seat} 3")));
    assert_eq!(run.waiting(), 0);
}
