//! Which actions of one time step go together.

use weser::shared_state::Comparison::{AtLeast, Equal};
use weser::shared_state::{Action, Trial, Variable};

use super::{add, decide, stock};

#[test]
fn a_cumulative_variable_sums_effects_within_its_bounds_and_constraint() {
    let even = || stock("x", 4).at_most(8).satisfying(|it| it.whole().unwrap() % 2 == 0);
    let said = decide(move |_| [even()], |[x]| [-4, -2, 1, 8, 2].map(|it| add(x, it)).into());
    assert_eq!(said, "yes Constraint Constraint yes Constraint -> 8");
}

#[test]
fn a_sum_that_no_number_can_hold_is_refused() {
    let said = decide(
        |_| [Variable::new("whole", i64::MAX), Variable::new("real", f64::MAX)],
        |[whole, real]| vec![add(whole, 1), Action::new().add(real, f64::MAX)],
    );
    assert!(said.starts_with("Constraint Constraint -> 9223372036854775807"), "{said}");
}

#[test]
fn an_exclusive_variable_takes_one_effect_and_a_refused_action_is_none() {
    let said = decide(
        |_| [stock("x", 5).exclusive()],
        |[x]| vec![add(x, -9), add(x, -1), add(x, -1), Action::new().require(x, AtLeast, 1)],
    );
    assert_eq!(said, "Constraint yes Exclusion yes -> 4");
}

#[test]
fn a_precondition_is_about_the_start_of_the_step_and_is_clobbered_either_way_round() {
    let needs = |x, least| Action::new().require(x, AtLeast, least);
    let x = |_: &mut _| [stock("x", 5)];
    assert_eq!(decide(x, move |[x]| vec![add(x, 1), needs(x, 6)]), "yes Precondition -> 6");
    assert_eq!(decide(x, move |[x]| vec![add(x, -1), needs(x, 5)]), "yes Exclusion -> 4");
    assert_eq!(
        decide(x, move |[x]| vec![needs(x, 4), add(x, -2), add(x, -1)]),
        "yes Exclusion yes -> 4"
    );
    // An action's own effect does not count against its precondition.
    assert_eq!(
        decide(x, move |[x]| vec![needs(x, 4).add(x, -3), add(x, -1), add(x, -1)]),
        "yes yes Exclusion -> 1"
    );
}

#[test]
fn setting_excludes_every_other_effect_but_the_same() {
    let set = |x, value| Action::new().set(x, value);
    let x = |_: &mut _| [stock("x", 5)];
    assert_eq!(
        decide(x, move |[x]| vec![set(x, 1), set(x, 2), set(x, 1), add(x, 1)]),
        "yes Exclusion yes Exclusion -> 1"
    );
    assert_eq!(decide(x, move |[x]| vec![add(x, 1), set(x, 6)]), "yes Exclusion -> 6");
}

#[test]
fn text_flags_and_points_can_be_required_and_set() {
    let said = decide(
        |_| {
            [
                Variable::new("owner", ""),
                Variable::new("open", true),
                Variable::new("at", (0.0, 0.0)),
            ]
        },
        |[owner, open, at]| {
            let claim = |name| Action::new().require(owner, Equal, "").set(owner, name);
            vec![claim("ann").set(at, (1.0, 2.5)), claim("bob").set(open, false)]
        },
    );
    assert_eq!(said, "yes Exclusion -> \"ann\" true (1, 2.5)");
}

#[test]
fn a_custom_rule_replaces_clobbering_and_not_the_constraints() {
    let said = decide(
        |state| {
            state.exclusion(|trial: &Trial<'_>| trial.approved.len() >= 2);
            [stock("x", 5)]
        },
        |[x]| [1, -1, 2, 3].map(|value| Action::new().set(x, value)).into(),
    );
    assert_eq!(said, "yes Constraint yes Exclusion -> 2");
}

#[test]
fn partial_success_grants_what_is_left_and_still_needs_the_rest_of_the_action() {
    let said = decide(
        |_| [stock("x", 5), Variable::new("tank", 0.5).at_most(2)],
        |[x, tank]| {
            let take = |amount: i64| Action::new().add_up_to(x, -amount);
            let fill = Action::new().add_up_to(tank, 9);
            vec![take(3), take(3).add(tank, 9), take(3), take(1), fill]
        },
    );
    assert_eq!(said, "yes(-3) Constraint yes(-2) Constraint yes(1.5) -> 0 2.0");
}
