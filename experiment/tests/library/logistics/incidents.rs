//! Slow traffic, closures, breakdowns and cancellations, worked out by hand.

use super::{A_TO_D, Day, ONE_TRUCK, Row, assert_kpis, columns, fates, legs, rows, stops};

/// Of the one order that sets out from `A` for `D` at 08:00.
fn delivery(settings: &[(&str, &str)]) -> String {
    columns(&Day::new(A_TO_D, ONE_TRUCK).run(settings), "stops", &["clock"]).remove(1)
}

#[test]
fn a_truck_slows_down_in_mid_link() {
    // 5 km by 08:05, 15 km at half the speed by 08:35, and 10 km more.
    assert_eq!(delivery(&[("slowdown", r#"{"08:05"=2,"08:35"=1}"#)]), "08:45:00");
}

#[test]
fn a_repaired_truck_goes_on_in_the_traffic_of_that_time() {
    let breakdown = ("breakdowns", r#"[{truck="T",at="08:05",repair="1h"}]"#);
    assert_eq!(delivery(&[breakdown]), "09:30:00");
    // From 09:05 there are 25 km left, at half the speed.
    assert_eq!(delivery(&[breakdown, ("slowdown", r#"{"09:00"=2,"12:00"=1}"#)]), "09:55:00");
    // It has covered 2.5 km by 08:05, and the rush is over when it goes on.
    assert_eq!(delivery(&[breakdown, ("slowdown", r#"{"07:00"=2,"09:00"=1}"#)]), "09:32:30");
}

#[test]
fn random_travel_times_have_the_stated_mean_and_spread() {
    let trips: String =
        (0..200).map(|trip| format!("{trip},A,B,{trip}h,{trip}h 30min\n")).collect();
    let day =
        Day::new(&format!("id,pickup,delivery,release,pickup_latest\n{trips}"), "id,depot\nT,A\n");
    let legs = rows(&day.run(&[("travel_spread", "0.2")]), "legs");
    let seconds = |leg: &Row, column: &str| leg[column].parse::<f64>().unwrap();
    assert_eq!(legs.len(), 400);
    let factors = || legs.iter().map(|leg| (seconds(leg, "time") - seconds(leg, "since")) / 600.0);
    let mean = factors().sum::<f64>() / 400.0;
    let spread = (factors().map(|it| (it - mean).powi(2)).sum::<f64>() / 400.0).sqrt();
    assert!((mean - 1.0).abs() < 0.03 && (spread - 0.2).abs() < 0.03, "{mean} {spread}");
}

#[test]
fn a_truck_takes_another_way_from_the_next_node() {
    for (at, until, arrival) in [
        // From B by E.
        ("08:05", "12:00", "08:40:00"),
        // On to C, back to B, and by E.
        ("08:15", "12:00", "09:00:00"),
        // It is on the link already.
        ("08:25", "12:00", "08:30:00"),
        // The road is open again before the truck has turned off.
        ("08:05", "08:08", "08:30:00"),
    ] {
        let closure = format!(r#"[{{from="C",to="D",at="{at}",until="{until}"}}]"#);
        assert_eq!(delivery(&[("closures", &closure)]), arrival, "{closure}");
    }
}

#[test]
fn a_closure_may_be_one_way_or_a_whole_path() {
    let run = |closure| legs(&Day::new(A_TO_D, ONE_TRUCK).run(&[("closures", closure)]));
    assert_eq!(run(r#"[{from="D",to="C",at="07:00",one_way=true}]"#), ["A D 30", "D A 40"]);
    assert_eq!(run(r#"[{from="B",to="D",at="07:00"}]"#), ["A D 40", "D A 40"]);
    // This is the one-way street from G, and not the way round by B, on which the truck depends.
    assert_eq!(run(r#"[{from="A",to="G",at="07:00"}]"#), ["A D 30", "D A 30"]);
}

#[test]
fn a_load_that_is_cut_off_waits_for_the_road_or_fails() {
    let day = Day::new("id,pickup,delivery\nX,A,F\n", ONE_TRUCK);
    // It stands at B, 15 km from F.
    let run = day.run(&[("closures", r#"[{from="C",to="F",at="08:05",until="10:00"}]"#)]);
    assert_eq!(stops(&run)[1], "T delivery X 10:15:00");
    assert_kpis(&run, &[("waiting_minutes", 110.0), ("distance", 50.0)]);

    let run = day.run(&[("closures", r#"[{from="C",to="F",at="08:05"}]"#)]);
    assert_eq!(fates(&run), ["X failed T"]);
    assert_eq!(legs(&run), ["A B 10", "B A 10"]);
}

#[test]
fn a_load_on_board_does_not_fail_for_a_pickup_in_a_dead_end() {
    let orders = "id,pickup,delivery,pickup_latest,delivery_earliest,delivery_latest
X,A,D,08:00,08:45,09:00\nY,F,A,08:30,09:30,\nZ,B,C,08:10,,08:20\n";
    let day = Day::new(orders, ONE_TRUCK);
    assert_eq!(columns(&day.run(&[]), "stops", &["task"]), ["A", "B", "C", "F", "D", "A"]);
    let run = day.run(&[("closures", r#"[{from="F",to="C",at="08:05",one_way=true}]"#)]);
    assert_eq!(fates(&run), ["X delivered T", "Y rejected", "Z delivered T"]);
}

#[test]
fn a_wreck_fails_its_load_and_gives_up_the_rest() {
    let day = Day::new(
        "id,pickup,delivery,delivery_latest,pickup_earliest\nX,A,D,08:30,\nY,C,D,,09:00\n",
        "id,depot,shift_start,fixed_cost\nT,A,08:00,0\nU,D,08:00,100\n",
    );
    assert_eq!(fates(&day.run(&[])), ["X delivered T", "Y delivered T"]);
    let run = day.run(&[("breakdowns", r#"[{truck="T",at="08:14"}]"#)]);
    assert_eq!(fates(&run), ["X failed T", "Y delivered U"]);
    assert_eq!(legs(&run), ["A C 14", "D C 10", "C D 10"]);
    assert_kpis(&run, &[("failed", 1.0), ("vehicles", 2.0), ("cost", 100.0 + 34.0)]);
}

#[test]
fn a_stop_that_is_being_served_is_finished_before_a_repair() {
    let day = Day::new("id,pickup,delivery,pickup_service\nX,A,D,20min\n", ONE_TRUCK);
    let run = day.run(&[("breakdowns", r#"[{truck="T",at="08:10",repair="1h"}]"#)]);
    assert_eq!(stops(&run)[1], "T delivery X 09:50:00");
}

#[test]
fn an_order_that_a_repair_would_make_late_changes_trucks() {
    let orders = "id,pickup,delivery,pickup_earliest,pickup_latest\nX,B,C,09:00,09:30\n";
    let day = Day::new(orders, "id,depot,shift_start\nT,A,08:00\nU,E,08:00\n");
    assert_eq!(fates(&day.run(&[])), ["X delivered T"]);
    let breakdown = ("breakdowns", r#"[{truck="T",at="08:00",repair="3h"}]"#);
    let run = day.run(&[breakdown]);
    assert_eq!(columns(&run, "orders", &["status", "truck", "handovers"]), ["delivered U 1"]);
}

#[test]
fn a_cancellation_counts_until_loading_begins() {
    let day = Day::new("id,pickup,delivery\nX,D,C\n", ONE_TRUCK);
    let run = |at| day.run(&[("cancellations", &format!(r#"[{{order="X",at="{at}"}}]"#))]);
    assert_kpis(&run("07:00"), &[("cancelled", 1.0), ("vehicles", 0.0)]);

    let turned = run("08:15");
    assert_eq!(fates(&turned), ["X cancelled"]);
    assert_eq!(legs(&turned), ["A C 20", "C A 20"]);

    let too_late = run("08:31");
    assert_eq!(fates(&too_late), ["X delivered T"]);
    assert!(columns(&too_late, "orders", &["reason"])[0].contains("cancelled too late"));
}
