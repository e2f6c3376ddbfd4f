//! A service, shared variables, and coupled components.

use weser::coupling::{Claim, Component, Coupling, Link, Part, Policy, Proportional, Resource};
use weser::prelude::*;
use weser::shared_state::{
    Action, Clobbering, Comparison, Exclusion, Fairness, Level, Module, Refusal, SharedState,
    Trial, Variable,
};
use weser::{Value, ensure};

#[derive(Clone)]
struct Ward {
    free: f64,
    waiting: f64,
    admitted: f64,
}

impl Component for Ward {
    fn step(&mut self, _: Time) -> Result<()> {
        self.admitted = self.waiting.min(self.free);
        self.free -= self.admitted;
        Ok(())
    }

    fn value(&self, name: &str) -> Option<f64> {
        (name == "places").then_some(self.free)
    }

    fn set_value(&mut self, _: &str, value: f64) {
        self.free = value;
    }

    fn commit(&mut self, cx: &Context) -> Result<()> {
        cx.kpi_add("admitted", self.admitted);
        Ok(())
    }

    fn is_done(&self) -> bool {
        true
    }
}

async fn doubler(cx: &Context) -> Result<()> {
    loop {
        let call = cx.next_call().await;
        match call.request::<u32>() {
            Ok(number) => call.answer(&(2 * number)),
            Err(error) => call.fail(&error.to_string()),
        }
    }
}

pub fn model(world: &mut World) -> Result<()> {
    let policy = |available: f64, claims: &[Claim]| Proportional.share(available, claims);
    let mut coupling =
        Coupling::new([Resource::whole("beds", 9).policy(policy), Resource::serial("crane")])?;
    for (name, waiting) in [("north", 8.0), ("south", 4.0)] {
        let part = Part::new(name, hours(1))
            .priority(1)
            .link(Link::new("beds", "places").in_units_of(1.0));
        coupling.component(world, part, move || Ward { free: 0.0, waiting, admitted: 0.0 })?;
    }
    let coupled = coupling.add(world, "manager");

    let mut state = SharedState::new();
    let city = state.level("city", Level::WORLD);
    let beds = state.declare(Variable::new("beds", 2).at_least(0).at_most(2).used_in([city]))?;
    let state_of = |value: &Value| value.text().is_some();
    let gate = state.declare(Variable::new("gate", "open").satisfying(state_of).exclusive())?;
    state.exclusion(|trial: &Trial| Clobbering.excludes(trial));
    state.fairness(Fairness::ByAgent, 2);
    state.add(world);

    let doubler = world.add_service("doubler", doubler);
    world.add("clerk", async move |cx: &Context| {
        let module = Module::join(cx, city)?;
        let admission = Action::new().require(gate, Comparison::Equal, "open").add_up_to(beds, -3);
        let outcome = module.act_for(1, admission).await?;
        cx.kpi_add("admitted", -outcome.granted(beds).and_then(Value::real).unwrap_or(0.0));
        let refused =
            module.act(Action::new().add(module.variable("beds")?, -1).set(gate, "open")).await?;
        ensure!(
            refused.refusal() == Some((beds, Refusal::Constraint))
                && module.read(beds).await? == 2.into()
        );
        cx.tell(doubler, &1);
        ensure!(cx.call::<u32>(doubler, &21).await? == 42 && cx.phase() > 0);
        cx.settle().await;
        cx.end_of_step().await;
        ensure!(module.interest_in([beds])?.next().await? == [(beds, Value::Whole(0))]);
        ensure!(coupled.read(cx, "beds").await? == 0.0);
        Ok(())
    });
    Ok(())
}
