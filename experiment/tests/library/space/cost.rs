//! Routing and migration, by their hops. In a tree of seven, the root is three hops from an agent.

use weser::Run;
use weser::prelude::*;
use weser::space::{Migration, Space};

use super::with_tank;
use crate::support::run;

fn migrating(space: &mut Space, margin: u32, least_stay: Duration) -> Result<()> {
    let mut rule = Migration::default();
    (rule.margin, rule.least_stay) = (margin, least_stay);
    space.migration(rule);
    space.stores(7)
}

fn cost(run: &Run) -> [f64; 3] {
    ["mean_hops", "access_cost", "migrations"].map(|name| run.kpi(name).unwrap())
}

#[test]
fn a_variable_moves_to_its_reader_once_that_leads_by_the_margin() {
    let ten_reads = |prepare| {
        cost(&run(&with_tank(prepare, 1, async |cx, access, level, _| {
            for _ in 0..10 {
                access.read("tank", level).await?;
                cx.sleep(seconds(1)).await;
            }
            Ok(())
        })))
    };
    assert_eq!(ten_reads(|_| Ok(())), [1.0, 10.0, 0.0]);
    assert_eq!(ten_reads(|space| space.stores(7)), [3.0, 30.0, 0.0]);
    // Four reads of 3 hops, and six of 1.
    assert_eq!(ten_reads(|space| migrating(space, 4, Duration::ZERO)), [1.8, 18.0, 1.0]);
}

#[test]
fn a_query_goes_only_where_there_is_something_in_its_range() {
    let query = |low: i64| {
        cost(&run(&with_tank(
            |space| space.stores(7),
            1,
            async move |_, access, level, _| access.between(level, low, 99).await.map(drop),
        )))
    };
    // A broadcast would reach all 7.
    assert_eq!((query(0), query(50)), ([3.0, 3.0, 0.0], [1.0, 0.0, 0.0]));
}

#[test]
fn thresholds_keep_a_contested_variable_from_thrashing() {
    let migrations = |prepare| {
        let scenario = with_tank(prepare, 1, async |cx, access, level, _| {
            for step in 0..40 {
                access.use_leaf(step / 4 % 2 * 3);
                access.read("tank", level).await?;
                cx.sleep(seconds(1)).await;
            }
            Ok(())
        });
        run(&scenario).kpi("migrations").unwrap()
    };
    assert_eq!(migrations(|space| migrating(space, 1, Duration::ZERO)), 10.0);
    assert_eq!(migrations(|space| migrating(space, 5, Duration::ZERO)), 0.0);
    assert_eq!(migrations(|space| migrating(space, 1, seconds(30))), 2.0);
}
