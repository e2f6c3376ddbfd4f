//! A flood with a step of one hour. Casualties come in by themselves, or must be fetched.

use serde::Serialize;
use weser::Random;
use weser::coupling::Component;
use weser::prelude::*;

/// It strikes on the tenth day, and casualties turn up for the two days after.
const STRIKES: Duration = hours(240);
const TURNING_UP: f64 = 1.0 / 16.0;
const TRAPPED: f64 = 0.15;
/// These are chances in each hour.
const DISCHARGE: f64 = 1.0 / 72.0;
const DEATH_WHILE_WAITING: f64 = 0.002;
const TREATMENT_DOLLARS: f64 = 5000.0;
const RESCUE_HOURS: u32 = 2;

#[derive(Clone, Default)]
pub struct Disaster {
    seed: u64,
    beds: f64,
    funds: f64,
    ambulance_is_taken: bool,
    /// Of the ambulance's trip.
    hours_to_go: u32,
    unfound: u32,
    census: Census,
    treated: u32,
    died: u32,
}

#[derive(Clone, Copy, Default, Serialize)]
struct Census {
    trapped: u32,
    waiting: u32,
    in_hospital: u32,
}

impl Disaster {
    pub fn new(casualties: u32) -> Disaster {
        Disaster { unfound: casualties, ..Disaster::default() }
    }

    fn use_ambulance(&mut self) {
        if self.hours_to_go > 0 {
            self.hours_to_go -= 1;
            self.census.waiting += u32::from(self.hours_to_go == 0);
        } else if self.census.trapped > 0 && !self.ambulance_is_taken {
            self.census.trapped -= 1;
            self.hours_to_go = RESCUE_HOURS;
        }
    }
}

impl Component for Disaster {
    fn set_seed(&mut self, seed: u64) {
        self.seed = seed;
    }

    fn step(&mut self, now: Time) -> Result<()> {
        let random = Random::from_seed(self.seed);
        let of = |count: u32, chance| (0..count).filter(|_| random.chance(chance)).count() as u32;
        let found = if now >= Time::ZERO + STRIKES { of(self.unfound, TURNING_UP) } else { 0 };
        let (trapped, discharged) = (of(found, TRAPPED), of(self.census.in_hospital, DISCHARGE));
        let died = of(self.census.waiting, DEATH_WHILE_WAITING);
        (self.unfound, self.died) = (self.unfound - found, self.died + died);
        self.census.trapped += trapped;
        self.census.waiting = self.census.waiting + found - trapped - died;
        self.use_ambulance();

        self.beds += f64::from(discharged);
        let admitted = f64::from(self.census.waiting)
            .min(self.beds)
            .min((self.funds / TREATMENT_DOLLARS).floor());
        (self.beds, self.funds) = (self.beds - admitted, self.funds - admitted * TREATMENT_DOLLARS);
        self.census.waiting -= admitted as u32;
        self.census.in_hospital = self.census.in_hospital + admitted as u32 - discharged;
        self.treated += admitted as u32;
        Ok(())
    }

    fn value(&self, name: &str) -> Option<f64> {
        match name {
            "beds" => Some(self.beds),
            "funds" => Some(self.funds),
            _ => None,
        }
    }

    fn set_value(&mut self, name: &str, value: f64) {
        *if name == "beds" { &mut self.beds } else { &mut self.funds } = value;
    }

    fn is_in_use(&self, name: &str) -> Option<bool> {
        (name == "ambulance").then_some(self.hours_to_go > 0)
    }

    fn set_in_use(&mut self, _: &str, by_another: bool) {
        self.ambulance_is_taken = by_another;
    }

    fn commit(&mut self, cx: &Context) -> Result<()> {
        cx.record("disaster", &self.census)
    }

    fn finish(&mut self, cx: &Context) -> Result<()> {
        cx.kpi_add("casualties_treated", self.treated);
        cx.kpi_add("casualties_died", self.died);
        Ok(())
    }
}
