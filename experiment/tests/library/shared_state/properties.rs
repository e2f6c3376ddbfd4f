//! What holds for any levels, variables and actions.

use std::collections::{BTreeMap, BTreeSet};

use weser::Random;
use weser::prelude::*;
use weser::shared_state::Comparison::{Above, AtLeast, AtMost, Below, Equal, NotEqual};

use super::oracle::{Ask, Effect, Oracle};
use super::random_case::{ACTIONS, Case, MODULES, STEPS, Trials};
use crate::support::run;

fn any_action(random: &Random, variables: &[usize]) -> Vec<Ask> {
    let ask = |&variable: &usize| {
        let (amount, value) =
            (*random.choose(&[-5, -2, -1, 1, 2, 5]).unwrap(), random.below(14) as i64);
        let (add, up_to) = (Some(Effect::Add(amount)), Some(Effect::AddUpTo(amount)));
        let effect =
            *random.choose(&[None, add, add, add, up_to, Some(Effect::Set(value))]).unwrap();
        let comparison = *random.choose(&[Below, AtMost, Equal, NotEqual, AtLeast, Above]).unwrap();
        let has_condition = effect.is_none() || random.chance(0.2);
        Ask {
            variable,
            effect,
            condition: has_condition.then(|| (comparison, random.below(12) as i64)),
        }
    };
    variables[..1 + random.below(3)].iter().map(ask).collect()
}

fn transfer(random: &Random, variables: &[usize]) -> Vec<Ask> {
    let (one, other) = (random.below(4) as i64, random.below(4) as i64);
    let ask =
        |(&variable, amount)| Ask { variable, condition: None, effect: Some(Effect::Add(amount)) };
    variables.iter().zip([-one - other, one, other]).map(ask).collect()
}

/// One order of all actions that agrees with each level's own.
fn merge(case: &Case, trials: &Trials) -> Vec<usize> {
    let (mut queues, mut order) = (trials.lock().unwrap(), Vec::new());
    while order.len() < case.actions.len() {
        let fronts = || queues.values().filter_map(|queue| queue.front().copied());
        let is_first_everywhere =
            |&it: &usize| fronts().filter(|&front| front == it).count() == case.levels_of(it).len();
        let next = fronts().filter(is_first_everywhere).min().expect("the levels keep one order");
        queues
            .values_mut()
            .filter(|it| it.front() == Some(&next))
            .for_each(|it| _ = it.pop_front());
        order.push(next);
    }
    order
}

#[test]
fn an_action_is_approved_exactly_if_it_could_be_when_its_turn_came() {
    let mut seen = BTreeMap::<String, usize>::new();
    for seed in 0..60 {
        let (case, trials) = (Case::new(seed, any_action), Trials::default());
        let run = case.scenario(&trials).run(Layout::threads(1)).unwrap();
        let rows: Vec<(f64, String, usize, String)> = run.rows("verdicts").unwrap();
        let verdicts = BTreeMap::from_iter(rows.into_iter().map(|row| (row.2, row.3)));
        let mut oracles = Vec::from_iter(case.variables.iter().map(|(_, it)| it.clone()));
        for (step, values) in merge(&case, &trials).chunks(MODULES * ACTIONS).zip(case.values(&run))
        {
            for number in step {
                let mut asks = case.actions[*number].clone();
                asks.sort_by_key(|ask| ask.variable);
                let changes: Result<Vec<_>, _> =
                    asks.iter().map(|ask| oracles[ask.variable].judge(ask)).collect();
                let expected =
                    changes.as_ref().map_or_else(|reason| format!("{reason:?}"), |_| "yes".into());
                assert_eq!(verdicts[number], expected, "seed {seed}, action {number}: {asks:?}");
                *seen.entry(expected).or_default() += 1;
                for (ask, change) in asks.into_iter().zip(changes.unwrap_or_default()) {
                    oracles[ask.variable].approved.push((ask, change));
                }
            }
            oracles.iter_mut().for_each(Oracle::end_step);
            assert_eq!(values, Vec::from_iter(oracles.iter().map(|it| it.start)), "seed {seed}");
            assert!(oracles.iter().zip(values).all(|(it, value)| it.allows(value)), "seed {seed}");
        }
    }
    assert!(seen.len() == 4 && seen.values().all(|&count| count > 300), "{seen:?}");
}

#[test]
fn transfers_across_levels_keep_the_total_and_every_constraint() {
    for seed in 0..25 {
        let case = Case::new(seed, transfer);
        let steps =
            case.values(&case.scenario(&Trials::default()).run(Layout::threads(1)).unwrap());
        let start = Vec::from_iter(case.variables.iter().map(|(_, it)| it.start));
        assert!(steps.len() == STEPS && steps.iter().any(|values| *values != start), "seed {seed}");
        for values in steps {
            assert_eq!(values.iter().sum::<i64>(), start.iter().sum::<i64>(), "seed {seed}");
            assert!(
                case.variables.iter().zip(values).all(|((_, it), value)| it.allows(value)),
                "seed {seed}"
            );
        }
    }
}

#[test]
fn random_cases_have_one_result_on_all_layouts() {
    let digest =
        |seed| run(&Case::new(seed, any_action).scenario(&Trials::default())).digest().to_owned();
    assert_eq!(BTreeSet::from_iter((0..4).map(digest)).len(), 4);
}
