//! A model of random levels, variables and actions, drawn from a seed.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::sync::{Arc, Mutex};

use weser::futures::future::try_join_all;
use weser::prelude::*;
use weser::shared_state::Comparison::NotEqual;
use weser::shared_state::{
    Action, Clobbering, Exclusion, Fairness, Level, SharedState, Term, Trial, Variable, VariableId,
};
use weser::{Random, Run, Value};

use super::oracle::{Ask, Effect, MOST, Oracle};
use super::{join, stock, verdict};
use crate::support::{note, scenario};

pub const STEPS: usize = 4;
pub const MODULES: usize = 4;
/// Of one module in one step.
pub const ACTIONS: usize = 5;

/// For each level's probe, the numbers of the actions in the order of their trials.
pub type Trials = Arc<Mutex<BTreeMap<VariableId, VecDeque<usize>>>>;

#[derive(Clone)]
pub struct Case {
    seed: u64,
    /// Of each level but the world, which is 0.
    parents: Vec<usize>,
    /// Each with its level.
    pub variables: Vec<(usize, Oracle)>,
    /// By step, and then by module.
    pub actions: Vec<Vec<Ask>>,
}

impl Case {
    pub fn new(seed: u64, draw_action: fn(&Random, &[usize]) -> Vec<Ask>) -> Case {
        let random = Random::from_seed(seed);
        let parents: Vec<_> = (1..=random.below(5)).map(|level| random.below(level)).collect();
        let variable = |_| {
            let (start, taboo) = (random.below(8) as i64, 8 + random.below(12) as i64);
            let oracle =
                Oracle { start, taboo, is_exclusive: random.chance(0.2), approved: Vec::new() };
            (random.below(parents.len() + 1), oracle)
        };
        let variables: Vec<_> = (0..3 + random.below(6)).map(variable).collect();
        let action = |_| {
            let mut order = Vec::from_iter(0..variables.len());
            random.shuffle(&mut order);
            draw_action(&random, &order)
        };
        let actions = (0..STEPS * MODULES * ACTIONS).map(action).collect();
        Case { seed, parents, variables, actions }
    }

    pub fn levels_of(&self, action: usize) -> BTreeSet<usize> {
        self.actions[action].iter().map(|ask| self.variables[ask.variable].0).collect()
    }

    /// Each action also requires, at each of its levels, that a probe is not its own number. That always
    /// holds, so the rule of exclusion gets to see every action.
    fn action(&self, number: usize, variables: &[VariableId], probes: &[VariableId]) -> Action {
        let mut action = Action::new();
        for ask in &self.actions[number] {
            let variable = variables[ask.variable];
            if let Some((comparison, limit)) = ask.condition {
                action = action.require(variable, comparison, limit);
            }
            action = match ask.effect {
                None => action,
                Some(Effect::Add(amount)) => action.add(variable, amount),
                Some(Effect::AddUpTo(amount)) => action.add_up_to(variable, amount),
                Some(Effect::Set(value)) => action.set(variable, value),
            };
        }
        let probe = |action: Action, level: usize| {
            action.require(probes[level], NotEqual, number.to_string())
        };
        self.levels_of(number).into_iter().fold(action, probe)
    }

    fn build(&self, world: &mut World, trials: Trials) -> Result<()> {
        let (mut state, mut levels) = (SharedState::new(), vec![Level::WORLD]);
        for (index, &parent) in self.parents.iter().enumerate() {
            levels.push(state.level(&index.to_string(), levels[parent]));
        }
        let probe = |&level| state.declare(Variable::new("probe", "").used_in([level]));
        let probes = levels.iter().map(probe).collect::<Result<Vec<_>>>()?;
        let mut variables = Vec::new();
        for (index, &(level, Oracle { start, taboo, is_exclusive, .. })) in
            self.variables.iter().enumerate()
        {
            let it = stock(&index.to_string(), start).at_most(MOST).used_in([levels[level]]);
            let it = it.satisfying(move |value| value.whole() != Some(taboo));
            variables.push(state.declare(if is_exclusive { it.exclusive() } else { it })?);
        }
        state.exclusion(move |trial: &Trial<'_>| {
            for (variable, term) in trial.action.terms().filter(|it| it.0 == trial.variable) {
                if let Term::Require(_, Value::Text(number)) = term {
                    trials
                        .lock()
                        .unwrap()
                        .entry(variable)
                        .or_default()
                        .push_back(number.parse().unwrap());
                }
            }
            Clobbering.excludes(trial)
        });
        let among = [Fairness::ByModule, Fairness::ByAgent][self.seed as usize % 2];
        state.fairness(among, 1 + self.seed as u32 % 3);
        state.add(world);

        let actions =
            (0..self.actions.len()).map(|number| self.action(number, &variables, &probes));
        world.share(Vec::from_iter(actions));
        world.add_many("module", MODULES, |index| async move |cx: &Context| act(cx, index).await);
        world.add("reader", async move |cx: &Context| {
            for _ in 0..STEPS {
                cx.sleep(seconds(1)).await;
                for &variable in &variables {
                    note(cx, join(cx).read(variable).await?);
                }
            }
            Ok(())
        });
        Ok(())
    }

    pub fn scenario(&self, trials: &Trials) -> Scenario {
        let (case, trials) = (self.clone(), trials.clone());
        scenario(move |world| case.build(world, trials.clone())).seed(self.seed)
    }

    /// The values after each step.
    pub fn values(&self, run: &Run) -> Vec<Vec<i64>> {
        let rows: Vec<(f64, String, i64)> = run.rows("notes").unwrap();
        rows.chunks(self.variables.len())
            .map(|step| step.iter().map(|row| row.2).collect())
            .collect()
    }
}

#[derive(serde::Serialize)]
struct Verdict {
    number: usize,
    verdict: String,
}

/// The first module asks for one action at a time, the second for two, and so on.
async fn act(cx: &Context, index: usize) -> Result<()> {
    let (module, actions) = (join(cx), cx.shared::<Vec<Action>>()?);
    let ask = async |&number: &usize| {
        let outcome = module.act_for(number % 2, actions[number].clone()).await?;
        cx.record("verdicts", &Verdict { number, verdict: verdict(&outcome) })
    };
    for step in 0..STEPS {
        let first = (step * MODULES + index) * ACTIONS;
        for batch in Vec::from_iter(first..first + ACTIONS).chunks(index + 1) {
            try_join_all(batch.iter().map(&ask)).await?;
        }
        cx.sleep(seconds(1)).await;
    }
    Ok(())
}
