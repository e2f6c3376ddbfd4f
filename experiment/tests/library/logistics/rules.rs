//! Rules and agents of the user's own.

use weser::logistics::{self, Bid, CheapestInsertion, Dispatch, Insertion, Order, Route};
use weser::prelude::*;
use weser::{Run, RunError};

use super::{A_TO_D, Day, ONE_TRUCK, add, fates, stops};
use crate::support::{note, notes, run};

/// `Cheap` drives 40 km for 40, and `Near` 20 km for 60.
fn under(rule: Dispatch) -> Result<Run, RunError> {
    let fleet = "id,depot,shift_start,cost_per_km\nCheap,A,08:00,1\nNear,C,08:00,3\n";
    let day = Day::new("id,pickup,delivery\nX,C,B\n", fleet);
    let scenario =
        day.scenario(move |world, params| logistics::add(world, &params, [rule.clone()]).map(drop));
    scenario.run(Layout::threads(1))
}

fn by_distance(_: &Context, route: &Route<'_>, order: &Order) -> Option<Insertion> {
    route.cheapest_insertion(order).map(|fit| fit.at_price(fit.distance()))
}

fn soonest<'a>(_: &Context, _: &Order, bids: &'a [Bid]) -> Option<&'a Bid> {
    bids.iter().min_by(|one, other| one.delivery_time.total_cmp(&other.delivery_time))
}

fn nobody<'a>(_: &Context, _: &Order, _: &'a [Bid]) -> Option<&'a Bid> {
    None
}

#[test]
fn the_rules_decide_who_gets_an_order() {
    let cheapest = || Dispatch::new("rule", CheapestInsertion);
    for (rule, fate) in [
        (cheapest(), "X delivered Cheap"),
        (Dispatch::new("rule", logistics::NearestTruck), "X delivered Near"),
        (Dispatch::new("rule", by_distance), "X delivered Near"),
        (cheapest().awarding(soonest), "X delivered Near"),
        (cheapest().awarding(nobody), "X rejected"),
        (cheapest().awarding(nobody).renegotiating(), "X rejected"),
    ] {
        assert_eq!(fates(&under(rule).unwrap()), [fate]);
    }
}

#[test]
fn a_price_that_is_not_finite_is_an_error() {
    for price in [f64::NAN, f64::INFINITY] {
        let rule = move |_: &Context, route: &Route<'_>, order: &Order| {
            route.cheapest_insertion(order).map(|fit| fit.at_price(price))
        };
        let error = under(Dispatch::new("odd", rule)).map(drop).unwrap_err().to_string();
        assert!(error.contains("the rule `odd` must bid a finite price"), "{error}");
    }
}

#[test]
fn an_agent_can_locate_a_truck_and_delay_it() {
    let day = Day::new(A_TO_D, ONE_TRUCK);
    let run = run(&day.scenario(|world, params| {
        let haulage = add(world, &params)?;
        world.add("office", async move |cx: &Context| {
            for minute in [0, 15, 25, 38] {
                cx.sleep_until(Time::ZERO + (hours(8) + minutes(minute) - millis(2))).await;
                let truck = haulage.locate(cx, 0, seconds(1)).await?;
                let (x, _) = truck.position.unwrap();
                note(cx, format!("{} {} {:.2} {:.0}", truck.from, truck.to, truck.share, x));
                if minute == 15 {
                    haulage.delay(cx, 0, minutes(20), seconds(1)).await?;
                }
            }
            Ok(())
        });
        Ok(())
    }));
    let expected = [
        "28800 office A A 1.00 0",
        "29700 office B C 0.50 15000",
        "30300 office B C 0.50 15000",
        "31080 office B C 0.80 18000",
    ];
    assert_eq!(notes(&run), expected);
    assert_eq!(stops(&run)[1], "T delivery X 08:50:00");
}
