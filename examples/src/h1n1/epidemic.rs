//! The H1N1 module. Its people are plain values, and it acts for them.

use serde::Serialize;
use weser::futures::future::try_join_all;
use weser::prelude::*;
use weser::shared_state::{Action, Level, Module};
use weser::{Ticker, ensure};

use super::{DAY, Hospital, Params};

/// In days.
const UNTIL_TREATMENT: u8 = 4;
const STAY: u8 = 2;
const PRIVATELY_INSURED: f64 = 0.4;
/// Of those who get no treatment.
const MORTALITY: f64 = 0.03;

pub struct Epidemic {
    pub params: Params,
    pub hospital: Hospital,
}

struct Person {
    /// What a treatment takes from the public funds, in dollars.
    price: i64,
    health: Health,
}

#[derive(Clone, Copy, PartialEq)]
enum Health {
    Healthy,
    /// For this many days so far.
    Infected(u8),
    InHospital(u8),
    Immune,
    Dead,
}

#[derive(Serialize)]
struct Census {
    healthy: usize,
    infected: usize,
    in_hospital: usize,
    antivirals: u32,
}

impl Agent for Epidemic {
    async fn run(&mut self, cx: &Context) -> Result<()> {
        let person = |number| Person {
            price: if cx.random().chance(PRIVATELY_INSURED) { 2000 } else { 6000 },
            health: if number < self.params.infected {
                Health::Infected(0)
            } else {
                Health::Healthy
            },
        };
        let mut people: Vec<_> = (0..self.params.people).map(person).collect();
        let (module, mut ticker) = (Module::join(cx, Level::WORLD)?, Ticker::new(cx, DAY));
        let mut antivirals = self.params.antivirals;
        loop {
            let discharged = self.pass_a_day(cx, &mut people);
            let outcome = module.act(Action::new().add(self.hospital.beds, discharged)).await?;
            ensure!(outcome.is_approved(), "a bed is one too many");
            self.request_treatments(cx, &module, &mut people, &mut antivirals).await?;
            let count =
                |is: fn(Health) -> bool| people.iter().filter(|person| is(person.health)).count();
            let census = Census {
                healthy: count(|health| health == Health::Healthy),
                infected: count(|health| matches!(health, Health::Infected(_))),
                in_hospital: count(|health| matches!(health, Health::InHospital(_))),
                antivirals,
            };
            cx.record("epidemic", &census)?;
            ticker.tick().await;
        }
    }
}

impl Epidemic {
    /// Gives the number of people who leave the hospital.
    fn pass_a_day(&self, cx: &Context, people: &mut [Person]) -> u32 {
        let infected =
            people.iter().filter(|person| matches!(person.health, Health::Infected(_))).count();
        let risk = (self.params.contagion * infected as f64 / people.len() as f64).min(1.0);
        let (mut infections, mut discharged) = (0, 0);
        for Person { health, .. } in people {
            *health = match *health {
                Health::Healthy if cx.random().chance(risk) => {
                    infections += 1;
                    Health::Infected(0)
                }
                Health::Infected(days) => Health::Infected(days + 1),
                Health::InHospital(days) if days + 1 < STAY => Health::InHospital(days + 1),
                Health::InHospital(_) => {
                    discharged += 1;
                    Health::Immune
                }
                other => other,
            };
        }
        cx.kpi_add("infections", infections);
        discharged
    }

    /// As many ask at once as there are antivirals. One that is refused a bed or funds uses up none, so
    /// the next may ask in its place, in the same time step.
    async fn request_treatments(
        &self,
        cx: &Context,
        module: &Module<'_>,
        people: &mut [Person],
        antivirals: &mut u32,
    ) -> Result<()> {
        let mut queue: Vec<_> = (0..people.len())
            .filter(|&it| people[it].health == Health::Infected(UNTIL_TREATMENT))
            .collect();
        cx.random().shuffle(&mut queue);
        let mut untreated = Vec::new();
        while *antivirals > 0 && !queue.is_empty() {
            let asking = queue.split_off(queue.len().saturating_sub(*antivirals as usize));
            let ask = |&person: &usize| {
                module.act_for(person, self.hospital.admission(people[person].price))
            };
            for (&person, outcome) in asking.iter().zip(try_join_all(asking.iter().map(ask)).await?)
            {
                if outcome.is_approved() {
                    *antivirals -= 1;
                    people[person].health = Health::InHospital(0);
                    cx.kpi_add("treated", 1);
                } else {
                    untreated.push(person);
                }
            }
        }
        for person in untreated.into_iter().chain(queue) {
            let dies = cx.random().chance(MORTALITY);
            people[person].health = if dies { Health::Dead } else { Health::Immune };
            cx.kpi_add("turned_away", 1);
            cx.kpi_add("died", dies);
        }
        Ok(())
    }
}
