//! Each error names the resource, the component and the time, and the step leaves no trace.

use weser::coupling::{Claim, Link, Part, Resource};
use weser::prelude::*;

use super::{Stub, coupled, doing, left, part, steps, wanting};
use crate::support::run_to_failure;

/// The scenario's first step must stand, and its second fail.
#[track_caller]
fn assert_fails(scenario: Scenario, resource: &str, parts: &[&str]) {
    let (run, error) = run_to_failure(&scenario.set("time.end", "5s"));
    for part in ["failed at 00:00:01: ", &format!("`{resource}`")].iter().chain(parts) {
        assert!(error.contains(part), "expected {part} in: {error}");
    }
    assert_eq!(left(&run, resource).len(), 1, "{error}");
    assert!(steps(&run).iter().all(|step| step.time == 0.0), "{error}");
}

/// `north` and `south` share one resource, and do nothing in their first steps.
fn rivals(
    name: &'static str,
    resource: impl Fn() -> Resource + Send + Sync + 'static,
    acts: [fn(&mut Stub); 2],
) -> Scenario {
    let rival = move |(side, act): (&str, fn(&mut Stub))| {
        doing(part(side, &[name]).priority((side == "north").into()), move |stub, second| {
            if second > 0 {
                act(stub);
            }
        })
    };
    coupled(
        move || vec![resource()],
        move || ["north", "south"].into_iter().zip(acts).map(rival).collect(),
    )
}

fn take_all(stub: &mut Stub) {
    stub.take("beds", f64::MAX);
}

#[test]
fn a_policy_must_give_one_share_to_each_and_no_more_than_there_is() {
    let cases: [(i64, &'static [f64], &str); 5] = [
        (10, &[6.0, 5.0], "gave out 11, but there is only 10"),
        (10_000_000_000_000, &[1e13, 1.0], "gave out 10000000000001, but"),
        (10, &[5.0], "gave 1 shares for 2 claims"),
        (10, &[11.0, -1.0], "gave a share of -1"),
        (10, &[f64::NAN, 0.0], "gave a share of NaN"),
    ];
    for (stock, shares, cause) in cases {
        let beds = move || {
            Resource::whole("beds", stock).policy(move |_: f64, _: &[Claim<'_>]| shares.to_vec())
        };
        assert_fails(rivals("beds", beds, [take_all; 2]), "beds", &["north", "south", cause]);
    }
}

#[test]
fn a_component_that_ignores_what_it_is_shown_is_a_conflict_that_never_settles() {
    let said = ["never settles: south goes on"];
    let beds =
        rivals("beds", || Resource::whole("beds", 10), [take_all, |it| it.seize("beds", 8.0)]);
    assert_fails(beds, "beds", &said);
    let van = rivals("van", || Resource::serial("van"), [|it| it.has_van = true; 2]);
    assert_fails(van, "van", &said);
}

#[test]
fn a_step_must_leave_a_number_that_the_resource_can_hold() {
    let case = |act: fn(&mut Stub)| rivals("beds", || Resource::whole("beds", 10), [|_| (), act]);
    assert_fails(
        case(|it| it.seize("beds", 0.5)),
        "beds",
        &["south", "takes 0.5", "whole numbers"],
    );
    assert_fails(case(|it| it.seize("beds", f64::NAN)), "beds", &["south", "no finite number"]);
    assert_fails(case(|it| it.seize("beds", -1e14)), "beds", &["south would raise"]);
    let flood =
        rivals("funds", || Resource::real("funds", 0.0), [|it| it.seize("funds", -f64::MAX); 2]);
    assert_fails(flood, "funds", &["north", "south", "would raise"]);
}

#[test]
fn a_variable_that_the_component_does_not_have_is_an_error() {
    for (resource, function) in [("beds", "value"), ("van", "is_in_use")] {
        let (run, error) = run_to_failure(&coupled(
            || vec![Resource::whole("beds", 1), Resource::serial("van")],
            move || vec![doing(part("ward", &[]).link(Link::new(resource, "cots")), |_, _| ())],
        ));
        let expected = format!(
            "ward failed at 00:00:00: its `{function}` knows no variable `cots`, which is linked to `{resource}`"
        );
        assert!(error.contains(&expected) && left(&run, resource).is_empty(), "{error}");
    }
}

#[test]
fn a_bad_declaration_is_refused_before_the_run() {
    let refusal = |resources: fn() -> Vec<Resource>, part: fn() -> Part| {
        let scenario = coupled(resources, move || vec![wanting(part(), "beds", 1.0)]);
        scenario.run(Layout::threads(1)).expect_err("it should be refused").to_string()
    };
    let (beds, ward) = (|| vec![Resource::whole("beds", 1)], || part("ward", &["beds"]));
    for (error, expected) in [
        (refusal(|| vec![Resource::whole("beds", -1)], ward), "`beds` starts at -1"),
        (refusal(|| vec![Resource::whole("beds", i64::MAX)], ward), "not from 0 to 1e14"),
        (refusal(|| vec![Resource::real("beds", f64::NAN)], ward), "`beds` starts at NaN"),
        (
            refusal(|| vec![Resource::serial("beds"), Resource::serial("beds")], ward),
            "`beds` is declared twice",
        ),
        (
            refusal(beds, || part("ward", &["bed"])),
            "ward: there is no resource `bed`; there are: beds",
        ),
        (refusal(beds, || part("ward", &["beds", "beds"])), "ward links `beds` twice"),
        (refusal(beds, || Part::new("ward", seconds(0))), "ward needs a step above zero"),
    ] {
        assert!(error.contains(expected), "{error}");
    }
}
