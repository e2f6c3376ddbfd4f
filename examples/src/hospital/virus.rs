//! An epidemic with a step of four hours. It counts money in thousands of dollars.

use serde::Serialize;
use weser::Random;
use weser::coupling::Component;
use weser::prelude::*;

/// One in this many is infected at the start.
const FIRST_CASES: u32 = 200;
/// These are for each step.
const CONTACTS: f64 = 0.09;
const ILLNESS_ENDS: f64 = 1.0 / 24.0;
const DISCHARGE: f64 = 1.0 / 18.0;
const DEATH_WHILE_WAITING: f64 = 0.01;
/// Of those whose illness ends, this share needs a bed, and of those this share the ambulance.
const SEVERE: f64 = 0.08;
const IMMOBILE: f64 = 0.1;
const TREATMENT_THOUSANDS: f64 = 3.0;

#[derive(Clone, Default)]
pub struct Virus {
    seed: u64,
    free_places: f64,
    budget_k: f64,
    transport_is_taken: bool,
    is_fetching: bool,
    people: u32,
    census: Census,
    treated: u32,
    died: u32,
}

#[derive(Clone, Copy, Default, Serialize)]
struct Census {
    healthy: u32,
    ill: u32,
    to_be_fetched: u32,
    waiting: u32,
    in_hospital: u32,
}

impl Virus {
    pub fn new(people: u32) -> Virus {
        let ill = people.div_ceil(FIRST_CASES);
        Virus {
            people,
            census: Census { healthy: people - ill, ill, ..Census::default() },
            ..Virus::default()
        }
    }
}

impl Component for Virus {
    fn set_seed(&mut self, seed: u64) {
        self.seed = seed;
    }

    fn step(&mut self, _: Time) -> Result<()> {
        let (random, census) = (Random::from_seed(self.seed), &mut self.census);
        let of = |count: u32, chance| (0..count).filter(|_| random.chance(chance)).count() as u32;
        let infected =
            of(census.healthy, CONTACTS * f64::from(census.ill) / f64::from(self.people.max(1)));
        let (ended, discharged) = (of(census.ill, ILLNESS_ENDS), of(census.in_hospital, DISCHARGE));
        let (severe, died) = (of(ended, SEVERE), of(census.waiting, DEATH_WHILE_WAITING));
        let immobile = of(severe, IMMOBILE);
        (census.healthy, census.ill) = (census.healthy - infected, census.ill + infected - ended);
        census.waiting = census.waiting + severe - immobile - died + u32::from(self.is_fetching);
        census.to_be_fetched += immobile;
        self.died += died;
        // After each trip it hands the ambulance back.
        self.is_fetching =
            !self.is_fetching && census.to_be_fetched > 0 && !self.transport_is_taken;
        census.to_be_fetched -= u32::from(self.is_fetching);

        self.free_places += f64::from(discharged);
        let admitted = f64::from(census.waiting)
            .min(self.free_places)
            .min((self.budget_k / TREATMENT_THOUSANDS).floor());
        self.free_places -= admitted;
        self.budget_k -= admitted * TREATMENT_THOUSANDS;
        census.waiting -= admitted as u32;
        census.in_hospital = census.in_hospital + admitted as u32 - discharged;
        self.treated += admitted as u32;
        Ok(())
    }

    fn value(&self, name: &str) -> Option<f64> {
        match name {
            "free_places" => Some(self.free_places),
            "budget_k" => Some(self.budget_k),
            _ => None,
        }
    }

    fn set_value(&mut self, name: &str, value: f64) {
        *if name == "free_places" { &mut self.free_places } else { &mut self.budget_k } = value;
    }

    fn is_in_use(&self, name: &str) -> Option<bool> {
        (name == "transport").then_some(self.is_fetching)
    }

    fn set_in_use(&mut self, _: &str, by_another: bool) {
        self.transport_is_taken = by_another;
    }

    fn commit(&mut self, cx: &Context) -> Result<()> {
        cx.record("virus", &self.census)
    }

    fn finish(&mut self, cx: &Context) -> Result<()> {
        cx.kpi_add("patients_treated", self.treated);
        cx.kpi_add("patients_died", self.died);
        Ok(())
    }
}
