//! Step-based models that share resources, with conflicts resolved by rollback.

mod bad_input;
mod policies;
mod rollback;
mod serial;

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Arc;

use weser::Run;
use weser::coupling::{Component, Coupling, Part, Resource};
use weser::prelude::*;

use crate::support::scenario;

type Behaviour = Arc<dyn Fn(&mut Stub, u64) + Send + Sync>;

/// A model with the variables `beds`, `funds` and `van`, whose step is a function of the second.
#[derive(Clone)]
struct Stub {
    behaviour: Behaviour,
    seed: u64,
    values: BTreeMap<String, f64>,
    /// In this step.
    taken: BTreeMap<&'static str, f64>,
    has_van: bool,
    van_is_taken: bool,
    is_done: bool,
    /// What it saw in each attempt at this step. Clones share it, so it outlives a rollback.
    views: Rc<RefCell<Vec<String>>>,
}

#[derive(serde::Serialize)]
struct Step {
    beds: f64,
    funds: f64,
    has_van: bool,
    views: String,
}

impl Stub {
    /// As much as it believes there is. A negative amount is given.
    fn take(&mut self, name: &'static str, wanted: f64) -> f64 {
        let amount = wanted.min(self.values[name]);
        self.seize(name, amount);
        amount
    }

    fn seize(&mut self, name: &'static str, amount: f64) {
        *self.values.get_mut(name).unwrap() -= amount;
        *self.taken.entry(name).or_default() += amount;
    }
}

impl Component for Stub {
    fn set_seed(&mut self, seed: u64) {
        self.seed = seed;
    }

    fn step(&mut self, now: Time) -> Result<()> {
        let view = Vec::from_iter(self.values.values().map(f64::to_string)).join("/");
        self.views.borrow_mut().push(view);
        self.behaviour.clone()(self, now.as_secs_f64() as u64);
        Ok(())
    }

    fn value(&self, name: &str) -> Option<f64> {
        self.values.get(name).copied().filter(|_| ["beds", "funds"].contains(&name))
    }

    fn set_value(&mut self, name: &str, value: f64) {
        self.values.insert(name.to_owned(), value);
    }

    fn is_in_use(&self, name: &str) -> Option<bool> {
        (name == "van").then_some(self.has_van)
    }

    fn set_in_use(&mut self, _: &str, by_another: bool) {
        self.van_is_taken = by_another;
    }

    fn commit(&mut self, cx: &Context) -> Result<()> {
        let mut views = self.views.take();
        // An attempt may be repeated as it was, to check the rollback.
        views.dedup();
        let [beds, funds] = ["beds", "funds"].map(|name| self.taken.remove(name).unwrap_or(0.0));
        cx.record("steps", &Step { beds, funds, has_van: self.has_van, views: views.join(" > ") })
    }

    fn is_done(&self) -> bool {
        self.is_done
    }
}

/// With a step of one second.
fn part(name: &str, links: &[&str]) -> Part {
    links.iter().fold(Part::new(name, seconds(1)), |part, &link| part.link(link))
}

fn doing(
    part: Part,
    behaviour: impl Fn(&mut Stub, u64) + Send + Sync + 'static,
) -> (Part, Behaviour) {
    (part, Arc::new(behaviour))
}

fn wanting(part: Part, resource: &'static str, amount: f64) -> (Part, Behaviour) {
    doing(part, move |stub, _| _ = stub.take(resource, amount))
}

/// A scenario of one step, unless its end is moved.
fn coupled(
    resources: impl Fn() -> Vec<Resource> + Send + Sync + 'static,
    parts: impl Fn() -> Vec<(Part, Behaviour)> + Send + Sync + 'static,
) -> Scenario {
    let model = move |world: &mut World| {
        let mut coupling = Coupling::new(resources())?;
        for (part, behaviour) in parts() {
            coupling.component(world, part, move || {
                let (seed, values, taken, has_van, van_is_taken, is_done, views) =
                    Default::default();
                Stub { behaviour, seed, values, taken, has_van, van_is_taken, is_done, views }
            })?;
        }
        coupling.add(world, "manager");
        Ok(())
    };
    scenario(model).set("time.end", "1s")
}

#[derive(serde::Deserialize)]
struct StepRow {
    time: f64,
    agent: String,
    beds: f64,
    funds: f64,
    has_van: bool,
    views: String,
}

fn steps(run: &Run) -> Vec<StepRow> {
    run.rows("steps").unwrap_or_default()
}

fn beds_taken(run: &Run) -> Vec<f64> {
    steps(run).iter().map(|step| step.beds).collect()
}

/// What is left of a resource after each step.
fn left(run: &Run, resource: &str) -> Vec<f64> {
    let rows: Vec<(f64, String, String, f64, String)> = run.rows("resources").unwrap_or_default();
    rows.iter().filter(|row| row.2 == resource).map(|row| row.3).collect()
}
