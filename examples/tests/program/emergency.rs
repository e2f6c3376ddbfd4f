//! `emergency` against queueing theory.

use std::collections::BTreeSet;

use crate::support::{Row, Sandbox, read};

/// Erlang's formula for the mean wait, with c servers of a mean service time, at a rate of arrivals.
fn mean_wait(servers: u32, service: f64, rate: f64) -> f64 {
    let load = rate * service;
    let blocked = (1..=servers).fold(1.0, |b, n| load * b / (f64::from(n) + load * b));
    let waits = blocked / (1.0 - load / f64::from(servers) * (1.0 - blocked));
    waits * service / (f64::from(servers) - load)
}

#[test]
fn with_one_pool_of_doctors_the_mean_waits_are_those_of_m_m_c() {
    // Three doctors at a load of 2: 4/9 of the patients wait, for 12 minutes on average.
    assert!((mean_wait(3, 12.0, 1.0 / 6.0) - 16.0 / 3.0).abs() < 1e-12);
    let sandbox = Sandbox::new();
    let settings =
        "clinics=1 doctors=3 treatment=12min arrivals_an_hour=10 lab_share=0 hours=500 map=false";
    let settings: Vec<_> = settings.split(' ').map(|setting| format!("--set={setting}")).collect();
    let command = ["sweep", "emergency", "--replications=12", "--out=out"].into_iter();
    sandbox.weser(&Vec::from_iter(command.chain(settings.iter().map(String::as_str)))).expect(0);

    let summary = read(&sandbox.path("out/summary.csv"));
    let rows: Vec<Row> =
        csv::Reader::from_reader(summary.as_bytes()).deserialize().map(Result::unwrap).collect();
    // What leaves an M/M/c queue is a Poisson stream again, so both stations are such queues. Calling
    // the most urgent first changes who waits, but not the mean.
    for (kpi, expected) in
        [("triage_wait_minutes", mean_wait(2, 5.0, 1.0 / 6.0)), ("wait_minutes", 16.0 / 3.0)]
    {
        let row = rows.iter().find(|row| row["kpi"] == kpi).unwrap();
        let [low, high] = ["ci_low", "ci_high"].map(|end| row[end].parse::<f64>().unwrap());
        assert!(
            (low..high).contains(&expected) && high - low < 0.3 * expected,
            "{expected}: {row:?}"
        );
    }
}

#[test]
fn every_patient_has_gone_home_or_is_in_some_group() {
    let run = Sandbox::new().run(&["emergency", "--set=hours=30"]);
    let arrived =
        BTreeSet::from_iter(run.rows("places").into_iter().map(|row| row["id"].clone())).len();
    let last = run.rows("groups").into_iter().rfind(|row| row["agent"] == "department").unwrap();
    assert_eq!(last["time"], "108000");
    let measures = run.rows("measures").into_iter().filter(|row| row["time"] == last["time"]);
    let inside: f64 = measures.map(|row| row["value"].parse::<f64>().unwrap()).sum();
    assert!(inside > 0.0 && arrived > 300);
    assert_eq!(run.kpi("patients") + inside, arrived as f64);
}
