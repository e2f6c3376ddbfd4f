//! Who gets a scarce thing.

use std::collections::BTreeSet;

use weser::futures::future::try_join_all;
use weser::prelude::*;
use weser::shared_state::{Fairness, SharedState};

use super::{add, join, stock};
use crate::support::{run, scenario};

/// A module's name and members, and how many units each member asks for, one after another.
type Rival = (&'static str, usize, usize);

/// The KPI with a module's name counts the units that it gets.
fn contest(units: i64, among: Fairness, lead: u32, rivals: &'static [Rival]) -> Scenario {
    scenario(move |world| {
        let mut state = SharedState::new();
        let pool = state.declare(stock("pool", units))?;
        state.fairness(among, lead);
        state.add(world);
        for &(name, members, wanted) in rivals {
            world.add(name, async move |cx: &Context| {
                let module = join(cx);
                let ask = async |member| {
                    for _ in 0..wanted {
                        cx.kpi_add(
                            name,
                            module.act_for(member, add(pool, -1)).await?.is_approved(),
                        );
                    }
                    Ok::<_, weser::Error>(())
                };
                try_join_all((0..members).map(ask)).await.map(drop)
            });
        }
        Ok(())
    })
}

#[test]
fn modules_get_the_same_each_or_else_their_members_do() {
    for (among, expected) in [(Fairness::ByModule, [8.0, 8.0]), (Fairness::ByAgent, [12.0, 4.0])] {
        let run = run(&contest(16, among, 1, &[("large", 6, 4), ("small", 2, 4)]));
        assert_eq!(["large", "small"].map(|name| run.kpi(name).unwrap()), expected, "{among:?}");
    }
}

/// Wherever the units run out, the one that asks for all at once is no further ahead than its lead.
#[test]
fn nobody_gets_further_ahead_than_the_lead() {
    let furthest = |lead| {
        let ahead = |units| {
            let scenario =
                contest(units, Fairness::ByModule, lead, &[("eager", 12, 1), ("patient", 1, 12)]);
            let run = scenario.seed(units as u64).run(Layout::threads(1)).unwrap();
            (run.kpi("eager").unwrap() - run.kpi("patient").unwrap()).abs() as u32
        };
        (1..=12).map(ahead).max().unwrap()
    };
    let found = [1, 2, 3, 5].map(|lead| (lead, furthest(lead)));
    assert!(found.iter().all(|&(lead, ahead)| (lead - 1..=lead).contains(&ahead)), "{found:?}");
}

#[test]
fn the_seed_decides_a_tie_and_favours_nobody() {
    let scenario = contest(1, Fairness::ByModule, 1, &[("a", 1, 1), ("b", 1, 1), ("c", 1, 1)]);
    let winner = |seed| {
        let run = scenario.clone().seed(seed).run(Layout::threads(1)).unwrap();
        Vec::from_iter(["a", "b", "c"].into_iter().filter(|name| run.kpi(name) == Some(1.0)))
    };
    assert_eq!(Vec::from_iter(BTreeSet::from_iter((0..30).map(winner))), [["a"], ["b"], ["c"]]);
}
