//! Orders and fleets with a mistake, which has to be named with its file, line, column and cause.

use super::saving::{DAY, FLEET, ORDERS};
use crate::support::Sandbox;

/// Each case replaces a text, and gives the place and the cause.
#[track_caller]
fn assert_refused(name: &str, clean: &str, cases: &[(&str, &str, &str, &str)]) {
    let sandbox = Sandbox::with_town();
    for (sound, wrong, place, cause) in cases {
        assert!(clean.contains(sound), "{sound}");
        sandbox.write(name, clean.replace(sound, wrong));
        sandbox.assert_refused(&DAY, &format!("{name}:{place}"), cause);
    }
}

#[test]
fn a_bad_cell_of_the_orders_is_refused() {
    let cases = [
        (
            "2026-03-02 11:00",
            "03/04/2026 11:00",
            "3: column 6 (`pickup_earliest`)",
            "the day or the month first",
        ),
        ("2026-03-14", "2026-02-30", "3: column 7", "no day of the calendar"),
        ("142", "999", "3: column 2 (`pickup`)", "no node `999`"),
        ("142", "", "3: column 2", "it needs a node's id"),
        ("53.2306", "93.9", "3: column 3 (`delivery_lat`)", "is not from -90 to 90"),
        ("8.5536", "", "3: column 4", "it is blank"),
        ("09:00", "07:59", "2: column 7 (`pickup_latest`)", "closes the window before it opens"),
        ("\nC,", "\nB,", "4: column 1 (`id`)", "is on line 3 too"),
        ("\nC,", "\n\n,,\n,", "6: column 1", "it is blank"),
        ("2.5", "-2.5", "2: column 5 (`load`)", "is negative"),
        ("2.5", "NaN", "2: column 5", "is not a number"),
        ("12min", "12", "4: column 8", "has no unit"),
        ("12min", "min", "4: column 8", "is no span of time"),
    ];
    assert_refused("orders.csv", ORDERS, &cases);
}

#[test]
fn a_sheet_of_the_wrong_shape_is_refused() {
    let cases = [
        ("pickup,delivery_lat,delivery_lon", "a,b,c", "1: ", "to say where each row is"),
        ("delivery_lon", "", "1: ", "there is no column `delivery_lon`"),
        ("pickup_service", "Load", "1: ", "both give `load`"),
        ("2.5", "2,5", "2: column 9", "the row has 9 fields"),
        ("\nB", "\n\"B", "3: column 1", "a quote is not closed"),
        (",2026-03-02 15:00,12min\n", "", "4: column 7", "is it cut off?"),
        (ORDERS, "", "1: ", "the file is empty"),
        (ORDERS, "id,pickup,delivery\n", "1: ", "it has 0 orders"),
        (ORDERS, "PK\u{3}\u{4}", "1: ", "save it again, or as CSV"),
    ];
    assert_refused("orders.csv", ORDERS, &cases);
}

#[test]
fn a_bad_cell_of_the_fleet_is_refused() {
    let cases = [
        ("Van", "Köln", "3: column 1 (`id`)", "is on line 2 too"),
        ("146", "7", "3: column 2 (`depot`)", "no node `7`"),
        ("18:00", "6h", "3: column 5 (`shift_end`)", "closes the window before it opens"),
        ("1800", "lots", "2: column 3 (`capacity`)", "is not a number"),
    ];
    assert_refused("fleet.csv", FLEET, &cases);
}

#[test]
fn a_date_may_need_an_order_and_cannot_lie_before_the_start() {
    let sandbox = Sandbox::with_town();
    sandbox.write("orders.csv", "id,pickup,delivery,pickup_earliest\nX,111,112,03/04/2026 08:00\n");
    sandbox.write("fleet.csv", "id,depot\nT,111\n");
    for (order, clock) in
        [("day-first", "2026-04-03 08:00:00"), ("month-first", "2026-03-04 08:00:00")]
    {
        let order = format!("--set=date_order={order}");
        assert_eq!(sandbox.run(&[&DAY[..], &[&order]].concat()).rows("stops")[0]["clock"], clock);
    }
    sandbox.write("orders.csv", ORDERS);
    sandbox.run(&[&DAY[..4], &DAY[5..]].concat()).assert_same_as(&sandbox.run(&DAY), "no start");
    let late = [&DAY[..4], &["--set=start=2026-03-03"]].concat();
    sandbox.assert_refused(&late, "orders.csv:2: column 7", "lies before the scenario's `start`");
}
