//! The service around one component: it converts values, saves and restores, and checks the restoring.

use std::sync::Arc;

use anyhow::{anyhow, bail, ensure};
use weser_platform::{Agent, Context, Result};

use super::declare::{Access, LARGEST_WHOLE, Wiring};
use super::talk::Request;
use super::{Component, Link};

pub(super) struct Wrapper<F> {
    pub wiring: Arc<Wiring>,
    pub create: Option<F>,
}

struct Wrapped<'a, C: Component> {
    cx: &'a Context,
    wiring: &'a Wiring,
    component: C,
    rollbacks: u64,
}

/// A step that does not stand yet.
struct Attempt<C: Component> {
    saved: C::Saved,
    /// The component's own values when it was saved.
    values: Vec<f64>,
    seed: u64,
    perceived: Vec<f64>,
    taken: Vec<f64>,
}

impl<C: Component, F: FnOnce() -> C + 'static> Agent for Wrapper<F> {
    async fn run(&mut self, cx: &Context) -> Result<()> {
        let mut component = self.create.take().expect("an agent runs once")();
        component.init(cx)?;
        let mut wrapped = Wrapped { cx, wiring: &self.wiring, component, rollbacks: 0 };
        let mut attempt = None;
        loop {
            let call = cx.next_call().await;
            match call.request()? {
                Request::Step(seed, perceived) => {
                    call.answer(&attempt.insert(wrapped.first_attempt(seed, perceived)?).taken)
                }
                Request::Again(perceived) => {
                    let attempt =
                        attempt.as_mut().ok_or_else(|| anyhow!("it has no step to make again"))?;
                    wrapped.attempt_again(attempt, perceived)?;
                    call.answer(&attempt.taken);
                }
                Request::Commit(values) => {
                    attempt = None;
                    wrapped.show(&values);
                    wrapped.component.commit(cx)?;
                    call.answer(&wrapped.component.is_done());
                }
                Request::Finish(values) => {
                    wrapped.show(&values);
                    return wrapped.component.finish(cx);
                }
            }
        }
    }
}

impl<C: Component> Wrapped<'_, C> {
    fn first_attempt(&mut self, seed: u64, perceived: Vec<f64>) -> Result<Attempt<C>> {
        self.show(&perceived);
        let (values, saved) = (self.own_values()?, self.component.save());
        let taken = self.step(seed, &perceived)?;
        Ok(Attempt { saved, values, seed, perceived, taken })
    }

    fn attempt_again(&mut self, attempt: &mut Attempt<C>, perceived: Vec<f64>) -> Result<()> {
        self.roll_back(attempt)?;
        self.rollbacks += 1;
        self.cx.kpi_add("rollbacks", 1);
        // State that no link shows is found out by making the same step again, ever more rarely.
        if self.rollbacks.is_power_of_two() {
            let taken = self.step(attempt.seed, &attempt.perceived)?;
            self.expect_same(&attempt.taken, &taken, "the same step took")?;
            self.roll_back(attempt)?;
        }
        attempt.taken = self.step(attempt.seed, &perceived)?;
        attempt.perceived = perceived;
        Ok(())
    }

    fn roll_back(&mut self, attempt: &Attempt<C>) -> Result<()> {
        self.component.rollback(&attempt.saved);
        self.expect_same(&attempt.values, &self.own_values()?, "it had")
    }

    fn expect_same(&self, before: &[f64], after: &[f64], what: &str) -> Result<()> {
        let pairs = self.links().zip(before.iter().zip(after));
        match pairs.into_iter().find(|(_, (before, after))| before != after) {
            Some(((link, _), (before, after))) => {
                bail!(
                    "its rollback does not restore it: of `{}` {what} {before} before, and {after} after",
                    link.resource
                )
            }
            None => Ok(()),
        }
    }

    /// Gives what it has taken of each resource.
    fn step(&mut self, seed: u64, perceived: &[f64]) -> Result<Vec<f64>> {
        self.show(perceived);
        // From what it holds, and not what it was told, since it may keep a value less exactly.
        let before = self.own_values()?;
        self.component.set_seed(seed);
        self.component.step(self.cx.now())?;
        let changes = self.links().zip(before.into_iter().zip(self.own_values()?));
        let taken = |((link, access), (before, after)): ((&Link, Access), (f64, f64))| {
            let (name, had) = (&link.resource, (link.to_shared)(before));
            let taken = had - (link.to_shared)(after);
            ensure!(
                access == Access::Serial || taken.is_finite(),
                "its step leaves {after} of `{name}`, which converts to no finite number"
            );
            match access {
                Access::Serial => Ok(after),
                Access::Real => Ok(taken),
                Access::Whole
                    if (taken - taken.round()).abs() < access.slack(had.abs() + taken.abs())
                        && taken.abs() <= LARGEST_WHOLE =>
                {
                    Ok(taken.round())
                }
                Access::Whole => bail!(
                    "its step takes {taken} of `{name}`, which comes in whole numbers up to {LARGEST_WHOLE:e}"
                ),
            }
        };
        changes.map(taken).collect()
    }

    fn show(&mut self, values: &[f64]) {
        let Wiring { part, resources } = self.wiring;
        for ((link, (_, access)), &value) in part.links.iter().zip(resources).zip(values) {
            match access {
                Access::Serial => self.component.set_in_use(&link.own_name, value != 0.0),
                _ => self.component.set_value(&link.own_name, (link.to_own)(value)),
            }
        }
    }

    fn own_values(&self) -> Result<Vec<f64>> {
        let value = |(Link { resource, own_name, .. }, access): (&Link, Access)| {
            let (value, function) = match access {
                Access::Serial => (self.component.is_in_use(own_name).map(f64::from), "is_in_use"),
                _ => (self.component.value(own_name), "value"),
            };
            value.ok_or_else(|| anyhow!("its `{function}` knows no variable `{own_name}`, which is linked to `{resource}`"))
        };
        self.links().map(value).collect()
    }

    fn links(&self) -> impl Iterator<Item = (&Link, Access)> {
        self.wiring.part.links.iter().zip(self.wiring.resources.iter().map(|&(_, access)| access))
    }
}
