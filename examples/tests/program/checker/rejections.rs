//! The checker is only worth its passes if it refuses every kind of broken table.

use std::collections::BTreeSet;

use super::{Fault, Problem, Stop, Totals, check};
use crate::support::{CITY, LINE, SOLOMON, with_line};

/// The minute at which each task of `LINE` starts on the routes 1 2 3 4 and 5 6.
const STARTS: [f64; 7] = [0.0, 10.0, 25.0, 50.0, 65.0, 10.0, 55.0];
const RESOLUTION: f64 = 30.0;

fn table(routes: &[&[usize]]) -> Vec<Stop> {
    let stop = |truck: usize, task: usize| Stop {
        seconds: 7200.0 + 60.0 * STARTS.get(task).unwrap_or(&0.0),
        truck: format!("truck-{truck}"),
        task,
    };
    let rows = routes.iter().enumerate();
    rows.flat_map(|(truck, route)| route.iter().map(move |&task| stop(truck, task))).collect()
}

fn sound_table() -> Vec<Stop> {
    table(&[&[1, 2, 3, 4], &[5, 6]])
}

fn verdict(instance: &str, stops: &[Stop]) -> Result<Totals, Fault> {
    check(&Problem::parse(instance), stops, &BTreeSet::new(), RESOLUTION)
}

#[test]
fn a_sound_table_passes_with_its_totals() {
    assert_eq!(verdict(LINE, &sound_table()), Ok(Totals { vehicles: 2, distance: 180.0 }));
}

#[test]
fn each_broken_rule_is_found() {
    let cases: [(&[&[usize]], Fault); 11] = [
        (&[&[1, 2, 3, 4], &[5, 6, 7]], Fault::Unknown(7)),
        (&[&[0, 1, 2, 3, 4], &[5, 6]], Fault::Unknown(0)),
        (&[&[1, 2, 3, 4], &[5, 6, 1, 2]], Fault::Repeated(1)),
        (&[&[1, 2, 3, 4]], Fault::Missing(5)),
        (&[], Fault::Missing(1)),
        (&[&[2, 1, 3, 4], &[5, 6]], Fault::NotOnBoard(2)),
        (&[&[1, 2, 3], &[5, 6, 4]], Fault::NeverDelivered(3)),
        (&[&[1, 3, 2, 4], &[5, 6]], Fault::Overloaded(3)),
        (&[&[3, 4, 1, 2], &[5, 6]], Fault::Late(1)),
        (&[&[1, 2, 3, 4, 5, 6]], Fault::BackTooLate(6)),
        (&[&[1, 2], &[3, 4], &[5, 6]], Fault::FleetExceeded),
    ];
    for (routes, fault) in cases {
        assert_eq!(verdict(LINE, &table(routes)), Err(fault), "{routes:?}");
    }
}

#[test]
fn service_may_start_at_the_end_of_its_window_but_no_later() {
    let closing_at = |latest| with_line(LINE, 6, &format!("4 40 0 -6 0 {latest} 5 3 0"));
    assert!(verdict(&closing_at(65.0), &sound_table()).is_ok());
    assert_eq!(verdict(&closing_at(64.99), &sound_table()), Err(Fault::Late(4)));
}

#[test]
fn a_time_may_only_be_rounded_up_by_less_than_a_step() {
    let shifted = |rows: std::ops::Range<usize>, seconds: f64| {
        let mut stops = sound_table();
        stops[rows].iter_mut().for_each(|stop| stop.seconds += seconds);
        verdict(LINE, &stops).err()
    };
    assert_eq!(shifted(3..4, RESOLUTION - 0.001), None);
    assert_eq!(shifted(3..4, RESOLUTION), Some(Fault::WrongTime(4)));
    assert_eq!(shifted(3..4, -0.001), Some(Fault::WrongTime(4)));
    // All trucks share one day, which starts at a whole hour.
    assert_eq!(shifted(0..6, 3600.0), None);
    assert_eq!(shifted(0..6, 600.0), Some(Fault::WrongTime(1)));
    assert_eq!(shifted(4..6, 3600.0), Some(Fault::WrongTime(5)));
}

#[test]
fn an_order_that_is_called_rejected_must_not_be_driven() {
    let judge = |stops: &[Stop]| check(&Problem::parse(LINE), stops, &[5, 6].into(), RESOLUTION);
    assert_eq!(judge(&table(&[&[1, 2, 3, 4]])), Ok(Totals { vehicles: 1, distance: 80.0 }));
    assert_eq!(judge(&sound_table()), Err(Fault::Repeated(5)));
}

#[test]
fn loads_from_the_depot_must_all_fit_and_be_loaded_first() {
    let fault = |routes: &[&[usize]]| verdict(SOLOMON, &table(routes)).err();
    assert_eq!(fault(&[&[0, 0, 0, 1, 2, 3]]), Some(Fault::Overloaded(3)));
    assert_eq!(fault(&[&[0, 0, 1, 2, 0, 3]]), Some(Fault::Unknown(0)));
}

#[test]
fn a_matrix_is_read_with_a_row_for_each_origin() {
    let city = Problem::parse(CITY);
    assert_eq!((city.travel[0][1], city.travel[1][0]), (30.0, 32.0));
    assert_eq!((city.orders(), city.capacity, city.fleet), (6, 45.0, None));
}
