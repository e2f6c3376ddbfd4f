//! Each error names the variable, and in a run the agent and the time, and changes nothing.

use weser::prelude::*;
use weser::shared_state::{Action, Comparison, SharedState, Variable, VariableId};

use super::{add, declare, history, join, stock};
use crate::support::{note, notes, run, run_to_failure, scenario};

#[test]
fn a_bad_declaration_is_refused() {
    for (variable, cause) in [
        (stock("x", -1), "its start value -1 breaks its constraint"),
        (stock("x", 3).at_most(2), "its start value 3 breaks its constraint"),
        (stock("x", 3).satisfying(|_| false), "its start value 3 breaks its constraint"),
        (stock("x", 3).at_most(4.5), "it holds a whole number, and 4.5 is a real number"),
        (Variable::new("x", f64::NAN), "NaN is not finite"),
        (Variable::new("x", (0.0, f64::INFINITY)), "(0, inf) is not finite"),
    ] {
        let error = SharedState::new().declare(variable).unwrap_err();
        assert_eq!(error.to_string(), format!("the shared variable `x`: {cause}"));
    }
    let mut state = SharedState::new();
    state.declare(stock("x", 0)).unwrap();
    let error = state.declare(stock("x", 0)).unwrap_err().to_string();
    assert!(error.contains("`x` is declared twice"), "{error}");
}

#[test]
fn an_unknown_variable_is_an_error_that_lists_the_known_ones() {
    let (run, error) = run_to_failure(&scenario(|world| {
        declare(world, [stock("beds", 6), stock("funds", 9)]);
        world.add("ward", async |cx: &Context| {
            cx.sleep(seconds(2)).await;
            join(cx).variable("bed").map(drop)
        });
        Ok(())
    }));
    let expected =
        "ward failed at 00:00:02: there is no shared variable `bed`; this level has: beds, funds";
    assert!(error.contains(expected), "{error}");
    assert_eq!(history(&run), ["0 beds 6", "0 funds 9"]);
}

#[test]
fn a_variable_of_another_state_is_an_error() {
    let run = run(&scenario(|world| {
        declare(world, [stock("beds", 6)]);
        let mut other = SharedState::new();
        let [_, stray] = ["a", "b"].map(|name| other.declare(stock(name, 0)).unwrap());
        world.add("ward", async move |cx: &Context| {
            let module = join(cx);
            note(cx, module.read(stray).await.unwrap_err());
            note(cx, module.act(add(stray, 1)).await.unwrap_err());
            Ok(note(cx, module.interest_in([stray]).err().unwrap()))
        });
        Ok(())
    }));
    assert_eq!(notes(&run), ["0 ward VariableId(1) is no variable of the model's shared state"; 3]);
}

#[test]
fn a_value_of_the_wrong_kind_is_an_error_and_no_part_of_the_action_happens() {
    type Spoil = fn(Action, [VariableId; 3]) -> Action;
    let cases: [(Spoil, &str); 5] = [
        (|it, [beds, ..]| it.add(beds, 0.5), "`beds`: it holds a whole number, and 0.5 is a real"),
        (|it, [beds, ..]| it.require(beds, Comparison::Equal, "six"), "`beds`: it holds a whole"),
        (|it, [_, funds, _]| it.add_up_to(funds, f64::NAN), "`funds`: NaN is not finite"),
        (|it, [.., sign]| it.set(sign, true), "`sign`: it holds text, and true is a flag"),
        (|it, [.., sign]| it.add(sign, "!"), "`sign` is no number"),
    ];
    for (spoil, cause) in cases {
        let (run, error) = run_to_failure(&scenario(move |world| {
            let all = declare(
                world,
                [stock("beds", 6), Variable::new("funds", 9.0), Variable::new("sign", "open")],
            );
            world.add("ward", async move |cx: &Context| {
                let outcome = join(cx).act(spoil(add(all[0], -1), all)).await;
                // By then a change would show.
                cx.sleep(seconds(2)).await;
                outcome.map(drop)
            });
            Ok(())
        }));
        let expected = format!("ward failed at 00:00:02: the shared variable {cause}");
        assert!(error.contains(&expected), "{error}");
        assert_eq!(history(&run), ["0 beds 6", "0 funds 9", "0 sign open"]);
    }
}
