//! Shared variables, and atomic actions on them.

mod bad_input;
mod fairness;
mod levels;
mod oracle;
mod paper;
mod properties;
mod random_case;
mod rules;
mod timing;

use weser::Run;
use weser::prelude::*;
use weser::shared_state::{Action, Level, Module, Outcome, SharedState, Variable, VariableId};

use crate::support::{note, notes, run, scenario};

fn stock(name: &str, start: i64) -> Variable {
    Variable::new(name, start).at_least(0)
}

/// Declares a state that has only these variables.
fn declare<const N: usize>(world: &mut World, variables: [Variable; N]) -> [VariableId; N] {
    let mut state = SharedState::new();
    let variables = variables.map(|variable| state.declare(variable).unwrap());
    state.add(world);
    variables
}

fn join(cx: &Context) -> Module<'_> {
    Module::join(cx, Level::WORLD).unwrap()
}

fn add(variable: VariableId, amount: i64) -> Action {
    Action::new().add(variable, amount)
}

fn verdict(outcome: &Outcome) -> String {
    outcome.refusal().map_or("yes".to_owned(), |(_, reason)| format!("{reason:?}"))
}

/// The rows of the table `shared`, each as `seconds name value`.
fn history(run: &Run) -> Vec<String> {
    let rows: Vec<[String; 5]> = run.rows("shared").unwrap();
    let line = |[time, _, name, value, text]: [String; 5]| {
        format!("{time} {name} {}{text}", value.trim_end_matches(".0"))
    };
    rows.into_iter().map(line).collect()
}

/// One module asks for the actions in turn, in one time step. This gives the verdicts, and then the
/// values at the next time.
fn decide<const N: usize>(
    variables: impl Fn(&mut SharedState) -> [Variable; N] + Send + Sync + 'static,
    actions: impl Fn([VariableId; N]) -> Vec<Action> + Send + Sync + 'static,
) -> String {
    let run = run(&scenario(move |world| {
        let mut state = SharedState::new();
        let variables = variables(&mut state).map(|variable| state.declare(variable).unwrap());
        state.add(world);
        let actions = actions(variables);
        world.add("module", async move |cx: &Context| {
            let module = join(cx);
            for action in &actions {
                let outcome = module.act(action.clone()).await?;
                let grants = variables.iter().filter_map(|&variable| outcome.granted(variable));
                note(cx, grants.fold(verdict(&outcome), |text, grant| format!("{text}({grant})")));
            }
            note(cx, "->");
            cx.sleep(cx.resolution()).await;
            for variable in variables {
                note(cx, module.read(variable).await?);
            }
            Ok(())
        });
        Ok(())
    }));
    Vec::from_iter(notes(&run).iter().map(|note| note.split_once(" module ").unwrap().1)).join(" ")
}
