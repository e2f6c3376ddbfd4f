//! Declaring groups, and taking them through their steps.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use anyhow::{anyhow, bail, ensure};
use serde::Serialize;
use weser_platform::{Agent, AgentId, Context, Group, Result, Time, World};

use super::group::Letter;
use super::{Action, Exchange, Members, Observer, SemanticGroup};

/// Groups that take their steps together: step n at n times the step's length.
///
/// The table `groups` gets each one's population and interactions, with those of all groups within it.
#[derive(Clone, Debug)]
pub struct Society {
    step: Duration,
    steps: u64,
    observed_every: u64,
    environment: Option<Environment>,
}

/// A group that others are nested in.
#[derive(Clone, Debug)]
pub struct Environment {
    id: AgentId,
    schedule: Schedule,
    /// It changes only while the model is being declared.
    nested: Arc<AtomicUsize>,
}

/// A step's length, how many there are, and of how many one is observed.
type Schedule = (Duration, u64, u64);

struct GroupAgent<F> {
    society: Society,
    nested: Arc<AtomicUsize>,
    create: Option<F>,
}

/// An environment that does nothing itself.
struct Container;

#[derive(Serialize)]
struct Row {
    population: u64,
    /// Since the last row.
    interactions: u64,
}

impl Society {
    /// # Panics
    /// If the step is zero.
    #[track_caller]
    pub fn new(step: Duration, steps: u64) -> Society {
        assert!(!step.is_zero(), "a society's step must be above zero");
        Society { step, steps, observed_every: 1, environment: None }
    }

    /// Observes only the steps whose numbers are multiples of this, and the last.
    #[must_use]
    pub fn observed_every(self, steps: u64) -> Society {
        Society { observed_every: steps.max(1), ..self }
    }

    /// The same society, for declaring groups within one of its environments.
    #[must_use]
    pub fn within(&self, environment: &Environment) -> Society {
        Society { environment: Some(environment.clone()), ..*self }
    }

    /// Declares an environment that only holds other groups.
    pub fn environment(&self, world: &mut World, name: &str) -> Environment {
        self.add(world, name, |_| Ok((Container, Vec::new())))
    }

    /// Declares one group, which may serve as an environment too. `create` gives it and its members.
    pub fn add<G: SemanticGroup>(
        &self,
        world: &mut World,
        name: &str,
        create: impl FnOnce(&Context) -> Result<(G, G::Members)> + Send + 'static,
    ) -> Environment {
        self.count_in(1);
        let nested = Arc::<AtomicUsize>::default();
        let agent =
            GroupAgent { society: self.clone(), nested: Arc::clone(&nested), create: Some(create) };
        Environment { id: world.add_service(name, agent), schedule: self.schedule(), nested }
    }

    /// Declares the groups `name-0`, `name-1` and so on. `create` is given the index too.
    pub fn add_many<G: SemanticGroup>(
        &self,
        world: &mut World,
        name: &str,
        count: usize,
        create: impl Fn(&Context, usize) -> Result<(G, G::Members)> + Send + Sync + 'static,
    ) -> Group {
        self.count_in(count);
        let (society, create) = (self.clone(), Arc::new(create));
        world.add_services(name, count, move |index| {
            let create = Arc::clone(&create);
            GroupAgent {
                society: society.clone(),
                nested: Arc::default(),
                create: Some(move |cx: &Context| create(cx, index)),
            }
        })
    }

    fn schedule(&self) -> Schedule {
        (self.step, self.steps, self.observed_every)
    }

    fn count_in(&self, groups: usize) {
        self.environment.iter().for_each(|it| _ = it.nested.fetch_add(groups, Ordering::Relaxed));
    }
}

impl Environment {
    /// Where to send it mail or messages.
    pub fn id(&self) -> AgentId {
        self.id
    }
}

impl SemanticGroup for Container {
    type Members = Vec<()>;
    type Mail = ();
}

impl<G: SemanticGroup, F: FnOnce(&Context) -> Result<(G, G::Members)> + 'static> Agent
    for GroupAgent<F>
{
    async fn run(&mut self, cx: &Context) -> Result<()> {
        if let Some(environment) = &self.society.environment {
            ensure!(
                environment.schedule == self.society.schedule(),
                "it lies within {}, so it must take and observe the same steps; declare both from one society",
                cx.name_of(environment.id)
            );
        }
        let (mut group, mut members) = self.create.take().expect("an agent runs once")(cx)?;
        let Society { step: length, steps, observed_every, .. } = self.society;
        let (mut time, mut interactions) = (Time::ZERO, 0);
        for step in 0..=steps {
            let exchange = Exchange { cx, step, last_step: steps };
            if step > 0 {
                time += length;
                cx.sleep_until(time).await;
                group.setup(&mut members, &exchange)?;
                receive(cx, &mut group, &mut members).await?;
                interactions += act(cx, &mut group, &mut members);
            }
            group.cleanup(&mut members, &exchange)?;
            receive(cx, &mut group, &mut members).await?;
            if step % observed_every == 0 || step == steps {
                group.observe(&members, &Observer(exchange))?;
                let own = Row {
                    population: members.population() as u64,
                    interactions: std::mem::take(&mut interactions),
                };
                self.report(cx, own).await?;
            }
        }
        Ok(())
    }
}

/// Out of line, so that the group and the members are known not to overlap in its loop.
#[inline(never)]
fn act<G: SemanticGroup>(cx: &Context, group: &mut G, members: &mut G::Members) -> u64 {
    let mut action = Action { random: cx.random(), now: cx.now(), interactions: 0 };
    members.each(G::SHUFFLES.then_some(cx.random()), |member, near| {
        group.act(member, near, &mut action)
    });
    action.interactions
}

/// Waits until every group has sent what it had to, and hands that over.
async fn receive<G: SemanticGroup>(
    cx: &Context,
    group: &mut G,
    members: &mut G::Members,
) -> Result<()> {
    cx.settle().await;
    while let Some(call) = cx.try_next_call() {
        match call
            .request()
            .map_err(|error| anyhow!("it got what is not of its type `Mail`: {error}"))?
        {
            Letter::Mail(mail) => group.receive(members, call.caller(), mail)?,
            Letter::Tally(..) => {
                bail!("{} is nested in it, but takes other steps", cx.name_of(call.caller()))
            }
        }
    }
    Ok(())
}

impl<F> GroupAgent<F> {
    async fn report(&self, cx: &Context, mut row: Row) -> Result<()> {
        for _ in 0..self.nested.load(Ordering::Relaxed) {
            let call = cx.next_call().await;
            let Ok(Letter::<serde::de::IgnoredAny>::Tally(population, interactions)) =
                call.request()
            else {
                bail!(
                    "{} sent it mail outside a Setup or a Cleanup of their society",
                    cx.name_of(call.caller())
                );
            };
            row = Row {
                population: row.population + population,
                interactions: row.interactions + interactions,
            };
        }
        if let Some(environment) = &self.society.environment {
            cx.tell(environment.id, &Letter::<()>::Tally(row.population, row.interactions));
        }
        cx.record("groups", &row)
    }
}
