//! The emergency department of the CASL paper. Triage, waiting rooms, clinics and laboratories are
//! groups, and patients are members that move between them.
//!
//! The groups take a step each minute, and deal with all that has happened since the last at its exact
//! time. So waits are those of a queue in continuous time, whatever the step.

mod care;
mod floor;
mod station;

use serde::{Deserialize, Serialize};
use weser::groups::Society;
use weser::prelude::*;
use weser::{bad_parameter, ensure};

use care::{Clinic, WaitingRoom};
use station::Station;

/// In minutes. It is two steps, so that a patient is handed on before getting anywhere.
const WALK: f64 = 2.0;

#[derive(Clone, Copy, Deserialize)]
struct Params {
    hours: u64,
    warm_up: Duration,
    arrivals_an_hour: f64,
    nurses: usize,
    triage: Duration,
    clinics: usize,
    doctors: usize,
    treatment: Duration,
    labs: usize,
    technicians: usize,
    lab_share: f64,
    test: Duration,
    review: Duration,
    map: bool,
}

/// Times are in minutes.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Patient {
    number: u64,
    /// From 0, the most urgent, to 4.
    category: usize,
    clinic: usize,
    arrived: f64,
    /// For what comes next.
    ready: f64,
    /// How long the doctor will take.
    consultation: f64,
    has_been_tested: bool,
}

fn minute(time: Time) -> f64 {
    time.as_secs_f64() / 60.0
}

fn in_minutes(span: Duration) -> f64 {
    span.as_secs_f64() / 60.0
}

impl Patient {
    /// Those who came while the department was filling up do not count.
    fn note(&self, cx: &Context, kpi: &str, minutes: f64) -> Result<()> {
        if self.arrived >= in_minutes(cx.shared::<Params>()?.warm_up) {
            cx.kpi_mean(kpi, minutes);
        }
        Ok(())
    }
}

fn emergency(world: &mut World, params: Params) -> Result<()> {
    let Params { nurses, clinics, doctors, labs, technicians, .. } = params;
    for (key, count) in [
        ("nurses", nurses),
        ("clinics", clinics),
        ("doctors", doctors),
        ("labs", labs),
        ("technicians", technicians),
    ] {
        ensure!((1..=1000).contains(&count), bad_parameter(key, "must be from 1 to 1000"));
    }
    ensure!(params.hours <= 1_000_000, bad_parameter("hours", "must be at most 1000000"));
    ensure!(
        (1e-6..=1e6).contains(&params.arrivals_an_hour),
        bad_parameter("arrivals_an_hour", "must be from 0.000001 to 1000000")
    );
    ensure!(
        (0.0..=1.0).contains(&params.lab_share),
        bad_parameter("lab_share", "must be from 0 to 1")
    );
    world.share(params);

    let society = Society::new(minutes(1), params.hours * 60).observed_every(15);
    let department = society.within(&society.environment(world, "department"));
    department.add(world, "triage", Station::triage);
    let care = department.within(&department.environment(world, "care"));
    care.add_many(world, "room", clinics, WaitingRoom::new);
    care.add_many(world, "clinic", clinics, Clinic::new);
    department.add_many(world, "lab", labs, Station::lab);

    for kpi in [
        "wait_minutes",
        "triage_wait_minutes",
        "lab_wait_minutes",
        "review_wait_minutes",
        "stay_minutes",
    ] {
        world.unit(kpi, "min");
    }
    world.kpi_add("patients", 0);
    Ok(())
}

pub fn model() -> Model {
    Model::new("emergency", emergency)
        .about("Patients move between triage, waiting rooms, clinics and laboratories, as semantic groups")
        .scenario(include_str!("scenario.toml"))
}
